package keyfile_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader/keyfile"
)

var passphrase = secret.FromString("correct horse")

func mixed(t testing.TB) keyfile.File {
	return Must(keyfile.ReadTable(Read(t, "keys/mixed.csv"), keyfile.Options{}))(t)
}

func TestKFDtoolsContainerEqualsItsTable(t *testing.T) {
	for _, name := range []string{"keys/mixed.ekc", "keys/mixed-zlib.ekc"} {
		file := Read(t, name)
		Equal(t, true, keyfile.IsContainer(file))
		Equal(t, mixed(t).Keys, Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(t).Keys)
		_, err := keyfile.ReadContainer(file, secret.FromString("wrong"), keyfile.Options{})
		ErrorHas(t, err, "passphrase is wrong")
	}
}

func TestTextIsNotTakenForZlib(t *testing.T) {
	Equal(t, false, keyfile.IsContainer([]byte("Index^,Name\n"))) // x^ is a valid header
}

func unpack(t testing.TB, file []byte) string {
	return string(Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(file[4:])))(t)))(t))
}

func pack(text string) []byte {
	out := bytes.NewBuffer(binary.LittleEndian.AppendUint32(nil, uint32(len(text))))
	w := gzip.NewWriter(out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.Bytes()
}

func TestOurContainerHasKFDtoolsForm(t *testing.T) {
	keys := mixed(t).Keys
	keys[1].Name = keys[0].Name
	file := Must(keyfile.WriteContainer(keys, passphrase))(t)
	tags := func(file []byte) []string {
		return regexp.MustCompile(`<\w+|"http[^"]+"`).FindAllString(unpack(t, file), -1)
	}
	Equal(t, slices.Sorted(slices.Values(tags(Read(t, "keys/mixed.ekc")))), slices.Sorted(slices.Values(tags(file))))

	back := Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(t)
	keys[1].Name = "Patrol (2)"
	Equal(t, keys, back.Keys)
	Equal(t, `key 2: another key is named "Patrol", so this one is "Patrol (2)"`, back.Notes[0])
}

func TestContainerLimits(t *testing.T) {
	text := unpack(t, Read(t, "keys/mixed.ekc"))
	for want, file := range map[string][]byte{
		"iterations":  pack(strings.Replace(text, "100000", "2000000000", 1)),
		`version "2.`: pack(strings.Replace(text, `Container version="1.0"`, `Container version="2.0"`, 1)),
		"limit of 32": pack(strings.Repeat(" ", 33<<20)),
		"damaged":     pack(text)[:500],
	} {
		_, err := keyfile.ReadContainer(file, passphrase, keyfile.Options{})
		ErrorHas(t, err, want)
	}
}

const des = "B3DAA897D934CEDA"

func TestEveryBadRowIsListedAndNoKeyQuoted(t *testing.T) {
	rows := []string{
		"Name,SLN,Key ID,Algorithm,Key",
		"Good,1,1,DES," + des,
		"Fire,2,2,DES,B3DAA997D934CEDA",
		"Hex,3,1A2B,DES," + des,
		"Sheet,4,4,DES,1.23457E+15",
		"Zeros,5,5,DES,123456789012345",
		"Shifted,6,6," + des + ",DES",
		"Which,7,7,84," + des,
		des + ",8,8,DES," + des,
	}
	_, err := keyfile.ReadTable([]byte(strings.Join(rows, "\n")), keyfile.Options{})
	ErrorHas(t, err,
		`row 3: DES key "Fire" has even parity in byte 3`,
		"row 4, column Key ID: it looks like hex",
		"row 5, column Key: a spreadsheet",
		"row 6, column Key", "leading zeros",
		"row 7, column Algorithm",
		"row 8, column Algorithm: algorithm 84 could be hex",
		"row 9: a key's name looks like a key")
	if strings.Contains(strings.ToUpper(err.Error()), "D934") {
		t.Errorf("a key is quoted: %v", err)
	}
}

func TestOtherSpellings(t *testing.T) {
	const plain = "Name,SLN,Key ID,Algorithm,Key\nFiré,16,4097,DES-OFB," + des
	want := Must(keyfile.ReadTable([]byte(plain), keyfile.Options{}))(t)
	for _, text := range []string{
		"key;algid;KID (hex);ckr;name\r\nb3:da:a8:97:d9:34:ce:da;0x81;1001;16;Fir\xE9\r\n",
		"\uFEFFOur keys\n\n# checked\n Name \tSLN\tKey ID\tAlgorithm\tNotes\tKey\n" +
			"Firé\t0x10\t4,097\tdes\tx\t0xB3DA A897-D934 CEDB\n",
	} {
		Equal(t, want.Keys, Must(keyfile.ReadTable([]byte(text), keyfile.Options{FixParity: true}))(t).Keys)
	}
}

func TestAWorkbooksNumberIsNotAKey(t *testing.T) {
	read := func(key any) (keyfile.File, error) {
		book := excelize.NewFile()
		OK(t, book.SetSheetRow("Sheet1", "A1", &[]any{"Name", "SLN", "Key ID", "Algorithm", "Key"}))
		OK(t, book.SetSheetRow("Sheet1", "A2", &[]any{"K", 1, 2, "DES", key}))
		return keyfile.ReadTable(Must(book.WriteToBuffer())(t).Bytes(), keyfile.Options{})
	}
	Equal(t, Hex("1315161920232510"), Must(read("1315161920232510"))(t).Keys[0].Material.Reveal())
	_, err := read(1315161920232510)
	ErrorHas(t, err, "spreadsheet")
}

func FuzzContainer(f *testing.F) {
	f.Add(strings.Replace(unpack(f, Read(f, "keys/mixed.ekc")), "100000", "1", 1))
	slow := regexp.MustCompile(`<IterationCount>[^<]{4,}`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, data := range [][]byte{pack(slow.ReplaceAllString(text, "<IterationCount>1")), []byte(text)} {
			if file, err := keyfile.ReadContainer(data, passphrase, keyfile.Options{}); err == nil {
				t.Fatalf("a container opened under another key: %v", file)
			}
		}
	})
}

func FuzzTable(f *testing.F) {
	f.Add(Read(f, "keys/mixed.csv"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, _ := keyfile.ReadTable(data, keyfile.Options{})
		for _, key := range file.Keys {
			Must(key.Check())(t)
		}
	})
}
