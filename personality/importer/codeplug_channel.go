package importer

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/personality/model"
)

var errNoField = errors.New("it is missing")

const strappingField = `Voice\Secure / Clear Strapping`

// fault names a field, and quotes its value.
func (r record) fault(field string, cause error) error {
	if r.get(field) == "" {
		return fmt.Errorf("%s of %s: %w; export the whole record again", field, quoted(r.key), errNoField)
	}
	return fmt.Errorf("%s of %s is %s: %w", field, quoted(r.key), quoted(r.get(field)), cause)
}

// readOption makes a channel of a frequency option and its conventional personality.
func readOption(personality, option record) (c model.Channel, codes sides, err error) {
	c.RX, err = option.frequency("Rx / TA Frequency (MHz)")
	if err != nil {
		return c, codes, err
	}
	if !personality.is("Receive Only Personality") {
		c.TX, err = option.frequency("Tx Frequency (MHz)")
		if err != nil {
			return c, codes, err
		}
	}
	c.Mode, err = readStrapping(personality, c.TX != 0)
	if err != nil {
		return c, codes, err
	}
	c.Power = readPower(personality.get("Transmit Power Level"))
	// A strapped channel may still be analog when it is clear, and then has both a tone and a NAC.
	isAnalog := c.Voice == model.Clear || c.Voice == model.Private && hasAnalogSignal(personality)
	if isAnalog {
		c.Bandwidth, err = option.spacing()
		if err != nil {
			return c, codes, err
		}
	}
	codes.rx, err = option.code("Rx / TA", isAnalog, c.Voice)
	if err == nil && c.TX != 0 {
		codes.tx, err = option.code("Tx", isAnalog, c.Voice)
	}
	return c, codes, err
}

func hasAnalogSignal(personality record) bool {
	return squash(personality.get("Tx Voice / Signal Type")) == "nonastro"
}

func (r record) frequency(field string) (model.Hertz, error) {
	hertz, err := model.ParseMHz(r.get(field))
	if err != nil {
		return 0, r.fault(field, err)
	}
	return hertz, nil
}

// strapping reads Clear as digital.
func (r record) strapping(field string) (model.Mode, error) {
	switch squash(r.get(field)) {
	case "secure":
		return model.Mode{Voice: model.Private, Privacy: model.Forced}, nil
	case "select":
		return model.Mode{Voice: model.Private, Privacy: model.Selectable}, nil
	case "clear":
		return model.Mode{Voice: model.Digital}, nil
	}
	return model.Mode{}, r.fault(field, errors.New("it must be Clear, Select or Secure"))
}

func readStrapping(personality record, transmits bool) (model.Mode, error) {
	if mode, err := personality.strapping(strappingField); err != nil || mode.Voice == model.Private {
		return mode, err
	}
	field := "Rx Voice / Signal Type"
	if transmits && personality.get("Tx Voice / Signal Type") != "" {
		field = "Tx Voice / Signal Type"
	}
	switch squash(personality.get(field)) {
	case "astro", "mixedmode":
		return model.Mode{Voice: model.Digital}, nil
	case "nonastro":
		return model.Mode{Voice: model.Clear}, nil
	}
	return model.Mode{}, personality.fault(field, errors.New("it must be ASTRO, Non-ASTRO or Mixed Mode"))
}

// spacing reads the second half of 2.5 kHz / 12.5 kHz.
func (r record) spacing() (model.Bandwidth, error) {
	const field = "Tx Deviation / Channel Spacing"
	_, spacing, _ := strings.Cut(r.get(field), "/")
	width, err := parseWidth(strings.TrimSpace(spacing))
	if err != nil || width == "" {
		return "", r.fault(field, errors.New("its spacing must be 12.5, 20 or 25 kHz"))
	}
	return width, nil
}

// code reads the tone or the NAC of the receive or the transmit side.
func (r record) code(side string, isAnalog bool, voice model.Voice) (c code, err error) {
	if isAnalog {
		c.tone, err = r.tone(side)
	}
	if err != nil || voice == model.Clear {
		return c, err
	}
	field := side + " Network ID"
	n, err := strconv.ParseUint(r.get(field), 10, 12)
	if err != nil {
		return c, r.fault(field, errors.New("it must be a decimal number up to 4095"))
	}
	c.nac = new(model.NAC(n))
	return c, nil
}

// tone reads the field that the side's squelch type names. The others are filler.
func (r record) tone(side string) (model.Tone, error) {
	field := side + " Squelch Type"
	var written string
	switch squash(r.get(field)) {
	case "csq", "disabled":
		return "", nil
	case "pl":
		field = side + " PL Freq"
		written = r.get(field)
	case "dpl":
		field = side + " DPL Code"
		written = string(dcsTone(r.get(field), r.is(side+" DPL Invert")))
	default:
		return "", r.fault(field, errors.New("it must be PL, DPL, CSQ or Disabled"))
	}
	tone, err := model.ParseTone(written)
	if err != nil || r.get(field) == "" {
		return "", r.fault(field, err)
	}
	return tone, nil
}
