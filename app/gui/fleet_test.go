package gui

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/fleet"
)

// fleetDriver has three keys, and radios that have yet to get the first two.
func fleetDriver(t *testing.T, radios int) *driver {
	d := vaultDriver(t)
	const keys = "Name,CKR,Key ID,Algorithm,Key,Group\n" +
		"Patrol,17,0x1A11,des,1C587F1C13924FEF,Police\n" +
		"Tactical,18,0x1A12,des,7CA110454A1A6E57,Police\n" +
		"Fireground,30,0x2B01,des,0131D9619DC1376E,Fire\n"
	Must(d.station().ImportKeys([]byte(keys), station.KeyImport{}))(t)
	roster := "Name,Serial,Radio ID,RSI,Holder,Key groups\n"
	for i := range radios {
		roster += fmt.Sprintf("unit-%03d,481CAB%04d,%d,%[3]d,Station %d,Police\n", i, i, 7000+i, i%4)
	}
	Must(d.station().ImportRoster([]byte(roster), false))(t)
	d.goTo("Fleet")
	return d
}

func (d *driver) searchFor(words string) {
	d.settle()
	d.choose("Edit", "Find")
	d.typeIn(words)
}

func TestTheFleetOpensOnCausesAndEditsManyRadios(t *testing.T) {
	d := fleetDriver(t, 200)
	d.see("Not keyed yet|200 radios", "Keys: Patrol, Tactical", "Edit 200 radios…")

	d.searchFor("station 2")
	d.tap("Edit 50 radios…")
	d.fill("Key groups", "Fire")
	d.press(fyne.KeyReturn)
	d.see("Changed 50 of 50 radios")
	Equal(t, []string{"Police", "Fire"}, Must(d.station().Radio("unit-002"))(t).Plan.Groups)
	Equal(t, []string{"Police"}, Must(d.station().Radio("unit-003"))(t).Plan.Groups)

	// The arrows start at the top of each search's results.
	d.searchFor("unit")
	d.press(fyne.KeyDown, fyne.KeyDown, fyne.KeyDown)

	// Ticks add up over searches.
	for _, id := range []string{"7005", "481CAB0009"} {
		d.searchFor(id)
		d.press(fyne.KeyDown, fyne.KeySpace)
	}
	d.tap("Edit 2 selected radios…")
	d.see("unit-005, unit-009")
	d.fill("Status", "Retired")
	d.tap("Save", "To do")
	d.see("2|lost or retired", "Not keyed yet|198 radios")
}

func TestAnEditOfManyRadiosAsksAboutASlip(t *testing.T) {
	d := fleetDriver(t, 8)
	before := Must(d.station().Radio("unit-002"))(t).Holder
	d.tap("Edit 8 radios…")
	d.typeIn("Polcie")
	d.window.Canvas().FocusNext()
	d.typeIn("APX 6000")
	d.press(fyne.KeyReturn)
	d.see(`The holder "APX 6000" replaces 4 others`, `No active key is in the group "Polcie"`)
	d.press(fyne.KeyReturn)
	Equal(t, before, Must(d.station().Radio("unit-002"))(t).Holder)
	d.tap("Change")
	d.goTo("Audit")
	d.see(fmt.Sprintf(`holder "APX 6000" (was %q)`, before))
}

func TestAnEditOfManyRadiosClearsAHolderAndIsUndone(t *testing.T) {
	const undo = "Undo…"
	d := fleetDriver(t, 8)
	d.lack(undo)
	d.tap("Edit 8 radios…", "No holder", "Save", "Change")
	Equal(t, "", Must(d.station().Radio("unit-002"))(t).Holder)
	d.tap(undo, "Undo")
	d.see("Put 8 radios back")
	Equal(t, "Station 2", Must(d.station().Radio("unit-002"))(t).Holder)
	d.lack(undo)
}

func TestAReportKeepsTheAgencysName(t *testing.T) {
	d := fleetDriver(t, 1)
	d.tap("Auditor's report")
	d.fill("Agency", "County Fire", "Save as", d.path("a.pdf"))
	d.tap("Save", "Auditor's report")
	Equal(t, "County Fire", d.entry("Agency").Text)
	Mentions(t, PDFPages(t, Must(os.ReadFile(d.path("a.pdf")))(t))[0], "Agency County Fire")
}

