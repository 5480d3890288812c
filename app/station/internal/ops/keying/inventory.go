package keying

import (
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/p25"
)

// Inventory lists the keys in a radio, and brings its record up to date.
func Inventory(ctx context.Context, env base.Env, t visit.Target) ([]p25.KeyInfo, error) {
	return visit.Get(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) ([]p25.KeyInfo, error) {
		found, err := v.Check(ctx, "inventory", nil)
		if err == nil && found.Refused {
			err = fmt.Errorf("%s refuses to list its keys, though it may still take them: %w", v.Name(), found.Refusal)
		}
		return found.Listed(), err
	})
}
