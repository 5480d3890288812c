package store

import (
	"slices"
	"strings"
	"time"
)

// Revision is one saved version of a personality.
type Revision struct {
	Name   string `json:"name"`
	Number int    `json:"revision"`
	Digest string `json:"digest"`
	// Replaced marks what was read from a radio before a write. It is kept,
	// and is never a personality's latest.
	Replaced bool      `json:"replaced,omitempty"`
	Note     string    `json:"note,omitempty"`
	Saved    time.Time `json:"saved"`
	Operator string    `json:"operator"`
	YAML     string    `json:"yaml,omitempty"`

	// FirstEditionDigest is that of what a radio of the model's first edition gets, where that is less.
	FirstEditionDigest string `json:"first_edition_digest,omitempty"`
	// Deleted marks the end of a personality, and has no content. The revisions before it stay, since
	// radios may still have them.
	Deleted bool `json:"deleted,omitempty"`
	// Shared names the systems that it has in common with other personalities. As a pointer, it leaves
	// a Revision comparable.
	Shared *[]string `json:"shared_systems,omitempty"`
}

// SharedSystems returns a copy of Shared.
func (r Revision) SharedSystems() []string {
	if r.Shared == nil {
		return nil
	}
	return slices.Clone(*r.Shared)
}

// LatestRevisions picks, from revisions that are oldest first, the one of each personality that plans follow.
// They stay in their order.
func LatestRevisions(revisions []Revision) (latest []Revision) {
	seen := map[string]bool{}
	for _, r := range slices.Backward(revisions) {
		name := strings.ToLower(r.Name)
		if r.Replaced || seen[name] {
			continue
		}
		seen[name] = true
		if !r.Deleted {
			latest = append(latest, r)
		}
	}
	slices.Reverse(latest)
	return latest
}

func (*Revision) setID(int64) {}

// Revisions lists a personality's revisions, or with "" all, oldest first.
func (tx *Tx) Revisions(name string) ([]Revision, error) {
	return talliedByName[Revision](tx, personalitiesTable, name)
}

// AddRevision numbers and stores a revision.
func (tx *Tx) AddRevision(r *Revision) error {
	next := tx.queryRow(`SELECT count(*) + 1 FROM personalities WHERE name = ?`, lookupName(r.Name))
	if err := next.Scan(&r.Number); err != nil {
		return err
	}
	r.Saved = now()
	r.Operator = tx.Officer().Name
	_, err := putJSON(tx, personalitiesTable, 0, r.Name, r)
	return err
}
