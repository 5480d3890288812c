package remark_test

import (
	"errors"
	"fmt"
	"testing"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	. "keywright/internal/testkit"
)

func TestSentencesAreMadeFromThePlace(t *testing.T) {
	cell := remark.Place{Sheet: "North", Row: 3, Column: 2, Header: "KID"}
	column := remark.Place{Column: 2, Header: "KID"}
	for want, r := range map[string]remark.Remark{
		"odd":                                   remark.Notef(remark.Unwise, "odd"),
		"line 7: odd":                           remark.Line(7).Faultf(remark.BadValue, "odd"),
		"key 2: odd":                            remark.Item("key %d", 2).Faultf(remark.BadValue, "odd"),
		"row 3 is odd":                          remark.Row(3).Faultf(remark.BadValue, "is odd").AsPredicate(),
		`sheet "North", row 3, column KID: odd`: cell.Faultf(remark.BadValue, "odd"),
		`column 2, "KID", is odd`:               column.Notef(remark.Unwise, "is odd").AsPredicate(),
		`row 4, "Buses": odd`:                   {Severity: remark.Skip, Place: remark.Row(4), Entry: "Buses", Text: "odd"},
	} {
		Equal(t, want, r.Error())
	}
}

func TestAnErrorComesApartIntoItsFaults(t *testing.T) {
	var faults limit.Faults
	for row := range limit.MaxLines + 5 {
		faults.Add(remark.Row(row+1).Faultf(remark.BadValue, "odd; %w", remedy.FixParity))
	}
	sentence := fmt.Errorf("row 9 in words only; %w, or %w", remedy.GiveSLNs, remedy.GiveAlgorithm)
	parts := remark.In(errors.Join(sentence, faults.Err()))
	Equal(t, limit.MaxLines+2, len(parts))
	Equal(t, remark.Place{}, parts[0].Place)
	Equal(t, remark.Row(1), parts[1].Place)
	Equal(t, true, errors.Is(parts[1], remedy.FixParity))
	Equal(t, "and 5 more", parts[len(parts)-1].Error())
}
