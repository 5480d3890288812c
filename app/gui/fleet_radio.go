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
	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (f *fleetScreen) openRadio(name string) {
	f.opened = name
	f.fetch(func(s *station.Station) func() {
		radio, radioErr := s.Radio(name)
		audit, auditErr := s.AuditRecord(name)
		audits, historyErr := s.AuditHistory(name)
		log, logErr := s.Log(station.LogFilter{Radio: name})
		slices.Reverse(audits)
		return func() {
			if f.opened != name {
				return
			} else if cmp.Or(radioErr, auditErr, historyErr, logErr) != nil {
				f.showOverview() // it was renamed elsewhere, or the reload reports the fault
				return
			}
			replace(f.body, f.radioPage(radio, audit, audits, log))
		}
	})
}

func (u *ui) findings(a station.Audit) fyne.CanvasObject {
	type finding = station.KeyFinding
	keys := newList(u, "No keys are planned or held.",
		col("Key", 2, func(f finding) string { return cmp.Or(f.Name, "(not this vault's)") }),
		col("Finding", 1.7, func(f finding) mark { return status(f.Verdict) }),
		col("Keyset", 1, func(f finding) p25.Keyset { return f.Keyset }), col("SLN", 0.9, func(f finding) p25.SLN { return f.SLN }),
		col("Key ID", 1, func(f finding) p25.KeyID { return f.KeyID }), col("Check", 1.1, func(f finding) keyloader.CheckValue { return f.CheckValue }),
		col("Checked", 1.6, func(f finding) string { return text.Age(f.Checked) })).set(a.Keys)
	notes := column()
	for _, difference := range a.Differences {
		notes.Add(note(bad, difference))
	}
	for _, warning := range a.Warnings {
		notes.Add(note(doubtful, warning))
	}
	if len(notes.Objects) > 4 {
		return above(atLeast(0, 140, container.NewVScroll(notes)), keys.content)
	}
	return above(notes, keys.content)
}

func (f *fleetScreen) radioPage(radio store.Radio, a station.Audit, audits []station.Audit, log []store.Entry) fyne.CanvasObject {
	against := func(plan, fact string) string {
		return fmt.Sprintf("%s; has %s", cmp.Or(plan, "not planned"), cmp.Or(fact, "not been checked"))
	}
	facts := factSheet(fact("Holder", radio.Holder), fact("Status", status(radio.Status).words), fact("Serial", radio.Serial), fact("Profile", radio.Profile),
		fact("Unit ID", text.NonZero(radio.ID)), fact("RSI", text.NonZero(radio.RSI)), fact("Key groups", cmp.Or(strings.Join(radio.Plan.Groups, ", "), "not planned")),
		fact("Personality", against(radio.Plan.Personality, a.Personality)), fact("Firmware", against(string(radio.Plan.Firmware), string(a.Firmware))),
		fact("Active keyset", text.NonZero(a.ActiveKeyset)), fact("Checked", text.Age(a.Checked)))
	history := newList(f.ui, "It has not been audited yet.", col("Checked", 1, func(a station.Audit) string { return when(a.Checked) }),
		col("Result", 1, func(a station.Audit) mark { return status(a.Standing()) }), col("Found", 3, station.Audit.Summary)).set(audits)
	tabs := container.NewAppTabs(container.NewTabItem("Plan against fact", f.findings(a)), container.NewTabItem("Audits", history.content),
		container.NewTabItem("History", f.logList(false).set(newestFirst(log)).content))
	side := atLeast(330, 0, card(container.NewVScroll(column(newBadge().set(status(a.Standing())).Container, facts))))
	return page(text.Printable(radio.Name), container.NewBorder(nil, nil, side, nil, card(tabs)),
		flat(f.button("All radios", theme.NavigateBackIcon(), f.showOverview)),
		f.more("More", f.menuItem("Passwords…", nil, func() { f.passwords(radio.Name) }),
			f.menuItem("Hand receipt…", nil, func() { f.report(station.HandReceipt, radio.Name) }),
			f.menuItem("Inventory report…", nil, func() { f.report(station.InventoryReport, radio.Name) }),
			separator(), f.menuItem("Report it lost…", nil, func() { f.reportLost(radio.Name) }),
			f.menuItem("Remove from the roster…", nil, func() { f.remove(radio.Name) })),
		f.button("Edit", theme.DocumentCreateIcon(), func() { f.edit(radio) }),
		primary(f.button("Sync", theme.ViewRefreshIcon(), func() {
			f.run(onRecord("Syncing "+radio.Name, radio, func(j *job) error { _, err := syncRadio(j); return err }))
		})))
}

// onRecord is a task for one radio: the simulated one of its name, or else
// whatever is attached, which must be that radio.
func onRecord(name string, radio store.Radio, work func(*job) error) task {
	return task{name: name, work: func(j *job) error {
		if j.radio.Radio = radio.Name; slices.Contains(j.Sims(), radio.Name) {
			if j.radio.Port, j.radio.Link = station.SimPrefix+radio.Name, station.Auto; radio.Profile == "" {
				j.radio.Link = station.KFDshield
			}
		}
		return onRadio(name, work).work(j)
	}}
}

func syncRadio(j *job) (station.Audit, error) {
	synced, err := j.Sync(j.ctx, j.radio, false)
	last := *cmp.Or(synced.After, &synced.Before)
	j.sayAudit(last)
	return last, err
}

func (j *job) sayAudit(a station.Audit) {
	j.say(status(a.Standing()).mood, "Radio %s: %s (%s)", a.Radio, a.Standing(), a.Summary())
}

const notPlanned = "(none)"

