package station

import (
	"context"

	"keywright/app/station/internal/ops/keys"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Holders lists the radios that hold a key, and those that ever did.
func (s *Station) Holders(name string) ([]Holder, error) { return keys.Holders(s.env(), name) }

// ImportKeys takes a list of keys, a container, or a transfer from another vault.
func (s *Station) ImportKeys(data []byte, options KeyImport) (result Imported, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Imported{}, err
	}
	return keys.ImportKeys(s.env(), data, options)
}

// ExportKeys makes a KFDtool container of keys and their groups.
func (s *Station) ExportKeys(o Officer, sel Selection, passphrase p25.Secret) (file []byte, names []string, err error) {
	return keys.ExportKeys(s.env(), o, sel, passphrase)
}

// ExportHarrisKeys makes a .dkf file for Harris's Key Loader.
func (s *Station) ExportHarrisKeys(o Officer, sel Selection, active p25.Keyset, passphrase p25.Secret,
) (file []byte, names []string, err error) {
	return keys.ExportHarrisKeys(s.env(), o, sel, active, passphrase)
}

// Keys lists all keys, oldest first and without their material.
func (s *Station) Keys() ([]store.Key, error) { return keys.ListKeys(s.env()) }

// AddIssuedKey is AddKey, for a key that another agency may have issued.
func (s *Station) AddIssuedKey(o Officer, key keyloader.Key, period Days, issuer string) (_ store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	return keys.AddIssuedKey(s.env(), o, key, period, issuer)
}

// EditKey changes a key's name, groups, keyset, crypto period or issuer.
func (s *Station) EditKey(name string, edit KeyEdit) (key store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	return keys.EditKey(s.env(), name, edit)
}

// ReceiveKeys plays a radio on a key fill adapter until another key loader has ended its exchange.
func (s *Station) ReceiveKeys(ctx context.Context, t Target, reception Reception) ([]ReceivedKey, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	return keys.ReceiveKeys(ctx, s.env(), t, reception)
}

// TransferKeys makes a file that only the recipient's vault can import.
func (s *Station) TransferKeys(o Officer, sel Selection, recipient string) (file []byte, names []string, err error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return nil, nil, err
	}
	return keys.TransferKeys(s.env(), o, sel, recipient)
}

// Holder is one time in which a radio held a key.
type Holder = keys.Holder

// KeyImport shapes an import.
type KeyImport = keys.KeyImport

// Days is the length of a crypto period.
type Days = keys.Days

// DefaultPeriod is the crypto period that the fronts offer for a new key.
const DefaultPeriod = keys.DefaultPeriod

// ExpiryWarning words an active key's crypto period if it has ended or soon will, and is otherwise empty.
func ExpiryWarning(key store.Key) string { return keys.ExpiryWarning(key) }

// Clashes words how a key would get in the way of the active ones.
func Clashes(key keyloader.Key, others []store.Key) []string { return keys.Clashes(key, others) }

// NextFree returns the lowest traffic SLN that no active key has, and a key ID that no key has ever had.
func NextFree(all []store.Key) (p25.SLN, p25.KeyID) { return keys.NextFree(all) }

// KeyEdit changes a key's record.
type KeyEdit = keys.KeyEdit

// Reception shapes the taking of keys from another key loader.
type Reception = keys.Reception

// Receipt is what became of a key that another key loader sent.
type Receipt = keys.Receipt

// The receipts.
const (
	KeyAdded   = keys.KeyAdded
	KeyUpdated = keys.KeyUpdated
	KeyPresent = keys.KeyPresent
	KeyRefused = keys.KeyRefused
)

// ReceivedKey is one key that another key loader sent.
type ReceivedKey = keys.ReceivedKey

// Selection picks keys from the vault.
type Selection = keys.Selection

// InGroups reports whether a key is in any of the groups.
func InGroups(key store.Key, groups []string) bool { return keys.InGroups(key, groups) }

// KeyIDs returns the range from which the vault's own keys take their IDs.
func (s *Station) KeyIDs() (store.KeyIDRange, error) { return keys.KeyIDs(s.env()) }

// SetKeyIDs changes that range. Keys that exist keep their IDs.
func (s *Station) SetKeyIDs(ids store.KeyIDRange) error {
	if err := s.Allow(MayManageKeys); err != nil {
		return err
	}
	return keys.SetKeyIDs(s.env(), ids)
}

// NextKeyID is one in that range that neither the vault nor any radio has had.
func (s *Station) NextKeyID() (p25.KeyID, error) { return keys.NextKeyID(s.env()) }
