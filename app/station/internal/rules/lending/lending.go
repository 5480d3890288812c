// Package lending holds the rules of kits: what one vault lends to another,
// whether the other has room for it, and what goes back.
//
// In both files a key's or a radio's number is its place in the kit, from 1.
// So neither vault learns the other's numbers, and each may change its own.
package lending

import (
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/merge"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Kit is what a kit's file holds.
type Kit struct {
	ID store.KitID `json:"id"`
	// From and To are the vaults' addresses.
	From    string    `json:"from"`
	To      string    `json:"to"`
	Issuer  string    `json:"issuer"`
	Issued  time.Time `json:"issued"`
	Expires time.Time `json:"expires"`
	// ReturnSeed signs the return. The issuing vault keeps only its public key.
	ReturnSeed []byte `json:"return_seed"`

	Keys   []Key                `json:"keys"`
	Radios []store.RadioHistory `json:"radios"`
	Marks  []store.Mark         `json:"marks,omitempty"`
}

// Key has Bytes only if some radio of the kit may be given it.
type Key struct {
	store.Key
	Bytes []byte `json:"key,omitempty"`
}

// Wipe overwrites its secrets.
func (k Kit) Wipe() {
	clear(k.ReturnSeed)
	for _, key := range k.Keys {
		clear(key.Bytes)
	}
}

// Return is what a kit's return holds. It has no key.
type Return struct {
	ID     store.KitID          `json:"id"`
	Radios []store.RadioHistory `json:"radios"`
	// Exposed are the keys that were found compromised there.
	Exposed []store.KeyRef `json:"exposed,omitempty"`
	Marks   []store.Mark   `json:"marks,omitempty"`
	Log     []store.Entry  `json:"log"`
	// Strangers are the RSIs of the radios that it met, and did not recognise.
	Strangers []p25.RSI `json:"strangers,omitempty"`
	// Fault is why that vault did not verify, if it did not.
	Fault string `json:"fault,omitempty"`
}

// ToPlaces turns a vault's numbers into a kit's.
func ToPlaces(kit store.Kit) merge.Numbers {
	n := merge.NewNumbers()
	for i, ref := range kit.Keys {
		n.PairKey(ref, store.KeyRef(i+1))
	}
	for i, radio := range kit.Radios {
		n.PairRadio(radio.Ref, store.RadioRef(i+1))
	}
	return n
}

// FromPlaces turns a kit's numbers into a vault's.
func FromPlaces(kit store.Kit) merge.Numbers {
	n := merge.NewNumbers()
	for i, ref := range kit.Keys {
		n.PairKey(store.KeyRef(i+1), ref)
	}
	for i, radio := range kit.Radios {
		n.PairRadio(store.RadioRef(i+1), radio.Ref)
	}
	return n
}

// Choose fills in a kit's record: each radio with the keys that it needs, and
// the records of the keys that explain what it holds.
func Choose(kit *store.Kit, ring *keyring.Ring, radios []store.RadioHistory) error {
	var related []store.KeyRef
	for _, r := range radios {
		if err := keyring.MayHaveSecrets(r.Radio); err != nil {
			return err
		}
		needs := ring.Needs(keyring.Radio{Radio: r.Radio, Holdings: r.Holdings})
		for _, ref := range needs {
			if _, err := roles.ToSend([]store.Key{*ring.Key(ref)}, roles.InKit); err != nil {
				return err
			}
		}
		kit.Radios = append(kit.Radios, store.KitRadio{Ref: r.Ref, Keys: needs, Contact: r.Contact})
		related = slices.Concat(related, needs, mentionedBy(r))
		for _, key := range ring.Own(r.Ref) {
			related = append(related, key.Ref)
		}
		slices.Sort(related)
		related = slices.Compact(related)
	}
	for _, key := range ring.WithLines(related) {
		kit.Keys = append(kit.Keys, key.Ref)
	}
	return nil
}

// mentionedBy lists the keys in a radio or on their way to it, and not those that it once held.
func mentionedBy(r store.RadioHistory) (refs []store.KeyRef) {
	for _, h := range r.Holdings {
		refs = append(refs, h.Key)
	}
	for _, message := range r.Rekey.Pending {
		for _, placed := range message.Keys {
			refs = append(refs, placed.Key)
		}
	}
	return refs
}

// Pack makes a kit's contents from its record, all but their secrets.
func Pack(record store.Kit, ring *keyring.Ring, radios []store.RadioHistory, marks []store.Mark) Kit {
	places := ToPlaces(record)
	kit := Kit{ID: record.ID, To: record.Peer, Issued: record.Issued, Expires: record.Expires}
	takers := map[store.KeyRef][]store.RadioRef{}
	for _, radio := range record.Radios {
		for _, ref := range radio.Keys {
			takers[ref] = append(takers[ref], radio.Ref)
		}
	}
	for _, ref := range record.Keys {
		key := *ring.Key(ref)
		key.Handouts = nil
		key.Loan = &store.Loan{Kit: record.ID, Expires: record.Expires, Radios: takers[ref]}
		// A key with an issuer gets no replacement there. A return carries no keys, so one could not come home.
		key.Issuer = fmt.Sprint("the vault that issued kit ", record.ID)
		kit.Keys = append(kit.Keys, Key{Key: places.Key(key)})
	}
	for _, r := range radios {
		r.Abilities = ring.Abilities(&r.Radio) // the other laptop does not know the models
		r.Radio = merge.Lent(r.Radio)
		kit.Radios = append(kit.Radios, places.History(r))
	}
	kit.Marks = places.Marks(marks)
	return kit
}

// PackReturn makes a return from the records of the vault that has the kit.
func PackReturn(record store.Kit, ring *keyring.Ring, radios []store.RadioHistory, marks []store.Mark) Return {
	places := ToPlaces(record)
	back := Return{ID: record.ID, Strangers: record.Strangers}
	for _, r := range radios {
		losses := r.Losses
		r.Radio = merge.Lent(r.Radio)
		r.Losses = losses
		back.Radios = append(back.Radios, places.History(r))
	}
	for _, key := range ring.Exposed() {
		back.Exposed = append(back.Exposed, places.KeyRefs([]store.KeyRef{key.Ref})...)
	}
	isNotNews := func(m store.Mark) bool { return m.Radio == 0 || slices.Contains(record.Marks, m.Ref) }
	back.Marks = places.Marks(slices.DeleteFunc(slices.Clone(marks), isNotNews))
	return back
}

// Check refuses a return that does not have its kit's radios in their places.
func (r Return) Check(record store.Kit) error {
	isInPlace := len(r.Radios) == len(record.Radios)
	for i, radio := range r.Radios {
		isInPlace = isInPlace && radio.Ref == store.RadioRef(i+1)
	}
	if !isInPlace {
		return fmt.Errorf("the return of kit %s is not sound: %w", r.ID, errPlaces)
	}
	return nil
}

// Tombstone returns the record that is kept of a compromised key after its kit is
// returned. It is renamed, so that a later kit can use the key's name.
func Tombstone(key store.Key) store.Key {
	suffix := fmt.Sprintf(" (kit %s, %d)", key.Loan.Kit, key.Ref)
	key.Name = text.Shorten(key.Name, keyloader.MaxNameLength-len(suffix)) + suffix
	key.Status = store.Destroyed
	key.Groups = nil
	key.Radio = 0
	key.Replaces = 0
	key.Awaits = nil
	return key
}

// LogOf picks the entries since a kit was opened that are about its radios, or
// whose numbers are in isOfKit. The rest of the log stays in its vault.
func LogOf(record store.Kit, radios []store.RadioHistory, entries []store.Entry, isOfKit map[int64]bool) []store.Entry {
	isItsRadio := map[string]bool{}
	for _, r := range radios {
		isItsRadio[r.Name] = true
		for _, former := range r.Renamed {
			isItsRadio[former.Name] = true
		}
	}
	return slices.DeleteFunc(entries, func(e store.Entry) bool {
		isAboutKit := isOfKit[e.Seq] || isOfKit[e.Intent] || isItsRadio[e.Radio]
		return e.Seq < record.LogFrom || !isAboutKit
	})
}
