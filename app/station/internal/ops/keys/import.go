package keys

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/importing"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// keyAdder is the one way in which a key from outside enters the vault.
type keyAdder struct {
	tx      *store.Tx
	keys    []store.Key
	ring    *keyring.Ring
	exposed []*store.Key
	// awaiting is set if any key waits for its successor.
	awaiting bool
	notes    []string
}

func newKeyAdder(tx *store.Tx) (*keyAdder, error) {
	keys, err := tx.Keys()
	if err != nil {
		return nil, err
	}
	ids, err := store.OwnKeyIDs.Get(tx)
	if err != nil {
		return nil, err
	}
	ring := keyring.New(keys, nil).With(keyring.Settings{KeyIDs: ids, Now: records.Now()})
	in := &keyAdder{tx: tx, keys: keys, ring: ring}
	in.exposed = in.ring.Exposed()
	in.awaiting = slices.ContainsFunc(keys, func(key store.Key) bool { return key.Awaits != nil })
	return in, nil
}

func (in *keyAdder) note(format string, args ...any) {
	in.notes = append(in.notes, fmt.Sprintf(format, args...))
}

// store adds a key that has its tag, and notes how it clashes with some others.
// A key that was generated here is never the one that an issuer was to send.
func (in *keyAdder) store(key *store.Key, others []store.Key, isFromOutside bool) error {
	if err := checkIssuer(key.Issuer); err != nil {
		return err
	}
	if err := keyring.Admit(*key, in.exposed); err != nil {
		return err
	}
	if in.awaiting && isFromOutside {
		if err := in.follow(key); err != nil {
			return err
		}
	}
	in.notes = append(in.notes, clashesOf(*key, others)...)
	return in.tx.AddKey(key)
}

// clashesOf says of the key whose successor it is only that it has the same ID.
func clashesOf(key store.Key, others []store.Key) (warnings []string) {
	if warning := keyring.KeysetWarning(key.Key); warning != "" {
		warnings = append(warnings, warning)
	}
	if i := slices.IndexFunc(others, func(other store.Key) bool { return other.Ref == key.Replaces }); i >= 0 {
		if old := others[i]; old.KeyID == key.KeyID && old.Algorithm == key.Algorithm {
			warnings = append(warnings, fmt.Sprintf("key %q has the same key ID as %q, which it follows, "+
				"so no radio can hold both, and it is replaced in place", key.Name, old.Label()))
		}
		others = slices.Delete(slices.Clone(others), i, i+1)
	}
	return append(warnings, keyring.Clashes(key.Key, others)...)
}

func (in *keyAdder) follow(key *store.Key) error {
	old := in.ring.Receive(key)
	if old == nil {
		return nil
	}
	in.note("key %q follows %q, which was waiting for it", key.Name, old.Label())
	return in.tx.SaveKey(old)
}

const importAction = "import keys"

// addImported merges checked keys into the vault, all or none.
func addImported(env base.Env, keys []store.Key, result *importing.Imported, dryRun bool) error {
	return env.Change(importAction, func(tx *store.Tx, entry *store.Entry) error {
		im, err := newKeyImporter(tx, result)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if err := im.add(key); err != nil {
				return err
			}
		}
		importing.AddWarnings(result, im.notes)
		return importing.FinishImport(*result, entry, dryRun)
	})
}

// keyImporter indexes the vault's keys, so that a large import stays quick.
type keyImporter struct {
	*keyAdder
	result *importing.Imported
	names  text.Names
	bySLN  map[p25.SLN][]store.Key
	byID   map[p25.KeyID][]store.Key
	// lastClashes word how the key that was last added is in the way of others.
	lastClashes []string
}

func newKeyImporter(tx *store.Tx, result *importing.Imported) (*keyImporter, error) {
	in, err := newKeyAdder(tx)
	if err != nil {
		return nil, err
	}
	im := &keyImporter{keyAdder: in, result: result, bySLN: map[p25.SLN][]store.Key{}, byID: map[p25.KeyID][]store.Key{}}
	for _, key := range in.keys {
		im.names.Take(key.Name)
		im.index(key)
	}
	return im, nil
}

func (im *keyImporter) index(key store.Key) {
	im.bySLN[key.SLN] = append(im.bySLN[key.SLN], key)
	im.byID[key.KeyID] = append(im.byID[key.KeyID], key)
}

// near lists the keys that share a key's SLN, and the first few that share its ID.
func (im *keyImporter) near(key store.Key) []store.Key {
	const most = 3
	near := slices.Clone(im.bySLN[key.SLN])
	for _, other := range im.byID[key.KeyID] {
		if len(near) == len(im.bySLN[key.SLN])+most {
			break
		}
		isTwin := other.Tag == key.Tag
		if other.SLN != key.SLN && other.Algorithm == key.Algorithm && keyring.IsShared(other) && !isTwin {
			near = append(near, other)
		}
	}
	return near
}

func (im *keyImporter) add(key store.Key) error {
	_, _, err := im.addAs(key, isImportOf)
	return err
}

// likeness reports whether a key from outside, with its tag, is one that the vault has.
type likeness func(key, have store.Key) bool

