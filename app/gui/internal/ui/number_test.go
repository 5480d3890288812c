package ui

import (
	"testing"

	. "keywright/internal/testkit"
)

func TestAReadingSaysWhichValueIsMeant(t *testing.T) {
	for typed, want := range map[string]Mark{
		" ":      {},
		"17":     Plain.Mark("Decimal 17, which is hex 0x0011"),
		"007":    Plain.Mark("Decimal 7, which is hex 0x0007"),
		"0010":   Doubtful.Mark("Decimal 10. For hex, type 0x0010"),
		"0X1a11": Plain.Mark("Hex 0x1A11, which is decimal 6673"),
		"1A11":   Bad.Mark("For hex, type 0x1A11"),
		"ten":    Bad.Mark("Not a number"),
	} {
		Equal(t, want, Reading(typed))
	}
}
