package keywrap_test

import (
	"bytes"
	"errors"
	"testing"

	"keywright/devicefw/keywrap"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

func TestKnownAnswers(t *testing.T) {
	for name, c := range map[string]struct{ kek, key, wrapped string }{
		"TIA-102.AACA": {
			kek:     "494002BF163132A421FBEF117F985A0CAADDC250A4C21947D593E6C067DE402C",
			key:     "2A1938CD0B6B6BD0B7745692FE1914F03876612FC29D577789A62F65FA05EF83",
			wrapped: "80289CF635FB68D345D34F62EF063BA4E05CAE4756E7D30446D1F07C6EB4E9E0840945372372FB80",
		},
		"RFC 3394 4.1": {
			kek:     "000102030405060708090A0B0C0D0E0F",
			key:     "00112233445566778899AABBCCDDEEFF",
			wrapped: "1FA68B0A8112B447AEF34BD8FB5A7B829D3E862371D2CFE5",
		},
		"openssl id-aes256-wrap-pad": {
			kek:     "494002BF163132A421FBEF117F985A0CAADDC250A4C21947D593E6C067DE402C",
			key:     "B3DAA897D934CEDA",
			wrapped: "58B8EA9D90B1C43BB51551181D3D446E",
		},
	} {
		t.Run(name, func(t *testing.T) {
			kek := p25.NewSecret(Hex(c.kek))
			key := p25.NewSecret(Hex(c.key))
			wrapped := Hex(c.wrapped)
			if got := Must(keywrap.Wrap(kek, key))(t); !bytes.Equal(got, wrapped) {
				t.Errorf("wrapped as %X", got)
			}
			if !Must(keywrap.Unwrap(kek, wrapped))(t).Equal(key) {
				t.Error("unwrapped to another key")
			}
			for i := range wrapped {
				wrapped[i] ^= 1
				if _, err := keywrap.Unwrap(kek, wrapped); !errors.Is(err, keywrap.ErrIntegrity) {
					t.Errorf("change in byte %d: %v", i, err)
				}
				wrapped[i] ^= 1
			}
		})
	}
}
