package gui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/personality"
)

// radioScreen is the operations on the attached radio, beside their last result.
type radioScreen struct {
	holder
	link   *widget.Select
	record *widget.SelectEntry
	result *fyne.Container
	bench  *bench
}

type action struct {
	label string
	icon  fyne.Resource
	do    func()
}

func newRadioScreen(u *ui) *radioScreen {
	s := &radioScreen{holder: newHolder(u), link: choose(station.Auto, station.Links()...), record: widget.NewSelectEntry(nil), result: container.NewStack(), bench: newBench(u)}
	s.link.OnChanged = func(link string) { u.target.Link = station.Link(link) }
	s.record.PlaceHolder, s.record.OnChanged = "another maker's radio", func(name string) { u.target.Radio = strings.TrimSpace(name) }
	work := container.NewStack()
	tabs := container.NewAppTabs()
	for _, tab := range []struct {
		name    string
		actions []action
	}{{"Overview", s.mainActions()}, {"Keys", s.keyActions()}, {"Rekeying", s.rekeyActions()}, {"Module", s.moduleActions()}, {"Adapter", s.adapterActions()}} {
		buttons := column()
		for _, a := range tab.actions {
			buttons.Add(atLeast(0, 34, leading(u.button(a.label, a.icon, a.do))))
		}
		if tab.name == "Overview" {
			primary(buttons.Objects[0].(*fyne.Container).Objects[1].(*widget.Button))
		}
		tabs.Append(container.NewTabItem(tab.name, container.NewBorder(nil, nil, atLeast(230, 0, card(container.NewVScroll(buttons))), nil, container.NewStack())))
	}
	tabs.Append(container.NewTabItem("Bench", s.bench.content))
	// The one result panel moves to whichever tab is open.
	tabs.OnSelected = func(tab *container.TabItem) {
		if replace(work); tab.Content != s.bench.content {
			work = tab.Content.(*fyne.Container).Objects[0].(*fyne.Container)
			replace(work, s.result)
		}
	}
	tabs.OnSelected(tabs.Items[0])
	s.showNothing()
	replace(s.body, page("Radio", tabs, quiet(widget.NewLabel("Link")), atLeast(140, 0, s.link), quiet(widget.NewLabel("Record")), atLeast(220, 0, s.record)))
	return s
}

func (s *radioScreen) refresh() {
	const most = 200 // the rest can be typed
	names := s.records.radioNames(func(r fleetRadio) bool { return r.Identity == "" })
	s.record.SetOptions(names[:min(len(names), most)])
}

func (s *radioScreen) showNothing() {
	replace(s.result, empty(glyph("radio"), "Attach a radio",
		"Plug in a radio or a key fill adapter, and choose its port at the top of the window. Ports appear there as they are plugged in."))
}

func (s *radioScreen) portChanged() {
	s.link.SetSelected(string(station.Auto))
	s.record.SetText("")
	s.showNothing()
}

func (s *radioScreen) show(title string, body fyne.CanvasObject) {
	replace(s.result, card(above(clipped(subheading(text.Printable(title))), body)))
}

func (s *radioScreen) showInfo(info station.Info) {
	if info.Serial == "" {
		s.show("A radio on a key fill link", column(note(neutral, info.Stranger)))
		return
	}
	s.show("Status", container.NewVScroll(factSheet(info.Facts()...)))
}

// do is an action that needs no input.
func (s *radioScreen) do(label string, icon fyne.Resource, work func(*job) error) action {
	return action{label, icon, func() { s.run(onRadio(label, work)) }}
}

// listing shows what an operation returned, even where it failed in part.
func listing[T any](s *radioScreen, j *job, title string, items []T, err error, fields ...field[T]) error {
	if err == nil || len(items) > 0 {
		j.always = func() { s.show(title, newList(s.ui, "None.", fields...).set(items).content) }
	}
	return err
}

func (s *radioScreen) showAudit(j *job, a station.Audit, err error) error {
	if j.sayAudit(a); a.Radio != "" {
		j.always = func() { s.show("Audit of "+a.Radio+": "+a.Standing(), s.findings(a)) }
	}
	return err
}

