package kmm_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// secretsByValue lets bodies that hold keys be compared.
var secretsByValue = cmp.Comparer(p25.Secret.Equal)

func key(text string) p25.Secret { return p25.NewSecret(Hex(text)) }

// checkRead holds a parser to bytes from a transcript or a published layout. It
// must refuse them with a byte added, and cut anywhere but at the sizes in
// otherForms, where what is left is a body too.
func checkRead[T any](t *testing.T, text string, want T, parse func([]byte) (T, error), otherForms ...int) {
	t.Helper()
	body := Hex(text)
	if difference := cmp.Diff(want, Must(parse(body))(t), secretsByValue); difference != "" {
		t.Fatalf("%s: -want +got:\n%s", text, difference)
	}
	for size := range len(body) {
		if !slices.Contains(otherForms, size) {
			checkRefused(t, body[:size], parse)
		}
	}
	checkRefused(t, append(body, 0xEE), parse)
}

// checkBody is checkRead for a body that is also written.
func checkBody[T interface{ Append([]byte) []byte }](
	t *testing.T, text string, want T, parse func([]byte) (T, error), otherForms ...int,
) {
	t.Helper()
	Equal(t, Hex("5A"+text), want.Append([]byte{0x5A}))
	checkRead(t, text, want, parse, otherForms...)
}

func checkRefused[T any](t *testing.T, body []byte, parse func([]byte) (T, error)) {
	t.Helper()
	if got, err := parse(body); !errors.Is(err, kmm.ErrMalformed) {
		t.Errorf("%X is read as %+v, with error %v", body, got, err)
	}
}

// The bodies of the next three tests are KFDtool's, or replies that it accepted.

func TestKeyBodies(t *testing.T) {
	const (
		patrol = "17FAF5F3ACEFE3C1237C7441B069E308D7864F4ED9A492907F84906CEC519D18"
		kek    = "6015CAAF475C9EBA19B70DD5EA6F77325B57278311C4A6F6ADC861CB3723FBF1"
	)
	checkBody(t, "0000 800000 02 84 20 01  00 0001 1002"+patrol, kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: kmm.KeyBlock{
		Keyset: 2, Algorithm: p25.AES256, Items: []kmm.KeyItem{{SLN: 1, KeyID: 0x1002, Key: key(patrol)}},
	}}, kmm.ParseModifyKey)
	checkBody(t, "0000 800000 FF 84 20 01  80 F000 F5A0"+kek, kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: kmm.KeyBlock{
		Keyset: 255, Algorithm: p25.AES256, Items: []kmm.KeyItem{{SLN: 61440, KeyID: 0xF5A0, KEK: true, Key: key(kek)}},
	}}, kmm.ParseModifyKey)
	checkBody(t, "0000 800000 01 81 08 02  20 000B FFFF FFFFFFFFFFFFFFFF  20 000C FFFF FFFFFFFFFFFFFFFF",
		kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: kmm.EraseBlock(1, 11, 12)}, kmm.ParseModifyKey)
	checkBody(t, "13 02  84 1001 00  84 6163 00", kmm.RekeyAck{Answers: kmm.ModifyKeyID, Keys: []kmm.KeyStatus{
		{KeyName: kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x1001}},
		{KeyName: kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x6163}},
	}}, kmm.ParseRekeyAck)
}

func TestInventoryBodies(t *testing.T) {
	checkBody(t, "02", kmm.InventoryRequest{Type: kmm.ListActiveKeysets}, kmm.ParseInventoryRequest)
	checkBody(t, "FD 000000 004E", kmm.InventoryRequest{Type: kmm.ListKeys, Most: 78}, kmm.ParseInventoryRequest)
	for text, want := range map[string]kmm.Inventory{
		"02 0001 01":          {Type: kmm.ListActiveKeysets, Active: []p25.Keyset{1}},
		"0B 0001 011171 0005": {Type: kmm.ListRSIs, RSIs: []kmm.RSIItem{{RSI: 70001, Number: 5}}},
		"FF 12D687":           {Type: kmm.ListKMF, Config: kmm.Config{KMF: 1234567}},
		"FE 01F4":             {Type: kmm.ListMNP, Config: kmm.Config{MNP: 500}},
		"FD 000000 0000":      {Type: kmm.ListKeys},
		"F9 0003  07 01 00 53455420303031  07 02 00 53455420303032  84 FF 00 4B454B53": {
			Type: kmm.ListKeysets,
			Keysets: []kmm.KeysetInfo{
				{Keyset: 1, Name: "SET 001"}, {Keyset: 2, Name: "SET 002"}, {Keyset: 255, KEK: true, Name: "KEKS"},
			},
		},
		"FD 000000 0006 010001841001 010002846163 010003810011 010004AA0012 020001841002 FFF00084F5A0": {
			Type: kmm.ListKeys,
			Keys: []p25.KeyInfo{
				{Keyset: 1, SLN: 1, Algorithm: p25.AES256, KeyID: 4097},
				{Keyset: 1, SLN: 2, Algorithm: p25.AES256, KeyID: 24931},
				{Keyset: 1, SLN: 3, Algorithm: p25.DES, KeyID: 17},
				{Keyset: 1, SLN: 4, Algorithm: p25.ADP, KeyID: 18},
				{Keyset: 2, SLN: 1, Algorithm: p25.AES256, KeyID: 4098},
				{Keyset: 255, SLN: 61440, Algorithm: p25.AES256, KeyID: 62880},
			},
		},
	} {
		checkBody(t, text, want, kmm.ParseInventory)
	}
}

