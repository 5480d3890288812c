// Package otar authenticates and encrypts over-the-air rekeying messages,
// for the radio and the laptop alike.
//
// A message ends in a MAC under a traffic key. A packet is the UDP preamble
// and the message, encrypted under that same key or plain.
package otar

import (
	"crypto/subtle"
	"errors"
	"slices"

	"keywright/devicefw/keywrap"
	"keywright/devicefw/voice"
	"keywright/internal/wire"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// ErrMAC means that a message was forged, damaged, or made with another key.
var ErrMAC = errors.New("the message's MAC does not verify")

// TEKSlot is where a Keywright radio keeps the traffic key that is set aside
// for its own rekey messages. No call can use that slot.
var TEKSlot = p25.Slot{Keyset: p25.KEKKeyset, SLN: p25.FirstKEKSLN - 1}

// TEK is an AES-256 traffic key that protects rekey messages.
type TEK struct {
	ID  p25.KeyID
	Key p25.Secret
}

// Trailer ends an authenticated message.
type Trailer struct {
	MAC       MAC
	Algorithm p25.Algorithm
	KeyID     p25.KeyID
	Format    MACFormat
}

// TrailerSize is what a MAC adds to a message.
const TrailerSize = 13

// Sign encodes a message with its MAC.
func Sign(m kmm.Message, tek TEK, format MACFormat) ([]byte, error) {
	m.Authenticated = true
	m.Body = slices.Concat(m.Body, make([]byte, len(MAC{})), []byte{byte(len(MAC{})), byte(p25.AES256)})
	m.Body = append(wire.Append16(m.Body, tek.ID), byte(format))
	message := m.Append(nil)
	mac, err := ComputeMAC(format, tek.Key, withoutMAC(message))
	copy(message[len(message)-TrailerSize:], mac[:])
	return message, err
}

func withoutMAC(message []byte) []byte {
	at := len(message) - TrailerSize
	return slices.Concat(message[:at], message[at+len(MAC{}):])
}

// Parse splits a message from its trailer, which is zero where it has none.
// Nothing is verified.
func Parse(message []byte) (kmm.Message, Trailer, error) {
	m, err := kmm.Parse(message)
	if err != nil || !m.Authenticated {
		return m, Trailer{}, err
	}
	at := len(m.Body) - TrailerSize
	if at < 0 || int(m.Body[at+len(MAC{})]) != len(MAC{}) {
		return m, Trailer{}, ErrMAC
	}
	r := wire.NewReader(m.Body[at+len(MAC{})+1:])
	trailer := Trailer{
		MAC:       MAC(m.Body[at:]),
		Algorithm: p25.Algorithm(r.U8()),
		KeyID:     p25.KeyID(r.U16()),
		Format:    MACFormat(r.U8()),
	}
	m.Body = m.Body[:at]
	return m, trailer, nil
}

// Verify checks that a message carries a good MAC under tek.
func Verify(message []byte, tek TEK) error {
	m, trailer, err := Parse(message)
	if err != nil || !m.Authenticated || trailer.Algorithm != p25.AES256 || trailer.KeyID != tek.ID {
		return ErrMAC
	}
	// A link may pad a message, and the MAC covers none of that.
	size := len(kmm.Header(message)) + len(m.Body) + TrailerSize
	want, err := ComputeMAC(trailer.Format, tek.Key, withoutMAC(message[:size]))
	if err != nil || subtle.ConstantTimeCompare(want[:], trailer.MAC[:]) != 1 {
		return ErrMAC
	}
	return nil
}

// Plain makes a packet of a message without encrypting it.
func Plain(message []byte) []byte {
	return append(dli.Preamble{Algorithm: p25.Clear}.Append(nil), message...)
}

// Encrypt makes a packet of a message. The MI must be fresh.
func Encrypt(message []byte, tek TEK, mi p25.MI) ([]byte, error) {
	preamble := dli.Preamble{Algorithm: p25.AES256, KeyID: tek.ID, MI: mi}
	hidden, err := Decrypt(preamble, message, tek)
	return append(preamble.Append(nil), hidden...), err
}

// Decrypt returns the message that follows a packet's preamble.
func Decrypt(preamble dli.Preamble, payload []byte, tek TEK) ([]byte, error) {
	if preamble.Algorithm == p25.Clear {
		return payload, nil
	}
	if preamble.Algorithm != p25.AES256 || preamble.KeyID != tek.ID {
		return nil, errors.New("the message is encrypted under another key")
	}
	c, err := voice.New(p25.AES256, tek.Key)
	if err != nil {
		return nil, err
	}
	defer c.Wipe()
	message := slices.Clone(payload)
	c.Packet(message, preamble.MI)
	return message, nil
}

// WarmStartKeyID is the key ID of a temporary TEK.
const WarmStartKeyID p25.KeyID = 0xFFFE

// ReadWarmStart returns the temporary TEK that a warm start, or a reverse
// one, carries under a KEK, once the message verifies under that TEK.
func ReadWarmStart(message []byte, kekName kmm.KeyName, kek p25.Secret) (TEK, error) {
	m, _, err := Parse(message)
	if err != nil {
		return TEK{}, err
	}
	offered, found := offeredKey(m)
	if !found || offered.KEK != kekName {
		return TEK{}, ErrMAC
	}
	key, err := keywrap.Unwrap(kek, offered.Key.Reveal())
	if err != nil {
		return TEK{}, ErrMAC
	}
	tek := TEK{ID: offered.KeyID, Key: key}
	if Verify(message, tek) != nil {
		key.Wipe()
		return TEK{}, ErrMAC
	}
	return tek, nil
}

// offeredKey reads the public body of a reverse warm start, or a rekey body
// of one key. A warm start has the latter, and so has a reverse one from a
// radio of release 0.1.0.
func offeredKey(m kmm.Message) (kmm.OfferedKey, bool) {
	if m.ID == kmm.UnableToDecryptID {
		body, err := kmm.ParseUnableToDecrypt(m.Body)
		if err == nil && body.Offer != nil {
			return *body.Offer, true
		}
	}
	body, err := kmm.ParseRekey(m.Body)
	if err != nil || len(body.Keysets) != 1 || len(body.Keysets[0].Items) != 1 {
		return kmm.OfferedKey{}, false
	}
	block := body.Keysets[0]
	return kmm.OfferedKey{KEK: body.KEK, Algorithm: block.Algorithm, KeyItem: block.Items[0]}, true
}
