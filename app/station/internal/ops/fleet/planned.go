package fleet

import (
	"maps"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// PlannedKeys names the keys that a radio's plan and the open jobs call for, and
// none for a radio with no plan. It leaves out any that is compromised.
func PlannedKeys(env base.Env, radio string) ([]string, error) {
	return records.View(env.Book, func(tx *store.Tx) (names []string, err error) {
		record, err := records.Named(tx, radio)
		if err != nil {
			return nil, err
		}
		auditor, err := env.Auditor(tx)
		if err != nil {
			return nil, err
		}
		layout := auditor.Audit(record).Layout
		keys := slices.Collect(maps.Values(layout.Slots))
		for _, unmet := range layout.Unmet {
			if unmet.Limit != keyring.SameID { // the radio's refusal is then shown, and not hidden
				keys = append(keys, unmet.Key)
			}
		}
		for _, key := range keys {
			if layout.Planned && key.Status != store.Compromised {
				names = append(names, key.Name)
			}
		}
		slices.Sort(names)
		return slices.Compact(names), nil
	})
}
