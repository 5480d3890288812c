package importer

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"keywright/internal/column"
	"keywright/personality/model"
)

// designator is an emission as the FCC writes it (47 CFR 2.201): its width, with K for the point, then its class.
var designator = regexp.MustCompile(`(\d{1,3})K(\d{0,2})([A-Z][0-9X][A-Z])`)

// widestNarrow is the most that an emission may take of a 12.5 kHz channel, in kHz (47 CFR 90.209).
const widestNarrow = 11.3

// parseEmissions reads a cell of designators. It is not known if these radios can send none of them.
func parseEmissions(cell string) (s signal, known bool) {
	var hasAnalog, hasP25 bool
	for _, parts := range designator.FindAllStringSubmatch(strings.ToUpper(cell), -1) {
		kilohertz, _ := strconv.ParseFloat(parts[1]+"."+parts[2]+"0", 64) // the pattern has checked it
		switch class := parts[3]; {
		case class == "F3E" || class == "G3E":
			hasAnalog = true
			if kilohertz <= widestNarrow {
				s.width = model.Narrow
			} else if s.width == "" {
				s.width = model.Wide
			}
		case isP25Width(parts[1] + "K" + parts[2]):
			hasP25 = true
		}
	}
	s.voice = model.Clear
	if hasP25 {
		s.voice = model.Digital
	}
	s.mixed = hasAnalog && hasP25
	return s, hasAnalog || hasP25
}

// isP25Width tells P25 from DMR (7K60) and NXDN (4K00, 8K30), whose classes are the same.
func isP25Width(width string) bool {
	return isOneOf(width, "8k10", "8k1", "8k00", "8k70", "9k70", "9k80")
}

// readSignal reads a channel's mode. An emission designator gives what the mode leaves unsaid.
func readSignal(row column.Row) (signal, error) {
	mode := row.Text(column.Mode)
	s, known := parseSignal(mode)
	if !known {
		return s, unsupportedMode(mode)
	}
	if cell := row.Text(column.Emission); !isNothing(cell) {
		emitted, known := parseEmissions(cell)
		switch {
		case !designator.MatchString(strings.ToUpper(cell)):
			return s, row.Fault(column.Emission, errors.New("it is not an emission designator, such as 11K2F3E"))
		case !known:
			return s, unsupportedMode(cell)
		case s.voice == "":
			s.voice = emitted.voice
			s.mixed = emitted.mixed
		}
		if emitted.width != "" && s.width != model.Narrow {
			s.width = emitted.width
		}
	}
	if isOtherDigital(row, s) {
		return s, errOtherDigital
	}
	return s, nil
}

var (
	errOtherDigital = skipf("it has a color code, a time slot or a RAN, so it is DMR or NXDN, " +
		"and these radios have only FM and P25")
	namesP25 = regexp.MustCompile(`(?i)25|astro`).MatchString
)

// isOtherDigital knows a row of DMR or NXDN by its codes. A program fills those in for its analog rows too.
func isOtherDigital(row column.Row, s signal) bool {
	hasCode := false
	for _, cell := range row.All(column.ColorCode) {
		hasCode = hasCode || !isNothing(cell)
	}
	isP25 := namesP25(row.Text(column.Mode)) || row.Text(firstFilled(row, column.NAC, column.TXNAC)) != ""
	return hasCode && s.voice != model.Clear && !isP25
}
