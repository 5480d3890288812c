package authkey_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"keywright/app/station/internal/rules/authkey"
	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

const (
	ours      p25.SUID = 0xA4398F10000000
	neighbour p25.SUID = 0xBEE00123000000
)

func radio(ref store.RadioRef, name string, unit p25.UnitID, status store.RadioStatus) store.Radio {
	r := store.Radio{Ref: ref, Name: name, Status: status}
	r.ID = unit
	return r
}

var fleet = authkey.Fleet{
	Radios: []store.Radio{
		radio(1, "Keyed", 1, store.InService),
		radio(2, "Listed", 2, store.InService),
		radio(3, "Lost", 0, store.Lost),
		radio(4, "Retired", 4, store.RetiredRadio),
		radio(5, "Erased", 0, store.InService),
		{Ref: 6, Name: "Lost with an RSI", RSI: 6, Status: store.Lost},
	},
	Keys: []store.AuthKey{
		{SUID: ours + 1, Radio: 1, State: store.AuthAcknowledged, Tag: "a"},
		{SUID: ours + 3, Radio: 3, State: store.AuthErased, Tag: "b", Exposed: true},
		{SUID: ours + 5, Radio: 5, State: store.AuthErased, Tag: "c"},
		{SUID: ours + 7, Radio: 3, State: store.AuthForgotten, Tag: "d"},
	},
}

func TestRecognize(t *testing.T) {
	for name, c := range map[string]struct {
		name    string
		suids   []p25.SUID
		partial bool
		want    string
	}{
		"by a SUID on record":          {suids: []p25.SUID{neighbour + 2, ours + 1}, want: "Keyed, sure"},
		"by Radio ID":                  {suids: []p25.SUID{ours + 2}, want: "Listed, sure"},
		"a Radio ID on another system": {suids: []p25.SUID{neighbour + 1}, want: "Keyed, in doubt"},
		"two Radio IDs":                {suids: []p25.SUID{ours + 2, ours + 4}, want: "could be either"},
		"two records' SUIDs":           {suids: []p25.SUID{ours + 1, ours + 3}, want: "could be either"},
		"a stranger":                   {suids: []p25.SUID{ours + 9}, want: "nobody, sure"},
		"a new name":                   {name: "New", suids: []p25.SUID{ours + 9}, want: "New, sure"},
		"a SUID that an erasure freed": {name: "New", suids: []p25.SUID{ours + 5}, want: "New, sure"},
		"another's SUID":               {name: "Listed", suids: []p25.SUID{ours + 1}, want: `so this is not "Listed"`},
		"another's Radio ID":           {name: "New", suids: []p25.SUID{ours + 2}, want: `so this is not "New"`},
		"lacks its SUID":               {name: "Keyed", suids: []p25.SUID{ours + 9}, want: "it lacks SUID"},
		"lacks its Radio ID":           {name: "listed", suids: []p25.SUID{ours + 9}, want: "Listed, in doubt"},
		"may have its SUID": {
			name: "Keyed", suids: []p25.SUID{ours + 9}, partial: true, want: "Keyed, in doubt",
		},
	} {
		match, err := fleet.Recognize(c.name, authkey.Shown{SUIDs: c.suids, Whole: !c.partial})
		if got := describeMatch(match, err); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func describeMatch(match authkey.Match, err error) string {
	switch {
	case err != nil:
		return err.Error()
	case match.Doubt != "":
		return match.Radio.Name + ", in doubt"
	case match.Radio.Name == "":
		return "nobody, sure"
	}
	return match.Radio.Name + ", sure"
}

func TestPermit(t *testing.T) {
	for name, c := range map[string]struct {
		radio store.Radio
		suid  p25.SUID
		also  []p25.SUID
		want  string
	}{
		"its own":                    {radio: fleet.Radios[0], suid: ours + 1, want: "<nil>"},
		"a forgotten SUID":           {suid: ours + 7, want: "<nil>"},
		"another's":                  {radio: fleet.Radios[1], suid: ours + 1, want: "that radio's alone"},
		"a lost radio":               {radio: fleet.Radios[2], suid: ours + 9, want: "is marked lost"},
		"a lost radio's, erased":     {radio: fleet.Radios[1], suid: ours + 3, want: `lost radio "Lost"`},
		"beside a lost radio's SUID": {suid: ours + 9, also: []p25.SUID{ours + 3}, want: `lost radio "Lost"`},
		"a retired radio's Radio ID": {suid: ours + 4, want: `retired radio "Retired"`},
		"a lost radio's RSI":         {suid: ours + 6, want: "Lost with an RSI"},
	} {
		err := fleet.Permit(c.radio, c.suid, authkey.Shown{SUIDs: c.also})
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestAdmit(t *testing.T) {
	OK(t, fleet.Admit(store.AuthKey{SUID: neighbour + 1, Radio: 1, Tag: "a"}))
	ErrorHas(t, fleet.Admit(store.AuthKey{SUID: ours + 2, Radio: 2, Tag: "a"}), "each needs its own")
	ErrorHas(t, fleet.Admit(store.AuthKey{SUID: ours + 3, Radio: 3, Tag: "b"}), "was exposed")
}

// history makes one SUID's keys, from their states.
func history(states string) (h authkey.History) {
	for i, state := range strings.Fields(states) {
		key := store.AuthKey{Ref: store.AuthKeyRef(i + 1), SUID: ours, State: store.AuthState(state)}
		key.Tag = store.Tag(fmt.Sprint(i))
		h = append(h, key)
	}
	return h
}

func states(keys []store.AuthKey) string {
	var words []string
	for _, key := range keys {
		words = append(words, string(key.State))
	}
	return strings.Join(words, " ")
}

func TestAnswers(t *testing.T) {
	now := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	before := history("replaced acknowledged waiting")
	next, _ := before.Current(ours)
	sending := before.Sending(next, now)
	Equal(t, "replaced unknown unknown", states(sending))
	Equal(t, "replaced replaced acknowledged", states(sending.Loaded(next, now)))
	Equal(t, states(before), states(sending.Undone(before)))
	Equal(t, states(sending), states(sending.Observed([]kmm.SUIDItem{{SUID: ours, HasKey: true}}, now)))
	Equal(t, "replaced missing missing", states(sending.Observed([]kmm.SUIDItem{{SUID: ours}}, now)))
	Equal(t, "replaced erased waiting", states(before.Erasing(now).Erased(now)))
}

func TestForCentre(t *testing.T) {
	for keys, want := range map[string]string{
		"replaced acknowledged waiting": "acknowledged",
		"missing waiting":               "waiting",
		"unknown unknown waiting":       "",
		"erased":                        "",
	} {
		picked, _ := authkey.Fleet{}.ForCentre(history(keys))
		Equal(t, want, states(picked))
	}
}

func TestMerge(t *testing.T) {
	for _, c := range []struct{ base, other, want string }{
		{base: "acknowledged", other: "replaced acknowledged", want: "replaced acknowledged"},
		{base: "acknowledged", other: "erased", want: "erased"},
		{base: "acknowledged", other: "forgotten", want: "acknowledged"},
		{base: "acknowledged", other: "forgotten acknowledged", want: "forgotten acknowledged"},
		{base: "acknowledged", other: "", want: "acknowledged"},
	} {
		merged := authkey.Merge(history(c.base), history(c.other), nil)
		Equal(t, c.want, states(merged))
		Equal(t, c.want, states(authkey.Merge(merged, history(c.other), nil)))
	}
	rival := history("acknowledged")
	rival[0].Tag = "another"
	Equal(t, "unknown unknown", states(authkey.Merge(history("acknowledged"), rival, nil)))
}