func TestEnterPressesNoButtonThatHasGone(t *testing.T) {
	d := fleetDriver(t, 8)
	d.searchFor("unit")
	d.window.Canvas().Capture() // Fyne focuses only what it has drawn
	d.press(fyne.KeyDown, fyne.KeySpace)
	d.window.Canvas().Focus(d.tappable("Edit 1 selected radio…").(fyne.Focusable))
	d.press(fyne.KeyReturn)
	d.fill("Model", "APX 6000")
	d.tap("Save")
	d.see("Changed 1 of 1 radio", "Edit 8 radios…")
	d.press(fyne.KeyReturn)
	Equal(t, false, d.window.InDialog())
}

func TestOneSearchOpensARadioOrAKey(t *testing.T) {
	d := fleetDriver(t, 30)
	for _, words := range []string{"unit-021", "7021", "481cab0021"} {
		d.searchFor(words)
		d.press(fyne.KeyReturn)
		d.see("Serial|481CAB0021", "Planned and actual keys")
	}
	for _, words := range []string{"tact", "CKR 18", "1A12", "0x1a12"} {
		d.goTo("Fleet")
		d.searchFor(words)
		d.see("Tactical|Active|active|18|6674 (0x1A12)")
		d.press(fyne.KeyReturn)
		d.see("Tactical|Type|Traffic key")
	}
}

func TestTheMatrixIsFilteredAndReadByKeyboard(t *testing.T) {
	d := fleetDriver(t, 3)
	d.keyOn(d.newCable(t), "unit-001 7001")
	d.goTo("Fleet")
	d.tap("Radios × keys")
	d.see("3 radios × 2 keys")
	d.searchFor("CKR 18")
	d.see("3 radios × 1 key")
	d.press(fyne.KeyDown, fyne.KeyDown)
	d.see("Listed: ID matches — unit-001, Tactical, SLN/CKR 18, key ID 6674 (0x1A12)")
	d.tap("Only what is not as planned")
	d.see("2 radios × 1 key")
	Equal(t, false, strings.Contains(d.words(), "unit-001|"))
	d.searchFor("unit-002")
	d.see("1 radio × 2 keys")
	d.press(fyne.KeyDown, fyne.KeyReturn)
	d.see("Serial|481CAB0002")
}

// BenchmarkFleetList times what the UI thread does for 10,000 radios of 96 keys.
func BenchmarkFleetList(b *testing.B) {
	d := vaultDriver(b)
	Must(d.station().ImportKeys(Read(b, "keys/full-96.csv"), station.KeyImport{}))(b)
	OK(b, fleet.Add(d.station().Path(), secret.FromString("correct horse"), 10_000))
	d.goTo("Fleet")
	d.tap("All radios")
	radios := onScreen[*ui.TickList[*snapshot.Radio]](d)
	rows := find[scroller](d, radios)
	search := onScreen[*ui.Entry](d)
	measure := func(name string, step func(i int)) {
		b.Run(name, func(b *testing.B) {
			search.SetText("")
			for i := 0; b.Loop(); i++ {
				step(i)
			}
		})
	}
	measure("scroll", func(i int) { rows.ScrollToOffset(float32(i * 97 % 300_000)) })
	measure("search", func(i int) { search.SetText(fmt.Sprint(i % 10)) })
	measure("sort", func(i int) { radios.Sort(1 + i%2) })
	d.tap("Radios × keys")
	measure("matrix", func(i int) { search.SetText("unit-0"[:5+i%2]) })
}

type scroller interface {
	fyne.CanvasObject
	ScrollToOffset(float32)
}

func TestARadiosFormShowsItsStatusAndKindInWords(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.session.goToRadio("a")
	d.tap("Edit")
	d.see("Status|In service")
	d.fill("Status", "Spare", "Kind", "Key loader")
	d.tap("Save", "Edit")
	d.see("Status|Spare", "Kind|Key loader")
	saved := Must(d.station().Radio("a"))(t)
	Equal(t, "spare key-loader", fmt.Sprint(saved.Status, " ", saved.Kind))
}
