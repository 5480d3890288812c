package fleet

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/store"
)

// roster is the tab of all radios, or of the radios and keys that a search finds.
type roster struct {
	view   fyne.CanvasObject
	radios *ui.TickList[*snapshot.Radio]
	keys   *ui.List[*store.Key]
	// keyPanel is empty unless a search has found keys.
	keyPanel *fyne.Container
	known    *snapshot.Records
	// keysLead is set where a key answers the search better than any radio.
	keysLead bool
}

func newRoster(s *Screen) *roster {
	type radio = *snapshot.Radio
	checked := ui.Col("Checked", 1.05, func(r radio) string { return text.Age(r.Audit.Checked) })
	checked.Order = func(a, b radio) int { return b.Audit.Checked.Compare(a.Audit.Checked) }
	r := &roster{known: s.Records, keyPanel: container.NewStack()}
	r.radios = ui.NewTickList(s.Window, "No radio matches.", radioName,
		ui.Col("Radio", 1.3, radioName),
		ui.Col("Result", 1.5, standing),
		ui.Col("Holder", 1.4, func(r radio) string { return r.Holder }),
		ui.Col("Status", 0.85, func(r radio) string { return wording.Status(r.Status).Words }),
		ui.Col(wording.RadioIDLabel, 0.9, func(r radio) string { return text.NonZero(r.ID) }),
		ui.Col("Serial", 1.3, func(r radio) native.Serial { return r.Serial }),
		ui.Col("Key groups", 1.6, func(r radio) string { return strings.Join(r.Plan.Groups, ", ") }),
		checked,
	)
	buttons := ui.Row()
	r.radios.OnSelected = func(r radio) { s.OpenRadio(r.Name) }
	r.radios.OnTicked = func() { ui.Replace(buttons, s.Window.Buttons(s.editActions(r.radios)...)...) }
	r.keys = ui.NewList(s.Window, "", views.KeyColumns()...)
	r.keys.OnSelected = func(key *store.Key) { s.GoToKey(key.Ref) }

	foot := ui.Sides{Left: r.radios.Controls(), Right: buttons}.Around(ui.Row())
	r.view = ui.Above(r.keyPanel, ui.Card(ui.Sides{Bottom: foot}.Around(r.radios)))
	return r
}

// standing is red only for what is urgent.
func standing(r *snapshot.Radio) ui.Mark {
	mark := wording.Status(r.Audit.Standing())
	switch {
	case slices.Contains(r.Audit.Causes, "compromised-keys"):
		return ui.Bad.Mark("Compromised keys")
	case slices.Contains(r.Audit.Causes, "never-keyed") && !r.Audit.Causes[0].IsUrgent():
		return ui.Neutral.Mark("Not keyed yet")
	case !r.Audit.OK && len(r.Audit.Causes) > 0 && !r.Audit.Causes[0].IsUrgent():
		mark.Mood = ui.Doubtful
	}
	return mark
}

func (r *roster) show(query snapshot.Query) {
	const mostKeyRows = 3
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
