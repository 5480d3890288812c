package firmware

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"keywright/devicefw/drbg"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// Product is what Keywright's own radio firmware is called in a manifest.
const Product = "kwradio"

// The sizes of firmware, in bytes.
const (
	BlockSize = 16 << 10
	// MaxSize bounds a package's elements, each rounded up to whole blocks.
	MaxSize = 16 << 20

	macSize = sha256.Size
)

// ErrSignature means that a manifest was changed, or signed with another seed.
var ErrSignature = errors.New(
	"the package was not signed with this fleet's firmware signing key, or its manifest is damaged; " +
		"sign the image again with this vault")

// Version is MAJOR.MINOR.PATCH.
type Version string

// FactoryVersion is what a new radio runs.
const FactoryVersion Version = "0.1.0"

// Counter is a security counter. A radio refuses one lower than its own.
type Counter uint64

// maxCounter keeps a counter exact in any JSON reader.
const maxCounter = 1<<53 - 1

var versionForm = regexp.MustCompile(`^(0|[1-9]\d{0,5})\.(0|[1-9]\d{0,2})\.(0|[1-9]\d{0,2})$`)

// Counter is the security counter that follows the version: 1.2.3 is 1002003.
func (v Version) Counter() (counter Counter, err error) {
	numbers := versionForm.FindStringSubmatch(string(v))
	if numbers == nil {
		return 0, fmt.Errorf("version %q is not MAJOR.MINOR.PATCH, such as 1.2.0, with the last two under 1000",
			string(v))
	}
	for _, text := range numbers[1:] {
		n, _ := strconv.Atoi(text)
		counter = counter*1000 + Counter(n)
	}
	return counter, nil
}

// ElementKind says which processor an element is for.
type ElementKind string

// The elements, in their order. A package may lack the DSP's.
const (
	Control ElementKind = "control"
	DSP     ElementKind = "dsp"
)

// Hash is a SHA-256 in hex.
type Hash string

// HashOf hashes data.
func HashOf(data []byte) Hash {
	sum := sha256.Sum256(data)
	return Hash(hex.EncodeToString(sum[:]))
}

// Element describes one image.
type Element struct {
	Kind ElementKind `json:"kind"`
	Size int         `json:"size"`
	Hash Hash        `json:"sha256"`
}

// Blocks is how many blocks the element takes.
func (e Element) Blocks() int { return (e.Size + BlockSize - 1) / BlockSize }

// Manifest says what a package is, and for which radios.
type Manifest struct {
	Product  string       `json:"product"`
	Profile  profile.Name `json:"profile"`
	Version  Version      `json:"version"`
	Counter  Counter      `json:"security_counter"`
	Elements []Element    `json:"elements"`
}

// Blocks is how many blocks the package has.
func (m Manifest) Blocks() (n int) {
	for _, e := range m.Elements {
		n += e.Blocks()
	}
	return n
}

// locate returns the element that a block belongs to, its place in that, and
// its size, which is 0 where there is no such block.
func (m Manifest) locate(position int) (kind ElementKind, index, size int) {
	for _, e := range m.Elements {
		if position >= 0 && position < e.Blocks() {
			return e.Kind, position, min(BlockSize, e.Size-position*BlockSize)
		}
		position -= e.Blocks()
	}
	return "", 0, 0
}

func (m Manifest) check() error {
	if _, err := m.Version.Counter(); err != nil {
		return err
	}
	if _, err := profile.Lookup(m.Profile); err != nil {
		return err
	}
	if m.Counter > maxCounter {
		return fmt.Errorf("a security counter is at most %d", Counter(maxCounter))
	}
	kinds := []ElementKind{Control, DSP}
	if len(m.Elements) == 0 || len(m.Elements) > len(kinds) {
		return errors.New("a package holds a control image, and may hold a DSP image")
	}
	for i, e := range m.Elements {
		if e.Kind != kinds[i] || e.Size <= 0 {
			return fmt.Errorf("the %s image is empty or missing", kinds[i])
		}
		if e.Size > MaxSize || m.Blocks()*BlockSize > MaxSize {
			return fmt.Errorf("the images are over the %d MiB that a radio's slot holds", MaxSize>>20)
		}
	}
	return nil
}

// SignedManifest is a manifest as JSON, and its HMAC.
type SignedManifest []byte

func (s SignedManifest) text() []byte { return s[:max(0, len(s)-macSize)] }

// Hash names the package.
func (s SignedManifest) Hash() Hash { return HashOf(s.text()) }

// Parse reads the manifest without checking its HMAC.
func (s SignedManifest) Parse() (Manifest, error) {
	var m Manifest
	if err := json.Unmarshal(s.text(), &m); err != nil {
		return Manifest{}, fmt.Errorf("the package's manifest is damaged (%w); copy the package again", err)
	}
	if err := m.check(); err != nil {
		return Manifest{}, fmt.Errorf("the package's manifest is damaged or invalid: %w", err)
	}
	return m, nil
}

// Verify checks the HMAC, and only then reads the manifest.
func (s SignedManifest) Verify(seed p25.Secret) (Manifest, error) {
	if !hmac.Equal(s[len(s.text()):], sign(seed, "manifest", s.text())) {
		return Manifest{}, ErrSignature
	}
	return s.Parse()
}

// SeedName names a seed, and tells nothing of it.
func SeedName(seed p25.Secret) string {
	derived := drbg.DeriveKey(seed, "keywright seed name 1")
	defer derived.Wipe()
	return hex.EncodeToString(derived.Reveal()[:4])
}

func sign(seed p25.Secret, label string, parts ...[]byte) []byte {
	key := drbg.DeriveKey(seed, "keywright firmware 1")
	defer key.Wipe()
	h := hmac.New(sha256.New, key.Reveal())
	for _, part := range slices.Insert(parts, 0, []byte(label+"\x00")) {
		h.Write(part)
	}
	return h.Sum(nil)
}
