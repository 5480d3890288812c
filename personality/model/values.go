package model

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Hertz is an exact frequency. It is written in MHz.
type Hertz int64

// MHz is a million hertz.
const MHz Hertz = 1_000_000

var megahertz = regexp.MustCompile(`^(\d{1,5})(?:[.,](\d{0,6})0*)?(?:\s*(?i:mhz))?$`)

// ParseMHz reads a frequency in MHz, with a decimal point or comma.
func ParseMHz(text string) (Hertz, error) {
	parts := megahertz.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, errors.New("it is not a frequency in MHz with at most six decimals, such as 155.7525")
	}
	hertz, err := strconv.ParseInt(parts[1]+(parts[2] + "000000")[:6], 10, 64)
	return Hertz(hertz), err
}

func (h Hertz) String() string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%06d", h/MHz, h%MHz), "0"), ".")
}

// MarshalJSON writes a number of MHz.
func (h Hertz) MarshalJSON() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalJSON reads a number of MHz.
func (h *Hertz) UnmarshalJSON(text []byte) (err error) {
	*h, err = ParseMHz(string(text))
	return err
}

// Band is a range of frequencies that a radio covers.
type Band string

var bands = []struct {
	name      Band
	low, high Hertz
}{
	{name: "vhf", low: 136, high: 174},
	{name: "uhf-low", low: 380, high: 470},
	{name: "uhf-high", low: 450, high: 512},
	{name: "700-800", low: 763, high: 870},
}

// Bands lists them all.
func Bands() (all []Band) {
	for _, b := range bands {
		all = append(all, b.name)
	}
	return all
}

// Covers reports whether a frequency is in one of the personality's bands.
func (p *Personality) Covers(h Hertz) bool {
	for _, b := range bands {
		if h >= b.low*MHz && h <= b.high*MHz && slices.Contains(p.Bands, b.name) {
			return true
		}
	}
	return false
}

// Tone is a CTCSS tone such as 156.7, or a DCS code such as D071N or D071I.
type Tone string

var (
	ctcss = regexp.MustCompile(`^([6-9]\d|1\d\d|2[0-5]\d)\.\d$`)
	dcs   = regexp.MustCompile(`^D[0-7]{3}[NI]$`)
)

// ParseTone also takes 100 for 100.0, a decimal comma, and lower case.
func ParseTone(text string) (Tone, error) {
	tone := Tone(strings.ToUpper(strings.TrimSpace(text)))
	if hertz, err := ParseMHz(string(tone)); err == nil && hertz%(MHz/10) == 0 {
		tone = Tone(fmt.Sprintf("%d.%d", hertz/MHz, hertz%MHz/(MHz/10)))
	}
	if !tone.valid() {
		return "", errors.New("it is not a tone from 60.0 to 259.9, or a code such as D071N or D071I")
	}
	return tone, nil
}

func (t Tone) valid() bool { return t == "" || ctcss.MatchString(string(t)) || t.IsDCS() }

// IsDCS reports whether the tone is a digital code.
func (t Tone) IsDCS() bool { return dcs.MatchString(string(t)) }

// NAC is a 12-bit network access code.
type NAC uint16

// The NAC of a channel that names none, and the highest.
const (
	DefaultNAC NAC = 0x293
	MaxNAC     NAC = 0xFFF
)

func (n NAC) String() string { return fmt.Sprintf("0x%03X", uint16(n)) }

// WACN is the 20-bit number of a trunked system's wide area network.
type WACN uint32

// SystemID is a trunked system's 12-bit number within its WACN.
type SystemID uint16

// The highest of each.
const (
	MaxWACN     WACN     = 0xFFFFF
	MaxSystemID SystemID = 0xFFF
)

func (w WACN) String() string { return fmt.Sprintf("0x%05X", uint32(w)) }

func (id SystemID) String() string { return fmt.Sprintf("0x%03X", uint16(id)) }

