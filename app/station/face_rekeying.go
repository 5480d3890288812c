package station

import (
	"context"

	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
	"keywright/store"
)

// StoreRekey builds a radio's messages for someone else to forward.
func (s *Station) StoreRekey(o Officer, r Rekey) (bundle rekey.Bundle, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return rekey.Bundle{}, err
	}
	return StoreRekey(s.env(), o, r)
}

// RecordRekey verifies the answers in a forwarded bundle, and records them.
func (s *Station) RecordRekey(bundle rekey.Bundle) (results []RekeyResult, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return RecordRekey(s.env(), bundle)
}

// SendRekey delivers a radio's messages over UDP, a cable, or for sim:NAME the simulator's air, and records its
// acknowledgments.
func (s *Station) SendRekey(ctx context.Context, t Target, r Rekey) (results []RekeyResult, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return SendRekey(ctx, s.env(), t, r)
}

// RekeySettings applies any change, and returns the settings as they then are.
func (s *Station) RekeySettings(ctx context.Context, t Target, change RekeyChange) (RekeySettings, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return RekeySettings{}, err
	}
	return ChangeSettings(ctx, s.env(), t, change)
}

// SetUpRekeying readies an attached radio for rekeying over the air: it gets a KEK and a TEK that are its alone, an
// RSI, and its KMF's.
func (s *Station) SetUpRekeying(ctx context.Context, t Target, rsi, kmf p25.RSI) (store.Radio, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Radio{}, err
	}
	return SetUpRekeying(ctx, s.env(), t, rsi, kmf)
}
