package gui

import (
	"io/fs"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/docs"
	. "keywright/internal/testkit"
)

func TestEnterConfirmsOnlyWhatIsSafe(t *testing.T) {
	d := newDriver(t)
	var answers []bool
	ask := func(isDangerous bool) {
		d.window.Confirm(ui.Question{Action: "Do it", Dangerous: isDangerous}, func(yes bool) {
			answers = append(answers, yes)
		})
	}
	ask(false)
	d.press(fyne.KeyReturn)
	ask(true)
	d.press(fyne.KeyReturn)
	Equal(t, []bool{true}, answers)

	d.window.Canvas().FocusNext()
	d.press(fyne.KeyEscape)
	ask(true)
	d.window.Canvas().FocusNext()
	d.window.Canvas().FocusNext()
	d.press(fyne.KeyEnter)
	Equal(t, []bool{true, false, true}, answers)
}

func TestTabsSearchAndRowsByKeyboard(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Audit")
	d.choose("View", "Next tab")
	d.see("Hand receipt")
	d.choose("View", "Previous tab")
	d.choose("Edit", "Find")
	d.typeIn("patrol-2")
	d.press(fyne.KeyDown, fyne.KeyDown, fyne.KeyReturn)
	d.see("Entry ", "Radio|patrol-2")
	d.press(fyne.KeyReturn)
	Equal(t, false, d.window.InDialog())
}

func TestF1OpensEachScreensPage(t *testing.T) {
	d := vaultDriver(t)
	for _, to := range d.session.destinations {
		name, anchor, _ := strings.Cut(to.help, "#")
		page := string(Must(fs.ReadFile(docs.Pages, name))(t))
		words := strings.ToLower(strings.ReplaceAll(page, ",", ""))
		hasSection := strings.Contains(words, "# "+strings.ReplaceAll(anchor, "-", " "))
		Equal(t, true, hasSection)

		d.goTo(to.name)
		d.window.Canvas().Focus(to.button)
		d.press(fyne.KeyF1)
		title, _, _ := strings.Cut(strings.TrimPrefix(page, "# "), "\n")
		d.see("The manual|", "|Page|", title)
		d.press(fyne.KeyEscape)
		Equal(t, false, d.window.InDialog())
	}
	d.goTo("Key radios")
	d.press(fyne.KeyF1)
	d.tap("Cables and adapters")
	d.see("|Page|Cables and adapters|")
	d.tap("Back")
	d.see("|Page|Guide: Key radios|")
}

func TestF1SearchesAsOneTypes(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("Key radios")
	d.press(fyne.KeyF1)
	d.typeIn("dialout")
	d.see("Cables and adapters › What you need", "usermod")
	d.press(fyne.KeyReturn)
	d.see("|Page|Cables and adapters|", "Prepare the radio")
	d.tap("Back")
	d.see("Cables and adapters › What you need")
	d.tap("Back")
	d.see("|Page|Guide: Key radios|", "If a radio is not keyed")

	d.typeIn("xylophone")
	d.press(fyne.KeyReturn)
	d.see("Nothing in the manual has those words")
	d.press(fyne.KeyEscape)
	Equal(t, false, d.window.InDialog())
}

func TestF1KeepsCommandsAStepAway(t *testing.T) {
	const example = "kwctl fleet export"
	d := vaultDriver(t)
	d.goTo("Fleet")
	d.press(fyne.KeyF1)
	d.see("What a record holds")
	d.miss(example)
	d.tap("Show command-line examples")
	d.see(example)
}

func TestTabGoesAsOneReadsAndArrowsSortAList(t *testing.T) {
	d := fleetDriver(t, 3)
	d.tap("All radios")
	screen := d.window.Canvas()
	screen.Capture() // Fyne focuses only what it has drawn
	var stops []string
	for range 7 {
		screen.FocusNext()
		stops = append(stops, wordsOf(screen.Focused().(fyne.CanvasObject)))
	}
	const searchBox, rows = "", ""
	want := []string{searchBox, "Import a roster", "Add a radio", "Auditor's report", rows, "Select all", "Columns…"}
	Equal(t, want, stops)

	d.searchFor("unit")
	list := onScreen[*ui.TickList[*snapshot.Radio]](d)
	d.press(fyne.KeyDown, fyne.KeyRight, fyne.KeyRight)
	Equal(t, "unit-002", list.Shown()[0].Name)
	d.press(fyne.KeyLeft)
	Equal(t, "unit-000", list.Shown()[0].Name)
}

func TestTabScrollsADialogToItsField(t *testing.T) {
	d := newDriver(t)
	var items ui.Items
	for range 20 {
		items = append(items, ui.Item("Box", d.window.Entry("", "")), ui.Item("List", ui.Choose("", "one")),
			ui.Item("Tick", ui.NewCheck("", nil)))
	}
	d.window.Ask("Long", "Save", items, nil)
	screen := d.window.Canvas()
	screen.Capture() // Fyne focuses only what it has drawn
	body := find[*container.Scroll](d, screen.Overlays().Top())
	topOf := func(o fyne.CanvasObject) float32 { return d.app.Driver().AbsolutePositionForObject(o).Y }
	for _, move := range []func(){screen.FocusNext, screen.FocusPrevious} {
		for range len(items) - 1 {
			move()
			field := screen.Focused().(fyne.CanvasObject)
			top := topOf(field) - topOf(body)
			Equal(t, true, top > -1 && top+field.Size().Height < body.Size().Height+1)
		}
	}
}

func TestF1LeavesTabAndShiftTabToTheWindow(t *testing.T) {
	d := vaultDriver(t)
	d.press(fyne.KeyF1)
	Equal(t, false, d.window.Canvas().Focused().(*ui.Entry).AcceptsTab())
}
