package vaults

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"keywright/app/station/internal/ops/kits"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/merge"
	"keywright/firmware"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is what a restore carries over from the vault that it replaces.

const forgottenAdvice = ", so any loss, compromise or key since the backup may be forgotten; " +
	"report those again before you key any radio, and set up rekeying again"

// carryOver returns what the officer should know.
func carryOver(restored *store.Tx, replaced store.Replaced) (notes []string, err error) {
	const officers = "the officers and their passphrases are the backup's; remove or change any that you had since"
	switch {
	case replaced.IsOlder:
		return nil, nil
	case replaced.Tx != nil:
		return carryAll(restored, replaced)
	case replaced.Locked != nil:
		notes, err = carryExposures(restored, *replaced.Locked)
		notes = append(notes, "the replaced vault was not opened"+forgottenAdvice, officers)
	default:
		notes = []string{"there was no later copy of this vault to merge" + forgottenAdvice, officers}
	}
	if err != nil {
		return nil, err
	}
	return notes, distrustNumbers(restored, everyRadio)
}

func carryExposures(restored *store.Tx, unverified store.Hearsay) (notes []string, err error) {
	base := restored.Snapshot()
	defer base.Wipe()
	result := merge.Exposures(base, unverified)
	return describeMerge(result), storeMerge(restored, nil, base, result)
}

func carryAll(restored *store.Tx, old store.Replaced) (notes []string, err error) {
	replaced := old.Tx
	other := replaced.Snapshot()
	defer other.Wipe()
	if err := dropReturned(restored, other.Kits); err != nil {
		return nil, err
	}
	base := restored.Snapshot()
	defer base.Wipe()
	result := merge.Merge(base, merge.WithoutReturned(other, base.Kits))
	if err := storeMerge(restored, replaced, base, result); err != nil {
		return nil, err
	}
	if err := carryKits(restored, replaced, result.Kits); err != nil {
		return nil, err
	}
	if err := records.CarryAddresses(restored, old); err != nil {
		return nil, err
	}
	notes = describeMerge(result)
	suids, err := carryAuthKeys(restored, base.AuthKeys, other.AuthKeys, result.Paired)
	if err != nil {
		return nil, err
	}
	if len(suids) > 0 {
		notes = append(notes, "newer authentication keys were carried over, for SUIDs "+text.Some(suids))
	}
	hasNewSeed, err := carrySeed(restored, replaced)
	if err != nil {
		return nil, err
	}
	if hasNewSeed {
		notes = append(notes, "the newer firmware signing key was carried over")
	}
	if err := records.PublishSeedName(restored); err != nil || other.Whole && !old.IsPartial {
		return notes, err
	}
	notes = append(notes, "the replaced vault could be read only in part"+forgottenAdvice)
	return notes, distrustNumbers(restored, everyRadio)
}

func describeMerge(result merge.Result) (notes []string) {
	for _, gained := range []struct {
		what  string
		names []string
	}{
		{what: "newer keys", names: result.NewKeys},
		{what: "compromises", names: result.Compromised},
		{what: "lost radios", names: result.Lost},
	} {
		if len(gained.names) > 0 {
			notes = append(notes, fmt.Sprintf("%s were carried over: %s", gained.what, text.Some(gained.names)))
		}
	}
	return notes
}

// storeMerge saves a result, in which the radios of before keep their places.
func storeMerge(base, other *store.Tx, before store.Snapshot, result merge.Result) error {
	for i := range result.Keys {
		if err := base.PutKey(&result.Keys[i]); err != nil {
			return err
		}
	}
	for i := range result.Radios {
		if i < len(before.Radios) && reflect.DeepEqual(before.Radios[i], result.Radios[i]) {
			continue
		}
		if err := base.SaveHistory(&result.Radios[i]); err != nil {
			return err
		}
	}
	for i := range result.Marks {
		if err := base.AddMark(&result.Marks[i]); err != nil {
			return err
		}
	}
	for theirs, ours := range result.Fresher {
		if err := carryPasswords(base, other, theirs, ours); err != nil {
			return err
		}
	}
	return nil
}

