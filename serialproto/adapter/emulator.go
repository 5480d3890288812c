package adapter

import (
	"bytes"
	"encoding/binary"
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
			command := d.add(b)
			if len(command) == 0 {
				continue
			}
			_, err := serial.Write(obey(command, line))
			clear(command)
			if err != nil {
				return err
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

// hasRightCount reports whether a sendBytes command counts the bytes that it brings.
func hasRightCount(command []byte) bool {
	const head = 4
	return len(command) >= head && int(binary.BigEndian.Uint16(command[2:])) == len(command)-head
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
	case c[0] == sendBytes && hasRightCount(c):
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
