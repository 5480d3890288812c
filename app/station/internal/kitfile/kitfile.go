// Package kitfile is what a kit or its return holds under age: a line that
// gives its kind and format, an Ed25519 public key, that key's signature of the
// line and the body, and the body, which is gzipped JSON.
package kitfile

import (
	"bytes"
	"compress/gzip"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
)

// Kind is the start of the first line.
type Kind string

// The kinds.
const (
	Kit    Kind = "keywright kit "
	Return Kind = "keywright return "
)

const format = "1\n"

// maxBody has room for several thousand radios of 96 keys.
const maxBody = 128 << 20

var errDamaged = errors.New("it is damaged, or was changed after it was signed; have it made again")

// Public is the public key of a signing key's seed.
func Public(seed p25.Secret) ed25519.PublicKey {
	private := ed25519.NewKeyFromSeed(seed.Reveal())
	defer clear(private)
	return slices.Clone(ed25519.PublicKey(private[ed25519.SeedSize:]))
}

// Fingerprint is what two officers compare by telephone.
func Fingerprint(signer ed25519.PublicKey) string {
	const digits, group = 24, 4
	hash := sha256.Sum256(signer)
	spelt := bytes.ToUpper(hex.AppendEncode(nil, hash[:]))[:digits]
	return string(bytes.Join(slices.Collect(slices.Chunk(spelt, group)), []byte("-")))
}

// IsFingerprint forgives case, spaces and dashes.
func IsFingerprint(signer ed25519.PublicKey, typed string) bool {
	bare := strings.NewReplacer("-", "", " ", "")
	return strings.EqualFold(bare.Replace(Fingerprint(signer)), bare.Replace(typed))
}

// Write signs a body. The caller encrypts the result, and clears it.
func Write[Body any](kind Kind, body Body, seed p25.Secret) ([]byte, error) {
	header := []byte(string(kind) + format)
	signed := bytes.NewBuffer(slices.Clone(header))
	defer func() { clear(signed.Bytes()) }()
	packer := gzip.NewWriter(signed)
	if err := writeJSON(&limitedWriter{to: packer, left: maxBody}, body); err != nil {
		return nil, err
	}
	_ = packer.Close() // a Buffer never fails
	private := ed25519.NewKeyFromSeed(seed.Reveal())
	defer clear(private)
	return slices.Concat(header, Public(seed), ed25519.Sign(private, signed.Bytes()), signed.Bytes()[len(header):]), nil
}

func writeJSON(w io.Writer, body any) error {
	if large, ok := body.(interface{ WriteJSON(io.Writer) error }); ok {
		return large.WriteJSON(w)
	}
	plain, err := json.Marshal(body)
	if err != nil {
		return err
	}
	defer clear(plain)
	_, err = w.Write(plain)
	return err
}

type limitedWriter struct {
	to   io.Writer
	left int
}

func (w *limitedWriter) Write(data []byte) (int, error) {
	w.left -= len(data)
	if w.left < 0 {
		return 0, errors.New("that is more than one kit can hold; issue several, with fewer radios each")
	}
	return w.to.Write(data)
}

// Read checks the signature. Whether to trust the signer is the caller's to say.
func Read[Body any](kind Kind, file []byte) (body Body, signer ed25519.PublicKey, err error) {
	if !bytes.HasPrefix(file, []byte(kind)) {
		if err := Misdirected(file); err != nil {
			return body, nil, err
		}
		return body, nil, fmt.Errorf("it is neither a kit nor a kit's return; if it is a transfer, %w", remedy.ImportAsKeys)
	}
	header := []byte(string(kind) + format)
	rest, isKnown := bytes.CutPrefix(file, header)
	if !isKnown {
		return body, nil, errors.New("it is from a newer release; update Keywright")
	}
	if len(rest) < ed25519.PublicKeySize+ed25519.SignatureSize {
		return body, nil, errDamaged
	}
	signer, rest = slices.Clone(rest[:ed25519.PublicKeySize]), rest[ed25519.PublicKeySize:]
	signature, packed := rest[:ed25519.SignatureSize], rest[ed25519.SignatureSize:]
	signed := slices.Concat(header, packed)
	defer clear(signed)
	if !ed25519.Verify(signer, signed, signature) {
		return body, nil, errDamaged
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return body, nil, errDamaged
	}
	plain, err := io.ReadAll(io.LimitReader(unpacker, maxBody))
	defer clear(plain)
	if err != nil || json.Unmarshal(plain, &body) != nil {
		return body, nil, errDamaged
	}
	return body, signer, nil
}

// Misdirected says what takes a kit or a return, and is nil for any other file.
func Misdirected(file []byte) error {
	switch {
	case bytes.HasPrefix(file, []byte(Kit)):
		return fmt.Errorf("it is a kit; %w", remedy.OpenKit)
	case bytes.HasPrefix(file, []byte(Return)):
		return fmt.Errorf("it is a kit's return; %w", remedy.MergeKit)
	}
	return nil
}
