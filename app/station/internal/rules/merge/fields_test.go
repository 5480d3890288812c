package merge

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
	"keywright/store"
)

func unclassed(of reflect.Type, prefix string) (paths []string) {
	for field := range of.Fields() {
		path := prefix + field.Name
		isItself := func(f radioField) bool { return f.path == path && f.kit != 0 && f.rule != 0 }
		isInside := func(f radioField) bool { return strings.HasPrefix(f.path, path+".") }
		switch {
		case slices.ContainsFunc(radioFields, isItself):
		case slices.ContainsFunc(radioFields, isInside):
			paths = append(paths, unclassed(field.Type, path+".")...)
		default:
			paths = append(paths, path)
		}
	}
	return paths
}

func TestEveryFieldOfARadioIsClassed(t *testing.T) {
	for _, path := range unclassed(reflect.TypeFor[store.Radio](), "") {
		t.Errorf("store.Radio.%s is not classed as lent, merged or local; add it to radioFields", path)
	}
}

// fill gives a value something other than zero.
func fill(value reflect.Value) {
	switch value.Kind() {
	case reflect.Bool:
		value.SetBool(true)
	case reflect.String:
		value.SetString("x")
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
	case reflect.Map:
		value.Set(reflect.MakeMap(value.Type()))
		value.SetMapIndex(reflect.Zero(value.Type().Key()), reflect.Zero(value.Type().Elem()))
	case reflect.Struct:
		if value.Type() == reflect.TypeFor[time.Time]() {
			value.Set(reflect.ValueOf(time.Unix(1, 0)))
			return
		}
		for _, field := range value.Fields() {
			fill(field)
		}
	default:
		value.Set(reflect.ValueOf(7).Convert(value.Type()))
	}
}

func TestLendingAndMergingFollowTheClasses(t *testing.T) {
	var full store.Radio
	fill(reflect.ValueOf(&full).Elem())
	blank := store.RadioHistory{Radio: store.Radio{Ref: full.Ref, Name: full.Name}}
	theirs := store.RadioHistory{Radio: full}

	carried := Lent(full)
	home := BringHome(blank, theirs, store.KitRadio{}, true).Radio
	restored := Merge(store.Snapshot{Radios: []store.RadioHistory{blank}},
		store.Snapshot{Radios: []store.RadioHistory{theirs}}).Radios[0].Radio
	added := Merge(store.Snapshot{}, store.Snapshot{Radios: []store.RadioHistory{theirs}}).Radios[0].Radio
	for _, f := range radioFields {
		t.Run(f.path, func(t *testing.T) {
			has := func(radio store.Radio) bool { return !f.in(&radio).IsZero() }
			Equal(t, f.kit != local, has(carried))
			if f.rule == special {
				return
			}
			Equal(t, f.kit == merged || f.path == "RSI" || f.path == "Contact", has(home))
			Equal(t, f.rule != edited, has(restored))
			Equal(t, true, has(added))
		})
	}
}

func TestAccumulatedListsAreJoined(t *testing.T) {
	ours := store.Radio{Serial: "ours", ForeignIDs: []p25.KeyID{1, 2}}
	take(accumulated, fromCopy, &ours, store.Radio{Serial: "theirs", ForeignIDs: []p25.KeyID{2, 3}})
	Equal(t, store.Radio{Serial: "ours", ForeignIDs: []p25.KeyID{1, 2, 3}}, ours)
}
