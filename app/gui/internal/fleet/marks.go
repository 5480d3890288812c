package fleet

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

func (s *Screen) newMarkList() *kit.List[station.Mark] {
	list := kit.NewList(s.Window, "Nothing is marked as another owner's.",
		kit.Col("Owner", 1, func(m station.Mark) string { return m.Owner }),
		kit.Col("Keys", 1.5, covers),
		kit.Col("In", 1, markedIn),
	)
	list.OnSelected = func(m station.Mark) {
		list.Unselect()
		s.askToUnmark(m)
	}
	return list
}

func covers(m station.Mark) string {
	words := strings.Replace(m.Covers(), "SLN", wording.SLNLabel, 1)
	if m.KeyID == nil {
		return words
	}
	return strings.Replace(words, fmt.Sprint("key ID ", *m.KeyID), "key ID "+wording.KeyID(*m.KeyID), 1)
}

func markedIn(m station.Mark) string { return cmp.Or(m.RadioName, "every radio") }

func (s *Screen) marksTab() fyne.CanvasObject {
	advice := kit.Clipped(kit.Quiet("Audits expect these keys, and keying leaves them. Choose a mark to remove it."))
	add := kit.Row(s.Window.Buttons(s.markActions()...)...)
	return kit.Card(kit.Above(kit.Sides{Right: add}.Around(advice), s.marks))
}

// askToMark offers a radio, or with "" the whole fleet.
func (s *Screen) askToMark(radioName string) {
	w := s.Window
	owner := w.Entry("", "such as State KMF")
	first := w.Entry("", "any")
	last := w.Entry("", "only that one")
	keyset := w.Entry("", "any")
	keyID := w.Entry("", "any")
	radio := kit.NewSelectEntry(kit.Suggestions(s.Records.RadioNames(func(records.Radio) bool { return true })))
	radio.PlaceHolder = "every radio"
	radio.Text = radioName
	items := kit.Items{
		kit.Item("Owner", owner),
		kit.NumberItem(wording.SLNLabel, first),
		kit.NumberItem("Up to "+wording.SLNLabel, last),
		kit.Item("Keyset", keyset),
		kit.NumberItem("Key ID", keyID),
		kit.Item("Radio", radio),
	}
	s.Tasks.Form("Mark keys as another owner's", "Mark", items, func() (task.Task, error) {
		var n kit.Numbers
		mark := station.Mark{RadioName: strings.TrimSpace(radio.Text)}
		mark.Owner = owner.Trimmed()
		mark.FirstSLN, mark.LastSLN = readSLNRange(&n, first, last)
		mark.Keyset = kit.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset)
		if keyID.Trimmed() != "" {
			mark.KeyID = new(kit.Number[p25.KeyID](&n, "the key ID", keyID, 0, math.MaxUint16))
		}
		return task.New("Marking keys", func(j *task.Job) error {
			_, err := j.AddMarks(mark)
			j.Say(kit.Good, "Marked %s, in %s, as %s's", covers(mark), markedIn(mark), mark.Owner)
			return err
		}), n.Err
	})
}

// readSLNRange takes two empty boxes for every SLN.
func readSLNRange(n *kit.Numbers, firstBox, lastBox *kit.Entry) (first, last p25.SLN) {
	first = kit.Number[p25.SLN](n, "the SLN", firstBox, 0, math.MaxUint16)
	switch {
	case lastBox.Trimmed() != "":
		return first, kit.Number[p25.SLN](n, "the last SLN", lastBox, 0, math.MaxUint16)
	case firstBox.Trimmed() != "":
		return first, first
	}
	return 0, math.MaxUint16
}

func (s *Screen) askToUnmark(m station.Mark) {
	q := kit.Question{
		Action:  fmt.Sprintf("Remove %s's mark on %s, in %s", m.Owner, covers(m), markedIn(m)),
		Details: []kit.Mark{kit.Neutral.Mark("audits will show those keys as unexpected, and keying asks to erase them")},
	}
	remove := task.New("Removing the mark", func(j *task.Job) error { return j.RemoveMark(m.Ref) })
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			s.Tasks.Run(remove)
		}
	})
}
