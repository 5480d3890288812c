// Package keywrap is the AES key wrap of RFC 3394, with the padded form of
// RFC 5649 for keys shorter than 16 bytes.
package keywrap

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"keywright/serialproto/p25"
)

// ErrIntegrity means that the KEK is wrong or the wrapped bytes were changed.
var ErrIntegrity = errors.New("the wrapped key does not verify")

const semiblock = 8

// IV is a wrap's integrity check value.
type IV [semiblock]byte

// RFC 3394 section 2.2.3.1.
var defaultIV = IV{0xA6, 0xA6, 0xA6, 0xA6, 0xA6, 0xA6, 0xA6, 0xA6}

// shortIV is the alternative IV of RFC 5649 section 3, for an 8-byte key.
var shortIV = IV{0xA6, 0x59, 0x59, 0xA6, 0, 0, 0, semiblock}

// Wrap wraps a key of 8 bytes by RFC 5649, or a longer one by RFC 3394.
func Wrap(kek, key p25.Secret) ([]byte, error) {
	if key.Len() != semiblock {
		return WrapWithIV(kek, key, defaultIV)
	}
	block, err := aes.NewCipher(kek.Reveal())
	if err != nil {
		return nil, err
	}
	out := slices.Concat(shortIV[:], key.Reveal())
	block.Encrypt(out, out)
	return out, nil
}

// WrapWithIV is RFC 3394 section 2.2.1 with the caller's IV.
func WrapWithIV(kek, key p25.Secret, iv IV) ([]byte, error) {
	n := key.Len() / semiblock
	if n < 2 || key.Len()%semiblock != 0 {
		return nil, fmt.Errorf("a key of %d bytes cannot be wrapped", key.Len())
	}
	block, err := aes.NewCipher(kek.Reveal())
	if err != nil {
		return nil, err
	}
	out := slices.Concat(iv[:], key.Reveal())
	for t := 1; t <= 6*n; t++ {
		mix(block.Encrypt, out, (t-1)%n+1)
		addStep(out, t)
	}
	return out, nil
}

// Unwrap undoes Wrap.
func Unwrap(kek p25.Secret, wrapped []byte) (p25.Secret, error) {
	if len(wrapped) < 2*semiblock || len(wrapped)%semiblock != 0 {
		return p25.Secret{}, ErrIntegrity
	}
	block, err := aes.NewCipher(kek.Reveal())
	if err != nil {
		return p25.Secret{}, err
	}
	out := slices.Clone(wrapped)
	want := unwrapInPlace(block, out)
	if subtle.ConstantTimeCompare(out[:semiblock], want[:]) != 1 {
		clear(out)
		return p25.Secret{}, ErrIntegrity
	}
	return p25.NewSecret(out[semiblock:]), nil
}

func unwrapInPlace(block cipher.Block, data []byte) (want IV) {
	n := len(data)/semiblock - 1
	if n == 1 {
		block.Decrypt(data, data)
		return shortIV
	}
	for t := 6 * n; t >= 1; t-- {
		addStep(data, t)
		mix(block.Decrypt, data, (t-1)%n+1)
	}
	return defaultIV
}

// mix runs the cipher over semiblocks 0 and i.
func mix(crypt func(dst, src []byte), data []byte, i int) {
	var b [aes.BlockSize]byte
	copy(b[:semiblock], data)
	copy(b[semiblock:], data[i*semiblock:])
	crypt(b[:], b[:])
	copy(data, b[:semiblock])
	copy(data[i*semiblock:], b[semiblock:])
	clear(b[:])
}

func addStep(data []byte, t int) {
	binary.BigEndian.PutUint64(data, binary.BigEndian.Uint64(data)^uint64(t))
}
