// Package drbg is HMAC_DRBG with SHA-256, from NIST SP 800-90A section 10.1.2.
package drbg

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"

	"keywright/serialproto/p25"
)

// SeedSize is 440 bits, the seed length that SP 800-90A gives SHA-256.
const SeedSize = 55

// DRBG is the generator's working state. Its user reseeds it, and asks for
// at most 64 KiB at a time.
type DRBG struct{ key, v []byte }

// New instantiates a generator (section 10.1.2.3).
func New(entropy, nonce, personalization []byte) *DRBG {
	d := &DRBG{key: make([]byte, sha256.Size), v: bytes.Repeat([]byte{1}, sha256.Size)}
	d.update(entropy, nonce, personalization)
	return d
}

// Reseed mixes in fresh entropy (section 10.1.2.4).
func (d *DRBG) Reseed(entropy, additional []byte) { d.update(entropy, additional) }

// Generate fills out (section 10.1.2.5).
func (d *DRBG) Generate(out, additional []byte) {
	if len(additional) > 0 {
		d.update(additional)
	}
	for len(out) > 0 {
		d.mac(d.v, d.v)
		out = out[copy(out, d.v):]
	}
	d.update(additional)
}

// Wipe destroys the state.
func (d *DRBG) Wipe() {
	clear(d.key)
	clear(d.v)
}

// DeriveKey makes the 256-bit key that a seed stands for. Keys with
// different purposes are unrelated.
func DeriveKey(seed p25.Secret, purpose string) p25.Secret {
	d := New(seed.Reveal(), nil, []byte(purpose))
	defer d.Wipe()
	key := make([]byte, 32)
	d.Generate(key, nil)
	return p25.NewSecret(key)
}

// update is section 10.1.2.2.
func (d *DRBG) update(provided ...[]byte) {
	size := 0
	for _, part := range provided {
		size += len(part)
	}
	for round := range byte(2) {
		d.mac(d.key, append([][]byte{d.v, {round}}, provided...)...)
		d.mac(d.v, d.v)
		if size == 0 {
			return
		}
	}
}

func (d *DRBG) mac(into []byte, parts ...[]byte) {
	h := hmac.New(sha256.New, d.key)
	for _, part := range parts {
		h.Write(part)
	}
	h.Sum(into[:0])
}
