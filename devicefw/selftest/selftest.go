// Package selftest is the module's known-answer and memory tests.
package selftest

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"

	"keywright/devicefw/drbg"
	"keywright/devicefw/internal/bypass"
	"keywright/devicefw/keywrap"
	"keywright/devicefw/otar"
	"keywright/devicefw/voice"
	"keywright/serialproto/p25"
)

// Point names a test, or a value that the module checks on each use.
type Point string

// The tests of power-up.
const (
	AESEncrypt  Point = "AES encrypt"
	AESDecrypt  Point = "AES decrypt"
	DESEncrypt  Point = "DES encrypt"
	DESDecrypt  Point = "DES decrypt"
	KeyWrap     Point = "key wrap"
	KeyUnwrap   Point = "key unwrap"
	SHA256      Point = "SHA-256"
	HMAC        Point = "HMAC"
	DRBG        Point = "HMAC-DRBG"
	LFSR        Point = "message indicator LFSR"
	RekeyCBCMAC Point = "rekey CBC-MAC"
	RekeyCMAC   Point = "rekey CMAC"
	Memory      Point = "memory"
	Bypass      Point = "bypass"
	// The module runs these three itself. Firmware is never probed: damage
	// its slot instead.
	Firmware    Point = "firmware"
	Personality Point = "personality"
	Options     Point = "licensed options"
)

// The values that are checked on each use.
const (
	RandomBlock   Point = "random block"
	WrappedKey    Point = "wrapped key"
	BypassPermit  Point = "bypass permit"
	BypassChoice  Point = "bypass choice"
	PrivateSwitch Point = "private switch"
)

// A Probe sees a value just before it is checked, and may damage it, to show
// that the check works. A product leaves it nil.
type Probe func(point Point, value []byte)

// Touch shows the probe a value.
func (p Probe) Touch(point Point, value []byte) []byte {
	if p != nil {
		p(point, value)
	}
	return value
}

// Result is one test's outcome.
type Result struct {
	Test   Point
	Passed bool
}

// Run runs the tests that need nothing of the radio's own.
func Run(probe Probe) (results []Result) {
	for _, t := range knownAnswers {
		results = append(results, t.run(probe))
	}
	return append(results, Result{Test: Memory, Passed: memoryHolds(probe)})
}

// RunDES runs the tests of DES alone.
func RunDES(probe Probe) (results []Result) {
	for _, t := range knownAnswers {
		if t.name == DESEncrypt || t.name == DESDecrypt {
			results = append(results, t.run(probe))
		}
	}
	return results
}

// knownAnswer is one test. A computation that fails gives a wrong answer, so
// its error is not needed.
type knownAnswer struct {
	name    Point
	want    string
	compute func() []byte
}

func (t knownAnswer) run(probe Probe) Result {
	got := probe.Touch(t.name, t.compute())
	return Result{Test: t.name, Passed: bytes.Equal(got, unhex(t.want))}
}

func unhex(text string) []byte {
	b, _ := hex.DecodeString(text) // a bad literal fails its test
	return b
}

func key(text string) p25.Secret { return p25.NewSecret(unhex(text)) }

type (
	newCipher func(key []byte) (cipher.Block, error)
	direction func(block cipher.Block, out, in []byte)
)

func crypt(newCipher newCipher, direction direction, key, input string) func() []byte {
	return func() []byte {
		block, err := newCipher(unhex(key))
		if err != nil {
			return nil
		}
		data := unhex(input)
		direction(block, data, data)
		return data
	}
}

func rekeyMAC(format otar.MACFormat) func() []byte {
	return func() []byte {
		mac, _ := otar.ComputeMAC(format, key(exampleTEK), append(unhex(exampleRekey), byte(format)))
		return mac[:]
	}
}

const (
	// FIPS 197 appendix C.3.
	aesKey    = "000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F"
	aesPlain  = "00112233445566778899AABBCCDDEEFF"
	aesCipher = "8EA2B7CA516745BFEAFC49904B496089"
	// FIPS 81 table B1.
	desKey    = "0123456789ABCDEF"
	desPlain  = "4E6F772069732074"
	desCipher = "3FA40E8A984D4815"
	// The examples of TIA-102.AACA.
	exampleKEK     = "494002BF163132A421FBEF117F985A0CAADDC250A4C21947D593E6C067DE402C"
	exampleKey     = "2A1938CD0B6B6BD0B7745692FE1914F03876612FC29D577789A62F65FA05EF83"
	exampleWrapped = "80289CF635FB68D345D34F62EF063BA4E05CAE4756E7D30446D1F07C6EB4E9E0840945372372FB80"
	exampleTEK     = "168562453B3E7F618D68B387E0B997E1FB0F264FA83B74E43B172917BD39339F"
	exampleRekey   = "1E004DA8643BA8712B1D1772008450BC0100018428010000004983" + exampleWrapped + "08842F62"
)

