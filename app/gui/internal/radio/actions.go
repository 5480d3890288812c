package radio

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
)

// Until a radio has answered, it is offered what every radio can do.

func (s *Screen) isKeywrights() bool { return s.info != nil && !s.info.KeyFill }

func (s *Screen) isOwned() bool { return s.isKeywrights() && s.info.Owned }

// takesKeys is false for a Keywright radio that is blank, or another vault's.
func (s *Screen) takesKeys() bool { return s.Target.Port != "" && (!s.isKeywrights() || s.isOwned()) }

// takesRekeyMessages is false on a real Keywright radio's own cable, which does not carry them.
func (s *Screen) takesRekeyMessages() bool {
	return s.Target.Port != "" && (!s.isKeywrights() || strings.HasPrefix(s.Target.Port, station.SimPrefix))
}

// run is the action of work that needs no input.
func (s *Screen) run(name string, work func(*task.Job) error) func() {
	return func() { s.Tasks.Run(s.onRadio(name, work)) }
}

func (s *Screen) mainActions() []ui.Action {
	noCable := s.Target.Port == ""
	isEnrolled := s.isOwned() || s.info != nil && s.info.KnownBy == "RSI"
	return []ui.Action{
		{
			Label:  "Key it to its plan",
			Icon:   theme.ViewRefreshIcon(),
			Do:     s.run("Keying the radio", s.sync),
			Hidden: !s.takesKeys(),
		},
		{Label: "Load keys…", Icon: ui.Glyph("key"), Do: s.loadKeys, Hidden: !s.takesKeys()},
		{Label: "Audit", Icon: ui.Glyph("shield"), Do: s.run("Auditing", s.audit), Hidden: !s.takesKeys()},
		{
			Label:  s.enrollment() + "…",
			Icon:   theme.ContentAddIcon(),
			Do:     s.Enrol,
			Hidden: noCable || isEnrolled,
			Needs:  station.MayProgramRadios,
		},
		{Label: "Identify the radio", Icon: theme.InfoIcon(), Do: s.Identify, Hidden: noCable},
	}
}

func (s *Screen) keyActions() []ui.Action {
	return []ui.Action{
		{Label: "List its keys", Do: s.run("Listing its keys", s.inventory), Hidden: !s.takesKeys()},
		{Label: "List its keysets", Do: s.run("Listing its keysets", s.keysets), Hidden: !s.takesKeys()},
		{Label: "Change over to a keyset…", Do: s.changeover, Hidden: !s.takesKeys()},
		{Label: "Its authentication key…", Do: s.GoToAuthentication, Hidden: !station.IsNetworkPort(s.Target.Port)},
		{Label: "Erase a key…", Do: s.erase, Hidden: !s.takesKeys()},
		{Label: "Erase all keys (zeroize)…", Do: s.Zeroize, Hidden: s.Target.Port == ""},
	}
}

func (s *Screen) programmingActions() []ui.Action {
	if !s.isOwned() {
		return nil
	}
	return []ui.Action{
		{Label: "Write a personality…", Do: s.writePersonality, Needs: station.MayProgramRadios},
		{Label: "Read its personality", Do: s.run("Reading its personality", s.readPersonality)},
		{Label: "Update its firmware…", Do: s.updateFirmware, Needs: station.MayProgramRadios},
		{Label: "Roll back firmware…", Do: func() { s.Tasks.Run(task.RollingBack("")) }, Needs: station.MayProgramRadios},
	}
}

func (s *Screen) rekeyActions() []ui.Action {
	askToForward := func() { s.Tasks.AskFile("Forward rekey messages", "", s.forward) }
	askForAnswers := func() { s.Tasks.AskFile("Record a radio's answers", "", s.RecordAnswers) }
	return []ui.Action{
		{Label: "Show its settings", Do: s.run("Reading its settings", s.showRekeySettings), Hidden: !s.takesKeys()},
		{Label: "Change an RSI…", Do: s.changeRSI, Hidden: !s.takesKeys()},
		{Label: "Change the KMF…", Do: s.changeKMF, Hidden: !s.takesKeys()},
		{Label: "Set up rekeying…", Do: s.setUpRekeying, Hidden: !s.takesKeys(), Needs: station.MayManageKeys},
		{Label: "Rekey over the air…", Do: s.rekeyOverTheAir, Hidden: !s.takesRekeyMessages()},
		{Label: "Store in a file…", Do: s.rekeyToFile},
		{Label: "Forward a file…", Do: askToForward, Hidden: !s.takesRekeyMessages()},
		{Label: "Record a file's answers…", Do: askForAnswers},
	}
}

