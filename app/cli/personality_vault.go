package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) showSaved(saved station.Saved, err error) error {
	if err != nil {
		return err
	}
	saved.YAML = ""
	return a.show(saved, func() {
		for _, r := range append([]store.Revision{saved.Revision}, saved.Others...) {
			a.sayRevision(r)
		}
		if saved.Outdated > 0 {
			a.say("That leaves %s to write.", text.Count(saved.Outdated, "radio"))
		}
	})
}

func (a *app) sayRevision(r store.Revision) {
	a.say("The vault has %q as revision %d.", r.Name, r.Number)
}

func (a *app) showRevision(r store.Revision, err error) error {
	if err != nil {
		return err
	}
	r.YAML = ""
	return a.show(r, func() { a.sayRevision(r) })
}

func (a *app) duplicatePersonality() *cobra.Command {
	const short = "Copy one of the vault's personalities; the copy shares the systems that it shares"
	return a.vaultCommand("duplicate NAME NEW_NAME", short, func(s *station.Station, args []string) error {
		return a.showRevision(s.DuplicatePersonality(args[0], args[1]))
	})
}

func (a *app) renamePersonality() *cobra.Command {
	const short = "Rename one of the vault's personalities, in the radios' plans too"
	return a.vaultCommand("rename NAME NEW_NAME", short, func(s *station.Station, args []string) error {
		return a.showRevision(s.RenamePersonality(a.officer(), args[0], args[1]))
	})
}

func (a *app) deletePersonality() *cobra.Command {
	const short = "Delete a personality that no radio has in its plan"
	return a.vaultCommand("delete NAME", short, func(s *station.Station, args []string) error {
		return a.done(s.DeletePersonality(a.officer(), args[0]), "Deleted %q.", args[0])
	})
}

func (a *app) shareSystems() *cobra.Command {
	var stop bool
	const short = "Share a personality's system, or give it one that others share"
	c := a.vaultCommand("share NAME SYSTEM...", short, func(s *station.Station, args []string) error {
		if err := s.Allow(station.MayPlanFleet); err != nil {
			return err
		}
		d, err := s.Personality(args[0], 0)
		if err != nil {
			return err
		}
		systems := args[1:]
		options := station.SaveOptions{Share: systems, Note: "shares " + text.Some(systems)}
		if stop {
			options = station.SaveOptions{Unshare: systems, Note: "no longer shares " + text.Some(systems)}
		}
		return a.showSaved(s.SavePersonalityWith(a.officer(), d, options))
	})
	c.Flags().BoolVar(&stop, "stop", false, "stop sharing, and keep a copy of its own")
	return c
}

func (a *app) listSharedSystems() *cobra.Command {
	const short = "List the shared systems, and the personalities that use each"
	return a.vaultCommand("systems", short, func(s *station.Station, _ []string) error {
		revisions, err := s.Revisions("")
		systems := station.SharedSystems(revisions)
		return showTable(&a.console, systems, err, "SYSTEM|PERSONALITIES", func(system station.SharedSystem) []any {
			return []any{system.Name, strings.Join(system.Personalities, ", ")}
		})
	})
}

func (a *app) listSecureEntries() *cobra.Command {
	const short = "List a personality's secure entries, with their keys and the radios whose plan lacks those"
	return a.vaultCommand("secure FILE", short, func(s *station.Station, args []string) error {
		d, err := a.openPersonality(args[0], s)
		if err != nil {
			return err
		}
		entries, err := s.SecureEntries(d.Personality)
		const headers = "ENTRY|PRIVACY|SLN/CKR|KEY|ZONES|RADIOS WITHOUT IT"
		return showTable(&a.console, entries, err, headers, func(e station.SecureEntry) []any {
			var sln any = "none"
			if e.SLN != nil {
				sln = *e.SLN
			}
			return []any{e.Entry, e.Privacy.Words(), sln, text.Some(e.Keys), text.Some(e.Zones), text.Some(e.Lacking)}
		})
	})
}

func (a *app) programmingSheet() *cobra.Command {
	var out string
	const short = "Print a whole personality as a programming sheet, with no key in it"
	c := a.command("sheet FILE", short, func(args []string) error {
		sheet := station.ProgrammingSheet{Format: station.ReportFormat(extension(out))}
		if sheet.Format != "pdf" && sheet.Format != "xlsx" {
			return usage("end --out in .pdf or .xlsx")
		}
		var s *station.Station
		if strings.HasPrefix(args[0], inVaultPrefix) {
			var err error
			s, err = a.unlock()
			if err != nil {
				return err
			}
			keys, err := s.Keys()
			if err != nil {
				return err
			}
			sheet.Keys = station.TrafficKeys(keys)
		}
		d, err := a.openPersonality(args[0], s)
		if err != nil {
			return err
		}
		contents, err := station.ExportProgrammingSheet(d.Personality, sheet)
		if err != nil {
			return err
		}
		if err := a.checkOutput(out, true); err != nil {
			return err
		}
		return a.done(files.Write(out, contents), "Wrote %s.", out)
	})
	c.Flags().StringVar(&out, "out", "", "the `FILE` to write, which ends in .pdf or .xlsx")
	return require(c, "out")
}
