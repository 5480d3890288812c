package audit

import (
	"fmt"
	"strings"

	"keywright/personality"
	"keywright/personality/model"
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
		c.byDigest[r.Digest] = r
		if !r.Replaced {
			c.latest[strings.ToLower(r.Name)] = r
		}
	}
	return c
}

// Latest returns the revision that plans follow.
func (c *Catalog) Latest(name string) (store.Revision, bool) {
	r, isKept := c.latest[strings.ToLower(name)]
	return r, isKept
}

// ByDigest returns the last revision of that content.
func (c *Catalog) ByDigest(digest string) (store.Revision, bool) {
	r, isKept := c.byDigest[digest]
	return r, isKept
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
