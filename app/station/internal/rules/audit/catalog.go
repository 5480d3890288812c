package audit

import (
	"fmt"
	"strings"

	"keywright/personality"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Catalog looks the vault's personalities up, by name and by digest.
type Catalog struct {
	latest   map[string]store.Revision
	byDigest map[string]store.Revision
	parsed   map[string]*parsedRevision
}

// parsedRevision is empty for one that the vault does not know, or cannot read.
type parsedRevision struct {
	personality model.Personality
	keyUse      map[p25.SLN][]model.Entry
}

// NewCatalog takes revisions oldest first.
func NewCatalog(revisions []store.Revision) *Catalog {
	c := &Catalog{
		latest:   map[string]store.Revision{},
		byDigest: map[string]store.Revision{},
		parsed:   map[string]*parsedRevision{},
	}
	for _, r := range revisions {
		// A revision that is whole with that content comes before one that is cut down to it.
		if r.FirstEditionDigest != "" && c.byDigest[r.FirstEditionDigest].Digest != r.FirstEditionDigest {
			c.byDigest[r.FirstEditionDigest] = r
		}
		if !r.Deleted {
			c.byDigest[r.Digest] = r
		}
	}
	for _, r := range store.LatestRevisions(revisions) {
		c.latest[strings.ToLower(r.Name)] = r
	}
	return c
}

// Latest returns the revision that plans follow.
func (c *Catalog) Latest(name string) (store.Revision, bool) {
	r, isKept := c.latest[strings.ToLower(name)]
	return r, isKept
}

// ByDigest returns the last revision that gives a radio that content.
func (c *Catalog) ByDigest(digest string) (store.Revision, bool) {
	r, isKept := c.byDigest[digest]
	return r, isKept
}

// EditionOf is the edition of the personality model that a radio takes, by what it reported.
func EditionOf(security *native.Security) model.Edition {
	if security == nil {
		return model.FirstEdition
	}
	return model.Edition(security.Edition)
}

// DigestFor is the digest that a radio shows once it has a revision.
func DigestFor(r store.Revision, security *native.Security) string {
	if EditionOf(security) == model.FirstEdition && r.FirstEditionDigest != "" {
		return r.FirstEditionDigest
	}
	return r.Digest
}

// RevisionName is how findings and the log name a revision.
func RevisionName(r store.Revision) string { return fmt.Sprintf("%s, revision %d", r.Name, r.Number) }

// Name words the personality that a radio reports.
func (c *Catalog) Name(digest string) string {
	if r, isKept := c.byDigest[digest]; isKept {
		return RevisionName(r)
	}
	if digest == "" {
		return "none"
	}
	return "one that the vault does not know"
}

func (c *Catalog) parse(digest string) *parsedRevision {
	if parsed := c.parsed[digest]; parsed != nil {
		return parsed
	}
	parsed := &parsedRevision{}
	if d, err := personality.Parse([]byte(c.byDigest[digest].YAML)); err == nil {
		parsed = &parsedRevision{personality: *d.Personality, keyUse: d.KeyUse()}
	}
	c.parsed[digest] = parsed
	return parsed
}
