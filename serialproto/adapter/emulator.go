package adapter

import (
	"bytes"
	"io"

	"keywright/serialproto/kmm"
	"keywright/serialproto/threewire"
)

// Emulate acts as a KFDshield at protocol 2.2 with a radio attached, until
// the port fails.
func Emulate(serial io.ReadWriter, radio kmm.Handler) error {
	line := &threewire.Responder{Handler: radio}
	d := deframer{family: KFDshield}
	buffer := make([]byte, maxFrame)
	for {
		n, err := serial.Read(buffer)
		if err != nil {
			return err
		}
		for _, b := range buffer[:n] {
			if command := d.add(b); len(command) > 0 {
				if _, err := serial.Write(obey(command, line)); err != nil {
					return err
				}
				clear(command)
			}
		}
		clear(buffer)
	}
}

var emulatedItems = map[byte][]byte{
	protocolItem: {2, 2, 0},
	firmwareItem: {1, 0, 0},
	uniqueIDItem: {0},
	modelItem:    {2},
	hardwareItem: {1, 0},
	serialItem:   {0},
}

func obey(c []byte, line *threewire.Responder) []byte {
	reply := []byte{c[0] + replyOffset}
	var sent []byte
	switch {
	case c[0] == readInfo && len(c) == 2 && emulatedItems[c[1]] != nil:
		reply = append(append(reply, c[1]), emulatedItems[c[1]]...)
	case bytes.HasPrefix(c, []byte{writeInfo, defaultSpeedItem}):
	case c[0] == selfTest:
		reply = append(reply, 0)
	case c[0] == sendSignature:
		line.Signature()
	case c[0] == signatureReady:
		line.Signature()
		sent = []byte{threewire.ReadyRequest}
	case c[0] == sendByte && len(c) == 3:
		sent = c[2:]
	case c[0] == sendBytes && len(c) >= 4 && int(c[2])<<8|int(c[3]) == len(c)-4:
		sent = c[4:]
	default:
		const badOpcode = 2
		reply = []byte{errorReply, badOpcode}
	}
	out := KFDshield.appendFrame(nil, reply...)
	for _, b := range sent {
		for _, answer := range line.Feed(b) {
			out = KFDshield.appendFrame(out, receivedByte, 0, answer)
		}
	}
	return out
}
