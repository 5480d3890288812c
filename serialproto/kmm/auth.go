package kmm

import (
	"fmt"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// The inventories of a radio's authentication port.
const (
	ListActiveSUID InventoryType = 0xF7
	ListSUIDs      InventoryType = 0xF8
)

// ActiveSUID stands, in a command, for whichever SUID the radio has active.
const ActiveSUID p25.SUID = 0

// Bits of a command's instruction.
const (
	thisSUIDBit = 0x01
	allSUIDsBit = 0x02
)

func appendSUID(b []byte, suid p25.SUID) []byte {
	return wire.Append24(wire.Append32(b, uint32(suid>>24)), suid.Unit())
}

func readSUID(r *wire.Reader) p25.SUID {
	system := p25.SUID(r.U32())
	return system<<24 | p25.SUID(r.U24())
}

// LoadAuthKey is the body that gives a SUID its AES-128 authentication key.
type LoadAuthKey struct {
	SUID p25.SUID
	Key  p25.Secret
}

// Append encodes the body.
func (m LoadAuthKey) Append(b []byte) []byte {
	b = NoKEK.append(append(b, 0))
	b = append(b, bit(m.SUID != ActiveSUID, thisSUIDBit))
	b = appendSUID(b, m.SUID)
	b = append(b, byte(p25.AES128), byte(m.Key.Len()))
	return append(b, m.Key.Reveal()...)
}

// ParseLoadAuthKey reads the body. It refuses a key that is wrapped, or is not for AES-128.
func ParseLoadAuthKey(body []byte) (LoadAuthKey, error) {
	r := wire.NewReader(body)
	decryption := r.U8()
	kek := readKeyName(r)
	r.U8() // the instruction, which the SUID implies
	m := LoadAuthKey{SUID: readSUID(r)}
	algorithm := p25.Algorithm(r.U8())
	m.Key = p25.NewSecret(r.Bytes(int(r.U8())))
	if err := end(r, "load authentication key"); err != nil {
		return LoadAuthKey{}, err
	}
	if decryption != 0 || kek.Algorithm != p25.Clear || algorithm != p25.AES128 {
		return LoadAuthKey{}, fmt.Errorf("%w: the authentication key is not a plain AES-128 key", ErrMalformed)
	}
	return m, nil
}

// AuthKeyLoaded answers LoadAuthKey.
type AuthKeyLoaded struct {
	Loaded bool
	SUID   p25.SUID
	Status Status
}

// ParseAuthKeyLoaded reads the body.
func ParseAuthKeyLoaded(body []byte) (AuthKeyLoaded, error) {
	return parse(body, "load authentication key reply", func(r *wire.Reader) AuthKeyLoaded {
		return AuthKeyLoaded{Loaded: r.U8()&1 != 0, SUID: readSUID(r), Status: Status(r.U8())}
	})
}

// DeleteAuthKey is the body that erases one SUID's key, or all.
type DeleteAuthKey struct {
	SUID p25.SUID
	All  bool
}

// Append encodes the body.
func (m DeleteAuthKey) Append(b []byte) []byte {
	instruction := bit(m.SUID != ActiveSUID, thisSUIDBit) | bit(m.All, allSUIDsBit)
	return appendSUID(append(b, instruction), m.SUID)
}

// ParseDeleteAuthKey reads the body.
func ParseDeleteAuthKey(body []byte) (DeleteAuthKey, error) {
	return parse(body, "delete authentication key", func(r *wire.Reader) DeleteAuthKey {
		return DeleteAuthKey{All: r.U8()&allSUIDsBit != 0, SUID: readSUID(r)}
	})
}

// AuthKeyDeleted answers DeleteAuthKey.
type AuthKeyDeleted struct {
	SUID    p25.SUID
	Deleted int
	Status  Status
}

// ParseAuthKeyDeleted reads the body.
func ParseAuthKeyDeleted(body []byte) (AuthKeyDeleted, error) {
	return parse(body, "delete authentication key reply", func(r *wire.Reader) AuthKeyDeleted {
		return AuthKeyDeleted{SUID: readSUID(r), Deleted: int(r.U16()), Status: Status(r.U8())}
	})
}

// SUIDItem is what a radio tells of one of its SUIDs.
type SUIDItem struct {
	SUID   p25.SUID `json:"suid"`
	Active bool     `json:"active"`
	HasKey bool     `json:"has_key"`
}

// SUIDInventory is the reply to ListActiveSUID, which has one item and a
// status, or to ListSUIDs, which has a page of them.
type SUIDInventory struct {
	Type   InventoryType
	Items  []SUIDItem
	Next   Marker
	Status Status
}

// ParseSUIDInventory reads the body. The two kinds order their flags differently.
func ParseSUIDInventory(body []byte) (SUIDInventory, error) {
	r := wire.NewReader(body)
	m := SUIDInventory{Type: InventoryType(r.U8())}
	switch m.Type {
	case ListActiveSUID:
		flags := r.U8()
		m.Items = []SUIDItem{{SUID: readSUID(r), Active: flags&1 != 0, HasKey: flags&2 != 0}}
		m.Status = Status(r.U8())
	case ListSUIDs:
		m.Next = Marker(r.U24())
		m.Items = wire.List(r, readSUIDCount(r, len(body)), readSUIDItem)
	default:
		return m, fmt.Errorf("%w: inventory type %02X", ErrMalformed, uint8(m.Type))
	}
	return m, end(r, "list of SUIDs")
}

// readSUIDCount takes one byte or two, as the body's size shows, since the
// public sources leave that open.
func readSUIDCount(r *wire.Reader, bodySize int) uint16 {
	const typeAndMarker, itemSize = 4, 8
	if (bodySize-typeAndMarker)%itemSize == 2 {
		return r.U16()
	}
	return uint16(r.U8())
}

func readSUIDItem(r *wire.Reader) SUIDItem {
	suid := readSUID(r)
	flags := r.U8()
	return SUIDItem{SUID: suid, HasKey: flags&1 != 0, Active: flags&2 != 0}
}

// SUIDRequest is the inventory command's body for ListSUIDs.
type SUIDRequest struct {
	Marker Marker
	Most   int
}

// Append encodes the body.
func (m SUIDRequest) Append(b []byte) []byte {
	return wire.Append16(wire.Append24(append(b, byte(ListSUIDs)), m.Marker), m.Most)
}

func parseSUIDRequest(body []byte) (SUIDRequest, error) {
	return parse(body, "list SUIDs", func(r *wire.Reader) SUIDRequest {
		r.U8() // the type
		return SUIDRequest{Marker: Marker(r.U24()), Most: int(r.U16())}
	})
}
