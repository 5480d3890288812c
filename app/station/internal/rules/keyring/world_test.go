package keyring_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// The keys of a new world, and the first that is added to it.
const (
	patrol store.KeyRef = iota + 1
	tac
	fire
	added
)

func day(n int) time.Time { return time.Date(2026, time.March, n, 0, 0, 0, 0, time.UTC) }

// world is a vault's records, and stores decisions as an operation would.
type world struct {
	*testing.T
	keys   []store.Key
	radios []*keyring.Radio
	marks  []store.Mark
	kits   []store.Kit
}

func newWorld(t *testing.T) *world {
	w := &world{T: t}
	w.add(newKey("Patrol", 1, "Police"))
	w.add(newKey("Tac", 2, "Police"))
	w.add(newKey("Fire", 3, "Fire"))
	return w
}

func newKey(name string, sln p25.SLN, groups ...string) (key store.Key) {
	key.Name = name
	key.KeyInfo = p25.KeyInfo{SLN: sln, KeyID: p25.KeyID(sln), Algorithm: p25.AES256}
	key.Groups = groups
	key.Created = day(1)
	return key
}

func (w *world) add(key store.Key) *store.Key {
	key.Ref = store.KeyRef(len(w.keys) + 1)
	key.Status = store.Active
	key.Tag = store.Tag("bytes of " + key.Name)
	w.keys = append(w.keys, key)
	return w.key(key.Ref)
}

func (w *world) key(ref store.KeyRef) *store.Key { return &w.keys[ref-1] }

func (w *world) ring() *keyring.Ring { return keyring.New(w.keys, w.marks).WithKits(w.kits) }

func (w *world) records() (radios []store.Radio) {
	for _, radio := range w.radios {
		radios = append(radios, radio.Radio)
	}
	return radios
}

func (w *world) fleet(yield func(keyring.Radio) bool) {
	for _, radio := range w.radios {
		if !yield(*radio) {
			return
		}
	}
}

func (w *world) allocator() *keyring.Allocator { return w.ring().Allocator(w.records(), day(20)) }

// planned adds a radio that was never seen.
func (w *world) planned(name string, groups ...string) *keyring.Radio {
	radio := &keyring.Radio{}
	radio.Ref = store.RadioRef(len(w.radios) + 1)
	radio.Name = name
	radio.Status = store.InService
	radio.Plan.Groups = groups
	w.radios = append(w.radios, radio)
	return radio
}

func (w *world) keyed(name string, groups ...string) *keyring.Radio {
	radio := w.planned(name, groups...)
	w.sync(radio)
	return radio
}

// sync gives a radio its layout and nothing else.
func (w *world) sync(radio *keyring.Radio) {
	layout := w.ring().Layout(*radio)
	radio.Holdings = nil
	for slot, key := range layout.Slots {
		radio.Holdings = append(radio.Holdings, listed(key, slot.Keyset))
	}
	radio.Seen = store.Sighting{At: day(10), ActiveKeyset: layout.Keysets[0]}
}

func listed(key *store.Key, keyset p25.Keyset) store.Holding {
	return store.Holding{PlacedKey: keyring.Placed(key, keyset), Evidence: store.Listed}
}

func (w *world) apply(change keyring.Change, err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
	for _, succession := range change.Successions {
		w.add(succession.New).Created = day(20)
	}
}

func (w *world) tryRotate(keys ...store.KeyRef) (keyring.Change, error) {
	id := store.RotationID(fmt.Sprint(len(w.keys)))
	usage := keyring.Usage{}
	for radio := range w.fleet {
		usage.Add(radio)
	}
	return w.ring().Rotate(keyring.Rotation{ID: id, Keys: keys, Usage: usage}, w.allocator())
}

func (w *world) rotate(keys ...store.KeyRef) { w.apply(w.tryRotate(keys...)) }

func (w *world) end(key store.KeyRef, status store.KeyStatus) {
	w.apply(w.ring().End([]store.KeyRef{key}, status, w.allocator()))
}

func (w *world) lose(radio *keyring.Radio) keyring.Change {
	exposed := w.ring().Exposure(keyring.Case{Radio: *radio}, nil).Keys
	change, err := w.ring().Lose(exposed, keyring.Rotation{}, w.allocator())
	if err != nil {
		w.Fatal(err)
	}
	w.apply(change, nil)
	radio.Status = store.Lost
	radio.Losses = []store.Loss{{At: day(20), Keys: exposed}}
	return change
}

// job returns the newest.
func (w *world) job() keyring.Job {
	w.Helper()
	jobs := w.ring().Jobs(w.records(), w.fleet)
	if len(jobs) == 0 {
		w.Fatal("there is no job")
	}
	return jobs[len(jobs)-1]
}

func (w *world) advance() keyring.Advance {
	w.Helper()
	advance, err := w.job().Advance()
	w.apply(advance.Change, err)
	return advance
}

// layout words each keyset's keys by SLN, and stars the one that is to be active.
func (w *world) layout(radio *keyring.Radio) string {
	layout := w.ring().Layout(*radio)
	var keysets []string
	for _, keyset := range []p25.Keyset{1, 2} {
		var names []string
		for sln := range p25.SLN(10) {
			if key := layout.Slots[p25.Slot{Keyset: keyset, SLN: sln}]; key != nil {
				names = append(names, key.Name)
			}
		}
		words := "[" + strings.Join(names, ", ") + "]"
		if keyset == layout.Keysets[0] {
			words = "*" + words
		}
		keysets = append(keysets, words)
	}
	return strings.Join(keysets, " ")
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func mentions(t testing.TB, lines []string, words string) {
	t.Helper()
	if !slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, words) }) {
		t.Errorf("%q does not mention %q", lines, words)
	}
}

// refuses expects no error where the cause is empty.
func refuses(t testing.TB, err error, cause string) {
	t.Helper()
	if cause == "" && err != nil || cause != "" && !strings.Contains(fmt.Sprint(err), cause) {
		t.Errorf("got error %v, want %q", err, cause)
	}
}
