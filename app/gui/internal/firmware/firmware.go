// Package firmware is the screen of the vault's firmware library, and of the radios that run it.
package firmware

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/personality/profile"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
}

// Screen is the Firmware screen.
type Screen struct {
	Needs
	body     *fyne.Container
	full     fyne.CanvasObject
	library  *ui.List[store.PackageInfo]
	radios   *ui.TickList[station.RadioFirmware]
	plan     *ui.Button
	detail   *fyne.Container
	selected firmware.Hash
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack(), detail: container.NewStack()}
	s.library = ui.NewList(s.Window, "No firmware yet. Sign an image, or add a package.",
		ui.Col("Version", 1, func(p store.PackageInfo) firmware.Version { return p.Version }),
		ui.Col("Profile", 1, func(p store.PackageInfo) profile.Name { return p.Profile }),
		ui.Col("Security counter", 1.4, func(p store.PackageInfo) firmware.Counter { return p.Counter }),
		ui.Col("Radios", 0.8, s.radiosRunning),
		ui.Col("Package", 1.6, func(p store.PackageInfo) firmware.Hash { return p.Hash[:16] }),
	)
	s.library.OnSelected = s.inspect
	lists := ui.Above(ui.Card(ui.ForRows(5, s.library)), ui.Card(s.newRadios()))
	body := ui.Sides{Right: ui.AtLeast(340, 0, ui.Card(s.detail))}.Around(lists)
	s.full = ui.Page("Firmware", body, s.starters()...)
	return s
}

func (s *Screen) radiosRunning(p store.PackageInfo) int {
	runsIt := func(r snapshot.Radio) bool { return r.Audit.Firmware == p.Version && r.Profile == p.Profile }
	return len(s.Records.RadioNames(runsIt))
}

const programmers = station.MayProgramRadios

func (s *Screen) starters() []fyne.CanvasObject {
	askPackage := func() { s.Tasks.AskFile("Add a package", "", s.Add) }
	return ui.Emphasize(s.Window.Buttons(
		ui.Action{Label: "Sign an image", Icon: theme.ContentAddIcon(), Do: s.sign, Needs: programmers},
		ui.Action{Label: "Add a package", Icon: theme.DownloadIcon(), Do: askPackage, Needs: station.MayPlanFleet},
		ui.Action{Label: "Replace the signing key", Icon: theme.MediaReplayIcon(), Do: s.replaceSeed, Needs: programmers},
	))
}

func (s *Screen) packageActions(info store.PackageInfo) (push ui.Action, more []ui.Action) {
	rollBack := func() { s.Tasks.Run(task.RollingBack(info.Hash)) }
	push = ui.Action{
		Label: "Push to the radio",
		Icon:  theme.UploadIcon(),
		Do:    func() { s.Tasks.Run(task.Pushing(info)) },
		Needs: programmers,
	}
	return push, []ui.Action{
		{Label: "Verify", Do: func() { s.verify(info) }, Needs: station.MayKeyRadios},
		{Label: "Roll the radio back to this…", Do: rollBack, Needs: programmers},
		{Label: "Save as a file…", Do: func() { s.export(info) }},
		{Label: "Remove…", Do: func() { s.remove(info) }, Needs: station.MayPlanFleet},
	}
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows the present records.
func (s *Screen) Refresh() {
	fleet := s.fleetFirmware()
	if len(s.Records.Library)+len(fleet) == 0 {
		const advice = "Sign an image with this fleet's firmware signing key. " +
			"A radio installs only what its own fleet has signed."
		empty := ui.Empty(ui.Glyph("chip"), "No firmware yet", advice, s.starters()...)
		ui.Replace(s.body, ui.Page("Firmware", empty))
		return
	}
	ui.Replace(s.body, s.full)
	s.radios.Set(fleet)
	if len(s.Records.Library) == 0 {
		ui.Replace(s.detail)
	}
	s.library.Set(snapshot.NewestFirst(s.Records.Library))
	s.library.Select(func(p store.PackageInfo) bool { return p.Hash == s.selected })
}

// inspect fills the panel beside the list.
func (s *Screen) inspect(info store.PackageInfo) {
	s.selected = info.Hash
	push, more := s.packageActions(info)
	buttons := append(ui.Emphasize(s.Window.Buttons(push)), s.Window.ActionMenu("More", more...))
	sides := ui.Sides{Top: ui.Subheading("Firmware " + string(info.Version)), Bottom: ui.Row(buttons...)}
	ui.Replace(s.detail, sides.Around(container.NewVScroll(packageFacts(info))))
}

func packageFacts(info store.PackageInfo) fyne.CanvasObject {
	facts := []ui.Fact{
		ui.FactOf("Product", info.Product),
		ui.FactOf("Profile", info.Profile),
		ui.FactOf("Security counter", info.Counter),
	}
	for _, element := range info.Elements {
		facts = append(facts,
			ui.FactOf(ui.Sentence(string(element.Kind))+" image", fmt.Sprint(element.Size, " bytes")),
			ui.FactOf("Its SHA-256", element.Hash[:24]+"…"),
		)
	}
	const push = "needs the radio attached. The old firmware returns unless the new confirms its trial boot."
	return ui.FactSheet(append(facts, ui.FactOf("A push", push))...)
}
