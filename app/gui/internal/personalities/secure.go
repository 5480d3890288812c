package personalities

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality/model"
)

// secureView lists every secure entry.
type secureView struct {
	list *ui.List[station.SecureEntry]
	// reading numbers the fetches, so that a slow one cannot overwrite a later.
	reading int
}

func (s *Screen) newSecureView() *secureView {
	type entry = station.SecureEntry
	list := ui.NewList(s.Window, "",
		ui.Col("Entry", 2, func(e entry) model.Ref { return e.Entry }),
		ui.Col("Strapping", 1.1, strappingOf),
		ui.Col("Key", 1.5, keyOf),
		ui.Col(wording.SLNLabel, 1, slnOf),
		ui.Col("Zones", 1.4, func(e entry) string { return text.Some(e.Zones) }),
		ui.Col("Radios without it", 1.9, lackingOf),
	)
	list.OnSelected = func(e entry) {
		list.Unselect()
		facts := ui.FactSheet(
			ui.FactOf("Strapping", strappingOf(e)),
			ui.FactOf("Key", keyOf(e).Words),
			ui.FactOf(wording.SLNLabel, slnOf(e)),
			ui.FactOf("Zones", cmp.Or(strings.Join(e.Zones, ", "), "none")),
			ui.FactOf("Radios whose plan lacks the key", cmp.Or(strings.Join(e.Lacking, ", "), "none")),
		)
		goThere := ui.Action{Label: "Go to the entry", Do: func() { s.goTo(e.Path) }}
		s.Window.Present(string(e.Entry), ui.MessageWidth, facts, goThere)
	}
	return &secureView{list: list}
}

func strappingOf(e station.SecureEntry) string { return ui.Sentence(e.Privacy.Words()) }

func keyOf(e station.SecureEntry) ui.Mark {
	switch {
	case e.SLN == nil:
		return ui.Bad.Mark("Not chosen")
	case len(e.Keys) == 0:
		return ui.Doubtful.Mark("Not in the vault")
	}
	return ui.Plain.Mark(text.Some(e.Keys))
}

func slnOf(e station.SecureEntry) string {
	if e.SLN == nil {
		return ""
	}
	return fmt.Sprint(*e.SLN)
}

func lackingOf(e station.SecureEntry) ui.Mark {
	if len(e.Lacking) == 0 {
		return ui.Plain.Mark("None")
	}
	return ui.Bad.Mark(fmt.Sprintf("%d: %s", len(e.Lacking), text.SomeInOrder(e.Lacking)))
}

// secureEntries returns the list, which fills once the radios' plans have been read.
func (s *Screen) secureEntries() fyne.CanvasObject {
	v := s.secure
	v.reading++
	reading := v.reading
	p := s.draft.Clone()
	s.Tasks.Fetch(func(st *station.Station) func() {
		entries, err := st.SecureEntries(p)
		return func() {
			if reading != v.reading {
				return
			}
			v.list.SetWhenEmpty("No entry is secure.")
			if err != nil {
				v.list.SetWhenEmpty(wording.Failure(err).Words)
			}
			v.list.Set(entries)
		}
	})
	return v.list
}
