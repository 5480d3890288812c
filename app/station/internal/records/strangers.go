package records

import (
	"slices"

	"keywright/app/station/internal/rules/air"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Strangers lists the IDs that were heard under our keys, and that the roster still lacks.
func Strangers(tx *store.Tx) ([]air.Finding, error) {
	findings := []air.Finding{}
	strangers, err := store.Strangers.Get(tx)
	if err != nil || len(strangers) == 0 {
		return findings, err
	}
	isOnRoster := map[p25.UnitID]bool{}
	fleet := NewFleet(tx)
	for radio := range fleet.Roster {
		isOnRoster[radio.ID] = true
	}
	strangers = slices.DeleteFunc(strangers, func(s store.Stranger) bool { return s.Home == "" && isOnRoster[s.Unit] })
	for _, stranger := range strangers {
		findings = append(findings, air.OfStranger(stranger))
	}
	return findings, fleet.Err()
}
