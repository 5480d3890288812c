package roster_test

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"keywright/app/station/internal/rules/roster"
	. "keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/store"
)

func TestEveryMemberOfAnEditIsDeclaredOnce(t *testing.T) {
	var all roster.Edit
	for _, f := range roster.Fields() {
		Equal(t, false, f.IsIn(all))
		OK(t, f.Set(&all, "7"))
	}
	for member, value := range reflect.ValueOf(all).Fields() {
		if value.IsNil() && member.Name != "Own" { // the officer declares those columns
			t.Errorf("Edit.%s has no entry in fields", member.Name)
		}
	}
	var radio, other store.Radio
	Equal(t, len(roster.Fields()), len(roster.Apply(all, &radio)))
	roster.Apply(roster.SharedPart(radio), &other)
	for _, f := range roster.Fields() {
		Equal(t, "7", f.Of(radio))
		Equal(t, f.IsShared, f.Of(other) == "7")
	}
	Equal(t, nil, roster.Apply(all, &radio))
}

func TestARosterKnowsARadioByItsSerialFirst(t *testing.T) {
	radios := []store.Radio{{Name: "Reyes", Serial: "S1"}, {Name: "Kim", Serial: "S2"}, {Name: "Base"}}
	radios[2].ID = 7
	// A row is name/serial. Its match is the record's name, then the name that it is to have.
	for rows, want := range map[string]string{
		"Reyes/S1":          "Reyes>Reyes",
		"reyes/s1":          "Reyes>Reyes",
		"/S1":               "Reyes>Reyes",
		"Chief/S1":          "Reyes>Chief",
		"Kim/S1 Reyes/S2":   "Reyes>Kim Kim>Reyes",
		"Reyes/S9 Spare/S1": "new>Reyes Reyes>Spare",
		"Reyes/S9":          "Reyes>Reyes!serial",
		"Base/S9":           "Base>Base",
		"Kim/":              "Kim>Kim",
		"/S9":               "new>S9",
		"/":                 "Base>Base",
		"Reyes/S9 Reyes/S1": "new>Reyes (S9) Reyes>Reyes",
		"Kim/S1":            "refused",
		"A/S8 B/s8":         "new>A refused",
		"A/ a/":             "new>A refused",
		"/S1 Reyes/":        "Reyes>Reyes refused",
	} {
		var listed []roster.Listed
		for row := range strings.FieldsSeq(rows) {
			name, serial, _ := strings.Cut(row, "/")
			listed = append(listed, roster.Listed{Name: name, Serial: native.Serial(serial), UnitID: 7})
		}
		var got []string
		for i, match := range roster.MatchRoster(radios, listed) {
			words := fmt.Sprintf("%s>%s", cmp.Or(match.Radio, &store.Radio{Name: "new"}).Name, match.Name)
			if match.HasOtherSerial(listed[i]) {
				words += "!serial"
			}
			if match.Err != nil {
				words = "refused"
			}
			got = append(got, words)
		}
		Equal(t, rows+": "+want, rows+": "+strings.Join(got, " "))
	}
}