func TestControlBodies(t *testing.T) {
	checkBody(t, "01 01 02", kmm.Changeover{{Old: 1, New: 2}}, kmm.ParseChangeover)
	checkBody(t, "01 000001 011171 0005", kmm.ChangeRSI{{Old: 1, New: 70001, Number: 5}}, kmm.ParseChangeRSI)
	checkBody(t, "01 000001 011171 00", kmm.ChangeRSIReply{{Old: 1, New: 70001}}, kmm.ParseChangeRSIReply)
	config := kmm.Config{KMF: 1234567, MNP: 500}
	checkBody(t, "12D687 01F4", config, kmm.ParseConfig)

	type reply struct {
		Config kmm.Config
		Status kmm.Status
	}
	parseReply := func(body []byte) (reply, error) {
		config, status, err := kmm.ParseConfigReply(body)
		return reply{Config: config, Status: status}, err
	}
	checkRead(t, "12D687 01F4 00", reply{Config: config}, parseReply)
	checkRead(t, "12D687 01F4 01", reply{Config: config, Status: kmm.NotDone}, parseReply)
}

// These are SoftwareAuthKeyLoader's, or replies that it was given.
func TestAuthenticationBodies(t *testing.T) {
	const (
		suid p25.SUID = 0xA4398F1099B584
		k             = "101112131415161718191A1B1C1D1E1F"
	)
	checkBody(t, "00 800000 00 00000000000000 85 10"+k, kmm.LoadAuthKey{Key: key(k)}, kmm.ParseLoadAuthKey)
	checkBody(t, "00 800000 01 A4398F1099B584 85 10"+k, kmm.LoadAuthKey{SUID: suid, Key: key(k)}, kmm.ParseLoadAuthKey)
	checkRead(t, "01 A4398F1099B584 00", kmm.AuthKeyLoaded{Loaded: true, SUID: suid}, kmm.ParseAuthKeyLoaded)
	checkRead(t, "00 A4398F10000007 0F", kmm.AuthKeyLoaded{SUID: 0xA4398F10000007, Status: kmm.BadUnit},
		kmm.ParseAuthKeyLoaded)

	checkBody(t, "00 00000000000000", kmm.DeleteAuthKey{}, kmm.ParseDeleteAuthKey)
	checkBody(t, "01 A4398F1099B584", kmm.DeleteAuthKey{SUID: suid}, kmm.ParseDeleteAuthKey)
	checkBody(t, "02 00000000000000", kmm.DeleteAuthKey{All: true}, kmm.ParseDeleteAuthKey)
	checkRead(t, "A4398F1099B584 0001 00", kmm.AuthKeyDeleted{SUID: suid, Deleted: 1}, kmm.ParseAuthKeyDeleted)

	Equal(t, Hex("F8 000000 003B"), kmm.SUIDRequest{Most: 59}.Append(nil))
	active := kmm.SUIDInventory{Type: kmm.ListActiveSUID, Items: []kmm.SUIDItem{{SUID: suid, Active: true}}}
	checkRead(t, "F7 01 A4398F1099B584 00", active, kmm.ParseSUIDInventory)
	active.Items[0].HasKey = true
	checkRead(t, "F7 03 A4398F1099B584 00", active, kmm.ParseSUIDInventory)
}

func TestAListOfSUIDsIsCountedInOneByteOrTwo(t *testing.T) {
	want := kmm.SUIDInventory{Type: kmm.ListSUIDs, Next: 5, Items: []kmm.SUIDItem{
		{SUID: 0xA4398F1099B584, HasKey: true},
		{SUID: 0xBEE00123000007, Active: true},
	}}
	const items = "A4398F1099B584 01  BEE00123000007 02"
	checkRead(t, "F8 000005 02"+items, want, kmm.ParseSUIDInventory)
	checkRead(t, "F8 000005 0002"+items, want, kmm.ParseSUIDInventory, 5)
}

func TestARefusalIsReadInBothItsForms(t *testing.T) {
	refusal := kmm.Refusal{Refused: kmm.ChangeoverID, Number: 0x1234, Status: kmm.BadMessageID}
	checkBody(t, "05 1234 03", refusal, kmm.ParseRefusal, 2)
	refusal.Number = 0
	checkRead(t, "05 03", refusal, kmm.ParseRefusal)
}

