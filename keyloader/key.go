// Package keyloader is the laptop's side of key management: it checks and
// generates keys, and fills radios with them over any carrier.
//
// Key files are in package keyfile, and over-the-air messages in package rekey.
package keyloader

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

// The limits of a key.
const (
	MaxNameLength = 64
	// maxKeySize lets a key of any algorithm fit the smallest message.
	maxKeySize = 200
)

// Key is a key as an officer knows it.
type Key struct {
	Name string `json:"name"`
	// KeyInfo's keyset may be p25.ActiveKeyset.
	p25.KeyInfo
	// KEK is set for a key encryption key, and clear for a traffic key.
	KEK    bool     `json:"kek"`
	Groups []string `json:"groups"`
	// Material is the key itself.
	Material p25.Secret `json:"-"`
}

// Wipe overwrites the material of keys.
func Wipe(keys []Key) {
	for _, key := range keys {
		key.Material.Wipe()
	}
}

// ParityError is a DES key with a byte of even parity.
type ParityError struct {
	Name string
	// Byte counts from 1.
	Byte int
}

func (e ParityError) Error() string {
	return fmt.Sprintf("DES key %q has even parity in byte %d; retype it, or %v", e.Name, e.Byte, e.Unwrap())
}

// Unwrap returns the remedy.
func (ParityError) Unwrap() error { return remedy.FixParity }

var looksLikeKey = regexp.MustCompile(`^(0[xX])?([[:xdigit:]]{2}[ :-]?){8,}$`)

// CheckNames refuses a name or a group that could not be shown safely.
func (k Key) CheckNames() error {
	if looksLikeKey.MatchString(k.Name) {
		return errors.New("a key's name looks like a key, and names are not secret; check the order of the fields")
	}
	if err := text.CheckName(k.Name, MaxNameLength); err != nil {
		return fmt.Errorf("a key cannot be named so: %w", err)
	}
	if err := CheckGroups(k.Groups); err != nil {
		return fmt.Errorf("key %q: %w", k.Name, err)
	}
	return nil
}

// Check refuses a key that no radio should get, and warns of an unwise one.
func (k Key) Check() (warnings []string, err error) {
	if err := k.CheckNames(); err != nil {
		return nil, err
	}
	size := k.Material.Len()
	want := k.Algorithm.KeySize()
	switch {
	case k.Algorithm == p25.Clear:
		return nil, fmt.Errorf("key %q has algorithm 0x80, which means no encryption; choose a real one", k.Name)
	case want != 0 && size != want:
		return nil, fmt.Errorf("%v key %q has %d hex digits, and needs %d; retype it, or check its algorithm",
			k.Algorithm, k.Name, 2*size, 2*want)
	case size == 0 || size > maxKeySize:
		return nil, fmt.Errorf("key %q has %d bytes, and needs 1 to %d", k.Name, size, maxKeySize)
	case k.Algorithm.HasParity() && p25.EvenParityByte(k.Material) >= 0:
		return nil, ParityError{Name: k.Name, Byte: p25.EvenParityByte(k.Material) + 1}
	}
	for _, warning := range append(k.placeWarnings(), k.materialWarnings()...) {
		warnings = append(warnings, fmt.Sprintf("key %q %s", k.Name, warning))
	}
	return warnings, nil
}

// CheckGroups refuses group names that a list could not hold.
func CheckGroups(groups []string) error {
	for _, group := range groups {
		if err := text.CheckName(group, MaxNameLength); err != nil {
			return fmt.Errorf("a group cannot be named so: %w", err)
		}
		if looksLikeKey.MatchString(group) {
			return errors.New("a group's name looks like a key, and names are not secret; check the order of the fields")
		}
	}
	return nil
}

func (k Key) placeWarnings() []string {
	isKEKsPlace := k.SLN.IsKEK() && k.KeysetIn(p25.KEKKeyset) == p25.KEKKeyset
	isTEKsPlace := p25.FirstTEKSLN <= k.SLN && k.SLN <= p25.LastTEKSLN && k.Keyset != p25.KEKKeyset
	switch {
	case k.KEK && !isKEKsPlace:
		return []string{"is a KEK, and most radios take those only in keyset 255 from SLN 61440"}
	case !k.KEK && !isTEKsPlace:
		return []string{"is in a slot that some radios do not accept: traffic keys use SLN 1 to 4095, outside keyset 255"}
	}
	return nil
}

