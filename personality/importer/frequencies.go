package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/personality/model"
)

// transmitSide are the columns that say where a channel transmits.
var transmitSide = []column.Meaning{column.TX, column.Input, column.Duplex, column.Direction, column.Offset}

// hasColumns is a table, or a row of one.
type hasColumns interface {
	Has(...column.Meaning) bool
}

// isScannerList reports whether a table is Trunk Recorder's list of channels.
func isScannerList(t hasColumns) bool {
	return t.Has(column.RecorderNumber) && !t.Has(transmitSide...)
}

// isRepeaterList reports whether a table gives offsets. Its one tone is then the one that opens the repeater.
func isRepeaterList(t hasColumns) bool {
	return t.Has(column.Duplex, column.Direction, column.Offset)
}

func startsWithDigit(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' }

func isZero(cell string) bool { return startsWithDigit(cell) && strings.Trim(cell, "0.,") == "" }

func isSigned(cell string) bool {
	rest, sign := cutSign(cell)
	return sign != 0 && startsWithDigit(rest)
}

func cutSign(cell string) (rest string, sign model.Hertz) {
	if rest, found := strings.CutPrefix(cell, "+"); found {
		return strings.TrimSpace(rest), 1
	}
	for _, minus := range []string{"-", "−", "–"} {
		if rest, found := strings.CutPrefix(cell, minus); found {
			return strings.TrimSpace(rest), -1
		}
	}
	return cell, 0
}

var (
	// A number, its unit, and the width that the forms put after it.
	frequencyCell = regexp.MustCompile(`^(?i)([\d.,' ]*\d)\.?\s*(mhz|khz|hz)?\s*\(?(n|w|narrow|wide)?\)?$`)
	groupedHertz  = regexp.MustCompile(`^\d{1,3}([.,' ]\d{3}){2,}$`)
	wholeHertz    = regexp.MustCompile(`^(\d{1,10})([.,]0*)?$`)

	errNotFrequency = errors.New("it is not a frequency in MHz with at most six decimals, such as 155.7525")
)

// parseFrequency takes a whole number of seven digits or more as hertz, where nothing gives the unit.
func parseFrequency(cell string, unit column.Notation) (model.Hertz, model.Bandwidth, error) {
	if strings.HasPrefix(cell, ".") {
		cell = "0" + cell
	}
	parts := frequencyCell.FindStringSubmatch(cell)
	if parts == nil {
		return 0, "", cmp.Or(table.CheckNotRounded(cell), errNotFrequency)
	}
	number := parts[1]
	width, _ := parseWidth(parts[3]) // the pattern has checked it
	if parts[2] != "" {
		unit = column.Notation(strings.ToLower(parts[2]))
	}
	if groupedHertz.MatchString(number) {
		number = strings.NewReplacer(".", "", ",", "", "'", "", " ", "").Replace(number)
	}
	whole := wholeHertz.FindStringSubmatch(number)
	if whole != nil && unit == "" && len(whole[1]) >= len("1000000") {
		unit = column.Hz
	}
	if whole != nil && unit == column.Hz {
		hertz, err := strconv.ParseInt(whole[1], 10, 64)
		return model.Hertz(hertz), width, err
	}
	if unit == column.KHz {
		kilohertz, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
		if err != nil || kilohertz > 1e8 {
			return 0, "", errors.New("it is not a frequency in kHz")
		}
		return model.Hertz(kilohertz*1000 + 0.5), width, nil
	}
	if unit == column.Hz {
		return 0, "", errors.New("it is not a whole number of hertz")
	}
	hertz, err := model.ParseMHz(number)
	return hertz, width, err
}

func readFrequency(row column.Row, from column.Meaning) (model.Hertz, model.Bandwidth, error) {
	hertz, width, err := parseFrequency(row.Text(from), row.Notation(from))
	if err != nil {
		return 0, "", row.Fault(from, err)
	}
	return hertz, width, nil
}

// shift is what a Duplex or a Direction cell says.
type shift string

const (
	unsaid  shift = ""
	simplex shift = "simplex"
	up      shift = "+"
	down    shift = "-"
	split   shift = "split"
	silent  shift = "off"
)

func (s shift) allows(rx, tx model.Hertz) bool {
	switch s {
	case up:
		return tx >= rx
	case down:
		return tx <= rx
	case simplex:
		return tx == rx
	}
	return true
}

var shiftWords = strings.NewReplacer("dup", "", "rpt", "", " ", "", "−", "-", "–", "-")

func readShift(row column.Row) (shift, error) {
	from := column.Duplex
	if row.Text(from) == "" {
		from = column.Direction
	}
	switch shiftWords.Replace(strings.ToLower(row.Text(from))) {
	case "":
		return unsaid, nil
	case "simplex", "none", "s":
		return simplex, nil
	case "+", "plus":
		return up, nil
	case "-", "minus":
		return down, nil
	case "split":
		return split, nil
	case "off":
		// CHIRP turns the transmitter off, and the radios' own programs only the offset.
		if from == column.Duplex {
			return silent, nil
		}
		return simplex, nil
	}
	return "", row.Fault(from, errors.New("it must be empty, +, -, split or off"))
}

// readTransmit returns a row's transmit frequency, which is 0 if it is receive-only, and any width written with it.
func (j *job) readTransmit(row column.Row, rx model.Hertz) (model.Hertz, model.Bandwidth, error) {
	forbidden, err := parseFlag(row.Text(column.ReceiveOnly))
	if err != nil {
		return 0, "", row.Fault(column.ReceiveOnly, err)
	}
	direction, err := readShift(row)
	if err != nil || forbidden || direction == silent || isScannerList(row) {
		return 0, "", err
	}
	tx, width, err := j.transmitFrom(row, rx, direction)
	if tx != 0 && slices.ContainsFunc(row.All(column.Remarks), column.MentionsReceiveOnly) {
		if !row.Has(transmitSide...) {
			j.note(row.Place(), remark.Assumed, "its remark speaks of receiving only, so it does not transmit")
			return 0, "", err
		}
		j.note(row.Place(), remark.Conflict,
			"its remark speaks of receiving only, but its columns have it transmit on %v MHz", tx)
	}
	return tx, width, err
}

func (j *job) transmitFrom(row column.Row, rx model.Hertz, direction shift) (model.Hertz, model.Bandwidth, error) {
	from := column.TX
	if row.Text(from) == "" && row.Has(column.Input) {
		from = column.Input
	}
	cell := row.Text(from)
	switch isEmpty := isNothing(cell) || isZero(cell); {
	case isOneOf(cell, "simplex", "same", "direct"):
		return rx, "", nil
	case isOneOf(cell, "off", "inhibit", "inhibited"), column.MentionsReceiveOnly(cell):
		return 0, "", nil
	case isEmpty && row.Has(column.TX) && direction == unsaid && !isSigned(row.Text(column.Offset)):
		j.note(row.Place(), remark.Assumed, "it has no transmit frequency, so it is receive-only")
		return 0, "", nil
	case isEmpty:
		tx, err := readOffset(row, rx, direction)
		return tx, "", err
	}
	tx, width, err := readFrequency(row, from)
	if err == nil && !direction.allows(rx, tx) {
		j.note(row.Place(), remark.Conflict,
			"it transmits on %v MHz as written, though its offset's direction says %s", tx, direction)
	}
	return tx, width, err
}

func readOffset(row column.Row, rx model.Hertz, direction shift) (model.Hertz, error) {
	cell, sign := cutSign(row.Text(column.Offset))
	// Beside an empty direction, an offset with no sign is a program's default.
	isDefault := row.Has(column.Duplex, column.Direction) && sign == 0
	isUnused := direction == unsaid && (isNothing(cell) || isZero(cell) || isDefault)
	if isUnused || direction == simplex {
		return rx, nil
	}
	offset, _, err := parseFrequency(cell, row.Notation(column.Offset))
	switch {
	case cell == "":
		err = fmt.Errorf("the row's direction is %s, and it has no offset; give one", direction)
	case err != nil:
	case direction == unsaid && sign == 0:
		err = errors.New("nothing gives its direction; start it with + or -")
	case direction == up && sign < 0, direction == down && sign > 0:
		err = errors.New("its sign is against the row's direction; correct one of them")
	}
	if err != nil {
		return 0, row.Fault(column.Offset, err)
	}
	tx := rx + offset
	if direction == split {
		tx = offset
	} else if direction == down || sign < 0 {
		tx = rx - offset
	}
	if tx <= 0 {
		return 0, skipf("its offset leaves no frequency to transmit on")
	}
	return tx, nil
}
