// Package fleet makes the records of a large fleet, for benchmarks.
package fleet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Add gives a vault radios that each hold all its keys, as their plan says.
func Add(path string, passphrase p25.Secret, radios int) error {
	vault, err := store.Open(path, passphrase, "benchmark")
	if err != nil {
		return err
	}
	err = vault.Update(func(tx *store.Tx) error { return add(tx, radios) })
	return errors.Join(err, vault.Close())
}

func add(tx *store.Tx, radios int) error {
	keys, err := tx.Keys()
	if err != nil {
		return err
	}
	var holdings []store.Holding
	var groups []string
	for _, key := range keys {
		key.Keyset = key.KeysetIn(1)
		groups = append(groups, key.Groups...)
		placed := store.PlacedKey{KeyInfo: key.KeyInfo, Key: key.Ref}
		holdings = append(holdings, store.Holding{PlacedKey: placed, Evidence: store.Listed, At: time.Now()})
	}
	plan := store.Plan{Groups: slices.Compact(groups)}
	for i := range radios {
		radio := store.Radio{Name: fmt.Sprintf("unit-%05d", i), Plan: plan}
		radio.Seen = store.Sighting{At: time.Now(), ActiveKeyset: 1}
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
		if err := tx.SaveHoldings(radio.Ref, holdings); err != nil {
			return err
		}
	}
	return nil
}
