package gui

import (
	"bytes"
	"os"
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/store"
)

// countyDriver has the sample personality saved and open.
func countyDriver(t *testing.T) *driver {
	d := vaultDriver(t)
	d.drop(Path("personalities/county.yaml"))
	d.see("There are unsaved changes")
	d.tap("Save")
	return d
}

func (d *driver) openPersonality(name string) {
	d.t.Helper()
	onScreen[*ui.Select](d).SetSelected(name)
	d.settle()
}

// showNode selects a node of the personality's tree, which may be out of view.
func (d *driver) showNode(id string) { onScreen[*ui.Tree](d).Select(id) }

func TestTwoDepartmentsShareASystem(t *testing.T) {
	d := countyDriver(t)
	d.tap("Share…", "County", "Save")
	d.see("County (shared)")

	// The second department takes the system, and makes a zone of its own.
	d.tap("File", "New…")
	d.fill("Name", "Fire", "Profile", "zoned")
	d.see("It has no trunking")
	d.fill("Profile", "standard")
	d.tap("Create", "Share…")
	d.see("County|County patrol|It is added")
	d.tap("County", "Save", "Zones", "Add a row")
	d.typeIn("Station")
	d.press(fyne.KeyReturn)
	d.showNode("/zones/0/members")
	d.tap("Choose entries…", "Roads", "Dispatch", "Use these", "Save")
	Equal(t, []model.Ref{"County/Dispatch", "County/Roads"}, d.draft.Zones[0].Members)

	// A blank radio of each is enrolled and written, without leaving the screen.
	fleet := []struct{ radio, personality string }{{"radio-1", "County patrol"}, {"radio-2", "Fire"}}
	for _, f := range fleet {
		d.goTo("Simulator")
		d.tap("New simulated radio", "Make")
		d.goTo("Personalities")
		d.openPersonality(f.personality)
		d.attach(f.radio)
		d.tap("Write to the radio")
		d.see("is blank")
		d.tap("Enroll it…", "Continue", "Add", "Put this in its plan")
		d.see("Needs writing")
		d.tap("Write", "Write")
		d.see("Up to date")
	}

	// The talkgroup is changed once.
	d.choose("Edit", "Find")
	d.typeIn("101")
	d.press(fyne.KeyReturn)
	d.see("A change to this system also changes County patrol")
	d.press(fyne.KeyRight)
	d.typeIn("111")
	d.press(fyne.KeyTab, fyne.KeyRight)
	d.typeIn("sel")
	d.press(fyne.KeyReturn)
	d.tap("Save")
	d.see(`Save "Fire", and change 1 other personality with it?|`+
		"WEAKENS PRIVACY in Fire: County/Dispatch: secure (forced private) → selectable|WEAKENS PRIVACY in County patrol",
		"Fire: 1 radio will need writing", "County patrol: 1 radio will need writing", "talkgroup 101 → talkgroup 111")
	d.tap("Save")
	d.see("That leaves 2 radios to write")

	for i, f := range fleet {
		d.openPersonality(f.personality)
		d.attach(f.radio)
		d.tap("Radios and passwords")
		d.see("Needs writing")
		d.tap("Compare")
		d.see("talkgroup 101 → talkgroup 111")
		d.tap("Close", "Write", "Write")
		d.see("Up to date")
		held := Must(d.station().ReadPersonality(t.Context(), station.Target{Port: "sim:" + f.radio}))(t)
		Equal(t, 111, held.System("County").Groups[0].ID)
		Equal(t, []string{"Patrol", "Station"}[i], held.Zones[0].Name)
	}
}

func TestDuplicatingRenamingAndDeletingAPersonality(t *testing.T) {
	d := countyDriver(t)
	kept := func() []string { return d.session.records.Personalities() }
	d.tap("Settings", "Select a key from the keybank", "File", "Duplicate…")
	d.fill("New name", "county patrol")
	d.tap("Duplicate")
	d.see("already")
	d.fill("New name", "Jail")
	d.tap("Duplicate")
	d.see("There are unsaved changes")
	d.tap("Save", "Rename…")
	d.fill("New name", "Courts")
	d.tap("Rename", "Rename")
	Equal(t, []string{"County patrol", "Courts"}, kept())
	Equal(t, false, d.draft.Unsaved())
	Equal(t, true, Must(d.station().Personality("Courts", 0))(t).SelectKey)

	d.tap("File", "Delete…", "Delete")
	d.see("Dispatch")
	Equal(t, []string{"County patrol"}, kept())
	Equal(t, false, d.draft.SelectKey)
	d.tap("File", "Delete…", "Delete")
	d.see("No personalities yet")
}

