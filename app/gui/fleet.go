package gui

import (
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/store"
)

type fleetScreen struct {
	holder
	overview fyne.CanvasObject
	tiles    *fyne.Container
	needs    *list[concern]
	radios   *list[fleetRadio]
	matrix   *matrix
	// opened names the radio whose page is shown.
	opened string
}

// concern is something that needs attention.
type concern struct {
	radio string
	mark
}

func newFleetScreen(u *ui) *fleetScreen {
	f := &fleetScreen{holder: newHolder(u), tiles: container.NewGridWithColumns(4)}
	f.needs = newList(u, "Nothing needs attention.",
		col("Radio", 1, func(c concern) string { return c.radio }), col("What needs attention", 6, func(c concern) mark { return c.mark }))
	f.needs.onSelected = func(c concern) {
		if c.radio == "" {
			u.shell.open(u.shell.keys)
		} else {
			f.openRadio(c.radio)
		}
	}
	checked := col("Checked", 1.1, func(r fleetRadio) string { return text.Age(r.audit.Checked) })
	checked.order = func(a, b fleetRadio) int { return b.audit.Checked.Compare(a.audit.Checked) }
	f.radios = newList(u, "No radio matches.",
		col("Radio", 1.3, func(r fleetRadio) string { return r.Name }),
		col("Result", 1.2, func(r fleetRadio) mark { return status(r.audit.Standing()) }),
		col("Holder", 1.4, func(r fleetRadio) string { return r.Holder }),
		col("Status", 1, func(r fleetRadio) string { return status(r.Status).words }),
		col("Unit ID", 0.8, func(r fleetRadio) string { return text.NonZero(r.ID) }),
		col("Serial", 1.5, func(r fleetRadio) native.Serial { return r.Serial }),
		col("Key groups", 1.6, func(r fleetRadio) string { return strings.Join(r.Plan.Groups, ", ") }), checked)
	f.radios.onSelected = func(r fleetRadio) { f.openRadio(r.Name) }
	f.matrix = newMatrix(f.openRadio)
	tabs := container.NewAppTabs(
		container.NewTabItem("Needs attention", card(f.needs.content)),
		container.NewTabItem("All radios", card(above(f.radios.searchBox(u, "Search the fleet"), f.radios.content))),
		container.NewTabItem("Radios × keys", card(f.matrix.content)))
	f.overview = page("Fleet", above(f.tiles, tabs), f.starters()...)
	return f
}

func (f *fleetScreen) starters() []fyne.CanvasObject {
	return []fyne.CanvasObject{
		f.button("Import a roster", theme.DownloadIcon(), func() { f.askFile("Import a roster", "CSV or xlsx", f.importData) }),
		primary(f.button("Add a radio", theme.ContentAddIcon(), func() { f.edit(store.Radio{}) })),
	}
}

func tile(count int, words string, m mood) fyne.CanvasObject {
	if count == 0 && m != plain {
		m = neutral
	}
	return card(container.NewBorder(nil, nil, styled(fmt.Sprint(count), theme.SizeNameHeadingText), nil,
		container.NewVBox(layout.NewSpacer(), newBadge().set(mark{words, m}).Container, layout.NewSpacer())))
}

func (f *fleetScreen) refresh() {
	switch r := f.records; {
	case r.read == 0:
		replace(f.body, page("Fleet", container.NewCenter(quiet(widget.NewLabel("Reading the vault…")))))
	case len(r.radios) == 0:
		replace(f.body, page("Fleet", empty(glyph("fleet"), "No radios yet",
			"Import your roster, or add a radio by hand. To enrol a Keywright radio, plug it in and choose its port above.", f.starters()...)))
	case f.opened != "":
		f.openRadio(f.opened)
	default:
		f.showOverview()
	}
}

func (f *fleetScreen) showOverview() {
	var concerns []concern
	standings := map[string]int{}
	for _, radio := range f.records.radios {
		standings[radio.audit.Standing()]++
		if problems := radio.audit.Problems(); len(problems) > 0 {
			concerns = append(concerns, concern{radio.Name, mark{sentence(strings.Join(problems[:min(len(problems), 8)], "; ")), bad}})
		} else if len(radio.audit.Warnings) > 0 {
			concerns = append(concerns, concern{radio.Name, mark{sentence(strings.Join(radio.audit.Warnings, "; ")), doubtful}})
		}
	}
	for _, warning := range f.records.warnings {
		concerns = append(concerns, concern{mark: mark{sentence(warning), doubtful}})
	}
	replace(f.tiles, tile(len(f.records.radios), "in the fleet", plain), tile(standings["as planned"], "as planned", good),
		tile(standings["differs"], "not as planned", bad), tile(len(f.records.warnings), "due for key rotation", doubtful))
	f.opened = ""
	f.needs.set(concerns)
	f.radios.set(f.records.radios)
	f.matrix.set(f.records)
	replace(f.body, f.overview)
}

func (f *fleetScreen) importData(path string, data []byte) {
	f.run(importing("radio", path, func(j *job, dryRun bool) (station.Imported, error) { return j.ImportRoster(data, dryRun) }))
}

// importing previews an import, and makes it once the officer agrees.
func importing(noun, path string, run func(j *job, dryRun bool) (station.Imported, error)) task {
	return task{name: "Importing " + filepath.Base(path), work: func(j *job) error {
		preview, err := run(j, true)
		if err != nil {
			return err
		}
		if len(preview.Added)+len(preview.Updated) == 0 {
			j.say(neutral, "Nothing is new: the vault has all %s already", text.Count(len(preview.Present), noun))
			return nil
		}
		q := station.Question{Action: "Import " + text.Count(len(preview.Added)+len(preview.Updated), noun), Routine: true}
		for i, names := range [][]string{preview.Added, preview.Updated, preview.Present} {
			if len(names) > 0 {
				q.Details = append(q.Details, []string{"new: ", "updated: ", "already there: "}[i]+text.Some(names))
			}
		}
		if q.Details = append(q.Details, preview.Notes...); !j.officer.Confirm(q) {
			return station.ErrDeclined
		}
		done, err := run(j, false)
		j.say(good, "Added %s, and updated %d", text.Count(len(done.Added), noun), len(done.Updated))
		return err
	}}
}
