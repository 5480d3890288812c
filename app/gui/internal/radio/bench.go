package radio

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
)

// BenchOffer is what the bench's boxes hold at first. Any may be empty.
type BenchOffer struct {
	Ports string
	Link  station.Link
	// ScanHint shows in the empty box for scans.
	ScanHint string
}

// bench syncs the radios on many ports at once. While it keeps going, it is a keying line.
type bench struct {
	Needs
	// isShown reports whether its tab is the one in view.
	isShown func() bool

	content     fyne.CanvasObject
	ports       *kit.Entry
	link        *kit.Select
	watch       *kit.Check
	start, halt *kit.Button
	area        *fyne.Container
	// board is that of the latest run.
	board *board
	// stop is nil while the bench does not run, and scans while it takes none.
	stop  context.CancelFunc
	scans chan<- string
	// isMute is set once a sound has failed, so that the officer is told only once.
	isMute bool
}

func newBench(needs Needs, isShown func() bool) *bench {
	const advice = "Name the adapters' ports above, start, and plug the radios in one after another. " +
		"Each is recognised and brought to its plan, and one that fails stops no other."
	w := needs.Window
	b := &bench{
		Needs:   needs,
		isShown: isShown,
		ports:   w.Entry(needs.Bench.Ports, "The chosen port, or several, or a pattern such as /dev/ttyUSB*"),
		link:    kit.Choose(needs.Bench.Link, station.Links()...),
		watch:   kit.NewCheck("Keep going, as radios are plugged in", nil),
		area:    container.NewStack(kit.Empty(kit.Glyph("fleet"), "Key one radio after another", advice)),
	}
	b.watch.Checked = true
	b.start = kit.Primary(w.Button("Start", theme.MediaPlayIcon(), b.begin))
	b.halt = w.Button("Stop", theme.MediaStopIcon(), func() { b.stop() })
	b.halt.Disable()
	right := kit.Row(kit.Quiet("Link"), kit.AtLeast(140, 0, b.link), b.watch, b.halt, b.start)
	b.content = kit.Above(kit.Card(kit.Sides{Right: right}.Around(b.ports)), b.area)
	return b
}

func (b *bench) setRunning(isRunning bool) {
	for _, control := range []fyne.Disableable{b.ports, b.link, b.watch, b.start} {
		if isRunning {
			control.Disable()
		} else {
			control.Enable()
		}
	}
	kit.Enable(isRunning, b.halt)
}

// offerChosenPort fills an empty box in with the port from the top of the window.
func (b *bench) offerChosenPort() {
	if b.ports.Trimmed() != "" {
		return
	}
	b.ports.SetText(b.Target.Port)
	if b.link.Selected == string(station.Auto) && b.Target.Link != "" {
		b.link.SetSelected(string(b.Target.Link))
	}
}

func (b *bench) begin() {
	b.offerChosenPort()
	order := station.Bench{Ports: table.SplitList(b.ports.Text), Watch: b.watch.Checked}
	matched := b.Tasks.Station.MatchPorts(order.Ports)
	canWait := order.Watch && len(order.Ports) > 0
	if len(matched) == 0 && !canWait {
		const advice = "Name the ports with commas between them, or give a pattern such as /dev/ttyUSB* or COM*."
		b.Window.Tell("No port matches", kit.Paragraph(advice))
		return
	}
	b.board = newBoard(b.Window, matched, b.Bench.ScanHint)
	b.board.scan.OnSubmitted = b.scanned
	b.isMute = false
	kit.Replace(b.area, b.board.content)
	b.setRunning(true)

	link := station.Link(b.link.Selected)
	b.stop = b.Tasks.Go(func(ctx context.Context, st *station.Station) {
		b.run(ctx, st, order, link)
		b.Tasks.Post(b.ended)
	})
}

