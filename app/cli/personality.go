package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/store"
)

func (a *app) personalityCommands() *cobra.Command {
	c := group("personality", "Edit, check, write and read personalities",
		a.newPersonality(), a.checkPersonality(), a.diffPersonalities(), a.importTable(), a.exportChannels(), a.showPersonality(),
		a.writePersonality(), a.readPersonality(), a.savePersonality(), a.listRevisions(), a.schema())
	c.Long = c.Short + ".\n\nWherever a personality FILE is read, vault:NAME is its latest revision in the vault, and vault:NAME@N an earlier one."
	return c
}

// parsePersonality unlocks the vault, if s is nil, only for vault:NAME.
func (a *app) parsePersonality(source string, s *station.Station) (_ *personality.Document, err error) {
	if name, inVault := strings.CutPrefix(source, "vault:"); inVault {
		number := 0
		if at := strings.LastIndex(name, "@"); at >= 0 {
			if number, err = strconv.Atoi(name[at+1:]); err == nil {
				name = name[:at]
			}
		}
		if s == nil {
			if s, err = a.unlock(); err != nil {
				return nil, err
			}
		}
		return s.Personality(name, number)
	}
	data, err := files.Read(source, personality.MaxFileSize)
	if err != nil {
		return nil, err
	}
	d, err := station.ParsePersonality(data)
	return d, inFile(source, err)
}

// openPersonality takes an unfinished personality, but not a misread one.
func (a *app) openPersonality(source string, s *station.Station) (*personality.Document, error) {
	d, err := a.parsePersonality(source, s)
	if err != nil {
		return nil, err
	}
	return d, inFile(source, d.Unread.Err())
}

func (a *app) validPersonality(source string, s *station.Station) (*personality.Document, error) {
	d, err := a.parsePersonality(source, s)
	if err != nil {
		return nil, err
	}
	return d, inFile(source, d.Check(nil).Err())
}

func blankPersonality(path string, kind profile.Name) *personality.Document {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return personality.NewDocument(model.New(text.Shorten(name, 64), kind))
}

const starter = `
# Add systems and zones like these, or bring them in with kwctl personality import.
#
# keybanks:
#   - {bank: 1, name: Main, keys: [1]}    # SLNs; an entry's key is its place in this list
# systems:
#   - name: Direct
#     type: conventional
#     keybank: 1
#     channels:
#       - {name: Ops, rx: 155.7525, tx: 155.7525, voice: private, privacy: forced, key: 1}
# zones:
#   - {name: Main, members: [Direct/Ops]}
`

func (a *app) newPersonality() *cobra.Command {
	kind := profile.Standard
	c := a.command("new FILE", "Start a personality", func(args []string) error {
		if _, err := os.Stat(args[0]); err == nil {
			return fmt.Errorf("%s already exists, and was left alone; choose another file", args[0])
		}
		d := blankPersonality(args[0], kind)
		contents, err := d.YAML()
		if err = cmp.Or(err, d.Check(nil).Err()); err == nil {
			err = files.Write(args[0], append(contents, starter...))
		}
		return a.done(err, "Started %s.", args[0])
	})
	profileFlag.flag(c, &kind, "profile", "the kind of radio")
	return c
}

func (a *app) checkPersonality() *cobra.Command {
	var withKeys bool
	c := a.command("check FILE", "Report every fault in a personality, and what is unwise", func(args []string) error {
		d, err := a.parsePersonality(args[0], nil)
		if err != nil {
			return err
		}
		findings := d.Check(nil)
		if _, noVault := os.Stat(a.vaultPath()); withKeys || noVault == nil && a.passphrasePath() != "" {
			s, err := a.unlock()
			if err == nil {
				findings, err = s.CheckPersonality(d)
			}
			if err != nil && withKeys {
				return err
			} else if err != nil {
				a.warn("note: the vault's keys were not checked: %v", err)
			}
		}
		for _, f := range findings {
			if f.Warning {
				a.warn("%s %v", args[0], f)
			}
		}
		faults := inFile(args[0], findings.Err())
		return cmp.Or(faults, a.show(append(model.Findings{}, findings...), func() {
			if faults == nil {
				a.say("%s is valid: %s.", args[0], text.Count(len(slices.Collect(d.Entries())), "entry"))
			}
		}))
	})
	c.Flags().BoolVar(&withKeys, "keys", false, "unlock the vault, and warn of keys that it lacks (the default with a passphrase file)")
	return c
}

func (a *app) diffPersonalities() *cobra.Command {
	return a.command("diff A B", "Say what changes from one personality to another", func(args []string) error {
		var s *station.Station
		var err error
		if strings.HasPrefix(args[0], "vault:") && strings.HasPrefix(args[1], "vault:") {
			if s, err = a.unlock(); err != nil {
				return err
			}
		}
		old, oldErr := a.openPersonality(args[0], s)
		next, err := a.openPersonality(args[1], s)
		if err := errors.Join(oldErr, err); err != nil {
			return err
		}
		changes := personality.Diff(old.Personality, next.Personality)
		return a.show(changes, func() {
			for _, change := range changes {
				a.say("%v%s", change, map[bool]string{true: "  (WEAKENS PRIVACY)"}[change.Weakens])
			}
			if len(changes) == 0 {
				a.say("No difference.")
			}
		})
	})
}

