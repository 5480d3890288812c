package rosterfile

import (
	"slices"
	"strconv"

	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/column"
	"keywright/store"
)

// Table lays radios out with every column, so that Read gives each its record again.
func Table(radios []store.Radio) *report.Report {
	table := &report.Report{IsBare: true}
	columns := roster.Columns(slices.Values(radios))
	for _, c := range columns {
		table.Columns = append(table.Columns, report.Column{Title: c.Label, Width: 2})
	}
	for _, radio := range radios {
		var cells []report.Cell
		for _, c := range columns {
			cells = append(cells, report.Text(c.Of(radio)))
		}
		table.AddRow(cells...)
	}
	return table
}

// choicesOfExport gives each column of a file that Table made the meaning that it went out with,
// whatever its header or its values suggest. It is nil for any other file.
func choicesOfExport(m column.Mapping) (choices []column.Choice) {
	hasHeader := func(c column.Column, f roster.Field) bool { return c.Header == f.Label }
	if len(m.Columns) < len(fields) || !slices.EqualFunc(m.Columns[:len(fields)], fields, hasHeader) {
		return nil
	}
	for i, c := range m.Columns {
		meaning := column.Own
		if i < len(fields) {
			meaning = column.Meaning(fields[i].Name)
		}
		if c.Basis != column.ByChoice {
			choices = append(choices, column.Choice{Column: strconv.Itoa(c.Number), Meaning: meaning, Sheet: m.Sheet})
		}
	}
	return choices
}
