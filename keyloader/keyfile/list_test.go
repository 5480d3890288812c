package keyfile_test

import (
	"fmt"
	"strings"
	"testing"

	"keywright/internal/column"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// summary has each key's name, keyset/SLN, ID, algorithm, first bytes and groups.
func summary(file keyfile.File) (keys []string) {
	for _, k := range file.Keys {
		keys = append(keys, fmt.Sprintf("%s %d/%d %d %v %X %q",
			k.Name, uint8(k.Keyset), k.SLN, k.KeyID, k.Algorithm, k.Material.Reveal()[:5], k.Groups))
	}
	return keys
}

func TestFieldSamples(t *testing.T) {
	for name, want := range map[string][]string{
		"keys-kset.csv":      {"Now 1/1 101 AES-256 0011223344 []", "Next 2/2 202 AES-256 A1B2C3D4E5 []"},
		"keys-key-value.csv": {"Test one 0/1 16 AES-256 0011223344 []"},
		"keys-padded-ids.csv": {
			"Test one 0/1 10 AES-256 0011223344 []", "Test two 0/2 101 AES-256 A1B2C3D4E5 []",
		},
		"keys-no-break-space.csv": {
			`Test one 0/1 16 AES-256 0011223344 ["City Police"]`, `Test two 0/2 17 AES-256 A1B2C3D4E5 ["City Police"]`,
		},
	} {
		Equal(t, want, summary(Must(keyfile.ReadTable(Read(t, "field/"+name), keyfile.Options{}))(t)))
	}
}

func TestPaddedIDsCanBeReadAsHex(t *testing.T) {
	options := keyfile.ListOptions{Columns: []column.Choice{Must(column.ParseChoice("kid=key-id-hex"))(t)}}
	keys := Must(keyfile.ReadList(Read(t, "field/keys-padded-ids.csv"), options))(t).Keys
	Equal(t, []p25.KeyID{0x10, 0x101}, []p25.KeyID{keys[0].KeyID, keys[1].KeyID})
}

func TestALongNameIsShortenedAndNoted(t *testing.T) {
	data := Read(t, "field/long-name.ekc")
	file := Must(keyfile.ReadContainer(data, secret.FromString("test container"), keyfile.Options{}))(t)
	Equal(t, "A test key whose name is longer than the sixty-four characters a", file.Keys[0].Name)
	Equal(t, true, strings.Contains(file.Notes[0], "shortened"))
}

func complete(data []byte, c keyfile.Completion) (keyfile.File, error) {
	return keyfile.ReadList(data, keyfile.ListOptions{Completion: c})
}

func TestScannersFilesAreCompleted(t *testing.T) {
	op25 := Read(t, "field/op25-keys.json")
	_, err := complete(op25, keyfile.Completion{SLNs: map[p25.KeyID]p25.SLN{16: 5, 99: 6}})
	ErrorHas(t, err, "no SLN for key ID 257", "an SLN is given for key ID 99")

	want := []string{"SLN 6 0/6 16 ADP 0A0B0C0D0E []", "SLN 5 0/5 257 DES-OFB 0123456789 []"}
	both := keyfile.Completion{SLNs: map[p25.KeyID]p25.SLN{257: 5}, FirstSLN: 5}
	Equal(t, want, summary(Must(complete(op25, both))(t)))
	const loose = "{\r\n\t16: {\"algid\": 170, \"key\": [10, 0x0b, \"12\", 0X0D, 14,],},\r\n" +
		"\t\"257\": {algid: 0x81, key: [1, 35, 69, 103, 137, 171, 205, 239]},\r\n}"
	Equal(t, want, summary(Must(complete([]byte(loose), both))(t)))

	both.Algorithms = []p25.Algorithm{p25.DES, p25.ADP}
	for _, header := range []string{"key id (hex),key value (hex)\n10", "keyid dec,keyvalue hex\n16", "16"} {
		text := header + ",0A0B0C0D0E\n0x101,0123456789ABCDEF\n"
		Equal(t, want, summary(Must(complete([]byte(text), both))(t)))
	}
}

func TestDoubtfulListsAreRefusedWithoutQuotingAKey(t *testing.T) {
	const header, row = "Name,SLN,Key ID,Algorithm,Key", "\nFire,1,1,DES," + des
	for want, text := range map[string]string{
		"column Status: the key is not marked active": header + ",Status" + row + ",Compromised",
		`"Notes", was not read, and it may bear on a`: header + ",Notes" + row + ",revoked in May",
		`"Retired on", was not read`:                  header + ",Retired on" + row + ",2020-01-01",
		`"Key Bank", was not read`:                    header + ",Key Bank" + row + ",2",
		"holds what looks like a key":                 header + ",Old" + row + "," + des,
		"no column was found for the key\n":           "Name,SLN,Key ID,Algorithm\nFire,1,1,DES",
		"the header says that the key is decimal":     "key id (dec),key value (dec)\n1,1234567890",
		"row 2: a key's name looks like a key":        header + "\nB3DAA897D9,1,1,DES," + des,
		"byte 2 of the key must be":                   `{"1": {"algid": 170, "key": [1, 0xD934]}}`,
		"line 1: from here it is not OP25's JSON":     `{"1": {"algid": 170, "key": [0xD934 5]}}`,
		"limit of 4 MiB":                              `{"algid"` + strings.Repeat(" ", 5<<20),
	} {
		_, err := keyfile.ReadTable([]byte(text), keyfile.Options{})
		ErrorHas(t, err, want)
		if strings.Contains(err.Error(), "D9") {
			t.Errorf("a key is quoted: %v", err)
		}
	}
}

func TestOfTwoColumnsForAnIDTheSurerDecides(t *testing.T) {
	read := func(headers, cells string) (keyfile.File, error) {
		return keyfile.ReadTable([]byte("SLN,Algorithm,Key,"+headers+"\n1,DES,"+des+","+cells), keyfile.Options{})
	}
	Equal(t, 26, Must(read("Key #,Key ID (hex)", "1,1A"))(t).Keys[0].KeyID)
	Equal(t, 26, Must(read("KID (hex),KID", "1A,26"))(t).Keys[0].KeyID)
	_, err := read("KID (hex),KID", "1A,27")
	ErrorHas(t, err, "it could be the key-id")
}

func TestAKeysTypeOverridesItsSLN(t *testing.T) {
	text := "CKR,KID,Type,Cipher,Key Data,Status\n7,1,KEK,DES," + des + ",Active"
	Equal(t, true, Must(keyfile.ReadTable([]byte(text), keyfile.Options{}))(t).Keys[0].KEK)
}

func FuzzOP25(f *testing.F) {
	f.Add(Read(f, "field/op25-keys.json"))
	f.Add(Read(f, "field/key-ids-and-keys.csv"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, _ := complete(data, keyfile.Completion{FirstSLN: 1, Algorithms: []p25.Algorithm{p25.ADP}})
		for _, key := range file.Keys {
			Must(key.Check())(t)
		}
	})
}
