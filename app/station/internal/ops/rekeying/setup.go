package rekeying

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// SetUpRekeying readies an attached radio for rekeying over the air: it gets
// a KEK and a TEK that are its alone, an RSI, and its KMF's. An RSI of 0 takes
// the record's, or the one that the radio has, or else the unit ID.
func SetUpRekeying(ctx context.Context, env base.Env, t visit.Target, rsi, kmf p25.RSI) (store.Radio, error) {
	return visit.Get(ctx, env, t, renumbering, func(v *visit.Visit) (store.Radio, error) {
		rsi := cmp.Or(rsi, v.Record.RSI, v.Shown().RSI(), p25.RSI(v.Record.ID))
		kmf := cmp.Or(kmf, v.Record.Rekey.KMF, p25.DefaultKMFRSI)
		if err := checkSetUp(ctx, v, rsi); err != nil {
			return v.Record, err
		}
		err := setUpRekeying(ctx, v, rsi, kmf)
		return v.Record, err
	})
}

func checkSetUp(ctx context.Context, v *visit.Visit, rsi p25.RSI) error {
	switch {
	case v.Record.Ref == 0:
		return fmt.Errorf("rekeying is set up for one named radio; %w", remedy.NameRadio)
	case !rsi.IsIndividual():
		return fmt.Errorf("the radio needs an individual RSI, from %d to %d; %w",
			p25.FirstIndividualRSI, p25.LastIndividualRSI, remedy.GiveRSI)
	case v.Owned() && !v.Status.Rekey:
		return fmt.Errorf("%s has no rekeying, or has it switched off; %w", v.Name(), remedy.ShowConfig)
	}
	if err := keyring.MayHaveSecrets(v.Record); err != nil {
		return err
	}
	if err := v.Trust(ctx); err != nil {
		return err
	}
	listed, err := v.Conn.Session.Inventory(ctx)
	if err != nil {
		return err
	}
	hasOwn := slices.ContainsFunc(listed, func(key p25.KeyInfo) bool { return key.Slot() == keyring.OwnKEKSlot })
	if i := slices.IndexFunc(listed, func(key p25.KeyInfo) bool { return key.SLN.IsKEK() }); i >= 0 && !hasOwn {
		return fmt.Errorf("a radio's own KEK must be its first, and %s holds one in %v; "+
			"erase that, set up rekeying, then load it again", v.Name(), listed[i].Slot())
	}
	return nil
}

func setUpRekeying(ctx context.Context, v *visit.Visit, rsi, kmf p25.RSI) error {
	keys, err := makeOwnKeys(v, rsi)
	if err != nil {
		return err
	}
	if _, err := keying.LoadAndCheck(ctx, v, visit.Secrets{Keys: keys}); err != nil {
		return err
	}
	items, err := v.Conn.Session.RSIs(ctx)
	if err != nil {
		return err
	}
	change := kmm.RSIChange{New: rsi, Number: v.Record.Rekey.Number}
	if i := slices.IndexFunc(items, func(item kmm.RSIItem) bool { return item.RSI.IsIndividual() }); i >= 0 {
		change.Old = items[i].RSI
		// Going back would let old messages be replayed.
		if ledger.IsAhead(items[i].Number, change.Number) {
			change.Number = items[i].Number
		}
	}
	if err := keying.ChangeRSI(ctx, v, change); err != nil {
		return err
	}
	return setKMF(ctx, v, kmm.Config{KMF: kmf, MNP: ledger.Window})
}

// makeOwnKeys generates those that the radio lacks. After a restore that may
// have forgotten message numbers, it gets new ones, under which none was used.
func makeOwnKeys(v *visit.Visit, rsi p25.RSI) (placed []store.PlacedKey, err error) {
	err = v.Env.Change("make rekeying keys", func(tx *store.Tx, entry *store.Entry) error {
		radios, err := tx.Radios()
		if err != nil {
			return err
		}
		if err := roster.CheckFree(radios, v.Record.Ref, rsi); err != nil {
			return err
		}
		if err := records.Doubt(tx, &v.Record, renewIfUnsure); err != nil {
			return err
		}
		ring, err := records.Ring(tx)
		if err != nil {
			return err
		}
		if roles.RouteTo(v.Record.Ref, ring.Kits()) == roles.ToBorrowedRadio {
			return fmt.Errorf("radio %q came in a kit; only its own vault can set up its rekeying", v.Record.Name)
		}
		var made []string
		for _, key := range ring.OwnKeysFor(v.Record) {
			if key.Ref == 0 {
				if err := records.Generate(tx, &key); err != nil {
					return err
				}
				made = append(made, keys.DescribeKey(key))
			}
			placed = append(placed, keyring.Placed(&key, key.Keyset))
		}
		if len(made) == 0 {
			return records.ErrNoChange
		}
		entry.Radio = v.Record.Name
		entry.Detail = strings.Join(made, "; ")
		return nil
	})
	return placed, err
}

func renewIfUnsure(r *records.Record) error {
	if !r.Rekey.Unsure {
		return nil
	}
	r.Rekey.Unsure = false
	r.Rekey.Skip = 0
	return r.RetireOwn()
}
