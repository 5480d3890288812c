package p25

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// Algorithm is a P25 algorithm ID. It is a number in JSON.
type Algorithm uint8

// The algorithms known by name. Keys of any other ID can still be loaded.
const (
	Clear     Algorithm = 0x80
	DES       Algorithm = 0x81
	TripleDES Algorithm = 0x83
	AES256    Algorithm = 0x84
	AES128    Algorithm = 0x85
	DESXL     Algorithm = 0x9F
	DVIXL     Algorithm = 0xA0
	DVPXL     Algorithm = 0xA1
	ADP       Algorithm = 0xAA
)

var algorithms = map[Algorithm]struct {
	name    string
	keySize int
	parity  bool
	aliases []string
}{
	Clear:     {name: "clear"},
	DES:       {name: "DES-OFB", keySize: 8, parity: true, aliases: []string{"des"}},
	TripleDES: {name: "Triple DES", keySize: 24, parity: true, aliases: []string{"3des", "tdes", "tdea"}},
	AES256:    {name: "AES-256", keySize: 32, aliases: []string{"aes"}},
	AES128:    {name: "AES-128", keySize: 16},
	DESXL:     {name: "DES-XL", keySize: 8, parity: true},
	DVIXL:     {name: "DVI-XL"},
	DVPXL:     {name: "DVP-XL"},
	ADP:       {name: "ADP", keySize: 5, aliases: []string{"rc4", "arc4", "adprc4"}},
}

func (a Algorithm) String() string {
	if known, ok := algorithms[a]; ok {
		return known.name
	}
	return fmt.Sprintf("0x%02X", uint8(a))
}

// KeySize is the key's length in bytes, or 0 where it is not public.
func (a Algorithm) KeySize() int { return algorithms[a].keySize }

// HasParity reports whether each byte of a key must have odd parity.
func (a Algorithm) HasParity() bool { return algorithms[a].parity }

var nameSeparators = strings.NewReplacer("-", "", "_", "", " ", "", "/", "")

func foldName(name string) string { return nameSeparators.Replace(strings.ToLower(name)) }

// ParseAlgorithm reads a name (AES, aes256, DES-OFB), a decimal ID, or a hex
// ID that starts with 0x.
func ParseAlgorithm(text string) (Algorithm, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	folded := foldName(text)
	for id, known := range algorithms {
		for _, name := range append([]string{foldName(known.name)}, known.aliases...) {
			if name == folded {
				return id, nil
			}
		}
	}
	if digits, isHex := strings.CutPrefix(text, "0x"); isHex {
		if id, err := strconv.ParseUint(digits, 16, 8); err == nil {
			return Algorithm(id), nil
		}
	} else if id, err := strconv.ParseUint(text, 10, 8); err == nil {
		// Radio software shows AES-256 as 84, meaning hex. Taken as decimal
		// it would be an unknown algorithm, whose keys go unchecked.
		asHex, err := strconv.ParseUint(text, 16, 8)
		if _, known := algorithms[Algorithm(asHex)]; known && err == nil {
			return 0, fmt.Errorf("algorithm %s could be hex or decimal; write 0x%s for %v, or 0x%02X",
				text, text, Algorithm(asHex), id)
		}
		return Algorithm(id), nil
	}
	// The text is not quoted: in a misaligned table it could be a key.
	return 0, fmt.Errorf("unknown algorithm; use a name such as %v or %v, or an ID such as 0x84", AES256, DES)
}

// EvenParityByte returns the index of the first byte that breaks DES's odd
// parity, or -1.
func EvenParityByte(key Secret) int {
	for i, b := range key.Reveal() {
		if bits.OnesCount8(b)%2 == 0 {
			return i
		}
	}
	return -1
}

// FixParity sets each byte's lowest bit, which DES ignores, to make it odd.
func FixParity(key Secret) {
	b := key.Reveal()
	for i := range b {
		b[i] ^= byte(bits.OnesCount8(b[i])+1) & 1
	}
}
