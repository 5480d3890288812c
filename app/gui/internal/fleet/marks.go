package fleet

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

func (s *Screen) newMarkList() *ui.List[station.Mark] {
	list := ui.NewList(s.Window, "Nothing is marked as another owner's.",
		ui.Col("Owner", 1, func(m station.Mark) string { return m.Owner }),
		ui.Col("Keys", 1.5, covers),
		ui.Col("In", 1, markedIn),
	)
	list.OnSelected = func(m station.Mark) {
		list.Unselect()
		s.askToUnmark(m)
	}
	return list
}

func covers(m station.Mark) string {
	var parts []string
	if m.KeyID != nil {
		parts = append(parts, "key ID "+wording.KeyID(*m.KeyID))
	}
	if m.Keyset != p25.ActiveKeyset {
		parts = append(parts, fmt.Sprint("keyset ", m.Keyset))
	}
	switch {
	case m.FirstSLN == m.LastSLN:
		parts = append(parts, wording.SLN(m.FirstSLN))
	case m.FirstSLN != 0 || m.LastSLN != math.MaxUint16:
		parts = append(parts, fmt.Sprintf("%s to %d", wording.SLN(m.FirstSLN), m.LastSLN))
	}
	return strings.Join(parts, ", ")
}

func markedIn(m station.Mark) string { return cmp.Or(m.RadioName, "every radio") }

func (s *Screen) marksTab() fyne.CanvasObject {
	advice := ui.Clipped(ui.Quiet("Audits expect these keys, and keying leaves them. Choose a mark to remove it."))
	add := ui.Row(s.Window.Buttons(s.markActions()...)...)
	return ui.Card(ui.Above(ui.Sides{Right: add}.Around(advice), s.marks))
}

// askToMark offers a radio, or with "" the whole fleet.
func (s *Screen) askToMark(radioName string) {
	w := s.Window
	owner := w.Entry("", "such as State KMF")
	first := w.Entry("", "any")
	last := w.Entry("", "only that one")
	keyset := w.Entry("", "any")
	keyID := w.Entry("", "any")
	radio := ui.NewSelectEntry(ui.Suggestions(s.Records.RadioNames(func(snapshot.Radio) bool { return true })))
	radio.PlaceHolder = "every radio"
	radio.Text = radioName
	items := ui.Items{
		ui.Item("Owner", owner),
		ui.NumberItem(wording.SLNLabel, first),
		ui.NumberItem("Up to "+wording.SLNLabel, last),
		ui.Item("Keyset", keyset),
		ui.NumberItem("Key ID", keyID),
		ui.Item("Radio", radio),
	}
	s.Tasks.Form("Mark keys as another owner's", "Mark", items, func() (task.Task, error) {
		var n ui.Numbers
		mark := station.Mark{RadioName: strings.TrimSpace(radio.Text)}
		mark.Owner = owner.Trimmed()
		mark.FirstSLN, mark.LastSLN = readSLNRange(&n, first, last)
		mark.Keyset = ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset)
		if keyID.Trimmed() != "" {
			mark.KeyID = new(ui.Number[p25.KeyID](&n, "the key ID", keyID, 0, math.MaxUint16))
		}
		return task.New("Marking keys", func(j *task.Job) error {
			_, err := j.AddMarks(mark)
			j.Say(ui.Good, "Marked %s, in %s, as %s's", covers(mark), markedIn(mark), mark.Owner)
			return err
		}), n.Err
	})
}

// readSLNRange takes two empty boxes for every SLN.
func readSLNRange(n *ui.Numbers, firstBox, lastBox *ui.Entry) (first, last p25.SLN) {
	first = ui.Number[p25.SLN](n, "the SLN", firstBox, 0, math.MaxUint16)
	switch {
	case lastBox.Trimmed() != "":
		return first, ui.Number[p25.SLN](n, "the last SLN", lastBox, 0, math.MaxUint16)
	case firstBox.Trimmed() != "":
		return first, first
	}
	return 0, math.MaxUint16
}

func (s *Screen) askToUnmark(m station.Mark) {
	q := ui.Question{
		Action:  fmt.Sprintf("Remove %s's mark on %s, in %s", m.Owner, covers(m), markedIn(m)),
		Details: []ui.Mark{ui.Neutral.Mark("audits will show those keys as unexpected, and keying asks to erase them")},
	}
	remove := task.New("Removing the mark", func(j *task.Job) error { return j.RemoveMark(m.Ref) })
	s.Window.Confirm(q, func(yes bool) {
		if yes {
			s.Tasks.Run(remove)
		}
	})
}
