package station

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"keywright/app/station/internal/officer"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Succession is a key, and the one that follows it.
type Succession struct {
	Old store.Key `json:"old"`
	New store.Key `json:"new"`
}

var numberSuffix = regexp.MustCompile(` \(\d+\)$`)

// succeed generates a key to follow old, in a keyset, and adds it to all.
func succeed(tx *store.Tx, all *[]store.Key, old store.Key, keyset p25.Keyset) (Succession, error) {
	var names text.Names
	for _, key := range *all {
		names.Take(key.Name)
	}
	next := store.Key{Key: old.Key, Replaces: old.Ref, InPlace: keyset == old.Keyset}
	next.Name, next.Keyset = names.Distinct(numberSuffix.ReplaceAllString(old.Name, ""), keyloader.MaxNameLength), keyset
	if _, next.KeyID = NextFree(*all); !old.Expires.IsZero() {
		next.Expires = now().Add(old.Expires.Sub(old.Created))
	}
	var err error
	if next.Material, err = keyloader.Generate(old.Algorithm); err != nil {
		return Succession{}, fmt.Errorf("key %q: %w", old.Name, err)
	}
	defer next.Material.Wipe()
	err = tx.AddKey(&next)
	shown := next
	shown.Material = p25.Secret{}
	*all = append(*all, shown)
	return Succession{old, shown}, err
}

// forerunner returns the key of the generation before. A compromised key's
// replacement has its slot, and takes its place among the generations.
func forerunner(all []store.Key, key store.Key) store.KeyRef {
	for _, old := range slices.Backward(all) {
		if old.Ref == key.Replaces && old.Keyset == key.Keyset {
			key = old
		}
	}
	var before store.Key
	for _, other := range all {
		if other.Ref == key.Replaces || before.Ref != 0 && other.Replaces == before.Ref && other.Keyset == before.Keyset {
			before = other
		}
	}
	return before.Ref
}

func describeSuccessions(list []Succession) string {
	var parts []string
	for _, s := range list {
		parts = append(parts, fmt.Sprintf("%q is followed by %s", s.Old.Name, describeKey(s.New)))
	}
	return strings.Join(parts, "; ")
}

