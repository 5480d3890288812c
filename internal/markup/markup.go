// Package markup puts limits in front of encoding/xml.
//
// That package keeps whatever it is given, and needs seconds to reach the end
// of a large file. [Survey] goes over the tags first, many times faster and in
// little memory, so that a file past a limit is refused before it is decoded.
package markup

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
)

// The limits of a document.
const (
	MaxDepth      = 32
	MaxElements   = 500_000
	maxAttributes = 100
	// maxPiece bounds a tag with the text that follows it.
	maxPiece = 32 << 20
)

// Survey checks a document's nesting, and gives visit each opening tag, from
// after its < to before its >. It leaves all other faults to the decoder.
func Survey(r io.Reader, visit func(tag []byte) error) error {
	pieces := bufio.NewScanner(r)
	pieces.Buffer(make([]byte, 64<<10), maxPiece)
	pieces.Split(splitAtTags)
	depth := 0
	for pieces.Scan() {
		piece := pieces.Bytes()
		if len(piece) == 0 || piece[0] == '!' || piece[0] == '?' {
			continue
		}
		if piece[0] == '/' {
			depth--
			continue
		}
		tag, attributes := cutTag(piece)
		if attributes > maxAttributes {
			return limit.Errorf("an XML element has more than the limit of %d attributes", maxAttributes)
		}
		if !bytes.HasSuffix(tag, []byte("/")) {
			depth++
		}
		if depth > MaxDepth {
			return limit.Errorf("its XML is nested deeper than the limit of %d", MaxDepth)
		}
		if err := visit(tag); err != nil {
			return err
		}
	}
	if errors.Is(pieces.Err(), bufio.ErrTooLong) {
		return limit.Errorf("an XML value is over the limit of %d MiB", maxPiece>>20)
	}
	return pieces.Err()
}

// splitAtTags yields what follows each <, up to the next. Inside a comment or
// a section of raw text, a < starts nothing.
func splitAtTags(data []byte, atEnd bool) (advance int, piece []byte, err error) {
	start := bytes.IndexByte(data, '<') + 1
	if start == 0 {
		return len(data), nil, nil
	}
	rest := data[start:]
	end := "<"
	switch {
	case bytes.HasPrefix(rest, []byte("!--")):
		end = "-->"
	case bytes.HasPrefix(rest, []byte("![CDATA[")):
		end = "]]>"
	case bytes.HasPrefix(rest, []byte("?")):
		end = "?>"
	}
	if length := bytes.Index(rest, []byte(end)); length >= 0 {
		return start + length, rest[:length], nil
	}
	if atEnd {
		return len(data), rest, nil
	}
	return start - 1, nil, nil
}

// cutTag finds the > that is outside quotes.
func cutTag(piece []byte) (tag []byte, attributes int) {
	var quote byte
	for i, b := range piece {
		switch {
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '"', b == '\'':
			quote = b
			attributes++
		case b == '>':
			return piece[:i], attributes
		}
	}
	return piece, attributes
}

// Name returns the name in a tag from [Survey], without its prefix.
func Name(tag []byte) []byte {
	start := 0
	for i, b := range tag {
		if b <= ' ' || b == '/' {
			return tag[start:i]
		}
		if b == ':' {
			start = i + 1
		}
	}
	return tag[start:]
}

// Root returns the name of a file's outermost element, or "" if it is not XML.
func Root(data []byte) string {
	head := asciiHead(data)
	if !bytes.HasPrefix(bytes.TrimSpace(head), []byte("<")) {
		return ""
	}
	root := ""
	_ = Survey(bytes.NewReader(head), func(tag []byte) error { // the first tag ends it
		root = string(Name(tag))
		return io.EOF
	})
	return root
}

// asciiHead is the start of a file, less byte-order marks, UTF-16's zeros and all else but ASCII.
func asciiHead(data []byte) []byte {
	var head []byte
	for _, b := range data[:min(len(data), 16<<10)] {
		if b != 0 && b < 0x80 {
			head = append(head, b)
		}
	}
	return head
}

// Unmarshal is xml.Unmarshal within the limits, for any encoding that
// text.Decode knows. Its errors quote nothing, since the text may hold keys.
func Unmarshal(data []byte, into any) error {
	data, err := text.Decode(data)
	if err != nil {
		return err
	}
	elements := 0
	err = Survey(bytes.NewReader(data), func([]byte) error {
		elements++
		if elements > MaxElements {
			return limit.Errorf("it has more than the limit of %d XML elements; split it", MaxElements)
		}
		return nil
	})
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if decoder.Decode(into) != nil {
		line, _ := decoder.InputPos()
		return remark.Line(line).Faultf(remark.Unreadable, "the XML is damaged or cut short; export it again")
	}
	return nil
}
