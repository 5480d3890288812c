package station

import (
	"context"

	"keywright/app/station/internal/ops/auth"
	"keywright/serialproto/p25"
)

// ListSUIDs lists an attached radio's SUIDs or, unless it is 0, just one.
func (s *Station) ListSUIDs(ctx context.Context, t Target, only p25.SUID) ([]SUIDStatus, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return nil, err
	}
	return auth.ListSUIDs(ctx, s.env(), t, only)
}

// EraseAuthKeys erases authentication keys from an attached radio, whatever its status.
func (s *Station) EraseAuthKeys(ctx context.Context, t Target, erasure AuthErasure) (AuthErased, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return AuthErased{}, err
	}
	return auth.EraseAuthKeys(ctx, s.env(), t, erasure)
}

// ExportAuthKeys makes a CSV table of keys for the authentication centre, one for each SUID, and logs that.
func (s *Station) ExportAuthKeys(o Officer, export AuthExport) (file []byte, keys []AuthKey, err error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return nil, nil, err
	}
	return auth.ExportAuthKeys(s.env(), o, export)
}

// LoadAuthKey gives one of an attached radio's SUIDs its own key: the one that the vault has for it, or else a new
// one, which is stored before it is sent.
func (s *Station) LoadAuthKey(ctx context.Context, t Target, load AuthLoad) (AuthKey, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return AuthKey{}, err
	}
	return auth.LoadAuthKey(ctx, s.env(), t, load)
}

// AuthKeys lists the authentication keys that radios have, may have or are meant to have, oldest first.
func (s *Station) AuthKeys(past bool) ([]AuthKey, error) { return auth.AuthKeys(s.env(), past) }

// AddAuthKey stores a given key, which the SUID gets at its next load.
func (s *Station) AddAuthKey(o Officer, radio string, suid p25.SUID, material p25.Secret) (AuthKey, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return AuthKey{}, err
	}
	return auth.AddAuthKey(s.env(), o, radio, suid, material)
}

// ForgetSUID destroys the vault's keys for a SUID, and frees it for another radio.
func (s *Station) ForgetSUID(o Officer, suid p25.SUID) error {
	return auth.ForgetSUID(s.env(), o, suid)
}

// SUIDStatus is what a radio told of one of its SUIDs, beside the vault's record.
type SUIDStatus = auth.SUIDStatus

// AuthErasure says which authentication keys to erase.
type AuthErasure = auth.AuthErasure

// AuthErased is what a radio acknowledged.
type AuthErased = auth.AuthErased

// AuthExport says which authentication keys to export, and how.
type AuthExport = auth.AuthExport

// AuthLoad shapes the load of an authentication key.
type AuthLoad = auth.AuthLoad

// AuthKey is an authentication key's record, without its material.
type AuthKey = auth.AuthKey
