package station

import (
	"context"

	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Holders lists the radios that hold a key, and those that ever did.
func (s *Station) Holders(name string) ([]Holder, error) {
	return Holders(s.env(), name)
}

// ImportKeys takes a list of keys, a container, or a transfer from another vault.
func (s *Station) ImportKeys(data []byte, options KeyImport) (result Imported, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return Imported{}, err
	}
	return ImportKeys(s.env(), data, options)
}

// ExportKeys makes a KFDtool container of keys and their groups.
func (s *Station) ExportKeys(o Officer, sel Selection, passphrase p25.Secret) (file []byte, names []string, err error) {
	return ExportKeys(s.env(), o, sel, passphrase)
}

// ExportHarrisKeys makes a .dkf file for Harris's Key Loader.
func (s *Station) ExportHarrisKeys(o Officer, sel Selection, active p25.Keyset, passphrase p25.Secret,
) (file []byte, names []string, err error) {
	return ExportHarrisKeys(s.env(), o, sel, active, passphrase)
}

// Keys lists all keys, oldest first and without their material.
func (s *Station) Keys() ([]store.Key, error) {
	return ListKeys(s.env())
}

// AddIssuedKey is AddKey, for a key that another agency may have issued.
func (s *Station) AddIssuedKey(o Officer, key keyloader.Key, period Days, issuer string) (_ store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	return AddIssuedKey(s.env(), o, key, period, issuer)
}

// EditKey changes a key's name, groups, keyset, crypto period or issuer.
func (s *Station) EditKey(name string, edit KeyEdit) (key store.Key, err error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return store.Key{}, err
	}
	return EditKey(s.env(), name, edit)
}

// ReceiveKeys plays a radio on a key fill adapter until another key loader has ended its exchange.
func (s *Station) ReceiveKeys(ctx context.Context, t Target, reception Reception) ([]ReceivedKey, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	return ReceiveKeys(ctx, s.env(), t, reception)
}

// TransferKeys makes a file that only the recipient's vault can import.
func (s *Station) TransferKeys(o Officer, sel Selection, recipient string) (file []byte, names []string, err error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return nil, nil, err
	}
	return TransferKeys(s.env(), o, sel, recipient)
}
