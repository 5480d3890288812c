package importer

import (
	"encoding/xml"
	"strings"

	"keywright/internal/text"
)

// maxFieldLength is far more than any name or value that CPS allows.
const maxFieldLength = 200

// element is any part of a codeplug's XML.
type element struct {
	XMLName  xml.Name
	Name     string     `xml:"Name,attr"`
	Key      string     `xml:"ReferenceKey,attr"`
	Value    string     `xml:",chardata"`
	Children []*element `xml:",any"`
}

func (e *element) is(tag, name string) bool {
	return e.XMLName.Local == tag && fieldKey(e.Name) == fieldKey(name)
}

// below follows a path of tags.
func (e *element) below(tags ...string) (found []*element) {
	if len(tags) == 0 {
		return []*element{e}
	}
	for _, child := range e.Children {
		if child.XMLName.Local == tags[0] {
			found = append(found, child.below(tags[1:]...)...)
		}
	}
	return found
}

// search finds elements at any depth. It gives each the keys of those that enclose it, the innermost last.
func (e *element) search(tag, name string, keys []string, found func(e *element, keys []string)) {
	if e.is(tag, name) {
		found(e, keys)
	}
	if e.Key != "" {
		keys = append(keys[:len(keys):len(keys)], clip(e.Key))
	}
	for _, child := range e.Children {
		child.search(tag, name, keys, found)
	}
}

// record is a node's fields. Their names have stray spaces, so they are kept without any.
type record struct {
	key    string
	fields map[string]string
}

func fieldKey(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), "")) }

func clip(value string) string { return text.Shorten(text.Tidy(value), maxFieldLength) }

func newRecord(key string, fields []*element) record {
	r := record{key: clip(key), fields: map[string]string{}}
	for _, f := range fields {
		r.fields[fieldKey(f.Name)] = clip(f.Value)
	}
	return r
}

func (r record) get(name string) string { return r.fields[fieldKey(name)] }

func (r record) is(name string) bool { return strings.EqualFold(r.get(name), "true") }

func (e *element) record() record { return newRecord(e.Key, e.below("Section", "Field")) }

func (e *element) list(name string) (items []record) {
	for _, item := range e.below("Section", "EmbeddedRecset", "EmbeddedNode") {
		if item.is("EmbeddedNode", name) {
			items = append(items, newRecord(item.Key, item.below("EmbeddedSection", "Field")))
		}
	}
	return items
}
