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
	if number == 0 {
		revisions = store.LatestRevisions(revisions)
	}
	for _, r := range revisions {
		if name != "" && !r.Deleted && (r.Number == number || number == 0) {
			return personality.Parse([]byte(r.YAML))
		}
	}
	return nil, errNoPersonality(name)
}

func errNoPersonality(name string) error {
	return fmt.Errorf("personality %q, or that revision of it, was %w in the vault; %w",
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

// addRevision stores a personality, with the marks that r has.
func addRevision(tx *store.Tx, d *personality.Document, r store.Revision) (store.Revision, error) {
	text, err := d.YAML()
	if err != nil {
		return r, err
	}
	r.Name = d.Name
	r.YAML = string(text)
	r.Digest = image.Digest(d.Personality)
	if taken, omitted := d.For(model.FirstEdition); len(omitted) > 0 {
		r.FirstEditionDigest = image.Digest(taken)
	}
	err = tx.AddRevision(&r)
	return r, err
}

// keepReplaced keeps what a radio had, unless the vault knows it.
func keepReplaced(tx *store.Tx, p *model.Personality, note string) error {
	revisions, err := tx.Revisions(p.Name)
	if err != nil {
		return err
	}
	if _, isKept := audit.NewCatalog(revisions).ByDigest(image.Digest(p)); isKept {
		return nil
	}
	_, err = addRevision(tx, personality.NewDocument(p), store.Revision{Replaced: true, Note: note})
	return err
}

// savedAs finds the revision that has a personality's content, while the vault has that personality.
func savedAs(tx *store.Tx, p *model.Personality) (_ store.Revision, found bool, err error) {
	revisions, err := tx.Revisions(p.Name)
	if err != nil || len(store.LatestRevisions(revisions)) == 0 {
		return store.Revision{}, false, err
	}
	digest := image.Digest(p)
	for _, r := range slices.Backward(revisions) {
		if r.Digest == digest && !r.Replaced {
			return r, true, nil
		}
	}
	return store.Revision{}, false, nil
}

// keepWritten takes an older revision of the same content as it is: writing
// that to one radio must not make it the whole fleet's plan.
func keepWritten(tx *store.Tx, d *personality.Document, note string) (store.Revision, error) {
	if same, found, err := savedAs(tx, d.Personality); found || err != nil {
		return same, err
	}
	plan, err := planSave(tx, d, SaveOptions{})
	if err != nil {
		return store.Revision{}, err
	}
	if plan.NeedsConsent {
		return store.Revision{}, errSharedMeanwhile
	}
	saved, err := keepPlan(tx, plan, note)
	return saved.Revision, err
}
