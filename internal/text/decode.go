package text

import (
	"bytes"
	"errors"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	encoding "golang.org/x/text/encoding/unicode"
)

// Decode returns UTF-8 with \n line ends, from UTF-8, UTF-16 or Windows-1252.
func Decode(data []byte) ([]byte, error) {
	var err error
	order, isUTF16 := byteOrder(data)
	switch {
	case isUTF16:
		data, err = encoding.UTF16(order, encoding.UseBOM).NewDecoder().Bytes(data)
	case utf8.Valid(data):
	case bytes.HasPrefix(data, []byte("\uFEFF")), hasUTF8Letter(data):
		return nil, errors.New("it mixes UTF-8 with another encoding; save it again as UTF-8")
	case hasForeignWord(data):
		return nil, errors.New("it is in another code page than Windows-1252; save it again as UTF-8")
	default:
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("it is not text in UTF-8, UTF-16 or Windows-1252")
	}
	const dosEndOfFile = "\x1A"
	data = bytes.TrimLeft(data, "\uFEFF")
	data = bytes.TrimRight(data, dosEndOfFile)
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data, nil
}

// byteOrder knows UTF-16 by its mark, or by the zero in its first character.
func byteOrder(data []byte) (order encoding.Endianness, isUTF16 bool) {
	if len(data) < 2 {
		return order, false
	}
	switch first, second := data[0], data[1]; {
	case first == 0xFF && second == 0xFE, first != 0 && second == 0:
		return encoding.LittleEndian, true
	case first == 0xFE && second == 0xFF, first == 0 && second != 0:
		return encoding.BigEndian, true
	}
	return order, false
}

func hasUTF8Letter(data []byte) bool {
	return bytes.ContainsFunc(data, func(r rune) bool { return r >= 0xC0 && r <= 0xFF })
}

// hasForeignWord looks for more non-ASCII bytes in a row than Western words have.
func hasForeignWord(data []byte) bool {
	const noBreakSpace, mostInARow = 0xA0, 3
	run := 0
	for _, b := range data {
		run++
		if b <= unicode.MaxASCII || b == noBreakSpace {
			run = 0
		}
		if run > mostInARow {
			return true
		}
	}
	return false
}
