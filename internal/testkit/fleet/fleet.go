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
	return errors.Join(vault.Update(func(tx *store.Tx) error {
		keys, err := tx.Keys()
		var holdings []store.Holding
		var groups []string
		for _, key := range keys {
			key.Keyset, groups = key.KeysetIn(1), append(groups, key.Groups...)
			holdings = append(holdings, store.Holding{PlacedKey: store.PlacedKey{KeyInfo: key.KeyInfo, Key: key.Ref}, Evidence: store.Listed, At: time.Now()})
		}
		groups = slices.Compact(groups)
		for i := 0; i < radios && err == nil; i++ {
			radio := store.Radio{Name: fmt.Sprintf("unit-%05d", i), Plan: store.Plan{Groups: groups}, Seen: store.Sighting{At: time.Now(), ActiveKeyset: 1}}
			if err = tx.SaveRadio(&radio); err == nil {
				err = tx.SaveHoldings(radio.Ref, holdings)
			}
		}
		return err
	}), vault.Close())
}
