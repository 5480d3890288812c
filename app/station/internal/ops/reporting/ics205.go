package reporting

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/personality/model"
)

// RadioPlan is what an ICS-205 says beside its channels. What is empty is left to be filled in by hand.
type RadioPlan struct {
	Incident, Period, PreparedBy string
	// System, if set, is the only one listed.
	System string
}

// ExportICS205 lays a personality out as an Incident Radio Communications
// Plan, in PDF or xlsx. It names a private entry's SLN, and holds no key.
func ExportICS205(p *model.Personality, plan RadioPlan, format ReportFormat) ([]byte, error) {
	form := report.Form{
		Title: "INCIDENT RADIO COMMUNICATIONS PLAN (ICS 205)",
		Head: []report.Fact{
			{Label: "1. Incident Name:", Value: plan.Incident},
			{Label: "2. Date/Time Prepared:", Value: records.Now().Local().Format("2006-01-02 15:04")},
			{Label: "3. Operational Period:", Value: plan.Period},
		},
		Caption: "4. Basic Radio Channel Use:",
		Columns: ics205Columns,
		Rows:    ics205Rows(p, plan.System),
		Foot: []report.Fact{
			{Label: "5. Special Instructions:", Value: ics205Instructions(p)},
			{Label: "6. Prepared by (Communications Unit Leader), name and signature:", Value: plan.PreparedBy},
		},
		Footer: "ICS 205",
	}
	if len(form.Rows) == 0 {
		return nil, errors.New("there are no channels or talkgroups to export; check the system's name")
	}
	switch format {
	case "pdf":
		return form.PDF()
	case "xlsx":
		return form.XLSX()
	}
	return nil, fmt.Errorf("an ICS-205 is written as pdf or xlsx, not as %q", string(format))
}

var ics205Columns = []report.Column{
	{Title: "Zone Grp.", Width: 1.2},
	{Title: "Ch #", Width: 0.5},
	{Title: "Function", Width: 1.1},
	{Title: "Channel Name/Trunked Radio System Talkgroup", Width: 2.4},
	{Title: "Assignment", Width: 1.3},
	{Title: "RX Freq N or W", Width: 1.35},
	{Title: "RX Tone/NAC", Width: 1.1},
	{Title: "TX Freq N or W", Width: 1.35},
	{Title: "TX Tone/NAC", Width: 1.1},
	{Title: "Mode (A, D, or M)", Width: 0.9},
	{Title: "Remarks", Width: 2.6},
}

func ics205Instructions(p *model.Personality) string {
	words := fmt.Sprintf("From the personality %q. Frequencies are a mobile's or a portable's, in MHz.", p.Name)
	if len(p.KeyUse()) > 0 {
		words += " An SLN is a key's place in the radio; no key is on this form."
	}
	return words
}

// ics205Rows lists each zone in the selector's order, then the entries that are in none.
func ics205Rows(p *model.Personality, system string) (rows [][]report.Cell) {
	listed := map[model.Ref]model.Entry{}
	for e := range p.Entries() {
		if e.Unit == 0 && (system == "" || e.System.Name == system) {
			listed[e.Ref()] = e
		}
	}
	zoned := map[model.Ref]bool{}
	for _, zone := range p.Zones {
		for i, ref := range zone.Members {
			if e, ok := listed[ref]; ok {
				rows = append(rows, ics205Row(p, zone.Name, report.Number(i+1), e))
				zoned[ref] = true
			}
		}
	}
	for e := range p.Entries() {
		if _, ok := listed[e.Ref()]; ok && !zoned[e.Ref()] {
			rows = append(rows, ics205Row(p, "", report.Cell{}, e))
		}
	}
	return rows
}

func ics205Row(p *model.Personality, zone string, position report.Cell, e model.Entry) []report.Cell {
	mode := "D"
	if e.Voice == model.Clear {
		mode = "A"
	}
	var rx, rxCode, tx, txCode string
	if c := e.Channel; c != nil {
		rx, rxCode = ics205Side(*c, c.RX, c.RXTone)
		tx, txCode = ics205Side(*c, c.TX, c.TXTone)
	}
	row := []report.Cell{report.Text(zone), position}
	const function, assignment = "", "" // the incident decides these
	for _, cell := range []string{function, e.Name, assignment, rx, rxCode, tx, txCode, mode, ics205Remarks(p, e)} {
		row = append(row, report.Text(cell))
	}
	return row
}

// ics205Side writes a frequency with at least four decimals, as the form asks.
func ics205Side(c model.Channel, h model.Hertz, tone model.Tone) (frequency, code string) {
	if h == 0 {
		return "", ""
	}
	frequency = h.String()
	if h%100 == 0 {
		frequency = fmt.Sprintf("%d.%04d", h/model.MHz, h%model.MHz/100)
	}
	if c.Voice != model.Clear {
		return frequency + " N", fmt.Sprintf("$%03X", uint16(*cmp.Or(c.NAC, new(model.DefaultNAC))))
	}
	code = cmp.Or(string(tone), "CSQ")
	if c.Bandwidth == model.Wide {
		return frequency + " W", code
	}
	return frequency + " N", code
}

func ics205Remarks(p *model.Personality, e model.Entry) string {
	var remarks []string
	if e.Voice == model.Private {
		words := "Encrypted"
		if e.Privacy == model.Selectable {
			words += ", selectable"
		}
		if sln, ok := p.SLN(e.System, e.Key); ok {
			words += fmt.Sprint(", SLN ", sln)
		}
		remarks = append(remarks, words)
	}
	if e.Channel == nil {
		remarks = append(remarks, fmt.Sprintf("Talkgroup %d on %s", e.Group, e.System.Name))
	} else if e.Talkgroup() != 0 {
		remarks = append(remarks, fmt.Sprint("Talkgroup ", e.Talkgroup()))
	}
	if e.ReceiveOnly {
		remarks = append(remarks, "Receive only")
	}
	return strings.Join(remarks, "; ")
}
