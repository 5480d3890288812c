package cli

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/limit"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
)

// compared is a personality, or a real radio's codeplug.
type compared struct {
	document *personality.Document
	codeplug *importer.Codeplug
}

func (a *app) parseCompared(source string, s *station.Station) (compared, error) {
	if strings.HasPrefix(source, inVaultPrefix) {
		d, err := a.parsePersonality(source, s)
		return compared{document: d}, err
	}
	data, err := files.Read(source, station.MaxFileSize)
	if err != nil {
		return compared{}, err
	}
	if importer.IsCodeplug(data) {
		codeplug, err := importer.ReadCodeplug(data)
		return compared{codeplug: &codeplug}, inFile(source, err)
	}
	d, err := station.ParsePersonality(data)
	return compared{document: d}, inFile(source, err)
}

// against returns the personality to compare with the other side. What a codeplug lacks is copied from that.
func (c compared) against(other compared) *model.Personality {
	switch {
	case c.codeplug == nil:
		return c.document.Personality
	case other.codeplug == nil:
		return c.codeplug.Over(other.document.Personality)
	}
	return c.codeplug.Personality
}

func (a *app) checkPersonality() *cobra.Command {
	var withKeys bool
	var plan string
	const short = "Report every fault in a personality or in APX CPS XML, and what is unwise"
	c := a.command("check FILE", short, func(args []string) error {
		file, err := a.parseCompared(args[0], nil)
		switch {
		case err != nil:
			return err
		case file.codeplug != nil && withKeys:
			return usage("--keys is for a personality; APX CPS XML names no SLNs")
		case file.codeplug != nil:
			return a.checkCodeplug(args[0], *file.codeplug, plan)
		case plan != "":
			return usage("--plan is for APX CPS XML; compare two personalities with `kwctl personality diff`")
		}
		findings, err := a.findingsOf(file.document, withKeys)
		if err != nil {
			return err
		}
		return a.showFindings(args[0], file.document.Personality, findings)
	})
	c.Flags().BoolVar(&withKeys, "keys", false,
		"unlock the vault, and warn of keys that it lacks (the default with a passphrase file)")
	c.Flags().StringVar(&plan, "plan", "",
		"for APX CPS XML, a personality's `FILE`; an entry that is less secure than there is a fault")
	return c
}

// findingsOf checks against the vault's keys where that needs no question, or was asked for.
func (a *app) findingsOf(d *personality.Document, withKeys bool) (model.Findings, error) {
	_, noVault := os.Stat(a.vaultPath())
	opensSilently := noVault == nil && a.passphrasePath() != ""
	if !withKeys && !opensSilently {
		return d.Check(nil), nil
	}
	s, err := a.unlock()
	var findings model.Findings
	if err == nil {
		findings, err = s.CheckPersonality(d)
	}
	if err != nil && !withKeys {
		a.warn("note: the vault's keys were not checked: %s", wording.Explain(err))
		return d.Check(nil), nil
	}
	return findings, err
}

func (a *app) checkCodeplug(path string, codeplug importer.Codeplug, planSource string) error {
	var plan *model.Personality
	if planSource != "" {
		d, err := a.openPersonality(planSource, nil)
		if err != nil {
			return err
		}
		plan = d.Personality
	} else {
		a.warn("note: give your personality with --plan, to learn which entries are less secure than planned")
	}
	a.warnOf(codeplug.Report.Notes)
	a.warn("note: %s: %v", path, codeplug.Coverage(plan))
	return a.showFindings(path, codeplug.Personality, codeplug.Check(plan))
}

func (a *app) showFindings(path string, p *model.Personality, findings model.Findings) error {
	faults := inFile(path, findings.Err())
	worded := model.Findings{}
	var warnings []string
	for _, f := range findings {
		f.Remedy = wording.Reword(f.Remedy, f)
		worded = append(worded, f)
		if f.Warning {
			warnings = append(warnings, f.String())
		}
	}
	for _, warning := range limit.Lines(warnings) {
		a.warn("%s %s", path, warning)
	}
	err := a.show(worded, func() {
		if faults == nil {
			a.say("%s is valid: %s.", path, text.Count(len(slices.Collect(p.Entries())), "entry"))
		}
	})
	if faults != nil {
		return faults
	}
	return err
}

// openCompared reads a personality or a codeplug, and fails if a value could not be read.
func (a *app) openCompared(source string, s *station.Station) (compared, error) {
	c, err := a.parseCompared(source, s)
	if err != nil {
		return c, err
	}
	if c.codeplug == nil {
		return c, inFile(source, c.document.Unread.Err())
	}
	a.warn("note: %s: settings, keys and the places of talkgroups in zones are not compared", source)
	for _, skipped := range limit.Lines(c.codeplug.Report.Skipped) {
		a.warn("note: %s: not compared: %s", source, skipped)
	}
	a.warnOf(c.codeplug.Report.Notes)
	return c, nil
}

func (a *app) diffPersonalities() *cobra.Command {
	const short = "Say what changes from one personality to another; either may be APX CPS XML"
	return a.command("diff A B", short, func(args []string) (err error) {
		var s *station.Station
		if strings.HasPrefix(args[0], inVaultPrefix) && strings.HasPrefix(args[1], inVaultPrefix) {
			s, err = a.unlock()
			if err != nil {
				return err
			}
		}
		old, oldErr := a.openCompared(args[0], s)
		next, nextErr := a.openCompared(args[1], s)
		if err := errors.Join(oldErr, nextErr); err != nil {
			return err
		}
		a.noteCoverage(args[0], old, next)
		a.noteCoverage(args[1], next, old)
		changes := personality.Diff(old.against(next), next.against(old))
		return a.show(changes, func() { a.printChanges(changes) })
	})
}

func (a *app) noteCoverage(source string, c, other compared) {
	switch {
	case c.codeplug == nil:
	case other.codeplug == nil:
		a.warn("note: %s: %v", source, c.codeplug.Coverage(other.document.Personality))
	default:
		a.warn("note: %s: %v", source, c.codeplug.Coverage(other.codeplug.Personality))
	}
}

func (a *app) printChanges(changes []personality.Change) {
	if len(changes) == 0 {
		a.say("No difference.")
	}
	for _, change := range changes {
		if change.Weakens {
			a.say("%v  (WEAKENS PRIVACY)", change)
		} else {
			a.say("%v", change)
		}
	}
}
