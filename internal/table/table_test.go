package table_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"keywright/internal/limit"
	"keywright/internal/table"
	. "keywright/internal/testkit"
)

func read(data string) ([]table.Sheet, error) {
	return table.Read([]byte(data), table.MaxRows, func([]table.Line) int { return 0 })
}

// cells writes the first sheet as number:cell|cell, a row to a line.
func cells(t *testing.T, data string) (rows []string) {
	t.Helper()
	for _, line := range Must(read(data))(t)[0].Lines {
		rows = append(rows, fmt.Sprint(line.Number, ":", strings.Join(line.Cells, "|")))
	}
	return rows
}

// workbook packs the inside of a sheet, and of its shared text.
func workbook(t T, sheet, shared string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/>` +
			`<Relationship Id="b" Type="x/sharedStrings" Target="/xl/t.xml"/></Relationships>`,
		"xl/s.xml": "<worksheet><sheetData>" + sheet + "</sheetData></worksheet>",
		"xl/t.xml": "<sst>" + shared + "</sst>",
	} {
		Must(io.WriteString(Must(archive.Create(name))(t), content))(t)
	}
	OK(t, archive.Close())
	return out.String()
}

func TestWhatIsAmbiguousIsRefused(t *testing.T) {
	for want, text := range map[string]string{
		"row 2 has a quote that is never closed": "Name,ID\n\"Open,1\nNext,2\n",
		"mixes UTF-8":                            "Name,ID\né,1\n\xE9,2\n",
		"another code page":                      "Name,ID\n\xCF\xEE\xE6\xE0\xF0,1\n",
		"not a readable xlsx":                    workbook(t, `<row><c t="s"><v>7</v></c></row>`, ""),
	} {
		_, err := read(text)
		ErrorHas(t, err, want)
	}
}

func TestWhatIsTooLargeIsRefused(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	Must(archive.CreateRaw(&zip.FileHeader{Name: "x", UncompressedSize64: table.MaxUnpacked + 1}))(t)
	OK(t, archive.Close())
	rows := func(count int, cell string) string { return strings.Repeat("<row>"+cell+"</row>", count) }
	longText := "<si><t>" + strings.Repeat("x", 500_000) + "</t></si>"
	for _, c := range []struct{ want, text string }{
		{want: "200000 rows", text: "Name,ID\n" + strings.Repeat("a,1\n", table.MaxRows) + "a,1"},
		{want: "a row over", text: "a,b\n" + strings.Repeat(strings.Repeat(",", 150)+"\"\n\"", 20_000)},
		{want: "32 MiB", text: strings.Repeat("x", table.MaxSize+1)},
		{want: "256 MiB", text: bomb.String()},
		{want: "1000 columns", text: "Name,ID\n" + strings.Repeat(",", 5000)},
		{want: "4000000 cells", text: strings.Repeat(strings.Repeat(",", 900)+"x\n", 5000)},
		{want: "1000 columns", text: workbook(t, rows(1500, `<c r="WZZ1"><v>1</v></c>`), "")},
		{want: "4000000 cells", text: workbook(t, rows(5000, `<c r="ALL1"><v>1</v></c>`), "")},
		{want: "200000 rows", text: workbook(t, rows(table.MaxRows+2, `<c><v>1</v></c>`), "")},
		{want: "MiB of text", text: workbook(t, rows(100, `<c t="s"><v>0</v></c>`), longText)},
		{want: "nested deeper", text: workbook(t, strings.Repeat("<a>", 50), "")},
	} {
		_, err := read(c.text)
		ErrorHas(t, err, c.want)
		Equal(t, true, limit.Passed(err))
	}
}

func TestTheLastRowWithinTheLimitIsRead(t *testing.T) {
	lines := Must(read("Name\n" + strings.Repeat("a\n", table.MaxRows-1) + "last"))(t)[0].Lines
	Equal(t, []string{"last"}, lines[table.MaxRows].Cells)
}

func TestQuotesThatAreNotStandard(t *testing.T) {
	Equal(t, []string{"1:a|two\nlines", `4:Plant "B"|x, y`, `5:12"|"A" shift|say "hi"`, "6:last|1"},
		cells(t, "a,\"two\nlines\"\n\n\"Plant \"B\"\",\"x, y\"\n12\",\"A\" shift,\"say \"\"hi\"\"\"\nlast,1\n"))
}

