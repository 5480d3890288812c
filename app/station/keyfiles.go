package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/text"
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
	err = s.change("import keys", func(tx *store.Tx, entry *store.Entry) error {
		im, err := newKeyImporter(tx, &result)
		for i := 0; i < len(keys) && err == nil; i++ {
			err = im.add(keys[i])
		}
		return cmp.Or(err, result.finish(entry, options.DryRun))
	})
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

// keyImporter indexes the vault's keys, so that a large import stays quick.
type keyImporter struct {
	tx          *store.Tx
	result      *Imported
	names       text.Names
	bySLN       map[p25.SLN][]store.Key
	compromised []store.Key
}

func newKeyImporter(tx *store.Tx, result *Imported) (*keyImporter, error) {
	im := &keyImporter{tx: tx, result: result, bySLN: map[p25.SLN][]store.Key{}}
	existing, err := tx.Keys()
	for _, key := range existing {
		im.names.Take(key.Name)
		if im.bySLN[key.SLN] = append(im.bySLN[key.SLN], key); key.Status == store.Compromised {
			im.compromised = append(im.compromised, key)
		}
	}
	return im, err
}

func (im *keyImporter) add(key store.Key) error {
	neighbours, check := im.bySLN[key.SLN], key.Key.CheckValue()
	for i, other := range neighbours {
		// A rotation may have pinned the keyset since.
		if other.KeyID != key.KeyID || other.Keyset != key.Keyset && !strings.EqualFold(other.Name, key.Name) {
			continue
		}
		if same, err := sameBytes(im.tx, key.Key, check, other); err != nil {
			return err
		} else if same {
			return im.merge(&neighbours[i], key)
		}
	}
	if err := refuseSpent(im.tx, key.Key, im.compromised); err != nil {
		return err
	}
	if name := im.names.Distinct(key.Name, keyloader.MaxNameLength); name != key.Name {
		im.note("the vault has another key named %q, so this one is %q", key.Name, name)
		key.Name = name
	}
	if clashes := Clashes(key.Key, neighbours); len(clashes) > 0 {
		im.note("%s", clashes[0])
	}
	err := im.tx.AddKey(&key)
	im.bySLN[key.SLN], im.result.Added = append(neighbours, key), append(im.result.Added, key.Name)
	return err
}

func (im *keyImporter) note(format string, args ...any) {
	im.result.Notes = append(im.result.Notes, fmt.Sprintf(format, args...))
}

// merge adds the file's groups to a key that the vault has.
func (im *keyImporter) merge(have *store.Key, key store.Key) error {
	if have.Status != store.Active {
		im.note("key %q is %s in the vault, and stays so", have.Name, have.Status)
	} else if !strings.EqualFold(have.Name, key.Name) {
		im.note("key %q is already in the vault as %q", key.Name, have.Name)
	}
	fresh := slices.DeleteFunc(slices.Clone(key.Groups), func(group string) bool { return hasFold(have.Groups, group) })
	if len(fresh) == 0 || have.Status != store.Active {
		im.result.Present = append(im.result.Present, have.Name)
		return nil
	}
	have.Groups, im.result.Updated = append(have.Groups, fresh...), append(im.result.Updated, have.Name)
	return im.tx.SaveKey(have)
}

// exporting logs that keys leave the vault before anything is made of them.
// An empty selection is all active keys.
func (s *Station) exporting(o Officer, action, to string, sel Selection, encode func([]store.Key) ([]byte, error)) (file []byte, names []string, err error) {
	sel.All = sel.All || sel.IsEmpty()
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		keys, err := sel.pick(tx, o)
		if err != nil {
			return err
		}
		defer func() { keyloader.Wipe(bare(keys)) }()
		for i, key := range keys {
			if key.Status != store.Active || key.Radio != 0 {
				return fmt.Errorf("key %q is not active, or is one radio's own, and stays in this vault", key.Name)
			}
			if keys[i].Material, err = tx.Unseal(key); err != nil {
				return err
			}
		}
		names = keyNames(keys)
		entry.Detail = fmt.Sprintf("%q to %s", names, to)
		file, err = encode(keys)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return file, names, nil
}

// ExportKeys makes a KFDtool container of keys and their groups.
func (s *Station) ExportKeys(o Officer, sel Selection, passphrase p25.Secret) (file []byte, names []string, err error) {
	return s.exporting(o, "export keys", "a key container", sel, func(keys []store.Key) ([]byte, error) {
		return keyfile.WriteContainer(bare(keys), passphrase)
	})
}
