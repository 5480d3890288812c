package fleet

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
func SummarizeFleet(env base.Env, use func(audit.Audit)) (audit.Summary, error) {
	return records.View(env.Book, func(tx *store.Tx) (audit.Summary, error) {
		return Summarize(env, tx, func(result *audit.Result) {
			if use != nil {
				use(result.Audit)
			}
		})
	})
}

// Summarize is SummarizeFleet inside a transaction, and gives use each whole result.
func Summarize(env base.Env, tx *store.Tx, use func(*audit.Result)) (audit.Summary, error) {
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
	for _, key := range auditor.Ring.Keys() {
		if err := key.Readable(); err != nil {
			totals.Warn(env.Wording.Explain(err))
		}
	}
	if backups, _ := records.ReadBackups(tx, auditor.Ring.Keys()); backups.Overdue {
		totals.Warn(backups.Warning(env.Wording))
	}
	strangers, err := records.Strangers(tx)
	if err != nil {
		totals.Warn(env.Wording.Explain(err))
	}
	totals.AddStrangers(strangers)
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
