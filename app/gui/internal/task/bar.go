package task

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// Bar is the strip at the foot of the window.
type Bar struct {
	content   fyne.CanvasObject
	message   *kit.Badge
	gauge     *widget.ProgressBar
	gaugeBox  fyne.CanvasObject
	stop      *kit.Button
	showNotes *kit.Button
	notes     []string
	// name is that of the task under way.
	name string
	said kit.Mark
}

func newBar(w *kit.Window, stop func()) *Bar {
	b := &Bar{message: kit.NewBadge(kit.Mark{}), gauge: widget.NewProgressBar()}
	b.gaugeBox = kit.AtLeast(240, 0, b.gauge)
	b.stop = w.Button("Stop", theme.CancelIcon(), stop)
	b.showNotes = kit.Flat(w.Button("", kit.Doubtful.Icon(), func() {
		w.Tell("Notes", kit.Notes(kit.Doubtful.Marks(b.notes)))
	}))
	line := kit.Sides{Right: kit.Row(b.showNotes, b.gaugeBox, b.stop)}.Around(b.message)
	b.content = kit.OnSurface(kit.ColorCard, 0, kit.Inset(3, line))
	b.Say(kit.Plain.Mark("Ready"))
	b.end()
	return b
}

// View is the bar, for the shell to place.
func (b *Bar) View() fyne.CanvasObject { return b.content }

// Say shows a message until the next.
func (b *Bar) Say(m kit.Mark) {
	b.said = m
	b.message.Set(m)
}

// Says reports whether a message is still the one shown.
func (b *Bar) Says(m kit.Mark) bool { return b.said == m }

func (b *Bar) addNote(note string) { b.notes = append(b.notes, note) }

func (b *Bar) begin(name string) {
	b.notes = nil
	b.name = name
	b.Say(kit.Neutral.Mark(name))
	b.stop.Show()
	b.redraw()
}

func (b *Bar) progress(p station.Progress) {
	words, fraction := wording.Progress(p)
	b.Say(words)
	b.gauge.SetValue(fraction)
	kit.ShowIf(p.Total > 0, b.gaugeBox)
	b.redraw()
}

// pause takes away the progress of a step that has ended in a question.
func (b *Bar) pause() {
	if b.gaugeBox.Visible() {
		b.gaugeBox.Hide()
		b.Say(kit.Neutral.Mark(b.name))
		b.redraw()
	}
}

func (b *Bar) end() {
	b.stop.Hide()
	b.gaugeBox.Hide()
	b.redraw()
}

// restore shows an earlier task's outcome again.
func (b *Bar) restore(outcome kit.Mark, notes []string) {
	b.notes = notes
	b.Say(outcome)
	b.end()
}

func (b *Bar) redraw() {
	kit.ShowIf(len(b.notes) > 0, b.showNotes)
	b.showNotes.SetText(text.Count(len(b.notes), "note"))
	b.content.Refresh()
}
