package fleet

import (
	"cmp"
	"slices"
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// edit changes a radio's record, or for the zero Radio makes one.
func (s *Screen) edit(radio store.Radio) {
	w := s.Window
	name := w.Entry(radio.Name, "")
	holder := w.Entry(radio.Holder, "")
	status := ui.Choose(radio.Status, station.RadioStatuses()...)
	serial := w.Entry(string(radio.Serial), "")
	kind, chosenKind := ui.Optional(radio.Profile, profile.Names()...)
	unit := w.Entry(text.NonZero(radio.ID), "")
	alias := w.Entry(radio.Alias, "its name")
	rsi := w.Entry(text.NonZero(radio.RSI), "its key management ID")
	knownGroups := cmp.Or(text.Some(s.Records.Groups()), "no groups yet")
	groups := w.Entry(strings.Join(radio.Plan.Groups, ", "), "of: "+knownGroups)
	personality, chosenPersonality := ui.Optional(radio.Plan.Personality, s.Records.Personalities()...)
	version, chosenVersion := ui.Optional(radio.Plan.Firmware, s.firmwareVersions()...)
	items := ui.Items{
		ui.Item("Name", name),
		ui.Item("Holder", holder),
		ui.Item("Status", status),
		ui.Item("Serial", serial),
		ui.Item("Keywright profile", kind),
		ui.NumberItem(wording.RadioIDLabel, unit),
		ui.Item("Alias", alias),
		ui.NumberItem("RSI", rsi),
		ui.Item("Key groups", groups),
		ui.Item("Personality", personality),
		ui.Item("Firmware", version),
	}

	title := "Edit " + radio.Name
	if radio.Ref == 0 {
		title = "Add a radio"
	}
	s.Tasks.Form(title, "Save", items, func() (task.Task, error) {
		var n ui.Numbers
		edit := station.RadioEdit{
			Name:        new(name.Trimmed()),
			Holder:      new(holder.Trimmed()),
			Status:      new(store.RadioStatus(status.Selected)),
			Serial:      new(native.Serial(serial.Trimmed())),
			Profile:     new(chosenKind()),
			UnitID:      new(ui.Number(&n, "the Radio ID", unit, 0, model.MaxUnitID)),
			Alias:       new(alias.Trimmed()),
			RSI:         new(ui.Number(&n, "the RSI", rsi, 0, p25.LastIndividualRSI)),
			Groups:      new(table.SplitList(groups.Text)),
			Personality: new(chosenPersonality()),
			Firmware:    new(chosenVersion()),
		}
		return s.saving(radio, edit), n.Err
	})
}

func (s *Screen) firmwareVersions() []firmware.Version {
	var versions []firmware.Version
	for _, p := range s.Records.Library {
		versions = append(versions, p.Version)
	}
	return slices.Compact(versions)
}

func (s *Screen) saving(was store.Radio, edit station.RadioEdit) task.Task {
	// Only the report of a loss, once confirmed, marks a radio lost.
	wanted := *edit.Status
	if wanted == store.Lost {
		edit.Status = nil
	}
	return task.New("Saving "+*edit.Name, func(j *task.Job) error {
		saved, err := j.EditRadio(cmp.Or(was.Name, *edit.Name), was.Ref == 0, edit)
		j.Then = func() {
			s.OpenRadio(saved.Name)
			if wanted != was.Status {
				s.followStatus(saved, wanted)
			}
		}
		return err
	})
}

// followStatus does what a radio's new status calls for.
func (s *Screen) followStatus(radio store.Radio, status store.RadioStatus) {
	enrolled := radio.Identity != ""
	switch {
	case status == store.Lost:
		s.reportLost(radio.Name)
	case status == store.InRepair && enrolled:
		s.offerReset(radio)
	}
}

func (s *Screen) offerReset(radio store.Radio) {
	q := ui.Question{
		Action:  "Reset it before it goes for repair",
		Details: []ui.Mark{ui.Neutral.Mark("attach it first; otherwise it leaves your hands with its keys")},
	}
	reset := func(j *task.Job) error { return j.Reset(j.Ctx, j.Target) }
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			s.Tasks.Run(onRecord("Resetting "+radio.Name, radio, reset))
		}
	})
}
