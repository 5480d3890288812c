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
	d := &differ{changes: []Change{}, old: old, next: next}
	d.fields("Radio", *old, *next)
	bankPlace := func(b model.Keybank) string { return fmt.Sprint("Keybank ", b.Bank) }
	compare(d, old.Keybanks, next.Keybanks, bankPlace, nil)
	compare(d, old.Systems, next.Systems, func(s model.System) string { return s.Name }, func(was, is model.System) {
		compare(d, was.Sites, is.Sites, func(site model.Site) string { return is.Name + " site " + site.Name }, nil)
	})
	d.entries(slices.Collect(old.Entries()), slices.Collect(next.Entries()))
	compare(d, old.Zones, next.Zones, func(z model.Zone) string { return "Zone " + z.Name }, d.protection)
	compare(d, old.ScanLists, next.ScanLists, func(l model.ScanList) string { return "Scan list " + l.Name }, nil)
	if len(d.changes) == 0 && image.Digest(old) != image.Digest(next) {
		d.add("Radio", false, "the order of items changed")
	}
	return d.changes
}

type differ struct {
	old, next *model.Personality
	changes   []Change
}

func (d *differ) add(place string, weakens bool, format string, args ...any) {
	d.changes = append(d.changes, Change{Place: place, What: fmt.Sprintf(format, args...), Weakens: weakens})
}

