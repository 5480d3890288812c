package keyfile

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"encoding/base64"
	"errors"
	"hash"
	"io"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/serialproto/p25"
)

// Both containers are AES-256-CBC under a key from PBKDF2, with no MAC.
const (
	derivedKeySize = 32
	saltSize       = 32
	maxIterations  = 5_000_000
	maxUnpacked    = 32 << 20
)

// ErrPassphrase is also what damage looks like, since the format has no MAC.
var ErrPassphrase = errors.New("the container's passphrase is wrong, or it is damaged; check the passphrase")

var (
	errNoPassphrase  = errors.New("a container needs a passphrase")
	errDerivation    = errors.New("the container derives its key in a way that Keywright does not know")
	errSealedDamaged = errors.New("the container's encrypted part is damaged; copy it again")
	errUnpackedSize  = limit.Errorf("it unpacks to over the limit of %d MiB", maxUnpacked>>20)
)

// derivation makes a container's cipher from its passphrase.
type derivation struct {
	hash       func() hash.Hash
	salt       []byte
	iterations int
}

// cipher also returns the block that PBKDF2 gives after the key. Only dvmhost has a use for that.
func (d derivation) cipher(passphrase p25.Secret) (block cipher.Block, next []byte, err error) {
	if !within(d.iterations, 1, maxIterations) {
		return nil, nil, limit.Errorf("the container asks for %d iterations, and the limit is %d",
			d.iterations, maxIterations)
	}
	derived, err := pbkdf2.Key(d.hash, string(passphrase.Reveal()), d.salt, d.iterations, derivedKeySize+aes.BlockSize)
	if err != nil {
		return nil, nil, err
	}
	defer clear(derived[:derivedKeySize])
	block, err = aes.NewCipher(derived[:derivedKeySize])
	return block, derived[derivedKeySize:], err
}

// sealingCipher is cipher for a new container, which must have a passphrase.
func (d derivation) sealingCipher(passphrase p25.Secret) (block cipher.Block, next []byte, err error) {
	if passphrase.Len() == 0 {
		return nil, nil, errNoPassphrase
	}
	return d.cipher(passphrase)
}

// seal pads as PKCS #7 does.
func seal(block cipher.Block, iv, plain []byte) []byte {
	padding := aes.BlockSize - len(plain)%aes.BlockSize
	sealed := slices.Concat(plain, bytes.Repeat([]byte{byte(padding)}, padding))
	cipher.NewCBCEncrypter(block, iv).CryptBlocks(sealed, sealed)
	return sealed
}

// open decrypts in place. It reads only the padding's last byte, since XML
// Encryption lets the others be random.
func (d derivation) open(passphrase p25.Secret, iv, sealed []byte) ([]byte, error) {
	wholeBlocks := len(sealed) > 0 && len(sealed)%aes.BlockSize == 0
	if len(iv) != aes.BlockSize || !wholeBlocks {
		return nil, errSealedDamaged
	}
	block, _, err := d.cipher(passphrase)
	if err != nil {
		return nil, err
	}
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(sealed, sealed)
	padding := int(sealed[len(sealed)-1])
	if !within(padding, 1, aes.BlockSize) {
		return nil, ErrPassphrase
	}
	return sealed[:len(sealed)-padding], nil
}

func fromBase64(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}

func toBase64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

// readUnpacked reads a decompressor to its end, within the limit.
func readUnpacked(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxUnpacked+1))
	if len(data) > maxUnpacked {
		return nil, errUnpackedSize
	}
	return data, err
}

// unlessLimit replaces any error but that of a limit.
func unlessLimit(err, replacement error) error {
	if limit.Passed(err) {
		return err
	}
	return replacement
}
