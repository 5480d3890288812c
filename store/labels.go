package store

import (
	"strconv"
	"strings"
)

// PlainName is a successor's name without the number that makes it unique in the vault.
func (k Key) PlainName() string {
	if k.Replaces == 0 {
		return k.Name
	}
	return withoutNumber(k.Name)
}

// Label is what people read: the plain name, and for a successor its generation.
func (k Key) Label() string { return KeyLabel(k.Name, k.Generation) }

// KeyLabel is the label of a key with that name and generation.
func KeyLabel(name string, generation int) string {
	if generation < 2 {
		return name
	}
	return withoutNumber(name) + " gen " + strconv.Itoa(generation)
}

// withoutNumber drops an ending such as " (2)".
func withoutNumber(name string) string {
	inner, isClosed := strings.CutSuffix(name, ")")
	plain, isOpened := strings.CutSuffix(strings.TrimRight(inner, "0123456789"), " (")
	if isClosed && isOpened && len(plain)+2 < len(inner) {
		return plain
	}
	return name
}
