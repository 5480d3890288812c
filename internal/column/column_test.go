package column_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"keywright/internal/column"
	"keywright/internal/remark"
	. "keywright/internal/testkit"
)

const key = "B3DAA897D934CEDA"

// meanings gives a file's kind, and then each column's meaning: ? where it must be decided, and - where it is not read.
func meanings(t *testing.T, file string) string {
	m := Must(column.Map([]byte(file), column.Request{}))(t)
	words := []string{string(m.Kind) + ":"}
	for _, c := range m.Columns {
		switch {
		case c.Concern != "":
			words = append(words, "?")
		case c.IsRead():
			words = append(words, c.Meaning.In(c.Notation))
		default:
			words = append(words, "-")
		}
	}
	return strings.Join(words, " ")
}

func TestWhatColumnsMean(t *testing.T) {
	for file, want := range map[string]string{
		"KID (h),CKR (d),Key\n1001,12," + key:                  "keys: key-id-hex sln-decimal key",
		"KID-H,Key\n1001," + key:                               "keys: key-id-hex key",
		"Key ID [base 16],Key\n1001," + key:                    "keys: key-id-hex key",
		"Key ID (0x),Key\n1001," + key:                         "keys: key-id-hex key",
		"Key ID,Key\n(hex),\n1001," + key:                      "keys: key-id-hex key",
		"KID (hx),Key\n1001," + key:                            "keys: ? key",
		"KID (0000-FFFF),Key\n1001," + key:                     "keys: ? key",
		"KID (hex/dec),Key\n1001," + key:                       "keys: ? key",
		"KID (1-65535),SLN (CKR),Key\n1001,12," + key:          "keys: key-id sln key",
		"KID (required),Key\n1001," + key:                      "keys: key-id key",
		"All IDs are hex\nKID,SLN,Key\n1001,1," + key:          "keys: ? sln key",
		"KID,Key\n1001," + key + "\nKIDs are hexadecimal":      "keys: ? key",
		"KID,Key,Notes\n1001," + key + ",ID in hex":            "keys: ? key -",
		"KID,Previous key\n1," + key:                           "keys: key-id ?",
		"KID,Schlüssel\n1," + key:                              "keys: key-id key",
		"KID,Key,Gesperrt\n1," + key + ",x":                    "keys: key-id key ?",
		"KID,Key,Notes\n1," + key + ",do not load":             "keys: key-id key ?",
		"KID,Key,Site Name,Key Name\n1," + key + ",Ridge,Fire": "keys: key-id key - name",

		"Name,RX Freq,Scan\nA,154.43,N":                                      "channels: name rx-frequency -",
		"Name,RX Freq,\nA,154.43,N":                                          "channels: name rx-frequency bandwidth",
		"Name,RX Freq,Breite\nA,154.43,Wide":                                 "channels: name rx-frequency bandwidth",
		"Name,RX Freq,Encrypted Y/N\nA,154.43,N":                             "channels: name rx-frequency privacy",
		"Key Name,RX Freq\nLAW,154.43":                                       "channels: ? rx-frequency",
		"Name,RX Freq,Clear\nA,154.43,No":                                    "channels: name rx-frequency ?",
		"Name,RX Freq,TX\nA,154.43,No":                                       "channels: name rx-frequency ?",
		"Name,RX Freq,Use\nA,154.43,Receive only":                            "channels: name rx-frequency ?",
		"Name,RX Freq,System\nA,154.43,DMR":                                  "channels: name rx-frequency ?",
		"Name,RX Freq,DMR\nA,154.43,Yes":                                     "channels: name rx-frequency ?",
		"Name,RX Freq,CC/TS\nA,154.43,1/2":                                   "channels: name rx-frequency ?",
		"Name,RX Freq,NAC,Hush\nA,460.1,293,0\nB,460.2,293,1\nC,460.3,293,0": "channels: name rx-frequency nac ?",
		"Name,RX Freq,Squelch\nA,154.1,None\nB,154.2,131.8\nC,154.3,None":    "channels: name rx-frequency tone",
		"Name,RX Freq,Ouverture\nA,154.1,\nB,154.2,100":                      "channels: name rx-frequency ?",
		"Name,RX Freq,Code\nA,154.1,023":                                     "channels: name rx-frequency ?",
		"Name,RX Freq,RX Tone or NAC\nA,154.1,CSQ":                           "channels: name rx-frequency rx-tone",
		"Group ID,Name,Key\n2303,PD,1":                                       "talkgroups: talkgroup name ?",
		"1,Fire,33.900\n2,EMS,46.100":                                        ": - - -",
		"KID,Key,Verification\n1," + key + ",68CF70":                         "keys: key-id key check-value",
		"KID,Key,Comment\n1," + key + ",VOID":                                "keys: key-id key ?",
		"Serial,State\nS1,In Use":                                            "radios: serial status",
		"Name,Base RX Frequency\nA,154.43":                                   "channels: name ?",
		"1,Fire,154.430\n2,Roads,154.280":                                    "channels: - name rx-frequency",
		"1,Fire\n2,Roads":                                                    "talkgroups: talkgroup name",
		"Group ID,Name,CKR\n1,Fire,4":                                        "talkgroups: talkgroup name sln",
		"Radio ID,Name,Type\n1,Fire,Group":                                   "talkgroups: talkgroup name call-type",
		"Radio ID,Name,Call Type\n1,A,Private Call":                          "units: unit-id name call-type",
		"Site Name,Serial\nRidge,481CAB1234":                                 "radios: own serial",
		"Name,Radio Name,Serial\nReyes,Car 1,S1":                             "radios: own name serial",
	} {
		if got := meanings(t, file); got != want {
			t.Errorf("%q is read as %q, and should be %q", file, got, want)
		}
	}
}

