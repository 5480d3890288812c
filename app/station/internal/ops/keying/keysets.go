package keying

import (
	"context"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Keyset describes one of a radio's keysets.
type Keyset struct {
	kmm.KeysetInfo
	Active bool `json:"active"`
}

// Keysets lists a radio's keysets.
func Keysets(ctx context.Context, env base.Env, t visit.Target) ([]Keyset, error) {
	return visit.Get(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) ([]Keyset, error) {
		listed, err := v.Conn.Session.Keysets(ctx)
		if err != nil {
			return nil, err
		}
		active, err := v.ActiveKeysets(ctx)
		keysets := []Keyset{}
		for _, info := range listed {
			keysets = append(keysets, Keyset{KeysetInfo: info, Active: slices.Contains(active, info.Keyset)})
		}
		return keysets, err
	})
}

// Changeover makes another keyset active, and brings along the planned keys
// that were not rotated. It asks first if it would cut this radio off from others.
func Changeover(ctx context.Context, env base.Env, t visit.Target, to p25.Keyset) error {
	if err := keys.CheckTrafficKeyset(to); err != nil {
		return err
	}
	return visit.Do(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) error {
		if err := v.Trust(ctx); err != nil {
			return err
		}
		var carried []store.PlacedKey
		var warnings []message.Item
		found, err := v.Check(ctx, "inventory", func(r *records.Record, _ *store.Entry) (err error) {
			carried, warnings, err = planChangeover(r, to)
			return err
		})
		if err != nil || slices.Contains(found.Active, to) {
			return err
		}
		q := message.Question{Action: fmt.Sprintf("Change %s over to keyset %d", v.Name(), to)}
		q.Kind = message.ChangesOver
		q.Items = warnings
		q.Routine = len(warnings) == 0
		if len(carried) > 0 {
			message.Add(&q, message.Note, "%s that did not rotate will move along", text.Count(len(carried), "key"))
		}
		if err := v.Ask(ctx, q); err != nil {
			return err
		}
		active, err := v.ActiveKeysets(ctx)
		if err != nil {
			return err
		}
		return changeOverWith(ctx, v, carried, steps.Changeover{From: active.Before(to), To: to})
	})
}

func planChangeover(r *records.Record, to p25.Keyset) (carried []store.PlacedKey, warnings []message.Item, err error) {
	ring, err := records.Ring(r.Tx)
	if err != nil {
		return nil, nil, err
	}
	carried = ring.Carried(r.Value(), to)
	warnings, err = ChangeoverWarnings(r.Tx, ring, r.Value().With(carried), to)
	if r.Seen.Unlisted {
		const unlisted = "it does not list its keys, so some may be missing from that keyset"
		warnings = append(warnings, message.Itemf(message.Unchecked, unlisted))
	}
	return carried, warnings, err
}

// ChangeoverWarnings says what changing one radio over would cost it and the fleet.
func ChangeoverWarnings(tx *store.Tx, ring *keyring.Ring, radio keyring.Radio, to p25.Keyset,
) ([]message.Item, error) {
	fleet := records.NewFleet(tx)
	warnings := ring.ChangeoverWarnings(radio, to, fleet.All)
	return warnings, fleet.Err()
}

// changeOverWith keeps each carried key in the active keyset throughout.
func changeOverWith(ctx context.Context, v *visit.Visit, carried []store.PlacedKey, c steps.Changeover) error {
	if len(carried) > 0 {
		if _, err := LoadAndCheck(ctx, v, visit.Secrets{Keys: carried}); err != nil {
			return err
		}
	}
	if err := changeOver(ctx, v, c); err != nil {
		return err
	}
	var left []p25.Slot
	for _, key := range carried {
		left = append(left, p25.Slot{Keyset: c.From, SLN: key.SLN})
	}
	if err := eraseAll(ctx, v, left); err != nil || !mayEraseOldKeyset(v) {
		return err
	}
	_, err := v.Check(ctx, "inventory", nil)
	return err
}

// mayEraseOldKeyset reports whether only a list can show what a changeover has left.
func mayEraseOldKeyset(v *visit.Visit) bool {
	return !v.Owned() && v.Record.Ref != 0 && !v.Record.Seen.Unlisted
}

// changeOver doubts every key meanwhile, since it decides which are in use.
func changeOver(ctx context.Context, v *visit.Visit, c steps.Changeover) error {
	op, err := v.Begin(ctx, visit.Intent{
		Action: "changeover",
		Detail: fmt.Sprintf("keyset %d to %d", c.From, c.To),
		Work:   steps.Work{Changeover: true, Slots: ledger.Everywhere},
		Prepare: func(r *records.Record, _ *visit.Operation) error {
			r.ChangingOver(c.To)
			return nil
		},
	})
	if err != nil {
		return err
	}
	mayErase := mayEraseOldKeyset(v)
	failure := v.Changeover(ctx, c.From, c.To)
	return op.End(failure, fmt.Sprintf("keyset %d to %d", c.From, c.To), func(r *records.Record) error {
		switch {
		case failure == nil:
			r.ChangedOver(c.To, mayErase)
		case visit.Declined(failure):
			r.StayedOnKeyset()
		}
		return nil
	})
}
