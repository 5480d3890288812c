package keying

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/keyloader"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// EraseKeys empties slots in one exchange. A slot with no keyset is in the
// active one, or for a KEK in 255. One refusal stops no other slot. Once any
// was sent there is a result for each, even with an error.
func EraseKeys(ctx context.Context, env base.Env, t visit.Target, slots ...p25.Slot) ([]keyloader.Erasure, error) {
	if len(slots) == 0 {
		return nil, errors.New("there is nothing to erase; choose an SLN")
	}
	return visit.Get(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) ([]keyloader.Erasure, error) {
		active, err := v.ActiveKeysets(ctx)
		if err != nil {
			return nil, err
		}
		placed := PlaceSlots(slots, active)
		what := "the key"
		if len(placed) > 1 {
			what = "the keys"
		}
		action := fmt.Sprintf("Erase %s in %s of %s", what, describeSlots(placed), v.Name())
		if err := confirmErasure(ctx, v, action, ledger.At(placed...), nil); err != nil {
			return nil, err
		}
		return eraseSlots(ctx, v, placed)
	})
}

// listIfItWill is nil for a radio that gives no list, which can be zeroized all the same.
func listIfItWill(ctx context.Context, v *visit.Visit) *visit.Survey {
	if v.Conn.Client != nil || v.Conn.Session.Peer().KeyLoader {
		return nil
	}
	survey, err := v.Survey(ctx)
	if err != nil {
		return nil
	}
	return &survey
}

// confirmErasure names the keys that this vault could not put back, from the record and any fresh list.
func confirmErasure(ctx context.Context, v *visit.Visit, action string, slots func(p25.Slot) bool, list *visit.Survey,
) error {
	// A damaged record costs the warning, and not the erasure.
	warnings, _ := records.View(v.Env.Book, func(tx *store.Tx) ([]message.Item, error) {
		r, err := records.Open(tx, new(v.Record))
		if err == nil && list != nil {
			err = v.Inspect(r, *list)
		}
		if err != nil {
			return nil, err
		}
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		return ring.Irreplaceable(r.Value(), slots), nil
	})
	return v.Ask(ctx, message.Question{Kind: message.Erases, Action: action, Items: warnings})
}

// PlaceSlots gives each slot its keyset, and drops repeats.
func PlaceSlots(slots []p25.Slot, active keyring.Keysets) (placed []p25.Slot) {
	for _, slot := range slots {
		if slot.SLN.IsKEK() {
			slot.Keyset = cmp.Or(slot.Keyset, p25.KEKKeyset)
		}
		slot.Keyset = cmp.Or(slot.Keyset, active.For(slot.SLN).Keyset)
		if !slices.Contains(placed, slot) {
			placed = append(placed, slot)
		}
	}
	return placed
}

func describeSlots(slots []p25.Slot) string {
	var words []string
	for _, slot := range slots {
		words = append(words, slot.String())
	}
	return strings.Join(words, ", ")
}

func eraseSlots(ctx context.Context, v *visit.Visit, slots []p25.Slot) ([]keyloader.Erasure, error) {
	intent := visit.Doubting("erase key", describeSlots(slots), ledger.At(slots...))
	intent.Work = steps.Work{Slots: ledger.At(slots...)}
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return nil, err
	}
	v.Step("Erasing " + intent.Detail)
	erasures, failure := v.Conn.Session.EraseSlots(ctx, slots...)
	if failure == nil {
		for _, e := range erasures {
			failure = errors.Join(failure, e.Err())
		}
	}
	return erasures, op.End(failure, intent.Detail, func(r *records.Record) error {
		for _, e := range erasures {
			r.Answered(ledger.Vacancy(e.Slot), e.Result)
		}
		return nil
	})
}

// eraseAll is erase, for a list that may be empty.
func eraseAll(ctx context.Context, v *visit.Visit, slots []p25.Slot) error {
	if len(slots) == 0 {
		return nil
	}
	_, err := eraseSlots(ctx, v, slots)
	return err
}

// Zeroize erases all of a radio's keys. It works on any radio, ours or not.
func Zeroize(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsAnyone, func(v *visit.Visit) error { return zeroize(ctx, v) })
}

func zeroize(ctx context.Context, v *visit.Visit) error {
	if err := confirmErasure(ctx, v, "Erase all keys in "+v.Name(), ledger.Everywhere, listIfItWill(ctx, v)); err != nil {
		return err
	}
	return v.Erase(ctx, visit.Erasing{Action: "zeroize", Slots: ledger.Everywhere, Work: func() error {
		if v.Conn.Client != nil {
			return v.Conn.Client.Zeroize(ctx)
		}
		return v.Conn.Session.Zeroize(ctx)
	}})
}

// Empty takes every secret out of one radio, and no other. A Keywright radio is reset, since it has more than keys.
func Empty(ctx context.Context, env base.Env, t visit.Target, radio store.Radio) error {
	if radio.Identity != "" {
		return Reset(ctx, env, t)
	}
	return visit.Do(ctx, env, t, visit.AsAnyone, func(v *visit.Visit) error {
		if v.Record.Ref != radio.Ref {
			return fmt.Errorf("the radio on %s is not %q; attach the right one", t.Port, radio.Name)
		}
		return zeroize(ctx, v)
	})
}

// ZeroizeFully also erases the rekey settings and the module password.
func ZeroizeFully(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		action := "Erase all keys, the rekey settings and the module password of " + v.Name()
		if err := confirmErasure(ctx, v, action, ledger.Everywhere, nil); err != nil {
			return err
		}
		return v.Erase(ctx, visit.Erasing{
			Action: "zeroize fully",
			Slots:  ledger.Everywhere,
			Work:   func() error { return v.Conn.Client.ZeroizeFully(ctx) },
			Also:   forgetOwnSecrets,
		})
	})
}

// forgetOwnSecrets ends what was one radio's alone: it gets new keys of its
// own, and its module password is the default.
func forgetOwnSecrets(r *records.Record) error {
	r.ForgetRekeying()
	if err := r.RetireOwn(); err != nil {
		return err
	}
	return records.Password{Radio: r.Ref, Kind: native.ModulePassword}.Save(r.Tx)
}

// Reset makes a Keywright radio blank, whoever owns it.
func Reset(ctx context.Context, env base.Env, t visit.Target) error {
	return visit.Do(ctx, env, t, visit.AsAnyone, func(v *visit.Visit) error {
		if v.Conn.Client == nil {
			return visit.NeedsNative(t.Port)
		}
		if t.Radio != "" && v.Record.Ref == 0 {
			return fmt.Errorf("the radio on %s has serial number %s, and is not %q; attach the right one",
				t.Port, v.LogName(), t.Radio)
		}
		const question = "Reset %s to blank, erasing its keys, passwords, personality, owner and firmware updates"
		if err := confirmErasure(ctx, v, fmt.Sprintf(question, v.Name()), ledger.Everywhere, nil); err != nil {
			return err
		}
		return v.Erase(ctx, visit.Erasing{
			Action: "reset to blank",
			Slots:  ledger.Everywhere,
			Work:   func() error { return v.Conn.Client.Reset(ctx) },
			Also: func(r *records.Record) error {
				r.Identity = ""
				r.ForgetContents()
				return forgetOwnSecrets(r)
			},
		})
	})
}
