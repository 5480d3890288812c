package fleet

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/store"
)

// roster is the tab of all radios, or of the radios and keys that a search finds.
type roster struct {
	view   fyne.CanvasObject
	radios *kit.TickList[*records.Radio]
	keys   *kit.List[*store.Key]
	// keyPanel is empty unless a search has found keys.
	keyPanel *fyne.Container
	known    *records.Records
	// keysLead is set where a key answers the search better than any radio.
	keysLead bool
}

func newRoster(s *Screen) *roster {
	type radio = *records.Radio
	checked := kit.Col("Checked", 1.05, func(r radio) string { return text.Age(r.Audit.Checked) })
	checked.Order = func(a, b radio) int { return b.Audit.Checked.Compare(a.Audit.Checked) }
	r := &roster{known: s.Records, keyPanel: container.NewStack()}
	r.radios = kit.NewTickList(s.Window, "No radio matches.", radioName,
		kit.Col("Radio", 1.3, radioName),
		kit.Col("Result", 1.5, standing),
		kit.Col("Holder", 1.4, func(r radio) string { return r.Holder }),
		kit.Col("Status", 0.85, func(r radio) string { return wording.Status(r.Status).Words }),
		kit.Col(wording.RadioIDLabel, 0.9, func(r radio) string { return text.NonZero(r.ID) }),
		kit.Col("Serial", 1.3, func(r radio) native.Serial { return r.Serial }),
		kit.Col("Key groups", 1.6, func(r radio) string { return strings.Join(r.Plan.Groups, ", ") }),
		checked,
	)
	buttons := kit.Row()
	r.radios.OnSelected = func(r radio) { s.OpenRadio(r.Name) }
	r.radios.OnTicked = func() { kit.Replace(buttons, s.Window.Buttons(s.editActions(r.radios)...)...) }
	r.keys = kit.NewList(s.Window, "", views.KeyColumns()...)
	r.keys.OnSelected = func(key *store.Key) { s.GoToKey(key.Ref) }

	foot := kit.Sides{Left: r.radios.Controls(), Right: buttons}.Around(kit.Row())
	r.view = kit.Above(r.keyPanel, kit.Card(kit.Sides{Bottom: foot}.Around(r.radios)))
	return r
}

// standing is red only for what is urgent.
func standing(r *records.Radio) kit.Mark {
	mark := wording.Status(r.Audit.Standing())
	switch {
	case slices.Contains(r.Audit.Causes, "compromised-keys"):
		return kit.Bad.Mark("Compromised keys")
	case slices.Contains(r.Audit.Causes, "never-keyed") && !r.Audit.Causes[0].IsUrgent():
		return kit.Neutral.Mark("Not keyed yet")
	case !r.Audit.OK && len(r.Audit.Causes) > 0 && !r.Audit.Causes[0].IsUrgent():
		mark.Mood = kit.Doubtful
	}
	return mark
}

func (r *roster) show(query records.Query) {
	const mostKeyRows = 3
	radios, bestRadio := records.Find(r.known.Radios, query.Radio)
	r.radios.SetAmong(records.All(r.known.Radios), radios)

	keys, bestKey := records.Find(r.known.Keys, query.Key)
	before := r.keyPanel.MinSize()
	if query.IsEmpty() || len(keys) == 0 {
		r.keysLead = false
		r.radios.SetWhenEmpty("No radio matches.")
		kit.Replace(r.keyPanel)
	} else {
		r.keysLead = bestKey > bestRadio
		r.keys.Set(keys)
		r.radios.SetWhenEmpty("Open a key above, to see which radios hold it.")
		kit.Replace(r.keyPanel, kit.Card(kit.ForRows(min(len(keys), mostKeyRows), r.keys)))
	}
	if r.keyPanel.MinSize() != before {
		r.view.Refresh()
	}
}

func (r *roster) openBest() {
	if r.keysLead {
		r.keys.Select(func(*store.Key) bool { return true })
	} else {
		r.radios.Select(func(*records.Radio) bool { return true })
	}
}

func (r *roster) focus() {
	if r.keysLead {
		r.keys.Focus()
	} else {
		r.radios.Focus()
	}
}
