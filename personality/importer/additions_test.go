package importer_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"keywright/internal/column"
	"keywright/internal/remark"
	. "keywright/internal/testkit"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// drawRows makes a list of channels or talkgroups, header first.
// It says which rows are private in one of several ways.
func drawRows(t *rapid.T) [][]string {
	one := func(label string, options ...string) string { return rapid.SampledFrom(options).Draw(t, label) }
	areChannels := rapid.Bool().Draw(t, "channels")
	marks := rapid.SampledFrom([][3]string{
		{"Encrypted", "Y", "N"}, {"Secure", "X", ""}, {"Strapping", "Select", "Clear"},
		{"SLN", "4", ""}, {"Remarks", "Encrypted, SLN 4", "daytime"}, {"Mode", "DE", "D"}, {"Mode", "D", "D"},
	}).Draw(t, "privacy")
	rows := [][]string{{one("name", "Name", "Alpha Tag", "Channel Name", "Label"), "TGID", marks[0]}}
	if areChannels {
		rows[0] = []string{rows[0][0], "RX Freq", marks[0], "TX Freq", "NAC"}
	}
	for i := range rapid.IntRange(1, 5).Draw(t, "rows") {
		row := []string{fmt.Sprint("Entry ", i), fmt.Sprint(101 + i), one("mark", marks[1], marks[2])}
		if areChannels {
			row = []string{row[0], fmt.Sprintf("460.%d5", i), row[2], fmt.Sprintf("465.%d5", i), "3A1"}
		}
		rows = append(rows, row)
	}
	return rows
}

func importRows(t T, rows [][]string) (*model.Personality, importer.Report, error) {
	var out bytes.Buffer
	OK(t, csv.NewWriter(&out).WriteAll(rows))
	p := model.New("P", profile.Standard)
	report, err := importer.Import(p, "S", out.Bytes())
	return p, report, err
}

var privacyOrder = []model.Privacy{"", model.Selectable, model.Forced}

// privacies ranks each entry, in the list's order.
func privacies(p *model.Personality) (ranks []int) {
	for e := range p.Entries() {
		ranks = append(ranks, slices.Index(privacyOrder, e.Privacy))
	}
	return ranks
}

// addition is a changed list, and what the change says.
type addition struct {
	rows [][]string
	// at is the row or the column that was added.
	at remark.Place
	// private has the indexes of the entries that it calls encrypted.
	private []int
}

var (
	plainWords = rapid.OneOf(rapid.StringMatching(`[A-Z][a-z]{2,8}( [a-z]{2,6})?`), rapid.SampledFrom([]string{
		"Police", "Name", "Mode", "Zone 2", "2026", "Not encrypted", "Clear", "Receive only", "IDs in hex", "# draft",
	}))
	privateWords = rapid.SampledFrom([]string{
		"ENCRYPTED", "Secure channels", "AES-256", "All use SLN 4", "# encrypted below", "Strapped (do not change)",
	})
	plainFlags   = rapid.SampledFrom([]string{"Scan", "Skip", "Talkaround", "Licensed", "Narrow", "RX Only", "", "Width"})
	privateFlags = rapid.SampledFrom([]string{"Encryption Required", "Secure?", "AES", "Keyed (Y/N)", "Chiffré", "Hush"})
)

func drawHeading(t *rapid.T, rows [][]string) addition {
	at := rapid.IntRange(0, len(rows)-1).Draw(t, "row")
	words := plainWords
	a := addition{at: remark.Row(at + 1)}
	if rapid.Bool().Draw(t, "private") {
		words = privateWords
		for entry := max(at, 1) - 1; entry < len(rows)-1; entry++ {
			a.private = append(a.private, entry)
		}
	}
	heading := make([]string, len(rows[0]))
	heading[0] = words.Draw(t, "words")
	a.rows = slices.Insert(slices.Clone(rows), at, heading)
	return a
}

func drawColumn(t *rapid.T, rows [][]string, header string, yes, no string, saysPrivate bool) addition {
	at := rapid.IntRange(0, len(rows[0])).Draw(t, "column")
	a := addition{at: remark.Place{Column: at + 1}}
	for i, row := range rows {
		cell := rapid.SampledFrom([]string{yes, no}).Draw(t, "cell")
		if i == 0 {
			cell = header
		} else if saysPrivate && cell == yes {
			a.private = append(a.private, i-1)
		}
		a.rows = append(a.rows, slices.Insert(slices.Clone(row), at, cell))
	}
	return a
}

func drawAddition(t *rapid.T, rows [][]string) addition {
	flags := rapid.SampledFrom([][2]string{{"Y", "N"}, {"Yes", "No"}, {"X", ""}, {"TRUE", "FALSE"}}).Draw(t, "flags")
	switch rapid.IntRange(0, 4).Draw(t, "addition") {
	case 0:
		return drawColumn(t, rows, plainFlags.Draw(t, "header"), flags[0], flags[1], false)
	case 1:
		return drawColumn(t, rows, privateFlags.Draw(t, "header"), flags[0], flags[1], true)
	case 2:
		header := rapid.SampledFrom([]string{"Key Name", "Key Alias", "Site Name", "Radio Name", "Name", "Short Name"}).
			Draw(t, "header")
		return drawColumn(t, rows, header, "LAW COMMON", "", strings.HasPrefix(header, "Key"))
	}
	return drawHeading(t, rows)
}

func TestAnAdditionIsHarmlessOrNamedAndNeverLowersPrivacy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := drawRows(t)
		before, _, err := importRows(t, rows)
		OK(t, err)
		a := drawAddition(t, rows)
		after, report, err := importRows(t, a.rows)
		if err != nil {
			// A column that it cannot be told from may be named in its place.
			isNamed := func(r remark.Remark) bool {
				return r.Place.Row == a.at.Row && r.Place.Row > 0 || r.Place.Column > 0
			}
			Equal(t, true, slices.ContainsFunc(remark.In(err), isNamed))
			return
		}
		was, is := privacies(before), privacies(after)
		Equal(t, len(was), len(is))
		// A list that already says which rows are private is not overruled by a title, or by a column that is named.
		isStated := slices.ContainsFunc(report.Columns.Columns, func(c column.Column) bool {
			return c.Number != a.at.Column && (c.Meaning == column.Privacy || c.Meaning == column.Mode && slices.Max(was) > 0)
		})
		for i := range was {
			Equal(t, true, is[i] >= was[i])
			if slices.Contains(a.private, i) && (!isStated || a.at.Row > 1) {
				Equal(t, true, is[i] > 0)
			}
		}
		isRead := func(c column.Column) bool { return c.Number == a.at.Column && c.IsRead() }
		if !slices.ContainsFunc(report.Columns.Columns, isRead) {
			Equal(t, entries(before), entries(after))
		}
	})
}
