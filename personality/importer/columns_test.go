package importer_test

import (
	"bytes"
	"encoding/csv"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"keywright/internal/column"
	"keywright/internal/table"
	. "keywright/internal/testkit"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

func TestMain(m *testing.M) {
	SeedProperties()
	os.Exit(m.Run())
}

// sheet is a table by columns, each with its header first.
type sheet [][]string

func sheetOf(t T, data []byte) (s sheet) {
	lines := Must(table.Read(data, table.MaxRows, func([]table.Line) int { return 0 }))(t)[0].Lines
	if lines[0].Filled() == 1 {
		lines = lines[1:] // a title
	}
	for i := range lines[0].Cells {
		var cells []string
		for _, line := range lines {
			cells = append(cells, line.Cell(i))
		}
		s = append(s, cells)
	}
	return s
}

// read gives the entries, and how each column was read, by its place.
func (s sheet) read() (got []string, how []column.Column, report importer.Report, err error) {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for row := range s[0] {
		var cells []string
		for _, c := range s {
			cells = append(cells, c[row])
		}
		_ = w.Write(cells) // a Buffer never fails
	}
	w.Flush()
	p := model.New("P", profile.Standard)
	report, err = importer.Import(p, "S", out.Bytes())
	how = make([]column.Column, len(s))
	for _, c := range report.Columns.Columns {
		how[c.Number-1] = c
	}
	return entries(p), how, report, err
}

func drawSheet(t *rapid.T, samples map[string][]byte) sheet {
	name := rapid.SampledFrom(slices.Sorted(maps.Keys(samples))).Draw(t, "sample")
	return sheetOf(t, samples[name])
}

func headedSamples(t *testing.T) map[string][]byte {
	samples := map[string][]byte{"tones": Read(t, "channels/tones.csv")}
	for name := range fieldSamples {
		if name != "talkgroups-no-header.csv" {
			samples[name] = Read(t, "field/"+name)
		}
	}
	return samples
}

var (
	anyHeader = rapid.OneOf(rapid.StringMatching(`[A-Za-z]{1,8}( [a-z]{2,6})?`), rapid.SampledFrom([]string{
		"", "Name", "Tone", "TX", "Input", "Mode", "Encrypted", "Secure?", "Key", "Offset",
		"Notes", "ID", "Type", "Hex", "Freq",
	}))
	anyCell = rapid.SampledFrom([]string{"", "x", "Yes", "No", "7", "155.1", "131.8", "DE", "N", "+", "Tone", "note"})
)

func TestReorderingColumnsChangesNothing(t *testing.T) {
	samples := headedSamples(t)
	rapid.Check(t, func(t *rapid.T) {
		s := drawSheet(t, samples)
		want, _, _, err := s.read()
		OK(t, err)
		got, _, _, err := rapid.Permutation(s).Draw(t, "order").read()
		OK(t, err)
		Equal(t, want, got)
	})
}

// mustBeNamed fails unless the notes say of a column what the mapping does.
func mustBeNamed(t *rapid.T, report importer.Report, c column.Column) {
	start := "columns not read: "
	words := c.String()
	if c.IsRead() {
		start = "columns read: "
		words += " as " + string(c.Meaning)
	}
	says := func(note string) bool { return strings.HasPrefix(note, start) && strings.Contains(note, words) }
	if !slices.ContainsFunc(report.Notes, says) {
		t.Fatalf("no note has %s%s: %q", start, words, report.Notes)
	}
}

func TestAnAddedColumnChangesNothingUnlessItIsSaidToBeRead(t *testing.T) {
	samples := headedSamples(t)
	rapid.Check(t, func(t *rapid.T) {
		s := drawSheet(t, samples)
		want, _, _, _ := s.read()
		added := rapid.SliceOfN(anyCell, len(s[0]), len(s[0])).Draw(t, "cells")
		added[0] = anyHeader.Draw(t, "header")
		added[1] = anyCell.Filter(func(cell string) bool { return cell != "" }).Draw(t, "first")
		at := rapid.IntRange(0, len(s)).Draw(t, "place")
		got, how, report, err := slices.Insert(s, at, added).read()
		if err != nil {
			return
		}
		mustBeNamed(t, report, how[at])
		if !how[at].IsRead() {
			Equal(t, want, got)
		}
	})
}

func TestARenamedColumnChangesNothingUnlessItsReadingIsSaidToChange(t *testing.T) {
	samples := headedSamples(t)
	rapid.Check(t, func(t *rapid.T) {
		s := drawSheet(t, samples)
		want, before, _, _ := s.read()
		at := rapid.IntRange(0, len(s)-1).Draw(t, "column")
		s[at][0] = anyHeader.Filter(func(header string) bool { return header != "" }).Draw(t, "header")
		got, how, report, err := s.read()
		if err != nil {
			return
		}
		mustBeNamed(t, report, how[at])
		if how[at].Meaning == before[at].Meaning && how[at].Notation == before[at].Notation {
			Equal(t, want, got)
		}
	})
}

// A transmit frequency, or a mode that says private, is known by its values under any header.
func TestRenamingNeverLosesWhatValuesTell(t *testing.T) {
	for name, headers := range map[string][]string{
		"channels-radioreference.csv": {"Frequency Input", "Mode"},
		"channels-rx-tx.csv":          {"TX Frequency", "TX Tone"},
		"ics-205.csv":                 {"TX Freq N or W"},
		"channels-tone-freq.csv":      {"Duplex", "Offset", "Tone Freq"},
		"talkgroups-page-copy.tsv":    {"Mode"},
	} {
		for _, header := range headers {
			s := sheetOf(t, Read(t, "field/"+name))
			s[slices.IndexFunc(s, func(c []string) bool { return c[0] == header })][0] = "Zzz"
			if got, _, _, err := s.read(); err == nil && !slices.Equal(got, fieldSamples[name]) {
				t.Errorf("%s without the header %q gives %q", name, header, got)
			}
		}
	}
}
