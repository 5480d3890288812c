package roster

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"keywright/internal/text"
	"keywright/store"
)

// This file has the roster as a table: its fields, and the columns that the officer has added.

const longestNote = 2000

// MakersFirmware is the own column that takes a roster's firmware version for another maker's radio.
const MakersFirmware = "Maker's firmware"

// Column is one of the roster's.
type Column struct {
	// Name is a field's, and empty for one of the officer's own columns.
	Name  string
	Label string
	Of    func(store.Radio) string
}

// Columns lists the fields, and then each own column in which any of the radios has a value.
func Columns(radios iter.Seq[store.Radio]) (columns []Column) {
	for _, f := range fields {
		columns = append(columns, Column{Name: f.Name, Label: f.Label, Of: f.Of})
	}
	isListed := map[string]bool{}
	for radio := range radios {
		for _, own := range radio.Own {
			if !isListed[lower(own.Column)] {
				isListed[lower(own.Column)] = true
				of := func(r store.Radio) string { return OwnValue(r, own.Column) }
				columns = append(columns, Column{Label: own.Column, Of: of})
			}
		}
	}
	return columns
}

func findOwn(all []store.OwnField, column string) int {
	return slices.IndexFunc(all, func(own store.OwnField) bool { return strings.EqualFold(own.Column, column) })
}

// OwnValue is empty for a column in which the radio has none.
func OwnValue(r store.Radio, column string) string {
	if i := findOwn(r.Own, column); i >= 0 {
		return r.Own[i].Value
	}
	return ""
}

func applyOwn(edits []store.OwnField, r *store.Radio) (changes []Change) {
	for _, edit := range edits {
		from := OwnValue(*r, edit.Column)
		if from == edit.Value {
			continue
		}
		changes = append(changes, Change{Field: edit.Column, From: from, To: edit.Value})
		r.Own = slices.Clone(r.Own)
		switch i := findOwn(r.Own, edit.Column); {
		case i < 0:
			r.Own = append(r.Own, edit)
		case edit.Value == "":
			r.Own = slices.Delete(r.Own, i, i+1)
		default:
			r.Own[i].Value = edit.Value
		}
	}
	return changes
}

func checkOwn(all []store.OwnField) error {
	for _, own := range all {
		if err := text.CheckName(own.Column, 2*MaxName); err != nil {
			return fmt.Errorf("a column of your own: %w; correct it", err)
		}
		if err := text.CheckName(own.Value, longestNote); err != nil {
			return fmt.Errorf("the value of %q: %w; correct it", own.Column, err)
		}
	}
	return nil
}

// AsShown is a column for a list that people read. There the firmware is what the radio runs, as far as that is known.
func AsShown(c Column) Column {
	if c.Name == "firmware" {
		c.Of = func(r store.Radio) string {
			return cmp.Or(string(r.Seen.Firmware), OwnValue(r, MakersFirmware), string(r.Plan.Firmware))
		}
	}
	return c
}
