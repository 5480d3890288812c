package station

import (
	"context"
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

type (
	// FleetSummary is the fleet's audit in totals, and by cause.
	FleetSummary = audit.Summary
	// Cause is the radios that need attention for one reason.
	Cause = audit.Cause
	// CauseKind is such a reason. It words itself, and what to do about it.
	CauseKind = audit.CauseKind
)

// Watching returns the same station, for work that goes through the whole
// fleet: an audit, a report, jobs, a rotation or a loss. That work then reports
// its progress to o, and stops with nothing changed once ctx ends.
func (s *Station) Watching(ctx context.Context, o Officer) *Station {
	watched := *s
	watched.watch = &records.Watch{Context: ctx, Officer: o}
	return &watched
}

// SummarizeFleet judges every radio from the records. If use is set it gets
// each audit on the way, and must not call the Station. With an error, the
// summary is of the radios before it.
func (s *Station) SummarizeFleet(use func(Audit)) (FleetSummary, error) {
	return view(s, func(tx *store.Tx) (FleetSummary, error) {
		return s.summarizeFleet(tx, func(result *audit.Result) {
			if use != nil {
				use(result.Audit)
			}
		})
	})
}

// AuditFleet is SummarizeFleet, for its warnings alone.
func (s *Station) AuditFleet(use func(Audit)) (warnings []string, err error) {
	summary, err := s.SummarizeFleet(use)
	return summary.Warnings, err
}

func (s *Station) summarizeFleet(tx *store.Tx, use func(*audit.Result)) (FleetSummary, error) {
	totals := audit.NewTotals()
	auditor, err := s.auditor(tx)
	if err != nil {
		return totals.Summary(), err
	}
	for _, key := range auditor.Ring.Keys() {
		if warning := ExpiryWarning(*key); warning != "" && key.Radio == 0 {
			totals.Warn(warning)
		}
	}
	fleet := s.watch.Fleet(tx)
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