// outcome gives each row that is read as its name and status, and each fault as its kind and place.
func outcome(t *testing.T, data []byte, decisions column.Decisions) (got []string) {
	t.Helper()
	file, err := column.Read(data, column.Request{Decisions: decisions})
	for _, row := range file.Rows() {
		got = append(got, strings.TrimSpace(row.Text(column.Name)+" "+row.Text(column.Status)))
	}
	for _, fault := range remark.In(err) {
		got = append(got, fmt.Sprintf("%s %d:%d", fault.Kind, fault.Place.Row, fault.Place.Column))
	}
	return got
}

func rowReplies(t *testing.T, replies ...string) (d column.Decisions) {
	for _, reply := range replies {
		d.Rows = append(d.Rows, Must(column.ParseRowReply(reply))(t))
	}
	return d
}

func TestWordsOutsideARowAreWeighed(t *testing.T) {
	const keys, keyRow, radios = "Name,KID,Key\n", "A,1," + key + "\n", "Name,Serial\n"
	for _, c := range []struct {
		file, reply string
		want        []string
	}{
		{file: keys + "Police,,\n" + keyRow, want: []string{"A"}},
		{file: keys + "Old keys,,\n" + keyRow, want: []string{"A", "undecided 2:0"}},
		{file: keys + "Old keys,,\n" + keyRow, reply: "2=ignore", want: []string{"A"}},
		{file: keys + "Old keys,,\n" + keyRow, reply: "old keys=skip-section"},
		{file: keys + "REVOKED,May,\n" + keyRow, reply: "2=skip-section"},
		{file: keys + "VOID,VOID,VOID\n" + keyRow, want: []string{"A", "undecided 2:0"}},
		{file: keys + "---,-,-\n" + keyRow, want: []string{"A"}},
		{file: keys + "Keyset 2,,\n" + keyRow, want: []string{"A", "undecided 2:0"}},
		{file: "Superseded on 1 May\n" + keys + keyRow, want: []string{"A", "undecided 1:0"}},
		{file: keys + keyRow + "# the key above was compromised\n", want: []string{"A", "undecided 3:0"}},
		{file: keys + "Tac (COMPROMISED),1," + key, want: []string{"undecided 2:1"}},
		{file: keys + "Missing Persons,1," + key, want: []string{"Missing Persons"}},
		{file: radios + "A,S1\nLost and stolen radios,\nB,S2\n", want: []string{"A", "B", "undecided 3:0"}},
		{file: radios + "A,S1\nStolen,\nB,S2\nFire,\n", reply: "3=lost", want: []string{"A", "B lost", "Fire lost"}},
		{file: radios + "A,S1\nRepair Truck,\n", reply: "3=read", want: []string{"A", "Repair Truck"}},
		{file: radios + "Car 2 - stolen,S2\n", want: []string{"undecided 2:1"}},
		{file: radios + "Lost Creek 1,S2\n", want: []string{"Lost Creek 1"}},
		{file: "Radios, with those retired\nName,Serial,Status\nA,S1,Active\n", want: []string{"A in-service"}},
		{file: "Name,Serial,Status\nLost,,\nA,S1,Stolen\n", want: []string{"A lost"}},
		{file: "Name,Serial,Status\nLost,,\nA,S1,Active\n", want: []string{"A in-service", "undecided 2:0"}},
		{
			file: "Name,Serial,Status\nSurplus,,\nA,S1,Active\nB,S2,Stolen\n", reply: "2=retired",
			want: []string{"A retired", "B lost"},
		},
		{file: "Name,Serial,Status\nA,S1,Stolen\nB,S2,ditto\n", want: []string{"A lost", "B lost"}},
	} {
		var decisions column.Decisions
		if c.reply != "" {
			decisions = rowReplies(t, c.reply)
		}
		if got := outcome(t, []byte(c.file), decisions); fmt.Sprint(got) != fmt.Sprint(c.want) {
			t.Errorf("%q with %q gives %q, and should give %q", c.file, c.reply, got, c.want)
		}
	}
}

