package radio

import (
	"cmp"

	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
)

func (s *Screen) adapterActions() []*kit.Button {
	details := func(j *task.Job) error { return s.adapter(j, false) }
	selfTest := func(j *task.Job) error { return s.adapter(j, true) }
	return []*kit.Button{
		s.checkButton(),
		s.operation("Adapter details", theme.InfoIcon(), details),
		s.operation("Test, radio detached", theme.ConfirmIcon(), selfTest),
	}
}

func (s *Screen) adapter(j *task.Job, selfTest bool) error {
	d, err := j.Adapter(j.Ctx, j.Target, selfTest)
	facts := []kit.Fact{
		kit.FactOf("Model", d.Model),
		kit.FactOf("Protocol", d.Protocol),
		kit.FactOf("Firmware", d.Firmware),
		kit.FactOf("Hardware", d.Hardware),
		kit.FactOf("Serial", cmp.Or(d.Serial, d.UniqueID)),
	}
	if selfTest {
		facts = append(facts, kit.FactOf("Self-test", "passed"))
	}
	j.Then = func() { s.show("Adapter", kit.FactSheet(facts...)) }
	return err
}
