package text

import (
	"regexp"
	"strings"
)

// The shortest key, ADP's, has this many hex digits once it has lost a leading zero.
const shortKeyDigits = 9

var (
	// Eight bytes or more, as people write them. A fraction's digits are no key.
	longKey = regexp.MustCompile(`(?i)(?:^|[^.\d]|\D\.)((?:(?:0x)?[0-9a-f]{2}(?:[ :-]|, ?)?){7,}(?:0x)?[0-9a-f]{2,})`)
	// Five bytes all apart, or five to seven run together.
	shortKey = regexp.MustCompile(`(?i)\b(?:(?:0x)?[0-9a-f]{9,15}|(?:(?:0x)?[0-9a-f]{2}[ :-]){4}(?:0x)?[0-9a-f]{2})\b`)
	// What has a short key's form, and is far likelier a telephone number or a Motorola's serial.
	lookalike = regexp.MustCompile(`(?i)^(?:[\d :-]+|\d{3}[a-f]{3}\d{4})$`)
)

// HoldsKey reports whether any part of a text looks like key material.
func HoldsKey(s string) bool {
	if mostHexDigits(s) < shortKeyDigits {
		return false
	}
	if longKey.MatchString(s) {
		return true
	}
	for _, found := range shortKey.FindAllString(s, -1) {
		if !lookalike.MatchString(found) {
			return true
		}
	}
	return false
}

// mostHexDigits counts the digits of the longest stretch that a key could be
// in. It spares most text the patterns, which are slow.
func mostHexDigits(s string) (most int) {
	count := 0
	for i := range len(s) {
		isDigit := s[i] >= '0' && s[i] <= '9'
		lower := s[i] | 0x20
		switch {
		case isDigit, lower >= 'a' && lower <= 'f':
			count++
			most = max(most, count)
		case strings.IndexByte(" :-,xX", s[i]) < 0:
			count = 0
		}
	}
	return most
}

// Excerpt is as much of a file's text as a message may show: its start, and
// nothing if it looks like a key.
func Excerpt(s string, most int) string {
	// A key that starts within the excerpt shows its form within this many more characters.
	const keyForm = 64
	if HoldsKey(Shorten(s, most+keyForm)) {
		return "[secret]"
	}
	return Shorten(s, most)
}
