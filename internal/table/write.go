package table

import (
	"encoding/csv"
	"io"
	"strings"

	"keywright/internal/text"
)

func startsFormula(cell string) bool {
	return cell != "" && strings.IndexByte("=+-@", cell[0]) >= 0
}

// AsText marks users' text so that a spreadsheet does not run it as a formula.
func AsText(cell string) string {
	cell = text.Printable(cell)
	if trimmed := strings.TrimSpace(cell); len(trimmed) > 1 && startsFormula(trimmed) {
		return "'" + cell
	}
	return cell
}

// WriteCSV writes every cell [AsText].
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		marked := make([]string, len(row))
		for i, cell := range row {
			marked[i] = AsText(cell)
		}
		if err := out.Write(marked); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
