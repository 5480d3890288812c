package views

import (
	"fmt"
	"strings"
	"time"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// stagingForm asks how a rotation or a loss is to go.
type stagingForm struct {
	usual        store.Method
	method       *ui.Select
	on, due, ids *ui.Entry
}

func newStagingForm(w *ui.Window, usual store.Method) *stagingForm {
	var options []string
	for _, method := range station.Methods() {
		options = append(options, wording.Methods[method])
	}
	f := &stagingForm{
		usual:  usual,
		method: ui.Choose(wording.Methods[usual], options...),
		on:     w.Entry("", "by date only, as "+time.Now().AddDate(0, 1, 0).Format(time.DateOnly)+" 06:00"),
		due:    w.Entry("", "as the method suggests"),
		ids:    w.Entry("", "the next free ones; or as Patrol=4100"),
	}
	f.method.OnChanged = func(string) { ui.EnableBoxes(f.chosen() == store.ByDate, f.on) }
	f.method.OnChanged("")
	return f
}

func (f *stagingForm) chosen() store.Method {
	return station.Methods()[max(0, f.method.SelectedIndex())]
}

func (f *stagingForm) items() ui.Items {
	return ui.Items{
		ui.Item("Method", f.method), ui.Item("Users change on", f.on), ui.Item("Due", f.due), ui.Item("New key IDs", f.ids),
	}
}

func (f *stagingForm) read() (s station.Staging, err error) {
	if f.chosen() != f.usual {
		s.Method = f.chosen()
	}
	if s.Method == store.ByDate {
		s.On, err = text.ParseMoment(f.on.Text)
		if err != nil {
			return s, fmt.Errorf("when do users change over? %w", err)
		}
	}
	s.KeyIDs = map[string]p25.KeyID{}
	for _, pair := range table.SplitList(f.ids.Text) {
		name, number, _ := strings.Cut(pair, "=")
		id, err := table.ParseInt(strings.TrimSpace(number), false)
		if err != nil || id < 0 || id > 0xFFFF {
			return s, fmt.Errorf("%q is not a key's name and a key ID; write it as Patrol=4100", pair)
		}
		s.KeyIDs[strings.TrimSpace(name)] = p25.KeyID(id)
	}
	s.Due, err = ui.ParseDay(f.due.Text, time.Now())
	return s, err
}
