package store

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/hex"

	"keywright/serialproto/p25"
)

// Tag is the same for keys of the same bytes, and outlives them. An auditor's
// tags can be compared with each other, and with nothing else.
type Tag string

// Tag names a key's bytes. DES ignores each byte's lowest bit, so the tag
// does for any key of its sizes.
func (tx *Tx) Tag(material p25.Secret) Tag {
	const desSize, tripleDESSize = 8, 24
	plain := material.Clone()
	defer plain.Wipe()
	if plain.Len() == desSize || plain.Len() == tripleDESSize {
		p25.FixParity(plain)
	}
	return Tag(hex.EncodeToString(macUnder(tx.keys.tagging, []byte("key tag"), plain.Reveal())[:aes.BlockSize]))
}

// A tag is stored encrypted, as one AES block. Otherwise a former officer, who
// has the tagging key, could search a later vault for its short keys.

func (tx *Tx) mask(tag Tag) Tag { return tx.convertTag(tag, cipher.Block.Encrypt) }

func (tx *Tx) unmask(stored Tag) Tag { return tx.convertTag(stored, cipher.Block.Decrypt) }

// convertTag leaves a tag as it is for an auditor, and in the formats that had no masking key.
func (tx *Tx) convertTag(tag Tag, convert func(block cipher.Block, to, from []byte)) Tag {
	bytes, err := hex.DecodeString(string(tag))
	if err != nil || len(bytes) != aes.BlockSize || tx.keys.masking.Len() == 0 {
		return tag
	}
	block, _ := aes.NewCipher(tx.keys.masking.Reveal()) // it has 32 bytes
	convert(block, bytes, bytes)
	return Tag(hex.EncodeToString(bytes))
}
