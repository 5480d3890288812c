package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/column"
	"keywright/internal/text"
)

var meanings = map[station.ColumnMeaning]string{
	"":            "Do not read",
	column.Ignore: "Do not read",
	column.SLN:    SLNLabel,
	column.UnitID: RadioIDLabel,
	column.Groups: "Key groups",
	column.Own:    "A column of your own",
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

	column.MonthFirst: ", month first",
	column.DayFirst:   ", day first",
}

// Column says how a column of a table is read, as in "Key ID, hex".
func Column(choice station.ColumnChoice) string {
	name := cmp.Or(meanings[choice.Meaning], ui.Sentence(capitals.Replace(string(choice.Meaning))))
	if choice.Meaning == column.KeyID && choice.Notation == "" {
		return name + ", decimal or 0x"
	}
	return name + notations[choice.Notation]
}

var sortsOfRow = map[string]string{
	column.StruckRows:          "Struck rows",
	column.HiddenRows:          "Hidden rows",
	column.ClearRowsWithSLN:    "Clear rows with an " + SLNLabel,
	column.RowsCalledEncrypted: "Rows that mention encryption",
}

// TableQuestion names what an import asks about, as in Status "At depot".
func TableQuestion(q column.Question) string {
	var subject string
	switch {
	case q.IsStatus:
		subject = fmt.Sprintf("Status %q", q.About)
	case sortsOfRow[q.About] != "":
		subject = sortsOfRow[q.About]
	case q.Row == 0:
		subject = fmt.Sprintf("The name %q", q.About)
	case q.About == strconv.Itoa(q.Row):
		subject = "Row " + q.About
	default:
		subject = fmt.Sprintf("Row %d, %q", q.Row, q.About)
	}
	if q.Sheet != "" {
		return text.Printable(q.Sheet) + ": " + subject
	}
	return subject
}

var answers = map[column.Answer]string{
	column.IgnoreRow:       "Leave out",
	column.ReadRow:         "Read as an entry",
	column.SkipSection:     "Leave out its rows",
	column.MarkPrivate:     "Secure (forced private)",
	column.MarkReceiveOnly: "Receive only",
	column.MarkActive:      "Active",
	column.MarkInService:   "In service",
	column.MarkInRepair:    "In repair",
	column.MarkSpare:       "Spare",
	column.MarkMissing:     "Missing",
	column.MarkLost:        "Lost",
	column.MarkRetired:     "Retired",
}

// TableAnswer words an answer to a question. It is empty for no answer.
func TableAnswer(q column.Question, answer column.Answer) string {
	isAboutHeading := slices.Contains(q.Answers, column.SkipSection)
	if isAboutHeading && answer == column.IgnoreRow {
		return "Only a heading: read its rows"
	}
	return answers[answer]
}
