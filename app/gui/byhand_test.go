package gui

import (
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

// Tests look for these words both where they must be and where they must not.
const (
	byHand      = "One radio: "
	enrol       = "Assign an RSI"
	keyToPlan   = "Key it to its plan"
	programming = "Personality and firmware"
	service     = "Passwords and service"
)

func TestARadioIsRecognisedScannedOrEnrolled(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,,")
	c := d.newCable(t)
	c.order("attach a 101")
	d.useCable(c.port, station.KFDshield)
	d.see("Last identified: a", "Name|a|Recognized by|RSI")
	for _, needless := range []string{enrol, programming, service} {
		d.miss(needless)
	}

	c.order("attach b")
	d.tap("Identify the radio")
	d.see("A radio that is not recognized")
	d.tap("Audit", "Cancel")
	d.see("This radio is not recognized")
	d.tap("Close", keyToPlan)
	d.see("Which radio is this?")
	d.scan("bb")
	d.see(`No radio on the roster has the name or serial number "bb"`)
	d.window.Canvas().Focused().(fyne.Shortcutable).TypedShortcut(&fyne.ShortcutSelectAll{})
	d.scan("S2")
	d.tap("Key it")
	d.see("Radio b: as planned (1 listed)")

	d.tap("Assign an RSI…")
	d.fill("Name", "bb")
	d.see("Not on the roster")
	d.tap("Continue")
	d.see(`Add a new radio, "bb", to the roster?`)
	d.tap("Cancel", "Assign an RSI…")
	d.fill("Name", "S2")
	d.tap("Continue")
	d.see("Enrolled b, known by RSI 9000001", "Last identified: b")
	Equal(t, p25.RSI(9000001), Must(d.station().Radio("b"))(t).RSI)
	Equal(t, 1, len(c.radio("b").Keys))
	Equal(t, 2, len(Must(d.station().Radios())(t)))
}

func TestLoadingByHandStartsFromThePlan(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	d.addKeys("Fire", 17, 1)
	c := d.newCable(t)
	c.order("attach a 101")
	d.useCable(c.port, station.KFDshield)
	d.tap("Load keys…")
	d.see("Load keys into a", "Its plan", "1 key, and none outside its plan")
	c.order("attach b 102")
	d.press(fyne.KeyReturn)
	d.see(`so it is not "a"`)
	Equal(t, 0, len(c.radio("b").Keys))
	c.order("attach a")
	d.tap("Load")
	d.see("Loaded and checked 1 key")

	d.tap("Load keys…", "Fire 17  ·  SLN/CKR 17  ·  key ID 6673 (0x1A11)")
	d.see("Outside its plan: Fire 17")
	d.tap("Load")
	d.see(`Load 1 key outside the plan of radio "a"?`)
	d.press(fyne.KeyReturn)
	Equal(t, 1, len(c.radio("a").Keys))
	d.tap("Load")
	d.see("Loaded and checked 2 keys")
	c.order("attach b")
	d.tap("Audit")
	d.see("Radio b: not as planned")
	d.miss(byHand + "a")
	c.order("attach stranger")
	d.tap("Load keys…", "Cancel")
	d.see("One radio: not recognized", "No result yet")
	Equal(t, 2, len(c.radio("a").Keys))
}

func TestRemediesLeadFromTheLineToTheWorkByHand(t *testing.T) {
	d := rosterDriver(t, "old,S1,101,retired")
	Must(d.station().Sim("blank", ""))(t)
	d.goTo("Key radios")
	d.useCable("sim:blank", station.Auto)
	d.tap("Start keying")
	d.see("|Failed", "is not enrolled")
	d.tap("Enroll it…")
	d.see("Its keys are erased, and this vault becomes its owner")
	d.tap("Continue", "Add")
	d.see(byHand+"blank", programming, service)
	d.goTo("Key radios")
	d.tap("Start keying")
	d.see("blank|Not as planned", "It has no plan")

	radio := StartBenchRadio(t, "--rsi", "101")
	d.useCable(radio.Address, station.KFDshield)
	d.tap("Start keying")
	d.see("old|Refused")
	d.tap("Erase all its keys…")
	d.see(`Erase all keys in radio "old"`)
	d.tap("Erase")
	d.see("The radio says that it has erased all its keys")
}

func TestADoubtAboutARadioIsAPlainQuestion(t *testing.T) {
	d := vaultDriver(t)
	Must(d.station().ImportRoster([]byte("Name,Radio ID\na,101\n"), false))(t)
	d.goTo("One radio")
	d.useCable(StartBenchRadio(t, "--rsi", "101").Address, station.KFDshield)
	d.tap("Audit")
	d.see(`Is this radio really "a"?`)
	d.tap("Yes, it is")
	Equal(t, p25.RSI(101), Must(d.station().Radio("a"))(t).RSI)
}
