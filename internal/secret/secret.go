// Package secret holds bytes that must never be shown: keys, seeds,
// passphrases and passwords.
//
// A Bytes prints as [secret] under every fmt verb, in JSON, YAML and slog.
// Copies of a Bytes share their storage, so one Wipe clears them all.
package secret

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"io"
	"log/slog"
	"slices"
)

const mask = "[secret]"

// Bytes is a secret. The zero value is empty.
type Bytes struct {
	// A closure, because fmt reaches into unexported fields by reflection
	// without calling Format, and a function is all it cannot open.
	reveal func() []byte
}

// New takes ownership of b.
func New(b []byte) Bytes { return Bytes{reveal: func() []byte { return b }} }

// Copy returns a secret with its own copy of b.
func Copy(b []byte) Bytes { return New(slices.Clone(b)) }

// FromString copies s, which cannot itself be wiped.
func FromString(s string) Bytes { return New([]byte(s)) }

// Random returns n bytes from the operating system's generator.
func Random(n int) Bytes {
	b := make([]byte, n)
	_, _ = rand.Read(b) // documented never to fail
	return New(b)
}

// Reveal returns the storage itself, not a copy.
func (s Bytes) Reveal() []byte {
	if s.reveal == nil {
		return nil
	}
	return s.reveal()
}

// Len is the secret's size in bytes.
func (s Bytes) Len() int { return len(s.Reveal()) }

// Clone returns a secret that outlives a Wipe of s.
func (s Bytes) Clone() Bytes { return Copy(s.Reveal()) }

// Equal compares in constant time.
func (s Bytes) Equal(other Bytes) bool {
	return subtle.ConstantTimeCompare(s.Reveal(), other.Reveal()) == 1
}

// Wipe overwrites the secret with zeros.
func (s Bytes) Wipe() { clear(s.Reveal()) }

func (Bytes) String() string { return mask }

// Format implements fmt.Formatter.
func (Bytes) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, mask) }

// MarshalText serves JSON, YAML and XML.
func (Bytes) MarshalText() ([]byte, error) { return []byte(mask), nil }

// LogValue implements slog.LogValuer.
func (Bytes) LogValue() slog.Value { return slog.StringValue(mask) }
