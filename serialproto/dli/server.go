package dli

import (
	"net"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Radio is what Serve answers for.
type Radio interface {
	kmm.Handler
	// Rekey answers an over-the-air packet, preamble and all. Nil is silence.
	Rekey(packet []byte) (reply []byte)
}

// Serve answers both variants, and rekey packets, until conn fails.
func Serve(conn net.PacketConn, radio Radio) error {
	buffer := make([]byte, maxDatagram+1)
	for {
		n, peer, err := conn.ReadFrom(buffer)
		if err != nil {
			return err
		}
		if reply := answer(buffer[:n], radio); reply != nil {
			_, _ = conn.WriteTo(reply, peer) // as good as lost on the way
		}
		clear(buffer)
	}
}

func answer(datagram []byte, radio Radio) []byte {
	preamble, message, err := ParsePreamble(datagram)
	if err != nil {
		return nil
	}
	m, err := kmm.Parse(message)
	isAddressed := err == nil && m.Source != p25.AnyRSI
	if preamble.Algorithm != p25.Clear || isAddressed {
		return radio.Rekey(datagram)
	}
	if err != nil || m.ID != kmm.SessionControlID {
		if reply := radio.Fill(message); reply != nil {
			return preamble.Variant.datagram(reply)
		}
		return nil
	}
	if len(m.Body) < 3 || answers[opcode(m.Body[1])] == 0 {
		return nil
	}
	step := opcode(m.Body[1])
	if step == disconnect {
		radio.EndFill()
	}
	reply := kmm.Reply(kmm.SessionControlID, preamble.Variant.control(step, fromRadio))
	return preamble.Variant.datagram(reply.Append(nil))
}
