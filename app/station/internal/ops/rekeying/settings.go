package rekeying

import (
	"cmp"
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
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

// ChangeSettings applies any change, and returns the settings as they then are.
func ChangeSettings(ctx context.Context, env base.Env, t visit.Target, change RekeyChange) (RekeySettings, error) {
	return visit.Get(ctx, env, t, renumbering, func(v *visit.Visit) (settings RekeySettings, err error) {
		if change.RSI != nil {
			if err := keying.ChangeRSI(ctx, v, *change.RSI); err != nil {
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
			if err := setKMF(ctx, v, settings.Config); err != nil {
				return settings, err
			}
		}
		settings.RSIs, err = v.Conn.Session.RSIs(ctx)
		return settings, err
	})
}

func setKMF(ctx context.Context, v *visit.Visit, config kmm.Config) error {
	detail := fmt.Sprintf("RSI %d, message number period %d", config.KMF, config.MNP)
	work := func(*visit.Operation) error { return v.Conn.Session.SetConfig(ctx, config) }
	return v.PerformAndNote(ctx, visit.Intent{Action: "set KMF", Detail: detail}, work, func(r *records.Record) error {
		r.Rekey.KMF = config.KMF
		return nil
	})
}
