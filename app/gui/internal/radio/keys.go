package radio

import (
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

var inventoryFields = []ui.Field[p25.KeyInfo]{
	ui.Col("Keyset", 1, func(k p25.KeyInfo) p25.Keyset { return k.Keyset }),
	ui.Col(wording.SLNLabel, 1, func(k p25.KeyInfo) p25.SLN { return k.SLN }),
	wording.KeyIDCol(1.5, func(k p25.KeyInfo) p25.KeyID { return k.KeyID }),
	ui.Col("Algorithm", 2, func(k p25.KeyInfo) p25.Algorithm { return k.Algorithm }),
}

func inventoryTitle(keys []p25.KeyInfo) string {
	return "The radio lists " + text.Count(len(keys), "key")
}

func (s *Screen) inventory(j *task.Job) error {
	keys, err := j.Inventory(j.Ctx, j.Target)
	showList(s, j, inventoryTitle(keys), keys, err, inventoryFields)
	return err
}

var keysetFields = []ui.Field[station.Keyset]{
	ui.Col("Keyset", 1, func(k station.Keyset) p25.Keyset { return k.Keyset }),
	ui.Col("Name", 2, func(k station.Keyset) string { return k.Name }),
	ui.Col("In use", 2, inUse),
}

func inUse(k station.Keyset) ui.Mark {
	if k.Active {
		return wording.Status("active")
	}
	return ui.Mark{}
}

func (s *Screen) keysets(j *task.Job) error {
	keysets, err := j.Keysets(j.Ctx, j.Target)
	showList(s, j, "Keysets", keysets, err, keysetFields)
	return err
}

func (s *Screen) changeover() {
	keyset := s.Window.Entry("2", "")
	items := ui.Items{ui.Item("Keyset", keyset)}
	s.Tasks.Form("Change over to another keyset", "Continue", items, func() (task.Task, error) {
		var n ui.Numbers
		to := ui.Number(&n, "the keyset", keyset, 1, p25.KEKKeyset-1)
		return s.changing("Changing over", func(j *task.Job) error {
			if err := j.Changeover(j.Ctx, j.Target, to); err != nil {
				return err
			}
			j.Say(ui.Good, "Keyset %d is active", to)
			return s.keysets(j)
		}), n.Err
	})
}

// Zeroize erases all the radio's keys, once the officer has agreed.
// It is tried even on a radio that cannot be identified.
func (s *Screen) Zeroize() { s.Tasks.Run(s.afterRecognising("Zeroizing", true, s.zeroize)) }

func (s *Screen) zeroize(j *task.Job) error {
	j.Say(ui.Good, "Erased all keys")
	j.Then = func() { s.showVerdict(ui.Good.Mark("The radio says that it has erased all its keys"), ui.Column()) }
	return j.Zeroize(j.Ctx, j.Target)
}
