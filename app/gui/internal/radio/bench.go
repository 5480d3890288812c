package radio

import (
	"cmp"
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
)

// bench syncs many ports at once, with a tile for each.
type bench struct {
	window *kit.Window
	tasks  *task.Runner

	content     fyne.CanvasObject
	ports       *kit.Entry
	watch       *widget.Check
	start, halt *widget.Button
	wall, area  *fyne.Container
	tiles       map[string]*benchTile
	// stop is nil while the bench does not run.
	stop context.CancelFunc
}

type benchTile struct {
	radio, detail *widget.Label
	state         *kit.Badge
	bar           *widget.ProgressBar
}

func newBench(w *kit.Window, tasks *task.Runner, ports string) *bench {
	const advice = "Name the bench's ports above, and start. " +
		"Each radio is brought to its plan, and one that fails stops no other."
	b := &bench{
		window: w,
		tasks:  tasks,
		ports:  w.Entry(ports, "Ports, or a pattern such as /dev/ttyUSB*"),
		watch:  widget.NewCheck("Keep going, as radios are plugged in", nil),
		wall:   container.NewGridWrap(fyne.NewSize(262, 184)),
		area:   container.NewStack(kit.Empty(kit.Glyph("fleet"), "Sync many radios at once", advice)),
	}
	b.start = kit.Primary(w.Button("Start", theme.MediaPlayIcon(), b.begin))
	b.halt = w.Button("Stop", theme.MediaStopIcon(), func() { b.stop() })
	b.halt.Disable()
	controls := kit.Sides{Right: kit.Row(b.watch, b.halt, b.start)}.Around(b.ports)
	b.content = kit.Above(kit.Card(controls), b.area)
	return b
}

// tile returns a port's tile, and makes it if need be.
func (b *bench) tile(port string) *benchTile {
	if t := b.tiles[port]; t != nil {
		return t
	}
	t := &benchTile{
		radio:  kit.Clipped(kit.Bold(port)),
		detail: kit.Aside(""),
		state:  kit.NewBadge(kit.Neutral.Mark("Waiting for a radio")),
		bar:    widget.NewProgressBar(),
	}
	b.tiles[port] = t
	sides := kit.Sides{Top: kit.Column(t.radio, t.state), Bottom: t.bar}
	b.wall.Add(kit.Card(sides.Around(container.NewVScroll(t.detail))))
	return t
}

func (b *bench) begin() {
	patterns := table.SplitList(b.ports.Text)
	matched := b.tasks.Station.MatchPorts(patterns)
	watch := b.watch.Checked
	canWait := watch && len(patterns) > 0
	if len(matched) == 0 && !canWait {
		const advice = "Name the ports with commas between them, or give a pattern such as /dev/ttyUSB* or COM*."
		b.window.Tell("No port matches", kit.Paragraph(advice))
		return
	}
	b.tiles = map[string]*benchTile{}
	kit.Replace(b.wall)
	kit.Replace(b.area, container.NewVScroll(b.wall))
	for _, port := range matched {
		b.tile(port)
	}
	b.start.Disable()
	b.halt.Enable()
	b.stop = b.tasks.Go(func(ctx context.Context, st *station.Station) {
		ask := b.tasks.Asker(ctx)
		st.RunBench(ctx, station.Bench{
			Ports:    patterns,
			Watch:    watch,
			Target:   func(port string) station.Target { return b.target(port, ask) },
			Finished: func(r station.BenchResult) { b.tasks.Post(func() { b.finished(r) }) },
		})
		b.tasks.Post(b.ended)
	})
}

// target asks the officer only what is not routine.
func (b *bench) target(port string, ask func(station.Question) bool) station.Target {
	officer := station.Officer{
		Confirm:  func(q station.Question) bool { return q.Routine || ask(q) },
		Progress: func(p station.Progress) { b.tasks.Post(func() { b.progress(port, p) }) },
	}
	return station.Target{Port: port, Officer: officer}
}

func (b *bench) ended() {
	b.stop = nil
	b.start.Enable()
	b.halt.Disable()
	b.tasks.Reload()
}

func (b *bench) progress(port string, p station.Progress) {
	b.window.Touch() // radios that are being worked on keep the vault unlocked
	words, fraction := wording.Progress(p)
	t := b.tile(port)
	t.radio.SetText(port)
	t.state.Set(words)
	t.detail.SetText("")
	t.bar.SetValue(fraction)
}

func (b *bench) finished(r station.BenchResult) {
	last := task.LastAudit(r.Synced)
	t := b.tile(r.Port)
	t.radio.SetText(text.Printable(fmt.Sprintf("%s, on %s", cmp.Or(last.Radio, "A radio"), r.Port)))
	if r.Error != "" {
		t.state.Set(wording.Status("failed"))
		t.detail.SetText(kit.Sentence(r.Error))
		return
	}
	t.state.Set(wording.Status(last.Standing()))
	t.detail.SetText(kit.Sentence(last.Summary()))
	t.bar.SetValue(1)
}
