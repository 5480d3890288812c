package task

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// Bar is the strip at the foot of the window.
type Bar struct {
	content   fyne.CanvasObject
	message   *ui.Badge
	gauge     *widget.ProgressBar
	gaugeBox  fyne.CanvasObject
	stop      *ui.Button
	showNotes *ui.Button
	notes     []string
	// name is that of the task under way.
	name string
	said ui.Mark
}

func newBar(w *ui.Window, stop func()) *Bar {
	b := &Bar{message: ui.NewBadge(ui.Mark{}), gauge: widget.NewProgressBar()}
	b.gaugeBox = ui.AtLeast(240, 0, b.gauge)
	b.stop = w.Button("Stop", theme.CancelIcon(), stop)
	b.showNotes = ui.Flat(w.Button("", ui.Doubtful.Icon(), func() {
		w.Tell("Notes", ui.Notes(ui.Doubtful.Marks(b.notes)))
	}))
	line := ui.Sides{Right: ui.Row(b.showNotes, b.gaugeBox, b.stop)}.Around(b.message)
	b.content = ui.OnSurface(ui.ColorCard, 0, ui.Inset(3, line))
	b.Say(ui.Plain.Mark("Ready"))
	b.end()
	return b
}

// View is the bar, for the shell to place.
func (b *Bar) View() fyne.CanvasObject { return b.content }

// Say shows a message until the next.
func (b *Bar) Say(m ui.Mark) {
	b.said = m
	b.message.Set(m)
}

// Says reports whether a message is still the one shown.
func (b *Bar) Says(m ui.Mark) bool { return b.said == m }

func (b *Bar) addNote(note string) { b.notes = append(b.notes, note) }

func (b *Bar) begin(name string) {
	b.notes = nil
	b.name = name
	b.Say(ui.Neutral.Mark(name))
	b.stop.Show()
	b.redraw()
}

func (b *Bar) progress(p station.Progress) {
	words, fraction := wording.Progress(p)
	b.Say(words)
	b.gauge.SetValue(fraction)
	ui.ShowIf(p.Total > 0, b.gaugeBox)
	b.redraw()
}

// pause takes away the progress of a step that has ended in a question.
func (b *Bar) pause() {
	if b.gaugeBox.Visible() {
		b.gaugeBox.Hide()
		b.Say(ui.Neutral.Mark(b.name))
		b.redraw()
	}
}

func (b *Bar) end() {
	b.stop.Hide()
	b.gaugeBox.Hide()
	b.redraw()
}

// restore shows an earlier task's outcome again.
func (b *Bar) restore(outcome ui.Mark, notes []string) {
	b.notes = notes
	b.Say(outcome)
	b.end()
}

func (b *Bar) redraw() {
	ui.ShowIf(len(b.notes) > 0, b.showNotes)
	b.showNotes.SetText(text.Count(len(b.notes), "note"))
	b.content.Refresh()
}
