package importer_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	. "keywright/internal/testkit"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

func imported(t T, data []byte) (*model.Personality, importer.Report) {
	t.Helper()
	p := model.New("P", profile.Standard)
	return p, Must(importer.Import(p, "S", data))(t)
}

// resaved is a table as Excel, Windows and a German locale would save it.
func resaved(t *testing.T, data []byte) [][]byte {
	r := csv.NewReader(bytes.NewReader(data))
	r.FieldsPerRecord = -1
	r.LazyQuotes = true
	if bytes.Contains(data, []byte("\t")) {
		r.Comma = '\t'
	}
	book := excelize.NewFile()
	var german bytes.Buffer
	w := csv.NewWriter(&german)
	w.Comma = ';'
	w.UseCRLF = true
	for i, row := range Must(r.ReadAll())(t) {
		var cells []any
		for j, cell := range row {
			n, err := strconv.ParseFloat(cell, 64)
			if err != nil || strings.Trim(cell, "0123456789.") != "" {
				cells = append(cells, cell)
				continue
			}
			cells = append(cells, n)
			row[j] = strings.Replace(fmt.Sprint(n), ".", ",", 1)
		}
		OK(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &cells))
		OK(t, w.Write(row))
	}
	w.Flush()
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	return [][]byte{Must(book.WriteToBuffer())(t).Bytes(), german.Bytes(), Must(wide.Bytes(data))(t)}
}

// check imports a table in each form and twice over, and returns the result.
func check(t *testing.T, data []byte) (*model.Personality, importer.Report) {
	p, report := imported(t, data)
	for _, other := range resaved(t, data) {
		again, againReport := imported(t, other)
		Equal(t, p, again)
		Equal(t, report, againReport)
	}
	twice := p.Clone()
	Equal(t, report.Added, Must(importer.Import(twice, "S", data))(t).Present)
	Equal(t, p, twice)
	return p, report
}

func TestOutsideSamples(t *testing.T) {
	for name, want := range map[string][3]int{
		"channels/chirp-us-marine.csv": {50, 0, 0}, "channels/chirp-uk-business.csv": {10, 5, 0},
		"talkgroups/trunk-recorder.csv": {135, 0, 60}, "talkgroups/op25-ontario.tsv": {26, 0, 0},
	} {
		_, report := check(t, Must(os.ReadFile(Interop(t, "samples/"+name)))(t))
		Equal(t, want, [3]int{report.Added, len(report.Skipped), report.Private})
	}
	aviation := Must(os.ReadFile(Interop(t, "samples/channels/chirp-us-aviation.csv")))(t)
	_, err := importer.Import(model.New("P", profile.Standard), "S", aviation)
	ErrorHas(t, err, "none of its channels can be used", "its mode is AM")
}

func TestTonesAndTheirExport(t *testing.T) {
	p, _ := check(t, Read(t, "channels/tones.csv"))
	var got []string
	for _, c := range p.Systems[0].Channels {
		got = append(got, fmt.Sprintf("%v/%s %v/%s %s", c.TX, c.TXTone, c.RX, c.RXTone, c.Bandwidth))
	}
	Equal(t, []string{
		"155.7525/156.7 155.7525/ narrow", "458.2125/127.3 453.2125/127.3 narrow",
		"158.7375/D071N 154.28/D071I narrow", "151.1375/100.0 151.1375/D054N narrow", "0/ 162.55/ wide",
	}, got)
	p.Systems[0].Channels[0].Name = "=SUM(A1)"
	exported, _, err := importer.ExportCHIRP(p, "")
	OK(t, err)
	back, _ := imported(t, exported)
	Equal(t, p, back)
}

func TestRadioReference(t *testing.T) {
	p, _ := check(t, Read(t, "talkgroups/radioreference-talkgroups.csv"))
	Equal(t, []string{
		"SO Dispatch: 101 private forced", "SO Tac 2: 102 private selectable", "Fire Dispatch: 201 digital",
		"Fireground 1: 202 digital", "Roads: 301 clear",
	}, entries(p))
	ErrorHas(t, p.Check().Err(), "S/SO Dispatch: it is encrypted (private) and has no key")
	p, _ = check(t, Read(t, "talkgroups/radioreference-sites.csv"))
	Equal(t, "[{North ridge 1 1 0x3A1 [851.0125 852.1625] [851.2875]} "+
		"{South tower, east face 1 2 0x3A2 [855.3875] [854.0625]}]", fmt.Sprint(p.Systems[0].Sites))
}

func TestRepeatsAndLongNamesAreReported(t *testing.T) {
	p := model.New("P", profile.Banked)
	report := Must(importer.Import(p, "S", []byte("1\tFire Dispatch\n2\tFire Dispatch\n1\tAgain\n")))(t)
	Equal(t, []string{`row 3, "Again": ID 1 is already "Fire Dis"`}, report.Skipped)
	Equal(t, `row 2: "Fire Dispatch" became "Fire (2)": the name has 13 characters, and the limit is 8`,
		report.Notes[2])
	for _, unsafe := range []string{
		"Decimal,Mode\n1,D\n1,E\n", "Decimal,Mode\n1,X\n", "101,065,Dispatch,DE\n",
		"Decimal,Alpha Tag,Mod\n1,Dispatch,E\n",
	} {
		if _, err := importer.Import(p.Clone(), "T", []byte(unsafe)); err == nil {
			t.Errorf("%q was imported, though its privacy is in doubt", unsafe)
		}
	}
}

// importsSoundly allows only the faults that a list cannot help: a missing key, or control channel.
func importsSoundly(t *testing.T, data []byte) {
	p := model.New("P", profile.Banked)
	_, _ = importer.Import(p, "S", data)
	for _, f := range p.Check() {
		isLacking := strings.HasSuffix(string(f.Path), "/key") || strings.HasSuffix(string(f.Path), "channels")
		if !f.Warning && !isLacking {
			t.Fatalf("the import made a fault: %v", f)
		}
	}
}

func FuzzImport(f *testing.F) {
	f.Add(Read(f, "channels/tones.csv"))
	f.Add(Read(f, "talkgroups/radioreference-talkgroups.csv"))
	f.Add(Read(f, "talkgroups/radioreference-sites.csv"))
	for name := range fieldSamples {
		f.Add(Read(f, "field/"+name))
	}
	for _, l := range readLists(f) {
		f.Add([]byte(l.text))
	}
	f.Fuzz(importsSoundly)
}