func TestStatusesAreMapped(t *testing.T) {
	file := []byte("Name,Serial,Status\nA,S1,At depot\nB,S2,On order\nC,S3,at-depot\nD,S4,Spare\n")
	Equal(t, []string{"D spare", "undecided 2:3", "undecided 3:3", "undecided 4:3"},
		outcome(t, file, column.Decisions{}))
	Equal(t, 2, len(Must(column.Show(file, column.Request{}, nil))(t).Questions))
	var decisions column.Decisions
	for _, reply := range []string{"At Depot=in-repair", "On order=ignore", "spare=retired"} {
		decisions.Statuses = append(decisions.Statuses, Must(column.ParseStatusReply(reply))(t))
	}
	Equal(t, []string{"A in-repair", "C in-repair", "D retired"}, outcome(t, file, decisions))
}

// roster makes a workbook whose first sheet lists the radios A, B and C.
func roster(t *testing.T, change func(book *excelize.File)) []byte {
	book := excelize.NewFile()
	for i, row := range [][]any{{"Name", "Serial"}, {"A", "S1"}, {"B", "S2"}, {"C", "S3"}} {
		OK(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	change(book)
	return Must(book.WriteToBuffer())(t).Bytes()
}

func TestAWorkbookIsReadAsItIsSeen(t *testing.T) {
	struck := roster(t, func(book *excelize.File) {
		style := Must(book.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}}))(t)
		OK(t, book.SetCellStyle("Sheet1", "B3", "B3", style))
	})
	Equal(t, []string{"A", "C", "undecided 3:2"}, outcome(t, struck, rowReplies(t)))
	Equal(t, []string{"A", "C"}, outcome(t, struck, rowReplies(t, "struck=ignore")))
	Equal(t, []string{"A", "B retired", "C"}, outcome(t, struck, rowReplies(t, "struck=retired")))
	Equal(t, []string{"A", "B", "C"}, outcome(t, struck, rowReplies(t, "3=read")))

	hidden := roster(t, func(book *excelize.File) { OK(t, book.SetRowVisible("Sheet1", 3, false)) })
	Equal(t, []string{"A", "C"}, outcome(t, hidden, rowReplies(t)))
	Equal(t, remark.NotRead, Must(column.Read(hidden, column.Request{}))(t).Remarks[0].Kind)
	Equal(t, true, Must(column.Show(hidden, column.Request{}, nil))(t).Rows[1].IsLeftOut)
	Equal(t, []string{"A", "B", "C"}, outcome(t, hidden, rowReplies(t, "hidden=read")))

	commented := roster(t, func(book *excelize.File) {
		OK(t, book.AddComment("Sheet1", excelize.Comment{Cell: "A2", Text: "new battery"}))
		OK(t, book.AddComment("Sheet1", excelize.Comment{Cell: "A4", Text: "reported stolen"}))
	})
	Equal(t, []string{"A", "B", "undecided 4:0"}, outcome(t, commented, rowReplies(t)))

	withLost := roster(t, func(book *excelize.File) {
		Must(book.NewSheet("Lost"))(t)
		OK(t, book.SetSheetRow("Lost", "A1", &[]any{"Serial", "Name"}))
		OK(t, book.SetSheetRow("Lost", "A2", &[]any{"S4", "D"}))
	})
	Equal(t, []string{"A", "B", "C", "undecided 0:0"}, outcome(t, withLost, rowReplies(t)))
	Equal(t, []string{"A", "B", "C"}, outcome(t, withLost, column.Decisions{Sheets: []string{"1"}}))
	all := rowReplies(t, "Lost=lost", "Sheet1!2=ignore")
	all.AllSheets = true
	Equal(t, []string{"B", "C", "D lost"}, outcome(t, withLost, all))
}

