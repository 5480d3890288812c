package importer

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/internal/table"
	"keywright/personality/model"
)

// ExportCHIRP writes the channels of one system, or with "" of all, as CHIRP
// CSV. The notes say what that format cannot carry.
func ExportCHIRP(p *model.Personality, system string) (csv []byte, notes []string, err error) {
	header := []string{"Location"}
	for _, c := range chirpLayout.Columns {
		header = append(header, c.Name)
	}
	rows := [][]string{header}
	for e := range p.Entries() {
		if e.Channel == nil || system != "" && e.System.Name != system {
			continue
		}
		if e.Voice == model.Private {
			notes = append(notes, fmt.Sprintf("%s is private, which CHIRP cannot say; it is exported as receive-only, so that it cannot be sent in the clear", e.Ref()))
		} else if e.Channel.NAC != nil {
			notes = append(notes, fmt.Sprintf("%s has a NAC, which CHIRP has no column for", e.Ref()))
		}
		cells, row := chirpCells(*e.Channel), []string{strconv.Itoa(len(rows))}
		for _, c := range chirpLayout.Columns {
			row = append(row, cells[c])
		}
		rows = append(rows, row)
	}
	if len(rows) == 1 {
		return nil, nil, errors.New("there are no conventional channels to export; check the system's name")
	}
	var out bytes.Buffer
	err = table.WriteCSV(&out, rows)
	return out.Bytes(), notes, err
}

func sixDecimals(h model.Hertz) string { return fmt.Sprintf("%d.%06d", h/model.MHz, h%model.MHz) }

func chirpCells(c model.Channel) map[*table.Column]string {
	// CHIRP wants a valid value in every tone column, used or not.
	cells := map[*table.Column]string{
		channelName: c.Name, frequency: sixDecimals(c.RX), offset: sixDecimals(0), channelMode: "NFM", power: "50W",
		rTone: "88.5", cTone: "88.5", txCode: "023", rxCode: "023",
	}
	if c.TX == 0 || c.Voice == model.Private {
		cells[duplex] = "off"
	} else if c.TX != c.RX {
		cells[duplex], cells[offset] = "split", sixDecimals(c.TX)
	}
	if c.Voice != model.Clear {
		cells[channelMode] = "P25"
	} else if c.Bandwidth == model.Wide {
		cells[channelMode] = "FM"
	}
	if c.Power == model.Low {
		cells[power] = "5.0W"
	}
	side := func(tone model.Tone, toneColumn, codeColumn *table.Column) string {
		if tone.IsDCS() {
			cells[codeColumn] = string(tone[1:4])
			cells[polarity] += strings.ReplaceAll(string(tone[4:]), "I", "R")
			return "DTCS"
		}
		if cells[polarity] += "N"; tone == "" {
			return ""
		}
		cells[toneColumn] = string(tone)
		return "Tone"
	}
	cross := side(c.TXTone, rTone, txCode) + "->" + side(c.RXTone, cTone, rxCode)
	cells[crossMode] = "Tone->Tone"
	switch {
	case cross == "->":
	case cross == "Tone->":
		cells[toneMode] = "Tone"
	case cross == "Tone->Tone" && c.TXTone == c.RXTone:
		cells[toneMode] = "TSQL"
	case cross == "DTCS->DTCS" && cells[txCode] == cells[rxCode]:
		cells[toneMode] = "DTCS"
	default:
		cells[toneMode], cells[crossMode] = "Cross", cross
	}
	return cells
}
