package keyfile

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha512"
	"testing"

	"keywright/internal/secret"
	. "keywright/internal/testkit"
)

// dvmhost derives a key and an IV from the passphrase, decrypts the whole cipher
// value with them, and reads XML from the first < to the last >. Were the IV
// not drawn again, one container in sixteen would fail here.
func TestEveryContainerOpensAsDvmhostOpensIt(t *testing.T) {
	const passphrase = "correct horse"
	keys := Must(ReadTable(Read(t, "keys/mixed.csv"), Options{}))(t).Keys
	for range 300 {
		outer := Must(unpack(Must(writeContainer(keys, secret.FromString(passphrase), 1))(t)))(t)
		salt := Must(fromBase64(outer.KeyDerivation.Salt))(t)
		derived := Must(pbkdf2.Key(sha512.New, passphrase, salt, outer.KeyDerivation.IterationCount, 48))(t)
		text := Must(fromBase64(outer.EncryptedData.CipherValue))(t)
		cipher.NewCBCDecrypter(Must(aes.NewCipher(derived[:32]))(t), derived[32:]).CryptBlocks(text, text)
		document := text[bytes.IndexByte(text, '<') : bytes.LastIndexByte(text, '>')+1]
		Equal(t, true, bytes.HasPrefix(document, []byte("<InnerContainer ")))
		Equal(t, true, bytes.HasSuffix(document, []byte("</InnerContainer>")))
	}
}
