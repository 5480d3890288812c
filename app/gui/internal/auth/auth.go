// Package auth is the screen of the keys by which radios prove themselves to a trunked system.
package auth

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
	// Target is the chosen cable.
	Target *station.Target
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())
}

// Screen is the Authentication screen.
type Screen struct {
	Needs
	body, buttons, about *fyne.Container
	keys                 *kit.List[station.AuthKey]
	past                 *kit.Check
	// reading numbers the fetches, so that a slow one cannot overwrite a later.
	reading int
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, buttons: kit.Row(), about: container.NewStack()}
	type key = station.AuthKey
	s.keys = kit.NewList(s.Window, "The vault has no authentication key yet.",
		kit.Col("Radio", 1.4, func(k key) string { return cmp.Or(k.RadioName, "(no record)") }),
		kit.Col("SUID", 1.4, func(k key) p25.SUID { return k.SUID }),
		kit.Col(wording.RadioIDLabel, 0.9, func(k key) p25.UnitID { return k.SUID.Unit() }),
		kit.Col("Check value", 1, func(k key) keyloader.CheckValue { return k.CheckValue }),
		kit.Col("State", 2.6, stateOf),
		kit.Col("Since", 1.3, func(k key) string { return kit.When(k.Changed) }),
		kit.Col("Exported", 1.5, exportOf),
	)
	s.keys.OnSelected = s.showKey
	s.past = kit.NewCheck("Show past keys too", func(bool) { s.Refresh() })
	filters := kit.Sides{Right: s.past}.Around(s.keys.SearchBox("Search by radio, SUID or check value"))
	body := kit.Above(kit.Card(s.about), kit.Card(kit.Above(filters, s.keys)))
	s.body = container.NewStack(kit.Page("Authentication keys", body, s.buttons))
	return s
}

func (s *Screen) actions() (buttons, more []kit.Action) {
	noCable := !station.IsNetworkPort(s.Target.Port)
	chooseCable := func() { s.ChooseCable(s.Refresh) }
	buttons = []kit.Action{
		{Label: "Choose the cable…", Do: chooseCable, Hidden: !noCable, Needs: station.MayKeyRadios},
		{Label: "Load the radio's key…", Icon: kit.Glyph("key"), Do: s.load, Hidden: noCable},
		{Label: "List its SUIDs", Icon: theme.ListIcon(), Do: s.listSUIDs, Hidden: noCable},
		{Label: "Export for the centre…", Icon: theme.UploadIcon(), Do: s.export, Needs: station.MayExportKeys},
	}
	more = []kit.Action{
		{Label: "Type in a given key…", Do: s.typeIn, Needs: station.MayManageKeys},
		{Label: "Erase from the radio…", Do: s.erase, Hidden: noCable},
		{Label: "Forget a SUID…", Do: s.askToForget, Needs: station.MayDestroyKeys},
	}
	return buttons, more
}

var states = map[store.AuthState]kit.Mark{
	store.AuthWaiting:      kit.Doubtful.Mark("Not loaded yet"),
	store.AuthAcknowledged: kit.Good.Mark("The radio said that it took it"),
	store.AuthUnknown:      kit.Doubtful.Mark("No answer; load it again"),
	store.AuthMissing:      kit.Bad.Mark("The radio lacks it; load it again"),
}

func stateOf(key station.AuthKey) kit.Mark {
	if key.Exposed {
		return kit.Bad.Mark("Exposed; have the centre revoke it")
	}
	return cmp.Or(states[key.State], kit.Neutral.Mark(kit.Sentence(string(key.State))))
}

// exportOf warns of a key that a radio uses, and that the centre cannot have had from this vault.
func exportOf(key station.AuthKey) kit.Mark {
	switch {
	case !key.Exported.IsZero():
		return kit.Plain.Mark(kit.When(key.Exported))
	case key.State == store.AuthAcknowledged && !key.Exposed:
		return kit.Doubtful.Mark("Not yet")
	}
	return kit.Plain.Mark("No")
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh reads the vault's authentication keys, which no other screen needs.
func (s *Screen) Refresh() {
	about := "A trunked system can demand that each radio prove a key of its own. The key belongs to a SUID, which " +
		"is WACN.SYSTEM.RADIO in hex. Load it into the radio, and then export it for the system's authentication centre."
	if !station.IsNetworkPort(s.Target.Port) && s.Window.Allows(station.MayKeyRadios) {
		about += " It goes in over the programming cable, so choose Motorola APX over USB, or the radio's address."
	}
	kit.Replace(s.about, kit.Paragraph(about))
	buttons, more := s.actions()
	kit.Replace(s.buttons, append(s.Window.Buttons(buttons...), s.Window.ActionMenu("More", more...))...)
	s.body.Refresh()

	s.reading++
	reading := s.reading
	past := s.past.Checked
	s.Tasks.Fetch(func(st *station.Station) func() {
		keys, err := st.AuthKeys(past)
		return func() {
			if err != nil {
				s.Tasks.Bar.Say(wording.Failure(err))
			} else if reading == s.reading {
				s.keys.Set(records.NewestFirst(keys))
			}
		}
	})
}

func (s *Screen) showKey(key station.AuthKey) {
	s.keys.Unselect()
	facts := kit.FactSheet(
		kit.FactOf("Radio", key.RadioName),
		kit.FactOf("Check value", key.CheckValue),
		kit.FactOf("State", stateOf(key).Words),
		kit.FactOf("Since", kit.When(key.Changed)),
		kit.FactOf("Exported", exportOf(key).Words),
	)
	forget := kit.Action{
		Label:  "Forget this SUID…",
		Do:     func() { s.Tasks.Run(forgetting(key.SUID)) },
		Hidden: key.State == store.AuthForgotten,
		Needs:  station.MayDestroyKeys,
	}
	s.Window.Present("SUID "+key.SUID.String(), kit.MessageWidth, facts, forget)
}
