// Package fleet makes the records of a large fleet, for benchmarks.
package fleet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Add gives a vault radios that each hold all its keys, as their plan says.
func Add(path string, passphrase p25.Secret, radios int) error {
	return AddAs(store.Listed, path, passphrase, radios)
}

// AddAs is Add, with other evidence for every key.
func AddAs(evidence store.Evidence, path string, passphrase p25.Secret, radios int) error {
	vault, err := store.Open(path, passphrase, "benchmark")
	if err != nil {
		return err
	}
	err = vault.Update(func(tx *store.Tx) error { return add(tx, evidence, radios) })
	return errors.Join(err, vault.Close())
}

// Name is that of the radio in some place of the fleet, from 0.
func Name(place int) string { return fmt.Sprintf("unit-%05d", place) }

// RSI is that radio's, and its unit ID too.
func RSI(place int) p25.RSI { return p25.RSI(1_000_000 + place) }

func add(tx *store.Tx, evidence store.Evidence, radios int) error {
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
		holdings = append(holdings, store.Holding{PlacedKey: placed, Evidence: evidence})
	}
	plan := store.Plan{Groups: slices.Compact(groups)}
	start := time.Now().UTC().Truncate(time.Second)
	for i := range radios {
		radio := store.Radio{Name: Name(i), RSI: RSI(i), Plan: plan}
		radio.ID = p25.UnitID(radio.RSI)
		radio.Serial = native.Serial(fmt.Sprintf("481C%06d", i))
		radio.Holder = fmt.Sprint("Station ", 1+i/40)
		radio.Seen = store.Sighting{At: start.Add(-time.Duration(i) * time.Second), ActiveKeyset: 1}
		for n := range holdings {
			holdings[n].At = radio.Seen.At
		}
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
		if err := tx.SaveHoldings(radio.Ref, holdings); err != nil {
			return err
		}
	}
	return nil
}
