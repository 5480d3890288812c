package personalities

import (
	"errors"
	"slices"
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality"
)

// sharedSystems names those of the draft.
func (s *Screen) sharedSystems() []string {
	latest, _ := s.latest()
	return latest.SharedSystems()
}

// usersOf names the other personalities that share a system, whether or not the draft does.
func (s *Screen) usersOf(system string) []string {
	for _, shared := range station.SharedSystems(s.Records.Revisions) {
		if shared.Name == system {
			isOwn := func(name string) bool { return strings.EqualFold(name, s.draft.Name) }
			return slices.DeleteFunc(shared.Personalities, isOwn)
		}
	}
	return nil
}

// sharedWith names the personalities that change with one of the draft's systems.
func (s *Screen) sharedWith(system string) []string {
	if !slices.Contains(s.sharedSystems(), system) {
		return nil
	}
	return s.usersOf(system)
}

// shareSystems has the officer tick the systems to share, among the draft's and those that others share.
func (s *Screen) shareSystems() {
	var names []string
	for _, system := range s.draft.Systems {
		names = append(names, system.Name)
	}
	for _, system := range station.SharedSystems(s.Records.Revisions) {
		if !slices.Contains(names, system.Name) && len(s.usersOf(system.Name)) > 0 {
			names = append(names, system.Name)
		}
	}
	before := slices.DeleteFunc(s.sharedSystems(), func(name string) bool { return s.draft.System(name) == nil })
	itself := func(name string) string { return name }
	systems := ui.NewTickList(s.Window, "There is no system yet.", itself,
		ui.Col("System", 1, itself),
		ui.Col("Also used by", 1.6, func(name string) string { return text.Some(s.usersOf(name)) }),
		ui.Col("If selected", 1.8, s.sharingEffect),
	)
	systems.Set(names)
	systems.Tick(before...)
	advice := ui.Aside("A change to a shared system reaches every personality that uses it. Each has its own zones. " +
		"Deselect a system to keep a copy of its own.")
	body := ui.Column(advice, systems.WithSearch(6))
	s.Window.AskWithTable("Shared systems of "+s.draft.Name, "Save", body, func() error {
		ticked := systems.Ticked()
		options := station.SaveOptions{Share: without(ticked, before), Unshare: without(before, ticked)}
		if len(options.Share)+len(options.Unshare) == 0 {
			return errors.New("select a system to share it, or deselect one that is shared")
		}
		s.Tasks.Run(s.savingShared(options))
		return nil
	})
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func (s *Screen) sharingEffect(system string) string {
	switch {
	case s.draft.System(system) == nil:
		return "It is added to this personality"
	case slices.Contains(s.sharedSystems(), system):
		return "It stays shared"
	case len(s.usersOf(system)) > 0:
		return "Theirs replaces this personality's own"
	}
	return "Other personalities can use it"
}

// savingShared saves the draft, and goes on with what was saved, which may have gained systems.
func (s *Screen) savingShared(options station.SaveOptions) task.Task {
	d := s.draft.snapshot()
	options.Note = "its shared systems changed"
	return task.New("Saving "+d.Name, func(j *task.Job) error {
		saved, err := j.SavePersonalityWith(j.Officer, d, options)
		if err != nil {
			return err
		}
		saySaved(j, saved)
		next, err := personality.Parse([]byte(saved.YAML))
		j.Then = func() { s.goOnWith(next, saved.Revision) }
		return err
	})
}
