package radio

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

const severalSLNs = "one or several, such as 1, 3, 4"

// readSlots reads a form's SLNs, and the one keyset that they are in.
func readSlots(n *ui.Numbers, slns, keyset *ui.Entry) []p25.Slot {
	var slots []p25.Slot
	for _, sln := range ui.NumberList[p25.SLN](n, "each SLN", slns, 1, 0xFFFF) {
		in := ui.Number(n, "the keyset", keyset, 0, p25.KEKKeyset)
		slots = append(slots, p25.Slot{Keyset: in, SLN: sln})
	}
	return slots
}

func (s *Screen) erase() {
	slns := s.Window.Entry("", severalSLNs)
	keyset := s.Window.Entry("", "the active one")
	items := ui.Items{ui.Item(wording.SLNLabel, slns), ui.Item("Keyset", keyset)}
	s.Tasks.Form("Erase keys", "Continue", items, func() (task.Task, error) {
		var n ui.Numbers
		slots := readSlots(&n, slns, keyset)
		return s.changing("Erasing", func(j *task.Job) error { return s.eraseSlots(j, slots) }), n.Err
	})
}

var erasureFields = []ui.Field[keyloader.Erasure]{
	ui.Col("Keyset", 0.8, func(e keyloader.Erasure) p25.Keyset { return e.Keyset }),
	ui.Col(wording.SLNLabel, 0.9, func(e keyloader.Erasure) p25.SLN { return e.SLN }),
	ui.Col("Result", 1.2, func(e keyloader.Erasure) ui.Mark { return wording.Status(e.Result) }),
	ui.Col("Detail", 4, erasureDetail),
}

func erasureDetail(e keyloader.Erasure) string {
	if e.Result == keyloader.Empty {
		return "The radio had no key there"
	}
	return ui.Sentence(e.Reason)
}

// eraseSlots shows a result for each slot, over the keys that are left.
func (s *Screen) eraseSlots(j *task.Job, slots []p25.Slot) error {
	const title = "Result of the erasure"
	erasures, err := j.EraseKeys(j.Ctx, j.Target, slots...)
	if err != nil {
		showList(s, j, title, erasures, err, erasureFields)
		return sayResults(j, len(erasures), "slot", err)
	}
	sayErased(j, erasures)

	// A radio that will not list its keys has erased them all the same.
	left, listErr := j.Inventory(j.Ctx, j.Target)
	j.Then = func() {
		results := ui.NewList(s.Window, "None.", erasureFields...)
		results.Set(erasures)
		s.show(title, container.NewGridWithRows(2, results, s.keysLeft(left, listErr)))
	}
	return nil
}

func sayErased(j *task.Job, erasures []keyloader.Erasure) {
	erased := 0
	for _, e := range erasures {
		if e.Result == keyloader.Erased {
			erased++
		}
	}
	outcome := "Erased " + text.Count(erased, "key")
	if empty := len(erasures) - erased; empty > 0 {
		outcome += "; the radio had none in " + text.Count(empty, "slot")
	}
	j.Say(ui.Good, "%s", outcome)
}

func (s *Screen) keysLeft(keys []p25.KeyInfo, err error) fyne.CanvasObject {
	if err != nil {
		why := wording.Explain(err)
		return ui.Column(ui.Note(ui.Neutral, "The keys that are left were not listed: "+why))
	}
	list := ui.NewList(s.Window, "None.", inventoryFields...)
	list.Set(keys)
	return ui.Above(ui.Subheading(inventoryTitle(keys)), list)
}