func TestSettingsAreAForm(t *testing.T) {
	d := countyDriver(t)
	d.tap("Settings")
	d.see("For most radios", "Open (the default)")
	Equal(t, false, d.draft.Unsaved())
	d.fill("Hang time", "0")
	find[*ui.Select](d, d.input("Fill port")).SetSelected("Off")
	find[*ui.Select](d, d.input("Side buttons")).SetSelected("scan")
	d.tap("UHF 380–470")
	want := model.Settings{
		HangTime: new(model.Seconds(0)), FillPort: native.FillOff, SideButtons: []model.Button{model.ScanButton},
	}
	Equal(t, want, d.draft.Settings)
	Equal(t, []model.Band{"vhf", "uhf-low", "700-800"}, d.draft.Bands)

	d.fill("Time-out timer", "soon")
	d.see("not a whole number")
	d.tap("Undo", "Undo", "Undo", "Undo")
	Equal(t, false, d.draft.Unsaved())
	Equal(t, "", d.entry("Hang time").Text)

	d.choose("Edit", "Find")
	d.typeIn("154.28")
	d.see("Direct: channels|Fire secure")
	d.tap("Settings")
	d.see("For most radios")
}

func TestScanListsAndSecureEntries(t *testing.T) {
	d := countyDriver(t)
	Must(d.station().EditRadio("bare", true, station.RadioEdit{Personality: &d.draft.Name}))(t)
	d.tap("Secure entries")
	d.see("County/Narcotics|Selectable|Not in the vault|2|Patrol|1: bare")
	d.tap("County/Narcotics", "Go to the entry")
	d.see("County: talkgroups")

	d.showNode("/scan_lists")
	d.tap("Add a row")
	d.typeIn("Night")
	d.press(fyne.KeyReturn)
	d.showNode("/scan_lists/0/members")
	d.tap("Choose entries…")
	d.miss("Duty officer")
	d.typeIn("county")
	d.see("3 shown")
	d.tap("Select all", "Use these")
	Equal(t, 3, len(d.draft.ScanLists[0].Members))
	d.see("may answer unencrypted")
}

func TestAnotherMakersRadioIsOfferedASheet(t *testing.T) {
	d := countyDriver(t)
	d.goTo("Simulator")
	d.tap("New simulated radio", "Make")
	d.goTo("Personalities")
	d.useCable("sim:radio-1", station.KFDshield)
	d.tap("Write to the radio")
	d.see("This radio cannot be written")
	d.tap("Print a programming sheet…", "Save")
	Equal(t, true, bytes.HasPrefix(Must(os.ReadFile(d.path("County patrol.pdf")))(t), []byte("%PDF")))

	d.tap("Check an export from CPS…")
	d.fill("File", Path("channels/trunked.xml"))
	d.tap("Open")
	d.see("Less secure than planned: 1 entry", "could not compare 6", "talkgroup 101 is strapped Select", "untried")

	d.tap("Close", "File", "New…")
	d.fill("Name", "Empty")
	d.tap("Create", "File", "Check an export from CPS…")
	d.fill("File", Path("channels/trunked.xml"))
	d.tap("Open")
	d.see("Nothing was checked", "compared 0 entries")
}

func TestFirmwareIsPlannedAndPushedToSeveralCables(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Firmware")
	d.see("patrol-1|standard|0.1.0|Behind 1.1.0")
	d.tap("patrol-1", "patrol-2", "Plan a version…", "Plan")
	d.see("patrol-2|standard|0.1.0|1.1.0|Not as planned")
	cables := []string{"Push to several cables…", "sim:patrol-1", "sim:patrol-2", "sim:patrol-3", "Continue"}
	d.tap(cables...)
	d.see("Install firmware in 2 radios?", "sim:patrol-3 is left out: its plan names no firmware")
	d.tap("Cancel")
	runs := func(name string) station.FirmwareStatus {
		radio := Must(d.station().Radio(name))(t)
		return station.FleetFirmware([]store.Radio{radio}, d.session.records.Library)[0].Status
	}
	Equal(t, station.FirmwareOffPlan, runs("patrol-1"))
	d.tap(append(cables, "Install")...)
	d.see("Done on 2 of 3 cables")
	d.tap("Close")
	d.see("patrol-1|standard|1.1.0|1.1.0|Up to date", "patrol-2|standard|1.1.0|1.1.0|Up to date")
	Equal(t, station.FirmwareBehind, runs("patrol-3"))
}
