package station

import (
	"fmt"
	"slices"
	"strings"

	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// addImported merges checked keys into the vault, all or none.
func (s *Station) addImported(keys []store.Key, result *Imported, dryRun bool) error {
	return s.change("import keys", func(tx *store.Tx, entry *store.Entry) error {
		im, err := newKeyImporter(tx, result)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if err := im.add(key); err != nil {
				return err
			}
		}
		return result.finish(entry, dryRun)
	})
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
