package firmware

import (
	"bytes"
	"compress/flate"
	"crypto/hmac"
	"errors"
	"fmt"
	"io"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// Block is a piece of an element, with its own HMAC.
type Block struct {
	// Position counts blocks across the whole package.
	Position int
	Data     []byte
	MAC      []byte
}

func (b Block) mac(seed p25.Secret, signed SignedManifest, m Manifest) []byte {
	kind, index, _ := m.locate(b.Position)
	return sign(seed, "block", []byte(signed.Hash()), []byte(kind+"\x00"), wire.Append32(nil, index), b.Data)
}

// Verify checks that the block belongs at its position in the package that m
// was parsed from.
func (b Block) Verify(seed p25.Secret, signed SignedManifest, m Manifest) error {
	_, _, size := m.locate(b.Position)
	fits := size > 0 && size == len(b.Data)
	if !fits || !hmac.Equal(b.MAC, b.mac(seed, signed, m)) {
		return fmt.Errorf(
			"block %d of the package is damaged, out of place or from another package; copy the package again",
			b.Position)
	}
	return nil
}

const (
	stored   = 0
	deflated = 1
)

// Append encodes the block for transit, compressed where that is shorter.
func (b Block) Append(out []byte) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.DefaultCompression) // the level is valid, and a Buffer never fails
	_, _ = w.Write(b.Data)
	_ = w.Close()
	out = append(wire.Append32(out, b.Position), b.MAC...)
	if packed.Len() < len(b.Data) {
		return append(append(out, deflated), packed.Bytes()...)
	}
	return append(append(out, stored), b.Data...)
}

// ParseBlock undoes Append.
func ParseBlock(encoded []byte) (Block, error) {
	r := wire.NewReader(encoded)
	b := Block{Position: int(r.U32()), MAC: r.Bytes(macSize)}
	encoding := r.U8()
	err := r.Err()
	b.Data = r.Rest()
	if encoding == deflated {
		b.Data, err = io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(b.Data)), BlockSize+1))
	}
	if err != nil || encoding > deflated || len(b.Data) > BlockSize {
		return Block{}, errors.New("a firmware block is malformed")
	}
	return b, nil
}