// carryAuthKeys names the SUIDs of the keys that the base lacked.
func carryAuthKeys(base *store.Tx, ours, theirs []store.AuthKey, paired map[store.RadioRef]store.RadioRef,
) (suids []string, err error) {
	merged := authkey.Merge(ours, theirs, paired)
	for _, key := range merged[len(ours):] {
		if suid := key.SUID.String(); !slices.Contains(suids, suid) {
			suids = append(suids, suid)
		}
	}
	return suids, records.SaveAuthKeys(base, merged)
}

func carryPasswords(base, other *store.Tx, theirs, ours store.RadioRef) error {
	for _, kind := range records.PasswordKinds {
		p, err := records.ReadPassword(other, theirs, kind)
		if err != nil {
			continue // the base's is better than one that is damaged
		}
		p.Radio = ours
		err = p.Save(base)
		p.Wipe()
		if err != nil {
			return err
		}
	}
	return nil
}

// carrySeed takes the other's seed, unless the base has since replaced that one.
func carrySeed(base, other *store.Tx) (isNewer bool, err error) {
	theirs, err := records.FleetSecret(other, records.SeedSecret)
	if errors.Is(err, store.ErrTampered) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	defer theirs.Wipe()
	ours, err := records.SeedName(base)
	if err != nil {
		return false, err
	}
	replaced, err := store.FormerSeeds.Get(base)
	if err != nil {
		return false, err
	}
	name := firmware.SeedName(theirs)
	if name == ours || slices.Contains(replaced, name) {
		return false, nil
	}
	// The seeds between the backup's and theirs are replaced too.
	between, err := store.FormerSeeds.Get(other)
	if err != nil {
		return false, err
	}
	between = slices.DeleteFunc(between, func(seed string) bool { return seed == ours || slices.Contains(replaced, seed) })
	if err := store.FormerSeeds.Set(base, append(replaced, between...)); err != nil {
		return false, err
	}
	entry := store.Entry{Action: "replace firmware seed", Detail: fmt.Sprintf("seed %s to %s", ours, name)}
	if _, err := base.Log(entry); err != nil {
		return false, err
	}
	return true, programming.ChangeSeed(base, theirs)
}

func everyRadio(store.Radio) bool { return true }

// distrustNumbers stops some radios' rekeying until each has new keys of its own. It
// also leaves a gap, so that a zeroize is still ahead of what the radio has had.
func distrustNumbers(tx *store.Tx, isDoubted func(store.Radio) bool) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	for _, radio := range radios {
		if len(ring.Own(radio.Ref)) == 0 || radio.Rekey.KMF == 0 || !isDoubted(radio) {
			continue
		}
		if !radio.Rekey.Unsure {
			radio.Rekey.Skip = p25.MessageNumber(ledger.Window / 2)
		}
		radio.Rekey.Unsure = true
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
	}
	return nil
}

// dropReturned removes what a backup has of kits that have since gone home.
// It comes before the merge, since a later kit may have the same radios.
func dropReturned(restored *store.Tx, later []store.Kit) error {
	all, err := restored.Kits()
	if err != nil {
		return err
	}
	for _, kit := range all {
		isReturned := func(other store.Kit) bool { return other.ID == kit.ID && other.State == store.KitReturned }
		if kit.State != store.KitOpen || !slices.ContainsFunc(later, isReturned) {
			continue
		}
		if err := kits.RemoveLent(restored, kit); err != nil {
			return err
		}
	}
	return nil
}

// carryKits stores the kits of the merge, with their secrets.
func carryKits(restored, replaced *store.Tx, all []store.Kit) error {
	for _, kit := range all {
		for _, name := range []store.SecretName{kits.ReturnSeedOf(kit.ID), kits.ReturnOf(kit.ID)} {
			value, err := replaced.Secret(name)
			if err != nil || value.Len() == 0 {
				continue // the backup's is better than one that is damaged
			}
			err = restored.SetSecret(name, value)
			value.Wipe()
			if err != nil {
				return err
			}
		}
		if err := restored.SaveKit(&kit); err != nil {
			return err
		}
	}
	return nil
}