func TestAKeysetsOptionalFields(t *testing.T) {
	// 0111 00100 0011010 is July 4 of year 26, and 01101 011110 101101 is 13:30:45.
	july := time.Date(2026, time.July, 4, 13, 30, 45, 0, time.UTC)
	for text, activation := range map[string]time.Time{
		"42 02 00 AABBCC             4142": {},
		"22 02 00        721A 6BD680 4142": july,
		"62 02 00 AABBCC 721A 6BD680 4142": july,
		"22 02 00        0000 000000 4142": {}, // never set
		"22 02 00        FFFF FFFFFF 4142": {}, // erased flash
		"22 02 00        2F1A 000000 4142": {}, // February 30
		"22 02 00        721A 078000 4142": {}, // minute 60
	} {
		checkRead(t, text, kmm.KeysetInfo{Keyset: 2, Name: "AB", Activation: activation}, kmm.ParseKeysetInfo)
	}
}

func TestALongNameIsCutBetweenLetters(t *testing.T) {
	long := strings.Repeat("é", 20)
	keyset := Must(kmm.ParseKeysetInfo(kmm.KeysetInfo{Keyset: 1, Name: long}.Append(nil)))(t)
	Equal(t, kmm.KeysetInfo{Keyset: 1, Name: strings.Repeat("é", 7)}, keyset)

	block := kmm.KeyBlock{Items: []kmm.KeyItem{{Name: long}}}
	item := Must(kmm.ParseModifyKey(kmm.ModifyKey{KeyBlock: block}.Append(nil)))(t).Items[0]
	Equal(t, strings.Repeat("é", 15), item.Name)
	Equal(t, false, item.Erase) // the bit above the name's length
}

// A key that is protected in a way that we do not know must not be taken for a key.
func TestUnknownFormsAreRefused(t *testing.T) {
	const k = "101112131415161718191A1B1C1D1E1F"
	checkRefused(t, Hex("4000 800000 01 85 10 01  00 0001 0001"+k), kmm.ParseModifyKey)
	checkRefused(t, Hex("0001 800000 01 85 10 01  00 0001 0001"+k), kmm.ParseModifyKey)
	checkRefused(t, Hex("80 8450BC 01  00 01 85 10 01  00 0001 0001"+k), kmm.ParseRekey)
	checkRefused(t, Hex("80 00 841234 06  80 8450BC 10 85  00 0001 0001"+k), kmm.ParseUnableToDecrypt)
	checkRefused(t, Hex("80 800000 00 00000000000000 85 10"+k), kmm.ParseLoadAuthKey)
	checkRefused(t, Hex("00 8450BC 00 00000000000000 85 10"+k), kmm.ParseLoadAuthKey)
	checkRefused(t, Hex("00 800000 00 00000000000000 84 10"+k), kmm.ParseLoadAuthKey)
	checkRefused(t, Hex("77"), kmm.ParseInventory)
	checkRefused(t, Hex("77"), kmm.ParseSUIDInventory)
}

// This is the example of TIA-102.AACA.
func TestRekeyBody(t *testing.T) {
	const wrapped = "80289CF635FB68D345D34F62EF063BA4E05CAE4756E7D30446D1F07C6EB4E9E0840945372372FB80"
	want := kmm.Rekey{
		KEK: kmm.KeyName{Algorithm: p25.AES256, KeyID: 0x50BC},
		Keysets: []kmm.KeyBlock{
			{Keyset: 1, Algorithm: p25.AES256, Items: []kmm.KeyItem{{KeyID: 0x4983, Key: key(wrapped)}}},
		},
	}
	const keysets = "01  00 01 84 28 01  00 0000 4983" + wrapped
	checkBody(t, "00 8450BC"+keysets, want, kmm.ParseRekey)
	checkRead(t, "40 8450BC 010203040506070800"+keysets, want, kmm.ParseRekey)
}

func TestRSIChangesKeepToTheirRanges(t *testing.T) {
	for change, allowed := range map[kmm.RSIChange]bool{
		{Old: 1, New: 9_999_998}:           true,
		{Old: 10_000_000, New: 16_777_214}: true,
		{New: 10_000_000}:                  true,
		{Old: 5}:                           true,
		{}:                                 false,
		{Old: 1, New: 9_999_999}:           false,
		{Old: 16_777_215}:                  false,
		{New: 1 << 24}:                     false,
		{Old: 1, New: 10_000_000}:          false,
		{Old: 10_000_000, New: 1}:          false,
	} {
		if err := change.Check(); (err == nil) != allowed {
			t.Errorf("%+v: %v", change, err)
		}
	}
}

func TestPublicBodies(t *testing.T) {
	capabilities := kmm.Capabilities{
		Algorithms: []p25.Algorithm{p25.DES, p25.AES256},
		Messages:   []kmm.ID{kmm.InventoryID, kmm.ModifyKeyID},
	}
	public := kmm.PublicCapabilities{Capabilities: capabilities, Services: []kmm.Service{kmm.MessageNumbers}}
	checkBody(t, "02 81 84  01 06  02 0D 13", public, kmm.ParsePublicCapabilities, 5)
	checkBody(t, "02 81 84  02 0D 13", capabilities, kmm.ParseCapabilities)
	checkBody(t, "01  84 1234", kmm.DeleteKeys{{Algorithm: p25.AES256, KeyID: 0x1234}}, kmm.ParseDeleteKeys)
	checkBody(t, "01 001B59 0002", kmm.Assignment{Individual: true, ID: 7001, SLN: 2}, kmm.ParseAssignment)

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