var knownAnswers = []knownAnswer{
	{name: AESEncrypt, want: aesCipher, compute: crypt(aes.NewCipher, cipher.Block.Encrypt, aesKey, aesPlain)},
	{name: AESDecrypt, want: aesPlain, compute: crypt(aes.NewCipher, cipher.Block.Decrypt, aesKey, aesCipher)},
	{name: DESEncrypt, want: desCipher, compute: crypt(des.NewCipher, cipher.Block.Encrypt, desKey, desPlain)},
	{name: DESDecrypt, want: desPlain, compute: crypt(des.NewCipher, cipher.Block.Decrypt, desKey, desCipher)},
	{name: KeyWrap, want: exampleWrapped, compute: func() []byte {
		wrapped, _ := keywrap.Wrap(key(exampleKEK), key(exampleKey))
		return wrapped
	}},
	{name: KeyUnwrap, want: exampleKey, compute: func() []byte {
		unwrapped, _ := keywrap.Unwrap(key(exampleKEK), unhex(exampleWrapped))
		return unwrapped.Reveal()
	}},
	// FIPS 180-2 appendix B.1.
	{name: SHA256, want: "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD", compute: func() []byte {
		sum := sha256.Sum256([]byte("abc"))
		return sum[:]
	}},
	// RFC 4231 test case 2.
	{name: HMAC, want: "5BDCC146BF60754E6A042426089575C75A003F089D2739839DEC58B964EC3843", compute: func() []byte {
		h := hmac.New(sha256.New, []byte("Jefe"))
		h.Write([]byte("what do ya want for nothing?"))
		return h.Sum(nil)
	}},
	// The start of NIST CAVP's first SHA-256 case with a reseed.
	{name: DRBG, want: "76FC79FE9B50BECCC991A11B5635783A83536ADD03C157FB30645E611C2898BB", compute: func() []byte {
		entropy := unhex("06032CD5EED33F39265F49ECB142C511DA9AFF2AF71203BFFAF34A9CA5BD9C0D")
		d := drbg.New(entropy, unhex("0E66F71EDC43E42A45AD3C6FC6CDC4DF"), nil)
		d.Reseed(unhex("01920A4E669ED3A85AE8A33B35A74AD7FB2A6BB4CF395CE00334A9C9A5A5D552"), nil)
		out := make([]byte, 128)
		d.Generate(out, nil)
		d.Generate(out, nil)
		return out[:32]
	}},
	{name: LFSR, want: "364F5A56DD487F8900", compute: func() []byte {
		next := voice.NextMI(p25.MI(unhex("1BE99A9BC149B72E00")))
		return next[:]
	}},
	{name: RekeyCBCMAC, want: "42A09156F0D4721C", compute: rekeyMAC(otar.CBCMAC)},
	{name: RekeyCMAC, want: "2185223341D98A97", compute: rekeyMAC(otar.CMAC)},
	{name: Bypass, want: "00000001", compute: func() (opened []byte) {
		for _, permit := range []bypass.Word{{}, bypass.Permitted} {
			for _, choice := range []bypass.Word{{}, bypass.Chosen} {
				opened = append(opened, 0)
				if bypass.Open(permit, choice) {
					opened[len(opened)-1] = 1
				}
			}
		}
		return opened
	}},
}

// memoryHolds looks for stuck bits and stuck address lines in a scratch area.
func memoryHolds(probe Probe) bool {
	area := make([]byte, 32<<10)
	for _, pattern := range []func(int) byte{
		func(int) byte { return 0x55 }, func(int) byte { return 0xAA }, func(i int) byte { return byte(i ^ i>>8) },
	} {
		for i := range area {
			area[i] = pattern(i)
		}
		for i, b := range probe.Touch(Memory, area) {
			if b != pattern(i) {
				return false
			}
		}
	}
	return true
}
