package programming

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/internal/remedy"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/store"
)

// Revisions lists a personality's revisions, or with "" those of all, oldest first.
func Revisions(env base.Env, name string) ([]store.Revision, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]store.Revision, error) { return tx.Revisions(name) })
}

// Personality opens a revision, or with number 0 the latest.
func Personality(env base.Env, name string, number int) (*personality.Document, error) {
	revisions, err := Revisions(env, name)
	if err != nil {
		return nil, err
	}
	for _, r := range slices.Backward(revisions) {
		if name != "" && (r.Number == number || number == 0 && !r.Replaced) {
			return personality.Parse([]byte(r.YAML))
		}
	}
	return nil, fmt.Errorf("personality %q, or that revision of it, was %w in the vault; %w",
		name, store.ErrNotFound, remedy.ListPersonalities)
}

// CheckPersonality reports every fault, and warns of keys that the vault
// lacks, has retired, or that are unwise.
func CheckPersonality(env base.Env, d *personality.Document) (model.Findings, error) {
	keys, err := keys.ListKeys(env)
	return d.Check(TrafficKeys(keys)), err
}

// TrafficKeys is what a personality's check needs to know of the vault.
func TrafficKeys(keys []store.Key) []personality.VaultKey {
	known := []personality.VaultKey{}
	for _, key := range keys {
		if key.KEK || key.Radio != 0 {
			continue
		}
		known = append(known, personality.VaultKey{
			Name:      key.Name,
			SLN:       key.SLN,
			Algorithm: key.Algorithm,
			Usable:    key.Status == store.Active,
		})
	}
	return known
}

// SavePersonality keeps a valid personality as its latest revision, unless
// it is that already.
func SavePersonality(env base.Env, d *personality.Document, note string) (saved store.Revision, err error) {
	if err := d.Check(nil).Err(); err != nil {
		return saved, fmt.Errorf("the personality is not valid:\n%w", err)
	}
	err = env.Change("save personality", func(tx *store.Tx, entry *store.Entry) error {
		var added bool
		saved, added, err = addRevision(tx, d, store.Revision{Note: note}, false)
		if err == nil && !added {
			return records.ErrNoChange
		}
		entry.Detail = audit.RevisionName(saved)
		return err
	})
	return saved, err
}

// addRevision, with reuse, takes an older revision of the same content as it
// is: writing that to one radio must not make it the whole fleet's plan.
func addRevision(tx *store.Tx, d *personality.Document, r store.Revision, reuse bool,
) (_ store.Revision, added bool, err error) {
	revisions, err := tx.Revisions(d.Name)
	if err != nil {
		return r, false, err
	}
	text, err := d.YAML()
	if err != nil {
		return r, false, err
	}
	r.Name = d.Name
	r.Digest = image.Digest(d.Personality)
	r.YAML = string(text)
	known := audit.NewCatalog(revisions)
	if latest, _ := known.Latest(d.Name); latest.YAML == r.YAML {
		return latest, false, nil
	}
	if same, isKept := known.ByDigest(r.Digest); isKept && (r.Replaced || reuse && !same.Replaced) {
		return same, false, nil
	}
	err = tx.AddRevision(&r)
	return r, true, err
}
