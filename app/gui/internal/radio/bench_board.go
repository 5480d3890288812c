package radio

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// board shows one run of the bench: a tile for each port, and the radios that
// were not keyed. A keying line adds its count, and the box for scans.
type board struct {
	window  *kit.Window
	content *fyne.Container

	lineBar fyne.CanvasObject
	count   *widget.Label
	next    *widget.Label
	scan    *kit.Entry

	wall  *fyne.Container
	tiles map[string]*benchTile

	lists       *container.AppTabs
	notKeyedTab *container.TabItem
	notKeyed    *kit.List[station.BenchResult]
	toCome      *kit.List[string]
	// setbacks are the results that still stand, of radios that were not keyed. The newest is first.
	setbacks []station.BenchResult
	// latest has each port's last outcome.
	latest map[string]station.BenchOutcome

	noteBar   fyne.CanvasObject
	lastNote  *kit.Badge
	showNotes *kit.Button
	notes     []string
}

func newBoard(w *kit.Window, ports []string, scanHint string) *board {
	b := &board{
		window:   w,
		count:    kit.Heading(""),
		next:     kit.Clipped(widget.NewLabel("")),
		scan:     w.Entry("", cmp.Or(scanHint, "the serial number of an unknown radio")),
		wall:     container.NewGridWrap(fyne.NewSize(246, 182)),
		tiles:    map[string]*benchTile{},
		toCome:   kit.NewList(w, "None.", kit.Col("Radio", 1, func(name string) string { return name })),
		latest:   map[string]station.BenchOutcome{},
		lastNote: kit.NewBadge(kit.Mark{}),
	}
	scanBox := container.NewCenter(kit.Row(kit.Quiet("Scan"), kit.AtLeast(300, 0, b.scan)))
	next := kit.Column(layout.NewSpacer(), b.next, layout.NewSpacer())
	b.lineBar = kit.Card(kit.Sides{Left: b.count, Right: scanBox}.Around(next))
	b.lineBar.Hide()

	b.notKeyed = b.newSetbackList()
	b.notKeyedTab = container.NewTabItem("Not keyed", b.notKeyed)
	b.lists = container.NewAppTabs(b.notKeyedTab)

	b.showNotes = kit.Flat(w.Button("", nil, func() { w.Tell("Notes", kit.Notes(kit.Doubtful.Marks(b.notes))) }))
	b.noteBar = kit.Sides{Right: b.showNotes}.Around(b.lastNote)
	b.noteBar.Hide()

	sides := kit.Sides{Top: b.lineBar, Bottom: b.noteBar, Right: kit.AtLeast(330, 0, kit.Card(b.lists))}
	b.content = sides.Around(container.NewVScroll(b.wall))
	for _, port := range ports {
		b.tile(port)
	}
	return b
}

func (b *board) newSetbackList() *kit.List[station.BenchResult] {
	type result = station.BenchResult
	list := kit.NewList(b.window, "None.",
		kit.Col("Radio", 1.2, func(r result) string { return cmp.Or(r.Radio, "on "+r.Port) }),
		kit.Col("Result", 1, func(r result) kit.Mark { return wording.Outcome(r.Outcome) }),
	)
	list.OnSelected = func(r result) {
		list.Unselect()
		b.window.Canvas().Unfocus() // a list with the focus would swallow the next scan
		outcome := wording.Outcome(r.Outcome)
		b.window.Tell(outcome.Words+": "+radioOn(r), kit.Note(outcome.Mood, explain(r)))
	}
	return list
}

// tile returns a port's tile, and makes it if need be.
func (b *board) tile(port string) *benchTile {
	if b.tiles[port] == nil {
		b.tiles[port] = newBenchTile(port)
		b.wall.Add(b.tiles[port].content)
	}
	return b.tiles[port]
}

func (b *board) startLine(tally station.Tally) {
	b.toCome.OnSelected = func(string) {
		b.toCome.Unselect()
		b.window.Canvas().Unfocus()
	}
	b.lists.Append(container.NewTabItem("Still to come", b.toCome))
	b.lineBar.Show()
	b.setTally(tally)
	b.content.Refresh()
}

func (b *board) setTally(tally station.Tally) {
	b.count.SetText(tally.String())
	b.next.SetText(text.Printable("Still to come: " + cmp.Or(tally.StillToCome(), "none")))
	b.toCome.Set(tally.ToCome)
	b.lineBar.Refresh()
}

func (b *board) finished(r station.BenchResult, isLine bool) {
	b.tile(r.Port).finished(r, isLine)
	if isLine {
		b.setTally(r.Tally)
	}
	b.dropOutdated(r)
	b.latest[r.Port] = r.Outcome
	if r.Outcome != station.Keyed {
		b.setbacks = slices.Insert(b.setbacks, 0, r)
	}
	b.notKeyed.Set(b.setbacks)
	b.notKeyedTab.Text = fmt.Sprintf("Not keyed (%d)", len(b.setbacks))
	b.lists.Refresh()
}

// dropOutdated forgets a radio's earlier setback, and that it was unknown until it was scanned.
func (b *board) dropOutdated(r station.BenchResult) {
	if r.Scanned && b.latest[r.Port] == station.Unrecognised {
		i := slices.IndexFunc(b.setbacks, func(earlier station.BenchResult) bool { return earlier.Port == r.Port })
		b.setbacks = slices.Delete(b.setbacks, i, i+1)
	}
	if r.Radio != "" {
		isSameRadio := func(earlier station.BenchResult) bool { return earlier.Radio == r.Radio }
		b.setbacks = slices.DeleteFunc(b.setbacks, isSameRadio)
	}
}

// note gives a notice its time, since it stays in view while other radios come and go.
func (b *board) note(notice string) {
	b.notes = slices.Insert(b.notes, 0, time.Now().Format(time.TimeOnly)+"  "+notice)
	b.lastNote.Set(kit.Doubtful.Mark(b.notes[0]))
	b.showNotes.SetText(text.Count(len(b.notes), "note"))
	b.noteBar.Show()
	b.content.Refresh()
}

func (b *board) end() {
	b.scan.Disable()
	for _, t := range b.tiles {
		t.stopped()
	}
}
