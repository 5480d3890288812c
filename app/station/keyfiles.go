package station

import (
	"errors"
	"fmt"

	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KeyImport shapes an import.
type KeyImport struct {
	FixParity, DryRun bool
	// Passphrase is called only for a KFDtool container.
	Passphrase func() (p25.Secret, error)
}

// Imported says what an import did, or in a dry run would do.
type Imported struct {
	Added   []string `json:"added"`
	Updated []string `json:"updated"`
	// Present names what the vault already had.
	Present []string `json:"present"`
	Notes   []string `json:"notes"`
}

func newImported(notes []string) Imported {
	return Imported{[]string{}, []string{}, []string{}, append([]string{}, notes...)}
}

// finish fills in the log entry, and undoes an import that must leave no trace.
func (i Imported) finish(entry *store.Entry, dryRun bool) error {
	if dryRun || len(i.Added)+len(i.Updated) == 0 {
		return errDryRun
	}
	entry.Detail = fmt.Sprintf("added %q, updated %q", i.Added, i.Updated)
	return nil
}

// ImportKeys takes a table, a KFDtool container, or a transfer from another
// vault. It is all or nothing, and importing a file again changes nothing.
func (s *Station) ImportKeys(data []byte, options KeyImport) (result Imported, err error) {
	keys, notes, err := s.readKeys(data, options)
	if err != nil {
		return result, err
	}
	defer keyloader.Wipe(bare(keys))
	result = newImported(notes)
	err = s.addImported(keys, &result, options.DryRun)
	return result, err
}

func (s *Station) readKeys(data []byte, options KeyImport) (keys []store.Key, notes []string, err error) {
	var file keyfile.File
	switch fix := (keyfile.Options{FixParity: options.FixParity}); {
	case isTransfer(data):
		keys, err = s.readTransfer(data)
		return keys, []string{"a transfer does not prove who sent it; compare the check values with the sender's"}, err
	case !keyfile.IsContainer(data):
		file, err = keyfile.ReadTable(data, fix)
	case options.Passphrase == nil:
		err = errors.New("it is a key container, and needs its passphrase")
	default:
		var passphrase p25.Secret
		if passphrase, err = options.Passphrase(); err == nil {
			file, err = keyfile.ReadContainer(data, passphrase, fix)
			passphrase.Wipe()
		}
	}
	for _, key := range file.Keys {
		keys = append(keys, store.Key{Key: key})
	}
	return keys, file.Notes, ExplainFile(data, KeyTable, err)
}

// ExportKeys makes a KFDtool container of keys and their groups.
func (s *Station) ExportKeys(o Officer, sel Selection, passphrase p25.Secret) (file []byte, names []string, err error) {
	return s.exporting(o, "export keys", "a key container", sel, func(keys []store.Key) ([]byte, error) {
		return keyfile.WriteContainer(bare(keys), passphrase)
	})
}
