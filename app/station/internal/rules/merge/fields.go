package merge

import (
	"reflect"
	"slices"
	"strings"

	"keywright/store"
)

// kitClass says what a kit does with a field of a radio's record.
type kitClass int

const (
	// local stays in its vault.
	local kitClass = iota + 1
	// lent goes out in a kit. What the other laptop does to it stays there.
	lent
	// merged goes out in a kit, and its return brings it home.
	merged
)

// mergeRule says which value stands, where two records of one radio differ.
type mergeRule int

const (
	// edited is what an officer wrote. The base's stands.
	edited mergeRule = iota + 1
	// observed is what the radio showed or was given. That of the record which saw it last stands.
	observed
	// accumulated is never forgotten: lists and maps are joined, and any other value fills an empty one.
	accumulated
	// special has code of its own in this package.
	special
)

// radioField classes one field, or a struct's fields all together.
type radioField struct {
	// path is the field's name, after those of any structs that it is in.
	path string
	kit  kitClass
	rule mergeRule
}

// radioFields classes every field of [store.Radio], and a test fails for one
// that is left out. A kit's laptop owns no radio of ours, so all that only the
// native link shows is local. A field that holds a key's number must also be
// renumbered in [Numbers.History].
var radioFields = []radioField{
	{path: "Ref", kit: lent, rule: special},
	{path: "Name", kit: lent, rule: special},
	{path: "Renamed", kit: local, rule: special},
	{path: "Serial", kit: lent, rule: accumulated},
	{path: "Identity", kit: local, rule: observed},
	{path: "Profile", kit: local, rule: observed},
	{path: "Unit", kit: lent, rule: edited},
	{path: "Model", kit: lent, rule: edited},
	{path: "Holder", kit: lent, rule: edited},
	{path: "Asset.Kind", kit: lent, rule: edited},
	{path: "Asset.Department", kit: lent, rule: edited},
	{path: "Asset.AssetTag", kit: lent, rule: edited},
	{path: "Asset.Notes", kit: local, rule: edited},
	{path: "Asset.Own", kit: local, rule: edited},
	{path: "Repair", kit: local, rule: edited},
	{path: "Swap", kit: local, rule: edited},
	{path: "Status", kit: lent, rule: special},
	{path: "RSI", kit: lent, rule: observed}, // BringHome takes a new one
	{path: "Plan.Groups", kit: lent, rule: edited},
	{path: "Plan.Personality", kit: local, rule: edited},
	{path: "Plan.Firmware", kit: local, rule: edited},
	{path: "Written", kit: local, rule: observed},
	{path: "Pushed", kit: local, rule: observed},
	{path: "PushedPackage", kit: local, rule: observed},
	{path: "Updates", kit: local, rule: observed},
	{path: "Seed", kit: local, rule: observed},
	{path: "PasswordsDue", kit: local, rule: observed},
	{path: "Seen.At", kit: merged, rule: observed},
	{path: "Seen.ActiveKeyset", kit: merged, rule: observed},
	{path: "Seen.OtherKeysets", kit: merged, rule: observed},
	{path: "Seen.KeysetAt", kit: merged, rule: observed},
	{path: "Seen.KeysetUnsaid", kit: merged, rule: observed},
	{path: "Seen.ChangingTo", kit: merged, rule: observed},
	{path: "Seen.Unlisted", kit: merged, rule: observed},
	{path: "Seen.Refused", kit: local, rule: observed},
	{path: "Seen.StatusAt", kit: local, rule: observed},
	{path: "Seen.State", kit: local, rule: observed},
	{path: "Seen.Firmware", kit: local, rule: observed},
	{path: "Seen.Personality", kit: local, rule: observed},
	{path: "Seen.Unit", kit: local, rule: observed},
	{path: "Seen.SingleKey", kit: local, rule: observed},
	{path: "Seen.Faults", kit: local, rule: observed},
	{path: "Seen.Assignments", kit: local, rule: observed},
	{path: "Seen.Package", kit: local, rule: observed},
	{path: "Seen.Config", kit: local, rule: observed},
	{path: "Seen.Security", kit: local, rule: observed},
	{path: "Seen.LacksModulePassword", kit: local, rule: observed},
	{path: "Seen.OtherIdentity", kit: local, rule: observed},
	{path: "Rekey", kit: merged, rule: observed},
	{path: "FormerGroups", kit: local, rule: special},
	{path: "FormerRSIs", kit: lent, rule: accumulated},
	{path: "ForeignIDs", kit: merged, rule: accumulated},
	{path: "Abilities", kit: merged, rule: accumulated},
	{path: "MissingSince", kit: lent, rule: special},
	{path: "KeepsKeyset", kit: merged, rule: accumulated},
	{path: "Losses", kit: local, rule: special},  // a return has those that were reported there
	{path: "Heard", kit: lent, rule: special},    // a return only outdates it
	{path: "Contact", kit: lent, rule: observed}, // BringHome moves it on
	{path: "Damaged", kit: local, rule: special},
}

func (f radioField) in(radio *store.Radio) reflect.Value {
	value := reflect.ValueOf(radio).Elem()
	for name := range strings.SplitSeq(f.path, ".") {
		value = value.FieldByName(name)
	}
	return value
}

// Lent returns what a kit or its return carries of a radio's record.
func Lent(radio store.Radio) (carried store.Radio) {
	for _, f := range radioFields {
		if f.kit != local {
			f.in(&carried).Set(f.in(&radio))
		}
	}
	return carried
}

// source is where a record that is merged comes from.
type source int

const (
	fromCopy source = iota
	fromKit
)

// take applies one rule to the fields that have it. From a kit it takes only those that are merged.
func take(rule mergeRule, from source, ours *store.Radio, theirs store.Radio) {
	for _, f := range radioFields {
		switch {
		case f.rule != rule || from == fromKit && f.kit != merged:
		case rule == accumulated:
			accumulate(f.in(ours), f.in(&theirs))
		default:
			f.in(ours).Set(f.in(&theirs))
		}
	}
}

// accumulate changes no slice or map in place, since another record may share it.
func accumulate(ours, theirs reflect.Value) {
	switch {
	case theirs.IsZero():
	case ours.IsZero():
		ours.Set(theirs)
	case ours.Kind() == reflect.Struct && !slices.ContainsFunc(reflect.VisibleFields(ours.Type()), isUnexported):
		for i := range ours.NumField() {
			accumulate(ours.Field(i), theirs.Field(i))
		}
	case ours.Kind() == reflect.Slice:
		all := ours.Slice3(0, ours.Len(), ours.Len())
		for _, item := range theirs.Seq2() {
			if !contains(ours, item) {
				all = reflect.Append(all, item)
			}
		}
		ours.Set(all)
	case ours.Kind() == reflect.Map:
		all := reflect.MakeMap(ours.Type())
		for _, entries := range []reflect.Value{theirs, ours} {
			for key, value := range entries.Seq2() {
				all.SetMapIndex(key, value)
			}
		}
		ours.Set(all)
	}
}

func isUnexported(field reflect.StructField) bool { return !field.IsExported() }

func contains(list, item reflect.Value) bool {
	for _, have := range list.Seq2() {
		if reflect.DeepEqual(have.Interface(), item.Interface()) {
			return true
		}
	}
	return false
}