func optional[T ~string](selected T, options ...T) (*widget.Select, func() *T) {
	if selected != "" && !slices.Contains(options, selected) {
		options = append(options, selected)
	}
	s := choose(selected, append([]T{notPlanned}, options...)...)
	return s, func() *T { return new(T(strings.TrimPrefix(s.Selected, notPlanned))) }
}

func (f *fleetScreen) edit(radio store.Radio) {
	name, serial, holder := f.entry(radio.Name, ""), f.entry(string(radio.Serial), ""), f.entry(radio.Holder, "")
	unit, rsi, alias := f.entry(text.NonZero(radio.ID), ""), f.entry(text.NonZero(radio.RSI), "recognises another maker's radio"), f.entry(radio.Alias, "its name")
	groups := f.entry(strings.Join(radio.Plan.Groups, ", "), "of: "+cmp.Or(text.Some(f.records.groups()), "no groups yet"))
	var versions []firmware.Version
	for _, p := range f.records.library {
		versions = append(versions, p.Version)
	}
	state := choose(radio.Status, station.RadioStatuses()...)
	kind, chosenKind := optional(radio.Profile, profile.Names()...)
	personality, chosenPersonality := optional(radio.Plan.Personality, f.records.personalities()...)
	version, chosenVersion := optional(radio.Plan.Firmware, slices.Compact(versions)...)
	f.form(map[bool]string{true: "Add a radio", false: "Edit " + radio.Name}[radio.Ref == 0], "Save", func() (task, error) {
		var n numbers
		edit := station.RadioEdit{
			Name: new(name.trimmed()), Serial: new(native.Serial(serial.trimmed())), Holder: new(holder.trimmed()), Alias: new(alias.trimmed()),
			UnitID: new(number(&n, "the unit ID", unit, 0, model.MaxUnitID)), RSI: new(number(&n, "the RSI", rsi, 0, p25.LastIndividualRSI)),
			Status: new(store.RadioStatus(state.Selected)), Groups: new(table.SplitList(groups.Text)),
			Profile: chosenKind(), Personality: chosenPersonality(), Firmware: chosenVersion(),
		}
		// Only the report of a loss, once confirmed, marks a radio lost.
		wanted := *edit.Status
		if wanted == store.Lost {
			edit.Status = nil
		}
		return task{name: "Saving " + *edit.Name, work: func(j *job) error {
			saved, err := j.EditRadio(cmp.Or(radio.Name, *edit.Name), radio.Ref == 0, edit)
			saved.Status = wanted
			j.then = func() { f.edited(radio, saved) }
			return err
		}}, n.err
	}, item("Name", name), item("Holder", holder), item("Status", state), item("Serial", serial), item("Keywright profile", kind), item("Unit ID", unit),
		item("Alias", alias), item("RSI", rsi), item("Key groups", groups), item("Personality", personality), item("Firmware", version))
}

// edited follows a change of status with what it calls for.
func (f *fleetScreen) edited(was, radio store.Radio) {
	switch f.openRadio(radio.Name); {
	case radio.Status == was.Status:
	case radio.Status == store.Lost:
		f.reportLost(radio.Name)
	case radio.Status == store.InRepair && radio.Identity != "":
		f.confirm(station.Question{Action: "Reset it before it goes for repair", Details: []string{"attach it first; otherwise it leaves your hands with its keys"}, Routine: true},
			func(yes bool) {
				if yes {
					f.run(onRecord("Resetting "+radio.Name, radio, func(j *job) error { return j.Reset(j.ctx, j.radio) }))
				}
			})
	}
}

func (f *fleetScreen) remove(name string) {
	f.run(task{name: "Removing " + name, work: func(j *job) error {
		j.then = f.showOverview
		return j.RemoveRadio(j.officer, name)
	}})
}

func (u *ui) reportLost(name string) {
	u.run(task{name: "Reporting " + name + " lost", work: func(j *job) error {
		loss, err := j.ReportLost(j.officer, name, false)
		j.then = func() {
			var fresh []string
			for _, r := range loss.Replacements {
				fresh = append(fresh, r.New.Name)
			}
			u.tell(name+" is marked lost", column(factSheet(fact("Compromised", cmp.Or(text.Some(loss.Exposed), "no keys")), fact("Replacements", text.Some(fresh)),
				fact("Radios to visit", text.Some(loss.Visit))), lines(always(doubtful), append(loss.Notes, "Needs attention lists each radio until it is synced."))))
		}
		return err
	}})
}

// passwords keeps one for a radio's next write, or reveals one.
func (u *ui) passwords(radio string) {
	kind, typed := passwordKind(), u.masked("empty to generate one")
	const reveal, plan = "Show the present one (this is logged)", "Set a new one, for its next sync"
	action := widget.NewRadioGroup([]string{reveal, plan}, nil)
	action.Selected, action.Required = reveal, true
	u.form("Passwords of "+radio, "Continue", func() (task, error) {
		which, value, showOnly := native.Password(kind.Selected), typed.secret(), action.Selected == reveal
		if value.Len() == 0 {
			value = station.GeneratePassword(which)
		}
		return task{name: "The " + kind.Selected + " password", work: func(j *job) error {
			defer value.Wipe()
			if !showOnly {
				return j.PlanPassword(radio, which, value)
			}
			held, pending, err := j.RevealPassword(radio, which)
			j.then = func() {
				defer held.Wipe()
				defer pending.Wipe()
				shown := column(quiet(paragraph("The radio has now:")), styled(cmp.Or(string(held.Reveal()), "none"), theme.SizeNameHeadingText))
				if pending.Len() > 0 {
					shown = column(shown, quiet(paragraph("After its next sync:")), styled(string(pending.Reveal()), theme.SizeNameHeadingText))
				}
				u.tell("The "+string(which)+" password of "+radio, shown)
			}
			return err
		}}, nil
	}, item("Kind", kind), item("", action), item("New password", typed))
}
