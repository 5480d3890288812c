package table_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"keywright/internal/table"
	. "keywright/internal/testkit"
)

var (
	name   = &table.Column{Name: "Name", Required: true}
	id     = &table.Column{Name: "ID", Required: true}
	layout = table.Layout{Columns: []*table.Column{name, id}}
)

func TestWhatIsAmbiguousOrTooLargeIsRefused(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	Must(archive.CreateRaw(&zip.FileHeader{Name: "x", UncompressedSize64: table.MaxUnpacked + 1}))(t)
	OK(t, archive.Close())
	for want, text := range map[string]string{
		"row 2 has a quote that is never closed": "Name,ID\n\"Open,1\nNext,2\n",
		"row 2 has 3 cells under 2 headers":      "Name,ID\nSmith, J,1\n",
		"columns 2 and 3 are both ID":            "Name,ID,id\na,1,2\n",
		"mixes UTF-8":                            "Name,ID\né,1\n\xE9,2\n",
		"another code page":                      "Name,ID\n\xCF\xEE\xE6\xE0\xF0,1\n",
		"a spreadsheet's error, #REF!":           "Name,ID\n#REF!,1\n",
		"200000 rows":                            "Name,ID\n" + strings.Repeat("a,1\n", table.MaxRows+1),
		"32 MiB":                                 strings.Repeat("x", table.MaxSize+1),
		"256 MiB":                                bomb.String(),
		"1000 columns":                           "Name,ID\n" + strings.Repeat(",", 5000),
	} {
		_, err := table.Read([]byte(text), layout)
		ErrorHas(t, err, want)
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]int{"17": 17, "0017": 17, "17.0": 17, "17,00": 17, "0x11": 17, "4,097": 4097, "4.097": 4097, "1 000 000": 1e6} {
		Equal(t, want, Must(table.ParseInt(text, false))(t))
	}
	for _, text := range []string{"", "1A", "4.000", "1.5", "-1", "1E+3"} {
		if n, err := table.ParseInt(text, false); err == nil {
			t.Errorf("%q read as %d", text, n)
		}
	}
}

func TestFormulasStayTextAndComeBack(t *testing.T) {
	var out bytes.Buffer
	OK(t, table.WriteCSV(&out, [][]string{{"Name", "ID"}, {"=1+1", "@x"}}))
	Equal(t, "Name,ID\n'=1+1,'@x\n", out.String())
	Equal(t, "=1+1", Must(table.Read(out.Bytes(), layout))(t).Rows[0].Text(name))
}
