package gui

import (
	"slices"

	"keywright/app/gui/internal/auth"
	"keywright/app/gui/internal/line"
	"keywright/app/gui/internal/radio"
	"keywright/app/gui/internal/receive"
	"keywright/app/gui/internal/start"
	"keywright/app/station"
)

// This file joins the screens that share the cable.

// addKeyingScreens needs the other screens to have been made.
func (s *session) addKeyingScreens() {
	s.auth = auth.New(auth.Needs{
		Window:      s.window,
		Tasks:       s.tasks,
		Records:     &s.records,
		Target:      &s.target,
		ChooseCable: s.chooseCable,
	})
	s.radio = radio.New(radio.Needs{
		Window:             s.window,
		Tasks:              s.tasks,
		Records:            &s.records,
		Target:             &s.target,
		ChooseCable:        s.chooseCable,
		Recognised:         func(info station.Info) { s.attachment.recognised(info) },
		Swapped:            func() { s.attachment.forget("") },
		EditPersonality:    s.personalities.Edit,
		GoToAuthentication: func() { s.open(s.auth) },
	})
	s.line = line.New(s.lineNeeds())
	s.start = start.New(start.Needs{
		Window:       s.window,
		Tasks:        s.tasks,
		Records:      &s.records,
		Target:       &s.target,
		ChooseCable:  s.chooseCable,
		ImportKeys:   s.keys.AskImport,
		ImportRoster: s.fleet.AskRoster,
		GenerateKey:  s.keys.Generate,
		TypeKey:      s.keys.TypeIn,
		ReceiveKeys:  s.receiveKeys,
		AddRadio:     s.fleet.AddRadio,
		GoToFleet:    func() { s.open(s.fleet) },
		MakeSheet:    s.officers.MakeSheet,
		GoToKits:     s.goToKits,
		StartKeying: func() {
			s.open(s.line)
			s.line.Start()
		},
	})
	s.attachment = newAttachment(s)
}

func (s *session) lineNeeds() line.Needs {
	needs := line.Needs{
		Window:      s.window,
		Tasks:       s.tasks,
		Records:     &s.records,
		Target:      &s.target,
		Play:        s.play,
		Adjust:      s.adjustLine,
		IsOpen:      func() bool { return s.current == s.line },
		ChooseCable: s.chooseCable,
		Starting:    func() { s.attachment.forget("") },
		GoToRadio:   s.goToRadio,
		GoToJob:     s.goToJob,
		Inspect:     s.byHand(func() {}),
		Enrol:       s.byHand(s.radio.Enrol),
		LogIn:       s.byHand(s.radio.LogIn),
		Zeroize:     s.byHand(s.radio.Zeroize),
	}
	if s.vault.IsDemo() {
		needs.Offer = line.Cables{Ports: station.SimPrefix + "unit-*", Link: station.KFDshield}
		needs.ScanHint = "type unit-6's serial number, SIM-0106, and Enter"
	}
	return needs
}

// byHand takes a radio from the line to One radio, and there starts some work on it.
func (s *session) byHand(work func()) func(station.Target) {
	return func(at station.Target) {
		if at.Port != s.target.Port {
			s.line.KeepingCables(func() { s.attachment.setCable(at.Port, at.Link) })
		}
		s.attachment.forget(at.Radio)
		s.open(s.radio)
		s.attachment.identify(work)
	}
}

func (s *session) chooseCable(then func()) { s.attachment.askCable(then) }

// worksOnOneRadio is false where the cable may well be empty as it is chosen, or have
// no key fill on it, or another key loader.
func (s *session) worksOnOneRadio() bool {
	return !slices.Contains([]screen{s.line, s.start, s.auth, s.keys}, s.current)
}

func (s *session) receiveKeys() {
	if s.target.Port == "" {
		s.chooseCable(s.receiveKeys)
		return
	}
	receive.Ask(s.tasks)
}

const (
	portPreference = "cable-port"
	linkPreference = "cable-link"
)

func (s *session) cableChanged() {
	if !s.vault.IsDemo() {
		s.preferences.SetString(portPreference, s.target.Port)
		s.preferences.SetString(linkPreference, string(s.target.Link))
	}
	s.line.CableChanged()
	s.current.Refresh()
}

// recallCable chooses the last one again, and sends nothing to it.
func (s *session) recallCable() {
	if port := s.preferences.String(portPreference); port != "" && !s.vault.IsDemo() {
		s.attachment.setCable(port, station.Link(s.preferences.String(linkPreference)))
	}
}
