package gui

import (
	"errors"
	"path/filepath"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/store"
)

// This file takes a file, a job, a key or a radio to its screen.

// openData takes a file to the screen for its kind.
func (s *session) openData(path string, data []byte) {
	s.tasks.Run(task.New("Opening "+filepath.Base(path), func(j *task.Job) error {
		if err := j.Allow(station.MayKeyRadios); err != nil {
			return err
		}
		if kind := j.RecognizeSent(data); kind != station.UnknownFile {
			j.Then = func() { s.openAs(kind, path, data) }
			return nil
		}
		if mapping, err := station.MapColumns(data, nil); err != nil || len(mapping.Columns) < 2 {
			return errors.New("this kind of file is not known; " +
				"Keywright opens keys, rosters, personalities, channel lists and firmware")
		}
		j.Then = func() { s.askKind(path, data) }
		return nil
	}))
}

func (s *session) openAs(kind station.FileKind, path string, data []byte) {
	to, use := s.route(kind)
	isFirstStep := s.current == s.start && (to == s.keys || to == s.fleet)
	if !isFirstStep {
		s.open(to)
	}
	use(path, data)
}

// askKind is for a table whose headers are not known.
func (s *session) askKind(path string, data []byte) {
	kind := ui.Choose("", station.Roster, station.KeyTable, station.ChannelTable)
	advice := ui.Aside("Keywright cannot tell from its headers. Choose the kind of file, and then what each column means.")
	items := ui.Items{ui.Item("It is", kind), ui.Item("", advice)}
	s.window.Form("What is in "+filepath.Base(path)+"?", "Preview", items, func(form *ui.Form) {
		form.Close()
		s.openAs(station.FileKind(kind.Selected), path, data)
	})
}

func (s *session) route(kind station.FileKind) (screen, task.FileUser) {
	switch kind {
	case station.KeyTable, station.KeyContainer:
		return s.keys, s.keys.Import
	case station.Roster:
		return s.fleet, s.fleet.ImportRoster
	case station.FirmwarePackage:
		return s.firmware, s.firmware.Add
	case station.PersonalityFile:
		return s.personalities, s.personalities.OpenYAML
	case station.ChannelTable:
		return s.personalities, s.personalities.ImportTable
	case station.KitFile:
		return s.officers, s.officers.Open
	case station.KitReturn:
		return s.officers, s.officers.Merge
	case station.RekeyBundle:
		return s.radio, s.radio.RecordAnswers
	}
	return nil, nil
}

func (s *session) goToJob(id string) {
	s.open(s.jobs)
	s.jobs.ShowJob(id)
}

func (s *session) goToKey(ref store.KeyRef) {
	s.open(s.keys)
	s.keys.ShowKey(ref)
}

func (s *session) goToRadio(name string) {
	s.fleet.OpenRadio(name)
	s.open(s.fleet)
}

func (s *session) goToKits() {
	s.officers.ShowKits()
	s.open(s.officers)
}
