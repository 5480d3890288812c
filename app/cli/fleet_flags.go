package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/store"
)

// addRecordFlags gives a command a flag for each field of a radio, but for those that it takes in another way.
func addRecordFlags(c *cobra.Command, edit *station.RadioEdit, except ...string) {
	for _, f := range station.RadioFields() {
		switch {
		case slices.Contains(except, f.Name):
		case f.Kind == station.GroupsField:
			listFlag(c, &edit.Groups, f.Name, f.Help)
		case f.Kind == station.NumberField:
			addFieldFlag(c, edit, f, number(0, f.Max))
		case f.Kind == station.FirmwareField:
			addFieldFlag(c, edit, f, versionFlag)
		case f.Name == "kind":
			addFieldFlag(c, edit, f, choice(append([]string{"radio"}, f.Choices...)...))
		case f.Choices != nil:
			addFieldFlag(c, edit, f, choice(f.Choices...))
		default:
			addFieldFlag(c, edit, f, words[string]())
		}
	}
	edit.Own = &[]store.OwnField{}
	own := parser[store.OwnField]{kind: "COLUMN=TEXT", parse: parseOwnField}
	own.repeated(c, edit.Own, "own", "its value in a column of your own, or with no text none; may be repeated")
}

func parseOwnField(given string) (store.OwnField, error) {
	column, value, hasValue := strings.Cut(given, "=")
	if !hasValue {
		return store.OwnField{}, errors.New("give the column's name, then =, then the value")
	}
	return store.OwnField{Column: strings.TrimSpace(column), Value: strings.TrimSpace(value)}, nil
}

func addFieldFlag[T any](c *cobra.Command, edit *station.RadioEdit, f station.RadioField, p parser[T]) {
	set := func(parsed T) { _ = f.Set(edit, fmt.Sprint(parsed)) } // the parser has checked it
	c.Flags().Var(&value[T]{parser: p, set: set}, f.Name, f.Help)
}
