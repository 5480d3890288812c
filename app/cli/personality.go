package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/store"
)

const inVaultPrefix = "vault:"

func (a *app) personalityCommands() *cobra.Command {
	c := group("personality", "Edit, check, write and read personalities",
		a.newPersonality(), a.checkPersonality(), a.diffPersonalities(), a.importTable(), a.exportChannels(),
		a.showPersonality(), a.writePersonality(), a.readPersonality(), a.savePersonality(), a.listRevisions(),
		a.duplicatePersonality(), a.renamePersonality(), a.deletePersonality(), a.shareSystems(), a.listSharedSystems(),
		a.listSecureEntries(), a.programmingSheet(), a.comparePersonality(), a.schema())
	c.Long = c.Short + ".\n\nWherever a personality FILE is read, " +
		"vault:NAME is its latest revision in the vault, and vault:NAME@N an earlier one."
	return c
}

// parsePersonality reads a file or vault:NAME. If s is nil, it unlocks the vault for the latter.
func (a *app) parsePersonality(source string, s *station.Station) (*personality.Document, error) {
	if revision, inVault := strings.CutPrefix(source, inVaultPrefix); inVault {
		return a.vaultPersonality(revision, s)
	}
	data, err := files.Read(source, personality.MaxFileSize)
	if err != nil {
		return nil, err
	}
	d, err := station.ParsePersonality(data)
	return d, inFile(source, err)
}

// vaultPersonality takes NAME or NAME@N.
func (a *app) vaultPersonality(revision string, s *station.Station) (_ *personality.Document, err error) {
	if s == nil {
		s, err = a.unlock()
		if err != nil {
			return nil, err
		}
	}
	if at := strings.LastIndex(revision, "@"); at >= 0 {
		if number, err := strconv.Atoi(revision[at+1:]); err == nil {
			return s.Personality(revision[:at], number)
		}
	}
	return s.Personality(revision, 0)
}

// openPersonality is parsePersonality, and fails if a value could not be read. The result may be unfinished.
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
		if err := d.Check(nil).Err(); err != nil {
			return err
		}
		contents, err := d.YAML()
		if err != nil {
			return err
		}
		err = files.Write(args[0], append(contents, starter...))
		return a.done(err, "Started %s.", args[0])
	})
	profileFlag.flag(c, &kind, "profile", "the kind of radio")
	return c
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
	var name string
	const short = "Write a personality to a radio, and read it back"
	c := a.radioCommand("write FILE", short, func(s *station.Station, t station.Target, args []string) error {
		d, err := a.validPersonality(args[0], s)
		if err != nil {
			return err
		}
		if name != "" {
			if err := a.enrollBlank(s, t, name); err != nil {
				return err
			}
		}
		written, err := s.WritePersonality(a.ctx, t, d)
		if err != nil {
			return err
		}
		return a.show(written, func() {
			a.say("Wrote %q, revision %d, to %q, and verified it.",
				written.Personality, written.Revision, written.Radio)
		})
	})
	c.Flags().StringVar(&name, "enroll", "", "first enroll a blank Keywright radio under this `NAME`")
	return c
}

// enrollBlank leaves another maker's radio alone, since enrolling could change its RSI and the write fails anyway.
func (a *app) enrollBlank(s *station.Station, t station.Target, name string) error {
	info, err := s.Info(a.ctx, t)
	if err != nil || info.KeyFill {
		return err
	}
	_, err = s.Enroll(a.ctx, t, name)
	return err
}

func (a *app) comparePersonality() *cobra.Command {
	const short = "Say what writing a personality would change in a radio"
	return a.radioCommand("compare FILE", short, func(s *station.Station, t station.Target, args []string) error {
		d, err := a.openPersonality(args[0], s)
		if err != nil {
			return err
		}
		comparison, err := s.ComparePersonality(a.ctx, t, d)
		if err != nil {
			return err
		}
		return a.show(comparison, func() {
			if comparison.Blank {
				a.say("Radio %q has no personality yet.", comparison.Radio)
			} else {
				a.printChanges(comparison.Changes)
			}
			a.bullets("older firmware", comparison.Omitted)
		})
	})
}

func (a *app) readPersonality() *cobra.Command {
	const short = "Print a radio's personality"
	return a.radioCommand("read", short, func(s *station.Station, t station.Target, _ []string) error {
		p, err := s.ReadPersonality(a.ctx, t)
		if err != nil {
			return err
		}
		return a.printPersonality(personality.NewDocument(p))
	})
}

func (a *app) savePersonality() *cobra.Command {
	var note string
	const short = "Keep a personality in the vault, as the revision that plans follow"
	c := a.vaultCommand("save FILE", short, func(s *station.Station, args []string) error {
		d, err := a.validPersonality(args[0], s)
		if err != nil {
			return err
		}
		return a.showSaved(s.SavePersonalityWith(a.officer(), d, station.SaveOptions{Note: note}))
	})
	c.Flags().StringVar(&note, "note", "", "`TEXT` that says why")
	return c
}

func (a *app) listRevisions() *cobra.Command {
	const short = "List the vault's personalities and their revisions"
	return a.vaultCommand("list [NAME]", short, func(s *station.Station, args []string) error {
		revisions, err := s.Revisions(strings.Join(args, ""))
		for i := range revisions {
			revisions[i].YAML = ""
		}
		const headers = "PERSONALITY|REVISION|SAVED|BY|NOTE"
		return showTable(&a.console, revisions, err, headers, func(r store.Revision) []any {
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
