package table

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// ListSeparators divide the items of a cell.
const ListSeparators = ",;|\n"

// SplitList splits text at commas, semicolons, bars and line breaks.
func SplitList(text string) (items []string) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(ListSeparators, r) }
	for item := range strings.FieldsFuncSeq(text, isSeparator) {
		item = strings.TrimSpace(item)
		if item != "" {
			items = append(items, item)
		}
	}
	return items
}

var (
	zeroFraction = regexp.MustCompile(`[.,]0{1,2}$`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2}([.,' \x{A0}\x{202F}’]\d{3})+$`)
	notDigits    = regexp.MustCompile(`\D`)
	// 4.000 is four with three decimals, or four thousand.
	roundThousand = regexp.MustCompile(`^\d+[.,]000$`)
)

var errLooksHex = errors.New("it looks like hex; start such numbers with 0x, " +
	"or put (hex) in the header if the whole column is hex")

// PlainDigits undoes what a spreadsheet adds to a whole number that is really a label: a zero
// fraction, or separators between three or more groups of digits. Any other text is returned as it is.
func PlainDigits(cell string) string {
	digits := strings.TrimSuffix(cell, ".0")
	plain := notDigits.ReplaceAllString(digits, "")
	if plain == digits || thousands.MatchString(digits) && len(plain) > len("999999") {
		return plain
	}
	return cell
}

var scientific = regexp.MustCompile(`^\d([.,]\d+)?[Ee][+-]\d+$`)

// CheckNotRounded refuses a number such as 1.54E+08, which may have lost digits.
func CheckNotRounded(cell string) error {
	if scientific.MatchString(cell) {
		return errors.New("a spreadsheet wrote it with an exponent, and may have rounded it; " +
			"format the column as text, and enter it again")
	}
	return nil
}

// ParseInt reads a whole number as a spreadsheet may have formatted it. It is
// decimal unless it starts with 0x or hex is set.
func ParseInt(text string, hex bool) (int, error) {
	if text == "" {
		return 0, errors.New("it is empty")
	}
	digits, marked := strings.CutPrefix(strings.ToLower(text), "0x")
	base := 10
	switch {
	case hex, marked:
		base = 16
		digits = zeroFraction.ReplaceAllString(digits, "")
	case roundThousand.MatchString(digits):
		return 0, errors.New("its separator could mark decimals or thousands; write plain digits")
	default:
		digits = zeroFraction.ReplaceAllString(digits, "")
		if thousands.MatchString(digits) {
			digits = notDigits.ReplaceAllString(digits, "")
		}
	}
	n, err := strconv.ParseUint(digits, base, 31)
	if err == nil {
		return int(n), nil
	}
	if err := CheckNotRounded(text); err != nil {
		return 0, err
	}
	if _, asHex := strconv.ParseUint(digits, 16, 31); asHex == nil && errors.Is(err, strconv.ErrSyntax) {
		return 0, errLooksHex
	}
	return 0, errors.New("it is not a whole number in range")
}
