package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/officer"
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
func (s *Station) Keysets(ctx context.Context, t Target) ([]Keyset, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) ([]Keyset, error) {
		listed, err := v.Session.Keysets(ctx)
		if err != nil {
			return nil, err
		}
		active, err := v.activeKeyset(ctx)
		keysets := []Keyset{}
		for _, info := range listed {
			keysets = append(keysets, Keyset{info, info.Keyset == active})
		}
		return keysets, err
	})
}

func checkTrafficKeyset(keyset p25.Keyset) error {
	if keyset == p25.ActiveKeyset || keyset == p25.KEKKeyset {
		return errors.New("traffic keys are in keysets 1 to 254; choose one of those")
	}
	return nil
}

// Changeover makes another keyset active. It asks first if that would cut
// this radio off from others.
func (s *Station) Changeover(ctx context.Context, t Target, to p25.Keyset) error {
	if err := checkTrafficKeyset(to); err != nil {
		return err
	}
	return s.visit(ctx, t, asKeyLoader, func(v *attached) error {
		q := Question{Action: fmt.Sprintf("Change %s over to keyset %d", v.name(), to)}
		found, err := v.check(ctx, "inventory", func(r *record, _ *store.Entry) (err error) {
			q.Details, err = cutOffs(r, to)
			return err
		})
		if err != nil || found.active == to {
			return err
		}
		q.Routine = len(q.Details) == 0
		if err := officer.Ask(t.Officer, q); err != nil {
			return err
		}
		return v.changeover(ctx, found.active, to)
	})
}

func (v *attached) changeover(ctx context.Context, from, to p25.Keyset) error {
	return v.perform("changeover", fmt.Sprintf("keyset %d to %d", from, to),
		func() error { return v.Session.Changeover(ctx, from, to) },
		func(r *record) error {
			r.Seen.ActiveKeyset = to
			return nil
		})
}

func isThere(h store.Holding) bool { return h.MayBeThere() && h.Evidence != store.Unknown }

// cutOffs words whom a changeover would silence: this radio, on SLNs that the
// new keyset lacks, and others that hold its present key but not its next.
func cutOffs(r *record, to p25.Keyset) (warnings []string, err error) {
	next := map[p25.SLN]store.KeyRef{}
	for _, h := range r.Holdings {
		if h.Keyset == to && isThere(h) {
			next[h.SLN] = h.Key
		}
	}
	successors := map[store.KeyRef]store.KeyRef{}
	var bare []string
	for _, h := range r.Holdings {
		if key, has := next[h.SLN]; h.Keyset != cmp.Or(r.Seen.ActiveKeyset, 1) || !isThere(h) {
			continue
		} else if !has {
			bare = append(bare, fmt.Sprint(h.SLN))
		} else if key != 0 && h.Key != 0 {
			successors[h.Key] = key
		}
	}
	if len(bare) > 0 {
		warnings = append(warnings, fmt.Sprintf("keyset %d has no key for SLN %s, so this radio could not transmit there", to, text.Some(bare)))
	}
	var deaf []string
	err = eachRadio(r.tx, func(other store.Radio, holdings []store.Holding) {
		has := func(key store.KeyRef) bool {
			return slices.ContainsFunc(holdings, func(h store.Holding) bool { return h.Key == key && isThere(h) })
		}
		if other.Ref != r.Ref && other.Status == store.InService && slices.ContainsFunc(holdings, func(h store.Holding) bool {
			return h.MayBeThere() && successors[h.Key] != 0 && !has(successors[h.Key])
		}) {
			deaf = append(deaf, other.Name)
		}
	})
	if len(deaf) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s would be cut off, lacking the new keys: %s", text.Count(len(deaf), "radio"), text.Some(deaf)))
	}
	return warnings, err
}

// RekeySettings is who a radio is to its key management facility (KMF).
type RekeySettings struct {
	RSIs []kmm.RSIItem `json:"rsis"`
	kmm.Config
}

// RekeyChange edits RekeySettings. What is nil stays as it is.
type RekeyChange struct {
	RSI *kmm.RSIChange
	KMF *p25.RSI
	MNP *p25.MNP
}

// RekeySettings applies any change, and returns the settings as they then are.
func (s *Station) RekeySettings(ctx context.Context, t Target, change RekeyChange) (RekeySettings, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (settings RekeySettings, err error) {
		if change.RSI != nil {
			if err := v.changeRSI(ctx, *change.RSI); err != nil {
				return settings, err
			}
		}
		if settings.Config, err = v.Session.Config(ctx); err != nil {
			return settings, err
		}
		if change.KMF != nil || change.MNP != nil {
			settings.Config = kmm.Config{KMF: *cmp.Or(change.KMF, &settings.KMF), MNP: *cmp.Or(change.MNP, &settings.MNP)}
			if err := v.setKMF(ctx, settings.Config); err != nil {
				return settings, err
			}
		}
		settings.RSIs, err = v.Session.RSIs(ctx)
		return settings, err
	})
}

func (v *attached) changeRSI(ctx context.Context, change kmm.RSIChange) error {
	if err := change.Check(); err != nil {
		return err
	}
	return v.perform("change RSI", fmt.Sprintf("%d to %d, message number %d", change.Old, change.New, change.Number),
		func() error { return v.Session.ChangeRSI(ctx, change) },
		func(r *record) error {
			if change.New.IsIndividual() || change.Old == r.RSI && r.RSI != 0 {
				r.RSI, r.Rekey.Number = change.New, change.Number
			}
			return nil
		})
}

func (v *attached) setKMF(ctx context.Context, config kmm.Config) error {
	return v.perform("set KMF", fmt.Sprintf("RSI %d, message number period %d", config.KMF, config.MNP),
		func() error { return v.Session.SetConfig(ctx, config) },
		func(r *record) error {
			r.Rekey.KMF = config.KMF
			return nil
		})
}
