package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
)

// popup is a modal dialog.
type popup struct {
	u       *ui
	overlay *widget.PopUp
	width   float32
	// dismiss is what Escape does.
	dismiss func()
}

func (u *ui) popup(title string, width float32, body fyne.CanvasObject, buttons ...fyne.CanvasObject) *popup {
	heading := subheading(sentence(title))
	heading.Wrapping = fyne.TextWrapWord
	bar := inset(6, row(append([]fyne.CanvasObject{layout.NewSpacer()}, buttons...)...))
	p := &popup{u: u, width: width}
	p.overlay, p.dismiss = widget.NewModalPopUp(inset(10, container.NewBorder(heading, bar, nil, nil, body)), u.window.Canvas()), p.close
	return p
}

func (p *popup) show() {
	p.u.dialogs = append(p.u.dialogs, p)
	p.overlay.Show()
	p.fit()
}

// fit sizes twice, since wrapped text knows its height only once it has its width.
func (p *popup) fit() {
	for range 2 {
		p.overlay.Resize(fyne.NewSize(p.width, p.overlay.MinSize().Height))
	}
}

func (p *popup) close() {
	p.u.dialogs = slices.DeleteFunc(p.u.dialogs, func(other *popup) bool { return other == p })
	p.overlay.Hide()
}

func (u *ui) escape() {
	if n := len(u.dialogs); n > 0 {
		u.dialogs[n-1].dismiss()
	}
}

// lines shows each as a note, and scrolls where there are many.
func lines(m func(string) mood, all []string) fyne.CanvasObject {
	const most, withoutScrolling = 300, 7
	notes := column()
	for _, line := range all[:min(len(all), most)] {
		notes.Objects = append(notes.Objects, note(m(line), strings.TrimSpace(line)))
	}
	if len(all) > most {
		notes.Objects = append(notes.Objects, note(plain, fmt.Sprintf("and %d more", len(all)-most)))
	}
	if len(all) <= withoutScrolling {
		return notes
	}
	return atLeast(0, 320, container.NewVScroll(notes))
}

func always(m mood) func(string) mood { return func(string) mood { return m } }

func (u *ui) tell(title string, body fyne.CanvasObject) {
	var p *popup
	p = u.popup(title, 660, body, primary(u.button("Close", nil, func() { p.close() })))
	p.show()
}

func (u *ui) fail(title string, err error) {
	u.tell(title, lines(always(bad), strings.Split(err.Error(), "\n")))
}

// confirm names the action on its button.
func (u *ui) confirm(q station.Question, answer func(yes bool)) *popup {
	var p *popup
	reply := func(yes bool) func() {
		return func() {
			p.close()
			answer(yes)
		}
	}
	verb, _, _ := strings.Cut(q.Action, " ")
	yes := primary(u.button(verb, nil, reply(true)))
	if !q.Routine {
		yes.Importance = widget.DangerImportance
	}
	p = u.popup(q.Action+"?", 660, lines(func(line string) mood {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "WEAKENS") || strings.HasPrefix(line, "ERASES") || strings.HasPrefix(line, "erase") {
			return doubtful
		}
		return neutral
	}, q.Details), u.button("Cancel", nil, reply(false)), yes)
	p.dismiss = reply(false)
	p.show()
	return p
}

// form asks for input, and runs the task that submit makes of it. If either
// fails, the form comes back as it was typed.
func (u *ui) form(title, verb string, submit func() (task, error), items ...*widget.FormItem) {
	var p *popup
	problem := container.NewStack()
	complain := func(err error) {
		replace(problem, lines(always(bad), strings.Split(err.Error(), "\n")))
		p.fit()
	}
	accept := func() {
		t, err := submit()
		if err != nil {
			complain(err)
			return
		}
		p.close()
		if t.work != nil {
			t.failed = func(err error) {
				p.show()
				complain(err)
			}
			u.run(t)
		}
	}
	p = u.popup(title, 620, column(widget.NewForm(items...), problem), u.button("Cancel", nil, func() { p.close() }), primary(u.button(verb, nil, accept)))
	p.show()
	focused := false
	for _, item := range items {
		if e := entryIn(item.Widget); e != nil {
			if e.OnSubmitted = func(string) { accept() }; !focused {
				u.window.Canvas().Focus(e)
				focused = true
			}
		}
	}
}

func entryIn(o fyne.CanvasObject) *entry {
	if c, ok := o.(*fyne.Container); ok && len(c.Objects) > 0 {
		return entryIn(c.Objects[0])
	}
	e, _ := o.(*entry)
	return e
}

var (
	item      = widget.NewFormItem
	separator = fyne.NewMenuItemSeparator
)
