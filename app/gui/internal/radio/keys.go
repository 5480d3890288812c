package radio

import (
	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

var inventoryFields = []kit.Field[p25.KeyInfo]{
	kit.Col("Keyset", 1, func(k p25.KeyInfo) p25.Keyset { return k.Keyset }),
	kit.Col(wording.SLNLabel, 1, func(k p25.KeyInfo) p25.SLN { return k.SLN }),
	wording.KeyIDCol(1.5, func(k p25.KeyInfo) p25.KeyID { return k.KeyID }),
	kit.Col("Algorithm", 2, func(k p25.KeyInfo) p25.Algorithm { return k.Algorithm }),
}

func inventoryTitle(keys []p25.KeyInfo) string {
	return "The radio lists " + text.Count(len(keys), "key")
}

func (s *Screen) inventory(j *task.Job) error {
	keys, err := j.Inventory(j.Ctx, j.Target)
	showList(s, j, inventoryTitle(keys), keys, err, inventoryFields)
	return err
}

var keysetFields = []kit.Field[station.Keyset]{
	kit.Col("Keyset", 1, func(k station.Keyset) p25.Keyset { return k.Keyset }),
	kit.Col("Name", 2, func(k station.Keyset) string { return k.Name }),
	kit.Col("In use", 2, inUse),
}

func inUse(k station.Keyset) kit.Mark {
	if k.Active {
		return wording.Status("active")
	}
	return kit.Mark{}
}

func (s *Screen) keysets(j *task.Job) error {
	keysets, err := j.Keysets(j.Ctx, j.Target)
	showList(s, j, "Keysets", keysets, err, keysetFields)
	return err
}

func (s *Screen) changeover() {
	keyset := s.Window.Entry("2", "")
	items := kit.Items{kit.Item("Keyset", keyset)}
	s.Tasks.Form("Change over to another keyset", "Continue", items, func() (task.Task, error) {
		var n kit.Numbers
		to := kit.Number(&n, "the keyset", keyset, 1, p25.KEKKeyset-1)
		return s.changing("Changing over", func(j *task.Job) error {
			if err := j.Changeover(j.Ctx, j.Target, to); err != nil {
				return err
			}
			j.Say(kit.Good, "Keyset %d is active", to)
			return s.keysets(j)
		}), n.Err
	})
}

// Zeroize erases all the radio's keys, once the officer has agreed.
// It is tried even on a radio that cannot be identified.
func (s *Screen) Zeroize() { s.Tasks.Run(s.afterRecognising("Zeroizing", true, s.zeroize)) }

func (s *Screen) zeroize(j *task.Job) error {
	j.Say(kit.Good, "Erased all keys")
	j.Then = func() { s.showVerdict(kit.Good.Mark("The radio says that it has erased all its keys"), kit.Column()) }
	return j.Zeroize(j.Ctx, j.Target)
}
