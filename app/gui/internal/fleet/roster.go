package fleet

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/store"
)

// roster is the tab of all radios, or of the radios and keys that a search finds.
type roster struct {
	screen *Screen
	view   fyne.CanvasObject
	// listPanel has radios, whose columns have these titles.
	listPanel *fyne.Container
	titles    []string
	radios    *ui.TickList[*snapshot.Radio]
	keys      *ui.List[*store.Key]
	// keyPanel is empty unless a search has found keys.
	keyPanel *fyne.Container
	known    *snapshot.Records
	// keysLead is set where a key answers the search better than any radio.
	keysLead bool
}

func newRoster(s *Screen) *roster {
	r := &roster{screen: s, known: s.Records, keyPanel: container.NewStack(), listPanel: container.NewStack()}
	r.keys = ui.NewList(s.Window, "", views.KeyColumns()...)
	r.keys.OnSelected = func(key *store.Key) { s.GoToKey(key.Ref) }
	r.makeList()
	r.view = ui.Above(r.keyPanel, ui.Card(r.listPanel))
	return r
}

// makeList makes it anew if its columns have changed.
func (r *roster) makeList() {
	s := r.screen
	columns := s.chosenColumns()
	if r.radios != nil && slices.Equal(r.titles, titlesOf(columns)) {
		return
	}
	r.titles = titlesOf(columns)
	fields := []ui.Field[*snapshot.Radio]{ui.Col("Radio", 1.3, radioName)}
	for _, c := range columns {
		fields = append(fields, c.field)
	}
	list := ui.NewTickList(s.Window, "No radio matches.", radioName, fields...)
	buttons := ui.Row()
	list.OnSelected = func(radio *snapshot.Radio) { s.OpenRadio(radio.Name) }
	list.OnTicked = func() {
		ui.Replace(buttons, s.Window.Buttons(slices.Concat(s.listActions(list), s.editActions(list))...)...)
	}
	foot := ui.Sides{Left: list.Controls(), Right: buttons}.Around(ui.Row())
	r.radios = list
	ui.Replace(r.listPanel, ui.Sides{Bottom: foot}.Around(list))
}

// standing is red only for what is urgent.
func standing(r *snapshot.Radio) ui.Mark {
	mark := wording.Status(r.Audit.Standing())
	switch {
	case slices.Contains(r.Audit.Causes, "compromised-keys"):
		return ui.Bad.Mark("Compromised keys")
	case r.Status == store.InRepair:
		return ui.Neutral.Mark("In repair")
	case len(r.Audit.Causes) == 1 && r.Audit.Causes[0] == "foreign-keys":
		return ui.Doubtful.Mark("Keyed; has other keys")
	case slices.Contains(r.Audit.Causes, "never-keyed") && !r.Audit.Causes[0].IsUrgent():
		return ui.Neutral.Mark("Not keyed yet")
	case !r.Audit.OK && len(r.Audit.Causes) > 0 && !r.Audit.Causes[0].IsUrgent():
		mark.Mood = ui.Doubtful
	}
	return mark
}

func (r *roster) show(query snapshot.Query) {
	const mostKeyRows = 3
	r.makeList()
	radios, bestRadio := snapshot.Find(r.known.Radios, query.Radio)
	r.radios.SetAmong(snapshot.All(r.known.Radios), radios)

	keys, bestKey := snapshot.Find(r.known.Keys, query.Key)
	before := r.keyPanel.MinSize()
	if query.IsEmpty() || len(keys) == 0 {
		r.keysLead = false
		r.radios.SetWhenEmpty("No radio matches.")
		ui.Replace(r.keyPanel)
	} else {
		r.keysLead = bestKey > bestRadio
		r.keys.Set(keys)
		r.radios.SetWhenEmpty("Open a key above, to see which radios hold it.")
		ui.Replace(r.keyPanel, ui.Card(ui.ForRows(min(len(keys), mostKeyRows), r.keys)))
	}
	if r.keyPanel.MinSize() != before {
		r.view.Refresh()
	}
}

func (r *roster) openBest() {
	if r.keysLead {
		r.keys.Select(func(*store.Key) bool { return true })
	} else {
		r.radios.Select(func(*snapshot.Radio) bool { return true })
	}
}

func (r *roster) focus() {
	if r.keysLead {
		r.keys.Focus()
	} else {
		r.radios.Focus()
	}
}
