package keyfile_test

import (
	"bytes"
	"compress/gzip"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha1"
	"encoding/base64"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// dkfParts are the outer text of a .dkf file, and its cipher, made without the package's help.
type dkfParts struct {
	outer, content string
	block          cipher.Block
	iv             []byte
}

func splitDKF(t testing.TB, file []byte) dkfParts {
	value := func(id string) string {
		return string(regexp.MustCompile(`id="` + id + `" type="\w+" value="([^"]*)"`).FindSubmatch(file)[1])
	}
	salt := Must(base64.StdEncoding.DecodeString(value("salt")))(t)
	key := Must(pbkdf2.Key(sha1.New, "correct horse", salt, 10_000, 32))(t)
	return dkfParts{
		outer:   string(file),
		content: value("content"),
		block:   Must(aes.NewCipher(key))(t),
		iv:      Must(base64.StdEncoding.DecodeString(value("iv")))(t),
	}
}

func (p dkfParts) inner(t testing.TB) string {
	data := Must(base64.StdEncoding.DecodeString(p.content))(t)
	cipher.NewCBCDecrypter(p.block, p.iv).CryptBlocks(data, data)
	padding := data[len(data)-1]
	data, padded := bytes.CutSuffix(data, bytes.Repeat([]byte{padding}, int(padding)))
	Equal(t, true, padded)
	return string(Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(data)))(t)))(t))
}

func (p dkfParts) with(inner string) []byte {
	data := pack(inner)[4:]
	padding := aes.BlockSize - len(data)%aes.BlockSize
	data = append(data, bytes.Repeat([]byte{byte(padding)}, padding)...)
	cipher.NewCBCEncrypter(p.block, p.iv).CryptBlocks(data, data)
	return []byte(strings.Replace(p.outer, p.content, base64.StdEncoding.EncodeToString(data), 1))
}

// dkfKeys are the first four of the mixed keys, with the keysets that KFDtool gave them.
func dkfKeys(t testing.TB) []keyloader.Key {
	keys := mixed(t).Keys[:4]
	for i := range keys {
		keys[i].Keyset = max(1, keys[i].Keyset)
	}
	return keys
}

func TestKFDtoolsDKFEqualsItsTable(t *testing.T) {
	file := Read(t, "keys/mixed.dkf")
	want := append(dkfKeys(t), mixed(t).Keys[5])
	for i, name := range []string{"SLN 1", "SLN 2", "SLN 1 (2)", "SLN 3", "SLN 61440"} {
		want[i].Name = name
		want[i].Groups = nil
	}
	got := Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(t)
	Equal(t, want, got.Keys)
	Equal(t, true, strings.Contains(strings.Join(got.Notes, "\n"), "SLN 61440 is for a KEK"))
	_, err := keyfile.ReadContainer(file, secret.FromString("wrong"), keyfile.Options{})
	ErrorHas(t, err, "passphrase is wrong")
}

func TestOurDKFIsKFDtoolsButForItsNameAndTheKEK(t *testing.T) {
	theirs := splitDKF(t, Read(t, "keys/mixed.dkf"))
	ours := splitDKF(t, Must(keyfile.WriteDKF(dkfKeys(t), passphrase))(t))
	selfClosed := strings.NewReplacer("></param>", " />", "></key>", " />")

	want := strings.Replace(theirs.inner(t), "KFDtool EKC to DKF", "Keywright", 1)
	want = regexp.MustCompile(`<key [^>]*sln="61440"[^>]*>`).ReplaceAllString(want, "")
	Equal(t, want, selfClosed.Replace(ours.inner(t)))

	random := regexp.MustCompile(`value="[^"]{20,}"`)
	Equal(t, random.ReplaceAllString(theirs.outer, ""), random.ReplaceAllString(selfClosed.Replace(ours.outer), ""))
}

func TestADKFTakesNoKeyThatItWouldAlter(t *testing.T) {
	keys := mixed(t).Keys
	for want, key := range map[string]keyloader.Key{"no keyset": keys[0], "is ADP": keys[4], "is a KEK": keys[5]} {
		_, err := keyfile.WriteDKF([]keyloader.Key{key}, passphrase)
		ErrorHas(t, err, key.Name, want)
	}
}

func TestADKFThatWeCannotReadWholeIsRefused(t *testing.T) {
	parts := splitDKF(t, Read(t, "keys/mixed.dkf"))
	inner := parts.inner(t)
	for want, changed := range map[string]string{
		"key 1: it is wrapped":      strings.Replace(inner, `ekalg="Unencrypted"`, `ekalg="Aes"`, 1),
		"key 1: it is not a P25":    strings.Replace(inner, `plat="P25"`, `plat="EDACS"`, 1),
		`key 4: its algorithm is "`: strings.Replace(inner, `alg="Des"`, `alg="Vge"`, 1),
		"key 3: its keyset":         strings.Replace(inner, `ksid="2"`, `ksid="256"`, 1),
		"limit of 32 MiB":           strings.Repeat(" ", 33<<20),
		"nested deeper":             strings.Repeat("<personality>", 100),
	} {
		_, err := keyfile.ReadContainer(parts.with(changed), passphrase, keyfile.Options{})
		ErrorHas(t, err, want)
	}
}

func FuzzDKF(f *testing.F) {
	parts := splitDKF(f, Read(f, "keys/mixed.dkf"))
	f.Add(parts.inner(f))
	f.Add(parts.outer)
	slow := regexp.MustCompile(`\d{6,}"`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, data := range [][]byte{parts.with(text), []byte(slow.ReplaceAllString(text, `1"`))} {
			file, _ := keyfile.ReadContainer(data, passphrase, keyfile.Options{})
			for _, key := range file.Keys {
				Must(key.Check())(t)
				Equal(t, true, slices.Contains([]p25.Algorithm{p25.AES256, p25.DES}, key.Algorithm))
			}
		}
	})
}
