package store

import "time"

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
