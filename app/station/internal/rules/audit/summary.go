package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"keywright/app/station/internal/rules/air"
	"keywright/internal/text"
	"keywright/store"
)

// Summary is a fleet's audit in totals, and by cause.
type Summary struct {
	Radios int `json:"radios"`
	// These four add up to Radios. Other counts those with no difference that
	// were never checked or have no plan, and Gone those that are lost or
	// retired, and hold no key that is in use.
	AsPlanned int `json:"as_planned"`
	Differing int `json:"differing"`
	Other     int `json:"other"`
	Gone      int `json:"gone"`
	// Declared counts those of Other whose keys are there on an officer's word, and InRepair those at a shop.
	Declared int `json:"declared,omitempty"`
	InRepair int `json:"in_repair,omitempty"`

	Statuses map[store.RadioStatus]int `json:"statuses"`
	// Causes has the most urgent first. A radio is under each cause that it has.
	Causes []Cause `json:"causes"`
	// Strangers are the IDs that talk under our keys and are not on the roster, unless they were dismissed.
	Strangers []air.Finding `json:"strangers,omitempty"`
	// Warnings are about keys, and rekey messages that are still on their way.
	Warnings []string `json:"warnings"`
}

// OK reports whether there is no difference.
func (s Summary) OK() bool { return s.Differing+len(s.Strangers) == 0 }

// StrangerIDs names each stranger once.
func (s Summary) StrangerIDs() (ids []string) {
	for _, f := range s.Strangers {
		ids = append(ids, f.Radio)
	}
	slices.SortFunc(ids, text.Naturally)
	return slices.Compact(ids)
}

// Totals words the counts, as: 200 radios: 1 as planned, 199 with differences.
func (s Summary) Totals() string {
	totals := fmt.Sprintf("%s: %d as planned, %d with differences",
		text.Count(s.Radios, "radio"), s.AsPlanned, s.Differing)
	if s.Declared > 0 {
		totals += fmt.Sprintf(", %d only declared", s.Declared)
	}
	if s.InRepair > 0 {
		totals += fmt.Sprintf(", %d in repair", s.InRepair)
	}
	if rest := s.Other - s.Declared - s.InRepair; rest > 0 {
		totals += fmt.Sprintf(", %d never checked or with no plan", rest)
	}
	if s.Gone > 0 {
		totals += fmt.Sprintf(", %d lost or retired", s.Gone)
	}
	return totals
}

// Cause is the radios that need attention for one reason.
type Cause struct {
	Kind CauseKind `json:"cause"`
	// Radios are in the order of the roster.
	Radios []string `json:"radios"`
	// Keys names the vault's keys that it is about, those of the most radios first.
	Keys []string `json:"keys"`
}

// Totals gathers a Summary, and keeps nothing of a radio but its name.
type Totals struct {
	summary Summary
	radios  map[CauseKind][]string
	// keys counts findings by the key's name.
	keys map[CauseKind]map[string]int
}

// NewTotals starts with no radio.
func NewTotals() *Totals {
	return &Totals{
		summary: Summary{Statuses: map[store.RadioStatus]int{}, Causes: []Cause{}, Warnings: []string{}},
		radios:  map[CauseKind][]string{},
		keys:    map[CauseKind]map[string]int{},
	}
}

// Add counts a radio.
func (t *Totals) Add(a *Audit) {
	s := &t.summary
	s.Radios++
	s.Statuses[a.Status]++
	switch {
	case !a.OK:
		s.Differing++
	case a.isGone():
		s.Gone++
	case a.Status == store.InRepair:
		s.Other++
		s.InRepair++
	case a.Counts[Declared] > 0:
		s.Other++
		s.Declared++
	case a.Checked.IsZero(), a.NoPlan:
		s.Other++
	default:
		s.AsPlanned++
	}
	for _, kind := range a.Causes {
		t.radios[kind] = append(t.radios[kind], a.Radio)
		if t.keys[kind] == nil {
			t.keys[kind] = map[string]int{}
		}
	}
	var last CauseKind
	var counts map[string]int
	for i := range a.Keys {
		f := &a.Keys[i]
		kind := a.causeOf(f)
		if kind != last {
			last = kind
			counts = t.keys[kind]
		}
		if kind != "" && (f.Name != "" || f.Compromised) {
			counts[cmp.Or(f.Name, f.Resembles)]++
		}
	}
}

// AddStrangers takes those that stand, and are believed.
func (t *Totals) AddStrangers(strangers []air.Finding) {
	for _, f := range strangers {
		if f.Stands() && f.IsDifference() {
			t.summary.Strangers = append(t.summary.Strangers, f)
		}
	}
	if ids := t.summary.StrangerIDs(); len(ids) > 0 {
		t.Warn("heard under our keys, and not on the roster: Radio ID " + text.Some(ids))
	}
}

// Warn adds a warning.
func (t *Totals) Warn(warning string) { t.summary.Warnings = append(t.summary.Warnings, warning) }

// Summary is that of the radios so far.
func (t *Totals) Summary() Summary {
	s := t.summary
	for _, c := range causes {
		if len(t.radios[c.kind]) == 0 {
			continue
		}
		counts := t.keys[c.kind]
		keys := slices.AppendSeq([]string{}, maps.Keys(counts))
		slices.SortFunc(keys, func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
		s.Causes = append(s.Causes, Cause{Kind: c.kind, Radios: t.radios[c.kind], Keys: keys})
	}
	return s
}
