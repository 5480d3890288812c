package keyfile

import (
	"bytes"
	"compress/gzip"
	"crypto/aes"
	"crypto/sha1"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/markup"
	"keywright/internal/remark"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// A .dkf file is for Harris's Key Loader. All that is known of it comes from
// what KFDtool writes, so we write the same fields, and the same count of iterations.
const (
	dkfRoot       = "personality"
	dkfDevice     = "KeyManager"
	dkfCipher     = "Aes256Cbc"
	dkfUnwrapped  = "Unencrypted"
	dkfIterations = 10_000
)

var dkfAlgorithms = map[p25.Algorithm]string{p25.AES256: "Aes", p25.DES: "Des"}

type dkfOuter struct {
	XMLName        xml.Name   `xml:"personality"`
	PDLVersion     string     `xml:"pdlversion,attr"`
	DefaultVersion string     `xml:"defaultversion,attr"`
	ValueVersion   string     `xml:"valueversion,attr"`
	DeviceType     string     `xml:"devicetype,attr"`
	TargetMajor    string     `xml:"targetversionmajor,attr"`
	TargetMinor    string     `xml:"targetversionminor,attr"`
	Type           string     `xml:"type,attr"`
	Category       string     `xml:"percategory,attr"`
	Params         []dkfParam `xml:"paramdata>param"`
}

type dkfParam struct {
	Ref   string `xml:"ref,attr,omitempty"`
	ID    string `xml:"id,attr"`
	Type  string `xml:"type,attr"`
	Value string `xml:"value,attr"`
}

type dkfInner struct {
	XMLName    xml.Name   `xml:"personality"`
	Definition string     `xml:"definition,attr"`
	Device     string     `xml:"device,attr"`
	Name       string     `xml:"name,attr"`
	Family     string     `xml:"family,attr"`
	Params     []dkfParam `xml:"valuedata>param"`
	Keys       []dkfKey   `xml:"valuedata>key"`
}

type dkfKey struct {
	Algorithm  string `xml:"alg,attr"`
	Platform   string `xml:"plat,attr"`
	KeyID      int    `xml:"id,attr"`
	Keyset     int    `xml:"ksid,attr"`
	KeysetName string `xml:"ksname,attr"`
	SLN        int    `xml:"sln,attr"`
	WrapKeyID  int    `xml:"ekid,attr"`
	Wrapping   string `xml:"ekalg,attr"`
	Type       string `xml:"keytype,attr"`
	Value      []byte `xml:"value,attr"`
	Interop    string `xml:"interop,attr"`
}

// dkfSettings are the loader's own, in their order. We set no PIN, and none of its keys.
var dkfSettings = []dkfParam{
	{ID: "enablefips", Type: "boolean", Value: "false"},
	{ID: "pin", Type: "string"},
	{ID: "kek", Type: "string"},
	{ID: "prevkek", Type: "string"},
	{ID: "desmac", Type: "string"},
	{ID: "prevdesmac", Type: "string"},
	{ID: "version", Type: "integer", Value: "5"},
	{ID: "kekencryptionalg", Type: "string"},
	{ID: "desmacencryptionalg", Type: "string"},
	{ID: "tekencryptionalg", Type: "string", Value: dkfUnwrapped},
	{ID: "aesfipskek", Type: "string"},
	{ID: "prevaesfipskek", Type: "string"},
	{ID: "fipsmackey", Type: "string"},
	{ID: "prevfipsmackey", Type: "string"},
	{ID: "aesfipskekencryptionalg", Type: "string"},
	{ID: "fipsmackeyencryptionalg", Type: "string"},
	{ID: "pinisvalidflag", Type: "boolean", Value: "false"},
	{ID: "ismaster", Type: "boolean", Value: "true"},
}

func param(params []dkfParam, id string) string {
	for _, p := range params {
		if p.ID == id {
			return p.Value
		}
	}
	return ""
}

func isDKF(data []byte) bool { return markup.Root(data) == dkfRoot }

func readDKF(data []byte, passphrase p25.Secret, options Options) (File, error) {
	inner, err := openDKF(data, passphrase)
	if err != nil {
		return File{}, err
	}
	wrapping := param(inner.Params, "tekencryptionalg")
	if wrapping != "" && wrapping != dkfUnwrapped {
		return File{}, errWrapped
	}
	r := reader{Options: options}
	for _, id := range []string{"kek", "desmac", "aesfipskek", "fipsmackey"} {
		if param(inner.Params, id) != "" {
			r.note(remark.Place{}, remark.NotRead, "the loader's own %s is in the file, and was not imported", id)
		}
	}
	for i, item := range inner.Keys {
		place := remark.Item("key %d", i+1)
		key, err := item.key()
		clear(item.Value)
		if err != nil {
			r.fault(place, err)
			continue
		}
		if key.KEK {
			// KFDtool writes a KEK so, with keyset 1 where it had none.
			r.note(place, remark.Altered,
				"the file calls it a traffic key, but SLN %d is for a KEK, so it is imported as one", key.SLN)
			if key.Keyset == 1 {
				key.Keyset = p25.ActiveKeyset
			}
		}
		r.add(place, key, Terms{})
	}
	return r.finish()
}

func openDKF(data []byte, passphrase p25.Secret) (*dkfInner, error) {
	var outer dkfOuter
	if err := markup.Unmarshal(data, &outer); err != nil {
		return nil, err
	}
	if outer.DeviceType != dkfDevice {
		return nil, errors.New("it is a Harris file, but not one of keys")
	}
	salt, saltErr := fromBase64(param(outer.Params, "salt"))
	count, countErr := strconv.Atoi(param(outer.Params, "iterations"))
	usesPBKDF2 := strings.EqualFold(param(outer.Params, "rfc2898"), "true")
	known := usesPBKDF2 && param(outer.Params, "encryptMode") == dkfCipher
	if saltErr != nil || countErr != nil || !known {
		return nil, errDerivation
	}
	iv, ivErr := fromBase64(param(outer.Params, "iv"))
	sealed, sealedErr := fromBase64(param(outer.Params, "content"))
	if ivErr != nil || sealedErr != nil {
		return nil, errSealedDamaged
	}
	defer clear(sealed)
	packed, err := derivation{hash: sha1.New, salt: salt, iterations: count}.open(passphrase, iv, sealed)
	if err != nil {
		return nil, err
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, ErrPassphrase
	}
	plain, err := readUnpacked(unzipped)
	defer clear(plain)
	if err != nil {
		return nil, unlessLimit(err, ErrPassphrase)
	}
	var inner dkfInner
	if err := markup.Unmarshal(plain, &inner); err != nil {
		return nil, unlessLimit(err, errSealedDamaged)
	}
	return &inner, nil
}

var errWrapped = errors.New("it is wrapped under a key of Harris's loader, in a way that is not public; " +
	"export it from there unwrapped")

func (item dkfKey) key() (key keyloader.Key, err error) {
	for algorithm, name := range dkfAlgorithms {
		if strings.EqualFold(item.Algorithm, name) {
			key.Algorithm = algorithm
		}
	}
	hasPlace := within(item.Keyset, 1, 0xFF) && within(item.SLN, 0, 0xFFFF)
	switch {
	case item.Wrapping != dkfUnwrapped:
		return key, errWrapped
	case item.Platform != "P25", item.Type != "Tek":
		return key, errors.New("it is not a P25 traffic key, and the form of any other is not public")
	case key.Algorithm == 0:
		return key, fmt.Errorf("its algorithm is %q, and only Aes and Des are known", text.Excerpt(item.Algorithm, 12))
	case !hasPlace, !within(item.KeyID, 0, 0xFFFF):
		return key, errOutOfRange
	}
	key.Keyset = p25.Keyset(item.Keyset)
	key.SLN = p25.SLN(item.SLN)
	key.KeyID = p25.KeyID(item.KeyID)
	key.KEK = key.SLN.IsKEK()
	key.Material, err = keyloader.ParseHex(item.Value)
	return key, err
}

// CheckDKF says why a .dkf file cannot hold a key as it is.
func CheckDKF(key keyloader.Key) error {
	switch {
	case key.KEK, key.SLN.IsKEK():
		return fmt.Errorf("key %q is a KEK, or has a KEK's SLN, and a .dkf file holds only traffic keys", key.Name)
	case dkfAlgorithms[key.Algorithm] == "":
		return fmt.Errorf("key %q is %v, and a .dkf file holds only %v and %v",
			key.Name, key.Algorithm, p25.AES256, p25.DES)
	case key.Keyset == p25.ActiveKeyset:
		return fmt.Errorf("key %q has no keyset of its own, and a .dkf file needs one", key.Name)
	}
	return nil
}

// WriteDKF makes a file for Harris's Key Loader, which carries no names or
// groups. Every key must pass [CheckDKF].
func WriteDKF(keys []keyloader.Key, passphrase p25.Secret) ([]byte, error) {
	plain, err := marshalDKFKeys(keys)
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	packed := gzipped(plain)
	defer clear(packed)
	derived := derivation{hash: sha1.New, salt: secret.Random(saltSize).Reveal(), iterations: dkfIterations}
	iv := secret.Random(aes.BlockSize).Reveal()
	block, _, err := derived.sealingCipher(passphrase)
	if err != nil {
		return nil, err
	}
	sealed := seal(block, iv, packed)
	return marshalDocument(dkfOuter{
		PDLVersion:     "2",
		DefaultVersion: "1",
		ValueVersion:   "1",
		DeviceType:     dkfDevice,
		TargetMajor:    "0",
		TargetMinor:    "0",
		Type:           "User",
		Category:       "Encrypted",
		Params: []dkfParam{
			{ID: "encryptMode", Type: "string", Value: dkfCipher},
			{ID: "rfc2898", Type: "boolean", Value: "True"},
			{ID: "iv", Type: "string", Value: toBase64(iv)},
			{ID: "salt", Type: "string", Value: toBase64(derived.salt)},
			{ID: "iterations", Type: "int32", Value: strconv.Itoa(derived.iterations)},
			{ID: "content", Type: "string", Value: toBase64(sealed)},
		},
	})
}

func marshalDKFKeys(keys []keyloader.Key) ([]byte, error) {
	inner := dkfInner{Definition: "1", Device: "1", Name: "Keywright", Family: dkfDevice}
	inner.Params = slices.Clone(dkfSettings)
	for i := range inner.Params {
		inner.Params[i].Ref = fmt.Sprintf("%012d", i)
	}
	defer func() {
		for _, item := range inner.Keys {
			clear(item.Value)
		}
	}()
	for _, key := range keys {
		if err := CheckDKF(key); err != nil {
			return nil, err
		}
		inner.Keys = append(inner.Keys, dkfKey{
			Algorithm:  dkfAlgorithms[key.Algorithm],
			Platform:   "P25",
			KeyID:      int(key.KeyID),
			Keyset:     int(key.Keyset),
			KeysetName: fmt.Sprintf("Set%03d", int(key.Keyset)),
			SLN:        int(key.SLN),
			Wrapping:   dkfUnwrapped,
			Type:       "Tek",
			Value:      fmt.Appendf(nil, "%X", key.Material.Reveal()),
			Interop:    "False",
		})
	}
	return marshalDocument(inner)
}
