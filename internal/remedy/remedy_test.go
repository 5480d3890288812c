package remedy_test

import (
	"errors"
	"fmt"
	"testing"

	"keywright/internal/remedy"
	. "keywright/internal/testkit"
)

func TestExplain(t *testing.T) {
	wording := remedy.Wording{remedy.ListKeys: "run keys", remedy.Enroll: "press Enrol"}
	noKey := fmt.Errorf("no such key; %w", remedy.ListKeys)
	for name, c := range map[string]struct {
		err  error
		want string
	}{
		"wrapped":  {err: fmt.Errorf("row 3: %w", noKey), want: "row 3: no such key; run keys"},
		"joined":   {err: errors.Join(noKey, remedy.Enroll), want: "no such key; run keys\npress Enrol"},
		"unworded": {err: remedy.ListRadios, want: "see the list of radios"},
		"a user's text that only resembles one": {
			err:  fmt.Errorf("radio %q is lost", "enroll it first"),
			want: `radio "enroll it first" is lost`,
		},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, c.want, wording.Explain(c.err)) })
	}
}

func TestSubjects(t *testing.T) {
	wording := remedy.Wording{remedy.ShowPassword: "show %[2]s of %[1]q"}
	Equal(t, `show zone of "100%"`, wording.Say(remedy.ShowPassword, "100%", "zone"))
	Equal(t, string(remedy.ShowPassword), remedy.Wording{}.Say(remedy.ShowPassword, "a", "zone"))
}
