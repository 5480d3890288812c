// Package auth is the screen of the keys by which radios prove themselves to a trunked system.
package auth

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Target is the chosen cable.
	Target *station.Target
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())
}

// Screen is the Authentication screen.
type Screen struct {
	Needs
	body, buttons, about *fyne.Container
	keys                 *ui.List[station.AuthKey]
	past                 *ui.Check
	// reading numbers the fetches, so that a slow one cannot overwrite a later.
	reading int
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, buttons: ui.Row(), about: container.NewStack()}
	type key = station.AuthKey
	s.keys = ui.NewList(s.Window, "The vault has no authentication key yet.",
		ui.Col("Radio", 1.4, func(k key) string { return cmp.Or(k.RadioName, "(no record)") }),
		ui.Col("SUID", 1.4, func(k key) p25.SUID { return k.SUID }),
		ui.Col(wording.RadioIDLabel, 0.9, func(k key) p25.UnitID { return k.SUID.Unit() }),
		ui.Col("Check value", 1, func(k key) keyloader.CheckValue { return k.CheckValue }),
		ui.Col("State", 2.6, stateOf),
		ui.Col("Since", 1.3, func(k key) string { return ui.When(k.Changed) }),
		ui.Col("Exported", 1.5, exportOf),
	)
	s.keys.OnSelected = s.showKey
	s.past = ui.NewCheck("Show past keys too", func(bool) { s.Refresh() })
	filters := ui.Sides{Right: s.past}.Around(s.keys.SearchBox("Search by radio, SUID or check value"))
	body := ui.Above(ui.Card(s.about), ui.Card(ui.Above(filters, s.keys)))
	s.body = container.NewStack(ui.Page("Authentication keys", body, s.buttons))
	return s
}

func (s *Screen) actions() (buttons, more []ui.Action) {
	noCable := !station.IsNetworkPort(s.Target.Port)
	chooseCable := func() { s.ChooseCable(s.Refresh) }
	buttons = []ui.Action{
		{Label: "Choose the cable…", Do: chooseCable, Hidden: !noCable, Needs: station.MayKeyRadios},
		{Label: "Load the radio's key…", Icon: ui.Glyph("key"), Do: s.load, Hidden: noCable},
		{Label: "List its SUIDs", Icon: theme.ListIcon(), Do: s.listSUIDs, Hidden: noCable},
		{Label: "Export for the auth center…", Icon: theme.UploadIcon(), Do: s.export, Needs: station.MayExportKeys},
	}
	more = []ui.Action{
		{Label: "Type in an issued key…", Do: s.typeIn, Needs: station.MayManageKeys},
		{Label: "Erase from the radio…", Do: s.erase, Hidden: noCable},
		{Label: "Forget a SUID…", Do: s.askToForget, Needs: station.MayDestroyKeys},
	}
	return buttons, more
}

var states = map[store.AuthState]ui.Mark{
	store.AuthWaiting:      ui.Doubtful.Mark("Not loaded yet"),
	store.AuthAcknowledged: ui.Good.Mark("Acknowledged by the radio"),
	store.AuthUnknown:      ui.Doubtful.Mark("No answer; load it again"),
	store.AuthMissing:      ui.Bad.Mark("The radio lacks it; load it again"),
}

func stateOf(key station.AuthKey) ui.Mark {
	if key.Exposed {
		return ui.Bad.Mark("Exposed; have the center revoke it")
	}
	return cmp.Or(states[key.State], ui.Neutral.Mark(ui.Sentence(string(key.State))))
}

// exportOf warns of a key that a radio uses, and that the centre cannot have had from this vault.
func exportOf(key station.AuthKey) ui.Mark {
	switch {
	case !key.Exported.IsZero():
		return ui.Plain.Mark(ui.When(key.Exported))
	case key.State == store.AuthAcknowledged && !key.Exposed:
		return ui.Doubtful.Mark("Not yet")
	}
	return ui.Plain.Mark("No")
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh reads the vault's authentication keys, which no other screen needs.
func (s *Screen) Refresh() {
	about := "A trunked system can demand that each radio prove a key of its own. " +
		"The key belongs to a subscriber ID (SUID), which " +
		"is WACN.SYSTEM.RADIO in hex. Load it into the radio, and then export it for the system's authentication center."
	if !station.IsNetworkPort(s.Target.Port) && s.Window.Allows(station.MayKeyRadios) {
		about += " It goes in over the programming cable, so choose Motorola APX over USB, or the radio's address."
	}
	ui.Replace(s.about, ui.Paragraph(about))
	buttons, more := s.actions()
	ui.Replace(s.buttons, append(s.Window.Buttons(buttons...), s.Window.ActionMenu("More", more...))...)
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
				s.keys.Set(snapshot.NewestFirst(keys))
			}
		}
	})
}

func (s *Screen) showKey(key station.AuthKey) {
	s.keys.Unselect()
	facts := ui.FactSheet(
		ui.FactOf("Radio", key.RadioName),
		ui.FactOf("Check value", key.CheckValue),
		ui.FactOf("State", stateOf(key).Words),
		ui.FactOf("Since", ui.When(key.Changed)),
		ui.FactOf("Exported", exportOf(key).Words),
	)
	forget := ui.Action{
		Label:  "Forget this SUID…",
		Do:     func() { s.Tasks.Run(forgetting(key.SUID)) },
		Hidden: key.State == store.AuthForgotten,
		Needs:  station.MayDestroyKeys,
	}
	s.Window.Present("SUID "+key.SUID.String(), ui.MessageWidth, facts, forget)
}
