package station

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// SummarizeFleet judges every radio from the records. If use is set it gets
// each audit on the way, and must not call the Station. With an error, the
// summary is of the radios before it.
func SummarizeFleet(env base.Env, use func(Audit)) (FleetSummary, error) {
	return records.View(env.Book, func(tx *store.Tx) (FleetSummary, error) {
		return summarizeFleet(env, tx, func(result *audit.Result) {
			if use != nil {
				use(result.Audit)
			}
		})
	})
}

func summarizeFleet(env base.Env, tx *store.Tx, use func(*audit.Result)) (FleetSummary, error) {
	totals := audit.NewTotals()
	auditor, err := env.Auditor(tx)
	if err != nil {
		return totals.Summary(), err
	}
	for _, key := range auditor.Ring.Keys() {
		if warning := keys.ExpiryWarning(*key); warning != "" && key.Radio == 0 {
			totals.Warn(warning)
		}
	}
	fleet := env.Watch.Fleet(tx)
	for radio := range fleet.All {
		result := auditor.Audit(radio)
		totals.Add(&result.Audit)
		if pending := keyring.DescribePending(radio.Radio); pending != "" {
			totals.Warn(fmt.Sprintf("pending, and may still reach radio %q: %s", radio.Name, pending))
		}
		use(&result)
	}
	return totals.Summary(), fleet.Err()
}