// run is off the UI thread.
func (b *bench) run(ctx context.Context, st *station.Station, order station.Bench, link station.Link) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	post := b.Tasks.Post
	ask := b.Tasks.Asker(ctx)
	if order.Watch {
		ask = func(q station.Question) bool { return b.askAtStart(ctx, q, cancel) }
	}
	order.Target = func(port string) station.Target {
		officer := station.Officer{
			Confirm:  func(q station.Question) bool { return q.Routine || ask(q) },
			Notice:   func(notice string) { post(func() { b.board.note(port + ": " + notice) }) },
			Progress: func(p station.Progress) { post(func() { b.progress(port, p) }) },
		}
		return station.Target{Port: port, Link: link, Officer: officer}
	}
	const mostScans = 16
	scans := make(chan string, mostScans)
	order.Scans = scans
	order.Started = func(tally station.Tally) { post(func() { b.started(tally, scans) }) }
	order.Finished = func(r station.BenchResult) { post(func() { b.finished(r) }) }
	order.Detached = func(port string) { post(func() { b.detached(port) }) }
	st.RunBench(ctx, order)
}

// startAnswer is to a keying line's one question.
type startAnswer int

const (
	doNotStart startAnswer = iota
	setThoseAside
	allowThose
)

// askAtStart has three answers, since the line runs after a no, which Cancel must not lead to.
func (b *bench) askAtStart(ctx context.Context, q station.Question, cancel func()) bool {
	given := task.Await(ctx, b.Tasks, func(answer func(startAnswer)) *kit.Popup {
		w := b.Window
		var dialog *kit.Popup
		reply := func(with startAnswer) func() {
			return func() {
				dialog.Close()
				answer(with)
			}
		}
		dialog = w.Popup(q.Action+"?", kit.MessageWidth, kit.Notes(kit.Doubtful.Marks(q.Details)),
			w.Button("Cancel", nil, reply(doNotStart)),
			w.Button("No, set such radios aside", nil, reply(setThoseAside)),
			kit.Primary(w.Button("Allow", nil, reply(allowThose))),
		)
		dialog.Dismiss = reply(doNotStart)
		dialog.Show()
		return dialog
	})
	if given == doNotStart {
		cancel()
	}
	return given == allowThose
}

func (b *bench) started(tally station.Tally, scans chan<- string) {
	b.scans = scans
	b.board.startLine(tally)
	b.focusScan()
}

// focusScan reports whether typing now goes to the box for scans.
func (b *bench) focusScan() bool {
	if b.scans == nil || !b.isShown() {
		return false
	}
	b.Window.Canvas().Focus(b.board.scan)
	return true
}

func (b *bench) scanned(string) {
	serial := b.board.scan.Trimmed()
	b.board.scan.SetText("")
	if serial == "" {
		return
	}
	select {
	case b.scans <- serial:
	default: // the line has ended, and the window must not wait for it
	}
}

func (b *bench) progress(port string, p station.Progress) {
	b.Window.Touch() // radios that are being worked on keep the vault unlocked
	b.board.tile(port).progress(p)
}

func (b *bench) finished(r station.BenchResult) {
	b.Window.Touch()
	isLine := b.scans != nil
	b.board.finished(r, isLine)
	if !isLine {
		return
	}
	// The bar shows on every screen.
	outcome := wording.Outcome(r.Outcome)
	b.Tasks.Bar.Say(outcome.Mood.Mark(radioOn(r) + ": " + outcome.Words))
	if r.Outcome == station.Unrecognised {
		b.focusScan()
	}
	if r.Outcome == station.Keyed {
		b.sound(sound.Success)
	} else {
		b.sound(sound.Failure)
	}
}

func (b *bench) detached(port string) {
	b.board.tile(port).detached()
	b.Tasks.Bar.Say(kit.Neutral.Mark(port + ": waiting for the next radio"))
}

func (b *bench) sound(s sound.Sound) {
	b.Tasks.Go(func(ctx context.Context, _ *station.Station) {
		if err := b.Play(ctx, s); err != nil {
			b.Tasks.Post(func() { b.soundFailed(err) })
		}
	})
}

func (b *bench) soundFailed(err error) {
	if !b.isMute {
		b.board.note("Results make no sound: " + err.Error())
	}
	b.isMute = true
}

func (b *bench) ended() {
	b.stop = nil
	b.scans = nil
	b.board.end()
	b.setRunning(false)
	b.Tasks.Reload()
}
