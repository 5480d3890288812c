package otar

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"slices"

	"keywright/devicefw/keywrap"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// MACFormat chooses how a message's MAC is made.
type MACFormat uint8

// The two formats of TIA-102.AACA.
const (
	CBCMAC MACFormat = 0x40
	CMAC   MACFormat = 0x41
)

// MAC is a message authentication code.
type MAC [8]byte

// ComputeMAC returns the MAC of data, which is a message less the MAC's own
// eight bytes.
func ComputeMAC(format MACFormat, tek p25.Secret, data []byte) (MAC, error) {
	key, err := macKey(format, tek, data)
	if err != nil {
		return MAC{}, err
	}
	defer key.Wipe()
	block, err := aes.NewCipher(key.Reveal())
	if err != nil {
		return MAC{}, err
	}
	padded := make([]byte, max(1, (len(data)+aes.BlockSize-1)/aes.BlockSize)*aes.BlockSize)
	copy(padded, data)
	last := padded[len(padded)-aes.BlockSize:]
	if format == CMAC {
		// SP 800-38B section 6.2.
		subkey := make([]byte, aes.BlockSize)
		block.Encrypt(subkey, subkey)
		double(subkey)
		if len(data) < len(padded) {
			padded[len(data)] = 0x80
			double(subkey)
		}
		subtle.XORBytes(last, last, subkey)
		clear(subkey)
	}
	cipher.NewCBCEncrypter(block, make([]byte, aes.BlockSize)).CryptBlocks(padded, padded)
	return MAC(last), nil
}

func macKey(format MACFormat, tek p25.Secret, data []byte) (p25.Secret, error) {
	if tek.Len() != p25.AES256.KeySize() {
		return p25.Secret{}, fmt.Errorf("a MAC needs an %v key", p25.AES256)
	}
	switch format {
	case CBCMAC:
		var iv keywrap.IV
		binary.BigEndian.PutUint64(iv[:], uint64(len(data)))
		wrapped, err := keywrap.WrapWithIV(tek, tek, iv)
		if err != nil {
			return p25.Secret{}, err
		}
		return p25.NewSecret(wrapped[len(iv):]), nil
	case CMAC:
		h := hmac.New(sha256.New, tek.Reveal())
		h.Write(slices.Concat([]byte("\x00\x00\x00\x01OTAR MAC\x00"), kmm.Header(data), []byte{1, 0}))
		return p25.NewSecret(h.Sum(nil)), nil
	}
	return p25.Secret{}, fmt.Errorf("MAC format %02X is not known", uint8(format))
}

// double multiplies by x in GF(2^128), in constant time.
func double(b []byte) {
	high := binary.BigEndian.Uint64(b)
	low := binary.BigEndian.Uint64(b[8:])
	binary.BigEndian.PutUint64(b, high<<1|low>>63)
	binary.BigEndian.PutUint64(b[8:], low<<1^(high>>63)*0x87)
}
