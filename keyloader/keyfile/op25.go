package keyfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

// maxOP25Size holds some 15,000 AES keys.
const maxOP25Size = 4 << 20

// IsOP25 reports whether a file has the form of OP25's keys.json.
func IsOP25(data []byte) bool {
	const marksAndSpaces = "\xEF\xBB\xBF\xFF\xFE\x00 \t\r\n"
	start := slices.IndexFunc(data, func(b byte) bool { return bytes.IndexByte([]byte(marksAndSpaces), b) < 0 })
	if start < 0 || data[start] != '{' {
		return false
	}
	head := bytes.ReplaceAll(data[:min(len(data), 4<<10)], []byte{0}, nil)
	return bytes.Contains(bytes.ToLower(head), []byte("algid"))
}

// looseJSON finds strings, so as to leave them alone, and what people write that JSON forbids.
var looseJSON = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[\w.+-]+|,\s*[}\]]`)

// strictJSON puts quotes round numbers, which may be hex, and removes last commas.
func strictJSON(data []byte) []byte {
	return looseJSON.ReplaceAllFunc(data, func(found []byte) []byte {
		switch found[0] {
		case '"':
			return found
		case ',':
			return found[1:]
		}
		return fmt.Appendf(nil, `"%s"`, found)
	})
}

// readOP25 reads an object from key IDs to keys, in the file's order.
func (r *listReader) readOP25(data []byte) error {
	if !r.options.decisions().IsZero() {
		return errors.New("it is OP25's JSON, and has no columns to decide about")
	}
	if len(data) > maxOP25Size {
		return limit.Errorf("it is over the limit of %d MiB for OP25's keys; split it", maxOP25Size>>20)
	}
	data, err := text.Decode(data)
	if err != nil {
		return err
	}
	data = strictJSON(data)
	defer clear(data)
	decoder := json.NewDecoder(bytes.NewReader(data))
	// The decoder's own errors quote what they stumble on.
	damaged := func() error {
		line := 1 + bytes.Count(data[:decoder.InputOffset()], []byte("\n"))
		return remark.Line(line).Faultf(remark.Unreadable,
			"from here it is not OP25's JSON; check the brackets, quotes and commas")
	}
	if _, err := decoder.Token(); err != nil {
		return damaged()
	}
	for number := 1; decoder.More(); number++ {
		token, err := decoder.Token()
		id, isName := token.(string)
		var fields map[string]json.RawMessage
		if err != nil || !isName || decoder.Decode(&fields) != nil {
			return damaged()
		}
		r.addOP25(remark.Item("key %d", number), id, fields)
	}
	if _, err := decoder.Token(); err != nil {
		return damaged()
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return damaged()
	}
	return nil
}

func (r *listReader) addOP25(place remark.Place, id string, fields map[string]json.RawMessage) {
	d, err := op25Key(id, fields["algid"], fields["key"])
	if err != nil {
		r.fault(place, err)
		return
	}
	d.place = place
	r.drafts = append(r.drafts, d)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if name != "algid" && name != "key" {
			r.note(place, remark.NotRead, "its field %q was not read", text.Excerpt(name, 24))
		}
	}
}

func op25Key(id string, algid, key json.RawMessage) (d draft, err error) {
	n, err := table.ParseInt(id, false)
	if err != nil || n > 0xFFFF {
		return d, errors.New("its ID must be from 0 to 65535, in decimal or after 0x")
	}
	d.key.KeyID = p25.KeyID(n)

	var algorithm string
	if json.Unmarshal(algid, &algorithm) != nil {
		return d, errors.New("it needs an algid, such as 0x84")
	}
	d.key.Algorithm, err = p25.ParseAlgorithm(algorithm)
	if err != nil {
		return d, err
	}
	d.hasAlgorithm = true

	var items []string
	if json.Unmarshal(key, &items) != nil {
		return d, errors.New("it needs a key, as a list of bytes")
	}
	material := make([]byte, len(items))
	for i, item := range items {
		b, err := table.ParseInt(item, false)
		if err != nil || b > 0xFF {
			clear(material)
			return d, fmt.Errorf("byte %d of the key must be from 0 to 255, in decimal or after 0x", i+1)
		}
		material[i] = byte(b)
	}
	d.key.Material = p25.NewSecret(material)
	return d, nil
}
