// Package text decodes files as people's computers save them, and keeps
// users' words from acting as anything but text.
package text

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// IsControl reports whether a character moves the cursor or reorders text,
// instead of printing.
func IsControl(r rune) bool {
	breaksOrOverrides := r >= '\u2028' && r <= '\u202E'
	isolates := r >= '\u2066' && r <= '\u2069'
	return unicode.IsControl(r) || r == utf8.RuneError || breaksOrOverrides || isolates
}

// Printable spells out control characters, so that text cannot drive a terminal.
func Printable(s string) string {
	if !strings.ContainsFunc(s, IsControl) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// CheckName refuses a name that is empty, padded, unprintable or too long.
func CheckName(name string, most int) error {
	switch length := utf8.RuneCountInString(name); {
	case strings.TrimSpace(name) == "":
		return errors.New("the name is empty")
	case strings.TrimSpace(name) != name:
		return errors.New("the name starts or ends with a space")
	case strings.ContainsFunc(name, IsControl):
		return errors.New("the name has a line break or control character")
	case length > most:
		return fmt.Errorf("the name has %d characters, and the limit is %d", length, most)
	}
	return nil
}

// Shorten cuts a name to at most that many characters.
func Shorten(name string, most int) string {
	name = name[:min(len(name), utf8.UTFMax*most)]
	runes := []rune(name)
	return strings.TrimSpace(string(runes[:min(len(runes), most)]))
}

// Tidy trims text, and makes one form of what looks the same: of accents, and
// of spaces. Line breaks and tabs inside it stay.
func Tidy(s string) string {
	if isASCII(s) {
		return strings.TrimSpace(s)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '\u200B', r == '\uFEFF':
			return -1
		case unicode.Is(unicode.Zs, r):
			return ' '
		}
		return r
	}, norm.NFC.String(s)))
}

// Fold drops case and accents, for a search.
func Fold(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(s))
}

// OneLine tidies a name, and makes spaces of its control characters.
func OneLine(name string) string {
	return Tidy(strings.Map(func(r rune) rune {
		if IsControl(r) {
			return ' '
		}
		return r
	}, name))
}

// Names hands out names that differ in more than case.
type Names struct {
	taken map[string]bool
	tried map[string]int
}

// Take reserves a name.
func (n *Names) Take(name string) {
	if n.taken == nil {
		n.taken = map[string]bool{}
		n.tried = map[string]int{}
	}
	n.taken[strings.ToLower(name)] = true
}

// Distinct reserves and returns the name, cut to fit and numbered if need be.
func (n *Names) Distinct(name string, most int) string {
	name = Shorten(name, most)
	candidate := name
	for n.taken[strings.ToLower(candidate)] {
		// Names that a number cuts to one stem share a count, so that none is tried twice.
		stem := strings.ToLower(Shorten(name, max(0, most-len(" (2)"))))
		n.tried[stem]++
		suffix := fmt.Sprintf(" (%d)", n.tried[stem]+1)
		candidate = Shorten(name, max(0, most-len(suffix))) + suffix
		candidate = strings.TrimSpace(candidate)
	}
	n.Take(candidate)
	return candidate
}

// Count gives a number and its noun: "1 key", "2 keys", "2 entries".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	stem, endsInY := strings.CutSuffix(noun, "y")
	afterVowel := strings.HasSuffix(stem, "e") || strings.HasSuffix(stem, "a")
	if endsInY && !afterVowel {
		noun = stem + "ie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Some lists the first few items, and counts the rest.
func Some[T any](items []T) string {
	const most = 8
	words := make([]string, min(len(items), most))
	for i := range words {
		words[i] = fmt.Sprint(items[i])
	}
	if len(items) <= most {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), len(items)-most)
}

// Age says how long ago something was.
func Age(t time.Time) string {
	switch age := time.Since(t); {
	case t.IsZero():
		return "never"
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return Count(int(age.Minutes()), "minute") + " ago"
	case age < 48*time.Hour:
		return Count(int(age.Hours()), "hour") + " ago"
	default:
		return Count(int(age.Hours()/24), "day") + " ago"
	}
}

// NonZero writes a value, or nothing for one that is not set.
func NonZero[T comparable](v T) string {
	var unset T
	if v == unset {
		return ""
	}
	return fmt.Sprint(v)
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}
