package station_test

import (
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
)

func TestTheReleasedPreviewStillPutsSentencesOnTheirRows(t *testing.T) {
	const fault, note = "row 3, column Serial: it is odd", "row 2 was passed over"
	remarks := station.ImportRemarks{Faults: []string{fault, "it is long"}, Notes: []string{note}}

	p := Must(station.PreviewTable([]byte("Name,Serial\nA,S1\nB,S2\n"), station.Roster, nil, remarks))(t)
	Equal(t, []string{fault}, p.Rows[0].Faults)
	Equal(t, []int{2}, p.Rows[0].Faulty)
	Equal(t, []string{note}, p.Rows[1].Notes)
}
