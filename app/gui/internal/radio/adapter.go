package radio

import (
	"cmp"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
)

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
