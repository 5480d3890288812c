package gui

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/store"
)

// open takes the place of the draft, after asking if that has changes.
func (s *personalityScreen) open(d *personality.Document, saved bool) {
	if !s.draft.unsaved() {
		s.adopt(d, saved)
		return
	}
	s.confirm(station.Question{Action: fmt.Sprintf("Discard your changes to %q", s.draft.Name)}, func(yes bool) {
		if yes {
			s.adopt(d, saved)
		} else {
			s.changed(nil)
		}
	})
}

func (s *personalityScreen) adopt(d *personality.Document, saved bool) {
	s.draft, s.node, s.grid.sheet = &draft{Document: d, storedAs: d.Name}, "", nil
	digest := image.Digest(d.Personality)
	if saved || slices.ContainsFunc(s.records.revisions, func(r store.Revision) bool { return r.Digest == digest }) {
		s.draft.saved = digest
	}
	s.shell.open(s)
}

func (s *personalityScreen) openRevision(name string, number int) {
	s.run(task{name: "Opening " + name, work: func(j *job) error {
		d, err := j.Personality(name, number)
		j.then = func() { s.open(d, true) }
		return err
	}})
}

func (s *personalityScreen) create() {
	name := s.entry("", "such as County patrol")
	kind := choose("", slices.DeleteFunc(profile.Names(), func(n profile.Name) bool { return n == profile.Console })...)
	s.form("A new personality", "Create", func() (task, error) {
		p := model.New(name.trimmed(), profile.Name(kind.Selected))
		if slices.ContainsFunc(s.records.personalities(), func(other string) bool { return strings.EqualFold(other, p.Name) }) {
			return task{}, errors.New("the vault has a personality of that name; choose another")
		} else if err := p.Check().Err(); err != nil {
			return task{}, err
		}
		return task{name: "Starting " + p.Name, work: func(j *job) error {
			j.then = func() { s.open(personality.NewDocument(p), false) }
			return nil
		}}, nil
	}, item("Name", name), item("Profile", kind))
}

func (s *personalityScreen) openFile() { s.askFile("Open a personality", "a YAML file", s.openData) }

func (s *personalityScreen) openData(path string, data []byte) {
	s.run(task{name: "Opening " + filepath.Base(path), work: func(j *job) error {
		d, err := station.ParsePersonality(data)
		if err != nil {
			return err
		}
		j.then = func() { s.open(d, false) }
		return d.Unread.Err()
	}})
}

// keeping wraps a task that stores the draft, and notes when it has.
func (s *personalityScreen) keeping(d *personality.Document, t task) task {
	kept, work := s.draft, t.work
	t.work = func(j *job) error {
		err := work(j)
		then := j.then
		j.then = func() {
			if kept.saved = image.Digest(d.Personality); then != nil {
				then()
			}
		}
		return err
	}
	return t
}

// storing is keeping for the vault. It asks before a renamed draft takes the
// place of another personality.
func (s *personalityScreen) storing(d *personality.Document, t task) task {
	kept, work := s.draft, t.work
	replaces := !strings.EqualFold(d.Name, kept.storedAs) &&
		slices.ContainsFunc(s.records.personalities(), func(other string) bool { return strings.EqualFold(other, d.Name) })
	t.work = func(j *job) error {
		q := station.Question{Action: fmt.Sprintf("Replace the personality %q", d.Name), Details: []string{"the radios that have it in their plan will get this one"}}
		if replaces && !j.officer.Confirm(q) {
			return station.ErrDeclined
		}
		err := work(j)
		then := j.then
		j.then = func() {
			if kept.storedAs = d.Name; then != nil {
				then()
			}
		}
		return err
	}
	return s.keeping(d, t)
}

func (s *personalityScreen) save() {
	if s.draft == nil {
		return
	}
	if faults := s.draft.Personality.Check().Err(); faults != nil {
		s.fail("Mend the faults first, or keep the work as YAML from the File button", faults)
		return
	}
	d := s.draft.snapshot()
	s.run(s.storing(d, task{name: "Saving " + d.Name, work: func(j *job) error {
		saved, err := j.SavePersonality(d, "")
		j.say(good, "The vault has %s as revision %d", saved.Name, saved.Number)
		return err
	}}))
}

