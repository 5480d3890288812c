package station

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// catalog looks revisions up by name and by digest.
type catalog struct {
	latest, byDigest map[string]store.Revision
	needs            map[string]map[p25.SLN][]model.Entry
}

func newCatalog(revisions []store.Revision) catalog {
	c := catalog{map[string]store.Revision{}, map[string]store.Revision{}, map[string]map[p25.SLN][]model.Entry{}}
	for _, r := range revisions {
		if c.byDigest[r.Digest] = r; !r.Replaced {
			c.latest[strings.ToLower(r.Name)] = r
		}
	}
	return c
}

func revisionName(r store.Revision) string { return fmt.Sprintf("%s, revision %d", r.Name, r.Number) }

func (c catalog) name(digest string) string {
	if r, known := c.byDigest[digest]; known {
		return revisionName(r)
	} else if digest == "" {
		return "none"
	}
	return "one that the vault does not know"
}

// keyUse is empty for a personality that the vault does not know.
func (c catalog) keyUse(digest string) map[p25.SLN][]model.Entry {
	use, cached := c.needs[digest]
	if r, known := c.byDigest[digest]; known && !cached {
		if d, err := personality.Parse([]byte(r.YAML)); err == nil {
			use = d.KeyUse()
		}
		c.needs[digest] = use
	}
	return use
}

// Revisions lists a personality's revisions, or with "" those of all, oldest first.
func (s *Station) Revisions(name string) ([]store.Revision, error) {
	return view(s, func(tx *store.Tx) ([]store.Revision, error) { return tx.Revisions(name) })
}

// Personality opens a revision, or with number 0 the latest.
func (s *Station) Personality(name string, number int) (*personality.Document, error) {
	revisions, err := s.Revisions(name)
	if err != nil {
		return nil, err
	}
	for _, r := range slices.Backward(revisions) {
		if name != "" && (r.Number == number || number == 0 && !r.Replaced) {
			return personality.Parse([]byte(r.YAML))
		}
	}
	return nil, fmt.Errorf("personality %q, or that revision of it, was %w in the vault; see `kwctl personality list`", name, store.ErrNotFound)
}

// CheckPersonality reports every fault, and warns of keys that the vault
// lacks, has retired, or that are unwise.
func (s *Station) CheckPersonality(d *personality.Document) (model.Findings, error) {
	keys, err := s.Keys()
	return d.Check(TrafficKeys(keys)), err
}

// TrafficKeys is what a personality's check needs to know of the vault.
func TrafficKeys(keys []store.Key) []personality.VaultKey {
	known := []personality.VaultKey{}
	for _, key := range keys {
		if !key.KEK && key.Radio == 0 {
			known = append(known, personality.VaultKey{Name: key.Name, SLN: key.SLN, Algorithm: key.Algorithm, Usable: key.Status == store.Active})
		}
	}
	return known
}

// SavePersonality keeps a valid personality as its latest revision, unless
// it is that already.
func (s *Station) SavePersonality(d *personality.Document, note string) (saved store.Revision, err error) {
	if err := d.Check(nil).Err(); err != nil {
		return saved, fmt.Errorf("the personality is not valid:\n%w", err)
	}
	err = s.change("save personality", func(tx *store.Tx, entry *store.Entry) error {
		var added bool
		if saved, added, err = addRevision(tx, d, store.Revision{Note: note}, false); err == nil && !added {
			return errDryRun
		}
		entry.Detail = revisionName(saved)
		return err
	})
	return saved, err
}

// addRevision, with reuse, takes an older revision of the same content as it
// is: writing that to one radio must not make it the whole fleet's plan.
func addRevision(tx *store.Tx, d *personality.Document, r store.Revision, reuse bool) (_ store.Revision, added bool, err error) {
	revisions, err := tx.Revisions(d.Name)
	text, textErr := d.YAML()
	if err != nil || textErr != nil {
		return r, false, errors.Join(err, textErr)
	}
	r.Name, r.Digest, r.YAML = d.Name, image.Digest(d.Personality), string(text)
	known := newCatalog(revisions)
	if latest := known.latest[strings.ToLower(d.Name)]; latest.YAML == r.YAML {
		return latest, false, nil
	}
	if same, kept := known.byDigest[r.Digest]; kept && (r.Replaced || reuse && !same.Replaced) {
		return same, false, nil
	}
	err = tx.AddRevision(&r)
	return r, true, err
}
