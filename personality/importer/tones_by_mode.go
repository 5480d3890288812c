package importer

import (
	"cmp"
	"errors"
	"strings"

	"keywright/internal/column"
	"keywright/personality/model"
)

// crossModes says each tone mode as CHIRP's cross modes do: what is sent, and what is needed.
var crossModes = map[string]string{
	"": "->", "none": "->", "off": "->",
	"tone": "tone->", "enc": "tone->", "toneenc": "tone->",
	"dcode": "dtcs->", "dtcst": "dtcs->",
	"tdcs": "tone->dtcs", "tonet/dtcsr": "tone->dtcs",
	"dtone": "dtcs->tone", "dtcst/tsqlr": "dtcs->tone",
	"tonet/tsqlr": "tone->tone",
}

// readByToneMode reads a radio's memories, whose tone cells are filled even where they are not used.
func readByToneMode(row column.Row) (s sides, err error) {
	mode := squash(row.Text(column.ToneMode))
	switch mode {
	case "tsql", "tonesql", "ctcss", "encdec", "enc/dec":
		s.rx.tone, err = readCTCSS(row, receive)
		s.tx = s.rx
		return s, err
	case "dtcs", "dcs":
		from := firstFilled(row, column.DCS, column.TXDCS, column.RXDCS)
		s.tx.tone, err = readDCS(row, from, transmit)
		if err != nil {
			return s, err
		}
		s.rx.tone, err = readDCS(row, from, receive)
		return s, err
	case "tsqlr", "dtcsr", "revctcss", "revtone":
		return s, skipf("it has reverse squelch, which these radios lack")
	case "cross":
		return readCross(row, strings.ToLower(cmp.Or(row.Text(column.CrossMode), "Tone->Tone")))
	}
	cross, known := crossModes[mode]
	if !known {
		return s, row.Fault(column.ToneMode, errors.New("it must be empty, Tone, TSQL, DTCS or Cross"))
	}
	return readCross(row, cross)
}

func readCross(row column.Row, cross string) (s sides, err error) {
	sends, needs, found := strings.Cut(cross, "->")
	if !found {
		return s, row.Fault(column.CrossMode, errNotCross)
	}
	s.tx.tone, err = readCrossSide(row, sends, transmit)
	if err != nil {
		return s, err
	}
	s.rx.tone, err = readCrossSide(row, needs, receive)
	return s, err
}

var errNotCross = errors.New("it must be like Tone->DTCS")

func readCrossSide(row column.Row, kind string, side side) (model.Tone, error) {
	switch {
	case kind == "":
		return "", nil
	case kind == "tone":
		return readCTCSS(row, side)
	case kind == "dtcs" && side == transmit:
		return readDCS(row, firstFilled(row, column.DCS, column.TXDCS), side)
	case kind == "dtcs":
		return readDCS(row, firstFilled(row, column.RXDCS, column.DCS), side)
	}
	return "", row.Fault(column.CrossMode, errNotCross)
}

// readCTCSS takes the side's own column. Where a file has only the other's, that serves for both, as in CHIRP.
func readCTCSS(row column.Row, side side) (model.Tone, error) {
	order := []column.Meaning{column.RepeaterTone, column.TXTone, column.Tone, column.SquelchTone, column.RXTone}
	if side == receive {
		order = []column.Meaning{column.SquelchTone, column.RXTone, column.Tone, column.RepeaterTone, column.TXTone}
	}
	from := firstFilled(row, order...)
	parts := ctcssCell.FindStringSubmatch(codeNoise.Replace(strings.ToUpper(row.Text(from))))
	if parts == nil {
		return "", row.Fault(from, errors.New("the row's tone mode needs a tone here, such as 156.7"))
	}
	tone, err := model.ParseTone(parts[2])
	if err != nil {
		return "", row.Fault(from, err)
	}
	return tone, nil
}
