package importer

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/internal/table"
	"keywright/personality/model"
)

var chirpHeader = []string{
	"Location", "Name", "Frequency", "Duplex", "Offset", "Tone", "rToneFreq", "cToneFreq",
	"DtcsCode", "DtcsPolarity", "RxDtcsCode", "CrossMode", "Mode", "Power",
}

// ExportCHIRP writes the channels of one system, or with "" of all, as CHIRP
// CSV. The notes say what that format cannot carry.
func ExportCHIRP(p *model.Personality, system string) (csv []byte, notes []string, err error) {
	rows := [][]string{chirpHeader}
	for e := range p.Entries() {
		if e.Channel != nil && (system == "" || e.System.Name == system) {
			rows = append(rows, chirpRow(len(rows), *e.Channel))
			notes = append(notes, chirpNotes(e)...)
		}
	}
	if len(rows) == 1 {
		return nil, nil, errors.New("there are no conventional channels to export; check the system's name")
	}
	csv, err = encodeCSV(rows)
	return csv, notes, err
}

func encodeCSV(rows [][]string) ([]byte, error) {
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

func chirpNotes(e model.Entry) (notes []string) {
	if e.Voice == model.Private {
		notes = append(notes, fmt.Sprintf("%s is encrypted, which CHIRP cannot say; "+
			"it is exported as receive-only, so that it cannot be sent in the clear", e.Ref()))
	} else if e.Channel.NAC != nil {
		notes = append(notes, fmt.Sprintf("%s has a NAC, which CHIRP has no column for", e.Ref()))
	}
	if marked := table.AsText(e.Name); marked != e.Name {
		notes = append(notes, fmt.Sprintf("%s is written as %s, so that a spreadsheet does not run it",
			e.Ref(), marked))
	}
	return notes
}

func sixDecimals(h model.Hertz) string { return fmt.Sprintf("%d.%06d", h/model.MHz, h%model.MHz) }

// chirpRow makes a channel's row. Only the name is marked as text, since CHIRP must find our own words as they are.
func chirpRow(location int, c model.Channel) []string {
	duplex := ""
	offset := model.Hertz(0)
	if c.TX == 0 || c.Voice == model.Private {
		duplex = "off"
	} else if c.TX != c.RX {
		duplex = "split"
		offset = c.TX
	}
	mode := "NFM"
	if c.Voice != model.Clear {
		mode = "P25"
	} else if c.Bandwidth == model.Wide {
		mode = "FM"
	}
	power := "50W"
	if c.Power == model.Low {
		power = "5.0W"
	}
	tx := newChirpSide(c.TXTone)
	rx := newChirpSide(c.RXTone)
	toneMode, crossMode := chirpModes(tx, rx)
	return []string{
		strconv.Itoa(location), table.AsText(c.Name), sixDecimals(c.RX), duplex, sixDecimals(offset),
		toneMode, tx.tone, rx.tone, tx.code, tx.polarity + rx.polarity, rx.code, crossMode, mode, power,
	}
}

// chirpSide is one side's squelch. CHIRP wants a valid value in every column, used or not.
type chirpSide struct{ kind, tone, code, polarity string }

func newChirpSide(tone model.Tone) chirpSide {
	side := chirpSide{tone: "88.5", code: "023", polarity: "N"}
	switch {
	case tone.IsDCS():
		side.kind = "DTCS"
		side.code = string(tone[1:4])
		side.polarity = strings.ReplaceAll(string(tone[4:]), "I", "R")
	case tone != "":
		side.kind = "Tone"
		side.tone = string(tone)
	}
	return side
}

func chirpModes(tx, rx chirpSide) (toneMode, crossMode string) {
	const unused = "Tone->Tone"
	switch cross := tx.kind + "->" + rx.kind; {
	case cross == "->":
		return "", unused
	case cross == "Tone->":
		return "Tone", unused
	case cross == "Tone->Tone" && tx.tone == rx.tone:
		return "TSQL", unused
	case cross == "DTCS->DTCS" && tx.code == rx.code:
		return "DTCS", unused
	default:
		return "Cross", cross
	}
}