// Rotate generates the next traffic keys, in the same groups and SLNs, into
// the inactive keyset: to, or by default whichever of 1 and 2 each key is not
// in. The present keys stay active until they are retired; the generation
// before them, whose slots are needed, is retired now. A compromised key is
// replaced in its own slot.
func (s *Station) Rotate(o Officer, sel Selection, to p25.Keyset) (rotated []Succession, err error) {
	if err := checkTrafficKeyset(cmp.Or(to, 1)); err != nil {
		return nil, err
	}
	var notices []string
	err = s.change("rotate keys", func(tx *store.Tx, entry *store.Entry) error {
		picked, pickErr := sel.pick(tx, o)
		all, keysErr := tx.Keys()
		inUse, useErr := keysetsInUse(tx)
		if err := cmp.Or(pickErr, keysErr, useErr); err != nil {
			return err
		}
		for _, old := range picked {
			followed := slices.ContainsFunc(picked, func(k store.Key) bool { return k.Replaces == old.Ref }) ||
				slices.ContainsFunc(all, func(k store.Key) bool {
					return k.Status == store.Active && k.SLN == old.SLN && (k.Replaces == old.Ref || forerunner(all, k) == old.Ref)
				})
			if old.Status == store.Compromised && old.Radio == 0 && !slices.ContainsFunc(all, func(k store.Key) bool { return k.Replaces == old.Ref && k.Keyset == old.Keyset }) {
				next, err := succeed(tx, &all, old, old.Keyset)
				if rotated = append(rotated, next); err != nil {
					return err
				}
			}
			if old.KEK || old.Radio != 0 || old.Status != store.Active || followed {
				continue
			}
			// From now on it matters which keyset the present key is in.
			old.Keyset = cmp.Or(old.Keyset, inUse.home(old.Ref))
			target := cmp.Or(to, old.Keyset%2+1)
			if target == old.Keyset {
				return fmt.Errorf("key %q is in keyset %d already; choose the inactive one", old.Name, target)
			}
			retired, err := makeRoom(tx, all, old, target, inUse)
			notices = append(notices, retired...)
			if err := cmp.Or(err, tx.SaveKey(&old)); err != nil {
				return err
			}
			next, err := succeed(tx, &all, old, target)
			if rotated = append(rotated, next); err != nil {
				return err
			}
		}
		if len(rotated) == 0 {
			return errors.New("there is no active traffic key among those to rotate; see `kwctl key list`")
		}
		entry.Detail = strings.Join(append(notices, describeSuccessions(rotated)), "; ")
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, notice := range notices {
		officer.Tell(o, "%s", notice)
	}
	return rotated, nil
}

// keysetUse counts, for each key, the working radios that have it in their
// active keyset, by keyset.
type keysetUse map[store.KeyRef]map[p25.Keyset]int

func keysetsInUse(tx *store.Tx) (keysetUse, error) {
	use := keysetUse{}
	return use, eachRadio(tx, func(radio store.Radio, holdings []store.Holding) {
		for _, h := range holdings {
			if radio.Status == store.InService && h.MayBeThere() && h.Keyset == radio.Seen.ActiveKeyset {
				if use[h.Key] == nil {
					use[h.Key] = map[p25.Keyset]int{}
				}
				use[h.Key][h.Keyset]++
			}
		}
	})
}

// home is the keyset in which most radios use a key, or 1.
func (u keysetUse) home(key store.KeyRef) p25.Keyset {
	best := p25.Keyset(1)
	for _, keyset := range slices.Sorted(maps.Keys(u[key])) {
		if u[key][keyset] > u[key][best] {
			best = keyset
		}
	}
	return best
}

// makeRoom retires the key that old replaced, if it has the slot that old's
// successor needs and no radio still talks with it.
func makeRoom(tx *store.Tx, all []store.Key, old store.Key, target p25.Keyset, inUse keysetUse) (notices []string, err error) {
	before := forerunner(all, old)
	for i := range all {
		key := &all[i]
		switch {
		case key.Status != store.Active || key.Slot() != p25.Slot{Keyset: target, SLN: old.SLN}:
		case key.Ref == before && len(inUse[key.Ref]) > 0:
			return nil, fmt.Errorf("radios still talk with key %q, whose slot the next key needs; finish the last changeover first", key.Name)
		case key.Ref == before:
			key.Status, notices = store.Retired, append(notices, fmt.Sprintf("key %q was retired, to free its slot", key.Name))
			err = cmp.Or(err, tx.SaveKey(key))
		case len(old.Groups) == 0 || InGroups(*key, old.Groups):
			return nil, fmt.Errorf("key %q already has %v, where the successor of %q would go; retire one of them first", key.Name, key.Slot(), old.Name)
		}
	}
	return notices, err
}

// Rollout is how far one key's successor has got.
type Rollout struct {
	Succession
	// Have and Lack name the radios in service that hold either key, by
	// whether they hold the new one. Using names those that talk with it.
	Have  []string `json:"have"`
	Lack  []string `json:"lack"`
	Using []string `json:"using"`
}

// Rollouts lists the successions whose old key is still active, or still in
// a radio in service.
func (s *Station) Rollouts() ([]Rollout, error) {
	return view(s, func(tx *store.Tx) ([]Rollout, error) {
		keys, err := tx.Keys()
		if err != nil {
			return nil, err
		}
		rollouts := []Rollout{}
		for _, key := range keys {
			if key.Status != store.Active || key.Replaces == 0 {
				continue
			}
			before := forerunner(keys, key)
			for _, old := range keys {
				if old.Ref == key.Replaces || old.Ref == before {
					rollouts = append(rollouts, Rollout{Succession{old, key}, []string{}, []string{}, []string{}})
				}
			}
		}
		err = eachRadio(tx, func(radio store.Radio, holdings []store.Holding) {
			for i := 0; i < len(rollouts) && radio.Status == store.InService; i++ {
				r := &rollouts[i]
				if j := slices.IndexFunc(holdings, func(h store.Holding) bool { return h.Key == r.New.Ref && isThere(h) }); j >= 0 {
					if r.Have = append(r.Have, radio.Name); holdings[j].Keyset == radio.Seen.ActiveKeyset {
						r.Using = append(r.Using, radio.Name)
					}
				} else if slices.ContainsFunc(holdings, func(h store.Holding) bool { return h.Key == r.Old.Ref && h.MayBeThere() }) {
					r.Lack = append(r.Lack, radio.Name)
				}
			}
		})
		return slices.DeleteFunc(rollouts, func(r Rollout) bool { return r.Old.Status != store.Active && len(r.Lack) == 0 }), err
	})
}