func (k Key) materialWarnings() (warnings []string) {
	b := k.Material.Reveal()
	switch {
	case k.Algorithm == p25.ADP:
		warnings = append(warnings, "is ADP, whose 40 bits protect nothing")
	case k.Algorithm.KeySize() == 0:
		warning := fmt.Sprintf("is for %v, which Keywright cannot check; it is loaded as given", k.Algorithm)
		warnings = append(warnings, warning)
	case k.Algorithm.HasParity() && slices.ContainsFunc(slices.Collect(slices.Chunk(b, des.BlockSize)), isWeakDES):
		warnings = append(warnings, "is a weak or semi-weak DES key; replace it")
	case k.Algorithm == p25.TripleDES && (bytes.Equal(b[:8], b[8:16]) || bytes.Equal(b[8:16], b[16:])):
		warnings = append(warnings, "repeats a part, and so is only single DES; replace it")
	case isPattern(b):
		warnings = append(warnings, "is a plain pattern that could be guessed; replace it")
	}
	return warnings
}

// isWeakDES knows the 4 weak and 12 semi-weak keys by their form: two bytes
// that repeat, each with its match in the second half (SP 800-67 3.3.2).
func isWeakDES(key []byte) bool {
	second := map[byte]byte{0x01: 0x01, 0xFE: 0xFE, 0x1F: 0x0E, 0xE0: 0xF1}
	a, b := key[0], key[1]
	return bytes.Equal(key, []byte{a, b, a, b, second[a], second[b], second[a], second[b]})
}

// isPattern finds a short repeat, a count, and typed text.
func isPattern(key []byte) bool {
	for period := 1; period <= len(key)/2; period++ {
		if bytes.Equal(key[period:], key[:len(key)-period]) {
			return true
		}
	}
	steps := map[byte]bool{}
	typed := len(key) >= 16
	for i, b := range key {
		typed = typed && b >= ' ' && b <= '~'
		if i > 0 {
			steps[b-key[i-1]] = true
		}
	}
	return typed || len(steps) <= len(key)/4
}

// CheckValue lets people compare keys without seeing them.
type CheckValue string

// CheckValue is the first three bytes of the key's encryption of a zero
// block, in hex. It is empty for an algorithm with no public block cipher.
func (k Key) CheckValue() CheckValue {
	newCipher := map[p25.Algorithm]func([]byte) (cipher.Block, error){
		p25.AES256: aes.NewCipher, p25.AES128: aes.NewCipher,
		p25.DES: des.NewCipher, p25.DESXL: des.NewCipher, p25.TripleDES: des.NewTripleDESCipher,
	}[k.Algorithm]
	if newCipher == nil || k.Material.Len() != k.Algorithm.KeySize() {
		return ""
	}
	block, _ := newCipher(k.Material.Reveal()) // only a wrong size fails
	zeros := make([]byte, block.BlockSize())
	block.Encrypt(zeros, zeros)
	return CheckValue(strings.ToUpper(hex.EncodeToString(zeros[:3])))
}

// Generate makes random key material that passes every check.
func Generate(algorithm p25.Algorithm) (p25.Secret, error) {
	if algorithm.KeySize() == 0 {
		return p25.Secret{}, fmt.Errorf("the form of a key for %v is not public; type it in or import it", algorithm)
	}
	for {
		k := Key{KeyInfo: p25.KeyInfo{Algorithm: algorithm}, Material: secret.Random(algorithm.KeySize())}
		if algorithm.HasParity() {
			p25.FixParity(k.Material)
		}
		if algorithm == p25.ADP || len(k.materialWarnings()) == 0 {
			return k.Material, nil
		}
	}
}

var (
	scientific = regexp.MustCompile(`^\d+([.,]\d+[Ee][+-]?|[Ee]\+)\d+$|^\d{1,3}([.,]\d{3})+$|^\d+[.,]\d+$`)
	hexPadding = regexp.MustCompile(`0[xX]|[\s:\-\x{A0}]`)
)

// ParseHex reads key material, which may have spaces, dashes, colons or 0x.
// Its errors never quote the text.
func ParseHex(typed []byte) (p25.Secret, error) {
	if scientific.Match(bytes.TrimSpace(typed)) {
		return p25.Secret{}, errors.New("a spreadsheet turned the key into a number, and digits were lost; " +
			"format the column as text, and enter the key again")
	}
	digits := hexPadding.ReplaceAll(typed, nil)
	defer clear(digits)
	if len(digits) == 0 {
		return p25.Secret{}, errors.New("the key is empty")
	}
	isStray := func(r rune) bool { return !strings.ContainsRune("0123456789abcdefABCDEF", r) }
	if i := bytes.IndexFunc(digits, isStray); i >= 0 {
		return p25.Secret{}, fmt.Errorf("character %d of the key is not a hex digit; retype it", i+1)
	}
	material, err := hex.AppendDecode(make([]byte, 0, len(digits)/2), digits)
	if err != nil {
		clear(material)
		return p25.Secret{}, fmt.Errorf("the key has an odd number of hex digits (%d); retype it", len(digits))
	}
	return p25.NewSecret(material), nil
}

// HexDigits returns typed text without the padding that ParseHex allows.
func HexDigits(typed string) string { return hexPadding.ReplaceAllString(typed, "") }