func TestAMappingIsOfferedForTheSameHeaders(t *testing.T) {
	mappings := column.Mappings(filepath.Join(t.TempDir(), "new", "mappings.json"))
	first := []byte("Tag,Serial,Where\nA,S1,At depot\n,Surplus,\nB,S2,\nC,S3,\n")
	decisions := rowReplies(t, "3=retired", "5=ignore")
	decisions.Columns = []column.Choice{{Column: "1", Meaning: column.Name}, {Column: "where", Meaning: column.Status}}
	decisions.Statuses = []column.Reply{{About: "At depot", Answer: column.MarkInRepair}}
	Equal(t, []string{"A in-repair", "B retired"}, outcome(t, first, decisions))
	OK(t, mappings.Save("Assets", first, column.Request{Decisions: decisions}))

	next := []byte("WHERE;serial;tag\n;S9;Z\nAt depot;S1;A\n;Surplus;\n;S2;B\n;S3;C\n")
	saved, found, err := mappings.For(next)
	OK(t, err)
	Equal(t, true, found)
	Equal(t, []string{"Z", "A in-repair", "B retired", "C retired"},
		outcome(t, next, saved.Under(next, column.Decisions{})))
	unnamed := column.Decisions{Columns: []column.Choice{{Column: "3", Meaning: column.Ignore}}}
	Equal(t, []string{"", "in-repair", "retired", "retired"}, outcome(t, next, saved.Under(next, unnamed)))

	_, found, err = mappings.For([]byte("Tag,Serial,Where,Lost\nA,S1,,\n"))
	OK(t, err)
	Equal(t, false, found)
	OK(t, mappings.Remove("assets"))
	Equal(t, 0, len(Must(mappings.List())(t)))

	OK(t, os.WriteFile(string(mappings), []byte(`{"keywright_mappings": 2}`), 0o600))
	ErrorHas(t, mappings.Save("Assets", first, column.Request{}), "version 2")
}

func TestNoQuestionQuotesAPieceOfAKey(t *testing.T) {
	for _, line := range []string{"revoked 1C58 7F1C 139Z,,,", "old: 1C587F1C13924FEF,,,", "A,1," + key + ",1C58 7F1C"} {
		data := []byte("Name,KID,Key,Status\n" + line + "\nB,2," + key + ",\n")
		_, err := column.Read(data, column.Request{})
		Equal(t, 2, remark.In(err)[0].Place.Row)
		questions := Must(column.Show(data, column.Request{}, nil))(t).Questions
		Equal(t, false, strings.Contains(fmt.Sprint(err, questions), "1C58"))
	}
}
