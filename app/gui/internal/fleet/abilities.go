package fleet

import (
	"cmp"
	"fmt"
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// editAbilities shows the form for what a radio, or its model, can do with keys.
func (s *Screen) editAbilities(of station.AbilitiesOf) {
	s.Tasks.Fetch(func(st *station.Station) func() {
		can, err := st.Abilities(of)
		return func() {
			if err != nil {
				s.Window.Fail("Reading what it can do", err)
				return
			}
			s.showAbilities(of, can.Own)
		}
	})
}

func listed[T any](values []T) string {
	var words []string
	for _, value := range values {
		words = append(words, fmt.Sprint(value))
	}
	return strings.Join(words, ", ")
}

func (s *Screen) showAbilities(of station.AbilitiesOf, can store.Abilities) {
	w := s.Window
	keysets := w.Entry(listed(can.Keysets), "not known yet")
	room := w.Entry(text.NonZero(can.Room), "not known")
	refuses := w.Entry(listed(can.Refuses), "none; or as DES-OFB, ADP")
	leftOut := w.Entry(listed(can.LeftOut), "none; or their "+wording.SLNLabel+" numbers")
	changesOver := ui.NewCheck("It changes over on the cable", nil)
	changesOver.Checked = !can.NoChangeover
	copies := ui.NewCheck("It takes one key in two keysets", nil)
	copies.Checked = !can.NoCopies
	erases := ui.NewCheck("It erases the keyset that it leaves", nil)
	erases.Checked = can.ErasesOld
	const advice = "Keying learns these from a radio's answers. Where a radio and its model differ, the stricter stands."
	items := ui.Items{
		ui.Item("Keysets", keysets), ui.Item("", changesOver), ui.Item("", copies), ui.Item("", erases),
		ui.Item("Room for keys", room), ui.Item("Algorithms it refuses", refuses),
		ui.Item("Keys to leave out", leftOut), ui.Item("", ui.Aside(advice)),
	}
	name := cmp.Or(of.Radio, "each "+of.Model)
	s.Tasks.Form("What "+name+" can do", "Save", items, func() (task.Task, error) {
		var n ui.Numbers
		edit := station.AbilitiesEdit{
			Keysets:     new(ui.NumberList(&n, "a keyset", keysets, 1, p25.KEKKeyset-1)),
			ChangesOver: new(changesOver.Checked),
			TakesCopies: new(copies.Checked),
			ErasesOld:   new(erases.Checked),
			Room:        new(ui.Number(&n, "the room", room, 0, 0xFFFF)),
			LeftOut:     new(ui.NumberList[p25.SLN](&n, "a key to leave out", leftOut, 0, 0xFFFF)),
			Refuses:     new([]p25.Algorithm),
		}
		for _, word := range table.SplitList(refuses.Text) {
			algorithm, err := p25.ParseAlgorithm(word)
			n.Err = cmp.Or(n.Err, err)
			*edit.Refuses = append(*edit.Refuses, algorithm)
		}
		return task.New("Saving what "+name+" can do", func(j *task.Job) error {
			_, err := j.EditAbilities(of, edit)
			return err
		}), n.Err
	})
}
