package importer

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"keywright/internal/table"
	"keywright/personality/model"
)

var (
	channelName = &table.Column{Name: "Name"}
	frequency   = &table.Column{Name: "Frequency", Required: true}
	duplex      = &table.Column{Name: "Duplex"}
	offset      = &table.Column{Name: "Offset"}
	toneMode    = &table.Column{Name: "Tone"}
	rTone       = &table.Column{Name: "rToneFreq"}
	cTone       = &table.Column{Name: "cToneFreq"}
	txCode      = &table.Column{Name: "DtcsCode"}
	polarity    = &table.Column{Name: "DtcsPolarity"}
	rxCode      = &table.Column{Name: "RxDtcsCode"}
	crossMode   = &table.Column{Name: "CrossMode"}
	channelMode = &table.Column{Name: "Mode"}
	power       = &table.Column{Name: "Power"}

	chirpLayout = table.Layout{Columns: []*table.Column{
		channelName, frequency, duplex, offset, toneMode, rTone, cTone, txCode, polarity, rxCode, crossMode, channelMode, power,
	}}
)

func (j *job) channel(row table.Row) error {
	rx, err := model.ParseMHz(row.Text(frequency))
	if err != nil {
		return row.Fault(frequency, err)
	}
	c := model.Channel{Name: cmp.Or(row.Text(channelName), rx.String()), RX: rx, Mode: model.Mode{Voice: model.Clear}}
	switch mode := strings.ToUpper(row.Text(channelMode)); mode {
	case "FM", "":
		c.Bandwidth = model.Wide
	case "NFM":
		c.Bandwidth = model.Narrow
	case "P25":
		c.Voice = model.Digital
	default:
		return j.skip(row, c.Name, "its mode is %s, and these radios have only FM and P25", mode)
	}
	transmits, err := readDuplex(row, &c)
	if err != nil {
		return err
	}
	if !j.p.Covers(c.RX) {
		return j.skip(row, c.Name, "%v MHz is outside the bands %v", c.RX, j.p.Bands)
	}
	if transmits && !j.p.Covers(c.TX) {
		return j.skip(row, c.Name, "it would transmit on %v MHz, outside the bands %v", max(c.TX, 0), j.p.Bands)
	}
	if c.TXTone, c.RXTone, err = readTones(row); errors.Is(err, errReverseSquelch) {
		return j.skip(row, c.Name, "%v", err)
	} else if err != nil {
		return err
	}
	c.Power = readPower(row.Text(power))
	if j.had(c) {
		j.Present++
		return nil
	}
	c.Name = j.name(row, c.Name)
	j.system.Channels = append(j.system.Channels, c)
	return nil
}

func readDuplex(row table.Row, c *model.Channel) (transmits bool, err error) {
	kind := strings.ToLower(row.Text(duplex))
	if kind == "off" {
		return false, nil
	}
	var shift model.Hertz
	if kind != "" {
		if shift, err = model.ParseMHz(row.Text(offset)); err != nil {
			return false, row.Fault(offset, err)
		}
	}
	switch kind {
	case "", "+":
		c.TX = c.RX + shift
	case "-", "−", "–":
		c.TX = c.RX - shift
	case "split":
		c.TX = shift
	default:
		return false, row.Fault(duplex, errors.New("it must be empty, +, -, split or off"))
	}
	return true, nil
}

// readPower takes 5 W or less, a portable's power, as low.
func readPower(text string) model.Power {
	text = strings.ToLower(text)
	watts, err := model.ParseMHz(strings.TrimSuffix(text, "w"))
	if err == nil && watts <= 5*model.MHz || text == string(model.Low) {
		return model.Low
	}
	return ""
}

var errReverseSquelch = errors.New("it has reverse squelch, which these radios lack")

func readTones(row table.Row) (tx, rx model.Tone, err error) {
	var txFrom, rxFrom *table.Column
	switch strings.ToUpper(row.Text(toneMode)) {
	case "":
	case "TONE":
		txFrom = rTone
	case "TSQL":
		txFrom, rxFrom = cTone, cTone
	case "DTCS":
		txFrom, rxFrom = txCode, txCode
	case "CROSS":
		sends, hears, found := strings.Cut(strings.ToUpper(cmp.Or(row.Text(crossMode), "Tone->Tone")), "->")
		var txKnown, rxKnown bool
		txFrom, txKnown = map[string]*table.Column{"": nil, "TONE": rTone, "DTCS": txCode}[sends]
		rxFrom, rxKnown = map[string]*table.Column{"": nil, "TONE": cTone, "DTCS": rxCode}[hears]
		if !found || !txKnown || !rxKnown {
			return "", "", row.Fault(crossMode, errors.New("it must be like Tone->DTCS"))
		}
	case "TSQL-R", "DTCS-R":
		return "", "", errReverseSquelch
	default:
		return "", "", row.Fault(toneMode, errors.New("it must be empty, Tone, TSQL, DTCS or Cross"))
	}
	tx, txErr := readTone(row, txFrom, 0)
	rx, rxErr := readTone(row, rxFrom, 1)
	return tx, rx, cmp.Or(txErr, rxErr)
}

// readTone reads the transmit (0) or receive (1) side.
func readTone(row table.Row, from *table.Column, side int) (model.Tone, error) {
	if from == nil {
		return "", nil
	}
	text := row.Text(from)
	if from == txCode || from == rxCode {
		code, err := row.Int(from, 0, 777) // a spreadsheet drops the leading zero
		if err != nil {
			return "", err
		}
		sides := strings.ToUpper(cmp.Or(row.Text(polarity), "NN"))
		if len(sides) != 2 || strings.Trim(sides, "NR") != "" {
			return "", row.Fault(polarity, errors.New("it must be NN, NR, RN or RR"))
		}
		text = fmt.Sprintf("D%03d%s", code, strings.ReplaceAll(sides[side:side+1], "R", "I"))
	}
	tone, err := model.ParseTone(text)
	if err != nil || tone == "" {
		return "", row.Fault(from, cmp.Or(err, errors.New("it is empty")))
	}
	return tone, nil
}
