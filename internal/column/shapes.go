package column

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/text"
)

// shape tests a column's values, less the empty ones. A shape only tells
// columns apart: whoever reads a cell judges it exactly.
type shape func(values []string) bool

// most is the shape of a column in which half of the cells or more pass a test. The others are reported in their rows.
func most(test func(string) bool) shape {
	return func(values []string) bool {
		passed := 0
		for _, value := range values {
			if test(value) {
				passed++
			}
		}
		return 2*passed >= len(values)
	}
}

func some(test func(string) bool) shape {
	return func(values []string) bool { return slices.ContainsFunc(values, test) }
}

func all(test func(string) bool) shape {
	return func(values []string) bool {
		return !slices.ContainsFunc(values, func(value string) bool { return !test(value) })
	}
}

// like tests a whole cell, in any case.
func like(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?i:` + pattern + `)$`).MatchString
}

var (
	isNumber    = like(`[+-]?\d[\d.,' ]*(E[+-]\d+)?`)
	isInteger   = like(`\d{1,8}([.,]0+)?|\d{1,3}([., ]\d{3})+|0x[0-9a-f]+|\d[0-9a-f]{1,5}|\d[.,]\d+E\+\d+`)
	isShortHex  = like(`(0x)?[0-9a-f]{1,4}|\d[.,]\d+E\+\d+`)
	isAlgorithm = like(`(aes|des|adp|a?rc4|3des|tdes|triple des|dv[ip])([ _/-]?(128|256|ofb|xl|rc4))?`)
	isKeyType   = like(`tek|kek|u?kek|auto|traffic`)
	isDirection = like(`[+−–-]|(dup|rpt)?[+-](dup|rpt)?|plus|minus|simplex|split|off|none`)
	isWidthWord = like(`n|w|nb|wb|narrow(band)?|wide(band)?`)
	isWidth     = like(`n|w|narrow.*|wide.*|(12[.,]5|25|20)0* ?k?(hz)?`)
	isToneMode  = like(`none|off|tone|t ?sql.*|ctcss|dt?cs.*|cross|d code|t dcs|d tone|rev ctcss|.*->.*`)
	// isEmission is an FCC emission designator, such as 11K2F3E, or several.
	isEmission    = like(`(\d{1,3}k\d{0,2}[a-z][0-9x][a-z]\W*)+`)
	isRXSquelch   = like(`carrier|csq|ctcss/dcs|t?pl|dpl`)
	isGroupCall   = like(`(talk ?)?group( call)?`)
	isCallType    = like(`((talk ?)?group|private|individual|unit|all)( call)?`)
	isInMegahertz = like(`\d{2,4}[.,]\d{2,6}`)
	isCheckValue  = like(`(0x)?[0-9a-f]{4,8}`)
	// isGroupMode is RadioReference's letters.
	isGroupMode = like(`[adtm] ?(e|enc)?|e|enc`)
	isModeWord  = like(`n?fm[ -]?(n|w|narrow|wide)?|am|p25 ?e?|dmr|nxdn\d*|(a-)?analog(ue)?|(d-)?digital|mixed|tdma`)
	// isMarkedTone could be nothing else.
	isMarkedTone = like(`\d{2,3}[.,]\d ?(pl|hz)|\d{3} ?dpl|[0-9a-f]{3} nac|d\d{3}[ni]?|ctcss_.*|csq`)
	isGUID       = like(`\{?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\}?`)
	// isKeyLong has the digits of an ADP key, or of eight bytes or more.
	isKeyLong = like(`[0-9a-f]{10}|[0-9a-f]{15,}`)

	keyPadding = strings.NewReplacer("0x", "", "0X", "", " ", "", ":", "", "-", "", "'", "")
	frequency  = regexp.MustCompile(`^(?i)(\d{2,4}(?:[.,]\d+)?|\d{8,10})\s*(?:mhz|hz)?\s*[nw]?$`)
)

func isMode(cell string) bool { return isGroupMode(cell) || isModeWord(cell) }

