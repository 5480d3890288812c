package fleet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// dossier is all that a radio's page shows.
type dossier struct {
	radio   store.Radio
	audit   station.Audit
	can     station.Abilities
	history []station.Audit
	log     []store.Entry
}

func readDossier(st *station.Station, name string) (d dossier, err error) {
	d.radio, err = st.Radio(name)
	if err != nil {
		return d, err
	}
	d.audit, err = st.AuditRecord(name)
	if err != nil {
		return d, err
	}
	d.can, err = st.Abilities(station.AbilitiesOf{Radio: name})
	if err != nil {
		return d, err
	}
	d.history, err = st.AuditHistory(name)
	if err != nil {
		return d, err
	}
	d.log, err = st.Log(station.LogFilter{Radio: name})
	return d, err
}

// OpenRadio shows a radio's page.
func (s *Screen) OpenRadio(name string) {
	if s.opened != name && !s.Window.InDialog() {
		s.Window.Canvas().Unfocus() // or the list that is left would go on taking keys
	}
	if s.opened != name {
		s.openedTab = 0
	}
	s.opened = name
	s.Tasks.Fetch(func(st *station.Station) func() {
		d, err := readDossier(st, name)
		return func() {
			if s.opened != name {
				return
			}
			if err != nil {
				s.showOverview() // it was renamed elsewhere, or the reload reports the fault
				return
			}
			ui.Replace(s.body, s.radioPage(d))
		}
	})
}

func (s *Screen) radioPage(d dossier) fyne.CanvasObject {
	history := ui.NewList(s.Window, "It has not been audited yet.",
		ui.Col("Checked", 1, func(a station.Audit) string { return ui.When(a.Checked) }),
		ui.Col("Result", 1, func(a station.Audit) ui.Mark { return wording.Status(a.Standing()) }),
		ui.Col("Found", 3, station.Audit.Summary),
	)
	history.Set(snapshot.NewestFirst(d.history))
	log := views.Log(s.Window, ui.Col("Operator", 1.1, func(e store.Entry) string { return e.Operator }))
	log.Set(snapshot.NewestFirst(d.log))
	heard := views.Heard(s.Window, "No call with its Radio ID has been imported.")
	heard.OnSelected = func(f station.AirFinding) { views.ShowHeard(s.Tasks, heard, f) }
	heard.Set(d.audit.Heard)
	tabs := container.NewAppTabs(
		container.NewTabItem("Planned and actual keys", views.Findings(s.Window, d.audit)),
		container.NewTabItem("Audits", history),
		container.NewTabItem("History", log),
		container.NewTabItem("On the air", heard),
	)
	tabs.SelectIndex(s.openedTab)
	tabs.OnSelected = func(*container.TabItem) { s.openedTab = tabs.SelectedIndex() }

	standing := ui.NewBadge(wording.Status(d.audit.Standing()))
	side := ui.Card(container.NewVScroll(ui.Column(standing, s.radioFacts(d))))
	body := ui.Sides{Left: ui.AtLeast(310, 0, side)}.Around(ui.Card(tabs))
	usual, more := s.radioActions(d.radio)
	back := ui.Flat(s.Window.Button("Back", theme.NavigateBackIcon(), s.showOverview))
	buttons := append([]fyne.CanvasObject{back}, ui.Emphasize(s.Window.Buttons(usual...))...)
	return ui.Page(text.Printable(d.radio.Name), body, append(buttons, s.Window.ActionMenu("More", more...))...)
}

func (s *Screen) radioFacts(d dossier) fyne.CanvasObject {
	radio := d.radio
	a := d.audit
	keyset := text.NonZero(a.ActiveKeyset)
	if a.Declared {
		keyset += ", declared"
	}
	against := func(plan, fact string) string {
		if plan == "" && fact == "" {
			return ""
		}
		return fmt.Sprintf("%s; has %s", cmp.Or(plan, "not planned"), cmp.Or(fact, "not been checked"))
	}
	facts := []ui.Fact{
		ui.FactOf("Kind", wording.Status(radio.Kind).Words),
		ui.FactOf("Holder", radio.Holder),
		ui.FactOf("Department", radio.Department),
		ui.FactOf("Status", wording.Status(radio.Status).Words),
		ui.FactOf("Ticket", radio.Repair.Ticket),
		s.describeSwap(radio),
		ui.FactOf("Asset tag", radio.AssetTag),
		ui.FactOf("Model", radio.Model),
		ui.FactOf("Serial", radio.Serial),
		ui.FactOf("Profile", radio.Profile),
		ui.FactOf(wording.RadioIDLabel, text.NonZero(radio.ID)),
		ui.FactOf("RSI", text.NonZero(radio.RSI)),
		ui.FactOf("Key groups", cmp.Or(strings.Join(radio.Plan.Groups, ", "), "not planned")),
		ui.FactOf("Personality", against(radio.Plan.Personality, a.Personality)),
		ui.FactOf("Firmware", against(string(radio.Plan.Firmware), string(a.Firmware))),
		ui.FactOf("Active keyset", keyset),
		ui.FactOf("Can do", d.can.Words()),
		ui.FactOf("Checked", text.Age(a.Checked)),
		ui.FactOf("Notes", radio.Notes),
	}
	for _, own := range radio.Own {
		facts = append(facts, ui.FactOf(text.Shorten(text.Printable(own.Column), 16), own.Value))
	}
	return ui.FactSheet(facts...)
}

// onRecord is a task for one radio: the simulated one of its name, or else
// whatever is attached, which must be that radio.
func onRecord(name string, radio store.Radio, work func(*task.Job) error) task.Task {
	return task.OnRadio(name, work).Before(func(j *task.Job) error {
		j.Target.Radio = radio.Name
		if !slices.Contains(j.Sims(), radio.Name) {
			return nil
		}
		j.Target.Port = station.SimPrefix + radio.Name
		j.Target.Link = station.Auto
		if radio.Profile == "" {
			j.Target.Link = station.KFDshield
		}
		return nil
	})
}

func (s *Screen) sync(radio store.Radio) {
	s.Tasks.Run(onRecord("Keying "+radio.Name, radio, func(j *task.Job) error {
		_, err := task.Sync(j)
		return err
	}))
}

func (s *Screen) remove(name string) {
	s.Tasks.Run(task.New("Removing "+name, func(j *task.Job) error {
		j.Then = s.showOverview
		return j.RemoveRadio(j.Officer, name)
	}))
}
