package keys

import (
	"fmt"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/serialproto/p25"
	"keywright/store"
)

// askKeyIDs shows the form for the range from which this vault's keys take their IDs.
func (s *Screen) askKeyIDs() {
	s.Tasks.Fetch(func(st *station.Station) func() {
		ids, err := st.KeyIDs()
		return func() {
			if err != nil {
				s.Window.Fail("Reading the range of key IDs", err)
				return
			}
			s.showKeyIDs(ids)
		}
	})
}

func (s *Screen) showKeyIDs(ids store.KeyIDRange) {
	low := s.Window.Entry(fmt.Sprint(ids.Low), "")
	high := s.Window.Entry(fmt.Sprint(ids.High), "")
	const advice = "Keys that this vault generates take their IDs from this range. " +
		"Agree it with the agencies whose keys your radios also hold."
	items := ui.Items{ui.NumberItem("Lowest", low), ui.NumberItem("Highest", high), ui.Item("", ui.Aside(advice))}
	s.Tasks.Form("Key ID range", "Save", items, func() (task.Task, error) {
		var n ui.Numbers
		ids.Low = ui.Number[p25.KeyID](&n, "the lowest", low, 1, 0xFFFF)
		ids.High = ui.Number[p25.KeyID](&n, "the highest", high, 1, 0xFFFF)
		return task.New("Saving the range of key IDs", func(j *task.Job) error { return j.SetKeyIDs(ids) }), n.Err
	})
}

// offerOwnID puts in a form's box the next ID of that range, unless the officer has typed one.
func (s *Screen) offerOwnID(box *ui.Entry) {
	offered := box.Text
	s.Tasks.Fetch(func(st *station.Station) func() {
		id, err := st.NextKeyID()
		return func() {
			if err == nil && box.Text == offered {
				box.SetText(fmt.Sprint(id))
			}
		}
	})
}
