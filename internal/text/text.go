// Package text decodes files as people's computers save them, and keeps
// users' words from acting as anything but text.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	encoding "golang.org/x/text/encoding/unicode"
)

// Decode returns UTF-8 with \n line ends, from UTF-8, UTF-16 or Windows-1252.
func Decode(data []byte) ([]byte, error) {
	var err error
	head := data[:min(len(data), 2)]
	switch {
	case string(head) == "\xFF\xFE", len(head) == 2 && head[0] != 0 && head[1] == 0:
		data, err = encoding.UTF16(encoding.LittleEndian, encoding.UseBOM).NewDecoder().Bytes(data)
	case string(head) == "\xFE\xFF", len(head) == 2 && head[0] == 0 && head[1] != 0:
		data, err = encoding.UTF16(encoding.BigEndian, encoding.UseBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		if bytes.HasPrefix(data, []byte("\uFEFF")) || hasUTF8Letter(data) {
			return nil, errors.New("it mixes UTF-8 with another encoding; save it again as UTF-8")
		}
		if hasForeignWord(data) {
			return nil, errors.New("it is in another code page than Windows-1252; save it again as UTF-8")
		}
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("it is not text in UTF-8, UTF-16 or Windows-1252")
	}
	const dosEndOfFile = "\x1A"
	data = bytes.TrimRight(bytes.TrimLeft(data, "\uFEFF"), dosEndOfFile)
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return data, nil
}

func hasUTF8Letter(data []byte) bool {
	return bytes.ContainsFunc(data, func(r rune) bool { return r >= 0xC0 && r <= 0xFF })
}

// hasForeignWord looks for more non-ASCII bytes in a row than Western words have.
func hasForeignWord(data []byte) bool {
	const noBreakSpace, mostInARow = 0xA0, 3
	run := 0
	for _, b := range data {
		if run++; b <= unicode.MaxASCII || b == noBreakSpace {
			run = 0
		} else if run > mostInARow {
			return true
		}
	}
	return false
}

// IsControl reports whether a character moves the cursor or reorders text,
// instead of printing.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || r == utf8.RuneError || r == '\u2028' || r == '\u2029' ||
		r >= '\u202A' && r <= '\u202E' || r >= '\u2066' && r <= '\u2069'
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
	runes := []rune(name)
	return strings.TrimSpace(string(runes[:min(len(runes), most)]))
}

// Names hands out names that differ in more than case.
type Names struct {
	taken map[string]bool
	tried map[string]int
}

// Take reserves a name.
func (n *Names) Take(name string) {
	if n.taken == nil {
		n.taken, n.tried = map[string]bool{}, map[string]int{}
	}
	n.taken[strings.ToLower(name)] = true
}

// Distinct reserves and returns the name, cut to fit and numbered if need be.
func (n *Names) Distinct(name string, most int) string {
	name = Shorten(name, most)
	candidate := name
	for n.taken[strings.ToLower(candidate)] {
		n.tried[name]++
		suffix := fmt.Sprintf(" (%d)", n.tried[name]+1)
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
	if stem, ok := strings.CutSuffix(noun, "y"); ok && !strings.HasSuffix(stem, "e") && !strings.HasSuffix(stem, "a") {
		noun = stem + "ie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Some lists the first few items, and counts the rest.
func Some(items []string) string {
	const most = 8
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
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