func TestExcelsSeparatorLine(t *testing.T) {
	Equal(t, []string{"2:a;b|c"}, cells(t, "sep=|\na;b|c\n"))
}

func TestAWorkbookReadsAsItLooks(t *testing.T) {
	book := excelize.NewFile()
	OK(t, book.SetSheetRow("Sheet1", "B2", &[]any{"a\u00A0b", 154.43, 154430000, true, 1315161920232510}))
	OK(t, book.SetSheetRow("Sheet1", "A3", &[]any{"x"}))
	OK(t, book.MergeCell("Sheet1", "B2", "B3"))
	Equal(t, []string{"2:|a b|154.43|154430000|TRUE|1.31516E+15", "3:x|a b"},
		cells(t, Must(book.WriteToBuffer())(t).String()))

	sheet := `<row><c t="s"><v>0</v></c><c><v>154.42999999999998</v></c><c><f>A1</f></c><c r="XFD1" s="2"/></row>`
	shared := `<si><r><t>Fi</t></r><r><t>re_x0021_</t></r><rPh><t>no</t></rPh></si>`
	Equal(t, []string{"1:Fire!|154.43|#FORMULA!"}, cells(t, workbook(t, sheet, shared)))
}

func TestANumberIsReadAsItsFormatShowsItAndLosesNoDigit(t *testing.T) {
	for _, c := range []struct {
		format string
		value  float64
		want   string
	}{
		{format: "0000000000", value: 12345, want: "0000012345"},
		{format: "000", value: 12345, want: "12345"},
		{format: `000\-0000`, value: 12345, want: "001-2345"},
		{format: "000-0000", value: 812345678, want: "81234-5678"},
		{format: `"0x"0000`, value: 1001, want: "0x1001"},
		{format: `"481CAB"0000`, value: 77, want: "481CAB0077"},
		{format: `0.000" MHz"`, value: 154.4325, want: "154.4325 MHz"},
		{format: `General" PL"`, value: 131.8, want: "131.8 PL"},
		{format: "0", value: 154.43, want: "154.43"},
		{format: "0.000", value: 4, want: "4"},
		{format: "#.00", value: 0.6, want: "0.6"},
		{format: "#,##0", value: 7101, want: "7101"},
		{format: `_(* #,##0_);_(* \(#,##0\);_(* "-"_);_(@_)`, value: 7101, want: "7101"},
		{format: `0.000,," MHz"`, value: 154430000, want: "154430000"},
		{format: "+0.0;-0.0", value: 5, want: "+5"},
		{format: "0.0;[Red]0.0", value: -0.6, want: "-0.6"},
		{format: `"Yes";;"No"`, value: 1, want: "Yes"},
		{format: `"Yes";;"No"`, value: 0, want: "No"},
		{format: ";;;", value: 7, want: "7"},
		{format: "@", value: 7, want: "7"},
		{format: "0.00E+00", value: 7101, want: "7101"},
		{format: "d/m/yy", value: 46447, want: "2027-03-01"},
		{format: "[$-409]mmmm d, yyyy;@", value: 46447.5, want: "2027-03-01"},
	} {
		book := excelize.NewFile()
		style := Must(book.NewStyle(&excelize.Style{CustomNumFmt: &c.format}))(t)
		OK(t, book.SetCellValue("Sheet1", "A1", c.value))
		OK(t, book.SetCellStyle("Sheet1", "A1", "A1", style))
		Equal(t, c.format+" 1:"+c.want, c.format+" "+cells(t, Must(book.WriteToBuffer())(t).String())[0])
	}
}

