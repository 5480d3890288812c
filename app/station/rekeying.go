package station

import (
	"context"

	"keywright/app/station/internal/ops/rekeying"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
	"keywright/store"
)

// StoreRekey builds a radio's messages for someone else to forward.
func (s *Station) StoreRekey(o Officer, r Rekey) (bundle rekey.Bundle, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return rekey.Bundle{}, err
	}
	return rekeying.StoreRekey(s.env(), o, r)
}

// RecordRekey verifies the answers in a forwarded bundle, and records them.
func (s *Station) RecordRekey(bundle rekey.Bundle) (results []RekeyResult, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return rekeying.RecordRekey(s.env(), bundle)
}

// SendRekey delivers a radio's messages over UDP, a cable, or for sim:NAME the simulator's air, and records its
// acknowledgments.
func (s *Station) SendRekey(ctx context.Context, t Target, r Rekey) (results []RekeyResult, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return rekeying.SendRekey(ctx, s.env(), t, r)
}

// RekeySettings applies any change, and returns the settings as they then are.
func (s *Station) RekeySettings(ctx context.Context, t Target, change RekeyChange) (RekeySettings, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return RekeySettings{}, err
	}
	return rekeying.ChangeSettings(ctx, s.env(), t, change)
}

// SetUpRekeying readies an attached radio for rekeying over the air: it gets a KEK and a TEK that are its alone, an
// RSI, and its KMF's.
func (s *Station) SetUpRekeying(ctx context.Context, t Target, rsi, kmf p25.RSI) (store.Radio, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Radio{}, err
	}
	return rekeying.SetUpRekeying(ctx, s.env(), t, rsi, kmf)
}

// Rekey is what to tell one radio over the air, in this order.
type Rekey = rekeying.Rekey

// RekeyResult is what became of one key, or of a command.
type RekeyResult = rekeying.RekeyResult

// RekeySettings is who a radio is to its key management facility (KMF).
type RekeySettings = rekeying.RekeySettings

// RekeyChange edits RekeySettings.
type RekeyChange = rekeying.RekeyChange
