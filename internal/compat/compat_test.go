package compat_test

import (
	"testing"

	"keywright/internal/compat"
	. "keywright/internal/testkit"
)

func TestMissingHistoryIsExplained(t *testing.T) {
	_, err := compat.Source(t.TempDir(), "b0ad4d2", t.TempDir())
	ErrorHas(t, err, "release b0ad4d2 is not in the git history", "git fetch --unshallow")
}

// A comparison is JSON, what became of it, and the fault in that, if any.
type comparison struct {
	was, is, fault string
}

func compare(t *testing.T, check func(released, now []byte) error, comparisons []comparison) {
	for _, c := range comparisons {
		err := check([]byte(c.was), []byte(c.is))
		if c.fault == "" {
			OK(t, err)
		} else {
			ErrorHas(t, err, c.fault)
		}
	}
}

func TestKeepsFields(t *testing.T) {
	compare(t, compat.KeepsFields, []comparison{
		{was: `[{"a": 1}, {"a": null}]`, is: `[{"a": 2, "b": true}]`},
		{was: `{"notes": ["old"]}`, is: `{"notes": []}`},
		{was: `{"notes": []}`, is: `{"notes": null}`, fault: "$.notes was a list, and is null"},
		{was: `{"notes": ["old"]}`, is: `{"notes": [{}]}`, fault: "$.notes[] was a string, and is an object"},
		{was: `{"keys": [{"sln": 1}]}`, is: `{"keys": [{"slot": 1}]}`, fault: "$.keys[].sln is gone"},
		{was: `[{"sln": 1}]`, is: `[]`, fault: "$[].sln is gone"},
		{was: `{"sln": 1}`, is: `{"sln": "1"}`, fault: "$.sln was a number, and is a string"},
		{was: `{"keyset": null}`, is: `{}`, fault: "$.keyset is gone"},
		{was: `{}`, is: `{} {}`, fault: "not one JSON value"},
	})
}

func TestKeepsValues(t *testing.T) {
	compare(t, compat.KeepsValues, []comparison{
		{was: `[{"a": 1}]`, is: `[{"a": 1, "b": 2}, {"a": 3}]`},
		{was: `[{"a": 1}]`, is: `[{"a": 2}]`, fault: "$[0].a was 1, and is 2"},
		{was: `[1, 2]`, is: `[1]`, fault: "$ had 2 items, and has 1"},
		{was: `{"a": "x"}`, is: `{}`, fault: "$.a was a string, and is null"},
	})
}
