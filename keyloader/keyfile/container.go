package keyfile

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha512"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"keywright/internal/markup"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

const (
	containerVersion = "1.0"
	// OWASP's figure for PBKDF2 with SHA-512.
	iterations    = 210_000
	xmlEncryption = "http://www.w3.org/2001/04/xmlenc#"
	// sizeField is the length of the unpacked size, with which a container starts.
	sizeField = 4
)

var errDamaged = errors.New("it is not a KFDtool key container, or it is damaged; copy it again")

type outerContainer struct {
	XMLName       xml.Name `xml:"OuterContainer"`
	Version       string   `xml:"version,attr"`
	KeyDerivation keyDerivation
	EncryptedData struct {
		Type             string `xml:"Type,attr"`
		EncryptionMethod struct {
			Algorithm string `xml:"Algorithm,attr"`
		}
		CipherValue string `xml:"CipherData>CipherValue"`
	} `xml:"http://www.w3.org/2001/04/xmlenc# EncryptedData"`
}

type keyDerivation struct {
	DerivationAlgorithm, HashAlgorithm, Salt string
	IterationCount, KeyLength                int
}

func (k keyDerivation) parse() (derivation, error) {
	salt, err := fromBase64(k.Salt)
	known := k.DerivationAlgorithm == "PBKDF2" && k.HashAlgorithm == "SHA512" && k.KeyLength == derivedKeySize
	if err != nil || !known {
		return derivation{}, errDerivation
	}
	return derivation{hash: sha512.New, salt: salt, iterations: k.IterationCount}, nil
}

// IsContainer reports whether a file has the form of an encrypted container:
// KFDtool's .ekc, or Harris's .dkf.
func IsContainer(data []byte) bool { return isGzipped(data) || isZlibbed(data) || isDKF(data) }

// isGzipped reports whether a file is packed as by KFDtool.
func isGzipped(data []byte) bool {
	return len(data) > sizeField && bytes.HasPrefix(data[sizeField:], []byte("\x1F\x8B\x08"))
}

// isZlibbed reports whether a file is packed as by KFDweb. Text can pass for a zlib header, so the
// stream must also start to unpack as XML.
func isZlibbed(data []byte) bool {
	if len(data) <= sizeField {
		return false
	}
	r, err := zlib.NewReader(bytes.NewReader(data[sizeField:]))
	if err != nil {
		return false
	}
	head, _ := io.ReadAll(io.LimitReader(r, 256)) // a container that is cut short is still one
	return markup.Root(head) != ""
}

func checkVersion(version string) error {
	if major, _, _ := strings.Cut(version, "."); major != "1" {
		return fmt.Errorf("the container has version %q, and Keywright reads version 1; update Keywright",
			text.Excerpt(version, 12))
	}
	return nil
}

func decompressor(data []byte) (io.Reader, error) {
	packed := bytes.NewReader(data[sizeField:])
	if !isGzipped(data) {
		return zlib.NewReader(packed)
	}
	r, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	r.Multistream(false)
	return r, nil
}

func unpack(data []byte) (*outerContainer, error) {
	if len(data) <= sizeField {
		return nil, errDamaged
	}
	r, err := decompressor(data)
	if err != nil {
		return nil, errDamaged
	}
	size := binary.LittleEndian.Uint32(data)
	if size > maxUnpacked {
		return nil, errUnpackedSize
	}
	unpacked, err := readUnpacked(r)
	if err != nil || len(unpacked) != int(size) {
		return nil, unlessLimit(err, errDamaged)
	}
	var outer outerContainer
	if err := markup.Unmarshal(unpacked, &outer); err != nil {
		return nil, unlessLimit(err, errDamaged)
	}
	return &outer, checkVersion(outer.Version)
}

// ReadContainer reads an .ekc file from KFDtool or KFDweb, or a Harris .dkf.
func ReadContainer(data []byte, passphrase p25.Secret, options Options) (File, error) {
	if isDKF(data) {
		return readDKF(data, passphrase, options)
	}
	outer, err := unpack(data)
	if err != nil {
		return File{}, err
	}
	sealed, err := fromBase64(outer.EncryptedData.CipherValue)
	if err != nil || len(sealed) < aes.BlockSize {
		return File{}, errSealedDamaged
	}
	defer clear(sealed)
	derived, err := outer.KeyDerivation.parse()
	if err != nil {
		return File{}, err
	}
	plain, err := derived.open(passphrase, sealed[:aes.BlockSize], sealed[aes.BlockSize:])
	if err != nil {
		return File{}, err
	}
	return readInner(plain, options)
}

// WriteContainer makes a KFDtool .ekc file of keys and their groups.
func WriteContainer(keys []keyloader.Key, passphrase p25.Secret) ([]byte, error) {
	return writeContainer(keys, passphrase, iterations)
}

func writeContainer(keys []keyloader.Key, passphrase p25.Secret, iterations int) ([]byte, error) {
	plain, err := xml.Marshal(newInner(keys))
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	derived := derivation{hash: sha512.New, salt: secret.Random(saltSize).Reveal(), iterations: iterations}
	block, next, err := derived.sealingCipher(passphrase)
	if err != nil {
		return nil, err
	}
	iv := drawIV(block, next)
	sealed := seal(block, iv, plain)

	outer := outerContainer{Version: containerVersion}
	outer.KeyDerivation = keyDerivation{
		DerivationAlgorithm: "PBKDF2",
		HashAlgorithm:       "SHA512",
		Salt:                toBase64(derived.salt),
		IterationCount:      derived.iterations,
		KeyLength:           derivedKeySize,
	}
	outer.EncryptedData.Type = xmlEncryption + "Element"
	outer.EncryptedData.EncryptionMethod.Algorithm = xmlEncryption + "aes256-cbc"
	outer.EncryptedData.CipherValue = toBase64(append(iv, sealed...))
	document, err := marshalDocument(outer)
	if err != nil {
		return nil, err
	}
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(document)))
	return append(size, gzipped(document)...), nil
}

// drawIV returns a random IV with which dvmhost can open the container. That
// program decrypts the IV as if it were the first block of text, chained to
// bytes that it derives after the key, and takes the first < for the start of
// the XML. About one IV in sixteen gives a < there, and is drawn again.
func drawIV(block cipher.Block, dvmhostIV []byte) []byte {
	asText := make([]byte, aes.BlockSize)
	for {
		iv := secret.Random(aes.BlockSize).Reveal()
		cipher.NewCBCDecrypter(block, dvmhostIV).CryptBlocks(asText, iv)
		if !bytes.Contains(asText, []byte("<")) {
			return iv
		}
	}
}

// marshalDocument puts the declaration on the same line, as KFDtool does.
func marshalDocument(root any) ([]byte, error) {
	body, err := xml.Marshal(root)
	defer clear(body)
	return append([]byte(strings.TrimSpace(xml.Header)), body...), err
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data) // a Buffer never fails
	_ = w.Close()
	return out.Bytes()
}
