package line

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
)

// panel is the large result, with its reason and its remedies under it.
type panel struct {
	screen  *Screen
	content *fyne.Container

	sign   *ui.Sign
	detail *fyne.Container
	gauge  *widget.ProgressBar
	step   *widget.Label
	// drawn is what detail shows. It is left alone until that changes, so that no button goes from under the focus.
	drawn scene

	scan      *ui.Entry
	scannedAt time.Time
	scanBar   fyne.CanvasObject
	// others has a button for each cable, where there are several.
	others  *fyne.Container
	chips   map[string]*ui.Button
	noteBar fyne.CanvasObject
	note    *ui.Badge
	notes   *ui.Button
}

// scene is all that the panel's detail depends on.
type scene struct {
	cables       Cables
	run          *run
	isRunning    bool
	isWorking    bool
	isOutdated   bool
	isPaused     bool
	trouble      error
	result, last *station.BenchResult
}

func newPanel(s *Screen) *panel {
	w := s.Window
	p := &panel{
		screen: s,
		sign:   ui.NewSign(),
		detail: container.NewStack(),
		gauge:  widget.NewProgressBar(),
		step:   ui.Clipped(widget.NewLabel("")),
		scan:   w.Entry("", cmp.Or(s.ScanHint, "an unknown radio's serial number, asset tag, Radio ID or name")),
		others: container.NewGridWithColumns(3),
		chips:  map[string]*ui.Button{},
		note:   ui.NewBadge(ui.Mark{}),
	}
	p.scan.OnSubmitted = p.scanned
	p.scanBar = ui.Sides{Left: ui.Quiet("Scan or type")}.Around(p.scan)
	p.notes = ui.Flat(w.Button("", nil, func() { w.Tell("Notes", ui.Notes(ui.Doubtful.Marks(s.run.notes))) }))
	p.noteBar = ui.Sides{Right: p.notes}.Around(p.note)
	lower := ui.Card(ui.Sides{Bottom: ui.Column(p.noteBar, p.scanBar)}.Around(p.detail))
	others := container.New(ui.Shares{1}, p.others) // whose words must not widen the window
	p.content = ui.Sides{Bottom: ui.Column(lower, others)}.Around(p.sign)
	return p
}

func (p *panel) scanned(string) {
	serial := p.scan.Trimmed()
	p.scan.SetText("")
	switch {
	case !p.screen.takesScans():
	case serial != "":
		p.scannedAt = time.Now()
		p.screen.run.scanned(serial)
	case time.Since(p.scannedAt) > time.Second: // some readers end a scan with two Enters
		p.screen.TakeEnter()
	}
}

// cableShown is nil while nothing is known of any cable. A line that has stopped no longer knows.
func (p *panel) cableShown() *cable {
	r := p.screen.run
	if r == nil || r.hasEnded && r.isLine {
		return nil
	}
	return r.shown
}

func (p *panel) draw() {
	s := p.screen
	now := scene{cables: s.cables(), run: s.run, isRunning: s.Running()}
	c := p.cableShown()
	if c != nil {
		now.isWorking = c.isWorking
		now.isOutdated = c.isOutdated
		now.isPaused = c.isPaused
		now.trouble = c.trouble
		now.result = c.result
		now.last = c.last
		words, fraction := wording.Progress(c.progress)
		p.step.SetText(words.Words)
		p.gauge.SetValue(fraction)
	}
	p.drawSign(c)
	wasLaidOut := p.isLaidOutFor(now)
	p.drawOthers()
	p.drawNotes()
	ui.ShowIf(s.takesScans(), p.scanBar)
	if !wasLaidOut {
		p.drawn = now
		ui.Replace(p.detail, ui.AtLeast(0, 120, p.details(c)))
		p.content.Refresh()
	}
}

func (p *panel) isLaidOutFor(now scene) bool {
	before := p.drawn
	// Errors cannot all be compared.
	isSameTrouble := wording.Explain(before.trouble) == wording.Explain(now.trouble)
	before.trouble = nil
	now.trouble = nil
	return len(p.detail.Objects) > 0 && isSameTrouble && before == now
}

func (p *panel) drawSign(c *cable) {
	s := p.screen
	switch {
	case c == nil && s.Running():
		p.sign.Set(ui.Plain.Mark("Plug in the cable"), "", ui.Glyph("radio"))
	case c == nil:
		p.sign.Set(ui.Plain.Mark("Not started"), "", theme.MediaPauseIcon())
	case c.result != nil:
		p.sign.Set(c.mark(), nameOf(c.result), nil)
	case c.isWorking:
		p.sign.Set(c.mark(), c.radio, ui.Glyph("key"))
	default:
		p.sign.Set(c.mark(), "", ui.Glyph("radio"))
	}
}

func (c *cable) mark() ui.Mark {
	switch {
	case c.isOutdated:
		return ui.Doubtful.Mark("Needs more")
	case c.result != nil:
		return wording.Result(c.result)
	case c.isWorking:
		return ui.Neutral.Mark("Keep it plugged in")
	case c.trouble != nil:
		return ui.Bad.Mark("No cable")
	case c.last != nil:
		return ui.Plain.Mark("Next radio")
	}
	return ui.Plain.Mark("Plug in a radio")
}

