package station

import (
	"cmp"
	"context"
	"fmt"

	"keywright/app/station/internal/ledger"
	"keywright/serialproto/p25"
	"keywright/store"
)

// erasing runs work that empties slots, and records only what it confirms.
func (v *visit) erasing(action, detail string, slots func(p25.Slot) bool, work func() error, also edit) error {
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
		case v.client != nil && !v.owned():
			// Any device could have given that answer, so the keys stay in doubt.
		default:
			if r.Erased(slots); also != nil {
				return also(r)
			}
		}
		return nil
	})
}

// Erase empties one slot, whose keyset may be the active one. It reports
// the slot, and whether it held a key.
func (s *Station) Erase(ctx context.Context, t Target, slot p25.Slot) (_ p25.Slot, held bool, err error) {
	err = s.visit(ctx, t, asKeyLoader, func(v *visit) error {
		if slot.SLN.IsKEK() {
			slot.Keyset = cmp.Or(slot.Keyset, p25.KEKKeyset)
		} else if slot.Keyset == p25.ActiveKeyset {
			if slot.Keyset, err = v.activeKeyset(ctx); err != nil {
				return err
			}
		}
		if err := t.confirm("Erase the key in %v of %s", slot, v.name()); err != nil {
			return err
		}
		held, err = v.erase(ctx, slot)
		return err
	})
	return slot, held, err
}

func (v *visit) erase(ctx context.Context, slot p25.Slot) (held bool, err error) {
	err = v.erasing("erase key", slot.String(), ledger.At(slot), func() error {
		v.step("Erasing " + slot.String())
		results, err := v.session.Erase(ctx, slot.Keyset, slot.SLN)
		held = len(results) > 0 && results[0]
		return err
	}, nil)
	return held, err
}

// Zeroize erases all of a radio's keys. It works on any radio, ours or not.
func (s *Station) Zeroize(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asAnyone, func(v *visit) error {
		if err := t.confirm("Erase all keys in %s", v.name()); err != nil {
			return err
		}
		return v.erasing("zeroize", "", ledger.Everywhere, func() error {
			if v.client != nil {
				return v.client.Zeroize(ctx)
			}
			return v.session.Zeroize(ctx)
		}, nil)
	})
}

// ZeroizeFully also erases the rekey settings and the module password.
func (s *Station) ZeroizeFully(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asOwner, func(v *visit) error {
		if err := t.confirm("Erase all keys, the rekey settings and the module password of %s", v.name()); err != nil {
			return err
		}
		return v.erasing("zeroize fully", "", ledger.Everywhere, func() error { return v.client.ZeroizeFully(ctx) }, func(r *record) error {
			r.RSI, r.Rekey = 0, store.Rekeying{Number: r.Rekey.Number}
			return nil
		})
	})
}

// Reset makes a Keywright radio blank, whoever owns it.
func (s *Station) Reset(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asAnyone, func(v *visit) error {
		if v.client == nil {
			return errNeedsNative(t.Port)
		}
		if t.Radio != "" && v.radio.Ref == 0 {
			return fmt.Errorf("the radio on %s has serial number %s, and is not %q; attach the right one", t.Port, v.logName(), t.Radio)
		}
		if err := t.confirm("Reset %s to blank, erasing its keys, passwords, personality, owner and firmware updates", v.name()); err != nil {
			return err
		}
		return v.erasing("reset to blank", "", ledger.Everywhere, func() error { return v.client.Reset(ctx) }, func(r *record) error {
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
