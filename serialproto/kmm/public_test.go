package kmm_test

import (
	"testing"

	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// checkBody holds a codec to bytes that were written out from the public layouts.
func checkBody[T interface{ Append([]byte) []byte }](t *testing.T, text string, want T, parse func([]byte) (T, error)) {
	t.Helper()
	body := Hex(text)
	Equal(t, body, want.Append(nil))
	Equal(t, want, Must(parse(body))(t))
	_, err := parse(body[:len(body)-1])
	ErrorHas(t, err, "malformed")
}

func TestPublicBodies(t *testing.T) {
	capabilities := kmm.Capabilities{
		Algorithms: []p25.Algorithm{p25.DES, p25.AES256},
		Messages:   []kmm.ID{kmm.InventoryID, kmm.ModifyKeyID},
	}
	public := kmm.PublicCapabilities{Capabilities: capabilities, Services: []kmm.Service{kmm.MessageNumbers}}
	checkBody(t, "02 81 84  01 06  02 0D 13", public, kmm.ParsePublicCapabilities)
	Equal(t, capabilities, Must(kmm.ParsePublicCapabilities(Hex("02 81 84  02 0D 13")))(t).Capabilities)

	checkBody(t, "02  84 1234 00  81 0002 02", kmm.KeyStatuses{
		{KeyName: kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x1234}},
		{KeyName: kmm.KeyName{Algorithm: p25.DES, KeyID: 2}, Status: kmm.NoSuchItem},
	}, kmm.ParseKeyStatuses)
	checkBody(t, "02 01 07", kmm.DeleteKeysets{1, 7}, kmm.ParseDeleteKeysets)
	checkBody(t, "02  02 01 00 4142  80 FF 00", kmm.KeysetAttributes{
		{Keyset: 1, Name: "AB"},
		{Keyset: 255, KEK: true},
	}, kmm.ParseKeysetAttributes)
	checkBody(t, "02  01 00  07 02", kmm.KeysetStatuses{
		{Keyset: 1},
		{Keyset: 7, Status: kmm.NoSuchItem},
	}, kmm.ParseKeysetStatuses)
	checkBody(t, "00 90 84 1234 06", kmm.UnableToDecrypt{
		Manufacturer: 0x90,
		Lacks:        kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x1234},
		Status:       kmm.CannotDecrypt,
	}, kmm.ParseUnableToDecrypt)
}

func TestAReverseWarmStartIsReadWithOrWithoutItsMI(t *testing.T) {
	const (
		plain  = "80 00 84 1234 06  00 84 50BC                     04 84  01 EFFF FFFE A1A2A3A4 4B"
		withMI = "80 00 84 1234 06  40 84 50BC 010203040506070800  04 84  01 EFFF FFFE A1A2A3A4 4B"
	)
	for _, text := range []string{plain, withMI} {
		body := Must(kmm.ParseUnableToDecrypt(Hex(text)))(t)
		Equal(t, kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x50BC}, body.Offer.KEK)
		Equal(t, 0xFFFE, body.Offer.KeyID)
		Equal(t, Hex("A1A2A3A4"), body.Offer.Key.Reveal())
		Equal(t, Hex(plain), body.Append(nil))
	}
}
