package gui

import (
	"bytes"
	"os"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/grid"
	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/devicefw/sim"
	. "keywright/internal/testkit"
	"keywright/personality/model"
)

func TestFromAnEmptyVaultToAProvenRadio(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("Simulator")
	d.tap("New simulated radio", "Make")
	d.drop(Path("keys/mixed.ekc"))
	d.fill("Its passphrase", "wrong")
	d.tap("Preview")
	d.see("passphrase is wrong")
	d.fill("Its passphrase", "correct horse")
	d.tap("Preview")
	d.see("Ready to import 6 keys")
	d.tap("Import")
	d.drop(Path("personalities/county.yaml"))
	d.see("There are unsaved changes")
	d.tap("Save")
	d.see("County patrol as revision 1")

	d.goTo("One radio")
	d.attach("radio-1")
	d.see("not enrolled in this vault")
	d.tap("Enroll…", "Continue", "Add", "Personality and firmware", "Write a personality…", "Compare")
	d.see("The radio has no personality yet")
	d.tap("Write", "Load keys…")
	d.see("0 keys. It has no plan")
	d.fill("Start from", "All active keys")
	d.tap("Load")
	d.see("Works|Refused|1|4|", "The radio lacks this algorithm", "Patrol|Loaded|1|1|", "Proven")
	d.tap("Audit")
	d.see("Radio radio-1: as planned")

	d.goTo("Firmware")
	d.tap("Sign an image")
	d.fill("Control image", Path("keys/kek.csv"), "Version", "1.2.0")
	d.tap("Sign", "Push to the radio")
	d.see("Radio radio-1 runs firmware 1.2.0")

	d.goTo("Audit")
	d.see("The log verifies", "Push firmware")
	views.HandReceipt.Ask(d.session.tasks, &d.session.records, "radio-1")
	d.tap("Save")
	receipt := Must(os.ReadFile(d.path("receipt radio-1.pdf")))(t)
	Equal(t, true, bytes.HasPrefix(receipt, []byte("%PDF")))
}

func TestAnIdleLockKeepsTheDraft(t *testing.T) {
	d := vaultDriver(t)
	d.drop(Path("personalities/county.yaml"))
	d.see("There are unsaved changes")
	d.settle()
	d.tick(time.Now().Add(9 * time.Minute))
	d.see("There are unsaved changes")
	d.tick(time.Now().Add(11 * time.Minute))
	d.see("locked itself while idle")
	d.fill("Passphrase", "wrong")
	d.tap("Unlock")
	d.see("Wrong passphrase")
	d.fill("Passphrase", "correct horse")
	d.tap("Unlock")
	d.see("1.  Keys")
	d.goTo("Personalities")
	d.see("There are unsaved changes")
	d.quit()
	d.see(`changes to personality "County patrol" will be lost`)
}

func TestFleet(t *testing.T) {
	d := demoDriver(t)
	d.tap("All radios", "Radio ID", "Radio ID")
	Equal(t, "spare-1", onScreen[*ui.TickList[*snapshot.Radio]](d).Shown()[0].Name)
	d.tap("patrol-4", "Key it now")
	d.see("Load key Tactical into keyset 1 SLN/CKR 22")
	d.tap("Key it")
	d.see("Radio patrol-4: as planned (3 proven)")
	d.tap("Report it lost…", "Continue")
	d.see("3 keys compromised permanently")
	d.tap("Mark it lost")
	d.see("Urgent: 8 radios", "After those: 5 radios")

	d.goTo("Fleet")
	d.tap("Add a radio")
	d.fill("Name", "slip")
	d.tap("Save", "More", "Remove from the roster…")
	d.see(`Remove radio "slip" from the roster?`)
	d.tap("Remove")
	d.settle()
	_, err := d.station().Radio("slip")
	ErrorHas(t, err, "not found")

	d.goTo("Key radios")
	d.tap("More", "Use several cables…", "Key only the radios that are attached now, and then stop")
	d.fill("Ports", "sim:patrol-*", "Kind of cable", views.LinkNames[station.Auto])
	d.tap("Start keying")
	d.see("patrol-1: Keyed", "patrol-3: Keyed", "patrol-4|Refused")
}

func TestTypingAKey(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Keys")
	d.tap("Type in")
	d.typeIn("Works")
	Equal(t, "24 4100", d.entry("SLN/CKR").Text+" "+d.entry("Key ID").Text)
	d.fill("Algorithm", "DES-OFB", "SLN/CKR", "21", "Key", "B3DA A9")
	d.see("6 of 16 digits; byte 3 has bad parity", `same slot as "Patrol"`)
	d.fill("Key ID", "0010")
	d.see("Decimal 10. For hex, type 0x0010")
	d.fill("SLN/CKR", "9", "Key", "0123456789ABCDEF")
	d.see("check value D5D44F")
	d.window.Canvas().Focus(d.entry("Key"))
	for _, action := range []string{"Select all", "Copy", "Cut"} {
		d.choose("Edit", action)
	}
	Equal(t, "", d.app.Clipboard().Content())
	d.tap("Add", "More", "Destroy…")
	d.see("Destroy permanently 1 key: Works?")
	d.tap("Cancel", "Generate")
	Equal(t, "DES-OFB", d.input("Algorithm").(*ui.SelectEntry).Text)
	d.tap("Cancel", "Rotate…")
	d.fill("Keys", "Group: Police")
	d.tap("Continue", "Start", "Key by key")
	d.see("Patrol gen 2|0|0|patrol-1, patrol-2, patrol-3, patrol-4, spare-1, unit-1")
}