// Seconds is a timer's length.
type Seconds uint16

// Or returns the timer's length, or its default where it is not set.
func (s *Seconds) Or(standard Seconds) time.Duration {
	return time.Duration(*cmp.Or(s, &standard)) * time.Second
}

// The timers of a personality that sets none.
const (
	DefaultHangTime     Seconds = 3
	DefaultTimeoutTimer Seconds = 60
)

// BankNumber numbers a keybank, from 1.
type BankNumber uint8

// KeyIndex is a place in a keybank, from 1.
type KeyIndex uint8

// Voice is how a call travels.
type Voice string

// The voice modes: analog, unencrypted digital, and encrypted.
const (
	Clear   Voice = "clear"
	Digital Voice = "digital"
	Private Voice = "private"
)

// Privacy says whether the user may switch a private entry's encryption off.
type Privacy string

// The privacies.
const (
	Forced     Privacy = "forced"
	Selectable Privacy = "selectable"
)

// Cipher is an algorithm that an entry can demand.
type Cipher string

// The ciphers.
const (
	AES256 Cipher = "aes-256"
	DES    Cipher = "des"
)

var cipherAlgorithms = map[Cipher]p25.Algorithm{AES256: p25.AES256, DES: p25.DES}

// Allows reports whether a key of an algorithm meets the demand. The empty
// Cipher demands nothing.
func (c Cipher) Allows(algorithm p25.Algorithm) bool {
	return c == "" || cipherAlgorithms[c] == algorithm
}

// SystemType says whether a system holds groups, channels or both.
type SystemType string

// The types.
const (
	Trunked      SystemType = "trunked"
	Conventional SystemType = "conventional"
	Mixed        SystemType = "mixed"
)

// Bandwidth is an analog channel's width.
type Bandwidth string

// The widths: 12.5 and 25 kHz.
const (
	Narrow Bandwidth = "narrow"
	Wide   Bandwidth = "wide"
)

// Power is a channel's transmit power.
type Power string

// The powers.
const (
	Low  Power = "low"
	High Power = "high"
)

// Switch is on, off, or empty for "leave it as it is".
type Switch string

// The positions.
const (
	On  Switch = "on"
	Off Switch = "off"
)

// Or returns the switch's position, or current where it has none.
func (s Switch) Or(current bool) bool { return s == On || s == "" && current }

// Button is what a side button does.
type Button string

// The buttons. The module acts on the first two, and the host on the rest.
const (
	PrivateButton  Button = "private"
	KeyIndexButton Button = "key-index"
	MonitorButton  Button = "monitor"
	ScanButton     Button = "scan"
	NoButton       Button = "none"
)

// Choices lists the values of a field's type, or nil where any will do.
func Choices(t reflect.Type) []string { return choices[t] }

var choices = map[reflect.Type][]string{
	reflect.TypeFor[profile.Name]():      words(profile.Names()...),
	reflect.TypeFor[Band]():              words(Bands()...),
	reflect.TypeFor[Voice]():             words(Clear, Digital, Private),
	reflect.TypeFor[Privacy]():           words(Forced, Selectable),
	reflect.TypeFor[Cipher]():            words(AES256, DES),
	reflect.TypeFor[SystemType]():        words(Trunked, Conventional, Mixed),
	reflect.TypeFor[Bandwidth]():         words(Narrow, Wide),
	reflect.TypeFor[Power]():             words(Low, High),
	reflect.TypeFor[Switch]():            words(On, Off),
	reflect.TypeFor[Button]():            words(PrivateButton, KeyIndexButton, MonitorButton, ScanButton, NoButton),
	reflect.TypeFor[native.FillPolicy](): words(native.FillOpen, native.FillWrappedOnly, native.FillOff),
}

func words[T ~string](values ...T) (all []string) {
	for _, v := range values {
		all = append(all, string(v))
	}
	return all
}
