package column_test

import (
	"fmt"
	"strings"
	"testing"

	"keywright/internal/column"
	"keywright/internal/remark"
	. "keywright/internal/testkit"
)

func TestAPreviewShowsNoKeyWhateverIsChosen(t *testing.T) {
	for _, c := range []struct{ file, secret string }{
		{file: "Name,SLN,Key ID,Key\nPatrol,1,2,1C587F1C13924FEF\n", secret: "1C58"},
		{file: "Name,SLN,Key ID,Key\nPatrol,1,2,1C58 7F1C 139Z\n", secret: "1C58"},
		{file: "Name,SLN,Key ID,Key\nPatrol,1,2,9876543210\n", secret: "98765"},
		{file: "Name,SLN,Key ID,Key\n1C587F1C13924FEF,1,2,Patrol\n", secret: "1C58"},
		{file: "Name,SLN,Key ID,Blob\nPatrol,1,2,HFh/HBOST+8=\n", secret: "HBOST"},
		{file: "Name,SLN,Key ID,P,Q,R,S\nPatrol,1,2,1C58,7F1C,1392,4FEF\n", secret: "7F1C"},
		{file: "1,1C587F1C13924FEF\n2,1C587F1C13924FEF\n", secret: "1C58"},
		{file: "Name,Serial,Spare\nunit-1,S1,1C587F1C13924FEF\n", secret: "1C58"},
	} {
		requests := []column.Request{{}, {Kinds: []column.Kind{column.Radios}}}
		for number := range 7 {
			for _, meaning := range column.Meanings("") {
				choice := column.Choice{Column: fmt.Sprint(number + 1), Meaning: meaning}
				requests = append(requests, column.Request{Decisions: column.Decisions{Columns: []column.Choice{choice}}})
			}
		}
		Equal(t, true, strings.Contains(fmt.Sprint(show(t, c.file, nil)), column.Hidden))
		for _, request := range requests {
			p, err := column.Show([]byte(c.file), request, nil)
			if shown := fmt.Sprint(p, err); strings.Contains(shown, c.secret) {
				t.Errorf("with %v, %q shows %s", request.Columns, c.file, shown)
			}
		}
	}
}

func show(t *testing.T, file string, remarks []remark.Remark) column.Preview {
	return Must(column.Show([]byte(file), column.Request{}, remarks))(t)
}

func TestAPreviewPutsTroubleFirst(t *testing.T) {
	file := "Name,Serial,Radio ID\n"
	for i := range 500 {
		file += fmt.Sprintf("unit-%d,481CAB%04d,%d\n", i, i, 1000+i)
	}
	const fault = "row 400, column Radio ID: it is odd"
	p := show(t, file, []remark.Remark{
		remark.Place{Row: 400, Column: 3, Header: "Radio ID"}.Faultf(remark.BadValue, "it is odd"),
		remark.Place{}.Faultf(remark.Unreadable, "row 7 is only named in these words"),
		remark.Row(30).Notef(remark.NotRead, "it was passed over"),
	})
	Equal(t, 500, p.Total)
	Equal(t, 201, len(p.Rows))
	cells := []string{"unit-398", "481CAB0398", "1398"}
	Equal(t, column.PreviewRow{Number: 400, Cells: cells, Faults: []string{fault}, Faulty: []int{3}}, p.Rows[0])
	Equal(t, []int{30, 2}, []int{p.Rows[1].Number, p.Rows[2].Number})
}
