package adapter

import "slices"

// Family is a kind of adapter, by its framing.
type Family string

// The families. KFDshield stands for the micro, nano and pico too.
const (
	KFDshield Family = "kfdshield"
	KFD100    Family = "kfd100"
)

const (
	frameStart = 0x61
	// maxFrame is the size of an adapter's buffer.
	maxFrame = 512
)

// Commands. A reply is its command plus replyOffset.
const (
	readInfo       = 0x11
	writeInfo      = 0x12
	selfTest       = 0x15
	sendSignature  = 0x16
	sendByte       = 0x17
	sendBytes      = 0x18
	signatureReady = 0x19

	replyOffset  = 0x10
	errorReply   = 0x20
	receivedByte = 0x31

	maxSend = 250
)

// Items of readInfo and writeInfo.
const (
	protocolItem = 1
	firmwareItem = 2
	uniqueIDItem = 3
	modelItem    = 4
	hardwareItem = 5
	serialItem   = 6

	defaultSpeedItem = 3
)

func (f Family) marks() (end, escape byte) {
	if f == KFD100 {
		return frameStart, 0x63
	}
	return 0x63, 0x70
}

// appendFrame escapes each reserved byte as the escape and the byte plus one.
func (f Family) appendFrame(b []byte, payload ...byte) []byte {
	end, escape := f.marks()
	b = append(slices.Grow(b, 2*len(payload)+2), frameStart)
	for _, c := range payload {
		if c == frameStart || c == end || c == escape {
			b = append(b, escape)
			c++
		}
		b = append(b, c)
	}
	return append(b, end)
}

// deframer finds frames in a stream, and drops what lies between them.
type deframer struct {
	family          Family
	frame           []byte
	inside, escaped bool
}

// add returns a frame once it is whole.
func (d *deframer) add(b byte) (frame []byte) {
	end, escape := d.family.marks()
	switch {
	case b == end || b == frameStart:
		if b == end && d.inside {
			frame = d.frame
		}
		*d = deframer{family: d.family, inside: b == frameStart}
	case !d.inside:
	case len(d.frame) >= maxFrame:
		*d = deframer{family: d.family}
	case b == escape:
		d.escaped = true
	case d.escaped:
		d.frame = append(d.frame, b-1)
		d.escaped = false
	default:
		d.frame = append(d.frame, b)
	}
	return frame
}

// Probe asks for the protocol version, in one frame.
func (f Family) Probe() []byte { return f.appendFrame(nil, readInfo, protocolItem) }

// Probe asks for the protocol version in both framings at once.
//
// Deprecated: only some adapters answer two frames in one write. Use [Family.Probe].
func Probe() []byte { return slices.Concat(KFD100.Probe(), KFDshield.Probe()) }

// Recognize looks for an adapter's answer to Probe.
func Recognize(received []byte) (Family, bool) {
	for _, family := range []Family{KFDshield, KFD100} {
		d := deframer{family: family}
		for i, b := range received {
			frame := d.add(b)
			isAnswer := len(frame) >= 5 && frame[0] == readInfo+replyOffset && frame[1] == protocolItem
			// A KFDshield frame and the next one's start look like a KFD100 frame.
			if isAnswer && received[i-1] != 0x63 {
				return family, true
			}
		}
	}
	return "", false
}
