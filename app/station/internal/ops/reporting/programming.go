package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// ProgrammingSheet says how to make one.
type ProgrammingSheet struct {
	// Format is pdf or xlsx.
	Format ReportFormat
	// Keys, if any, give the keybanks' SLNs their names.
	Keys []personality.VaultKey
}

// ExportProgrammingSheet lays a whole personality out for a technician to enter in CPS. It holds no key.
func ExportProgrammingSheet(p *model.Personality, sheet ProgrammingSheet) ([]byte, error) {
	digest := image.Digest(p)[:8]
	booklet := report.Booklet{
		Title: "Programming sheet: " + text.Shorten(p.Name, 48),
		Facts: []report.Fact{
			{Label: "Personality", Value: fmt.Sprintf("%s (content %s)", p.Name, digest)},
			{Label: "Printed", Value: records.Now().Local().Format("2006-01-02 15:04")},
			{Label: "Keys", Value: "No key is on this sheet. An SLN/CKR is a key's place in the radio."},
			{Label: "Numbers", Value: "A WACN, a system ID or a NAC is in hex, and then in decimal in parentheses."},
			{Label: "Strapping", Value: "Secure is always encrypted, Select is the user's choice, and Clear is never."},
		},
		Footer: fmt.Sprintf("%s, content %s", p.Name, digest),
	}
	if faults := p.Check(); faults.Err() != nil {
		unfinished := report.Fact{Label: "UNFINISHED", Value: "The personality has errors. Check it before you program."}
		booklet.Facts = append(booklet.Facts, unfinished)
	}
	groups, channels, individuals := entrySections(p)
	booklet.Sections = slices.DeleteFunc([]report.Section{
		settingsSection(p), keybankSection(p, sheet.Keys), systemSection(p), siteSection(p),
		groups, channels, individuals, zoneSection(p), scanSection(p),
	}, func(s report.Section) bool { return len(s.Rows) == 0 })
	switch sheet.Format {
	case "pdf":
		return booklet.PDF()
	case "xlsx":
		return booklet.XLSX()
	}
	return nil, fmt.Errorf("a programming sheet is written as pdf or xlsx, not as %q", string(sheet.Format))
}

func sheetColumn(title string, width float64) report.Column {
	return report.Column{Title: title, Width: width}
}

func textCells(words ...string) (cells []report.Cell) {
	for _, word := range words {
		cells = append(cells, report.Text(word))
	}
	return cells
}

func joined[T any](items []T) string {
	var words []string
	for _, item := range items {
		words = append(words, fmt.Sprint(item))
	}
	return strings.Join(words, ", ")
}

func yesOrNo(yes bool) string {
	if yes {
		return "Yes"
	}
	return "No"
}

// hexAndDecimal gives both, since CPS shows one or the other by its version. It is empty for 0.
func hexAndDecimal[T ~uint16 | ~uint32](n T) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf("%X (%d)", uint32(n), uint32(n))
}

func nacWords(nac *model.NAC) string {
	if nac == nil {
		return ""
	}
	return fmt.Sprintf("%03X (%d)", uint16(*nac), uint16(*nac))
}

func settingsSection(p *model.Personality) report.Section {
	const asItIs = "as the radio is"
	s := report.Section{Title: "Settings", Columns: []report.Column{
		sheetColumn("Setting", 2), sheetColumn("Value", 3), sheetColumn("Setting", 2), sheetColumn("Value", 3),
	}}
	seconds := func(timer *model.Seconds, standard model.Seconds) string {
		return fmt.Sprint(timer.Or(standard).Seconds(), " seconds")
	}
	s.Rows = slices.Collect(slices.Chunk(textCells(
		"Profile", string(p.Profile),
		"Bands", joined(p.Bands),
		"Secure hang time", seconds(p.HangTime, model.DefaultHangTime),
		"Time-out timer", seconds(p.TimeoutTimer, model.DefaultTimeoutTimer),
		"Side buttons, from the top", cmp.Or(joined(p.SideButtons), "none"),
		"Fill port", string(cmp.Or(p.FillPort, native.FillOpen)),
		"User selects key", yesOrNo(p.SelectKey),
		"User edits channels", yesOrNo(p.EditChannels),
		"Erase keys on tamper", cmp.Or(string(p.Tamper), asItIs),
		"Single key", cmp.Or(string(p.SingleKey), asItIs),
		"Rekeying over the air", cmp.Or(string(p.Rekey), asItIs),
		"", "",
	), len(s.Columns)))
	return s
}

