package report_test

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"keywright/app/station/internal/report"
	. "keywright/internal/testkit"
)

var oneColumn = []report.Column{{Title: "Name", Width: 1}}

func render(t *testing.T, r *report.Report) []byte {
	defer r.Close()
	var out bytes.Buffer
	OK(t, r.PDF(&out))
	return out.Bytes()
}

func TestAPDFOfSeveralVolumesIsOneDocument(t *testing.T) {
	const rows = 6000
	r := &report.Report{Title: "Long", Columns: oneColumn, Signatures: []string{"Signed by"}}
	for i := range rows {
		r.AddRow(report.Text(fmt.Sprintf("row%d ж (1 0 R)", i)))
	}
	pdf := render(t, r)

	// Readers mend a wrong table of objects in silence, so it is checked here.
	entries := regexp.MustCompile(`(?m)^(\d{10}) 00000 n $`).FindAllSubmatch(pdf, -1)
	for i, entry := range entries {
		offset := Must(strconv.Atoi(string(entry[1])))(t)
		Equal(t, true, bytes.HasPrefix(pdf[offset:], fmt.Appendf(nil, "%d 0 obj", i+1)))
	}
	pages := PDFPages(t, pdf)
	if len(pages) <= 200 || len(entries) < len(pages) {
		t.Fatalf("%d pages and %d objects are not three volumes", len(pages), len(entries))
	}
	next := 0
	for i, page := range pages {
		Mentions(t, page, fmt.Sprintf("Page %d of %d", i+1, len(pages)))
		for _, row := range regexp.MustCompile(`row\d+ ж \(1 0 R\)`).FindAllString(page, -1) {
			Equal(t, fmt.Sprintf("row%d ж (1 0 R)", next), row)
			next++
		}
	}
	Equal(t, rows, next)
	Mentions(t, pages[len(pages)-1], "Signed by")
}

func TestACoverIsOnePageAndLosesNothing(t *testing.T) {
	long := report.Section{Title: "Long", Columns: oneColumn}
	for i := range 40 {
		long.AddRow(report.Text(fmt.Sprintf("item%d; ", i) + strings.Repeat("wordy ", 40*(i%2))))
	}
	short := report.Section{Title: "Short", Columns: oneColumn}
	short.AddRow(report.Text("the only one"))
	r := &report.Report{Title: "Covered", Columns: oneColumn, Caption: "Main table"}
	r.Cover = &report.Cover{
		Totals:   []report.Total{{Label: "things", Count: 41}},
		Sections: []report.Section{long, short, {Title: "Empty"}},
	}
	pages := PDFPages(t, render(t, r))
	Mentions(t, pages[0], "41 things", "item0;", "of 40 are shown here", "the only one", "Empty None.")
	Equal(t, true, strings.HasPrefix(pages[1], "Main table"))
	for i := range 40 {
		Mentions(t, strings.Join(pages[1:], " "), fmt.Sprintf("item%d;", i))
	}
}

func TestSignaturesAreNeverAloneOnAPage(t *testing.T) {
	legend := report.Section{Title: "Legend", Columns: oneColumn}
	legend.AddRow(report.Text("last row"))
	for rows := 18; rows < 30; rows++ {
		for _, annexes := range [][]report.Section{nil, {legend}} {
			r := &report.Report{Title: "Signed", Columns: oneColumn, Annexes: annexes, Signatures: []string{"By", "For"}}
			for range rows {
				r.AddRow(report.Text("a row"))
			}
			pages := PDFPages(t, render(t, r))
			Mentions(t, pages[len(pages)-1], " row", "By")
		}
	}
}
