package radio

import (
	"cmp"

	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (s *Screen) keyActions() []*kit.Button {
	w := s.Window
	return []*kit.Button{
		w.Button("Load keys…", kit.Glyph("key"), s.loadKeys),
		s.operation("Inventory", theme.ListIcon(), s.inventory),
		s.operation("Keysets", theme.FolderIcon(), s.keysets),
		w.Button("Change over…", theme.MediaSkipNextIcon(), s.changeover),
		w.Button("Erase a key…", theme.ContentRemoveIcon(), s.erase),
		s.operation("Zeroize…", theme.DeleteIcon(), s.zeroize),
	}
}

var inventoryFields = []kit.Field[p25.KeyInfo]{
	kit.Col("Keyset", 1, func(k p25.KeyInfo) p25.Keyset { return k.Keyset }),
	kit.Col("SLN", 1, func(k p25.KeyInfo) p25.SLN { return k.SLN }),
	kit.Col("Key ID", 1, func(k p25.KeyInfo) p25.KeyID { return k.KeyID }),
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

func (s *Screen) loadKeys() {
	const fromBank = "A keybank of the radio's personality"
	picker, picked := views.KeyPicker(s.Records, fromBank)
	bank := s.Window.Entry("", "its number or name")
	bank.Disable()
	picker.OnChanged = func(choice string) {
		if choice == fromBank {
			bank.Enable()
		} else {
			bank.Disable()
		}
	}
	isActiveKEK := func(k store.Key) bool { return k.KEK && k.Status == store.Active }
	kek, chosenKEK := kit.Optional("", s.Records.KeyNames(isActiveKEK)...)
	changed := kit.NewCheck("Only keys that the radio lacks", nil)
	override := kit.NewCheck("Allow a compromised key (this is logged)", nil)
	items := kit.Items{
		kit.Item("Keys", picker),
		kit.Item("Keybank", bank),
		kit.Item("Wrap under", kek),
		kit.Item("", changed),
		kit.Item("", override),
	}
	s.Tasks.Form("Load keys", "Load", items, func() (task.Task, error) {
		load := station.Load{
			Selection:        picked(),
			WrapWith:         chosenKEK(),
			Changed:          changed.Checked,
			AllowCompromised: override.Checked,
		}
		if picker.Selected == fromBank {
			load.Bank = cmp.Or(bank.Trimmed(), "1")
		}
		return task.OnRadio("Loading keys", func(j *task.Job) error {
			results, err := j.LoadKeys(j.Ctx, j.Target, load)
			showList(s, j, "Result of the load", results, err, loadFields)
			return sayLoaded(j, results, err)
		}), nil
	})
}

// sayLoaded claims no more than an acknowledgment for keys that the radio did not list.
func sayLoaded(j *task.Job, results []station.KeyResult, err error) error {
	unlisted := 0
	for _, r := range results {
		if r.Checked == station.Acknowledged {
			unlisted++
		}
	}
	if err != nil || unlisted == 0 {
		return sayResults(j, len(results), "key", err)
	}
	j.Say(kit.Good, "The radio has acknowledged %s that it did not list", text.Count(unlisted, "key"))
	return nil
}

var loadFields = []kit.Field[station.KeyResult]{
	kit.Col("Key", 1.6, func(r station.KeyResult) string { return r.Name }),
	kit.Col("Result", 1.2, func(r station.KeyResult) kit.Mark { return wording.Status(r.Result) }),
	kit.Col("Keyset", 0.8, func(r station.KeyResult) p25.Keyset { return r.Keyset }),
	kit.Col("SLN", 0.7, func(r station.KeyResult) p25.SLN { return r.SLN }),
	kit.Col("Detail", 4, loadDetail),
}

func loadDetail(r station.KeyResult) string {
	if r.Reason == "" && r.Checked == station.Acknowledged {
		return "Acknowledged; the radio did not list it"
	}
	return kit.Sentence(cmp.Or(r.Reason, string(r.Checked)))
}

func (s *Screen) changeover() {
	keyset := s.Window.Entry("2", "")
	items := kit.Items{kit.Item("Keyset", keyset)}
	s.Tasks.Form("Change over to another keyset", "Continue", items, func() (task.Task, error) {
		var n kit.Numbers
		to := kit.Number(&n, "the keyset", keyset, 1, p25.KEKKeyset-1)
		return task.OnRadio("Changing over", func(j *task.Job) error {
			if err := j.Changeover(j.Ctx, j.Target, to); err != nil {
				return err
			}
			j.Say(kit.Good, "Keyset %d is active", to)
			return s.keysets(j)
		}), n.Err
	})
}

func (s *Screen) zeroize(j *task.Job) error {
	j.Say(kit.Good, "Erased all keys")
	j.Then = func() {
		s.show("Zeroized", kit.Column(kit.Note(kit.Good, "The radio says that it has erased all its keys.")))
	}
	return j.Zeroize(j.Ctx, j.Target)
}
