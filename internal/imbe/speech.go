package imbe

// Evidence is in bits. Random bytes reach t bits with a probability of at most 2^-t.
type Evidence float64

// weights are the evidence if a frame passes a test, and if it fails.
type weights struct{ pass, fail Evidence }

func (w weights) of(passes bool) Evidence {
	if passes {
		return w.pass
	}
	return w.fail
}

// Each weight is the logarithm of a ratio: how often speech does so, to how often random bytes do.
var (
	validPitch  = weights{pass: 0.2703, fail: -3.2288}
	syncFlips   = weights{pass: 0.8479, fail: -2.3220}
	steadyPitch = weights{pass: 3.1755, fail: -1.2228}
)

const (
	highestPitch = 207
	pitchStep    = 8
	// pitchTwice keeps the bound true, though two of the tests look at the pitch.
	pitchTwice Evidence = 0.17
)

// Speech weighs one superframe's frames, which lie back to back, as speech against random bytes.
func Speech(frames []byte) (sum Evidence) {
	var lastPitch, lastSync byte
	for at := 0; at+FrameSize <= len(frames); at += FrameSize {
		pitch := frames[at]&0xFC | frames[at+10]>>1&3
		sync := frames[at+10] & 1
		sum += validPitch.of(pitch <= highestPitch)
		if at > 0 {
			sum += syncFlips.of(sync != lastSync)
			sum += steadyPitch.of(pitch-lastPitch+pitchStep <= 2*pitchStep)
			sum -= pitchTwice
		}
		lastPitch, lastSync = pitch, sync
	}
	return sum
}

// StandIn returns frames, back to back, that have the pitch and sync bits of speech, and say nothing.
func StandIn(frames int) []byte {
	const lowest, rise = 100, 6
	data := make([]byte, 0, frames*FrameSize)
	for i := range frames {
		pitch := byte(lowest + i%rise)
		frame := Frame{0: pitch & 0xFC, 10: pitch&3<<1 | byte(i+1)&1}
		data = append(data, frame[:]...)
	}
	return data
}
