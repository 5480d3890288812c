package gui

import (
	"cmp"
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
)

// bench syncs many ports at once, with a tile for each.
type bench struct {
	*ui
	content     fyne.CanvasObject
	ports       *entry
	watch       *widget.Check
	start, halt *widget.Button
	wall, area  *fyne.Container
	tiles       map[string]*benchTile
	stop        context.CancelFunc
}

type benchTile struct {
	radio, detail *widget.Label
	state         *badge
	bar           *widget.ProgressBar
}

func newBench(u *ui) *bench {
	b := &bench{ui: u, ports: u.entry("", "Ports, or a pattern such as /dev/ttyUSB*"), wall: container.NewGridWrap(fyne.NewSize(262, 184))}
	if u.demo != nil {
		b.ports.Text = station.SimPrefix + "patrol-*"
	}
	b.watch = widget.NewCheck("Keep going, as radios are plugged in", nil)
	b.start, b.halt = primary(u.button("Start", theme.MediaPlayIcon(), b.begin)), u.button("Stop", theme.MediaStopIcon(), func() { b.stop() })
	b.halt.Disable()
	b.area = container.NewStack(empty(glyph("fleet"), "Sync many radios at once",
		"Name the bench's ports above, and start. Each radio is brought to its plan, and one that fails stops no other."))
	b.content = above(card(container.NewBorder(nil, nil, nil, row(b.watch, b.halt, b.start), b.ports)), b.area)
	return b
}

func (b *bench) tile(port string) *benchTile {
	if b.tiles[port] == nil {
		t := &benchTile{radio: clipped(bold(port)), detail: quiet(paragraph("")), state: newBadge().set(mark{"Waiting for a radio", neutral}), bar: widget.NewProgressBar()}
		b.tiles[port] = t
		b.wall.Add(card(container.NewBorder(column(t.radio, t.state.Container), t.bar, nil, nil, container.NewVScroll(t.detail))))
	}
	return b.tiles[port]
}

func (b *bench) begin() {
	patterns := table.SplitList(b.ports.Text)
	matched := b.station.MatchPorts(patterns)
	if len(patterns) == 0 || len(matched) == 0 && !b.watch.Checked {
		b.tell("No port matches", paragraph("Name the ports with commas between them, or give a pattern such as /dev/ttyUSB* or COM*."))
		return
	}
	b.tiles = map[string]*benchTile{}
	replace(b.wall)
	replace(b.area, container.NewVScroll(b.wall))
	for _, port := range matched {
		b.tile(port)
	}
	var ctx context.Context
	ctx, b.stop = context.WithCancel(b.ctx)
	enable(false, b.start)
	enable(true, b.halt)
	s, post, ask := b.station, b.poster(), b.asker(ctx)
	run := station.Bench{
		Ports: patterns, Watch: b.watch.Checked,
		Finished: func(r station.BenchResult) { post(func() { b.finished(r) }) },
		Target: func(port string) station.Target {
			return station.Target{Port: port, Officer: station.Officer{
				Confirm:  func(q station.Question) bool { return q.Routine || ask(q) },
				Progress: func(p station.Progress) { post(func() { b.progress(port, p) }) },
			}}
		},
	}
	b.workers.Go(func() {
		s.RunBench(ctx, run)
		post(func() {
			b.stop()
			b.stop = nil
			enable(true, b.start)
			enable(false, b.halt)
			b.reload()
		})
	})
}

func (b *bench) progress(port string, p station.Progress) {
	t := b.tile(port)
	b.touch() // radios that are being worked on keep the vault unlocked
	t.radio.SetText(port)
	t.state.set(mark{progressWords(p), neutral})
	t.detail.SetText("")
	t.bar.SetValue(float64(p.Done) / float64(max(1, p.Total)))
}

func (b *bench) finished(r station.BenchResult) {
	t, last := b.tile(r.Port), cmp.Or(r.After, &r.Before)
	t.radio.SetText(text.Printable(fmt.Sprintf("%s, on %s", cmp.Or(last.Radio, "A radio"), r.Port)))
	t.detail.SetText(sentence(cmp.Or(r.Error, last.Summary())))
	if t.state.set(status(last.Standing())); r.Error != "" {
		t.state.set(status("failed"))
	} else {
		t.bar.SetValue(1)
	}
}