func (s *personalityScreen) saveFile() {
	path, pathItem := s.saveAs(s.draft.Name + ".yaml")
	s.form("Save as YAML", "Save", func() (task, error) {
		d := s.draft.snapshot()
		return s.keeping(d, saving("Saving "+d.Name, path, func(*job) ([]byte, error) { return d.YAML() })), nil
	}, pathItem)
}

func (s *personalityScreen) writeDraft() {
	if faults := s.draft.Personality.Check().Err(); faults != nil {
		s.fail("Mend the faults first", faults)
		return
	}
	d := s.draft.snapshot()
	s.run(s.storing(d, onRadio("Writing "+d.Name, func(j *job) error { return s.write(j, d) })))
}

func (s *personalityScreen) exportChannels() {
	path, pathItem := s.saveAs(s.draft.Name + ".csv")
	s.form("Export channels for CHIRP", "Export", func() (task, error) {
		p := s.draft.Clone()
		return saving("Exporting", path, func(j *job) ([]byte, error) {
			contents, notes, err := importer.ExportCHIRP(p, "")
			for _, note := range notes {
				j.officer.Notice(note)
			}
			return contents, err
		}), nil
	}, pathItem)
}

func (s *personalityScreen) importData(path string, data []byte) {
	if s.draft == nil {
		s.tell("Open a personality first", paragraph("Channels, talkgroups and sites go into a personality. Open or make one, then import the file again."))
		return
	}
	var systems []string
	for _, system := range s.draft.Systems {
		systems = append(systems, system.Name)
	}
	system := widget.NewSelectEntry(systems)
	system.Text = append(systems, "Imported")[0]
	s.form("Import "+filepath.Base(path), "Preview", func() (task, error) {
		before, d, into := s.draft.Personality, s.draft.snapshot(), strings.TrimSpace(system.Text)
		return task{name: "Importing", work: func(j *job) error {
			report, err := station.ImportTable(d, into, data)
			if err != nil {
				return err
			}
			details := slices.Concat(report.Notes, changeLines(personality.Diff(before, d.Personality)))
			for _, skipped := range report.Skipped {
				details = slices.Insert(details, 0, "skipped: "+skipped)
			}
			if !j.officer.Confirm(station.Question{Action: fmt.Sprintf("Import %d %s into %s", report.Added, report.Kind, into), Details: details, Routine: true}) {
				return station.ErrDeclined
			}
			j.then = func() { _ = s.grid.change(false, func(p person) error { *p = *d.Personality; return nil }) }
			return nil
		}}, nil
	}, item("Into system", system))
}

func changeLines(changes []personality.Change) (all []string) {
	for _, change := range changes {
		all = append(all, map[bool]string{true: "WEAKENS PRIVACY: "}[change.Weakens]+change.String())
	}
	return all
}

// revisions lists the vault's, and what differs from each to the draft.
func (s *personalityScreen) revisions() {
	type revision = store.Revision
	var p *popup
	var chosen revision
	history := newList(s.ui, "It has not been saved yet.", col("Revision", 0.8, func(r revision) int { return r.Number }),
		col("Saved", 1.3, func(r revision) string { return when(r.Saved) }), col("By", 1, func(r revision) string { return r.Operator }),
		col("Note", 2.5, func(r revision) string { return r.Note }))
	differences := newList(s.ui, "No difference.", col("From that revision to your draft", 1, func(c personality.Change) mark {
		return mark{changeLines([]personality.Change{c})[0], map[bool]mood{true: doubtful}[c.Weakens]}
	}))
	open := s.button("Open that revision", nil, func() {
		p.close()
		s.openRevision(chosen.Name, chosen.Number)
	})
	open.Disable()
	history.onSelected = func(r revision) {
		if old, err := personality.Parse([]byte(r.YAML)); err == nil {
			chosen = r
			differences.set(personality.Diff(old.Personality, s.draft.Personality))
			open.Enable()
		}
	}
	p = s.popup("Revisions of "+s.draft.Name, 760, atLeast(0, 400, container.NewGridWithRows(2, history.content, differences.content)),
		open, primary(s.button("Close", nil, func() { p.close() })))
	p.show()
	history.set(slices.DeleteFunc(newestFirst(s.records.revisions), func(r revision) bool { return !strings.EqualFold(r.Name, s.draft.Name) })).
		reselect(func(revision) bool { return true })
}
