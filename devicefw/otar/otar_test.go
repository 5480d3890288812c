package otar_test

import (
	"bytes"
	"testing"

	"keywright/devicefw/otar"
	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func TestTheStandardsExamples(t *testing.T) {
	tek := otar.TEK{
		ID: 0x2F62, Key: p25.NewSecret(Hex("168562453B3E7F618D68B387E0B997E1FB0F264FA83B74E43B172917BD39339F")),
	}
	const wrapped = "80289CF635FB68D345D34F62EF063BA4E05CAE4756E7D30446D1F07C6EB4E9E0840945372372FB80"
	body := kmm.Rekey{KEK: kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x50BC}, Keysets: []kmm.KeyBlock{{
		Keyset: 1, Algorithm: p25.AES256, Items: []kmm.KeyItem{{KeyID: 0x4983, Key: p25.NewSecret(Hex(wrapped))}},
	}}}
	m := kmm.Message{
		ID: kmm.RekeyID, ReplyNow: true, Destination: 0x643BA8, Source: 0x712B1D,
		Numbered: true, Number: 0x1772, Body: body.Append(nil),
	}
	for format, tail := range map[otar.MACFormat]string{
		otar.CBCMAC: "42A09156F0D4721C 08842F62 40",
		otar.CMAC:   "2185223341D98A97 08842F62 41",
	} {
		want := Hex("1E004DA8643BA8712B1D1772008450BC0100018428010000004983" + wrapped + tail)
		if got := Must(otar.Sign(m, tek, format))(t); !bytes.Equal(got, want) {
			t.Errorf("format %X gave %X", format, got)
		}
		OK(t, otar.Verify(want, tek))
		for i := range want {
			want[i] ^= 1
			if otar.Verify(want, tek) == nil {
				t.Errorf("format %X: a change in byte %d went unseen", format, i)
			}
			want[i] ^= 1
		}
	}
}
