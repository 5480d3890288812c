// Package firmware is the screen of the vault's firmware library.
package firmware

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/task"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/personality/profile"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *kit.Window
	Tasks   *task.Runner
	Records *records.Records
}

// Screen is the Firmware screen.
type Screen struct {
	Needs
	body     *fyne.Container
	full     fyne.CanvasObject
	library  *kit.List[store.PackageInfo]
	detail   *fyne.Container
	selected firmware.Hash
}

// New makes the screen.
func New(needs Needs) *Screen {
	s := &Screen{Needs: needs, body: container.NewStack(), detail: container.NewStack()}
	s.library = kit.NewList(s.Window, "",
		kit.Col("Version", 1, func(p store.PackageInfo) firmware.Version { return p.Version }),
		kit.Col("Profile", 1, func(p store.PackageInfo) profile.Name { return p.Profile }),
		kit.Col("Security counter", 1.4, func(p store.PackageInfo) firmware.Counter { return p.Counter }),
		kit.Col("Radios", 0.8, s.radiosRunning),
		kit.Col("Package", 1.6, func(p store.PackageInfo) firmware.Hash { return p.Hash[:16] }),
	)
	s.library.OnSelected = s.inspect
	body := kit.Sides{Right: kit.AtLeast(400, 0, kit.Card(s.detail))}.Around(kit.Card(s.library))
	s.full = kit.Page("Firmware", body, s.starters()...)
	return s
}

func (s *Screen) radiosRunning(p store.PackageInfo) int {
	runsIt := func(r records.Radio) bool { return r.Audit.Firmware == p.Version && r.Profile == p.Profile }
	return len(s.Records.RadioNames(runsIt))
}

const programmers = station.MayProgramRadios

func (s *Screen) starters() []fyne.CanvasObject {
	askPackage := func() { s.Tasks.AskFile("Add a package", "", s.Add) }
	return kit.Emphasize(s.Window.Buttons(
		kit.Action{Label: "Sign an image", Icon: theme.ContentAddIcon(), Do: s.sign, Needs: programmers},
		kit.Action{Label: "Add a package", Icon: theme.DownloadIcon(), Do: askPackage, Needs: station.MayPlanFleet},
		kit.Action{Label: "Replace the seed", Icon: theme.MediaReplayIcon(), Do: s.replaceSeed, Needs: programmers},
	))
}

func (s *Screen) packageActions(info store.PackageInfo) (push kit.Action, more []kit.Action) {
	rollBack := func() { s.Tasks.Run(task.RollingBack(info.Hash)) }
	push = kit.Action{
		Label: "Push to the radio",
		Icon:  theme.UploadIcon(),
		Do:    func() { s.Tasks.Run(task.Pushing(info)) },
		Needs: programmers,
	}
	return push, []kit.Action{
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
	if len(s.Records.Library) == 0 {
		const advice = "Sign an image with this fleet's seed. A radio installs only what its own fleet has signed."
		empty := kit.Empty(kit.Glyph("chip"), "No firmware yet", advice, s.starters()...)
		kit.Replace(s.body, kit.Page("Firmware", empty))
		return
	}
	kit.Replace(s.body, s.full)
	s.library.Set(records.NewestFirst(s.Records.Library))
	s.library.Select(func(p store.PackageInfo) bool { return p.Hash == s.selected })
}

// inspect fills the panel beside the list.
func (s *Screen) inspect(info store.PackageInfo) {
	s.selected = info.Hash
	push, more := s.packageActions(info)
	buttons := append(kit.Emphasize(s.Window.Buttons(push)), s.Window.ActionMenu("More", more...))
	sides := kit.Sides{Top: kit.Subheading("Firmware " + string(info.Version)), Bottom: kit.Row(buttons...)}
	kit.Replace(s.detail, sides.Around(container.NewVScroll(packageFacts(info))))
}

func packageFacts(info store.PackageInfo) fyne.CanvasObject {
	facts := []kit.Fact{
		kit.FactOf("Product", info.Product),
		kit.FactOf("Profile", info.Profile),
		kit.FactOf("Security counter", info.Counter),
	}
	for _, element := range info.Elements {
		facts = append(facts,
			kit.FactOf(kit.Sentence(string(element.Kind))+" image", fmt.Sprint(element.Size, " bytes")),
			kit.FactOf("Its SHA-256", element.Hash[:24]+"…"),
		)
	}
	const push = "needs the radio attached. The old firmware returns unless the new confirms its trial boot."
	return kit.FactSheet(append(facts, kit.FactOf("A push", push))...)
}
