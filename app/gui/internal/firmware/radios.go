package firmware

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/profile"
	"keywright/serialproto/port"
	"keywright/store"
)

var statusMoods = map[station.FirmwareStatus]ui.Mood{
	station.FirmwareUnknown: ui.Neutral,
	station.FirmwareOffPlan: ui.Doubtful,
	station.FirmwareBehind:  ui.Doubtful,
	station.FirmwareCurrent: ui.Good,
}

func statusOf(r station.RadioFirmware) ui.Mark {
	words := ui.Sentence(string(r.Status))
	if r.Status == station.FirmwareBehind {
		words += " " + string(r.Newest)
	}
	return statusMoods[r.Status].Mark(words)
}

func (s *Screen) newRadios() fyne.CanvasObject {
	type radio = station.RadioFirmware
	name := func(r radio) string { return r.Radio }
	s.radios = ui.NewTickList(s.Window, "No Keywright radio matches. Other makers' take no firmware from here.", name,
		ui.Col("Radio", 1.4, name),
		ui.Col("Profile", 1.1, func(r radio) profile.Name { return r.Profile }),
		ui.Col("Runs", 0.8, func(r radio) firmware.Version { return r.Runs }),
		ui.Col("Planned", 1, func(r radio) firmware.Version { return r.Planned }),
		ui.Col("Status", 1.6, statusOf),
	)
	list := s.radios.WithSearch(2)
	s.plan = s.Window.Button("Plan a version…", theme.DocumentCreateIcon(), s.planVersion)
	ui.ShowIf(s.Window.Allows(station.MayPlanFleet), s.plan)
	s.radios.OnTicked = func() { ui.Enable(len(s.radios.Ticked()) > 0, s.plan) }
	push := ui.Action{Label: "Push to several cables…", Icon: theme.UploadIcon(), Do: s.findCables, Needs: programmers}
	buttons := append([]fyne.CanvasObject{s.plan}, s.Window.Buttons(push)...)
	return ui.Sides{Bottom: ui.Row(buttons...)}.Around(list)
}

func (s *Screen) fleetFirmware() []station.RadioFirmware {
	var radios []store.Radio
	for i := range s.Records.Radios {
		radios = append(radios, s.Records.Radios[i].Radio)
	}
	return station.FleetFirmware(radios, s.Records.Library)
}

// versionOr is a pick list of the library's versions, and of one other choice, for which the function gives "".
func (s *Screen) versionOr(other string) (*ui.Select, func() firmware.Version) {
	var versions []string
	for _, p := range snapshot.NewestFirst(s.Records.Library) {
		if !slices.Contains(versions, string(p.Version)) {
			versions = append(versions, string(p.Version))
		}
	}
	list := ui.Choose("", append(versions, other)...)
	return list, func() firmware.Version {
		if list.Selected == other {
			return ""
		}
		return firmware.Version(list.Selected)
	}
}

func (s *Screen) planVersion() {
	names := s.radios.Ticked()
	list, version := s.versionOr("None: leave their firmware alone")
	items := ui.Items{
		ui.Item("Radios", ui.Paragraph(text.Printable(text.Some(names)))),
		ui.Item("Version", list),
		ui.Item("", ui.Aside("This changes the plan. A radio gets the version at a push, or when it is next keyed.")),
	}
	radios := text.Count(len(names), "radio")
	s.Tasks.Form("Plan firmware for "+radios, "Plan", items, func() (task.Task, error) {
		edit := station.SharedEdit{Firmware: new(version())}
		return task.New("Planning firmware", func(j *task.Job) error {
			edited, err := j.EditRadios(j.Officer, names, edit)
			j.Say(ui.Good, "Changed the plan of %d of %s", len(edited.Changed), radios)
			j.Then = s.radios.Clear
			return err
		}), nil
	})
}

func (s *Screen) findCables() {
	s.Tasks.Run(task.New("Listing the cables", func(j *task.Job) error {
		ports, _ := j.Ports() // a port can still be typed
		j.Then = func() { s.askCables(ports) }
		return nil
	}))
}

func (s *Screen) askCables(ports []port.Info) {
	const asPlanned = "The one in each radio's plan"
	name := func(p port.Info) string { return p.Name }
	cables := ui.NewTickList(s.Window, "No cable was found.", name,
		ui.Col("Cable", 1, name),
		ui.Col("Kind", 2, func(p port.Info) string { return p.Product }),
	)
	cables.Set(ports)
	list, version := s.versionOr(asPlanned)
	list.Selected = asPlanned
	typed := s.Window.Entry("", "any that are not listed, with commas between them")
	form := widget.NewForm(ui.Item("Other ports", typed), ui.Item("Version", list))
	s.Window.AskWithTable("Push to several cables", "Continue", ui.Column(cables.WithSearch(6), form), func() error {
		push := station.CablePush{Ports: append(cables.Ticked(), table.SplitList(typed.Text)...), Version: version()}
		if len(push.Ports) == 0 {
			return errors.New("select the cables that have a radio on them")
		}
		s.Tasks.Run(s.pushing(push))
		return nil
	})
}

func (s *Screen) pushing(push station.CablePush) task.Task {
	return task.New("Pushing firmware", func(j *task.Job) error {
		results, err := j.PushToCables(j.Ctx, j.Officer, push)
		if err != nil {
			return err
		}
		var failed, done []ui.Mark
		for _, r := range results {
			if r.Err == nil && r.Port == j.Target.Port {
				j.ThenIdentify()
			}
			if r.Err != nil {
				failed = append(failed, ui.Bad.Mark(fmt.Sprintf("%s: %s", r.Port, wording.Explain(r.Err))))
			} else {
				done = append(done, ui.Good.Mark(fmt.Sprintf("Radio %s on %s runs firmware %s", r.Radio, r.Port, r.Version)))
			}
		}
		verdict := ui.Good.Mark(fmt.Sprintf("Done on %d of %s", len(done), text.Count(len(results), "cable")))
		if len(failed) > 0 {
			verdict.Mood = ui.Bad
		}
		j.Say(verdict.Mood, "%s", verdict.Words)
		j.Always = func() { s.Window.Tell(verdict.Words, ui.Notes(append(failed, done...))) }
		return nil
	}).UsingCable()
}
