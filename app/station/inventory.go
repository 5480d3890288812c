package station

import (
	"context"
	"fmt"

	"keywright/serialproto/p25"
)

// Inventory lists the keys in a radio, and brings its record up to date.
func (s *Station) Inventory(ctx context.Context, t Target) ([]p25.KeyInfo, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) ([]p25.KeyInfo, error) {
		found, err := v.Check(ctx, "inventory", nil)
		if err == nil && found.Refused {
			err = fmt.Errorf("%s refuses to list its keys, though it may still take them: %w", v.Name(), found.Refusal)
		}
		return found.Listed(), err
	})
}