func keybankSection(p *model.Personality, keys []personality.VaultKey) report.Section {
	s := report.Section{Title: "Keybanks", Columns: []report.Column{
		sheetColumn("Keybank", 2), sheetColumn("Index", 1), sheetColumn("SLN/CKR", 1), sheetColumn("Name of the key", 5),
	}}
	names := map[p25.SLN][]string{}
	for _, key := range keys {
		if key.Usable {
			names[key.SLN] = append(names[key.SLN], fmt.Sprintf("%s (%v)", key.Name, key.Algorithm))
		}
	}
	for _, bank := range p.Keybanks {
		name := report.Text(strings.TrimSpace(fmt.Sprint(bank.Bank, " ", bank.Name)))
		for i, sln := range bank.Keys {
			s.AddRow(name, report.Number(i+1), report.Number(int(sln)), report.Text(joined(names[sln])))
		}
	}
	return s
}

func systemSection(p *model.Personality) report.Section {
	s := report.Section{Title: "Systems", Columns: []report.Column{
		sheetColumn("System", 2), sheetColumn("Type", 1.3), sheetColumn("WACN", 2),
		sheetColumn("System ID", 1.5), sheetColumn("Keybank", 1), sheetColumn("Control channels, MHz", 3),
		sheetColumn("Calls to other radios", 2),
	}}
	for i := range p.Systems {
		system := &p.Systems[i]
		unlisted := system.Individual(0)
		calls := signalWord(unlisted) + ", " + strappingWord(unlisted.Mode)
		if sln, hasKey := p.SLN(system, unlisted.Key); hasKey {
			calls += fmt.Sprint(", SLN ", sln)
		}
		s.AddRow(textCells(system.Name, string(system.Type), hexAndDecimal(system.WACN), hexAndDecimal(system.ID),
			text.NonZero(system.Keybank), joined(system.ControlChannels), calls)...)
	}
	return s
}

func siteSection(p *model.Personality) report.Section {
	s := report.Section{Title: "Sites", Columns: []report.Column{
		sheetColumn("System", 2), sheetColumn("Site", 2), sheetColumn("RFSS", 0.7), sheetColumn("ID", 0.7),
		sheetColumn("NAC", 1.3), sheetColumn("Control channels, MHz", 3),
		sheetColumn("Voice channels, MHz", 3),
	}}
	for _, system := range p.Systems {
		for _, site := range system.Sites {
			s.AddRow(report.Text(system.Name), report.Text(site.Name), report.Number(site.RFSS), report.Number(site.ID),
				report.Text(nacWords(site.NAC)), report.Text(joined(site.ControlChannels)),
				report.Text(joined(site.VoiceChannels)))
		}
	}
	return s
}

func signalWord(e model.Entry) string {
	if e.Voice == model.Clear {
		return "Analog"
	}
	return "Digital"
}

func strappingWord(m model.Mode) string {
	switch {
	case m.Voice != model.Private:
		return "Clear"
	case m.Privacy == model.Selectable:
		return "Select"
	}
	return "Secure"
}

var modeColumns = []report.Column{
	sheetColumn("Signal", 0.9), sheetColumn("Strapping", 1.1), sheetColumn("SLN/CKR", 1.3),
}

// modeCells fill modeColumns. The algorithm that an entry demands follows its SLN.
func modeCells(p *model.Personality, e model.Entry) []report.Cell {
	var key report.Cell
	switch sln, hasKey := p.SLN(e.System, e.Key); {
	case e.Voice != model.Private:
	case !hasKey:
		key = report.Alarm("not chosen")
	case e.Algorithm != "":
		key = report.Text(fmt.Sprintf("%d, %s only", sln, strings.ToUpper(string(e.Algorithm))))
	default:
		key = report.Text(fmt.Sprint(sln))
	}
	return append(textCells(signalWord(e), strappingWord(e.Mode)), key)
}

