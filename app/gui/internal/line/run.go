package line

import (
	"cmp"
	"context"
	"slices"
	"time"

	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
)

// run is the keying from one start to its stop.
type run struct {
	*Screen
	link  station.Link
	limit station.Scope
	// isLine is clear where only the radios that were attached at the start are keyed.
	isLine bool
	// isCounting is set once the line has given its first count.
	isCounting bool

	stop                 context.CancelFunc
	isStopping, hasEnded bool
	// afterwards is what waits for the cables to be free.
	afterwards func()
	scans      chan string
	changes    chan struct{}

	ports []*cable
	// shown is the cable that is shown large.
	shown *cable
	// notes has the newest first.
	notes []string
	// isMute is set once a sound has failed, so that the officer is told only once.
	isMute bool
	// said is what it last put in the bar.
	said ui.Mark
}

// cable is what is happening on one port.
type cable struct {
	port    string
	trouble error
	// isWorking is set during a radio's turn, and radio is its name once that is known.
	isWorking bool
	radio     string
	progress  station.Progress
	// result stands until its radio is taken off, and is then the last.
	result, last *station.BenchResult
	// isOutdated is set where a radio was keyed, and its plan has changed while it stayed attached.
	isOutdated bool
	// isPaused is set while the line waits for the officer, since each poll restarts the radio.
	isPaused bool
}

func (c *cable) needsOfficer() bool { return c.result != nil && !isAllWell(c.result) }

func isAllWell(r *station.BenchResult) bool {
	return r.Outcome == station.Keyed && len(r.Incidents) == 0
}

func startRun(s *Screen, cables Cables) *run {
	const mostScans = 16
	r := &run{
		Screen:  s,
		link:    cables.Link,
		limit:   s.scope,
		isLine:  !cables.Once,
		scans:   make(chan string, mostScans),
		changes: make(chan struct{}, 1),
	}
	patterns := table.SplitList(cables.Ports)
	for _, port := range s.Tasks.Station.MatchPorts(patterns) {
		r.bringForward(r.cableAt(port))
	}
	r.stop = s.Tasks.Go(func(ctx context.Context, st *station.Station) {
		r.work(ctx, st, patterns)
		s.Tasks.Post(r.ended)
	})
	return r
}

// work is off the UI thread.
func (r *run) work(ctx context.Context, st *station.Station, patterns []string) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	post := r.Tasks.Post
	onCable := func(port string, change func(*cable)) { post(func() { r.update(port, change) }) }

	ask := r.Tasks.Asker(ctx)
	confirm := func(q station.Question) bool { return q.Routine || ask(q) }
	bench := station.Bench{
		Ports:       patterns,
		Watch:       r.isLine,
		Scans:       r.scans,
		Changes:     r.changes,
		Scope:       r.limit,
		UnknownKeys: station.KeepUnknown,
		Target: func(port string) station.Target {
			return station.Target{Port: port, Link: r.link, Officer: station.Officer{
				Confirm:  confirm,
				Choose:   func(q station.Question) []station.Choice { return r.askAtStart(ctx, q, cancel) },
				Notice:   func(notice string) { onCable(port, func(c *cable) { r.noteOn(c, notice) }) },
				Progress: func(p station.Progress) { onCable(port, func(c *cable) { r.progressed(c, p) }) },
			}}
		},
		Started:  func(tally station.Tally) { post(func() { r.counted(tally) }) },
		Began:    func(port, radio string) { onCable(port, func(c *cable) { r.began(c, radio) }) },
		Finished: func(result station.BenchResult) { post(func() { r.finished(result) }) },
		Detached: func(port string) { post(func() { r.detached(r.cableAt(port)) }) },
		Returned: func(port string) { onCable(port, func(c *cable) { *c = cable{port: port, result: c.last} }) },
		Paused:   func(port string, isPaused bool) { onCable(port, func(c *cable) { c.isPaused = isPaused }) },
		Trouble:  func(port string, err error) { onCable(port, func(c *cable) { c.trouble = err }) },
	}
	if r.Adjust != nil {
		r.Adjust(&bench)
	}
	st.RunBench(ctx, bench)
}

func (r *run) cableAt(port string) *cable {
	i := slices.IndexFunc(r.ports, func(c *cable) bool { return c.port == port })
	if i >= 0 {
		return r.ports[i]
	}
	r.ports = append(r.ports, &cable{port: port})
	return r.ports[len(r.ports)-1]
}

