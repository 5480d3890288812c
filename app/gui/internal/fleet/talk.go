package fleet

import (
	"slices"

	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

// side is the radios that talk with one key on an SLN, or with none.
type side struct {
	sln          p25.SLN
	key          string
	standing     ui.Mark
	radios, deaf []string
}

// talk is the tab that shows who hears whom.
type talk struct {
	screen *Screen
	tab    *container.TabItem
	sides  *ui.List[side]
	radios *ui.List[listener]
}

// listener is a radio of the chosen side, or one that cannot hear it.
type listener struct {
	name string
	part ui.Mark
}

func newTalk(s *Screen) *talk {
	t := &talk{screen: s}
	t.sides = ui.NewList(s.Window, "Checking the radios…",
		ui.Col(wording.SLNLabel, 1, func(d side) p25.SLN { return d.sln }),
		ui.Col("Talks with", 3.2, func(d side) string { return d.key }),
		ui.Col("Radios", 0.9, func(d side) int { return len(d.radios) }),
		ui.Col("Heard", 2.6, func(d side) ui.Mark { return d.standing }),
	)
	t.radios = ui.NewList(s.Window, "Choose a row, to see its radios.",
		ui.Col("Radio", 1, func(l listener) string { return l.name }),
		ui.Col("", 1.2, func(l listener) ui.Mark { return l.part }),
	)
	t.sides.OnSelected = t.show
	t.radios.OnSelected = func(l listener) { s.OpenRadio(l.name) }
	view := container.New(ui.Shares{6.6, 0.04, 3.4}, ui.Card(t.sides), ui.Row(), ui.Card(t.radios))
	t.tab = container.NewTabItem("Who hears whom", view)
	return t
}

func (t *talk) refresh() {
	t.screen.Tasks.Fetch(func(st *station.Station) func() {
		all, err := st.AuditTalk()
		sides := sidesOf(all)
		return func() {
			t.sides.SetWhenEmpty("No radio in service has a key, or a plan for one.")
			if err != nil {
				t.sides.SetWhenEmpty(wording.Failure(err).Words)
			}
			t.radios.Set(nil)
			t.sides.Set(sides)
			t.sides.Select(func(side) bool { return false })
		}
	})
}

// sidesOf has the mute radios first, and then the SLNs that are split.
func sidesOf(all []station.Talk) []side {
	var mute, split, rest []side
	for _, talk := range all {
		if len(talk.Mute) > 0 {
			mute = append(mute, side{sln: talk.SLN, key: "No key", standing: ui.Bad.Mark("Mute"), radios: talk.Mute})
		}
		list := &rest
		if talk.IsSplit() {
			list = &split
		}
		for _, s := range talk.Sides {
			standing := ui.Good.Mark("By all on record")
			if len(s.Deaf) > 0 {
				standing = ui.Bad.Mark("Not by " + text.Count(len(s.Deaf), "radio"))
			}
			*list = append(*list, side{sln: talk.SLN, key: ui.Sentence(s.Words()), standing: standing, radios: s.Radios,
				deaf: s.Deaf})
		}
		if len(talk.Unchecked) > 0 {
			unknown := ui.Neutral.Mark("Not checked")
			*list = append(*list, side{sln: talk.SLN, key: "Not known", standing: unknown, radios: talk.Unchecked})
		}
	}
	return slices.Concat(mute, split, rest)
}

func (t *talk) show(d side) {
	var all []listener
	for _, name := range d.deaf {
		all = append(all, listener{name: name, part: ui.Bad.Mark("Cannot hear them")})
	}
	for _, name := range d.radios {
		all = append(all, listener{name: name, part: ui.Plain.Mark("Is one of them")})
	}
	t.radios.Set(all)
}
