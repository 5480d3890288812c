package reporting

import (
	"fmt"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/air"
	"keywright/internal/text"
	"keywright/store"
)

// heard is the compliance report's share of what was heard on the air.
type heard struct {
	// differences are those that stand, or were dismissed.
	differences []air.Finding
	// confirmed names radios.
	confirmed []string
}

func (h *heard) add(findings []air.Finding) {
	isConfirmed := false
	for _, f := range findings {
		isConfirmed = isConfirmed || f.Kind == store.AirConfirmed && f.Stands()
		if f.IsDifference() && !f.Outdated {
			h.differences = append(h.differences, f)
		}
	}
	if isConfirmed {
		h.confirmed = append(h.confirmed, findings[0].Radio)
	}
}

func (h *heard) isEmpty() bool { return len(h.confirmed)+len(h.differences) == 0 }

func (h *heard) confirmedWords() string {
	return text.Count(len(h.confirmed), "radio") + " confirmed by a recorded call"
}

func (h *heard) section() report.Section {
	s := report.Section{Title: "Heard on the air: " + h.confirmedWords(), Columns: []report.Column{
		{Title: "Radio", Width: 80}, {Title: "Radio ID", Width: 52}, {Title: "A transmitter with this ID", Width: 290},
		{Title: "Calls", Width: 40}, {Title: "Last", Width: 62}, {Title: "Standing", Width: 188},
	}}
	air.Sort(h.differences)
	for _, f := range h.differences {
		standing := report.Text(f.Standing())
		if f.Stands() {
			standing = report.Alarm("open")
		}
		s.AddRow(report.Text(f.Radio), report.Number(int(f.RadioID)), report.Text(f.Words()), report.Number(f.Calls),
			report.Text(message.Day(f.Time)), standing)
	}
	if len(h.confirmed) > 0 {
		none := report.Text("")
		s.AddRow(report.Text("Confirmed"), none, report.Text(text.Some(h.confirmed)), none, none, none)
	}
	return s
}

// fact is the section, for a format that has none.
func (h *heard) fact() string {
	parts := []string{strings.TrimSuffix(h.confirmedWords()+": "+strings.Join(h.confirmed, ", "), ": ")}
	air.Sort(h.differences)
	for _, f := range h.differences {
		parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%s: %s, %s", f.Radio, f.Describe(), f.Standing()), ", "))
	}
	return strings.Join(parts, "; ")
}
