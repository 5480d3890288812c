package keyfile

import (
	"bytes"
	"compress/gzip"
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha512"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

const (
	containerVersion = "1.0"
	// OWASP's figure for PBKDF2 with SHA-512.
	iterations    = 210_000
	maxIterations = 5_000_000
	maxUnpacked   = 32 << 20
	xmlEncryption = "http://www.w3.org/2001/04/xmlenc#"
)

// ErrPassphrase is also what damage looks like, since the format has no MAC.
var ErrPassphrase = errors.New("the container's passphrase is wrong, or it is damaged; check the passphrase")

type outerContainer struct {
	XMLName       xml.Name `xml:"OuterContainer"`
	Version       string   `xml:"version,attr"`
	KeyDerivation struct {
		DerivationAlgorithm, HashAlgorithm, Salt string
		IterationCount, KeyLength                int
	}
	EncryptedData struct {
		Type             string `xml:"Type,attr"`
		EncryptionMethod struct {
			Algorithm string `xml:"Algorithm,attr"`
		}
		CipherValue string `xml:"CipherData>CipherValue"`
	} `xml:"http://www.w3.org/2001/04/xmlenc# EncryptedData"`
}

func (o *outerContainer) cipher(passphrase p25.Secret) (cipher.Block, error) {
	kdf := o.KeyDerivation
	salt, err := base64.StdEncoding.DecodeString(strings.TrimSpace(kdf.Salt))
	if err != nil || kdf.DerivationAlgorithm != "PBKDF2" || kdf.HashAlgorithm != "SHA512" || kdf.KeyLength != 32 {
		return nil, errors.New("the container derives its key in a way that Keywright does not know")
	}
	if kdf.IterationCount < 1 || kdf.IterationCount > maxIterations {
		return nil, fmt.Errorf("the container asks for %d iterations, and the limit is %d", kdf.IterationCount, maxIterations)
	}
	key, err := pbkdf2.Key(sha512.New, string(passphrase.Reveal()), salt, kdf.IterationCount, kdf.KeyLength)
	if err != nil {
		return nil, err
	}
	defer clear(key)
	return aes.NewCipher(key)
}

// IsContainer reports whether a file has the form of a KFDtool container.
func IsContainer(data []byte) bool { return len(data) > 6 && string(data[4:7]) == "\x1F\x8B\x08" }

func checkVersion(version string) error {
	if major, _, _ := strings.Cut(version, "."); major != "1" {
		return fmt.Errorf("the container has version %q, and Keywright reads version 1; update Keywright", version)
	}
	return nil
}

func unpack(data []byte) (*outerContainer, error) {
	damaged := errors.New("it is not a KFDtool key container, or it is damaged; copy it again")
	if !IsContainer(data) {
		return nil, damaged
	}
	size := binary.LittleEndian.Uint32(data)
	if size > maxUnpacked {
		return nil, fmt.Errorf("it unpacks to over the limit of %d MiB", maxUnpacked>>20)
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(data[4:]))
	if err != nil {
		return nil, damaged
	}
	unzipped.Multistream(false)
	var outer outerContainer
	text, err := io.ReadAll(io.LimitReader(unzipped, int64(size)+1))
	if err != nil || len(text) != int(size) || xml.Unmarshal(text, &outer) != nil {
		return nil, damaged
	}
	return &outer, checkVersion(outer.Version)
}

// ReadContainer reads a KFDtool .ekc file.
func ReadContainer(data []byte, passphrase p25.Secret, options Options) (File, error) {
	outer, err := unpack(data)
	if err != nil {
		return File{}, err
	}
	sealed, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(outer.EncryptedData.CipherValue), ""))
	if err != nil || len(sealed) < 2*aes.BlockSize || len(sealed)%aes.BlockSize != 0 {
		return File{}, errors.New("the container's encrypted part is damaged; copy it again")
	}
	block, err := outer.cipher(passphrase)
	if err != nil {
		return File{}, err
	}
	defer clear(sealed)
	plain := sealed[aes.BlockSize:]
	cipher.NewCBCDecrypter(block, sealed[:aes.BlockSize]).CryptBlocks(plain, plain)
	// XML Encryption fixes only the padding's last byte.
	padding := int(plain[len(plain)-1])
	if padding < 1 || padding > aes.BlockSize {
		return File{}, ErrPassphrase
	}
	return readInner(plain[:len(plain)-padding], options)
}

// WriteContainer makes a KFDtool .ekc file of keys and their groups.
func WriteContainer(keys []keyloader.Key, passphrase p25.Secret) ([]byte, error) {
	if passphrase.Len() == 0 {
		return nil, errors.New("a container needs a passphrase")
	}
	outer := outerContainer{Version: containerVersion}
	kdf := &outer.KeyDerivation
	kdf.DerivationAlgorithm, kdf.HashAlgorithm, kdf.IterationCount, kdf.KeyLength = "PBKDF2", "SHA512", iterations, 32
	kdf.Salt = base64.StdEncoding.EncodeToString(secret.Random(32).Reveal())
	block, err := outer.cipher(passphrase)
	if err != nil {
		return nil, err
	}
	plain, err := xml.Marshal(newInner(keys))
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	padding := aes.BlockSize - len(plain)%aes.BlockSize
	sealed := slices.Concat(secret.Random(aes.BlockSize).Reveal(), plain, bytes.Repeat([]byte{byte(padding)}, padding))
	cipher.NewCBCEncrypter(block, sealed[:aes.BlockSize]).CryptBlocks(sealed[aes.BlockSize:], sealed[aes.BlockSize:])
	data := &outer.EncryptedData
	data.Type, data.EncryptionMethod.Algorithm = xmlEncryption+"Element", xmlEncryption+"aes256-cbc"
	data.CipherValue = base64.StdEncoding.EncodeToString(sealed)

	text, err := xml.Marshal(outer)
	text = append([]byte(strings.TrimSpace(xml.Header)), text...)
	out := bytes.NewBuffer(binary.LittleEndian.AppendUint32(nil, uint32(len(text))))
	zipped := gzip.NewWriter(out)
	_, _ = zipped.Write(text) // a Buffer never fails
	_ = zipped.Close()
	return out.Bytes(), err
}