func TestWhatAWorkbookShowsBesideItsValuesIsKept(t *testing.T) {
	const name = "Sheet1"
	book := excelize.NewFile()
	for row := range 5 {
		OK(t, book.SetSheetRow(name, fmt.Sprint("A", row+1), &[]any{"a", "b"}))
	}
	struck := &excelize.Font{Strike: true}
	OK(t, book.SetCellStyle(name, "B1", "B1", Must(book.NewStyle(&excelize.Style{Font: struck}))(t)))
	OK(t, book.SetCellRichText(name, "B2", []excelize.RichTextRun{{Text: "old", Font: struck}, {Text: " new"}}))
	OK(t, book.SetRowVisible(name, 3, false))
	OK(t, book.AddComment(name, excelize.Comment{Cell: "A3", Text: "stolen"}))
	OK(t, book.MergeCell(name, "B4", "D5"))
	OK(t, book.SetColVisible(name, "B", false))
	rule := Must(book.NewConditionalStyle(&excelize.Style{Font: struck}))(t)
	OK(t, book.SetConditionalFormat(name, "A1:B5",
		[]excelize.ConditionalFormatOptions{{Type: "formula", Criteria: "$C1", Format: &rule}}))
	sheet := Must(read(Must(book.WriteToBuffer())(t).String()))(t)[0]
	var got []string
	for _, l := range sheet.Lines {
		got = append(got, fmt.Sprint(l.IsStruck(0), l.IsStruck(1), l.IsHidden(), l.Comments(), l.Merges()))
	}
	Equal(t, []string{
		"false true false [] []", "false true false [] []", "false false true [stolen] []",
		"false false false [] [{1 3}]", "false false false [] [{1 3}]",
	}, got)
	Equal(t, []int{1}, sheet.HiddenColumns)
	Equal(t, true, sheet.StrikesByRule)
}

func TestBareDittoMarksDoNotHideARow(t *testing.T) {
	Equal(t, []string{"1:a|x", `2:b|"`, `3:c|"`}, cells(t, "a,x\nb,\"\nc,\"\n"))
	Equal(t, []string{`1:b|"|1`, `2:c|"|2`}, cells(t, "b,\",1\nc,\",2\n"))
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]int{
		"17": 17, "0017": 17, "17.0": 17, "17,00": 17, "0x11": 17, "4,097": 4097, "4.097": 4097, "1 000 000": 1e6,
	} {
		Equal(t, want, Must(table.ParseInt(text, false))(t))
	}
	Equal(t, 0x1001, Must(table.ParseInt("1001.0", true))(t))
	for cell, want := range map[string]string{
		"481,000,077": "481000077", "481 000 077": "481000077", "0481.0": "0481", "12.345": "12.345", "A.0": "A.0",
	} {
		Equal(t, want, table.PlainDigits(cell))
	}
	for _, text := range []string{"", "1A", "4.000", "1.5", "-1", "1E+3"} {
		if n, err := table.ParseInt(text, false); err == nil {
			t.Errorf("%q read as %d", text, n)
		}
	}
}

func TestFormulasStayTextAndComeBack(t *testing.T) {
	var out strings.Builder
	OK(t, table.WriteCSV(&out, [][]string{{"Name", "ID"}, {"=1+1", "@x"}}))
	Equal(t, "Name,ID\n'=1+1,'@x\n", out.String())
	Equal(t, "2:=1+1|@x", cells(t, out.String())[1])
}

func FuzzRead(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="s"><v>0</v></c></row><row><c><v>1</v></c></row><mergeCell ref="B2:B3"/>`)
	f.Add("a,\"b \"c\"\"\n1,\"2\n3\"\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, data := range []string{text, workbook(t, text, "<si><t>a</t></si>")} {
			sheets, _ := read(data)
			for _, sheet := range sheets {
				for _, line := range sheet.Lines {
					Equal(t, true, line.Filled() > 0 && len(line.Cells) <= table.MaxColumns)
				}
			}
		}
	})
}
