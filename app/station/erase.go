package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/keyloader"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Erase is EraseKeys for one slot. It reports the slot, and whether it held a key.
func (s *Station) Erase(ctx context.Context, t Target, slot p25.Slot) (_ p25.Slot, held bool, err error) {
	erasures, err := s.EraseKeys(ctx, t, slot)
	if len(erasures) == 0 {
		return slot, false, err
	}
	return erasures[0].Slot, erasures[0].Result == keyloader.Erased, err
}

// EraseKeys empties slots in one exchange. A slot with no keyset is in the
// active one, or for a KEK in 255. One refusal stops no other slot. Once any
// was sent there is a result for each, even with an error.
func (s *Station) EraseKeys(ctx context.Context, t Target, slots ...p25.Slot) ([]keyloader.Erasure, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	if len(slots) == 0 {
		return nil, errors.New("there is nothing to erase; choose an SLN")
	}
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) ([]keyloader.Erasure, error) {
		active, err := v.ActiveKeyset(ctx)
		if err != nil {
			return nil, err
		}
		placed := placeSlots(slots, active)
		what := "the key"
		if len(placed) > 1 {
			what = "the keys"
		}
		if err := v.Confirm(ctx, "Erase %s in %s of %s", what, describeSlots(placed), v.Name()); err != nil {
			return nil, err
		}
		return v.erase(ctx, placed)
	})
}

// placeSlots gives each slot its keyset, and drops repeats.
func placeSlots(slots []p25.Slot, active p25.Keyset) (placed []p25.Slot) {
	for _, slot := range slots {
		if slot.SLN.IsKEK() {
			slot.Keyset = cmp.Or(slot.Keyset, p25.KEKKeyset)
		}
		slot.Keyset = cmp.Or(slot.Keyset, active)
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

// doubting is the intent of an operation that may empty slots.
func doubting(action, detail string, slots func(p25.Slot) bool) visit.Intent {
	return visit.Intent{Action: action, Detail: detail, Prepare: func(r *records.Record, _ *visit.Operation) error {
		r.Doubt(slots)
		return nil
	}}
}

func (v *attached) erase(ctx context.Context, slots []p25.Slot) ([]keyloader.Erasure, error) {
	intent := doubting("erase key", describeSlots(slots), ledger.At(slots...))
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
func (v *attached) eraseAll(ctx context.Context, slots []p25.Slot) error {
	if len(slots) == 0 {
		return nil
	}
	_, err := v.erase(ctx, slots)
	return err
}

// erasing is work that empties slots all at once.
type erasing struct {
	action, detail string
	slots          func(p25.Slot) bool
	work           func() error
	// also, if set, runs once the slots are known to be empty.
	also records.Edit
}

// runErasing records only what the radio confirms.
func (v *attached) runErasing(ctx context.Context, e erasing) error {
	op, err := v.Begin(ctx, doubting(e.action, e.detail, e.slots))
	if err != nil {
		return err
	}
	failure := e.work()
	// Any device could have given a stranger's answer.
	isConfirmed := failure == nil && (v.Conn.Client == nil || v.Owned())
	return op.End(failure, e.detail, func(r *records.Record) error {
		if visit.Declined(failure) {
			r.Unchanged(e.slots)
		}
		if !isConfirmed {
			return nil
		}
		r.Erased(e.slots)
		if e.also == nil {
			return nil
		}
		return e.also(r)
	})
}

// Zeroize erases all of a radio's keys. It works on any radio, ours or not.
func (s *Station) Zeroize(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asAnyone, func(v *attached) error {
		if err := v.Confirm(ctx, "Erase all keys in %s", v.Name()); err != nil {
			return err
		}
		return v.runErasing(ctx, erasing{action: "zeroize", slots: ledger.Everywhere, work: func() error {
			if v.Conn.Client != nil {
				return v.Conn.Client.Zeroize(ctx)
			}
			return v.Conn.Session.Zeroize(ctx)
		}})
	})
}

// ZeroizeFully also erases the rekey settings and the module password.
func (s *Station) ZeroizeFully(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		err := v.Confirm(ctx, "Erase all keys, the rekey settings and the module password of %s", v.Name())
		if err != nil {
			return err
		}
		return v.runErasing(ctx, erasing{
			action: "zeroize fully",
			slots:  ledger.Everywhere,
			work:   func() error { return v.Conn.Client.ZeroizeFully(ctx) },
			also:   forgetOwnSecrets,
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
func (s *Station) Reset(ctx context.Context, t Target) error {
	if err := s.Allow(MayProgramRadios); err != nil {
		return err
	}
	return s.visit(ctx, t, asAnyone, func(v *attached) error {
		if v.Conn.Client == nil {
			return visit.NeedsNative(t.Port)
		}
		if t.Radio != "" && v.Record.Ref == 0 {
			return fmt.Errorf("the radio on %s has serial number %s, and is not %q; attach the right one",
				t.Port, v.LogName(), t.Radio)
		}
		const question = "Reset %s to blank, erasing its keys, passwords, personality, owner and firmware updates"
		if err := v.Confirm(ctx, question, v.Name()); err != nil {
			return err
		}
		return v.runErasing(ctx, erasing{
			action: "reset to blank",
			slots:  ledger.Everywhere,
			work:   func() error { return v.Conn.Client.Reset(ctx) },
			also: func(r *records.Record) error {
				r.Identity = ""
				r.ForgetContents()
				return forgetOwnSecrets(r)
			},
		})
	})
}
