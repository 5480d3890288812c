package radio

import (
	"cmp"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
)

func (s *Screen) adapter(j *task.Job, selfTest bool) error {
	d, err := j.Adapter(j.Ctx, j.Target, selfTest)
	facts := []ui.Fact{
		ui.FactOf("Model", d.Model),
		ui.FactOf("Protocol", d.Protocol),
		ui.FactOf("Firmware", d.Firmware),
		ui.FactOf("Hardware", d.Hardware),
		ui.FactOf("Serial", cmp.Or(d.Serial, d.UniqueID)),
	}
	if selfTest {
		facts = append(facts, ui.FactOf("Self-test", "passed"))
	}
	j.Then = func() { s.show("Adapter", ui.FactSheet(facts...)) }
	return err
}