// compare pairs items by their place.
func compare[T any](d *differ, old, next []T, place func(T) string, nested func(was, is T)) {
	remaining := map[string]T{}
	for _, was := range old {
		remaining[place(was)] = was
	}
	for _, is := range next {
		was, found := remaining[place(is)]
		delete(remaining, place(is))
		if !found {
			d.add(place(is), false, "added")
			continue
		}
		d.fields(place(is), was, is)
		if nested != nil {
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
	"single_key":          {string(model.On): -1},
	"protected":           {"true": 1},
	"user_selects_key":    {"true": -1},
	"user_edits_channels": {"true": -1},
	"default_voice":       {string(model.Private): 1},
}

// fields compares two structs of one type, but for their lists of structs.
func (d *differ) fields(place string, old, next any, skip ...string) {
	before := reflect.ValueOf(old)
	after := reflect.ValueOf(next)
	for _, f := range field.Of(before.Type()) {
		listsStructs := f.Type.Kind() == reflect.Slice && f.Type.Elem().Kind() == reflect.Struct
		if listsStructs || slices.Contains(skip, f.Name) {
			continue
		}
		was := shown(before.FieldByIndex(f.Index))
		is := shown(after.FieldByIndex(f.Index))
		if was != is {
			weakens := d.weakens(f.Name, was, is)
			if f.Type == reflect.TypeFor[model.Voice]() {
				was, is = model.Voice(was).Words(), model.Voice(is).Words()
			}
			label := strings.ReplaceAll(f.Name, "_", " ")
			unset := cmp.Or(defaults[f.Name], "none")
			d.add(place, weakens, "%s %s → %s", label, cmp.Or(was, unset), cmp.Or(is, unset))
		}
	}
}

func (d *differ) weakens(field, was, is string) bool {
	if field == "hang_time" {
		return d.next.HangTime.Or(model.DefaultHangTime) < d.old.HangTime.Or(model.DefaultHangTime)
	}
	return strength[field][is] < strength[field][was]
}

// defaults has the value that each field takes when it is not set, in words.
var defaults = map[string]string{
	"hang_time": byDefault(model.DefaultHangTime), "timeout_timer": byDefault(model.DefaultTimeoutTimer),
	"fill_port": byDefault(native.FillOpen), "default_voice": byDefault(model.Digital.Words()),
	"bandwidth": byDefault(model.Narrow), "power": byDefault(model.High),
	"tamper": asTheRadioIs, "single_key": asTheRadioIs, "rekey": asTheRadioIs,
}

const asTheRadioIs = "as the radio is"

func byDefault[T any](value T) string { return fmt.Sprint(value, " (the default)") }

// shown returns a field's value as text, or "" if it is not set.
func shown(v reflect.Value) string {
	if v.IsZero() && v.Kind() != reflect.Bool {
		return ""
	}
	return field.Text(v)
}

// address is what an entry reaches on the air, whatever it is called.
func address(e model.Entry) string {
	switch {
	case e.Channel != nil:
		return fmt.Sprintf("%v MHz", e.Channel.RX)
	case e.Unit != 0:
		return fmt.Sprint("unit ", e.Unit)
	}
	return fmt.Sprint("talkgroup ", e.Group)
}

// addresses lists an entry's address and, for a repeater channel, that of its transmit frequency.
func addresses(e model.Entry) []string {
	if c := e.Channel; c != nil && c.TX != 0 && c.TX != c.RX {
		return []string{address(e), fmt.Sprintf("%v MHz", c.TX)}
	}
	return []string{address(e)}
}

// protection finds the entries that leave a protected zone, and were not just renamed.
func (d *differ) protection(was, is model.Zone) {
	if !was.Protected || !is.Protected {
		return
	}
	kept := map[string]bool{}
	for _, ref := range is.Members {
		if e, found := d.next.Entry(ref); found {
			kept[address(e)] = true
		}
	}
	for _, ref := range was.Members {
		if e, found := d.old.Entry(ref); found && !kept[address(e)] && !slices.Contains(is.Members, ref) {
			d.add("Zone "+is.Name, true, "%s is no longer protected by it", ref)
		}
	}
}

// unitMode is how a personality calls an entry's unit, with or without an entry for it.
func unitMode(p *model.Personality, e model.Entry) (model.Mode, bool) {
	system := p.System(e.System.Name)
	if system == nil || e.Unit == 0 {
		return model.Mode{}, false
	}
	return system.Individual(e.Unit).Mode, true
}

func privacyRank(m model.Mode) int {
	if m.Voice != model.Private {
		return -1
	}
	return slices.Index([]model.Privacy{model.Selectable, model.Forced}, m.Privacy)
}

func (d *differ) entries(old, next []model.Entry) {
	remaining := map[model.Ref]model.Entry{}
	guarded := map[string]model.Entry{}
	for _, was := range old {
		remaining[was.Ref()] = was
		for _, at := range addresses(was) {
			if best, ok := guarded[at]; !ok || privacyRank(was.Mode) > privacyRank(best.Mode) {
				guarded[at] = was
			}
		}
	}
	formerly := renames(old, next)
	for _, is := range next {
		place := string(is.Ref())
		former, renamed := formerly[is.Ref()]
		was, found := remaining[cmp.Or(former, is.Ref())]
		if renamed {
			d.add(place, false, "renamed from %s", former)
		}
		if found {
			delete(remaining, was.Ref())
			d.entry(place, was, is)
		} else {
			d.add(place, false, "added (%s, %s)", address(is), is.Words())
		}
		// A new name must not hide that an address lost its privacy.
		for _, at := range addresses(is) {
			if found && slices.Contains(addresses(was), at) && (!renamed || guarded[at].Ref() == former) {
				continue
			}
			if best, ok := guarded[at]; ok && privacyRank(is.Mode) < privacyRank(best.Mode) {
				d.add(place, true, "%s on %s, which %s had as %s", is.Words(), at, best.Ref(),
					best.Words())
			} else if before, ok := unitMode(d.old, is); ok && privacyRank(is.Mode) < privacyRank(before) {
				d.add(place, true, "%s on %s, which was secure by default", is.Words(), at)
			}
		}
	}
	for _, was := range old {
		if _, gone := remaining[was.Ref()]; gone {
			d.add(string(was.Ref()), d.unitLosesPrivacy(was), "removed")
		}
	}
}

// renames maps each new name to one that is gone from the same system and address.
func renames(old, next []model.Entry) map[model.Ref]model.Ref {
	type spot struct{ system, address string }
	refs := func(entries []model.Entry) map[model.Ref]bool {
		set := map[model.Ref]bool{}
		for _, e := range entries {
			set[e.Ref()] = true
		}
		return set
	}
	before := refs(old)
	after := refs(next)
	gone := map[spot][]model.Ref{}
	formerly := map[model.Ref]model.Ref{}
	for _, was := range old {
		at := spot{system: was.System.Name, address: address(was)}
		if !after[was.Ref()] {
			gone[at] = append(gone[at], was.Ref())
		}
	}
	for _, is := range next {
		at := spot{system: is.System.Name, address: address(is)}
		if !before[is.Ref()] && len(gone[at]) > 0 {
			formerly[is.Ref()] = gone[at][0]
			gone[at] = gone[at][1:]
		}
	}
	return formerly
}

func (d *differ) unitLosesPrivacy(was model.Entry) bool {
	now, ok := unitMode(d.next, was)
	return ok && privacyRank(now) < privacyRank(was.Mode)
}

func (d *differ) entry(place string, was, is model.Entry) {
	if from, to := was.Words(), is.Words(); from != to {
		d.add(place, privacyRank(is.Mode) < privacyRank(was.Mode), "%s → %s", from, to)
	}
	if was.Voice == is.Voice && was.Key != is.Key {
		d.add(place, false, "key %d → %d", was.Key, is.Key)
	}
	if was.Voice == is.Voice && was.Algorithm != is.Algorithm {
		weakens := was.Algorithm == model.AES256 || is.Algorithm == model.DES
		d.add(place, weakens, "algorithm %s → %s", cmp.Or(was.Algorithm, "any"), cmp.Or(is.Algorithm, "any"))
	}
	if was.Group != 0 && is.Group != 0 && was.ReceiveOnly != is.ReceiveOnly {
		d.add(place, false, "receive only %t → %t", was.ReceiveOnly, is.ReceiveOnly)
	}
	if was.Channel != nil && is.Channel != nil {
		d.fields(place, *was.Channel, *is.Channel, "name", "voice", "privacy", "key", "algorithm")
	} else if address(was) != address(is) {
		d.add(place, d.unitLosesPrivacy(was), "%s → %s", address(was), address(is))
	}
}
