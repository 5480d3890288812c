package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/personality/model"
)

// code opens a squelch: a tone, or a NAC. It is empty for neither.
type code struct {
	tone model.Tone
	nac  *model.NAC
}

// sides is what a channel sends, and what it needs to receive.
type sides struct{ tx, rx code }

func (s sides) hasNAC() bool { return s.tx.nac != nil || s.rx.nac != nil }

// fill sets what is not yet set.
func (c *code) fill(from code) {
	c.tone = cmp.Or(c.tone, from.tone)
	c.nac = cmp.Or(c.nac, from.nac)
}

var (
	// The patterns are of a cell in upper case, without spaces or footnote marks.
	codeNoise   = strings.NewReplacer(" ", "", "\n", "", "_", "", ":", "", "†", "", "‡", "", "*", "")
	ctcssCell   = regexp.MustCompile(`^(CTCSS|CT|T?PL|T)?(\d{2,3}(?:[.,]\d+)?)(HZ|T?PL|CTCSS)?$`)
	dcsCell     = regexp.MustCompile(`^(DT?CS|DPL|D)?-?([0-7]{1,3})([NIR]?)(DT?CS|DPL)?([NIR]?)$`)
	nacCell     = regexp.MustCompile(`^(NAC\$?|\$|0X|NAC0X)?([0-9A-F]{1,3})(NAC)?$`)
	otherSystem = regexp.MustCompile(`^(CC|RAN)\d|\d(CC|RAN)$`)

	errNotCode = errors.New("it is not a tone such as 156.7, a code such as D071N or 071 DPL, or a NAC such as $293")
)

// parseCode reads any of the ways in which lists write a squelch. On a digital
// channel, three digits alone are a NAC.
func parseCode(cell string, isDigital bool) (code, error) {
	cell = codeNoise.Replace(strings.ToUpper(cell))
	if isNothing(cell) || isZero(cell) || isOneOf(cell, "csq", "off", "no", "carrier", "open", "notone") {
		return code{}, nil
	}
	if otherSystem.MatchString(cell) {
		return code{}, errOtherDigital
	}
	isBareNAC := len(cell) == 3 && (isDigital || strings.ContainsAny(cell, "ABCEF"))
	if parts := nacCell.FindStringSubmatch(cell); parts != nil && (parts[1]+parts[3] != "" || isBareNAC) {
		n, err := strconv.ParseUint(parts[2], 16, 12)
		return code{nac: new(model.NAC(n))}, err
	}
	if parts := ctcssCell.FindStringSubmatch(cell); parts != nil {
		// A whole number may be a tone that lost its .0, or a DCS code.
		isMarked := parts[1]+parts[3] != "" || strings.ContainsAny(cell, ".,")
		isStandard := column.IsStandardTone(cell) && cell[0] != '0'
		if isMarked || isStandard {
			tone, err := model.ParseTone(parts[2])
			return code{tone: tone}, err
		}
	}
	if parts := dcsCell.FindStringSubmatch(cell); parts != nil {
		isMarked := cell != parts[2] || len(cell) == 3 && cell[0] == '0'
		if isMarked {
			return code{tone: dcsTone(parts[2], strings.ContainsAny(parts[3]+parts[5], "IR"))}, nil
		}
	}
	return code{}, errNotCode
}

func dcsTone(digits string, inverted bool) model.Tone {
	if inverted {
		return model.Tone(fmt.Sprintf("D%03sI", digits))
	}
	return model.Tone(fmt.Sprintf("D%03sN", digits))
}

// readSquelch reads every column of tones, codes and NACs.
func readSquelch(row column.Row, isDigital bool) (s sides, err error) {
	if row.Has(column.ToneMode) {
		s, err = readByToneMode(row)
	} else {
		s, err = readStatedTones(row, isDigital)
	}
	if err != nil {
		return s, err
	}
	if isOneOf(row.Text(column.RXSquelch), "carrier", "csq") {
		s.rx.tone = ""
	}
	tx, txErr := readNAC(row, firstFilled(row, column.TXNAC, column.NAC))
	if txErr != nil {
		return s, txErr
	}
	rx, err := readNAC(row, firstFilled(row, column.RXNAC, column.NAC))
	s.tx.nac = cmp.Or(tx, s.tx.nac)
	s.rx.nac = cmp.Or(rx, s.rx.nac)
	return s, err
}

// firstFilled is the first of the columns in which the row has a value, or else the first.
func firstFilled(row column.Row, meanings ...column.Meaning) column.Meaning {
	for _, meaning := range meanings {
		if row.Text(meaning) != "" {
			return meaning
		}
	}
	return meanings[0]
}

