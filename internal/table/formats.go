package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/nfp"
)

// numberFormat is a cell's format, in its sections. It is nil for General.
//
// A format may add to a number: leading zeros, a prefix, a unit. It never takes
// a digit away, so a frequency that is shown rounded is still read whole.
type numberFormat []nfp.Section

func parseFormat(code string) numberFormat {
	const longest = 255 // Excel's own limit
	if len(code) > longest {
		return nil
	}
	parser := nfp.NumberFormatParser()
	return parser.Parse(code)
}

// builtInFormat knows the formats for dates, which a workbook names only by
// number (ECMA-376, 18.8.30). The other built-in formats add nothing to a value.
func builtInFormat(id int) numberFormat {
	isDate := id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31
	if isDate {
		return parseFormat("yyyy-mm-dd")
	}
	return nil
}

// The days from which a workbook counts its dates.
var (
	epoch1900 = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	epoch1904 = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
)

// show writes a stored number as the cell shows it. A date is written year first, whatever its format.
func (f numberFormat) show(raw string, epoch time.Time) string {
	number, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return tidy(raw)
	}
	// A spreadsheet keeps 15 digits. The exponent lets a reader see that a longer number is spoiled.
	if math.Abs(number) >= 1e15 {
		return strconv.FormatFloat(number, 'E', 5, 64)
	}
	plain := strconv.FormatFloat(number, 'g', 15, 64)
	tokens := f.sectionFor(number)
	const lastDay = 2_958_465 // in the year 9999
	switch {
	case len(tokens) == 0, strings.Contains(plain, "e"):
		return plain
	case slices.ContainsFunc(tokens, isDatePart) && number <= lastDay:
		return epoch.AddDate(0, 0, int(number)).Format(time.DateOnly)
	case slices.ContainsFunc(tokens, changesValue), isScaled(tokens):
		return plain
	}
	if shown := tidy(fill(tokens, plain)); shown != "" {
		return shown
	}
	return plain
}

// sectionFor is nil for a negative number, whose format may show its sign only as a color.
func (f numberFormat) sectionFor(number float64) []nfp.Token {
	const zeroSection = 2
	switch {
	case len(f) == 0, number < 0:
		return nil
	case number == 0 && len(f) > zeroSection && f[zeroSection].Type != nfp.TokenSectionText:
		return f[zeroSection].Items
	}
	return f[0].Items
}

func isDatePart(t nfp.Token) bool {
	return t.TType == nfp.TokenTypeDateTimes && strings.ContainsAny(t.TValue, "dDyY")
}

func isPlaceholder(t nfp.Token) bool {
	return t.TType == nfp.TokenTypeZeroPlaceHolder || t.TType == nfp.TokenTypeHashPlaceHolder ||
		t.TType == nfp.TokenTypeDigitalPlaceHolder
}

// changesValue finds the parts of a format that fill cannot apply, such as a percentage or a time of day.
func changesValue(t nfp.Token) bool {
	switch t.TType {
	case nfp.TokenTypeLiteral, nfp.TokenTypeDecimalPoint, nfp.TokenTypeThousandsSeparator, nfp.TokenTypeGeneral,
		nfp.TokenTypeColor, nfp.TokenTypeAlignment, nfp.TokenTypeRepeatsChar, nfp.TokenTypeCurrencyLanguage:
		return false
	}
	return !isPlaceholder(t)
}

// isScaled finds a comma after the last digit, which divides the number by a thousand.
func isScaled(tokens []nfp.Token) bool {
	for _, t := range slices.Backward(tokens) {
		if isPlaceholder(t) {
			return false
		}
		if t.TType == nfp.TokenTypeThousandsSeparator || strings.HasPrefix(t.TValue, ",") {
			return true
		}
	}
	return false
}

// fill puts a number's whole digits into a format's places, from the right. Its decimals follow them unchanged.
func fill(tokens []nfp.Token, plain string) string {
	digits, decimals, hasDecimals := strings.Cut(plain, ".")
	if hasDecimals {
		decimals = "." + decimals
	}
	point := slices.IndexFunc(tokens, func(t nfp.Token) bool { return t.TType == nfp.TokenTypeDecimalPoint })
	first := slices.IndexFunc(tokens, isPlaceholder)
	if point >= 0 && first > point {
		return plain
	}
	shown := ""
	for i, t := range slices.Backward(tokens) {
		switch {
		case t.TType == nfp.TokenTypeLiteral:
			shown = t.TValue + shown
		case t.TType == nfp.TokenTypeGeneral:
			shown = plain + shown
		case isPlaceholder(t) && (point < 0 || i < point):
			taken := min(len(digits), len(t.TValue))
			if i == first {
				taken = len(digits)
			}
			part := digits[len(digits)-taken:]
			digits = digits[:len(digits)-taken]
			if t.TType == nfp.TokenTypeZeroPlaceHolder {
				part = strings.Repeat("0", max(0, len(t.TValue)-taken)) + part
			}
			shown = part + decimals + shown
			decimals = ""
		}
	}
	return shown
}
