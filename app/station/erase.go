package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/ledger"
	"keywright/app/station/internal/officer"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// erasing runs work that empties slots, and records only what it confirms.
func (v *attached) erasing(action, detail string, slots func(p25.Slot) bool, work func() error, also edit) error {
	op, err := v.begin(action, detail, func(r *record) error {
		r.Doubt(slots)
		return nil
	})
	if err != nil {
		return err
	}
	failure := work()
	return op.end(failure, detail, func(r *record) error {
		switch {
		case declined(failure):
			r.Unchanged(slots)
		case failure != nil:
		case v.Client != nil && !v.owned():
			// Any device could have given that answer, so the keys stay in doubt.
		default:
			if r.Erased(slots); also != nil {
				return also(r)
			}
		}
		return nil
	})
}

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
	if len(slots) == 0 {
		return nil, errors.New("there is nothing to erase; choose an SLN")
	}
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) ([]keyloader.Erasure, error) {
		active, err := v.activeKeyset(ctx)
		if err != nil {
			return nil, err
		}
		placed := placeSlots(slots, active)
		what := "the key"
		if len(placed) > 1 {
			what = "the keys"
		}
		if err := officer.Confirm(t.Officer, "Erase %s in %s of %s", what, describeSlots(placed), v.name()); err != nil {
			return nil, err
		}
		return v.erase(ctx, placed...)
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

func (v *attached) erase(ctx context.Context, slots ...p25.Slot) ([]keyloader.Erasure, error) {
	detail := describeSlots(slots)
	op, err := v.begin("erase key", detail, func(r *record) error {
		r.Doubt(func(slot p25.Slot) bool { return slices.Contains(slots, slot) })
		return nil
	})
	if err != nil {
		return nil, err
	}
	v.Step("Erasing " + detail)
	erasures, failure := v.Session.EraseSlots(ctx, slots...)
	if failure == nil {
		for _, e := range erasures {
			failure = errors.Join(failure, e.Err())
		}
	}
	return erasures, op.end(failure, detail, func(r *record) error {
		for _, e := range erasures {
			switch e.Result {
			case keyloader.Erased, keyloader.Empty:
				r.Erased(ledger.At(e.Slot))
			case keyloader.Refused, keyloader.NotSent:
				r.Unchanged(ledger.At(e.Slot))
			}
		}
		return nil
	})
}

// Zeroize erases all of a radio's keys. It works on any radio, ours or not.
func (s *Station) Zeroize(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asAnyone, func(v *attached) error {
		if err := officer.Confirm(t.Officer, "Erase all keys in %s", v.name()); err != nil {
			return err
		}
		return v.erasing("zeroize", "", ledger.Everywhere, func() error {
			if v.Client != nil {
				return v.Client.Zeroize(ctx)
			}
			return v.Session.Zeroize(ctx)
		}, nil)
	})
}

// ZeroizeFully also erases the rekey settings and the module password.
func (s *Station) ZeroizeFully(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		if err := officer.Confirm(t.Officer, "Erase all keys, the rekey settings and the module password of %s", v.name()); err != nil {
			return err
		}
		return v.erasing("zeroize fully", "", ledger.Everywhere, func() error { return v.Client.ZeroizeFully(ctx) }, func(r *record) error {
			r.RSI, r.Rekey = 0, store.Rekeying{Number: r.Rekey.Number}
			return nil
		})
	})
}

// Reset makes a Keywright radio blank, whoever owns it.
func (s *Station) Reset(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asAnyone, func(v *attached) error {
		if v.Client == nil {
			return errNeedsNative(t.Port)
		}
		if t.Radio != "" && v.radio.Ref == 0 {
			return fmt.Errorf("the radio on %s has serial number %s, and is not %q; attach the right one", t.Port, v.logName(), t.Radio)
		}
		if err := officer.Confirm(t.Officer, "Reset %s to blank, erasing its keys, passwords, personality, owner and firmware updates", v.name()); err != nil {
			return err
		}
		return v.erasing("reset to blank", "", ledger.Everywhere, func() error { return v.Client.Reset(ctx) }, func(r *record) error {
			r.Identity = ""
			forgetContents(r)
			return nil
		})
	})
}

// forgetContents drops what the record says is in a radio that is now blank.
func forgetContents(r *record) {
	r.Written, r.Pushed, r.Seed, r.RSI, r.Seen, r.Rekey = "", "", "", 0, store.Sighting{}, store.Rekeying{Number: r.Rekey.Number}
}
