package importer

import (
	"fmt"
	"strings"

	"keywright/internal/text"
	"keywright/personality/model"
)

// Coverage counts what a check of a codeplug could compare, and what it could not.
type Coverage struct {
	Compared int
	// Unread entries are in the file, and were skipped.
	Unread int
	// Unplanned entries were read, and have no counterpart in the plan.
	Unplanned int
	// Absent entries are the plan's, and were not found in the file.
	Absent int
}

// Coverage counts against a plan. With nil, every entry that was read counts as compared.
func (c Codeplug) Coverage(plan *model.Personality) Coverage {
	coverage := Coverage{Unread: len(c.Report.Skipped)}
	if plan == nil {
		for range c.Entries() {
			coverage.Compared++
		}
		return coverage
	}
	counterparts := c.pairWith(plan)
	for _, pair := range c.pairGroups(plan) {
		counterparts = append(counterparts, pair.planned)
	}
	found := map[model.Path]bool{}
	for _, e := range counterparts {
		if e.System == nil {
			coverage.Unplanned++
			continue
		}
		coverage.Compared++
		found[e.Path] = true
	}
	for e := range plan.Entries() {
		if !found[e.Path] {
			coverage.Absent++
		}
	}
	return coverage
}

// Uncompared is the number of entries, on either side, that were not compared.
func (c Coverage) Uncompared() int { return c.Unread + c.Unplanned + c.Absent }

func (c Coverage) String() string {
	var causes []string
	add := func(count int, cause string) {
		if count > 0 {
			causes = append(causes, fmt.Sprint(count, " ", cause))
		}
	}
	add(c.Unread, "that could not be read")
	add(c.Unplanned, "only in the codeplug")
	add(c.Absent, "only in the plan")
	words := fmt.Sprintf("compared %s, and could not compare %d", text.Count(c.Compared, "entry"), c.Uncompared())
	if len(causes) == 0 {
		return words
	}
	return words + ": " + strings.Join(causes, ", ")
}
