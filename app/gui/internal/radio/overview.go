package radio

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/personality"
	"keywright/store"
)

func (s *Screen) mainActions() []*kit.Button {
	w := s.Window
	return []*kit.Button{
		kit.Primary(s.operation("Sync with its plan", theme.ViewRefreshIcon(), s.sync)),
		s.operation("Audit", kit.Glyph("shield"), s.audit),
		w.Button("Load keys…", kit.Glyph("key"), s.loadKeys),
		w.Button("Write a personality…", theme.UploadIcon(), s.writePersonality),
		s.operation("Read its personality", theme.DownloadIcon(), s.readPersonality),
		w.Button("Update its firmware…", kit.Glyph("chip"), s.updateFirmware),
		w.Button("Roll back firmware…", theme.ContentUndoIcon(), func() { s.Tasks.Run(task.RollingBack("")) }),
		w.Button("Enrol…", theme.ContentAddIcon(), s.enroll),
		w.Button("Status", theme.InfoIcon(), func() { s.Tasks.Identify(func() {}) }),
		s.checkButton(),
	}
}

func (s *Screen) sync(j *task.Job) error {
	a, err := task.Sync(j)
	s.showAudit(j, a)
	return err
}

func (s *Screen) audit(j *task.Job) error {
	a, err := j.AuditRadio(j.Ctx, j.Target)
	j.SayAudit(a)
	s.showAudit(j, a)
	return err
}

// showAudit has a job end by showing its audit, if it got as far as one.
func (s *Screen) showAudit(j *task.Job, a station.Audit) {
	if a.Radio == "" {
		return
	}
	j.Always = func() { s.show("Audit of "+a.Radio+": "+a.Standing(), views.Findings(s.Window, a)) }
}

func (s *Screen) enroll() {
	const advice = "A radio on a key fill link keeps its keys, and is known by its RSI from then on; " +
		"one that has none is given one. A Keywright radio's keys are erased, and this vault becomes its owner."
	offered := s.Target.Radio
	if simName, simulated := strings.CutPrefix(s.Target.Port, station.SimPrefix); simulated {
		offered = cmp.Or(offered, simName)
	}
	name := s.Window.Entry(offered, "as on the roster, or a new one")
	items := kit.Items{kit.Item("Name", name), kit.Item("", kit.Aside(advice))}
	s.Tasks.Form("Enrol the radio", "Enrol", items, func() (task.Task, error) {
		chosenName := name.Trimmed()
		enrolling := task.OnRadio("Enrolling", func(j *task.Job) error {
			radio, err := j.Enroll(j.Ctx, j.Target, chosenName)
			j.Say(kit.Good, "Enrolled %s, %s", radio.Name, knownBy(radio))
			j.ThenIdentify()
			return err
		})
		// A name that stayed under Record would pass to the next radio on the cable.
		return enrolling.OnSuccess(func() { s.record.SetText("") }), nil
	})
}

func knownBy(radio store.Radio) string {
	switch {
	case radio.Identity != "":
		return "serial number " + string(radio.Serial)
	case radio.RSI != 0:
		return fmt.Sprint("known by RSI ", radio.RSI)
	}
	return "which must be scanned at each visit"
}

func (s *Screen) readPersonality(j *task.Job) error {
	p, err := j.ReadPersonality(j.Ctx, j.Target)
	j.Then = func() { s.EditPersonality(personality.NewDocument(p)) }
	return err
}

func (s *Screen) writePersonality() {
	names := s.Records.Personalities()
	if len(names) == 0 {
		advice := kit.Paragraph("Make one on the Personalities screen, and save it to the vault.")
		s.Window.Tell("There is no personality yet", advice)
		return
	}
	which := kit.Choose("", names...)
	items := kit.Items{kit.Item("Personality", which)}
	s.Tasks.Form("Write a personality", "Compare", items, func() (task.Task, error) {
		name := which.Selected
		return task.OnRadio("Writing "+name, func(j *task.Job) error {
			d, err := j.Personality(name, 0)
			if err != nil {
				return err
			}
			return task.WritePersonality(j, d)
		}), nil
	})
}

func (s *Screen) updateFirmware() {
	library := records.NewestFirst(s.Records.Library)
	if len(library) == 0 {
		advice := kit.Paragraph("Sign an image, or add a package, on the Firmware screen.")
		s.Window.Tell("There is no firmware yet", advice)
		return
	}
	var labels []string
	for _, p := range library {
		labels = append(labels, fmt.Sprintf("%s for %s (%.8s)", p.Version, p.Profile, p.Hash))
	}
	which := kit.Choose("", labels...)
	items := kit.Items{kit.Item("Package", which)}
	s.Tasks.Form("Update the firmware", "Push", items, func() (task.Task, error) {
		return task.Pushing(library[which.SelectedIndex()]), nil
	})
}
