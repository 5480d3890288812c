package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/devicefw/otar"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// ownKEKSlot is where a radio keeps the KEK that is its alone.
var ownKEKSlot = p25.Slot{Keyset: p25.KEKKeyset, SLN: 0xFFFF}

const messageNumberPeriod p25.MNP = 1000

// ownKeys returns a radio's active KEK and TEK. Those that it lacks have no Ref.
func ownKeys(tx *store.Tx, radio store.RadioRef) (kek, tek store.Key, all []store.Key, err error) {
	all, err = tx.Keys()
	for _, key := range all {
		if key.Radio == radio && key.Status == store.Active && key.KEK {
			kek = key
		} else if key.Radio == radio && key.Status == store.Active {
			tek = key
		}
	}
	return kek, tek, all, err
}

// SetUpRekeying readies an attached radio for rekeying over the air: it gets
// a KEK and a TEK that are its alone, an RSI, and its KMF's. An RSI of 0 takes
// the record's, or else the unit ID.
func (s *Station) SetUpRekeying(ctx context.Context, t Target, rsi, kmf p25.RSI) (store.Radio, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (store.Radio, error) {
		err := v.setUpRekeying(ctx, cmp.Or(rsi, v.radio.RSI, p25.RSI(v.radio.ID)), cmp.Or(kmf, v.radio.Rekey.KMF, p25.DefaultKMFRSI))
		return v.radio, err
	})
}

func (v *attached) setUpRekeying(ctx context.Context, rsi, kmf p25.RSI) error {
	switch {
	case v.radio.Ref == 0:
		return errors.New("rekeying is set up for one named radio; name it with --radio")
	case !rsi.IsIndividual():
		return fmt.Errorf("the radio needs an individual RSI, from %d to %d; give one with --rsi", p25.FirstIndividualRSI, p25.LastIndividualRSI)
	case v.owned() && !v.status.Rekey:
		return fmt.Errorf("%s has no rekeying, or has it switched off; see `kwctl radio config`", v.name())
	}
	listed, err := v.Session.Inventory(ctx)
	if err != nil {
		return err
	}
	isOwn := func(key p25.KeyInfo) bool { return key.Slot() == ownKEKSlot }
	if i := slices.IndexFunc(listed, func(key p25.KeyInfo) bool { return key.SLN.IsKEK() }); i >= 0 && !slices.ContainsFunc(listed, isOwn) {
		return fmt.Errorf("a radio's own KEK must be its first, and %s holds one in %v; erase that, set up rekeying, then load it again", v.name(), listed[i].Slot())
	}
	keys, err := v.makeOwnKeys(rsi)
	if err != nil {
		return err
	}
	if _, err := v.load(ctx, keys, Load{}); err != nil {
		return err
	}
	items, err := v.Session.RSIs(ctx)
	if err != nil {
		return err
	}
	change := kmm.RSIChange{New: rsi, Number: v.radio.Rekey.Number}
	if i := slices.IndexFunc(items, func(item kmm.RSIItem) bool { return item.RSI.IsIndividual() }); i >= 0 {
		// After a restore the radio's number is the later one, and going back
		// would let old messages be replayed.
		if change.Old = items[i].RSI; int16(items[i].Number-change.Number) > 0 {
			change.Number = items[i].Number
		}
	}
	if err := v.changeRSI(ctx, change); err != nil {
		return err
	}
	return v.setKMF(ctx, kmm.Config{KMF: kmf, MNP: messageNumberPeriod})
}

func (v *attached) makeOwnKeys(rsi p25.RSI) (keys []store.Key, err error) {
	err = v.s.change("make rekeying keys", func(tx *store.Tx, entry *store.Entry) error {
		radios, radiosErr := tx.Radios()
		kek, tek, all, err := ownKeys(tx, v.radio.Ref)
		if err != nil || radiosErr != nil {
			return cmp.Or(err, radiosErr)
		}
		if i := slices.IndexFunc(radios, func(r store.Radio) bool { return r.RSI == rsi && r.Ref != v.radio.Ref }); i >= 0 {
			return fmt.Errorf("radio %q has RSI %d; choose another", radios[i].Name, rsi)
		}
		var names text.Names
		for _, key := range all {
			names.Take(key.Name)
		}
		keys = []store.Key{kek, tek}
		for i, slot := range []p25.Slot{ownKEKSlot, otar.TEKSlot} {
			key := &keys[i]
			if key.Ref != 0 {
				continue
			}
			const roomForLabel = 12
			label := text.Shorten(v.radio.Name, keyloader.MaxNameLength-roomForLabel) + []string{" own KEK", " own TEK"}[i]
			key.Name, key.Radio, key.KEK = names.Distinct(label, keyloader.MaxNameLength), v.radio.Ref, slot.SLN.IsKEK()
			key.KeyInfo = p25.KeyInfo{Keyset: slot.Keyset, SLN: slot.SLN, Algorithm: p25.AES256, KeyID: ownKeyID(all, v.radio.Ref, i)}
			if key.Material, err = keyloader.Generate(p25.AES256); err != nil {
				return err
			}
			err = tx.AddKey(key)
			if key.Material.Wipe(); err != nil {
				return err
			}
			entry.Radio, entry.Detail = v.radio.Name, entry.Detail+describeKey(*key)+". "
		}
		if entry.Detail == "" {
			return errDryRun
		}
		return nil
	})
	return keys, err
}

// ownKeyID differs from those of the radio's earlier keys. Other radios may
// use the same, since only the radio itself looks for it.
func ownKeyID(all []store.Key, radio store.RadioRef, offset int) p25.KeyID {
	id := otar.WarmStartKeyID - 1 - p25.KeyID(offset)
	for _, key := range all {
		if key.Radio == radio {
			id -= 2
		}
	}
	return id
}