func entrySections(p *model.Personality) (groups, channels, individuals report.Section) {
	section := func(title string, columns ...report.Column) report.Section {
		names := []report.Column{sheetColumn("System", 1.4), sheetColumn("Name", 1.8)}
		return report.Section{Title: title, Columns: slices.Concat(names, columns, modeColumns)}
	}
	groups = section("Talkgroups", sheetColumn("ID", 0.8), sheetColumn("ID, hex", 0.8), sheetColumn("Receive only", 1))
	individuals = section("Individuals", sheetColumn("Radio ID", 1))
	channels = section("Channels", sheetColumn("RX, MHz", 1.2), sheetColumn("TX, MHz", 1.3),
		sheetColumn("RX tone", 0.95), sheetColumn("TX tone", 0.95), sheetColumn("NAC", 1.3),
		sheetColumn("Talkgroup", 1.15), sheetColumn("Width", 1.1), sheetColumn("Power", 0.8))
	for e := range p.Entries() {
		row := func(cells ...report.Cell) []report.Cell {
			return slices.Concat(textCells(e.System.Name, e.Name), cells, modeCells(p, e))
		}
		switch {
		case e.Channel != nil:
			channels.AddRow(row(channelCells(*e.Channel)...)...)
		case e.Unit != 0:
			individuals.AddRow(row(report.Number(int(e.Unit)))...)
		default:
			hex := fmt.Sprintf("%X", int(e.Group))
			groups.AddRow(row(report.Number(int(e.Group)), report.Text(hex), report.Text(yesOrNo(e.ReceiveOnly)))...)
		}
	}
	return groups, channels, individuals
}

func channelCells(c model.Channel) []report.Cell {
	rxTone := string(c.RXTone)
	txTone := string(c.TXTone)
	nac := ""
	if c.Voice == model.Clear {
		rxTone = cmp.Or(rxTone, "CSQ")
		txTone = cmp.Or(txTone, "CSQ")
	} else {
		nac = nacWords(cmp.Or(c.NAC, new(model.DefaultNAC)))
	}
	tx := c.TX.String()
	power := string(cmp.Or(c.Power, model.High))
	if c.TX == 0 {
		tx = "Receive only"
		txTone = ""
		power = ""
	}
	width := "12.5 kHz"
	if c.Bandwidth == model.Wide {
		width = "25 kHz"
	}
	return textCells(c.RX.String(), tx, rxTone, txTone, nac, text.NonZero(c.Talkgroup), width, power)
}

func zoneSection(p *model.Personality) report.Section {
	s := report.Section{Title: "Zones", Columns: slices.Concat([]report.Column{
		sheetColumn("Zone", 1.8), sheetColumn("Protected", 1), sheetColumn("Scan list", 1.4), sheetColumn("Position", 0.9),
		sheetColumn("System", 1.4), sheetColumn("Name", 1.8),
	}, modeColumns)}
	entries := map[model.Ref]model.Entry{}
	for e := range p.Entries() {
		entries[e.Ref()] = e
	}
	for _, zone := range p.Zones {
		head := textCells(zone.Name, yesOrNo(zone.Protected), zone.ScanList)
		if len(zone.Members) == 0 {
			s.AddRow(append(head, make([]report.Cell, len(s.Columns)-len(head))...)...)
		}
		for i, ref := range zone.Members {
			mode := []report.Cell{report.Alarm("missing"), {}, {}}
			if e, found := entries[ref]; found {
				mode = modeCells(p, e)
			}
			s.AddRow(slices.Concat(head, []report.Cell{report.Number(i + 1)}, textCells(ref.Split()), mode)...)
		}
	}
	return s
}

func scanSection(p *model.Personality) report.Section {
	s := report.Section{Title: "Scan lists", Columns: []report.Column{
		sheetColumn("Scan list", 2), sheetColumn("System", 2), sheetColumn("Name", 2), sheetColumn("Priority", 1),
	}}
	for _, list := range p.ScanLists {
		for _, ref := range list.Members {
			system, name := ref.Split()
			s.AddRow(textCells(list.Name, system, name, yesOrNo(ref == list.Priority))...)
		}
	}
	return s
}
