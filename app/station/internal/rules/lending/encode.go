package lending

import (
	"bytes"
	"encoding/json"
	"io"

	"keywright/store"
)

// WriteJSON writes the bytes that json.Marshal would, a radio or an entry at a
// time. A large return's JSON is several times the size of its values.
func (r Return) WriteJSON(w io.Writer) error {
	outline := r
	if r.Radios != nil {
		outline.Radios = []store.RadioHistory{}
	}
	if r.Log != nil {
		outline.Log = []store.Entry{}
	}
	rest, err := json.Marshal(outline)
	if err == nil {
		rest, err = writeList(w, rest, `"radios":[`, r.Radios)
	}
	if err == nil {
		rest, err = writeList(w, rest, `"log":[`, r.Log)
	}
	if err == nil {
		_, err = w.Write(rest)
	}
	return err
}

// writeList writes an outline up to the start of one of its empty lists, and then that list's items.
func writeList[T any](w io.Writer, outline []byte, start string, items []T) (rest []byte, err error) {
	before, rest, isThere := bytes.Cut(outline, []byte(start))
	if !isThere {
		return outline, nil
	}
	if _, err := io.WriteString(w, string(before)+start); err != nil {
		return nil, err
	}
	for i, item := range items {
		body, err := json.Marshal(item)
		if err != nil {
			return nil, err
		}
		if i < len(items)-1 {
			body = append(body, ',')
		}
		if _, err := w.Write(body); err != nil {
			return nil, err
		}
	}
	return rest, nil
}
