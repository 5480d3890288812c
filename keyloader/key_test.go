package keyloader_test

import (
	"fmt"
	"strings"
	"testing"

	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func keyOf(algorithm p25.Algorithm, hex string) keyloader.Key {
	return keyloader.Key{Name: "K", KeyInfo: p25.KeyInfo{SLN: 1, Algorithm: algorithm}, Material: p25.NewSecret(Hex(hex))}
}

func TestWeakDESKeys(t *testing.T) {
	// NIST SP 800-67, section 3.3.2.
	for hex := range strings.FieldsSeq(`0101010101010101 FEFEFEFEFEFEFEFE E0E0E0E0F1F1F1F1 1F1F1F1F0E0E0E0E
		011F011F010E010E 1F011F010E010E01 01E001E001F101F1 E001E001F101F101 01FE01FE01FE01FE FE01FE01FE01FE01
		1FE01FE00EF10EF1 E01FE01FF10EF10E 1FFE1FFE0EFE0EFE FE1FFE1FFE0EFE0E E0FEE0FEF1FEF1FE FEE0FEE0FEF1FEF1`) {
		if warnings := Must(keyOf(p25.DES, hex).Check())(t); len(warnings) != 1 || !strings.Contains(warnings[0], "weak") {
			t.Errorf("%s: %q", hex, warnings)
		}
	}
}

func TestChecks(t *testing.T) {
	for want, key := range map[string]keyloader.Key{
		"even parity in byte 3": keyOf(p25.DES, "B3DAA997D934CEDA"),
		"needs 64":              keyOf(p25.AES256, "B3DAA897D934CEDA"),
		"no encryption":         keyOf(p25.Clear, "01"),
		"plain pattern":         keyOf(p25.AES128, "000102030405060708090A0B0C0D0E0F"),
		"protect nothing":       keyOf(p25.ADP, "8A21D81F93"),
		"loaded as given":       keyOf(p25.DVIXL, "8A21D81F93"),
	} {
		if warnings, err := key.Check(); !strings.Contains(fmt.Sprint(warnings, err), want) {
			t.Errorf("got %q, %v; want %q", warnings, err, want)
		}
	}
}

func TestCheckValues(t *testing.T) {
	// The first is NIST's AES-256 known answer for a zero key and block.
	Equal(t, "DC95C0", keyOf(p25.AES256, strings.Repeat("00", 32)).CheckValue())
	Equal(t, "D5D44F", keyOf(p25.DES, "0123456789ABCDEF").CheckValue())
}

func TestGeneratedKeysPass(t *testing.T) {
	for _, algorithm := range []p25.Algorithm{p25.DES, p25.TripleDES, p25.AES128, p25.AES256} {
		key, other := keyOf(algorithm, ""), Must(keyloader.Generate(algorithm))(t)
		key.Material = Must(keyloader.Generate(algorithm))(t)
		Equal(t, nil, Must(key.Check())(t))
		Equal(t, false, key.Material.Equal(other))
	}
}
