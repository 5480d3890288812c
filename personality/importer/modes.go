package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

var wordGaps = strings.NewReplacer(" ", "", "-", "", "_", "", "\n", "", "(", "", ")", "", ".", "")

// squash is a cell in lower case, without what people put between its words.
func squash(cell string) string { return wordGaps.Replace(strings.ToLower(cell)) }

func isOneOf(cell string, words ...string) bool { return slices.Contains(words, squash(cell)) }

// isNothing knows the ways in which people leave a cell empty.
func isNothing(cell string) bool { return column.IsBlank(cell) || squash(cell) == "" }

// parseFlag reads yes or no.
func parseFlag(cell string) (bool, error) {
	if n, err := table.ParseInt(cell, false); err == nil && n <= 1 {
		return n == 1, nil
	}
	switch {
	case isOneOf(cell, "yes", "y", "true", "t", "on", "x", "✓", "✔"):
		return true, nil
	case isNothing(cell), isOneOf(cell, "no", "n", "false", "f", "off"):
		return false, nil
	}
	return false, errors.New("it must be yes or no")
}

// signal is what a Mode cell says.
type signal struct {
	// voice is clear or digital. It is empty where the cell is.
	voice   model.Voice
	privacy model.Privacy
	width   model.Bandwidth
	mixed   bool
}

var signals = func() map[string]signal {
	all := map[string]signal{"": {}}
	add := func(s signal, words ...string) {
		for _, word := range words {
			all[word] = s
		}
	}
	add(signal{voice: model.Clear}, "a", "analog", "analogue", "analogfm", "aanalog")
	add(signal{voice: model.Clear, width: model.Wide}, "fm", "fmw", "fmwide", "widefm")
	add(signal{voice: model.Clear, width: model.Narrow}, "nfm", "fmn", "nbfm", "fmnarrow", "narrowfm")
	add(signal{voice: model.Digital}, "d", "t", "digital", "ddigital", "tdma", "fdma", "p25", "apco25", "project25",
		"astro", "astro25", "p25digital", "digitalp25", "p25conventional",
		"p25p1", "p25p2", "p25phase1", "p25phase2", "p25phasei", "p25phaseii")
	add(signal{voice: model.Digital, mixed: true}, "m", "mixed", "mixedmode", "mp")
	return all
}()

// encryptionMark ends a mode. RadioReference writes it in lower case where only some calls are encrypted.
var encryptionMark = regexp.MustCompile(`(?i)(encrypted|secure|private|enc|e)\)?$`)

func parseSignal(cell string) (signal, bool) {
	if s, ok := signals[squash(cell)]; ok {
		return s, true
	}
	if s, ok := parseEmissions(cell); ok {
		return s, true
	}
	at := encryptionMark.FindStringSubmatchIndex(cell)
	if at == nil {
		return signal{}, false
	}
	s, ok := signals[squash(cell[:at[0]])]
	s.privacy = model.Forced
	if mark := cell[at[2]:at[3]]; mark == "e" || mark == "enc" {
		s.privacy = model.Selectable
	}
	return s, ok
}

func unsupportedMode(cell string) error {
	return skipf("its mode is %s, and these radios have only FM and P25", text.Excerpt(cell, 24))
}

// parsePrivacy reads an Encrypted or Strapping cell. It is empty for no.
func parsePrivacy(cell string) (model.Privacy, error) {
	yes, notFlag := parseFlag(cell)
	algorithm, notAlgorithm := p25.ParseAlgorithm(cell)
	namesCipher := notAlgorithm == nil && algorithm.KeySize() > 0
	switch {
	case cell == "e", isOneOf(cell, "select", "selectable", "partial", "mixed", "optional", "sometimes"):
		return model.Selectable, nil
	case yes, namesCipher:
		return model.Forced, nil
	case isOneOf(cell, "e", "enc", "encrypted", "secure", "private", "strapped", "forced", "full", "always", "2"):
		return model.Forced, nil
	case notFlag == nil, isOneOf(cell, "clear", "unencrypted", "notencrypted", "open", "never", "plain"):
		return "", nil
	}
	return "", errors.New("it must be yes, no or selectable")
}

// readCall settles a row's privacy and key from all the columns that speak of them.
func (j *job) readCall(row column.Row, s signal) (call, error) {
	c := call{Mode: model.Mode{Voice: s.voice, Privacy: s.privacy}}
	stated, err := parsePrivacy(row.Text(column.Privacy))
	if err != nil {
		return c, row.Fault(column.Privacy, err)
	}
	saysNo := stated == "" && row.Text(column.Privacy) != ""
	if saysNo && c.Privacy != "" {
		return c, row.Fault(column.Privacy, errors.New("it says no, and the mode says encrypted; correct one of them"))
	}
	if c.Privacy == "" || stated == model.Selectable {
		c.Privacy = cmp.Or(stated, c.Privacy)
	}
	if err := c.readSLN(row); err != nil {
		return c, err
	}
	c.readRemarks(row, saysNo)
	switch {
	case c.Privacy != "":
	case c.hasSLN && saysNo:
		j.note(row.Place(), remark.NotRead, "it is marked as not encrypted, so its SLN is not used")
	case c.hasSLN:
		c.Privacy = model.Forced
		j.note(row.Place(), remark.Assumed, "it has an SLN, so it is encrypted (private) and forced")
	case column.MentionsEncryption(row.Text(column.Name) + ", " + row.Text(column.Description)):
		j.note(row.Place(), remark.Unwise, "its name or description mentions encryption, but no column marks it so, "+
			"and it is NOT encrypted")
	}
	if c.Privacy != "" {
		c.Voice = model.Private
	}
	return c, nil
}

func (c *call) readSLN(row column.Row) error {
	if cell := row.Text(column.SLN); isNothing(cell) || cell == "0" {
		return nil
	}
	n, err := row.Int(column.SLN, 1, 0xFFFF)
	if err != nil {
		return err
	}
	c.sln = p25.SLN(n)
	c.hasSLN = true
	if c.sln.IsKEK() {
		return row.Fault(column.SLN, fmt.Errorf("SLN %d is for a KEK; name a traffic key's", n))
	}
	return nil
}

// readRemarks takes a remark that leaves no doubt. Package column has asked about any other that bears on privacy.
func (c *call) readRemarks(row column.Row, saysNo bool) {
	for _, words := range row.All(column.Remarks) {
		said, isPlain := column.ParseRemark(words)
		if !isPlain || saysNo {
			continue
		}
		if c.Privacy == "" && said.IsSelectable {
			c.Privacy = model.Selectable
		}
		c.Privacy = cmp.Or(c.Privacy, model.Forced)
		if !c.hasSLN && said.SLN != 0 {
			c.sln = p25.SLN(said.SLN)
			c.hasSLN = true
		}
	}
}
