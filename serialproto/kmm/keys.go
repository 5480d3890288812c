package kmm

import (
	"fmt"
	"strings"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// KeyName names a key as calls do, wherever it is stored.
type KeyName struct {
	Algorithm p25.Algorithm
	KeyID     p25.KeyID
}

// NoKEK is the KEK of keys that travel unwrapped.
var NoKEK = KeyName{Algorithm: p25.Clear}

func (k KeyName) append(b []byte) []byte { return wire.Append16(append(b, byte(k.Algorithm)), k.KeyID) }

func readKeyName(r *wire.Reader) KeyName {
	return KeyName{Algorithm: p25.Algorithm(r.U8()), KeyID: p25.KeyID(r.U16())}
}

// readKEK reads the decryption instruction and the KEK that start a body of keys over the air.
func readKEK(r *wire.Reader) (KeyName, error) {
	const carriesMI = 0x40
	instruction := r.U8()
	kek := readKeyName(r)
	if instruction == carriesMI {
		r.Bytes(len(p25.MI{})) // key wrap has no use for it
	} else if instruction != 0 {
		return KeyName{}, fmt.Errorf("%w: decryption instruction %02X", ErrMalformed, instruction)
	}
	return kek, nil
}

// KeyItem sets or erases one key.
type KeyItem struct {
	SLN        p25.SLN
	KeyID      p25.KeyID
	KEK, Erase bool
	// Key is wrapped if the message names a KEK.
	Key p25.Secret
	// Name has at most MaxKeyName bytes.
	Name string
}

// The limits and sizes of a key's item, in bytes.
const (
	MaxKeyName = 0x1F
	// ItemOverhead is an item's size without its key and name.
	ItemOverhead = 5
	// ModifyKeyOverhead is a key fill message's size without its items.
	ModifyKeyOverhead = HeaderSize + 9

	kekBit   = 0x80
	eraseBit = 0x20
)

func (k KeyItem) append(b []byte) []byte {
	name := cutName(k.Name, MaxKeyName)
	b = append(b, bit(k.KEK, kekBit)|bit(k.Erase, eraseBit)|byte(len(name)))
	b = wire.Append16(b, k.SLN)
	b = wire.Append16(b, k.KeyID)
	b = append(b, k.Key.Reveal()...)
	return append(b, name...)
}

func readKeyItem(r *wire.Reader, keySize int) KeyItem {
	format := r.U8()
	return KeyItem{
		KEK:   format&kekBit != 0,
		Erase: format&eraseBit != 0,
		SLN:   p25.SLN(r.U16()),
		KeyID: p25.KeyID(r.U16()),
		Key:   p25.NewSecret(r.Bytes(keySize)),
		Name:  string(r.Bytes(int(format & MaxKeyName))),
	}
}

// cutName shortens a name to at most so many bytes, and leaves no part of a letter.
func cutName(name string, most int) string {
	if len(name) <= most {
		return name
	}
	return strings.ToValidUTF8(name[:most], "")
}

// KeyBlock is keys of one keyset, algorithm and size.
type KeyBlock struct {
	Keyset    p25.Keyset
	Algorithm p25.Algorithm
	Items     []KeyItem
}

// EraseBlock erases SLNs in the form that radios expect, whatever they hold.
func EraseBlock(keyset p25.Keyset, slns ...p25.SLN) KeyBlock {
	block := KeyBlock{Keyset: keyset, Algorithm: p25.DES}
	for _, sln := range slns {
		block.Items = append(block.Items, KeyItem{
			SLN: sln, KeyID: 0xFFFF, KEK: sln.IsKEK(), Erase: true,
			Key: p25.NewSecret([]byte{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF}),
		})
	}
	return block
}

func (k KeyBlock) append(b []byte) []byte {
	size := 0
	if len(k.Items) > 0 {
		size = k.Items[0].Key.Len()
	}
	b = append(b, byte(k.Keyset), byte(k.Algorithm), byte(size), byte(len(k.Items)))
	for _, item := range k.Items {
		b = item.append(b)
	}
	return b
}

func readKeyBlock(r *wire.Reader) KeyBlock {
	block := KeyBlock{Keyset: p25.Keyset(r.U8()), Algorithm: p25.Algorithm(r.U8())}
	size := int(r.U8())
	block.Items = wire.List(r, r.U8(), func(r *wire.Reader) KeyItem { return readKeyItem(r, size) })
	return block
}

// ModifyKey is the body that sets or erases keys in key fill.
type ModifyKey struct {
	KEK KeyName
	KeyBlock
}

// Append encodes the body.
func (m ModifyKey) Append(b []byte) []byte { return m.append(m.KEK.append(append(b, 0, 0))) }

// ParseModifyKey reads the body.
func ParseModifyKey(body []byte) (ModifyKey, error) {
	r := wire.NewReader(body)
	if instruction := r.U16(); instruction != 0 {
		return ModifyKey{}, fmt.Errorf("%w: decryption instruction %04X", ErrMalformed, instruction)
	}
	m := ModifyKey{KEK: readKeyName(r), KeyBlock: readKeyBlock(r)}
	return m, end(r, "modify key")
}

// Rekey is the body that sets keys, in any number of keysets, over the air.
// A warm start has the same body, with one key.
type Rekey struct {
	KEK     KeyName
	Keysets []KeyBlock
}

// Append encodes the body.
func (m Rekey) Append(b []byte) []byte {
	b = append(m.KEK.append(append(b, 0)), byte(len(m.Keysets)))
	for _, block := range m.Keysets {
		b = block.append(append(b, bit(block.Keyset == p25.KEKKeyset, kekBit)))
	}
	return b
}

// ParseRekey reads the body.
func ParseRekey(body []byte) (Rekey, error) {
	r := wire.NewReader(body)
	kek, err := readKEK(r)
	if err != nil {
		return Rekey{}, err
	}
	keysets := wire.List(r, r.U8(), func(r *wire.Reader) KeyBlock {
		r.U8() // the format, which the keyset's number implies
		return readKeyBlock(r)
	})
	return Rekey{KEK: kek, Keysets: keysets}, end(r, "rekey")
}

// KeyStatus is a radio's status for one key.
type KeyStatus struct {
	KeyName
	Status Status
}

// RekeyAck answers a message of keys, with a status for each in their order.
// It also answers delete key.
type RekeyAck struct {
	Answers ID
	Keys    []KeyStatus
}

// Append encodes the body.
func (m RekeyAck) Append(b []byte) []byte {
	return KeyStatuses(m.Keys).Append(append(b, byte(m.Answers)))
}

// ParseRekeyAck reads the body.
func ParseRekeyAck(body []byte) (RekeyAck, error) {
	return parse(body, "key acknowledgment", func(r *wire.Reader) RekeyAck {
		return RekeyAck{Answers: ID(r.U8()), Keys: readKeyStatuses(r)}
	})
}

// DeleteKeys is the body of delete key, which names keys wherever they are.
type DeleteKeys []KeyName

// Append encodes the body.
func (m DeleteKeys) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, key := range m {
		b = key.append(b)
	}
	return b
}

// ParseDeleteKeys reads the body.
func ParseDeleteKeys(body []byte) (DeleteKeys, error) {
	return parse(body, "delete key", func(r *wire.Reader) DeleteKeys { return wire.List(r, r.U8(), readKeyName) })
}