// addAs returns the key's name in the vault.
func (im *keyImporter) addAs(key store.Key, isSame likeness) (name string, _ Receipt, err error) {
	key.Tag = im.tx.Tag(key.Material)
	if have, isThere := im.find(key, isSame); isThere {
		receipt, err := im.merge(have.Name, key)
		return have.Name, receipt, err
	}
	if err := keyring.Admit(key, im.exposed); err != nil {
		return "", KeyRefused, err
	}
	name = im.names.Distinct(key.Name, keyloader.MaxNameLength)
	if name != key.Name {
		im.note("the vault has another key named %q, so this one is %q", key.Name, name)
		key.Name = name
	}
	near := im.near(key)
	if err := im.store(&key, near, true); err != nil {
		return "", KeyRefused, err
	}
	im.lastClashes = clashesOf(key, near)
	im.index(key)
	im.result.Added = append(im.result.Added, name)
	return name, KeyAdded, nil
}

func (im *keyImporter) find(key store.Key, isSame likeness) (store.Key, bool) {
	for _, have := range im.bySLN[key.SLN] {
		if isSame(key, have) {
			return have, true
		}
	}
	return store.Key{}, false
}

// checkReceived refuses what an import would pass over with a note, since
// another key loader is told only whether a key is stored.
func (im *keyImporter) checkReceived(key store.Key) error {
	key.Tag = im.tx.Tag(key.Material)
	if err := keyring.Admit(key, im.exposed); err != nil {
		return err
	}
	if have, _ := im.find(key, isInSamePlace); have.Status == store.Destroyed {
		return fmt.Errorf("it is key %q, which was destroyed and stays so; use a new key", have.Name)
	}
	return nil
}

// isImportOf is the likeness of a file's key. Under a new name, a compromised
// key is not the vault's: it is refused instead.
func isImportOf(key, have store.Key) bool {
	if strings.EqualFold(have.Name, key.Name) {
		return hasSameContents(key, have)
	}
	return !have.Exposed && isInSamePlace(key, have)
}

// isInSamePlace is the likeness of a key that came with no name to go by.
func isInSamePlace(key, have store.Key) bool {
	// A key loader and a .dkf file have no "whichever is active", and give the first keyset.
	hasSameKeyset := have.KeysetIn(1) == key.KeysetIn(1)
	// A rotation may have tied the key to a keyset since.
	wasTied := key.Keyset == p25.ActiveKeyset && have.Replaces != 0
	return (hasSameKeyset || wasTied) && hasSameContents(key, have)
}

func hasSameContents(key, have store.Key) bool {
	return have.KeyID == key.KeyID && have.Algorithm == key.Algorithm && keyring.HasBytesOf(key, have)
}

// merge adds the file's groups, issuer and expiry to a key that the vault has.
func (im *keyImporter) merge(name string, key store.Key) (Receipt, error) {
	have, err := im.tx.Key(name)
	if err != nil {
		return KeyRefused, err
	}
	if have.Status != store.Active {
		im.note("key %q is %s in the vault, and stays so", have.Name, have.Status)
	} else if !strings.EqualFold(have.Name, key.Name) {
		im.note("key %q is already in the vault as %q", key.Name, have.Name)
	}
	var changes []roster.Change
	if have.Status == store.Active {
		changes = im.update(&have, key)
	}
	if len(changes) == 0 {
		im.result.Present = append(im.result.Present, have.Name)
		return KeyPresent, nil
	}
	importing.AddChanges(im.result, have.Name, changes...)
	if err := checkIssuer(have.Issuer); err != nil {
		return KeyRefused, err
	}
	if known := im.ring.Key(have.Ref); known != nil {
		*known = have // a later row may follow it, and save it again
	}
	im.result.Updated = append(im.result.Updated, have.Name)
	return KeyUpdated, im.tx.SaveKey(&have)
}

// update changes the vault's key by what the file says of it.
// A file may shorten a crypto period, and never lengthens one.
func (im *keyImporter) update(have *store.Key, key store.Key) (changes []roster.Change) {
	isKnown := func(group string) bool { return keyring.HasName(have.Groups, group) }
	if fresh := slices.DeleteFunc(slices.Clone(key.Groups), isKnown); len(fresh) > 0 {
		from := strings.Join(have.Groups, ", ")
		have.Groups = append(have.Groups, fresh...)
		changes = append(changes, roster.Change{Field: "groups", From: from, To: strings.Join(have.Groups, ", ")})
	}
	if key.Issuer != "" && key.Issuer != have.Issuer {
		changes = append(changes, roster.Change{Field: "issuer", From: have.Issuer, To: key.Issuer})
		have.Issuer = key.Issuer
	}
	from, to := day(have.Expires), day(key.Expires)
	switch {
	case to == "", to == from:
	case from == "" || key.Expires.Before(have.Expires):
		changes = append(changes, roster.Change{Field: "expiry", From: from, To: to})
		have.Expires = key.Expires
	default:
		im.note("key %q expires on %s in the vault, and that stays, though the file says %s", have.Name, from, to)
	}
	return changes
}

// day is empty for the zero time.
func day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format(time.DateOnly)
}