func (s *radioScreen) mainActions() []action {
	return []action{
		s.do("Sync with its plan", theme.ViewRefreshIcon(), func(j *job) error {
			a, err := syncRadio(j)
			return s.showAudit(j, a, err)
		}),
		s.do("Audit", glyph("shield"), func(j *job) error {
			a, err := j.AuditRadio(j.ctx, j.radio)
			return s.showAudit(j, a, err)
		}),
		{"Load keys…", glyph("key"), s.loadKeys},
		{"Write a personality…", theme.UploadIcon(), s.writePersonality},
		s.do("Read its personality", theme.DownloadIcon(), func(j *job) error {
			p, err := j.ReadPersonality(j.ctx, j.radio)
			j.then = func() { s.shell.personalities.open(personality.NewDocument(p), false) }
			return err
		}),
		{"Update its firmware…", glyph("chip"), s.updateFirmware},
		{"Enrol…", theme.ContentAddIcon(), s.enroll},
		{"Status", theme.InfoIcon(), func() { s.shell.attach.identify() }},
	}
}

// andIdentify reads the status again after work that changes it.
func (u *ui) andIdentify(j *job) {
	j.then = func() {
		outcome, notes := j.outcome, u.shell.tasks.notes
		u.shell.attach.identifyThen(func() { u.shell.tasks.restore(outcome, notes) })
	}
}

func (s *radioScreen) enroll() {
	name := s.entry(strings.TrimPrefix(s.target.Port, station.SimPrefix), "")
	if !strings.HasPrefix(s.target.Port, station.SimPrefix) {
		name = s.entry("", "as on the roster, or a new one")
	}
	s.form("Enrol the radio", "Enrol", func() (task, error) {
		as := name.trimmed()
		return onRadio("Enrolling", func(j *job) error {
			radio, err := j.Enroll(j.ctx, j.radio, as)
			j.say(good, "Enrolled %s, serial number %s", radio.Name, radio.Serial)
			s.andIdentify(j)
			return err
		}), nil
	}, item("Name", name), item("", quiet(paragraph("Enrolling erases the radio's keys, and makes this vault its owner."))))
}

func (s *radioScreen) writePersonality() {
	names := s.records.personalities()
	if len(names) == 0 {
		s.tell("There is no personality yet", paragraph("Make one on the Personalities screen, and save it to the vault."))
		return
	}
	which := choose("", names...)
	s.form("Write a personality", "Compare", func() (task, error) {
		name := which.Selected
		return onRadio("Writing "+name, func(j *job) error {
			d, err := j.Personality(name, 0)
			if err != nil {
				return err
			}
			return s.write(j, d)
		}), nil
	}, item("Personality", which))
}

func (u *ui) write(j *job, d *personality.Document) error {
	written, err := j.WritePersonality(j.ctx, j.radio, d)
	j.say(good, "Wrote %s, revision %d, to %s, and read it back equal", written.Personality, written.Revision, written.Radio)
	u.andIdentify(j)
	return err
}

func (s *radioScreen) updateFirmware() {
	library := slices.Clone(s.records.library)
	if slices.Reverse(library); len(library) == 0 {
		s.tell("There is no firmware yet", paragraph("Sign an image, or add a package, on the Firmware screen."))
		return
	}
	var labels []string
	for _, p := range library {
		labels = append(labels, fmt.Sprintf("%s for %s (%.8s)", p.Version, p.Profile, p.Hash))
	}
	which := choose("", labels...)
	s.form("Update the firmware", "Push", func() (task, error) { return s.push(library[which.SelectedIndex()]), nil }, item("Package", which))
}

func (s *radioScreen) adapterActions() []action {
	adapter := func(test bool) func(*job) error {
		return func(j *job) error {
			d, err := j.Adapter(j.ctx, j.radio, test)
			j.then = func() {
				s.show("Adapter", factSheet(fact("Model", d.Model), fact("Protocol", d.Protocol), fact("Firmware", d.Firmware), fact("Hardware", d.Hardware),
					fact("Serial", cmp.Or(d.Serial, d.UniqueID)), fact("Self-test", map[bool]string{true: "passed"}[test])))
			}
			return err
		}
	}
	return []action{s.do("Adapter details", theme.InfoIcon(), adapter(false)), s.do("Test, radio detached", theme.ConfirmIcon(), adapter(true))}
}
