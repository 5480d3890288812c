package importer_test

import (
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"

	"keywright/internal/column"
	"keywright/internal/remark"
	. "keywright/internal/testkit"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

var laterSamples = map[string][]string{
	"yes-no-privacy.csv": {
		"Patrol: 460.1/465.1 0x293 digital", "SWAT: 460.2/465.2 0x3A1 private forced", "Events: 460.3/465.3 0x293 digital",
	},
	"yes-no-scan.csv": {"Marine 16: 156.8/156.8 wide", "Marine 9: 156.45/156.45 wide"},
	"ditto-remark.csv": {
		"LAW 1: 460.125/465.125 0x3A1 private forced SLN 4", "LAW 2: 460.225/465.225 0x3A1 private forced SLN 4",
	},
	"sparse-tones.csv": {
		"SAR 1: 155.16/155.16 narrow", "SAR 2: 155.175/155.175 narrow", "Ridge: 151.205/159.15 narrow /131.8",
	},
	"dmr-rows.csv":       {"Yard: 453.2125/458.2125 narrow"},
	"group-calls.csv":    {"Statewide: 3101 digital", "Regional: 3102 digital"},
	"merged-across.xlsx": {"Ridge: 154.43/153.83 narrow 131.8/131.8"},
	"hash-names.csv": {
		"#1 Dispatch: 154.43/153.83 narrow", "#2 Fireground: 154.28/154.28 narrow", "EMS: 155.34/155.34 narrow",
	},
	"nifog.csv": {
		"VTAC36: 151.1375/159.4725 narrow 156.7/136.5", "7CALL50: 769.24375/799.24375 0x293 digital",
	},
	"two-row-header.xlsx": {"Ridge: 154.43/153.83 narrow 131.8/146.2"},
	"anytone.csv":         {"Ridge: 154.43/153.83 narrow 131.8/146.2", "Yard: 453.2125/458.2125 wide /94.8"},
	"harris-groups.csv":   {"PD DISP: 2303 digital", "PD TAC: 2305 digital"},
}

func TestLaterSamples(t *testing.T) {
	for name, want := range laterSamples {
		t.Run(name, func(t *testing.T) {
			p, _ := imported(t, Read(t, "field-2/"+name))
			Equal(t, want, entries(p))
		})
	}
}

func importWith(data []byte, decisions column.Decisions) ([]string, importer.Report, error) {
	p := model.New("P", profile.Standard)
	report, err := importer.ImportWith(p, data, importer.Options{System: "S", Decisions: decisions})
	return entries(p), report, err
}

// undecided lists the places about which an import asks, and fails at any other fault.
func undecided(t *testing.T, err error) (places []string) {
	t.Helper()
	for _, fault := range remark.In(err) {
		Equal(t, remark.Undecided, fault.Kind)
		places = append(places, fmt.Sprintf("%s%d:%d", fault.Place.Sheet, fault.Place.Row, fault.Place.Column))
	}
	return places
}

func TestLaterSamplesThatNeedADecision(t *testing.T) {
	for name, c := range map[string]struct{ asked, choices, want []string }{
		"key-name-column.csv": {
			asked: []string{"0:6"}, choices: []string{"Key Name=ignore"},
			want: []string{"Events: 460.1/465.1 0x293 digital", "SWAT 1: 460.125/465.125 0x3A1 digital"},
		},
		"network-id.csv": {
			asked: []string{"0:5"}, choices: []string{"Network ID=nac-decimal"},
			want: []string{"Events: 460.1/465.1 0x293 digital", "Jail: 460.2/465.2 0x3A1 digital"},
		},
		"channels-no-header.csv": {
			asked: []string{"0:4", "0:5"}, choices: []string{"4=tx-frequency", "5=tone"},
			want: []string{"Fire Dispatch: 154.43/153.83 wide 131.8/131.8", "Fireground: 154.28/154.28 wide 156.7/156.7"},
		},
	} {
		var decisions column.Decisions
		_, _, err := importWith(Read(t, "field-2/"+name), decisions)
		Equal(t, c.asked, undecided(t, err))
		for _, choice := range c.choices {
			decisions.Columns = append(decisions.Columns, Must(column.ParseChoice(choice))(t))
		}
		got, _, err := importWith(Read(t, "field-2/"+name), decisions)
		OK(t, err)
		Equal(t, c.want, got)
	}
}

func TestAllSheetsGoIntoOneSystem(t *testing.T) {
	book := excelize.NewFile()
	for _, sheet := range []struct {
		name string
		rows [][]any
	}{
		{name: "Sheet1", rows: [][]any{{"County radio plan"}}},
		{name: "Fire", rows: [][]any{{"Name", "RX Freq"}, {"Ground", 154.28}}},
		{name: "Encrypted", rows: [][]any{{"Name", "RX Freq", "Mode"}, {"Vice", 460.1, "D"}}},
		{name: "Groups", rows: [][]any{{"TGID", "Name", "Mode"}, {7, "Roads", "D"}}},
	} {
		Must(book.NewSheet(sheet.name))(t)
		for i, row := range sheet.rows {
			OK(t, book.SetSheetRow(sheet.name, fmt.Sprint("A", i+1), &row))
		}
	}
	data := Must(book.WriteToBuffer())(t).Bytes()
	got, _, err := importWith(data, column.Decisions{Sheets: []string{"groups"}})
	OK(t, err)
	Equal(t, []string{"Roads: 7 digital"}, got)

	all := column.Decisions{AllSheets: true}
	_, _, err = importWith(data, all)
	Equal(t, []string{"Encrypted0:0"}, undecided(t, err))
	all.Rows = []column.Reply{{About: "Encrypted", Answer: column.MarkPrivate}}
	got, report, err := importWith(data, all)
	OK(t, err)
	Equal(t, []string{"Roads: 7 digital", "Ground: 154.28/154.28 wide", "Vice: 460.1/460.1 private forced"}, got)
	Equal(t, importer.Entries, report.Kind)
}
