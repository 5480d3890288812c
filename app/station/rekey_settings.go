package station

import (
	"cmp"
	"context"
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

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

// renumbering is the terms of an operation that may set a radio's RSI.
var renumbering = visit.Options{Role: visit.KeyLoader, Renumbers: true}

// RekeySettings applies any change, and returns the settings as they then are.
func (s *Station) RekeySettings(ctx context.Context, t Target, change RekeyChange) (RekeySettings, error) {
	return visiting(ctx, s, t, renumbering, func(v *attached) (settings RekeySettings, err error) {
		if change.RSI != nil {
			if err := v.changeRSI(ctx, *change.RSI); err != nil {
				return settings, err
			}
		}
		settings.Config, err = v.Conn.Session.Config(ctx)
		if err != nil {
			return settings, err
		}
		if change.KMF != nil || change.MNP != nil {
			settings.KMF = *cmp.Or(change.KMF, &settings.KMF)
			settings.MNP = *cmp.Or(change.MNP, &settings.MNP)
			if err := v.setKMF(ctx, settings.Config); err != nil {
				return settings, err
			}
		}
		settings.RSIs, err = v.Conn.Session.RSIs(ctx)
		return settings, err
	})
}

func (v *attached) changeRSI(ctx context.Context, change kmm.RSIChange) error {
	if err := change.Check(); err != nil {
		return err
	}
	if err := v.checkRSI(&change); err != nil {
		return err
	}
	detail := fmt.Sprintf("%d to %d, message number %d", change.Old, change.New, change.Number)
	work := func(*visit.Operation) error { return v.Conn.ChangeRSI(ctx, change) }
	return v.performAndNote(ctx, visit.Intent{Action: "change RSI", Detail: detail}, work, func(r *records.Record) error {
		if change.New.IsIndividual() {
			r.Passed(change.Number)
		}
		if change.New.IsIndividual() || change.Old == r.RSI {
			r.RSI = change.New
		}
		return nil
	})
}

// checkRSI refuses another record's RSI. It also keeps the message number of a
// radio that this vault rekeys from going back, which would let old messages in again.
func (v *attached) checkRSI(change *kmm.RSIChange) error {
	if v.Record.Ref == 0 || !change.New.IsIndividual() {
		return nil
	}
	return v.Env.Vault.View(func(tx *store.Tx) error {
		radios, err := tx.Radios()
		if err != nil {
			return err
		}
		if err := roster.CheckFree(radios, v.Record.Ref, change.New); err != nil {
			return err
		}
		ring, err := records.Ring(tx)
		if err != nil {
			return err
		}
		last := v.Record.Rekey.Number
		if len(ring.Own(v.Record.Ref)) > 0 && ledger.IsAhead(last, change.Number) {
			v.Tell("its message number stays at %d, since none may be used twice", last)
			change.Number = last
		}
		return nil
	})
}

func (v *attached) setKMF(ctx context.Context, config kmm.Config) error {
	detail := fmt.Sprintf("RSI %d, message number period %d", config.KMF, config.MNP)
	work := func(*visit.Operation) error { return v.Conn.Session.SetConfig(ctx, config) }
	return v.performAndNote(ctx, visit.Intent{Action: "set KMF", Detail: detail}, work, func(r *records.Record) error {
		r.Rekey.KMF = config.KMF
		return nil
	})
}
