package gui

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/store"
)

// TestScreens checks that every screen fits 1280×720, and clips no status or date at 1366×768.
// With KEYWRIGHT_SCREENSHOTS it also writes the manual's pictures there.
func TestScreens(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("it mostly draws, which is slow there")
	}
	d := newDriver(t)
	d.window.Resize(laptop)
	shoot := func(name string) {
		d.settle()
		d.window.Content().Refresh()
		if clipped := d.clipped(); len(clipped) > 0 {
			t.Errorf("%s clips %q", name, clipped)
		}
		if need := d.needs(); need.Width > 1280 || need.Height > 720-menuBar {
			t.Errorf("%s needs %v", name, need)
		}
		if folder := os.Getenv("KEYWRIGHT_SCREENSHOTS"); folder != "" {
			var picture bytes.Buffer
			OK(t, png.Encode(&picture, d.window.Canvas().Capture()))
			OK(t, os.WriteFile(filepath.Join(folder, name+".png"), picture.Bytes(), 0o644))
		}
	}
	d.setTheme(ui.Light)
	d.welcomeTo("/home/officer/.config/keywright/vault.db", "")
	shoot("welcome")
	d.welcomeTo(d.path("vault.db"), "")
	d.fill("Passphrase", "correct horse", "Again", "correct horse")
	d.tap("Create")
	d.see("1.  Keys")
	d.addKeys("Police", 1, 12)
	d.goTo("First start")
	shoot("start")
	d.tap("Lock")
	d.tap("Open the demo fleet")
	d.see("Key radios")
	d.goTo("Fleet")
	d.see("Planned keys are missing")
	d.attach("patrol-4")
	shoot("fleet")
	d.tap("All radios")
	shoot("radios")
	d.tap("Radios × keys")
	shoot("matrix")
	d.session.fleet.OpenRadio("patrol-4")
	d.see("Planned and actual keys")
	shoot("radio-page")
	d.goTo("Personalities")
	d.tap("Tactical")
	shoot("personalities")
	d.goTo("Keys")
	d.see("patrol-1")
	d.tap("Type in")
	d.fill("Name", "Works", "Algorithm", "DES-OFB", "Key", "B3DAA997D9")
	shoot("key-entry")
	d.tap("Cancel")
	d.see("patrol-1")
	shoot("keys")
	d.setTheme(ui.Dark)
	d.goTo("Key radios")
	d.tap("More", "Use several cables…")
	d.fill("Ports", "sim:unit-3", "Kind of cable", views.LinkNames[station.KFDshield])
	d.tap("Start keying", "Allow")
	d.see("unit-3|Keyed")
	shoot("line")
	d.stopKeying()
	d.goTo("One radio")
	d.attach("unit-1")
	d.tap("Load keys…")
	shoot("load")
	d.tap("Load")
	shoot("radio")
	d.tap("Troubleshooting", "Check the cable")
	d.see("The connection works")
	shoot("check")
	d.tap("Close")
	d.goTo("Authentication")
	d.tap("More", "Type in an issued key…")
	d.fill("SUID", "A4398.F10.0017D5", "Key", "2B7E151628AED2A6ABF7158809CF4F3C")
	d.tap("Add")
	d.see("Not loaded yet")
	shoot("authentication")
	d.goTo("Officers and kits")
	OK(t, d.station().AddOfficer("night shift", store.Loader, secret.FromString(strong)))
	OK(t, d.station().AddOfficer("county audit", store.Auditor, secret.FromString(strong)))
	d.session.reload()
	shoot("officers")
	d.goTo("Firmware")
	shoot("firmware")
	d.goTo("Audit")
	d.see("The log verifies")
	shoot("audit")
	d.goTo("Simulator")
	d.see("Padlock A")
	d.tap("Press to talk")
	d.see("Voice")
	shoot("simulator")
	d.goTo("Keys")
	d.tap("Rotate…")
	d.fill("Keys", "Group: Police")
	d.tap("Continue", "Start")
	d.goTo("One radio")
	d.tap("Key it to its plan", "Key it")
	d.goTo("Rotation and loss")
	d.see("1 of 11")
	shoot("jobs")
	d.dropCalls(d.newestKeyID("Patrol"), 6101, 9, 6102, 9, 7002)
	d.tap("Close")
	d.see("Stranger")
	shoot("air")
	d.goTo("Rotation and loss")
	d.setTheme(ui.Light)
	d.tap("Report a loss…")
	d.fill("Radio", "unit-2", "Case number", "26-0412")
	d.tap("Continue", "Mark it lost")
	d.see("Urgent: ")
	shoot("loss")
	d.dropText("assets.csv", "Unit Name,Serial #,RID,Model,Assigned to,Key groups,Asset tag\n"+
		"Engine 1,481CZT0001,710001,APX 8000,Station 1,Mutual aid,A-1041\n"+
		"Engine 2,481CZT0002,71O002,APX 8000,Station 2,Mutual aid,A-1042\n"+
		"Car 12,481CZT0003,710003,APX 6000,North precinct,Police,A-1043\n")
	d.see("Row 3, column RID")
	shoot("import")
}
