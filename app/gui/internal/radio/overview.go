package radio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/personality"
	"keywright/store"
)

func (s *Screen) sync(j *task.Job) error {
	a, err := task.Sync(j)
	return s.showAudit(j, a, err)
}

func (s *Screen) audit(j *task.Job) error {
	a, err := j.AuditRadio(j.Ctx, j.Target)
	j.SayAudit(a)
	return s.showAudit(j, a, err)
}

// showAudit has a job end by showing its audit, if it got as far as one.
// A failure is then shown over that, and not in a dialog.
func (s *Screen) showAudit(j *task.Job, a station.Audit, err error) error {
	if a.Radio == "" {
		return err
	}
	verdict := wording.Status(a.Standing())
	verdict.Words = "Radio " + a.Radio + ": " + strings.ToLower(verdict.Words)
	if err != nil && !isStopped(err) {
		verdict = ui.Bad.Mark("Radio " + a.Radio + ": " + wording.Explain(err))
		j.Say(verdict.Mood, "%s", verdict.Words)
		j.Officer.Notice(verdict.Words)
		err = nil
	}
	// What is wrong comes first, or it could be out of view under rows that are right.
	isWrong := func(f station.KeyFinding) bool { return !f.Verdict.OK() }
	a.Keys = slices.Concat(a.Gaps().Keys, slices.DeleteFunc(slices.Clone(a.Keys), isWrong))
	j.Always = func() {
		if s.info != nil && s.info.Name != "" && s.info.Name != a.Radio {
			s.Swapped()
		}
		s.showVerdict(verdict, views.Findings(s.Window, a))
	}
	return err
}

// enrollment is what enrolling does to the attached radio, which depends on its make.
func (s *Screen) enrollment() string {
	switch {
	case s.info == nil:
		return "Enroll or assign an RSI"
	case s.isKeywrights():
		return "Enroll"
	}
	return "Assign an RSI"
}

// Enrol ties the radio to its record, and asks before it makes a new one.
func (s *Screen) Enrol() {
	advice := "It keeps its keys, and is recognized by its RSI from then on. One that has no RSI is given one."
	if s.isKeywrights() {
		advice = "Its keys are erased, and this vault becomes its owner."
	} else if s.info == nil {
		advice += " A Keywright radio's keys are erased instead, and this vault becomes its owner."
	}
	name := s.Window.Entry(s.likelyName(), "its name or serial number on the roster, or a new name")
	found := ui.NewBadge(ui.Mark{})
	name.OnChanged = func(string) { found.Set(s.describeName(name.Trimmed())) }
	name.OnChanged("")
	items := ui.Items{ui.Item("Name", ui.Column(name, found)), ui.Item("", ui.Aside(advice))}
	s.Tasks.Form(s.enrollment(), "Continue", items, func() (task.Task, error) {
		record, isKnown := s.Records.RadioCalled(name.Trimmed())
		chosenName := cmp.Or(record.Name, name.Trimmed())
		return s.onRadio("Enrolling", func(j *task.Job) error {
			q := station.Question{
				Action:  fmt.Sprintf("Add a new radio, %q, to the roster", chosenName),
				Details: []string{"no radio on the roster has that name or serial number"},
			}
			if !isKnown && chosenName != "" && !j.Officer.Confirm(q) {
				return station.ErrDeclined
			}
			radio, err := j.Enroll(j.Ctx, j.Target, chosenName)
			j.Say(ui.Good, "Enrolled %s, %s", radio.Name, knownBy(radio))
			j.ThenIdentify()
			return err
		}), nil
	})
}

func (s *Screen) likelyName() string {
	name := s.chosen
	if s.info != nil {
		name = cmp.Or(s.info.Name, name)
	}
	if simName, simulated := strings.CutPrefix(s.Target.Port, station.SimPrefix); simulated {
		return cmp.Or(name, simName)
	}
	return name
}

func (s *Screen) describeName(typed string) ui.Mark {
	record, isKnown := s.Records.RadioCalled(typed)
	switch {
	case typed == "":
		return ui.Mark{}
	case isKnown:
		return ui.Good.Mark(record.Name + " is on the roster")
	}
	return ui.Doubtful.Mark("Not on the roster, so it would be added")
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
		advice := ui.Paragraph("Make one on the Personalities screen, and save it to the vault.")
		s.Window.Tell("There is no personality yet", advice)
		return
	}
	which := ui.Choose("", names...)
	items := ui.Items{ui.Item("Personality", which)}
	s.Tasks.Form("Write a personality", "Compare", items, func() (task.Task, error) {
		name := which.Selected
		return s.onRadio("Writing "+name, func(j *task.Job) error {
			d, err := j.Personality(name, 0)
			if err != nil {
				return err
			}
			return task.WritePersonality(j, d)
		}), nil
	})
}

func (s *Screen) updateFirmware() {
	library := snapshot.NewestFirst(s.Records.Library)
	if len(library) == 0 {
		advice := ui.Paragraph("Sign an image, or add a package, on the Firmware screen.")
		s.Window.Tell("There is no firmware yet", advice)
		return
	}
	var labels []string
	for _, p := range library {
		labels = append(labels, fmt.Sprintf("%s for %s (%.8s)", p.Version, p.Profile, p.Hash))
	}
	which := ui.Choose("", labels...)
	items := ui.Items{ui.Item("Package", which)}
	s.Tasks.Form("Update the firmware", "Push", items, func() (task.Task, error) {
		return task.Pushing(library[which.SelectedIndex()]), nil
	})
}
