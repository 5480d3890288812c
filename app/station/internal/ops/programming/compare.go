package programming

import (
	"context"
	"errors"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/personality"
	"keywright/store"
)

// Comparison is how a radio differs from a personality.
type Comparison struct {
	Radio string `json:"radio"`
	// Blank is set for a radio that has no personality.
	Blank bool `json:"no_personality"`
	// Changes are those that a write would make.
	Changes []personality.Change `json:"changes"`
	// Omitted is what the radio's firmware is too old to take.
	Omitted []string `json:"omitted"`
}

// ComparePersonality reads a radio's personality, and says what writing another would change.
func ComparePersonality(ctx context.Context, env base.Env, t visit.Target, d *personality.Document,
) (Comparison, error) {
	return visitToProgram(ctx, env, t, func(v *visit.Visit) (Comparison, error) {
		w, err := PrepareWrite(ctx, v, d)
		if err != nil {
			return Comparison{}, err
		}
		c := Comparison{Radio: v.Record.Name, Blank: w.old == nil, Omitted: []string{}}
		c.Changes = append([]personality.Change{}, w.changes...)
		_, omitted := d.For(w.edition)
		for _, omission := range omitted {
			c.Omitted = append(c.Omitted, omission.String())
		}
		return c, v.Env.Note("read personality", v.LogName(), "to compare it with "+d.Name)
	})
}

// visitToProgram is the owner's visit. For another maker's radio, it says what to do instead.
func visitToProgram[T any](ctx context.Context, env base.Env, t visit.Target, work func(*visit.Visit) (T, error),
) (T, error) {
	result, err := visit.Get(ctx, env, t, visit.AsOwner, work)
	if errors.Is(err, visit.ErrKeyFillLink) {
		err = fmt.Errorf("%w; %w", err, remedy.ProgramInCPS)
	}
	return result, err
}

// HasRevision reports whether a radio was last seen with all of a revision that its firmware takes.
func HasRevision(radio store.Radio, r store.Revision) bool {
	return radio.Seen.Personality == audit.DigestFor(r, radio.Seen.Security)
}
