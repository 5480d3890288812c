// Package image is a personality as a radio stores it: a versioned, compressed
// encoding with a CRC.
package image

import (
	"bytes"
	"compress/flate"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"keywright/internal/wire"
	"keywright/personality/model"
)

// MaxSize is the largest image that a radio holds.
const MaxSize = 512 << 10

// An image is magic, format(2), size(4), the model's JSON under DEFLATE, and
// a CRC-32 of all that.
const (
	magic       = "KWPI"
	format      = 1
	maxUnpacked = 4 << 20
)

// ErrDamaged means that an image's CRC or structure is wrong.
var ErrDamaged = errors.New("the personality image is damaged")

// Encode makes a personality's image.
func Encode(p *model.Personality) ([]byte, error) {
	text, err := json.Marshal(p)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestCompression) // the level is valid, and a Buffer never fails
	_, _ = w.Write(text)
	_ = w.Close()
	b := wire.Append16([]byte(magic), format)
	b = wire.Append32(b, packed.Len())
	b = append(b, packed.Bytes()...)
	b = binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b))
	if len(b) > MaxSize || len(text) > maxUnpacked {
		return nil, fmt.Errorf("the personality is over the %d KiB that a radio holds; remove some entries",
			MaxSize>>10)
	}
	return b, nil
}

// Decode undoes Encode. It does not check the personality's rules.
func Decode(image []byte) (*model.Personality, error) {
	r := wire.NewReader(image)
	mark := r.Bytes(len(magic))
	version := r.U16()
	packed := r.Bytes(int(r.U32()))
	sum := r.U32()
	if r.End() != nil || len(image) > MaxSize || string(mark) != magic {
		return nil, ErrDamaged
	}
	if sum != crc32.ChecksumIEEE(image[:len(image)-crc32.Size]) {
		return nil, ErrDamaged
	}
	if version != format {
		return nil, fmt.Errorf(
			"the personality image has format %d, from a newer release; update Keywright and the firmware", version)
	}
	// A field that is not understood may be one that keeps calls private.
	decoder := json.NewDecoder(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), maxUnpacked))
	decoder.DisallowUnknownFields()
	p := new(model.Personality)
	if err := decoder.Decode(p); err != nil {
		return nil, fmt.Errorf("%w, or from a newer release: %w", ErrDamaged, err)
	}
	return p, nil
}

// Digest names a personality's content: the SHA-256 of its JSON, in hex.
func Digest(p *model.Personality) string {
	text, _ := json.Marshal(p) // no field can fail but a negative frequency, which no parser yields
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}
