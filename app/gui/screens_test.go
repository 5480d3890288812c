package gui

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
	. "keywright/internal/testkit"
)

// TestScreens checks that every screen fits 1280×720. With
// KEYWRIGHT_SCREENSHOTS it also writes the manual's pictures there.
func TestScreens(t *testing.T) {
	d := newDriver(t)
	shoot := func(name string) {
		d.settle()
		const menuBar = 32
		if need := d.window.Content().MinSize(); need.Width > 1280 || need.Height > 720-menuBar {
			t.Errorf("%s needs %v", name, need)
		}
		if folder := os.Getenv("KEYWRIGHT_SCREENSHOTS"); folder != "" {
			d.window.Content().Refresh()
			var picture bytes.Buffer
			OK(t, png.Encode(&picture, d.window.Canvas().Capture()))
			OK(t, os.WriteFile(filepath.Join(folder, name+".png"), picture.Bytes(), 0o644))
		}
	}
	d.setTheme(kit.Light)
	d.welcomeTo("/home/officer/.config/keywright/vault.db", "")
	shoot("welcome")
	d.tap("Open the demo fleet")
	d.see("Planned keys are missing")
	d.attach("patrol-4")
	shoot("fleet")
	d.tap("Radios × keys")
	shoot("matrix")
	d.session.fleet.OpenRadio("patrol-4")
	d.see("Plan against fact")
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
	d.setTheme(kit.Dark)
	d.goTo("Radio")
	d.tap("Load keys…", "Load")
	shoot("radio")
	d.chooseLink(station.KFDshield)
	d.tap("Check the connection")
	d.see("The connection works")
	shoot("check")
	d.attach("unit-2")
	d.see("unit-2 on a key fill link")
	d.tap("Bench", "Start", "Allow")
	d.see("sim:unit-1|Keyed", "sim:unit-2|Keyed", "sim:unit-6|Unknown", "12 of 14")
	shoot("bench")
	d.tap("Stop")
	d.until("the bench", func() bool { return !d.session.busy() })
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
	d.goTo("Radio")
	d.tap("Overview", "Sync with its plan", "Sync")
	d.goTo("Rotation and loss")
	d.see("1 of 11")
	shoot("jobs")
}