// serviceActions are for the security module of a Keywright radio.
func (s *Screen) serviceActions() []ui.Action {
	if !s.isKeywrights() {
		return nil
	}
	type st = station.Station
	notOurs := !s.isOwned()
	return []ui.Action{
		{Label: "Self-test", Do: s.run("Self-test", s.selfTest), Hidden: notOurs},
		{Label: "Error log", Do: s.run("Reading the error log", s.errorLog)},
		{
			Label:  "Clear the error log…",
			Do:     s.service("Clearing the error log", (*st).ClearErrorLog),
			Hidden: notOurs,
			Needs:  station.MayProgramRadios,
		},
		{Label: "Log in…", Do: s.LogIn, Hidden: notOurs},
		{Label: "Change a password…", Do: s.setPassword, Hidden: notOurs, Needs: station.MayProgramRadios},
		{Label: "Settings…", Do: s.configure, Hidden: notOurs, Needs: station.MayProgramRadios},
		{Label: "Licensed options…", Do: s.options, Hidden: notOurs, Needs: station.MayProgramRadios},
		{
			Label:  "Give it the firmware signing key",
			Do:     s.service("Giving the signing key", (*st).GiveSeed),
			Hidden: notOurs,
			Needs:  station.MayProgramRadios,
		},
		{
			Label:  "Erase its firmware signing key…",
			Do:     s.service("Erasing the signing key", (*st).EraseSeed),
			Hidden: notOurs,
			Needs:  station.MayProgramRadios,
		},
		{
			Label:  "Full zeroize…",
			Do:     s.service("Zeroizing fully", (*st).ZeroizeFully),
			Hidden: notOurs,
			Needs:  station.MayProgramRadios,
		},
		{Label: "Reset to blank…", Do: s.service("Resetting", (*st).Reset), Needs: station.MayProgramRadios},
	}
}

// troubleActions are for a radio that may not answer at all.
func (s *Screen) troubleActions() []ui.Action {
	if s.Target.Port == "" {
		return nil
	}
	isNetwork := station.IsNetworkPort(s.Target.Port)
	noAdapter := isNetwork || s.isKeywrights()
	isOtherMakers := isNetwork || s.info != nil && s.info.KeyFill
	details := func(j *task.Job) error { return s.adapter(j, false) }
	selfTest := func(j *task.Job) error { return s.adapter(j, true) }
	return []ui.Action{
		{Label: "Check the cable", Do: s.checkCable},
		{Label: "Adapter details", Do: s.run("Reading the adapter", details), Hidden: noAdapter},
		{Label: "Test the adapter, with no radio on it", Do: s.run("Testing the adapter", selfTest), Hidden: noAdapter},
		{
			Label:  s.enrollment() + " again…",
			Do:     s.Enrol,
			Hidden: s.info == nil || s.info.Name == "",
			Needs:  station.MayProgramRadios,
		},
		{
			Label:  "Start a Keywright radio's factory image…",
			Do:     s.startFactoryImage,
			Hidden: isOtherMakers,
			Needs:  station.MayProgramRadios,
		},
	}
}

func (s *Screen) drawActions() {
	w := s.Window
	var rows []fyne.CanvasObject
	for i, action := range s.Window.Offered(s.mainActions()) {
		button := ui.Leading(w.Button(action.Label, action.Icon, action.Do))
		if i == 0 {
			ui.Primary(button)
		}
		rows = append(rows, ui.AtLeast(0, 36, button))
	}
	rows = append(rows, ui.Quiet("More tasks"))
	for _, menu := range []*ui.Button{
		w.ActionMenu("List and erase", s.keyActions()...),
		w.ActionMenu("Personality and firmware", s.programmingActions()...),
		w.ActionMenu("Rekeying", s.rekeyActions()...),
		w.ActionMenu("Passwords and service", s.serviceActions()...),
		w.ActionMenu("Troubleshooting", s.troubleActions()...),
	} {
		rows = append(rows, ui.Leading(ui.Flat(menu)))
	}
	ui.Replace(s.buttons, rows...)
}

func (s *Screen) checkCable() {
	s.Tasks.Run(views.CheckingCable(s.Tasks, *s.Target, func(station.Checkup) {}))
}
