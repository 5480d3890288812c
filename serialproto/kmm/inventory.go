package kmm

import (
	"fmt"
	"time"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// InventoryType is the first byte of an inventory command and of its reply.
type InventoryType uint8

// What an inventory can list.
const (
	ListActiveKeysets InventoryType = 0x02
	ListRSIs          InventoryType = 0x0B
	ListKeysets       InventoryType = 0xF9
	ListKeys          InventoryType = 0xFD
	ListMNP           InventoryType = 0xFE
	ListKMF           InventoryType = 0xFF
)

// MaxPageSize is the most keys that may be asked for at a time.
const MaxPageSize = 78

// Marker is a place in a radio's list of keys. 0 is its start, and its end.
type Marker uint32

// InventoryRequest is the command's body. Marker and Most are for ListKeys.
type InventoryRequest struct {
	Type   InventoryType
	Marker Marker
	Most   int
}

// Append encodes the body.
func (m InventoryRequest) Append(b []byte) []byte {
	b = append(b, byte(m.Type))
	if m.Type == ListKeys {
		b = wire.Append16(wire.Append24(b, m.Marker), m.Most)
	}
	return b
}

// ParseInventoryRequest reads the body.
func ParseInventoryRequest(body []byte) (InventoryRequest, error) {
	return parse(body, "inventory", func(r *wire.Reader) InventoryRequest {
		m := InventoryRequest{Type: InventoryType(r.U8())}
		if m.Type == ListKeys {
			m.Marker, m.Most = Marker(r.U24()), int(r.U16())
		}
		return m
	})
}

// RSIItem is an RSI, and the last message number accepted for it.
type RSIItem struct {
	RSI    p25.RSI           `json:"rsi"`
	Number p25.MessageNumber `json:"message_number"`
}

// KeysetInfo describes a keyset.
type KeysetInfo struct {
	Keyset p25.Keyset `json:"keyset"`
	KEK    bool       `json:"kek"`
	// Name has at most MaxKeysetName bytes.
	Name string `json:"name"`
	// Activation is read from radios that give it, and never sent.
	Activation time.Time `json:"activation,omitzero"`
}

// MaxKeysetName is the longest name of a keyset, in bytes.
const MaxKeysetName = 0x0F

// Append encodes the keyset as an inventory lists it, which is also the body
// of keyset attributes.
func (k KeysetInfo) Append(b []byte) []byte {
	name := cutName(k.Name, MaxKeysetName)
	return append(append(b, bit(k.KEK, kekBit)|byte(len(name)), byte(k.Keyset), 0), name...)
}

// ParseKeysetInfo reads the body of keyset attributes.
func ParseKeysetInfo(body []byte) (KeysetInfo, error) { return parse(body, "keyset", readKeysetInfo) }

func readKeysetInfo(r *wire.Reader) KeysetInfo {
	const hasReserved, hasDate = 0x40, 0x20
	format := r.U8()
	k := KeysetInfo{KEK: format&kekBit != 0, Keyset: p25.Keyset(r.U8())}
	r.U8()
	if format&hasReserved != 0 {
		r.U24()
	}
	if format&hasDate != 0 {
		k.Activation = readTime(r)
	}
	k.Name = string(r.Bytes(int(format & MaxKeysetName)))
	return k
}

// readTime returns the zero time for a day or an hour that does not exist, such
// as the zeros of a date that was never set.
func readTime(r *wire.Reader) time.Time {
	date, clock := int(r.U16()), int(r.U24())
	month, day, year := date>>12, date>>7&0x1F, 2000+date&0x7F
	hour, minute, second := clock>>19, clock>>13&0x3F, clock>>7&0x3F
	t := time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC)
	// Date carries a field that is out of range into the next, which changes that field.
	if [5]int{int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()} != [5]int{month, day, hour, minute, second} {
		return time.Time{}
	}
	return t
}

// Inventory is the reply's body. Type says which fields it carries.
type Inventory struct {
	Type    InventoryType
	Active  []p25.Keyset
	RSIs    []RSIItem
	Keysets []KeysetInfo
	Next    Marker
	Keys    []p25.KeyInfo
	Config
}

// Append encodes the body.
func (m Inventory) Append(b []byte) []byte {
	b = append(b, byte(m.Type))
	switch m.Type {
	case ListActiveKeysets:
		b = appendBytes(append(b, 0), m.Active)
	case ListRSIs:
		b = wire.Append16(b, len(m.RSIs))
		for _, item := range m.RSIs {
			b = wire.Append16(wire.Append24(b, item.RSI), item.Number)
		}
	case ListKeysets:
		b = wire.Append16(b, len(m.Keysets))
		for _, keyset := range m.Keysets {
			b = keyset.Append(b)
		}
	case ListKeys:
		b = wire.Append16(wire.Append24(b, m.Next), len(m.Keys))
		for _, key := range m.Keys {
			b = AppendKeyInfo(b, key)
		}
	case ListMNP:
		b = wire.Append16(b, m.MNP)
	case ListKMF:
		b = wire.Append24(b, m.KMF)
	}
	return b
}

// KeyInfoSize is the size of a key's identity in an inventory.
const KeyInfoSize = 6

// AppendKeyInfo encodes a key's identity as an inventory lists it.
func AppendKeyInfo(b []byte, key p25.KeyInfo) []byte {
	name := KeyName{Algorithm: key.Algorithm, KeyID: key.KeyID}
	return name.append(wire.Append16(append(b, byte(key.Keyset)), key.SLN))
}

// ParseKeyInfo undoes AppendKeyInfo.
func ParseKeyInfo(b [KeyInfoSize]byte) p25.KeyInfo {
	return p25.KeyInfo{
		Keyset: p25.Keyset(b[0]), SLN: p25.SLN(b[1])<<8 | p25.SLN(b[2]),
		Algorithm: p25.Algorithm(b[3]), KeyID: p25.KeyID(b[4])<<8 | p25.KeyID(b[5]),
	}
}

// ParseInventory reads the body.
func ParseInventory(body []byte) (Inventory, error) {
	r := wire.NewReader(body)
	m := Inventory{Type: InventoryType(r.U8())}
	switch m.Type {
	case ListActiveKeysets:
		m.Active = wire.List(r, r.U16(), readByte[p25.Keyset])
	case ListRSIs:
		m.RSIs = wire.List(r, r.U16(), func(r *wire.Reader) RSIItem {
			return RSIItem{RSI: p25.RSI(r.U24()), Number: p25.MessageNumber(r.U16())}
		})
	case ListKeysets:
		m.Keysets = wire.List(r, r.U16(), readKeysetInfo)
	case ListKeys:
		m.Next = Marker(r.U24())
		m.Keys = wire.List(r, r.U16(), func(r *wire.Reader) p25.KeyInfo {
			var b [KeyInfoSize]byte
			copy(b[:], r.Bytes(KeyInfoSize))
			return ParseKeyInfo(b)
		})
	case ListMNP:
		m.MNP = p25.MNP(r.U16())
	case ListKMF:
		m.KMF = p25.RSI(r.U24())
	default:
		return m, fmt.Errorf("%w: inventory type %02X", ErrMalformed, uint8(m.Type))
	}
	return m, end(r, "inventory reply")
}
