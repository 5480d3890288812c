package personalities

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/store"
)

var errNameTaken = errors.New("the vault has a personality of that name; choose another")

// Edit opens a personality that came from outside the vault.
func (s *Screen) Edit(d *personality.Document) { s.open(d, false) }

// open takes the place of the draft, after asking if that has changes.
func (s *Screen) open(d *personality.Document, saved bool) {
	if !s.draft.Unsaved() {
		s.adopt(d, saved)
		return
	}
	q := ui.Question{Action: fmt.Sprintf("Discard your changes to %q", s.draft.Name), Dangerous: true}
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			s.adopt(d, saved)
		} else {
			s.changed(nil)
		}
	})
}

func (s *Screen) adopt(d *personality.Document, saved bool) {
	s.draft = &Draft{Document: d, storedAs: d.Name}
	digest := image.Digest(d.Personality)
	inVault := slices.ContainsFunc(s.Records.Revisions, func(r store.Revision) bool { return r.Digest == digest })
	if saved || inVault && s.Records.HasPersonality(d.Name) {
		s.draft.saved = digest
	}
	s.node = ""
	s.grid.Open(s.draft)
	s.Opened(s.draft)
}

// openRevision makes one of the vault's revisions the draft. Number 0 is the latest.
func (s *Screen) openRevision(name string, number int) { s.openRevisionThen(name, number, func() {}) }

// openRevisionThen is openRevision, and calls then once it is open. It does not if a changed draft must be asked about.
func (s *Screen) openRevisionThen(name string, number int, then func()) {
	s.Tasks.Run(task.New("Opening "+name, func(j *task.Job) error {
		d, err := j.Personality(name, number)
		j.Then = func() {
			s.open(d, true)
			if s.draft.Document == d {
				then()
			}
		}
		return err
	}))
}

func (s *Screen) create() { s.createThen("A new personality", func() {}) }

func (s *Screen) createThen(title string, then func()) {
	name := s.Window.Entry("", "such as County patrol")
	takesNone := func(n profile.Name) bool { return n == profile.Console }
	kind := ui.Choose("", slices.DeleteFunc(profile.Names(), takesNone)...)
	purpose := ui.Aside(purposeOf(kind.Selected))
	kind.OnChanged = func(chosen string) { purpose.SetText(purposeOf(chosen)) }
	items := ui.Items{ui.Item("Name", name), ui.Item("Profile", kind), ui.Item("", purpose)}
	s.Tasks.Form(title, "Create", items, func() (task.Task, error) {
		p := model.New(name.Trimmed(), profile.Name(kind.Selected))
		if s.Records.HasPersonality(p.Name) {
			return task.Task{}, errNameTaken
		}
		if err := p.Check().Err(); err != nil {
			return task.Task{}, err
		}
		return task.New("Starting "+p.Name, func(j *task.Job) error {
			j.Then = func() {
				s.Edit(personality.NewDocument(p))
				then()
			}
			return nil
		}), nil
	})
}

// keeping wraps a task that saves a snapshot of the draft, and notes when it has.
func (s *Screen) keeping(d *personality.Document, t task.Task) task.Task {
	draft := s.draft
	return t.OnSuccess(func() { draft.saved = image.Digest(d.Personality) })
}

// storing wraps a task that saves the draft in the vault. It asks before a renamed draft takes the
// place of another personality.
func (s *Screen) storing(d *personality.Document, t task.Task) task.Task {
	draft := s.draft
	renamed := !strings.EqualFold(d.Name, draft.storedAs)
	if renamed && s.Records.HasPersonality(d.Name) {
		t = t.Before(func(j *task.Job) error { return askToReplace(j.Officer, d.Name) })
	}
	t = t.OnSuccess(func() { draft.storedAs = d.Name })
	return s.keeping(d, t)
}

func askToReplace(officer station.Officer, name string) error {
	q := station.Question{
		Action:  fmt.Sprintf("Replace the personality %q", name),
		Details: []string{"the radios that have it in their plan will get this one"},
	}
	if !officer.Confirm(q) {
		return station.ErrDeclined
	}
	return nil
}

// Save keeps the draft, if there is one, as a revision in the vault.
func (s *Screen) Save() {
	if s.draft == nil {
		return
	}
	if faults := s.draft.Personality.Check().Err(); faults != nil {
		s.Window.Fail("Fix the errors first, or keep the work as YAML from the File button", faults)
		return
	}
	d := s.draft.snapshot()
	saving := task.New("Saving "+d.Name, func(j *task.Job) error {
		saved, err := j.SavePersonalityWith(j.Officer, d, station.SaveOptions{})
		saySaved(j, saved)
		return err
	})
	s.Tasks.Run(s.storing(d, saving))
}

func saySaved(j *task.Job, saved station.Saved) {
	words := fmt.Sprintf("The vault has %s as revision %d", saved.Name, saved.Number)
	for _, other := range saved.Others {
		words += fmt.Sprintf(", %s as revision %d", other.Name, other.Number)
	}
	if saved.Outdated > 0 {
		words += fmt.Sprintf(". That leaves %s to write", text.Count(saved.Outdated, "radio"))
	}
	j.Say(ui.Good, "%s", words)
}

// revisions lists the vault's revisions of the draft, and how each differs from it.
func (s *Screen) revisions() {
	w := s.Window
	history := ui.NewList(w, "It has not been saved yet.",
		ui.Col("Revision", 0.8, func(r store.Revision) int { return r.Number }),
		ui.Col("Saved", 1.3, func(r store.Revision) string { return ui.When(r.Saved) }),
		ui.Col("By", 1, func(r store.Revision) string { return r.Operator }),
		ui.Col("Note", 2.5, func(r store.Revision) string { return r.Note }),
	)
	differences := ui.NewList(w, "No difference.", ui.Col("From that revision to your draft", 1, changeMark))

	var dialog *ui.Popup
	var chosen store.Revision
	open := w.Button("Open that revision", nil, func() {
		dialog.Close()
		s.openRevision(chosen.Name, chosen.Number)
	})
	open.Disable()
	history.OnSelected = func(r store.Revision) {
		old, err := personality.Parse([]byte(r.YAML))
		if err != nil {
			return
		}
		chosen = r
		differences.Set(personality.Diff(old.Personality, s.draft.Personality))
		open.Enable()
	}
	body := ui.AtLeast(0, 400, container.NewGridWithRows(2, history, differences))
	dismiss := ui.Primary(w.Button("Close", nil, func() { dialog.Close() }))
	dialog = w.Popup("Revisions of "+s.draft.Name, 760, body, open, dismiss)
	dialog.Show()

	ofAnother := func(r store.Revision) bool { return r.Deleted || !strings.EqualFold(r.Name, s.draft.Name) }
	history.Set(slices.DeleteFunc(snapshot.NewestFirst(s.Records.Revisions), ofAnother))
	history.Select(func(store.Revision) bool { return true })
}

func changeMark(change personality.Change) ui.Mark {
	if change.Weakens {
		return ui.Doubtful.Mark("WEAKENS PRIVACY: " + change.String())
	}
	return ui.Plain.Mark(change.String())
}
