package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// MessageWidth is that of a dialog of sentences.
const MessageWidth = 740

const formWidth = 700

// Popup is a modal dialog.
type Popup struct {
	// Dismiss is what Escape does. At first it closes the dialog.
	Dismiss func()
	// Accept is what Enter does. It stays nil where going on is not safe.
	Accept func()
	// OnKey gets the other keys that no control takes.
	OnKey func(fyne.KeyName)

	window  *Window
	overlay *widget.PopUp
	width   float32
	// problem stands between the body and the buttons.
	problem *fyne.Container
	// focus is what gets the keyboard when it is shown. It may be nil.
	focus fyne.Focusable
}

// Popup makes a dialog, and does not show it yet. It is as high as its body needs, and
// where the window is too low for that, the body scrolls and the buttons stay in view.
func (w *Window) Popup(title string, width float32, body fyne.CanvasObject, buttons ...fyne.CanvasObject) *Popup {
	const margin = 10
	heading := Subheading(Sentence(title))
	heading.Wrapping = fyne.TextWrapWord
	problem := container.NewStack()
	bar := Row(append([]fyne.CanvasObject{layout.NewSpacer()}, buttons...)...)
	foot := Column(upTo(func() float32 { return w.dialogRoom().Height / 3 }, problem), Inset(6, bar))
	rest := func() float32 {
		return w.dialogRoom().Height - heading.MinSize().Height - foot.MinSize().Height - 3*margin
	}
	content := Inset(margin, Sides{Top: heading, Bottom: foot}.Around(upTo(rest, body)))
	p := &Popup{window: w, width: width, problem: problem, overlay: widget.NewModalPopUp(content, w.Canvas())}
	p.Dismiss = p.Close
	return p
}

// Show puts the dialog over any other.
func (p *Popup) Show() {
	p.window.dialogs = append(p.window.dialogs, p)
	p.overlay.Show()
	p.fit()
	if p.focus != nil {
		p.window.Canvas().Focus(p.focus)
	}
}

// fit sizes twice, since wrapped text knows its height only once it has its width.
func (p *Popup) fit() {
	for range 2 {
		p.overlay.Resize(fyne.NewSize(min(p.width, p.window.dialogRoom().Width), p.overlay.MinSize().Height))
	}
}

// Close hides the dialog, which can be shown again.
func (p *Popup) Close() {
	// Fyne would forget the focus, and leave the control looking as if it had it.
	if canvas := p.window.Canvas(); p.isOnTop() && canvas.Focused() != nil {
		p.focus = canvas.Focused()
		canvas.Unfocus()
	}
	p.window.dialogs = slices.DeleteFunc(p.window.dialogs, func(other *Popup) bool { return other == p })
	p.overlay.Hide()
}

func (p *Popup) isOnTop() bool {
	dialogs := p.window.dialogs
	return len(dialogs) > 0 && dialogs[len(dialogs)-1] == p
}

// IsOpen reports whether the dialog is shown.
func (p *Popup) IsOpen() bool { return slices.Contains(p.window.dialogs, p) }

// InDialog reports whether a dialog is open.
func (w *Window) InDialog() bool { return len(w.dialogs) > 0 }

// CloseOverlays closes every dialog, menu and file picker, and answers none.
func (w *Window) CloseOverlays() {
	for _, dialog := range slices.Clone(w.dialogs) {
		dialog.Close()
	}
	overlays := w.Canvas().Overlays()
	for _, overlay := range overlays.List() {
		overlays.Remove(overlay)
	}
}

// Tell shows something until it is closed.
func (w *Window) Tell(title string, body fyne.CanvasObject) { w.Present(title, MessageWidth, body) }

// Present is Tell at any width, with actions that close the dialog too.
func (w *Window) Present(title string, width float32, body fyne.CanvasObject, actions ...Action) {
	var p *Popup
	buttons := w.Buttons(Closing(func() { p.Close() }, actions)...)
	p = w.Popup(title, width, body, append(buttons, Primary(w.Button("Close", nil, func() { p.Close() })))...)
	p.Accept = p.Close
	p.Show()
}

// Fail shows an error.
func (w *Window) Fail(title string, err error) { w.Tell(title, w.errorNotes(err)) }

func (w *Window) errorNotes(err error) fyne.CanvasObject {
	return Notes(Bad.Marks(strings.Split(w.explain(err), "\n")))
}

// Question asks leave to go on.
type Question struct {
	// Action starts with a verb, which goes on the button unless Verb is set.
	Action, Verb string
	Details      []Mark
	Dangerous    bool
	// Table, if set, stands above the details.
	Table fyne.CanvasObject
}

// Confirm asks a question. Escape answers no, and Enter yes unless it is dangerous.
func (w *Window) Confirm(q Question, answer func(yes bool)) *Popup {
	var p *Popup
	reply := func(yes bool) func() {
		return func() {
			p.Close()
			answer(yes)
		}
	}
	verb, _, _ := strings.Cut(q.Action, " ")
	agree := Primary(w.Button(cmp.Or(q.Verb, verb), nil, reply(true)))
	if q.Dangerous {
		agree.Importance = widget.DangerImportance
	}
	p = w.Popup(q.Action+"?", MessageWidth, q.body(), w.Button("Cancel", nil, reply(false)), agree)
	p.Dismiss = reply(false)
	if !q.Dangerous {
		p.Accept = reply(true)
	}
	p.Show()
	return p
}

// Items are a form's rows.
type Items = []*widget.FormItem

// Item is one row of a form.
func Item(label string, input fyne.CanvasObject) *widget.FormItem {
	return widget.NewFormItem(label, input)
}

// Form is a dialog that asks for input.
type Form struct{ *Popup }

// Form shows a form. Its button and Enter call accept, which closes it or complains.
func (w *Window) Form(title, verb string, items Items, accept func(*Form)) *Form {
	f := &Form{}
	cancel := w.Button("Cancel", nil, func() { f.Dismiss() })
	submit := Primary(w.Button(verb, nil, func() { accept(f) }))
	f.Popup = w.Popup(title, formWidth, widget.NewForm(items...), cancel, submit)
	f.Accept = submit.OnTapped
	f.Show()

	var entries []*Entry
	for _, item := range items {
		if e := EntryIn(item.Widget); e != nil {
			e.OnSubmitted = func(string) { accept(f) }
			if !e.Disabled() {
				entries = append(entries, e)
			}
		}
	}
	if len(entries) > 0 {
		f.StartAt(entries[0])
	}
	return f
}

// StartAt puts the cursor in one of the form's boxes.
func (f *Form) StartAt(box *Entry) {
	f.focus = box
	f.window.Canvas().Focus(box)
}

// Withdraw closes the form, and drops any complaint, which would be out of date if it were shown again.
func (f *Form) Withdraw() {
	f.Close()
	Replace(f.problem)
}

// Complain shows an error under the form's rows.
func (f *Form) Complain(err error) {
	Replace(f.problem, f.window.errorNotes(err))
	f.fit()
}

// Ask shows a form that closes once submit succeeds.
func (w *Window) Ask(title, verb string, items Items, submit func() error) {
	w.Form(title, verb, items, func(f *Form) {
		if err := submit(); err != nil {
			f.Complain(err)
			return
		}
		f.Close()
	})
}
