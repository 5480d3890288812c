package personality_test

import (
	"strings"
	"testing"

	"keywright/internal/remark"
	. "keywright/internal/testkit"
	"keywright/personality"
)

// firstFault is what the officer reads first about a text, whether or not it is YAML.
func firstFault(text string) (line int, words string) {
	d, err := personality.Parse([]byte(text))
	if err != nil {
		first := remark.In(err)[0]
		return first.Place.Line, first.Text
	}
	if len(d.Unread) == 0 {
		return 0, ""
	}
	return d.Unread[0].Line, d.Unread[0].Problem
}

func TestATabOrANoBreakSpaceIsNamedWithItsLine(t *testing.T) {
	const good = "format: 1\nname: P\nsystems:\n  - name: S\n    type: conventional\n" +
		"    channels:\n      - {name: A, rx: 154.43}\n"
	for _, c := range []struct {
		old, new string
		line     int
		named    string
	}{
		{old: "    type", new: "\ttype", line: 5, named: "a tab"},
		{old: "    type", new: "  \ttype", line: 5, named: "a tab"},
		{old: "  - name", new: "\t- name", line: 4, named: "a tab"},
		{old: "    type", new: "\u00A0\u00A0\u00A0\u00A0type", line: 5, named: "a no-break space"},
		{old: "    type", new: "   \u00A0type", line: 5, named: "a no-break space"},
		{old: "name: P", new: "name:\u00A0P", line: 2, named: "a no-break space"},
		{old: "format: 1", new: "format:\u00A01", line: 1, named: "a no-break space"},
		{old: "- name: S", new: "-\u202Fname: S", line: 4, named: "a no-break space"},
		{old: ", rx", new: ",\u00A0rx", line: 7, named: "a no-break space"},
		{old: "rx: ", new: "rx:\u00A0", line: 7, named: "a no-break space"},
	} {
		line, words := firstFault(strings.Replace(good, c.old, c.new, 1))
		Equal(t, c.line, line)
		Mentions(t, words, c.named)
	}
	line, _ := firstFault(strings.Replace(good, "name: P", "name: \"P\u00A0Q\"", 1))
	Equal(t, 0, line)
}
