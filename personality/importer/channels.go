package importer

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/personality/model"
)

// channelAssumptions says what is taken for granted about a table that lacks some columns.
func channelAssumptions(t *column.Table) (notes []string) {
	switch {
	case isScannerList(t):
		notes = append(notes, "it is a recorder's list, with no transmit side, so its channels are receive-only")
	case !t.Has(transmitSide...):
		notes = append(notes, "no column gives a transmit frequency or an offset, "+
			"so each channel transmits on its own frequency")
	}
	if !t.Has(column.Mode, column.Bandwidth, column.Narrow, column.Emission) {
		notes = append(notes, "no column gives a mode or a width, so its analog channels are wide FM")
	}
	hasSides := t.Has(column.ToneMode, column.TXTone, column.RXTone) || isScannerList(t)
	if t.Has(column.Tone, column.DCS) && !hasSides {
		if isRepeaterList(t) {
			notes = append(notes, "as in a repeater directory, a tone with no side is sent, "+
				"and is not needed to receive")
		} else {
			notes = append(notes, "a tone with no side is both sent and needed to receive")
		}
	}
	return notes
}

func (j *job) channelRow(row column.Row) error {
	name := cmp.Or(row.Text(column.Name), row.Text(column.Description))
	cell := row.Text(column.RX)
	if !startsWithDigit(cell) || isZero(cell) {
		return j.skipOrFail(row.Place(), name, missingFrequency(row, name))
	}
	channel := model.Channel{Name: name}
	c, err := j.readChannel(row, &channel)
	if err != nil {
		return j.skipOrFail(row.Place(), channel.Name, err)
	}
	kept, isNew, err := j.addChannel(row.Place(), channel, c)
	if isNew {
		j.addToZone(row.Place(), row.Text(column.Zone), j.ref(kept), false)
	}
	return j.skipOrFail(row.Place(), channel.Name, err)
}

var frequencyInside = regexp.MustCompile(`\d{3}[.,]\d|\d{9}`)

// missingFrequency says why a row with no frequency is not used. It is nil for a program's empty slot.
func missingFrequency(row column.Row, name string) error {
	cell := row.Text(column.RX)
	isBlank := cell == "" || isZero(cell)
	switch {
	case isSigned(cell), frequencyInside.MatchString(cell):
		return row.Fault(column.RX, errNotFrequency)
	case isBlank && name == "" && !startsWithDigit(row.Text(column.TX)):
		return nil
	}
	return skipf("it has no receive frequency; if it is a trunked talkgroup, import that with its ID")
}

func (j *job) readChannel(row column.Row, channel *model.Channel) (call, error) {
	rx, rxWidth, err := readFrequency(row, column.RX)
	if err != nil {
		return call{}, err
	}
	channel.RX = rx
	channel.Name = cmp.Or(channel.Name, rx.String())
	s, err := readSignal(row)
	if err != nil {
		return call{}, err
	}
	tx, txWidth, err := j.readTransmit(row, rx)
	if err != nil {
		return call{}, err
	}
	channel.TX = tx
	if err := j.checkBands(*channel); err != nil {
		return call{}, err
	}
	c, err := j.readCall(row, s)
	if err != nil {
		return c, err
	}
	codes, err := readSquelch(row, c.Voice != model.Clear && c.Voice != "")
	if err != nil {
		return c, err
	}
	c.Voice = j.chooseVoice(row, c.Voice, s, codes)
	j.applySquelch(row.Place(), channel, codes, c.Voice)
	channel.Power = readPower(row.Text(column.Power))
	if c.Voice == model.Clear {
		channel.Bandwidth, err = j.readWidth(row, s, rxWidth, txWidth)
	}
	return c, err
}

// chooseVoice returns a channel's voice mode. Where the row's is missing or mixed, its tones or NACs decide.
func (j *job) chooseVoice(row column.Row, voice model.Voice, s signal, codes sides) model.Voice {
	switch {
	case voice == model.Private:
		if s.voice == model.Clear {
			j.note(row.Place(), remark.Conflict, "it is marked both analog and encrypted, and comes in as encrypted, "+
				"which is digital")
		}
	case voice == "" && codes.hasNAC():
		voice = model.Digital
	case voice == "":
		voice = model.Clear
	case s.mixed:
		if codes.tx.tone != "" || codes.rx.tone != "" && !codes.hasNAC() {
			voice = model.Clear
		}
		j.note(row.Place(), remark.Altered, "these radios have no mixed mode, so it is %s", voice.Words())
	}
	return voice
}

func (j *job) checkBands(c model.Channel) error {
	if !j.p.Covers(c.RX) {
		return skipf("%v MHz is outside the bands %v", c.RX, j.p.Bands)
	}
	if c.TX != 0 && !j.p.Covers(c.TX) {
		return skipf("it would transmit on %v MHz, outside the bands %v", max(c.TX, 0), j.p.Bands)
	}
	return nil
}

var widthNumber = regexp.MustCompile(`^(\d+)(?:[.,]\d+)?\s*(?:k|khz|hz)?$`)

func parseWidth(cell string) (model.Bandwidth, error) {
	switch {
	case isNothing(cell):
		return "", nil
	case isOneOf(cell, "n", "nb", "narrow", "narrowband", "nfm", "fmn"):
		return model.Narrow, nil
	case isOneOf(cell, "w", "wb", "wide", "wideband", "fm"):
		return model.Wide, nil
	}
	if parts := widthNumber.FindStringSubmatch(strings.ToLower(cell)); parts != nil {
		switch parts[1] {
		case "11", "12", "12500":
			return model.Narrow, nil
		case "16", "20", "25", "20000", "25000":
			return model.Wide, nil
		}
	}
	return "", errors.New("it must be N, W, 12.5 or 25")
}

// readWidth returns an analog channel's width. Where its cells disagree it takes narrow, which is lawful anywhere.
func (j *job) readWidth(row column.Row, s signal, stated ...model.Bandwidth) (model.Bandwidth, error) {
	for _, cell := range row.All(column.Bandwidth) {
		width, err := parseWidth(cell)
		if err != nil {
			return "", row.Fault(column.Bandwidth, err)
		}
		stated = append(stated, width)
	}
	flagged, err := parseFlag(row.Text(column.Narrow))
	if err != nil {
		return "", row.Fault(column.Narrow, err)
	}
	isNarrow := flagged || s.width == model.Narrow || slices.Contains(stated, model.Narrow)
	isWide := slices.Contains(stated, model.Wide)
	switch {
	case isNarrow && isWide:
		j.note(row.Place(), remark.Conflict, "it is marked both narrow and wide, and is narrow")
		return model.Narrow, nil
	case isNarrow:
		return model.Narrow, nil
	case isWide, s.width == model.Wide, s.voice == "":
		return model.Wide, nil
	}
	return model.Narrow, nil
}

// readPower takes 5 W or less, a portable's power, as low.
func readPower(cell string) model.Power {
	cell = strings.ToLower(cell)
	watts, err := model.ParseMHz(strings.TrimSuffix(cell, "w"))
	isPortable := err == nil && watts <= 5*model.MHz
	if isPortable || cell == "l" || strings.HasPrefix(cell, "lo") {
		return model.Low
	}
	return ""
}
