package wording

import (
	"cmp"
	"strings"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/column"
)

var meanings = map[station.ColumnMeaning]string{
	"":            "Do not read",
	column.Ignore: "Do not read",
	column.SLN:    SLNLabel,
	column.UnitID: RadioIDLabel,
	column.Groups: "Key groups",
}

var capitals = strings.NewReplacer(
	"-id", " ID", "-", " ", "rx", "RX", "tx", "TX", "dcs", "DCS", "nac", "NAC", "rfss", "RFSS", "rsi", "RSI",
)

var notations = map[column.Notation]string{
	column.Hex:     ", hex",
	column.Decimal: ", decimal",
	column.MHz:     ", MHz",
	column.KHz:     ", kHz",
	column.Hz:      ", Hz",
}

// Column says how a column of a table is read, as in "Key ID, hex".
func Column(choice station.ColumnChoice) string {
	name := cmp.Or(meanings[choice.Meaning], ui.Sentence(capitals.Replace(string(choice.Meaning))))
	if choice.Meaning == column.KeyID && choice.Notation == "" {
		return name + ", decimal or 0x"
	}
	return name + notations[choice.Notation]
}