func (a *app) importTable() *cobra.Command {
	var into, system string
	var dryRun bool
	kind := profile.Standard
	c := a.command("import TABLE", "Add CHIRP channels, talkgroups or sites to a personality", func(args []string) error {
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		d := blankPersonality(into, kind)
		if _, err := os.Stat(into); !errors.Is(err, fs.ErrNotExist) {
			if d, err = a.openPersonality(into, nil); err != nil {
				return err
			}
		}
		report, err := station.ImportTable(d, system, data)
		if err != nil {
			return inFile(args[0], err)
		}
		contents, err := d.YAML()
		if err == nil && !dryRun && report.Added > 0 {
			err = files.Write(into, contents)
		}
		if err != nil {
			return err
		}
		return a.show(report, func() {
			a.say("%s %d %s to %s; %d already there, %d skipped.", map[bool]string{true: "Would add", false: "Added"}[dryRun],
				report.Added, report.Kind, system, report.Present, len(report.Skipped))
			a.bullets("skipped", report.Skipped)
			if a.bullets("note", report.Notes); report.Private > 0 {
				a.say("note: %s came in with no key; choose one for each before writing", text.Count(report.Private, "private group"))
			}
		})
	})
	c.Flags().StringVar(&into, "into", "", "the personality's `FILE`, which is made if need be")
	c.Flags().StringVar(&system, "system", "", "the system's `NAME`, which is made if need be")
	c.Flags().BoolVar(&dryRun, "dry-run", false, "say what would be added, and change nothing")
	profileFlag.flag(c, &kind, "profile", "the kind of radio, for a new file")
	return require(c, "into", "system")
}

func (a *app) exportChannels() *cobra.Command {
	var out, system string
	c := a.command("export FILE", "Write a personality's channels as CHIRP CSV", func(args []string) error {
		d, err := a.openPersonality(args[0], nil)
		if err != nil {
			return err
		}
		contents, notes, err := importer.ExportCHIRP(d.Personality, system)
		for _, note := range notes {
			a.warn("note: %s", note)
		}
		if err == nil {
			err = a.checkOutput(out, true)
		}
		if err == nil {
			err = files.Write(out, contents)
		}
		return a.done(err, "Wrote %s.", out)
	})
	c.Flags().StringVar(&out, "out", "", "the CSV `FILE` to write")
	c.Flags().StringVar(&system, "system", "", "only the system of this `NAME`")
	return require(c, "out")
}

func (a *app) printPersonality(d *personality.Document) error {
	contents, err := d.YAML()
	if err != nil {
		return err
	}
	return a.show(d.Personality, func() { a.say("%s", strings.TrimSuffix(string(contents), "\n")) })
}

func (a *app) showPersonality() *cobra.Command {
	return a.command("show FILE", "Print a personality as Keywright reads it", func(args []string) error {
		d, err := a.openPersonality(args[0], nil)
		if err != nil {
			return err
		}
		return a.printPersonality(d)
	})
}

func (a *app) writePersonality() *cobra.Command {
	return a.radioCommand("write FILE", "Write a personality to a radio, and read it back", func(s *station.Station, t station.Target, args []string) error {
		d, err := a.validPersonality(args[0], s)
		if err != nil {
			return err
		}
		written, err := s.WritePersonality(a.ctx, t, d)
		if err != nil {
			return err
		}
		return a.show(written, func() {
			a.say("Wrote %q, revision %d, to %q, and read it back equal.", written.Personality, written.Revision, written.Radio)
		})
	})
}

func (a *app) readPersonality() *cobra.Command {
	return a.radioCommand("read", "Print a radio's personality", func(s *station.Station, t station.Target, _ []string) error {
		p, err := s.ReadPersonality(a.ctx, t)
		if err != nil {
			return err
		}
		return a.printPersonality(personality.NewDocument(p))
	})
}

func (a *app) savePersonality() *cobra.Command {
	var note string
	c := a.vaultCommand("save FILE", "Keep a personality in the vault, as the revision that plans follow", func(s *station.Station, args []string) error {
		d, err := a.validPersonality(args[0], s)
		if err != nil {
			return err
		}
		saved, err := s.SavePersonality(d, note)
		if saved.YAML = ""; err != nil {
			return err
		}
		return a.show(saved, func() { a.say("The vault has %q as revision %d.", saved.Name, saved.Number) })
	})
	c.Flags().StringVar(&note, "note", "", "`TEXT` that says why")
	return c
}

func (a *app) listRevisions() *cobra.Command {
	return a.vaultCommand("list [NAME]", "List the vault's personalities and their revisions", func(s *station.Station, args []string) error {
		revisions, err := s.Revisions(strings.Join(args, ""))
		for i := range revisions {
			revisions[i].YAML = ""
		}
		return showTable(&a.console, revisions, err, "PERSONALITY|REVISION|SAVED|BY|NOTE", func(r store.Revision) []any {
			return []any{r.Name, r.Number, when(r.Saved), r.Operator, r.Note}
		})
	})
}

func (a *app) schema() *cobra.Command {
	return a.command("schema", "Print the JSON Schema of personality files", func([]string) error {
		schema, err := personality.Schema()
		_, _ = a.Write(schema)
		return err
	})
}
