package lending_test

import (
	"encoding/json"
	"strings"
	"testing"

	"keywright/app/station/internal/rules/lending"
	. "keywright/internal/testkit"
	"keywright/store"
)

// A merged return is known by the hash of these bytes, so they must stay as released.
func TestAReturnIsWrittenAsItWouldBeMarshaled(t *testing.T) {
	const awkward = `"log":[ "radios":[ <é>`
	radios := []store.RadioHistory{{Radio: store.Radio{Name: awkward}}, {Holdings: []store.Holding{{}}}}
	for _, r := range []lending.Return{
		{},
		{Radios: []store.RadioHistory{}, Log: []store.Entry{{}}},
		{ID: awkward, Radios: radios, Marks: []store.Mark{{Owner: awkward}}, Log: []store.Entry{{}, {}}, Fault: awkward},
	} {
		var written strings.Builder
		OK(t, r.WriteJSON(&written))
		Equal(t, string(Must(json.Marshal(r))(t)), written.String())
	}
}
