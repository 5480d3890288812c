// Package radio is the screen of the operations on the attached radio, beside
// their last result, and of the bench.
package radio

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
	// Target is the attached radio. The screen chooses its link and its record.
	Target *station.Target
	Bench  BenchOffer
	// Play makes a sound, off the UI thread.
	Play func(context.Context, sound.Sound) error
	// IsOpen reports whether this screen is the one in view.
	IsOpen func() bool
	// EditPersonality opens one that was read from a radio.
	EditPersonality func(*personality.Document)
}

// Screen is the Radio screen.
type Screen struct {
	Needs
	body   *fyne.Container
	link   *kit.Select
	record *widget.SelectEntry
	result *fyne.Container
	// places are where each tab shows the one result panel.
	places map[*container.TabItem]*fyne.Container
	bench  *bench
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{
		Needs:  needs,
		link:   kit.Choose(station.Auto, station.Links()...),
		record: widget.NewSelectEntry(nil),
		result: container.NewStack(),
		places: map[*container.TabItem]*fyne.Container{},
	}
	s.link.OnChanged = func(link string) { s.Target.Link = station.Link(link) }
	s.record.PlaceHolder = "if not recognised"
	s.record.OnChanged = func(name string) { s.Target.Radio = strings.TrimSpace(name) }

	var tabs *container.AppTabs
	var benchTab *container.TabItem
	s.bench = newBench(needs, func() bool { return s.IsOpen() && tabs.Selected() == benchTab })
	benchTab = container.NewTabItem("Bench", s.bench.content)
	overview := s.tab("Overview", s.mainActions())
	tabs = container.NewAppTabs(
		overview,
		s.tab("Keys", s.keyActions()),
		s.tab("Rekeying", s.rekeyActions()),
		s.tab("Module", s.moduleActions()),
		s.tab("Adapter", s.adapterActions()),
		benchTab,
	)
	// These are about the attached radio, so the bench goes without them.
	choices := kit.Row(
		kit.Quiet("Link"), kit.AtLeast(140, 0, s.link),
		kit.Quiet("Record"), kit.AtLeast(220, 0, s.record),
	)
	tabs.OnSelected = func(open *container.TabItem) {
		s.moveResultTo(open)
		choices.Hidden = open == benchTab
		s.body.Refresh()
		s.bench.focusScan()
	}
	s.moveResultTo(overview)
	s.showNothing()
	s.body = container.NewStack(kit.Page("Radio", tabs, choices))
	return s
}

func (s *Screen) tab(name string, actions []*kit.Button) *container.TabItem {
	buttons := kit.Column()
	for _, button := range actions {
		buttons.Add(kit.AtLeast(0, 34, kit.Leading(button)))
	}
	place := container.NewStack()
	side := kit.AtLeast(230, 0, kit.Card(container.NewVScroll(buttons)))
	tab := container.NewTabItem(name, kit.Sides{Left: side}.Around(place))
	s.places[tab] = place
	return tab
}

func (s *Screen) moveResultTo(open *container.TabItem) {
	for _, place := range s.places {
		kit.Replace(place)
	}
	if place := s.places[open]; place != nil {
		kit.Replace(place, s.result)
	}
}

// operation is the button for work that needs no input.
func (s *Screen) operation(label string, icon fyne.Resource, work func(*task.Job) error) *kit.Button {
	return s.Window.Button(label, icon, func() { s.Tasks.Run(task.OnRadio(label, work)) })
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh offers the records of radios that cannot say who they are.
func (s *Screen) Refresh() {
	names := s.Records.RadioNames(func(r records.Radio) bool { return r.Identity == "" })
	s.record.SetOptions(kit.Suggestions(names))
}

// BenchRunning reports whether the bench is syncing, or waiting for radios.
func (s *Screen) BenchRunning() bool { return s.bench.stop != nil }

// TakeTyping gets what is typed while nothing has the focus, which on a keying line is a scan.
func (s *Screen) TakeTyping(letter rune) {
	if !s.Window.InDialog() && s.bench.focusScan() {
		s.bench.board.scan.TypedRune(letter)
	}
}

// PortChanged forgets all that was about the last radio.
func (s *Screen) PortChanged() {
	s.link.SetSelected(string(s.likelyLink()))
	s.record.SetText("")
	const advice = "Choose what to do on the left. " +
		"If the radio does not answer, a check finds where the connection fails, and says what to try."
	kit.Replace(s.result, kit.Empty(kit.Glyph("radio"), "No result yet", advice, s.checkButton()))
}

// likelyLink is the fill port for a simulated radio that stands in for another maker's.
func (s *Screen) likelyLink() station.Link {
	standsIn := func(r records.Radio) bool {
		isOtherMakers := r.Model != "" && r.Profile == ""
		return isOtherMakers && station.SimPrefix+r.Name == s.Target.Port
	}
	if slices.ContainsFunc(s.Records.Radios, standsIn) {
		return station.KFDshield
	}
	return station.Auto
}

func (s *Screen) showNothing() {
	const advice = "Plug in a radio or a key fill adapter, and choose its port at the top of the window. " +
		"Ports appear there as they are plugged in."
	kit.Replace(s.result, kit.Empty(kit.Glyph("radio"), "Attach a radio", advice))
}

func (s *Screen) show(title string, body fyne.CanvasObject) {
	heading := kit.Clipped(kit.Subheading(text.Printable(title)))
	kit.Replace(s.result, kit.Card(kit.Above(heading, body)))
}

// ShowStatus shows what a radio says of itself.
func (s *Screen) ShowStatus(info station.Info) {
	var facts []kit.Fact
	for _, fact := range info.Facts() {
		facts = append(facts, kit.Fact(fact))
	}
	body := kit.Column(kit.FactSheet(facts...))
	if info.KeyFill && info.Name == "" {
		const advice = "Enrol it, so that it is known by its RSI. Until then a sync or an audit asks for its " +
			"serial number, and any other work needs its name under Record."
		body.Add(kit.Note(kit.Neutral, advice))
	}
	s.show("Status", container.NewVScroll(body))
}

// showList has a job end by showing what an operation returned, even where it failed in part.
func showList[T any](s *Screen, j *task.Job, title string, items []T, err error, fields []kit.Field[T]) {
	if err != nil && len(items) == 0 {
		return
	}
	j.Always = func() {
		list := kit.NewList(s.Window, "None.", fields...)
		list.Set(items)
		s.show(title, list)
	}
}

// sayResults reports a failure in the status bar where there are results to
// read, so that no dialog covers them.
func sayResults(j *task.Job, results int, noun string, err error) error {
	if err == nil {
		j.Say(kit.Good, "The radio has confirmed %s", text.Count(results, noun))
		return nil
	}
	if results == 0 {
		return err
	}
	words := wording.Remedies.Explain(err)
	j.Say(kit.Bad, "%s", words)
	j.Officer.Notice(words)
	return nil
}