// readNAC reads hex, unless the header says decimal.
func readNAC(row column.Row, from column.Meaning) (*model.NAC, error) {
	cell := codeNoise.Replace(strings.ToUpper(row.Text(from)))
	if isNothing(cell) || isOneOf(cell, "csq", "default") {
		return nil, nil
	}
	if row.Notation(from) == column.Decimal {
		n, err := row.Int(from, 0, int(model.MaxNAC))
		return new(model.NAC(n)), err
	}
	n, err := table.ParseInt(strings.NewReplacer("NAC", "", "$", "").Replace(cell), true)
	if err != nil || n > int(model.MaxNAC) {
		return nil, row.Fault(from, errors.New("it must be three hex digits; "+
			"a spreadsheet may have made a number of it"))
	}
	return new(model.NAC(n)), nil
}

// readStatedTones reads a list whose tone cells are empty where they are not used.
func readStatedTones(row column.Row, isDigital bool) (s sides, err error) {
	s.tx, err = readSide(row, column.TXTone, column.TXDCS, transmit, isDigital)
	if err != nil {
		return s, err
	}
	s.rx, err = readSide(row, column.RXTone, column.RXDCS, receive, isDigital)
	if err != nil {
		return s, err
	}
	sent, err := readSide(row, column.Tone, column.DCS, transmit, isDigital)
	if err != nil {
		return s, err
	}
	needed, err := readSide(row, column.Tone, column.DCS, receive, isDigital)
	// Beside a column for one side, a column with no side is for the other.
	switch hasTX, hasRX := row.Has(column.TXTone), row.Has(column.RXTone); {
	case hasTX && hasRX:
	case hasTX, isScannerList(row):
		sent.tone = ""
	case hasRX, isRepeaterList(row):
		needed.tone = ""
	}
	s.tx.fill(sent)
	s.rx.fill(needed)
	return s, err
}

func readSide(row column.Row, tones, codes column.Meaning, side side, isDigital bool) (code, error) {
	c, err := parseCode(row.Text(tones), isDigital)
	if _, isSkipped := errors.AsType[skipped](err); err != nil && !isSkipped {
		err = row.Fault(tones, err)
	}
	if cell := row.Text(codes); err != nil || isNothing(cell) || isZero(cell) || isOneOf(cell, "off", "csq") {
		return c, err
	}
	if c.tone != "" {
		return c, row.Fault(codes, errors.New("the row has both a tone and a code, and nothing says which is used; "+
			"remove one"))
	}
	c.tone, err = readDCS(row, codes, side)
	return c, err
}

// side indexes a polarity such as NR.
type side int

const (
	transmit side = iota
	receive
)

// The ways in which Icom and RT Systems write NN, RR, NR and RN.
var polarityWords = strings.NewReplacer("BOTHN", "NN", "BOTHR", "RR", "TN-RR", "NR", "TR-RN", "RN",
	"RN-TN", "NN", "RR-TR", "RR", "RR-TN", "NR", "RN-TR", "RN", "NORMAL", "NN")

func readDCS(row column.Row, from column.Meaning, side side) (model.Tone, error) {
	parts := dcsCell.FindStringSubmatch(codeNoise.Replace(strings.ToUpper(row.Text(from))))
	if parts == nil {
		return "", row.Fault(from, errors.New("it is not a DCS code, which has three digits from 0 to 7"))
	}
	polarity := polarityWords.Replace(codeNoise.Replace(strings.ToUpper(cmp.Or(row.Text(column.Polarity), "NN"))))
	if len(polarity) != 2 || strings.Trim(polarity, "NR") != "" {
		return "", row.Fault(column.Polarity, errors.New("it must be NN, NR, RN or RR"))
	}
	return dcsTone(parts[2], polarity[side] == 'R' || strings.ContainsAny(parts[3]+parts[5], "IR")), nil
}

// receivesAny knows the two NACs that open a squelch to all, and that are never sent.
func receivesAny(nac *model.NAC) bool { return nac != nil && (*nac == 0xF7E || *nac == 0xF7F) }

// applySquelch gives a channel what it can use. It has one NAC for both sides.
func (j *job) applySquelch(at remark.Place, channel *model.Channel, s sides, voice model.Voice) {
	channel.RXTone = s.rx.tone
	channel.TXTone = s.tx.tone
	if voice == model.Clear {
		if s.hasNAC() {
			j.note(at, remark.NotRead, "it is analog, so its NAC is not used")
		}
		return
	}
	channel.NAC = cmp.Or(s.tx.nac, s.rx.nac)
	switch {
	case channel.TX == 0:
		channel.NAC = cmp.Or(s.rx.nac, s.tx.nac)
	case receivesAny(channel.NAC):
		j.note(at, remark.Altered, "NAC %v is only for receiving, so it has the default, %v", *channel.NAC, model.DefaultNAC)
		channel.NAC = nil
	case s.rx.nac != nil && *s.rx.nac != *channel.NAC:
		j.note(at, remark.Altered, "it receives with NAC %v and sends %v; a channel has one NAC, which is now %[2]v",
			*s.rx.nac, *channel.NAC)
	}
}
