package station

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"strings"

	"keywright/app/station/internal/ledger"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// survey is all that a radio showed of its keys at one time.
type survey struct {
	keys []native.KeyProof
	// nonce is nil where the link gives no proofs.
	nonce  *native.Nonce
	active p25.Keyset
}

func (v *attached) activeKeyset(ctx context.Context) (p25.Keyset, error) {
	if v.owned() {
		return v.status.ActiveKeyset, nil
	}
	return v.Session.ActiveKeyset(ctx)
}

// survey takes the active keyset from a caller that knows it, or asks.
func (v *attached) survey(ctx context.Context, active p25.Keyset) (s survey, err error) {
	v.Step("Checking the radio's keys")
	if s.active = active; active == p25.ActiveKeyset {
		if s.active, err = v.activeKeyset(ctx); err != nil {
			return s, err
		}
	}
	if v.owned() {
		s.nonce = new(native.Nonce)
		_, _ = rand.Read(s.nonce[:]) // documented never to fail
		s.keys, err = v.Client.Prove(ctx, *s.nonce)
		return s, err
	}
	listed, err := v.Session.Inventory(ctx)
	for _, info := range listed {
		s.keys = append(s.keys, native.KeyProof{KeyInfo: info})
	}
	return s, err
}

// anywhere is a key's identity without its keyset.
func anywhere(info p25.KeyInfo) p25.KeyInfo {
	info.Keyset = p25.ActiveKeyset
	return info
}

// reconcile checks each listed key against the vault's keys of its ID.
func (s survey) reconcile(r *record) error {
	keys, err := r.tx.Keys()
	if err != nil {
		return err
	}
	byID := map[p25.KeyInfo][]store.Key{}
	for _, key := range keys {
		byID[anywhere(key.KeyInfo)] = append(byID[anywhere(key.KeyInfo)], key)
	}
	var inventory []ledger.Sighting
	for _, listed := range s.keys {
		seen := ledger.Sighting{KeyInfo: listed.KeyInfo, Candidates: map[store.KeyRef]store.Evidence{}}
		for _, key := range byID[anywhere(listed.KeyInfo)] {
			if seen.Candidates[key.Ref], err = s.weigh(r.tx, key, listed); err != nil {
				return err
			}
		}
		inventory = append(inventory, seen)
	}
	r.Reconcile(inventory)
	r.Seen.At, r.Seen.ActiveKeyset = r.Now, s.active
	return nil
}

func (s survey) weigh(tx *store.Tx, key store.Key, listed native.KeyProof) (store.Evidence, error) {
	if s.nonce == nil || key.Status == store.Destroyed {
		return store.Listed, nil
	}
	material, err := tx.Unseal(key)
	defer material.Wipe()
	if want := native.Prove(material, *s.nonce, listed.KeyInfo); subtle.ConstantTimeCompare(want[:], listed.Proof[:]) == 1 {
		return store.Proven, err
	}
	return store.OtherBytes, err
}

// check surveys the radio, and records what it showed.
func (v *attached) check(ctx context.Context, action string, also func(*record, *store.Entry) error) (survey, error) {
	s, err := v.survey(ctx, p25.ActiveKeyset)
	if err != nil {
		return s, err
	}
	radio := &v.radio
	if v.mismatch != "" {
		radio = &store.Radio{}
	}
	return s, v.s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio, entry.Detail = v.logName(), strings.TrimSuffix(text.Count(len(s.keys), "key")+"; "+v.mismatch, "; ")
		return editRecord(tx, radio, true, func(r *record) error {
			if err := errors.Join(s.reconcile(r), v.noteStatus(r)); err != nil || also == nil {
				return err
			}
			return also(r, entry)
		})
	})
}

// Inventory lists the keys in a radio, and brings its record up to date.
func (s *Station) Inventory(ctx context.Context, t Target) ([]p25.KeyInfo, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) ([]p25.KeyInfo, error) {
		found, err := v.check(ctx, "inventory", nil)
		keys := []p25.KeyInfo{}
		for _, key := range found.keys {
			keys = append(keys, key.KeyInfo)
		}
		return keys, err
	})
}
