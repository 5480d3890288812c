package cli

import (
	"errors"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/limit"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

func (a *app) importTable() *cobra.Command {
	var into string
	var dryRun bool
	options := importer.Options{Wording: wording}
	kind := profile.Standard
	table := tableFlags{kind: station.ChannelTable}
	const short = "Add a list of channels, talkgroups, individuals or sites to a personality"
	c := a.command("import TABLE", short, func(args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		d, err := a.openOrStart(into, kind)
		if err != nil {
			return err
		}
		options.Decisions, err = a.decide(table, data)
		if err != nil {
			return err
		}
		report, err := station.ImportList(d, data, options)
		if err != nil {
			return inFile(args[0], err)
		}
		contents, err := d.YAML()
		if err != nil {
			return err
		}
		if !dryRun && report.Added > 0 {
			if err := files.Write(into, contents); err != nil {
				return err
			}
		}
		err = a.show(report, func() { a.printListImport(report, options.System, dryRun) })
		return errors.Join(err, a.saveMapping(table, data, options.Decisions))
	})
	c.Flags().StringVar(&into, "into", "", "the personality's `FILE`, which is made if need be")
	c.Flags().StringVar(&options.System, "system", "", "the system's `NAME`, which is made if need be")
	c.Flags().BoolVar(&dryRun, "dry-run", false, "say what would be added, and change nothing")
	profileFlag.flag(c, &kind, "profile", "the kind of radio, for a new file")
	table.add(c)
	return require(c, "into", "system")
}

func (a *app) openOrStart(path string, kind profile.Name) (*personality.Document, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return blankPersonality(path, kind), nil
	}
	return a.openPersonality(path, nil)
}

var privateNouns = map[importer.Kind]string{
	importer.Talkgroups:  "encrypted talkgroup",
	importer.Channels:    "encrypted channel",
	importer.Individuals: "encrypted individual",
	importer.Entries:     "encrypted entry",
}

func (a *app) printListImport(report importer.Report, system string, dryRun bool) {
	a.say("%s %s to %s; %d already there, %d skipped.",
		addedWords(dryRun), text.Count(report.Added, report.Kind.Noun()), system, report.Present, len(report.Skipped))
	a.bullets("skipped", limit.Lines(report.Skipped))
	a.bullets("note", report.Notes)
	if report.Private > 0 {
		a.say("note: %s came in with no key; choose one for each before writing",
			text.Count(report.Private, privateNouns[report.Kind]))
	}
}

func (a *app) exportChannels() *cobra.Command {
	var out string
	var plan station.RadioPlan
	const short = "Write a personality's channels as CHIRP CSV, or as an ICS-205 in PDF or xlsx"
	c := a.command("export FILE", short, func(args []string) error {
		d, err := a.openPersonality(args[0], nil)
		if err != nil {
			return err
		}
		contents, err := a.exported(d.Personality, plan, extension(out))
		if err != nil {
			return err
		}
		if err := a.checkOutput(out, true); err != nil {
			return err
		}
		return a.done(files.Write(out, contents), "Wrote %s.", out)
	})
	c.Flags().StringVar(&out, "out", "", "the `FILE` to write: an ICS-205 if it ends in .pdf or .xlsx, "+
		"or else CHIRP CSV")
	c.Flags().StringVar(&plan.System, "system", "", "only the system of this `NAME`")
	c.Flags().StringVar(&plan.Incident, "incident", "", "the incident's `NAME`, for an ICS-205")
	c.Flags().StringVar(&plan.Period, "period", "", "the operational period, as `TEXT`, for an ICS-205")
	c.Flags().StringVar(&plan.PreparedBy, "prepared-by", "", "the `NAME` of whoever prepares an ICS-205")
	return require(c, "out")
}

func (a *app) exported(p *model.Personality, plan station.RadioPlan, extension string) ([]byte, error) {
	if extension == "pdf" || extension == "xlsx" {
		return station.ExportICS205(p, plan, station.ReportFormat(extension))
	}
	if plan != (station.RadioPlan{System: plan.System}) {
		return nil, usage("--incident, --period and --prepared-by are for an ICS-205; end --out in .pdf or .xlsx")
	}
	contents, notes, err := importer.ExportCHIRP(p, plan.System)
	a.warnOf(notes)
	return contents, err
}