// isWord could be a name, and is no number.
func isWord(cell string) bool { return !isNumber(cell) }

// mayBeKey also takes digits alone, which are a key only where something else says so.
func mayBeKey(cell string) bool { return isKeyLong(keyPadding.Replace(cell)) }

func isKey(cell string) bool { return mayBeKey(cell) && text.HoldsKey(cell) && !isGUID(cell) }

// megahertz reads anything like a frequency, roughly. It gives 0 for what is none.
func megahertz(cell string) float64 {
	parts := frequency.FindStringSubmatch(cell)
	if parts == nil {
		return 0
	}
	value, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64) // the pattern has checked it
	if value > 1e6 {
		return value / 1e6
	}
	return value
}

func isFrequency(cell string) bool { return megahertz(cell) >= 25 }

// isChannelFrequency is in a land mobile band, and is not just any whole number.
func isChannelFrequency(cell string) bool {
	mhz := megahertz(cell)
	within := func(low, high float64) bool { return mhz >= low && mhz <= high }
	inBand := within(136, 174) || within(380, 512) || within(763, 870)
	isExact := strings.ContainsAny(cell, ".,") || len(cell) > len("1000") && strings.HasSuffix(cell, "0")
	return inBand && isExact
}

func tellsFrequency(values []string) bool {
	return most(isChannelFrequency)(values) && !most(IsStandardTone)(values)
}

// standardTones are the 50 of CTCSS, and the military's 150.0.
var standardTones = []float64{
	67.0, 69.3, 71.9, 74.4, 77.0, 79.7, 82.5, 85.4, 88.5, 91.5, 94.8, 97.4, 100.0, 103.5, 107.2, 110.9, 114.8,
	118.8, 123.0, 127.3, 131.8, 136.5, 141.3, 146.2, 150.0, 151.4, 156.7, 159.8, 162.2, 165.5, 167.9, 171.3, 173.8,
	177.3, 179.9, 183.5, 186.2, 189.9, 192.8, 196.6, 199.5, 203.5, 206.5, 210.7, 218.1, 225.7, 229.1, 233.6, 241.8,
	250.3, 254.1,
}

// IsStandardTone reports whether a cell is the number of a CTCSS tone.
func IsStandardTone(cell string) bool { return slices.Contains(standardTones, megahertz(cell)) }

func isTone(cell string) bool {
	return isMarkedTone(cell) || IsStandardTone(cell) && strings.ContainsAny(cell, ".,")
}

// areToneModes tells CHIRP's and Icom's Tone column from one that holds the tones themselves.
func areToneModes(values []string) bool {
	hasDigit := func(cell string) bool { return strings.ContainsAny(cell, "0123456789") }
	return most(isToneMode)(values) && !some(hasDigit)(values)
}

// areTones allows for the rows that have none.
func areTones(values []string) bool {
	given := withoutBlanks(values)
	return most(isTone)(given) && (len(given) > 0 || most(isTone)(values))
}

var isSixHexDigits = like(`[0-9a-f]{6}`)

// tellsCheckValues needs a letter, since six decimal digits could be anything.
func tellsCheckValues(values []string) bool {
	return all(isSixHexDigits)(values) && some(isWord)(values)
}

// tellsWidth needs more than N, which is also No.
func tellsWidth(values []string) bool {
	isSure := func(cell string) bool { return !strings.EqualFold(cell, "n") }
	return all(isWidthWord)(values) && some(isSure)(values)
}

// areTimeSlots tells DMR's two slots from a radio's memory slots, each of which has a number of its own.
func areTimeSlots(values []string) bool {
	return all(isTimeSlot)(values) && len(values) > 0 && !slices.Equal(values, []string{"1", "2"}[:min(len(values), 2)])
}

var isTimeSlot = like(`[12]`)

func isStatus(cell string) bool {
	return knownStatus(Keys, cell) != "" || knownStatus(Radios, cell) != "" || statusAlone(cell)
}
