package visit

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Survey is all that a radio showed of its keys at one time.
type Survey struct {
	// Active is empty where it names no active keyset.
	Active keyring.Keysets
	// Refused is set where it would not list them, and Refusal is its answer.
	Refused bool
	Refusal error

	keys []native.KeyProof
	// nonce is nil where the link gives no proofs.
	nonce *native.Nonce
}

// Listed is the radio's list.
func (s Survey) Listed() []p25.KeyInfo {
	listed := []p25.KeyInfo{}
	for _, key := range s.keys {
		listed = append(listed, key.KeyInfo)
	}
	return listed
}

// forget drops what the radio said before it was changed.
func (v *Visit) forget() {
	v.forgetKeys()
	v.active = nil
}

func (v *Visit) forgetKeys() {
	v.listing = nil
	v.Conn.listed = nil
}

// ActiveKeysets are those that the radio names, or else those that it is taken to be on.
func (v *Visit) ActiveKeysets(ctx context.Context) (keyring.Keysets, error) {
	named, err := v.namedKeysets(ctx)
	if len(named) == 0 {
		return keyring.Presumed(v.Record), err
	}
	return named, nil
}

// namedKeysets asks the radio once.
func (v *Visit) namedKeysets(ctx context.Context) (keyring.Keysets, error) {
	if v.Owned() {
		return keyring.Keysets{v.Status.ActiveKeyset}, nil
	}
	if v.active != nil {
		return *v.active, nil
	}
	active, err := v.Conn.Session.ActiveKeysets(ctx)
	if IsRefusal(err) {
		v.Tell(message.Unchecked, "the radio refuses to say which keyset is active, so keyset %d is taken for it",
			keyring.Presumed(v.Record)[0])
	} else if err != nil {
		return nil, err
	}
	slices.Sort(active)
	v.active = new(keyring.Keysets(active))
	return active, nil
}

// LearnKeysets asks which keysets the radio has, unless its record says. The next survey records that.
func (v *Visit) LearnKeysets(ctx context.Context) error {
	if v.Conn.Client != nil || v.Record.Abilities.Keysets != nil || v.Conn.Session.Peer().KeyLoader {
		return nil
	}
	listed, err := v.Conn.Session.Keysets(ctx)
	if err != nil && !IsRefusal(err) {
		return err
	}
	v.keysets = &listed
	return nil
}

// Changeover makes another keyset active, and keeps track of that.
func (v *Visit) Changeover(ctx context.Context, from, to p25.Keyset) error {
	before := v.active
	v.forget()
	if err := v.Conn.Session.Changeover(ctx, from, to); err != nil {
		return err
	}
	v.active = before
	if before != nil && len(*before) > 0 {
		v.active = new(before.After(to))
	}
	if v.Owned() {
		v.Status.ActiveKeyset = to
	}
	return nil
}

// Survey lists the radio's keys, unless nothing has changed since it last did.
func (v *Visit) Survey(ctx context.Context) (s Survey, err error) {
	if v.listing != nil {
		return *v.listing, nil
	}
	v.Step("Checking the radio's keys")
	s.Active, err = v.namedKeysets(ctx)
	if err != nil {
		return s, err
	}
	if v.Owned() {
		s.nonce = new(native.Nonce)
		_, _ = rand.Read(s.nonce[:]) // documented never to fail
		s.keys, err = v.Conn.Client.Prove(ctx, *s.nonce)
	} else {
		err = v.list(ctx, &s)
	}
	if err == nil {
		v.listing = &s
	}
	return s, err
}

func (v *Visit) list(ctx context.Context, s *Survey) error {
	list, err := v.Conn.listKeys(ctx)
	s.Refused = list.refusal != nil
	s.Refusal = list.refusal
	for _, info := range list.keys {
		s.keys = append(s.keys, native.KeyProof{KeyInfo: info})
	}
	return err
}

// keyList is a radio's inventory, or its refusal to give one.
type keyList struct {
	keys    []p25.KeyInfo
	refusal error
}

// listKeys lets a poll and the visit that it leads to share one list, which takes the line seconds.
func (l *Conn) listKeys(ctx context.Context) (keyList, error) {
	if l.listed != nil {
		return *l.listed, nil
	}
	keys, err := l.Session.Inventory(ctx)
	if err != nil && !IsRefusal(err) {
		return keyList{}, err
	}
	l.listed = &keyList{keys: keys, refusal: err}
	return *l.listed, nil
}

// Inspect brings a record in line with a survey, and with the radio's status.
func (v *Visit) Inspect(r *records.Record, s Survey) error {
	keys, err := r.Tx.Keys()
	if err != nil {
		return err
	}
	byID := map[p25.KeyInfo][]store.Key{}
	for _, key := range keys {
		// Radios' own keys share their IDs, so a list shows only its radio's.
		if key.Radio == 0 || key.Radio == r.Ref || s.nonce != nil {
			byID[anywhere(key.KeyInfo)] = append(byID[anywhere(key.KeyInfo)], key)
		}
	}
	inventory := ledger.Inventory{Active: s.Active, Keysets: v.keysets, Refused: s.Refused, Anonymous: v.IsAnonymous()}
	for _, listed := range s.keys {
		seen := ledger.Sighting{KeyInfo: listed.KeyInfo, Candidates: map[store.KeyRef]store.Evidence{}}
		for _, key := range byID[anywhere(listed.KeyInfo)] {
			seen.Candidates[key.Ref], err = s.evidence(r.Tx, key, listed)
			if err != nil {
				return err
			}
		}
		inventory.Lines = append(inventory.Lines, seen)
	}
	r.Inspect(inventory)
	return v.NoteStatus(r)
}

// anywhere is a key's identity without its keyset.
func anywhere(info p25.KeyInfo) p25.KeyInfo {
	info.Keyset = p25.ActiveKeyset
	return info
}

func (s Survey) evidence(tx *store.Tx, key store.Key, listed native.KeyProof) (store.Evidence, error) {
	if s.nonce == nil || key.Status == store.Destroyed {
		return store.Listed, nil
	}
	material, err := tx.Unseal(key)
	if err != nil {
		return 0, err
	}
	defer material.Wipe()
	want := native.Prove(material, *s.nonce, listed.KeyInfo)
	if subtle.ConstantTimeCompare(want[:], listed.Proof[:]) == 1 {
		return store.Proven, nil
	}
	return store.OtherBytes, nil
}

// Check surveys the radio, logs that, and records what it showed unless its
// identity is in doubt. also, if set, runs on the record as it then is.
func (v *Visit) Check(ctx context.Context, action string, also func(*records.Record, *store.Entry) error,
) (Survey, error) {
	s, err := v.Survey(ctx)
	if err != nil {
		return s, err
	}
	doubt, err := v.Doubt(ctx)
	if err != nil {
		return s, err
	}
	radio := &v.Record
	if doubt != "" {
		v.Tell(message.Unchecked, "%s; nothing was recorded", doubt)
		radio = &store.Radio{}
	}
	return s, v.Env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = LogName(radio.Name, v.Status.Serial)
		entry.Detail = strings.TrimSuffix(s.summary()+"; "+doubt, "; ")
		return records.Settle(tx, radio, func(r *records.Record) error {
			v.learn(r)
			if err := v.Inspect(r, s); err != nil || also == nil {
				return err
			}
			return also(r, entry)
		})
	})
}

func (s Survey) summary() string {
	if s.Refused {
		return "it refused to list its keys"
	}
	return text.Count(len(s.keys), "key")
}