func TestTheGridEditsLikeASpreadsheet(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Personalities")
	d.tap("Records")
	groups := func() []model.Group { return d.draft.Systems[0].Groups }
	d.typeIn("Files")
	d.press(fyne.KeyTab)
	Equal(t, "Valley/Files", d.draft.Zones[0].Members[2])
	d.typeIn("101")
	Equal(t, `"Dispatch" has the same ID`, onScreen[*ui.List[model.Finding]](d).Shown()[0].Problem)
	d.press(fyne.KeyEscape)
	Equal(t, 103, groups()[2].ID)
	d.typeIn("12o")
	Equal(t, 103, groups()[2].ID)
	d.press(fyne.KeyEscape)

	sheet := onScreen[*grid.Grid[*model.Personality]](d)
	d.press(fyne.KeyRight)
	sheet.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	d.press(fyne.KeyDown)
	sheet.KeyUp(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	d.typeIn("an")
	Equal(t, model.Private, groups()[2].Voice)
	d.press(fyne.KeyTab)
	d.press(fyne.KeyLeft)
	sheet.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	d.press(fyne.KeyUp)
	sheet.KeyUp(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	d.tap("Up")
	inClear := model.Mode{Voice: model.Clear}
	moved := []model.Group{{Name: "Files", ID: 103, Mode: inClear}, {Name: "Events", ID: 210, Mode: inClear}}
	Equal(t, moved, groups()[1:3])
	d.tap("Undo", "Undo", "Undo", "Redo")
	forced := model.Mode{Voice: model.Private, Privacy: model.Forced, Key: 1}
	Equal(t, model.Group{Name: "Files", ID: 103, Mode: forced}, groups()[2])

	d.tap("Public works", "Add a row")
	d.app.Clipboard().SetContent("Marine\t401\tprivate\tforced\tFireground\tdes\r\nAir\t402\tprivate\tselectable\t\r\n")
	d.choose("Edit", "Paste")
	Equal(t, 23, d.draft.Keybanks[0].Keys[groups()[5].Key-1])
	Equal(t, "des", string(groups()[5].Algorithm))
	d.tap("Settings", "Valley/Air: it is encrypted (private) and has no key; choose a key from the system's keybank")
	Equal(t, widget.TableCellID{Row: 6, Col: 4}, sheet.Cursor())
	d.press(fyne.KeyReturn)
	d.tap("Tactical", "Revisions")
	d.see("Valley/Air: added (talkgroup 402, selectable)")
	d.tap("Close", "Import")
	d.fill("File", Path("channels/tones.csv"))
	d.tap("Open")
	d.fill("Into system", "Direct")
	d.see("Ready to import 4 channels into Direct")
	d.tap("Import")

	d.attach("patrol-1")
	d.tap("Write to the radio")
	d.see("Valley/Files: renamed from Valley/Records")
	d.tap("Write")
	d.see("revision 2, to patrol-1, and verified it")
}

func TestRadioServices(t *testing.T) {
	d := demoDriver(t)
	d.goTo("One radio")
	d.attach("patrol-1")
	d.tap(service, "Self-test")
	d.see("AES encrypt|Passed")
	d.tap(service, "Change a password…", "Change", service, "Log in…", "Log in", service, "Error log")
	d.see("No.|Code|What happened|What to do|None.")
	d.tap("Rekeying", "Set up rekeying…", "Set up")
	d.see("7001, at message 0")
	d.tap("Rekeying", "Rekey over the air…", "Continue", "Rekey")
	d.see(`Key "Fireground"|Acknowledged`)
	d.tap("List and erase", "Erase a key…")
	d.fill("SLN/CKR", "22")
	d.tap("Continue")
	d.see(`Erase the key in keyset 1 SLN/CKR 22 of radio "patrol-1"?`)
	d.tap("Erase")
	d.see("The radio lists 4 keys")
	d.useCable("sim:patrol-1", station.KFDshield)
	d.tap("Troubleshooting", "Test the adapter, with no radio on it")
	d.see("KFDshield", "Self-test|passed")
}

func TestAPushCanBeStopped(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Firmware")
	d.attach("patrol-1")
	d.session.target.Cable = sim.Cable{Baud: 115200}
	test.Tap(d.tappable("Push to the radio"))
	d.see("Sending firmware, ")
	test.Tap(d.tappable("Stop"))
	d.see("Pushing firmware 1.1.0: stopped")
}

func TestRollingFirmwareBack(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Firmware")
	d.attach("patrol-1")
	d.tap("Push to the radio", "Sign an image")
	d.fill("Control image", Path("keys/kek.csv"), "Version", "1.2.0")
	d.tap("Sign")
	d.tap("Push to the radio")
	d.see("runs firmware 1.2.0")
	d.goTo("One radio")
	d.tap("Personality and firmware", "Roll back firmware…", "Install")
	d.see("Radio patrol-1 runs firmware 1.1.0")
	d.goTo("Firmware")
	d.tap("More", "Roll the radio back to this…")
	d.see("Install firmware 1.2.0")
}

func TestSimulator(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Simulator")
	d.see("Padlock A: AES")
	d.tap("Press to talk") // the second radio's
	d.see(`Voice "Radio check", private`)
	Equal(t, 1, strings.Count(d.words(), `"Radio check"`))
	d.tap("More", "Send packet data")
	d.see(`"Radio check", private|Voice`)
	d.tap("More", "Show its version")
	d.see("FW 0.1.0")
	d.tap("Zeroize")
	d.see("Zeroize simulated radio patrol-2")
	d.tap("Zeroize")
	d.see("ZEROIZED")
	d.tap("Press to talk")
	d.see("NO KEY")
	d.tap("Cut the power")
	d.see("(off)")
}
