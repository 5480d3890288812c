package gui

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func TestALineNeverTakesAPlannedKeyOutForAnother(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	c := d.newCable(t)
	d.keyOn(c, "a 101")
	working := c.radio("a").Keys[0]
	rival := keyloader.Key{Name: "Rival", Groups: []string{"Police"}}
	rival.KeyInfo = p25.KeyInfo{SLN: 21, KeyID: 900, Algorithm: p25.AES256}
	Must(d.station().AddKey(station.Officer{}, rival, 0))(t)
	d.goTo("Fleet")
	d.see("The plan cannot be met")
	Equal(t, []station.CauseKind{"plan", "missing-keys"}, Must(d.station().AuditRecord("a"))(t).Causes)

	d.startKeying(c.port)
	d.see("a|Set aside")
	Equal(t, working, c.radio("a").Keys[0])
	d.tap("Review and finish…")
	d.see("OVERWRITES active key Patrol, which its plan also calls for")
	d.tap("Key it")
	d.see("a|Not as planned", "Its plan has both")
	for _, o := range d.reachable() {
		if keys, ok := o.(*ui.List[station.KeyFinding]); ok && len(keys.Shown()) == 0 {
			t.Error("an empty list of its keys is shown")
		}
	}
	d.stopKeying()
	d.goTo("Audit")
	d.searchFor(`over "Patrol"`)
	d.see(`1 key loaded; it was for "Rival"`)
}

func TestALongStepDoesNotWidenTheWindow(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	d.addKeys("Police", 22, 30)
	c := d.newCable(t)
	d.keyOn(c, "a 101")
	Must(d.station().Rotate(station.Officer{}, station.Selection{Names: []string{"Patrol"}}, 0))(t)
	Must(d.station().AdvanceJob(agreeing, ""))(t)
	d.startKeying(c.port)
	d.see("a|Keyed", "It has changed over to keyset 2.")
	Equal(t, 2, c.radio("a").ActiveKeyset)
}

func TestAScannedRadioIsOfferedAnRSI(t *testing.T) {
	d := rosterDriver(t, "a,S1,,", "b,S2,102,")
	c := d.newCable(t)
	d.goTo("Key radios")
	d.useCable(c.port, station.KFDshield)
	d.tap("Start keying", "No, set such radios aside")
	c.order("attach a")
	d.see("This radio|Unknown")
	d.scan("S1")
	d.see("a|Keyed", "must be scanned at each visit")
	d.window.Canvas().Unfocus()
	d.press(fyne.KeyReturn)
	d.see("Assign an RSI to a?")
	Equal(t, 0, int(Must(d.station().Radio("a"))(t).RSI))
	d.tap("Assign")
	d.until("its RSI", func() bool { return Must(d.station().Radio("a"))(t).RSI != 0 })
}

func TestALostRadioAtAKitsLaptopIsReportedHome(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "gone,S2,102,lost")
	far := Must(station.Create(d.path("far.db"), secret.FromString(strong), "officer"))(t)
	order := station.KitOrder{Radios: []string{"a"}, To: Must(far.Recipient())(t), Days: 1}
	var file []byte
	keep := func(made []byte) error {
		file = append([]byte{}, made...)
		return nil
	}
	issued := Must(d.station().IssueKit(order, keep))(t)
	Must(far.OpenKit(agreeing, file, issued.Signer))(t)
	OK(t, far.Close())

	d.switchTo("far.db", strong)
	c := d.newCable(t)
	d.startKeying(c.port)
	c.order("attach gone 102")
	d.see("RSI 102: Unknown", "it cannot be keyed here")
	d.lack(addAsNewRadio)
	c.order("attach other 999")
	d.see("RSI 999: Unknown")
	d.stopKeying()
	Must(d.station().ReturnKit(agreeing, "", keep))(t)

	d.switchTo("vault.db", "correct horse")
	d.session.officers.Merge("", file)
	d.see(`Radio "gone" is marked lost here, and its RSI was seen`, "not recognized there: RSI 999")
	d.tap("Close")
	d.goTo("Audit")
	d.see("no record has its RSI, 999")
}

func TestAFormThatComesBackTakesTyping(t *testing.T) {
	d := fleetDriver(t, 1)
	d.choose("Vault", "Back up…")
	missing := d.path("no/such/folder")
	d.fill("Save as", missing)
	d.press(fyne.KeyReturn)
	d.settle()
	d.see("Back up the vault")
	d.entry("Save as").SelectAll()
	d.typeIn("x")
	Equal(t, "x", d.entry("Save as").Text)
}

func TestTheLineSaysWhatItErasedAndTheFleetWhoTurnedUp(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,", "c,S3,103,")
	c := d.newCable(t)
	d.keyOn(c, "a 101", "b 102")
	Must(d.station().ReportLoss(agreeing, station.LossReport{Radio: "a"}))(t)
	d.startKeying(c.port)
	d.see("b|Keyed", "The old key was erased: Patrol.")
	// Records keep their times to the second.
	lostAt := Must(d.station().Radio("a"))(t).Losses[0].At
	d.until("a later second than the loss", func() bool { return time.Since(lostAt) >= time.Second })
	c.order("attach a 101")
	d.see("a|Refused")
	d.goTo("Fleet")
	d.see("Lost, and since seen on the cable|1 radio")
}

func TestALongPickListWorksByKeyboard(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.addKeys("Fire", 22, 30)
	d.goTo("Keys")
	d.tap("Rotate…")
	keys := d.input("Keys").(*ui.Select)
	d.window.Canvas().Capture() // Fyne focuses only what it has drawn
	d.window.Canvas().Focus(keys)
	d.typeIn("fire 29")
	Equal(t, "Key: Fire 29", keys.Selected)
	d.press(fyne.KeyDown)
	Equal(t, "Key: Fire 30", keys.Selected)
}

func TestEscapeLeavesARadiosPageAndUndoAsks(t *testing.T) {
	d := fleetDriver(t, 3)
	d.tap("Edit 3 radios…")
	d.fill("Model", "APX")
	d.tap("Save", "unit-001")
	d.see("Planned and actual keys")
	d.press(fyne.KeyEscape)
	d.see("What needs doing")
	d.choose("Edit", "Undo")
	d.see("Undo the last edit of 3 radios?")
}

func TestTheStartsQuestionIsAnsweredLineByLine(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	d.addKeys("Fire", 2, 1)
	c := d.newCable(t)
	d.startKeying(c.port)
	c.order("attach a 101")
	d.see("a|Keyed")
	d.stopKeying()
	Must(d.station().EditRadio("a", false, station.RadioEdit{Groups: &[]string{"Fire"}}))(t)

	d.tap("Start keying")
	d.see("|Load our keys in place of", "NEW: Erase active key Patrol")
	d.window.Canvas().Capture() // Fyne focuses only what it has drawn
	d.window.Canvas().FocusNext()
	d.window.Canvas().FocusNext()
	d.window.Canvas().FocusNext()
	d.typeIn(" ")
	d.tap("Allow")
	d.see("a|Set aside")
	Equal(t, 2, len(c.radio("a").Keys))
}

func TestAStrayScanPressesNothing(t *testing.T) {
	d := fleetDriver(t, 1)
	d.scan("481CAB0000")
	d.see("What needs doing")
}

func TestAnImportNamesTheRowOfARepeatedRadioID(t *testing.T) {
	d := vaultDriver(t)
	d.dropText("roster.csv", "Name,Serial,Radio ID\nb,S1,7001\nc,S2,7002\na,S3,7001\n")
	d.see(`Row 4: radios "a" and "b" would both have Radio ID 7001`, "Radio ID|4|a|")
}
