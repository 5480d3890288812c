package kmm

import (
	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// The bodies in this file follow public sources: KFDweb for capabilities and
// the keyset messages, and dvmhost for unable to decrypt. The native link has
// its own forms of some: [Capabilities], a [RekeyAck] for delete key, and one
// keyset with no count.

// Service is an optional service of over-the-air rekeying.
type Service uint8

// MessageNumbers is the service of numbered messages.
const MessageNumbers Service = 0x06

// PublicCapabilities is the capabilities reply of the standard links.
type PublicCapabilities struct {
	Capabilities
	Services []Service
}

// Append encodes the body.
func (m PublicCapabilities) Append(b []byte) []byte {
	b = appendBytes(b, m.Algorithms)
	b = appendBytes(b, m.Services)
	return appendBytes(b, m.Messages)
}

// ParsePublicCapabilities reads the body. It also reads the native link's,
// which has no list of services.
func ParsePublicCapabilities(body []byte) (PublicCapabilities, error) {
	r := wire.NewReader(body)
	var m PublicCapabilities
	m.Algorithms = wire.List(r, r.U8(), readByte[p25.Algorithm])
	m.Messages = wire.List(r, r.U8(), readByte[ID])
	if r.End() == nil {
		return m, nil
	}
	for _, service := range m.Messages {
		m.Services = append(m.Services, Service(service))
	}
	m.Messages = wire.List(r, r.U8(), readByte[ID])
	return m, end(r, "capabilities")
}

// KeyStatuses is the reply to delete key.
type KeyStatuses []KeyStatus

// Append encodes the body.
func (m KeyStatuses) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, key := range m {
		b = append(key.append(b), byte(key.Status))
	}
	return b
}

// ParseKeyStatuses reads the body.
func ParseKeyStatuses(body []byte) (KeyStatuses, error) {
	return parse(body, "delete key reply", readKeyStatuses)
}

func readKeyStatuses(r *wire.Reader) KeyStatuses {
	return wire.List(r, r.U8(), func(r *wire.Reader) KeyStatus {
		return KeyStatus{KeyName: readKeyName(r), Status: Status(r.U8())}
	})
}

// DeleteKeysets is the body of delete keyset.
type DeleteKeysets []p25.Keyset

// Append encodes the body.
func (m DeleteKeysets) Append(b []byte) []byte { return appendBytes(b, m) }

// ParseDeleteKeysets reads the body.
func ParseDeleteKeysets(body []byte) (DeleteKeysets, error) {
	return parse(body, "delete keyset", func(r *wire.Reader) DeleteKeysets {
		return wire.List(r, r.U8(), readByte[p25.Keyset])
	})
}

// KeysetAttributes is the body that names keysets.
type KeysetAttributes []KeysetInfo

// Append encodes the body.
func (m KeysetAttributes) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, keyset := range m {
		b = keyset.Append(b)
	}
	return b
}

// ParseKeysetAttributes reads the body.
func ParseKeysetAttributes(body []byte) (KeysetAttributes, error) {
	return parse(body, "keyset attributes", func(r *wire.Reader) KeysetAttributes {
		return wire.List(r, r.U8(), readKeysetInfo)
	})
}

// KeysetStatus is a radio's status for one keyset.
type KeysetStatus struct {
	Keyset p25.Keyset
	Status Status
}

// KeysetStatuses is the reply to delete keyset, and to keyset attributes.
type KeysetStatuses []KeysetStatus

// Append encodes the body.
func (m KeysetStatuses) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, keyset := range m {
		b = append(b, byte(keyset.Keyset), byte(keyset.Status))
	}
	return b
}

// ParseKeysetStatuses reads the body.
func ParseKeysetStatuses(body []byte) (KeysetStatuses, error) {
	return parse(body, "keyset reply", func(r *wire.Reader) KeysetStatuses {
		return wire.List(r, r.U8(), func(r *wire.Reader) KeysetStatus {
			return KeysetStatus{Keyset: p25.Keyset(r.U8()), Status: Status(r.U8())}
		})
	})
}

// UnableToDecrypt is the body with which a radio says that it lacks a key.
type UnableToDecrypt struct {
	Manufacturer uint8
	// Lacks is the key that the radio could not use, and Status why.
	Lacks  KeyName
	Status Status
	// Offer is set in a reverse warm start.
	Offer *OfferedKey
}

// OfferedKey is a temporary TEK, wrapped under a KEK.
type OfferedKey struct {
	KEK       KeyName
	Algorithm p25.Algorithm
	KeyItem
}

const offersKeyBit = 0x80

// Append encodes the body.
func (m UnableToDecrypt) Append(b []byte) []byte {
	b = append(b, bit(m.Offer != nil, offersKeyBit), m.Manufacturer)
	b = append(m.Lacks.append(b), byte(m.Status))
	key := m.Offer
	if key == nil {
		return b
	}
	b = key.KEK.append(append(b, 0))
	b = append(b, byte(key.Key.Len()), byte(key.Algorithm))
	return key.append(b)
}

// ParseUnableToDecrypt reads the body.
func ParseUnableToDecrypt(body []byte) (UnableToDecrypt, error) {
	r := wire.NewReader(body)
	format := r.U8()
	m := UnableToDecrypt{Manufacturer: r.U8(), Lacks: readKeyName(r), Status: Status(r.U8())}
	if format&offersKeyBit == 0 {
		return m, end(r, "unable to decrypt")
	}
	kek, err := readKEK(r)
	if err != nil {
		return UnableToDecrypt{}, err
	}
	size := int(r.U8())
	m.Offer = &OfferedKey{KEK: kek, Algorithm: p25.Algorithm(r.U8()), KeyItem: readKeyItem(r, size)}
	return m, end(r, "unable to decrypt")
}
