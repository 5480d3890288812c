package personalities

import (
	"fmt"
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/personality"
	"keywright/store"
)

// latest is the vault's revision of the draft, which plans follow.
func (s *Screen) latest() (_ store.Revision, isKept bool) {
	for _, r := range store.LatestRevisions(s.Records.Revisions) {
		if strings.EqualFold(r.Name, s.draft.Name) {
			return r, true
		}
	}
	return store.Revision{}, false
}

func (s *Screen) duplicate() {
	const advice = "The copy shares the systems that this one shares, and has zones of its own. " +
		"Changes that you have not saved go to the copy."
	s.askName("Duplicate", "", advice, func(j *task.Job, old, name string) (store.Revision, error) {
		return j.DuplicatePersonality(old, name)
	})
}

func (s *Screen) rename() {
	const advice = "The radios' plans follow the new name."
	s.askName("Rename", s.draft.Name, advice, func(j *task.Job, old, name string) (store.Revision, error) {
		return j.RenamePersonality(j.Officer, old, name)
	})
}

// naming saves one of the vault's personalities under another name.
type naming func(j *task.Job, old, name string) (store.Revision, error)

// askName goes on with the draft under a new name. One that was never saved only gets the name.
func (s *Screen) askName(verb, offered, advice string, save naming) {
	old := s.draft.Name
	name := s.Window.Entry(offered, "")
	items := ui.Items{ui.Item("New name", name), ui.Item("", ui.Aside(advice))}
	s.Tasks.Form(verb+" "+old, verb, items, func() (task.Task, error) {
		d := s.draft.snapshot()
		d.Name = name.Trimmed()
		_, isKept := s.latest()
		if !isKept && s.Records.HasPersonality(d.Name) {
			return task.Task{}, errNameTaken
		}
		return task.New("Naming "+d.Name, func(j *task.Job) (err error) {
			var saved store.Revision
			if isKept {
				saved, err = save(j, old, d.Name)
				j.Say(ui.Good, "The vault has %s as revision %d", saved.Name, saved.Number)
			}
			j.Then = func() { s.goOnWith(d, saved) }
			return err
		}), nil
	})
}

// goOnWith replaces the draft by one that has all its changes, and of which the vault has a revision.
func (s *Screen) goOnWith(d *personality.Document, saved store.Revision) {
	s.draft = &Draft{Document: d, storedAs: d.Name, saved: saved.Digest}
	s.grid.Open(s.draft)
	s.Opened(s.draft)
}

func (s *Screen) remove() {
	name := s.draft.Name
	_, isKept := s.latest()
	s.Tasks.Run(task.New("Deleting "+name, func(j *task.Job) error {
		j.Then = s.closeDraft
		if isKept {
			return j.DeletePersonality(j.Officer, name)
		}
		if !j.Officer.Confirm(station.Question{Action: fmt.Sprintf("Discard %q, which was never saved", name)}) {
			return station.ErrDeclined
		}
		return nil
	}))
}

func (s *Screen) closeDraft() {
	s.draft = nil
	ui.Replace(s.body)
	s.Opened(nil)
}
