package radio

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/remedy"
	"keywright/internal/text"
)

// benchTile shows what is happening on one port.
type benchTile struct {
	port          string
	content       fyne.CanvasObject
	radio, detail *widget.Label
	state         *kit.Badge
	bar           *widget.ProgressBar
	// result is nil unless the tile shows one.
	result *station.BenchResult
}

func newBenchTile(port string) *benchTile {
	t := &benchTile{
		port:   port,
		radio:  kit.Clipped(kit.Bold("")),
		detail: kit.Aside(""),
		state:  kit.NewBadge(kit.Mark{}),
		bar:    widget.NewProgressBar(),
	}
	sides := kit.Sides{Top: kit.Column(t.radio, t.state), Bottom: t.bar}
	t.content = kit.Card(sides.Around(container.NewVScroll(t.detail)))
	t.show(port, kit.Neutral.Mark("Waiting for a radio"), "")
	return t
}

func (t *benchTile) show(title string, state kit.Mark, detail string) {
	t.result = nil
	t.radio.SetText(text.Printable(title))
	t.state.Set(state)
	t.detail.SetText(kit.Sentence(detail))
	t.bar.Hide()
	t.content.Refresh()
}

func (t *benchTile) progress(p station.Progress) {
	words, fraction := wording.Progress(p)
	if !t.bar.Visible() {
		t.show(t.port, words, "")
		t.bar.Show()
		t.content.Refresh()
	}
	t.state.Set(words)
	t.bar.SetValue(fraction)
}

func (t *benchTile) finished(r station.BenchResult, takesScans bool) {
	detail := explain(r)
	if r.Outcome == station.Unrecognised && takesScans {
		detail = "Scan its serial number, or take it off. " + kit.Sentence(detail)
	}
	t.show(radioOn(r), wording.Outcome(r.Outcome), detail)
	t.result = &r
}

// detached ends a result, which must not be taken for the next radio's.
func (t *benchTile) detached() {
	detail := ""
	if r := t.result; r != nil {
		detail = "Taken off: " + cmp.Or(r.Radio, "a radio") + ", " + strings.ToLower(wording.Outcome(r.Outcome).Words)
	}
	t.show(t.port, kit.Neutral.Mark("Waiting for the next radio"), detail)
}

func (t *benchTile) stopped() {
	if t.result == nil {
		t.show(t.port, kit.Neutral.Mark("Stopped"), "")
	}
}

func radioOn(r station.BenchResult) string { return cmp.Or(r.Radio, "A radio") + ", on " + r.Port }

// explain says what a radio holds, or why it was not keyed.
func explain(r station.BenchResult) string {
	if r.Outcome == station.Unrecognised {
		// The remedy is for one radio on its own, and not for a bench.
		cause, _, _ := strings.Cut(r.Error, "; ")
		return strings.TrimPrefix(cause, station.ErrUnknownRadio.Error()+": ") + ", so it got no key"
	}
	if r.Error != "" {
		return r.Error
	}
	last := task.LastAudit(r.Synced)
	switch {
	case last.NoPlan:
		return "it has no plan; " + wording.Remedies.Say(remedy.PlanRadio)
	case r.Outcome == station.Keyed && !last.OK:
		return last.Summary() + "; its other keys were left"
	}
	return last.Summary()
}
