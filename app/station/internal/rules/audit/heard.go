package audit

import (
	"keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// This file joins what was heard on the air to a radio's audit.

// airCauses has one for each kind that is a difference.
var airCauses = map[store.AirKind]CauseKind{
	store.AirLostRadio:  HeardWhileLost,
	store.AirClear:      HeardClear,
	store.AirOtherBytes: WrongBytes,
	store.AirOldKey:     HeardOnOldKey,
}

func (c *radioCheck) checkHeard() {
	c.Audit.Heard = air.Findings(c.auditor.Ring, &c.Radio.Radio)
	for _, f := range c.Audit.Heard {
		switch {
		case !f.Stands(), keyring.IsGone(c.Radio.Radio) && f.Kind != store.AirLostRadio:
		case f.IsDifference():
			c.differs(airCauses[f.Kind], "on the air: %s", f.Describe())
		case f.Kind == store.AirClear, f.Kind == store.AirSelectable:
			c.warn("on the air: %s", f.Describe())
		}
	}
}

// WithHeard weighs recorded calls against the cable's verdict on a key. The holding itself
// stays as it is, so a call never takes a key out of what a loss exposes.
func WithHeard(verdict Verdict, radio *store.Radio, key store.KeyRef) Verdict {
	switch {
	case len(radio.Heard) == 0, !verdict.OK(), keyring.IsGone(*radio):
	case radio.HasHeard(store.AirOtherBytes, key):
		return OtherBytes
	case verdict != Proven && radio.HasHeard(store.AirConfirmed, key):
		return Confirmed
	}
	return verdict
}

// IsFromAir reports whether only recorded calls can show it.
func (k CauseKind) IsFromAir() bool {
	return k == HeardWhileLost || k == HeardClear || k == HeardOnOldKey
}
