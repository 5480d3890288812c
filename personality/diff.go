package personality

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"keywright/personality/image"
	"keywright/personality/internal/field"
	"keywright/personality/model"
	"keywright/serialproto/native"
)

// Change is one difference between personalities.
type Change struct {
	// Place is in the officer's terms, such as County/Dispatch.
	Place string `json:"place"`
	What  string `json:"change"`
	// Weakens is set where the change makes calls or keys less safe.
	Weakens bool `json:"weakens_privacy"`
}

func (c Change) String() string { return c.Place + ": " + c.What }

// Diff lists what changes from old to next. It is empty only for equal
// personalities.
func Diff(old, next *model.Personality) []Change {
	d := &differ{changes: []Change{}}
	d.fields("Radio", *old, *next)
	compare(d, old.Keybanks, next.Keybanks, func(b model.Keybank) string { return fmt.Sprint("Keybank ", b.Bank) }, nil)
	compare(d, old.Systems, next.Systems, func(s model.System) string { return s.Name }, func(was, is model.System) {
		compare(d, was.Sites, is.Sites, func(site model.Site) string { return is.Name + " site " + site.Name }, nil)
	})
	d.entries(slices.Collect(old.Entries()), slices.Collect(next.Entries()))
	compare(d, old.Zones, next.Zones, func(z model.Zone) string { return "Zone " + z.Name }, nil)
	if len(d.changes) == 0 && image.Digest(old) != image.Digest(next) {
		d.add("Radio", false, "the order of items changed")
	}
	return d.changes
}

type differ struct{ changes []Change }

func (d *differ) add(place string, weakens bool, format string, args ...any) {
	d.changes = append(d.changes, Change{place, fmt.Sprintf(format, args...), weakens})
}

// compare pairs items by their place.
func compare[T any](d *differ, old, next []T, place func(T) string, nested func(was, is T)) {
	remaining := map[string]T{}
	for _, was := range old {
		remaining[place(was)] = was
	}
	for _, is := range next {
		was, found := remaining[place(is)]
		if delete(remaining, place(is)); !found {
			d.add(place(is), false, "added")
			continue
		}
		if d.fields(place(is), was, is); nested != nil {
			nested(was, is)
		}
	}
	for _, was := range old {
		if _, gone := remaining[place(was)]; gone {
			zone, _ := any(was).(model.Zone)
			d.add(place(was), zone.Protected, "removed")
		}
	}
}

// strength ranks the values of the fields that guard privacy.
var strength = map[string]map[string]int{
	"fill_port":           {string(native.FillWrappedOnly): 1, string(native.FillOff): 2},
	"tamper":              {string(model.Off): -1},
	"protected":           {"true": 1},
	"user_selects_key":    {"true": -1},
	"user_edits_channels": {"true": -1},
	"default_voice":       {string(model.Private): 1},
}

// fields compares two structs of one type, but for their lists of structs.
func (d *differ) fields(place string, old, next any, skip ...string) {
	a, b := reflect.ValueOf(old), reflect.ValueOf(next)
	for _, f := range field.Of(a.Type()) {
		if f.Type.Kind() == reflect.Slice && f.Type.Elem().Kind() == reflect.Struct || slices.Contains(skip, f.Name) {
			continue
		}
		was, is := shown(a.FieldByIndex(f.Index)), shown(b.FieldByIndex(f.Index))
		if was != is {
			d.add(place, strength[f.Name][is] < strength[f.Name][was], "%s %s → %s", strings.ReplaceAll(f.Name, "_", " "), was, is)
		}
	}
}

func shown(v reflect.Value) string {
	if v.IsZero() && v.Kind() != reflect.Bool {
		return "none"
	}
	return cmp.Or(field.Text(v), "none")
}

// address is what an entry reaches on the air, whatever it is called.
func address(e model.Entry) string {
	switch {
	case e.Channel != nil:
		return fmt.Sprintf("%v MHz", e.Channel.RX)
	case e.Unit != 0:
		return fmt.Sprint("unit ", e.Unit)
	}
	return fmt.Sprint("group ", e.Group)
}

func modeWord(m model.Mode) string {
	if m.Voice == model.Private {
		return cmp.Or(string(m.Privacy), string(m.Voice))
	}
	return string(m.Voice)
}

func privacyRank(m model.Mode) int {
	return slices.Index([]string{string(model.Selectable), string(model.Forced)}, modeWord(m))
}

func (d *differ) entries(old, next []model.Entry) {
	remaining, guarded := map[model.Ref]model.Entry{}, map[string]model.Entry{}
	for _, was := range old {
		remaining[was.Ref()] = was
		if best, ok := guarded[address(was)]; !ok || privacyRank(was.Mode) > privacyRank(best.Mode) {
			guarded[address(was)] = was
		}
	}
	for _, is := range next {
		place := string(is.Ref())
		was, found := remaining[is.Ref()]
		delete(remaining, is.Ref())
		if found {
			d.entry(place, was, is)
		} else {
			d.add(place, false, "added (%s, %s)", address(is), modeWord(is.Mode))
		}
		// A new name must not hide that an address lost its privacy.
		if best, ok := guarded[address(is)]; ok && (!found || address(was) != address(is)) && privacyRank(is.Mode) < privacyRank(best.Mode) {
			d.add(place, true, "%s on %s, which %s had as %s", modeWord(is.Mode), address(is), best.Ref(), modeWord(best.Mode))
		}
	}
	for _, was := range old {
		if _, gone := remaining[was.Ref()]; gone {
			d.add(string(was.Ref()), was.Unit != 0 && was.Voice == model.Private && was.System.DefaultVoice != model.Private, "removed")
		}
	}
}

func (d *differ) entry(place string, was, is model.Entry) {
	from, to := modeWord(was.Mode), modeWord(is.Mode)
	if from != to {
		if was.Voice != is.Voice {
			from, to = strings.TrimSpace(string(was.Voice)+" "+string(was.Privacy)), strings.TrimSpace(string(is.Voice)+" "+string(is.Privacy))
		}
		d.add(place, privacyRank(is.Mode) < privacyRank(was.Mode), "%s → %s", from, to)
	}
	if was.Voice == is.Voice && was.Key != is.Key {
		d.add(place, false, "key %d → %d", was.Key, is.Key)
	}
	if was.Channel != nil && is.Channel != nil {
		d.fields(place, *was.Channel, *is.Channel, "voice", "privacy", "key")
	} else if address(was) != address(is) {
		d.add(place, false, "%s → %s", address(was), address(is))
	}
}
