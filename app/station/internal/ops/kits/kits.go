package kits

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/store"
)

// Kit is radios and keys that one vault has lent to another.
type Kit struct {
	ID    store.KitID    `json:"id"`
	State store.KitState `json:"state"`
	// Peer is the other vault's address.
	Peer string `json:"peer"`
	// Holder is who has the other laptop, if its issuer said.
	Holder  string    `json:"holder,omitempty"`
	Issued  time.Time `json:"issued"`
	Expires time.Time `json:"expires"`
	// Radios and Keys are empty once it has been returned from here.
	Radios []string `json:"radios"`
	Keys   []string `json:"keys"`
	// Signer is the issuing vault's fingerprint, as the kit is issued or opened.
	Signer string   `json:"signer,omitempty"`
	Notes  []string `json:"notes,omitempty"`
}

// ListKits lists those that this vault has issued or opened, oldest first.
func ListKits(env base.Env) ([]Kit, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]Kit, error) {
		all, err := tx.Kits()
		if err != nil {
			return nil, err
		}
		kits := make([]Kit, len(all))
		for i, record := range all {
			kits[i], err = describeKit(tx, record)
			if err != nil {
				return nil, err
			}
		}
		return kits, nil
	})
}

func describeKit(tx *store.Tx, record store.Kit) (Kit, error) {
	kit := Kit{ID: record.ID, State: record.State, Peer: record.Peer, Issued: record.Issued, Expires: record.Expires}
	kit.Holder = record.Holder
	kit.Radios = []string{}
	kit.Keys = []string{}
	ring, err := records.Ring(tx)
	if err != nil {
		return kit, err
	}
	for _, ref := range keyring.Lent(record) {
		kit.Keys = append(kit.Keys, ring.Key(ref).Name)
	}
	for _, lent := range record.Radios {
		radio, err := tx.RadioByRef(lent.Ref)
		if errors.Is(err, store.ErrNotFound) {
			continue // it was removed after the kit came back
		}
		if err != nil {
			return kit, err
		}
		kit.Radios = append(kit.Radios, radio.Name)
	}
	return kit, nil
}

func findKit(tx *store.Tx, id store.KitID) (store.Kit, error) {
	kits, err := tx.Kits()
	if err != nil {
		return store.Kit{}, err
	}
	i := slices.IndexFunc(kits, func(kit store.Kit) bool { return keyring.IsKit(kit, id) })
	if i < 0 {
		return store.Kit{}, fmt.Errorf("kit %q was %w in the vault; %w", id, store.ErrNotFound, remedy.ListKits)
	}
	return kits[i], nil
}
