// Package views has the lists and forms that more than one screen shows.
package views

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Findings shows an audit's differences and warnings, over its keys. Those that are amiss come first.
func Findings(w *ui.Window, a station.Audit) fyne.CanvasObject {
	type finding = station.KeyFinding
	keys := ui.NewList(w, "No keys are planned or held.",
		ui.Col("Key", 2, finding.Label),
		ui.Col("Finding", 2.3, func(f finding) ui.Mark { return wording.Status(f.Words()) }),
		ui.Col("Keyset", 1, func(f finding) p25.Keyset { return f.Keyset }),
		ui.Col(wording.SLNLabel, 1.15, func(f finding) p25.SLN { return f.SLN }),
		wording.KeyIDCol(1.7, func(f finding) p25.KeyID { return f.KeyID }),
		ui.Col("Check", 1.1, func(f finding) keyloader.CheckValue { return f.CheckValue }),
		ui.Col("Checked", 1.4, func(f finding) string { return text.Age(f.Checked) }),
	)
	asPlanned := slices.DeleteFunc(slices.Clone(a.Keys), func(f finding) bool { return !f.Verdict.OK() })
	keys.Set(append(a.Gaps().Keys, asPlanned...))

	notes := ui.Column()
	for _, difference := range a.Differences {
		notes.Add(ui.Note(ui.Bad, difference))
	}
	for _, warning := range a.Warnings {
		notes.Add(ui.Note(ui.Doubtful, warning))
	}
	if len(a.Keys) == 0 && len(a.Differences) > 0 {
		return container.NewVScroll(notes) // its sound keys may only have been left out
	}
	if len(notes.Objects) > 4 {
		return ui.Above(ui.AtLeast(0, 140, container.NewVScroll(notes)), keys)
	}
	return ui.Above(notes, keys)
}

// Log lists entries of the audit log, and shows one whole when it is clicked.
// Any extra columns follow the time.
func Log(w *ui.Window, extra ...ui.Field[store.Entry]) *ui.List[store.Entry] {
	fields := []ui.Field[store.Entry]{ui.Col("Time", 1.55, func(e store.Entry) string { return ui.When(e.Time) })}
	fields = append(fields, extra...)
	fields = append(fields,
		ui.Col("Action", 1.7, func(e store.Entry) string { return wording.Action(e.Action) }),
		ui.Col("Outcome", 1.2, func(e store.Entry) ui.Mark { return wording.Status(e.Outcome) }),
		ui.Col("Detail", 3.2, func(e store.Entry) string { return e.Detail }),
	)
	log := ui.NewList(w, "No entry matches.", fields...)
	log.OnSelected = func(e store.Entry) {
		log.Unselect()
		facts := ui.FactSheet(
			ui.FactOf("Time", e.Time.Local().Format(time.DateTime)),
			ui.FactOf("Operator", e.Operator),
			ui.FactOf("Action", wording.Action(e.Action)),
			ui.FactOf("Radio", e.Radio),
			ui.FactOf("Outcome", station.OutcomeWords(e)),
			ui.FactOf("Detail", e.Detail),
		)
		w.Tell(fmt.Sprint("Entry ", e.Seq), facts)
	}
	return log
}

// KeyPicker offers all keys, any extra choices, each group, and each key. The
// function gives the selection, which is empty for an extra choice.
func KeyPicker(r *snapshot.Records, extra ...string) (*ui.Select, func() station.Selection) {
	const (
		all         = "All active keys"
		groupPrefix = "Group: "
		keyPrefix   = "Key: "
	)
	options := append([]string{all}, extra...)
	for _, name := range r.Groups() {
		options = append(options, groupPrefix+name)
	}
	for _, name := range r.KeyNames(func(k store.Key) bool { return k.Status != store.Destroyed }) {
		options = append(options, keyPrefix+name)
	}
	picker := ui.Choose("", options...)
	picked := func() station.Selection {
		if name, ok := strings.CutPrefix(picker.Selected, groupPrefix); ok {
			return station.Selection{Groups: []string{name}}
		}
		if name, ok := strings.CutPrefix(picker.Selected, keyPrefix); ok {
			return station.Selection{Names: []string{name}}
		}
		return station.Selection{All: picker.Selected == all}
	}
	return picker, picked
}