func (p *panel) details(c *cable) fyne.CanvasObject {
	s := p.screen
	check := ui.Action{Label: "Check the cable", Icon: theme.SearchIcon(), Do: s.checkCable}
	switch {
	case c == nil && s.Running():
		return p.advice("No port matches " + s.cables().Ports + " yet.")
	case c == nil:
		return p.invitation()
	case c.isPaused && c.result != nil:
		next := ui.Action{Label: "The next radio is on", Do: func() { s.run.scanned("") }}
		return p.advice(explain(c.result)+" This radio restarts each time that it is asked anything, so Keywright has "+
			"stopped asking. Plug in the next radio, and then scan it or press Enter.", next)
	case c.isOutdated:
		again := ui.Action{Label: "Key it again", Do: another(c.result, station.Turn{})}
		return p.advice("Its plan, its keys or a job has changed since it was keyed.", again)
	case c.result != nil:
		return p.resultDetails(c.result)
	case c.isWorking:
		return ui.Column(p.step, p.gauge)
	case c.trouble != nil:
		choose := ui.Action{Label: "Choose another cable…", Do: func() { s.ChooseCable(func() { s.stopThen(s.Start) }) }}
		return p.advice(wording.Failure(c.trouble).Words+". Keywright keeps trying until it works.", check, choose)
	case c.last != nil:
		outcome := strings.ToLower(wording.Outcome(c.last.Outcome).Words)
		return ui.Column(ui.Aside(text.Printable("Taken off: " + cmp.Or(c.last.Radio, "a radio") + ", " + outcome + ".")))
	}
	const waiting = "Switch the radio on, and plug it in. If nothing happens within a few seconds, check the cable."
	return ui.Column(ui.Paragraph(waiting), ui.Row(s.Window.Buttons(check)...))
}

// advice is a sentence over its actions, of which the first stands out.
func (p *panel) advice(words string, actions ...ui.Action) fyne.CanvasObject {
	buttons := ui.Emphasize(p.screen.Window.Buttons(actions...))
	return ui.Column(ui.Paragraph(text.Shorten(ui.Sentence(words), 520)), ui.AtLeast(0, 40, ui.Row(buttons...)))
}

func (p *panel) invitation() fyne.CanvasObject {
	s := p.screen
	where := "Choose the cable once"
	if ports := s.cables().Ports; ports != "" {
		where = "Start on " + ports
	}
	return p.advice(where+", and plug radios in one after another. Each is recognized, and gets the keys that its "+
		"plan and the open jobs call for. A radio that is known needs no click.",
		ui.Action{Label: "Start keying", Icon: theme.MediaPlayIcon(), Do: s.Start},
		ui.Action{Label: "Check the cable", Icon: theme.SearchIcon(), Do: s.checkCable},
	)
}

func (p *panel) resultDetails(result *station.BenchResult) fyne.CanvasObject {
	s := p.screen
	actions := s.remedies(result)
	words := explain(result)
	if result.Outcome == station.Unrecognised && s.Records.HasOnlyLentKeys() {
		words += " If it is not one of the kit's radios, it cannot be keyed here."
	}
	if !s.Running() {
		words += " Keying has stopped, so this result stays when the radio is unplugged."
		actions = append(actions, ui.Action{Label: "Start keying", Icon: theme.MediaPlayIcon(), Do: s.Start})
	}
	advice := p.advice(words, actions...)
	if faults := faultsOf(s.Window, result); faults != nil {
		rows := 6
		if len(s.run.ports) > 1 {
			rows = 3 // the other cables need room too
		}
		return ui.Above(advice, ui.ForRows(rows, faults))
	}
	return advice
}

func isFault(key station.KeyResult) bool { return key.Result != keyloader.Loaded }

// faultsOf lists what is wrong with a radio, and is nil where a sentence has said all.
func faultsOf(w *ui.Window, result *station.BenchResult) fyne.CanvasObject {
	last := task.LastAudit(result.Synced)
	switch {
	case slices.ContainsFunc(result.Keys, isFault):
		return views.LoadResults(w, result.Keys)
	case len(result.Withheld) > 0:
		return container.NewVScroll(ui.Notes(ui.Doubtful.Marks(result.Withheld)))
	case result.Outcome == station.Differs && !last.NoPlan:
		return views.Findings(w, last.Gaps())
	}
	return nil
}

func (p *panel) drawOthers() {
	r := p.screen.run
	var chips []fyne.CanvasObject
	if p.cableShown() != nil && len(r.ports) > 1 {
		for _, c := range r.ports {
			chips = append(chips, p.chip(c))
		}
	}
	if !slices.Equal(chips, p.others.Objects) {
		p.others.Objects = chips
		p.content.Refresh()
	}
}

// chip shows a cable small, and a click shows it large.
func (p *panel) chip(c *cable) *ui.Button {
	if p.chips[c.port] == nil {
		p.chips[c.port] = ui.Leading(p.screen.Window.Button("", nil, func() {
			r := p.screen.run
			r.shown = r.cableAt(c.port)
			p.draw()
		}))
	}
	chip := p.chips[c.port]
	name := c.port
	if c.result != nil {
		name = cmp.Or(c.result.Radio, c.port)
	}
	mark := c.mark()
	words := text.Printable(text.Shorten(name, 16)) + ": " + mark.Words
	if words != chip.Text {
		chip.Icon = mark.Mood.Icon()
		chip.SetText(words)
	}
	return chip
}

func (p *panel) drawNotes() {
	r := p.screen.run
	hasNotes := r != nil && len(r.notes) > 0
	if hasNotes {
		p.note.Set(ui.Neutral.Mark(r.notes[0]))
		p.notes.SetText(text.Count(len(r.notes), "note"))
	}
	if hasNotes != p.noteBar.Visible() {
		ui.ShowIf(hasNotes, p.noteBar)
		p.content.Refresh()
	}
}
