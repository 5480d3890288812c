package station

import (
	"io"
	"iter"

	"keywright/app/station/internal/ops/reporting"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/store"
)

type (
	// Scope is a department, a search, or both. Its zero value is the whole fleet.
	Scope = roster.Scope
	// RosterColumn is a field of the roster, or a column that the officer has added.
	RosterColumn = roster.Column
	// RosterExport says which radios go into a file, and in what form.
	RosterExport = reporting.RosterExport
)

// RosterColumns lists the fields, and then each own column in which any of the radios has a value.
func RosterColumns(radios iter.Seq[store.Radio]) []RosterColumn { return roster.Columns(radios) }

// AsShown is a column for a list that people read. There the firmware is what the radio runs, as far as that is known.
func AsShown(c RosterColumn) RosterColumn { return roster.AsShown(c) }

// SearchText is all that a search finds a radio by, folded, with a line for each value.
func SearchText(radio store.Radio) string { return roster.SearchText(radio) }

// HasLabel reports whether a scan is a radio's asset tag or its unit ID.
func HasLabel(radio store.Radio, label string) bool { return roster.HasLabel(radio, label) }

// IsInHand reports whether a radio is neither missing, lost nor retired.
func IsInHand(radio store.Radio) bool { return !keyring.IsBarred(radio) }

// ExportRoster writes every column of the roster, as a table that ImportRadios takes.
func (s *Station) ExportRoster(w io.Writer, export RosterExport) error {
	return reporting.ExportRoster(s.env(), w, export)
}
