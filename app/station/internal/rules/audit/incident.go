package audit

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// Incident is one of the vault's keys in a radio that was never to have it.
type Incident struct {
	Key, Text string
	// IsNew is clear if the radio's last audit found it too.
	IsNew bool
}

// FindIncidents marks them in an attached radio's audit. formerGroups had left its plan before
// this visit. A key that the last audit found in order is none: only the plan has changed since.
func FindIncidents(ring *keyring.Ring, result *Result, formerGroups []string, last Audit) (incidents []Incident) {
	radio := result.Radio
	groups := slices.Concat(radio.Plan.Groups, formerGroups)
	for _, h := range radio.Holdings {
		key := ring.Key(h.Key)
		if !result.Layout.Planned || key == nil || key.Radio != 0 || !h.MayBeThere() || keyring.InGroups(*key, groups) {
			continue
		}
		isThis := func(f KeyFinding) bool { return f.KeyInfo == h.KeyInfo && f.Verdict != Missing && f.Owner == "" }
		now, before := slices.IndexFunc(result.Audit.Keys, isThis), slices.IndexFunc(last.Keys, isThis)
		if now < 0 || before >= 0 && !last.Keys[before].Incident {
			continue
		}
		result.Audit.Keys[now].Incident = true
		incident := Incident{Key: key.Name, IsNew: before < 0, Text: describeIncident(key, h)}
		result.Audit.Warnings = append(result.Audit.Warnings, incident.Text)
		incidents = append(incidents, incident)
	}
	return incidents
}

func describeIncident(key *store.Key, h store.Holding) string {
	what := fmt.Sprintf("key %q, which was loaded by hand", key.Label())
	if !keyring.IsOurs(h) || h.Declared {
		what = fmt.Sprintf("a key with the IDs of %q, from another loader", key.Label())
	}
	return fmt.Sprintf("INCIDENT: %v held %s, outside the radio's plan; "+
		"find out who has had the radio, and consider replacing that key", h.Slot(), what)
}