func (r *run) update(port string, change func(*cable)) {
	c := r.cableAt(port)
	change(c)
	r.bringForward(c)
	r.panel.draw()
}

// bringForward shows a cable large, unless that would hide a radio that needs the officer.
func (r *run) bringForward(c *cable) {
	if r.shown != nil && r.shown.needsOfficer() {
		return
	}
	r.shown = c
	if i := slices.IndexFunc(r.ports, (*cable).needsOfficer); i >= 0 && !c.needsOfficer() {
		r.shown = r.ports[i]
	}
}

func (r *run) counted(tally station.Tally) {
	r.isCounting = true
	r.side.setTally(tally)
	for _, c := range r.ports {
		isKeyed := c.result != nil && c.result.Outcome == station.Keyed
		c.isOutdated = isKeyed && slices.Contains(tally.ToCome, c.result.Radio)
	}
	r.panel.draw()
}

func (r *run) began(c *cable, radio string) {
	r.Window.Touch() // radios that are being worked on keep the vault unlocked
	if c.result != nil && cmp.Or(c.result.Radio, radio) == radio {
		r.side.supersede(c.result)
	}
	*c = cable{port: c.port, isWorking: true, radio: radio}
	r.sayUnlessCovered("Keying " + cmp.Or(radio, "a radio"))
}

func (r *run) progressed(c *cable, p station.Progress) {
	r.Window.Touch()
	c.isWorking = true
	c.progress = p
}

func (r *run) finished(result station.BenchResult) {
	r.Window.Touch()
	r.update(result.Port, func(c *cable) { *c = cable{port: c.port, result: &result} })
	r.side.add(&result)
	if !r.isLine {
		return
	}
	r.side.setTally(result.Tally)
	if !r.IsOpen() {
		r.Tasks.Reload() // a job's page, say, is counting too
	}
	// The bar shows on every screen.
	outcome := wording.Result(&result)
	r.say(outcome.Mood.Mark(nameOf(&result) + ": " + outcome.Words))
	if result.Outcome == station.Unrecognised {
		r.focusScan()
	}
	if isAllWell(&result) {
		r.sound(sound.Success)
	} else {
		r.sound(sound.Failure)
	}
}

func nameOf(result *station.BenchResult) string { return cmp.Or(result.Radio, "This radio") }

// detached ends a result, which must not be taken for the next radio's.
func (r *run) detached(c *cable) {
	r.update(c.port, func(c *cable) { *c = cable{port: c.port, last: c.result} })
	r.side.drawSetbacks()
	r.sayUnlessCovered("Waiting for the next radio")
}

func (r *run) say(m ui.Mark) {
	r.said = m
	r.Tasks.Bar.Say(m)
}

// sayUnlessCovered leaves in the bar what other work has said since the line last spoke.
func (r *run) sayUnlessCovered(words string) {
	if r.Tasks.Bar.Says(r.said) {
		r.say(ui.Neutral.Mark(words))
	}
}

// isAttached reports whether a result's radio is still on its cable, as far as is known.
func (r *run) isAttached(result *station.BenchResult) bool {
	isWatched := !r.hasEnded || !r.isLine
	return isWatched && slices.ContainsFunc(r.ports, func(c *cable) bool { return c.result == result })
}

func (r *run) scanned(serial string) {
	select {
	case r.scans <- serial:
	default: // the window must not wait for the line
	}
}

func (r *run) recount() {
	select {
	case r.changes <- struct{}{}:
	default: // one is waiting already
	}
}

func (r *run) noteOn(c *cable, notice string) {
	if c.radio != "" {
		notice = c.radio + ": " + notice
	}
	r.note(notice)
}

// note gives a notice its time, since it stays in view while other radios come and go.
func (r *run) note(notice string) {
	r.notes = slices.Insert(r.notes, 0, time.Now().Format(time.TimeOnly)+"  "+notice)
}

func (r *run) sound(s sound.Sound) {
	r.Tasks.Go(func(ctx context.Context, _ *station.Station) {
		if err := r.Play(ctx, s); err != nil {
			r.Tasks.Post(func() { r.soundFailed(err) })
		}
	})
}

func (r *run) soundFailed(err error) {
	if !r.isMute {
		r.note("Results make no sound: " + err.Error())
		r.panel.draw()
	}
	r.isMute = true
}

func (r *run) ended() {
	r.hasEnded = true
	r.redraw()
	r.Tasks.Bar.Say(ui.Neutral.Mark("Keying has stopped"))
	r.Tasks.Reload()
	if r.afterwards != nil {
		r.afterwards()
	}
}
