package gui

import (
	"os"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/store"
)

// keyOn puts each radio on the cable, and keys it from its page. A radio is its name, then its RSI.
func (d *driver) keyOn(c *cable, radios ...string) {
	d.t.Helper()
	d.session.target = station.Target{Port: c.port, Link: station.KFDshield}
	for _, radio := range radios {
		c.order("attach " + radio)
		name, _, _ := strings.Cut(radio, " ")
		d.session.goToRadio(name)
		d.see(name + "|Back")
		d.tap("Key it now", "Key it")
	}
	d.goTo("Rotation and loss")
}

func (d *driver) visitList() string {
	d.tap("List to print…")
	d.fill("Format", "csv", "Save as", d.path("visits.csv"))
	d.tap("Save")
	return string(Must(os.ReadFile(d.path("visits.csv")))(d.t))
}

func TestARotationIsTakenToItsEnd(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	d.choose("Vault", "New key…")
	d.fill("Name", "Spare")
	d.tap("Generate")
	c := d.newCable(t)
	d.keyOn(c, "a 101", "b 102")

	d.goTo("Keys")
	d.choose("Edit", "Find")
	d.typeIn("CKR 21")
	d.press(fyne.KeyDown, fyne.KeySpace)
	d.tap("Rotate 1 key…")
	d.see("Method")
	d.press(fyne.KeyReturn)
	d.see("Generate 1 new key, and start the job?", "Patrol|Patrol gen 2|2|21|")
	d.see("2 radios to key, with 2 visits each", "These keys are in Police")
	Equal(t, 2, len(Must(d.station().Keys())(t)))
	d.press(fyne.KeyReturn)
	d.see("0 of 2|Loading the new keys", "1. Load the new keys")

	d.keyOn(c, "a 101")
	d.see("1 of 2|Loading the new keys", "1 radio still to visit", "Advancing now would cut off 1 radio")
	list := d.visitList()
	Equal(t, true, strings.Contains(list, "b,,S2,,needs the new keys") && !strings.Contains(list, "S1"))
	d.window.Canvas().Unfocus()
	for range 6 {
		d.window.Canvas().FocusNext()
	}
	d.press(fyne.KeyReturn)
	d.see("Have each radio change over, when it is next keyed, to Patrol gen 2?", "cut off")
	d.tap("Continue")
	d.see("0 of 2|Changing over")

	d.keyOn(c, "a 101", "b 102")
	d.see("2 of 2|Changing over", "No radio is left at this stage")
	d.tap("Retire the old keys…", "Retire")
	d.see("0 of 2|Erasing the old keys")
	d.keyOn(c, "a 101", "b 102")
	d.see("Old keys to destroy")
	d.tap("Destroy the old keys…", "Destroy")
	d.see("Rotation of Patrol is done", "No job is open")
	Equal(t, 2, c.radio("b").ActiveKeyset)
	Equal(t, 1, len(c.radio("b").Keys))
}

func TestALossPutsTheUrgentRadiosApart(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,", "new,S3,103,")
	c := d.newCable(t)
	d.keyOn(c, "a 101", "b 102")
	exposed := c.radio("b").Keys[0]

	d.tap("Report a loss…")
	d.typeIn("S9")
	d.press(fyne.KeyReturn)
	d.see("Give the name of one radio")
	d.fill("Radio", "s1", "Last in safe hands", "last week", "Case number", "26-0412")
	d.tap("Continue")
	d.see("That is not a date")
	d.fill("Last in safe hands", time.Now().AddDate(0, 0, 3).Format(time.DateOnly))
	d.tap("Continue")
	d.see("The date of the loss is in the future")
	day := time.Now().AddDate(0, 0, -3).Format(time.DateOnly)
	d.fill("Last in safe hands", time.Now().AddDate(0, 0, -3).Format("Jan 2, 2006"))
	d.see(time.Now().AddDate(0, 0, -3).Format("Monday 2 January 2006"))
	d.tap("Continue")
	d.see(`Mark radio "a" lost, and 1 key compromised permanently?`, "Patrol|Patrol gen 2|", "may hold one: 1 radio, b")
	d.press(fyne.KeyReturn)
	Equal(t, true, d.window.InDialog())
	Equal(t, store.InService, Must(d.station().Radio("a"))(t).Status)
	d.tap("Mark it lost")

	d.see("0 of 2|Replacing exposed keys", "Urgent: 1 radio", "After those: 1 radio")
	d.see("Case number|26-0412|Last in safe hands|" + day)
	list := d.visitList()
	_, afterUrgent, _ := strings.Cut(list, "b,,S2,,URGENT")
	Equal(t, true, strings.Contains(afterUrgent, "new,,S3,,needs the new keys"))
	d.tap("Key the radios", "Start keying", "Allow")
	d.see("b|Keyed")
	c.order("attach new 103")
	d.see("new|Keyed")
	d.stopKeying()
	d.goTo("Rotation and loss")
	Equal(t, false, c.radio("b").Keys[0] == exposed)
	d.tap("Destroy the old keys…", "Destroy")
	d.see("Loss of a is done")
}

func TestKeyRadiosPutsALossAheadOfARotation(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,", "z,S3,103,")
	d.keyOn(d.newCable(t), "a 101", "z 103")
	d.addKeys("Fire", 50, 1)
	Must(d.station().Rotate(station.Officer{}, station.Selection{Names: []string{"Fire 50"}}, 0))(t)
	d.tap("Report a loss…")
	d.fill("Radio", "a")
	d.tap("Continue", "Mark it lost", "Key the radios")
	d.see("Loss of a", "Still to come (2)", "z: urgent|b")
	d.goTo("Fleet")
	d.see("Radio|Holder|Found|z|")
}

func TestAJobWaitsForAnIssuerOrAReplacement(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	d.goTo("Keys")
	d.tap("More", "Mark as compromised…", "Mark")
	d.goTo("Rotation and loss")
	d.tap("Generate a replacement", "Continue")
	d.see("New keys|Patrol gen 2")

	d.goTo("Keys")
	d.tap("Patrol gen 2", "Edit")
	d.fill("Issued by", "County fire")
	d.tap("Save")
	d.goTo("Rotation and loss")
	d.tap("Report a loss…")
	d.fill("Radio", "a")
	d.tap("Continue", "Mark it lost")
	d.see("Waiting for an import", "Tell County fire that key")
	d.tap("Import keys…")
	d.see("Import keys")
}

func TestARotationByDatePrintsItsNotice(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	c := d.newCable(t)
	d.keyOn(c, "a 101")
	d.tap("Rotate keys…")
	day := time.Now().AddDate(0, 1, 0).Format(time.DateOnly)
	d.fill("Method", wording.Methods[store.ByDate], "Users change on", day+" 06:00")
	d.tap("Continue")
	d.see("1 visit each")
	d.tap("Start")
	d.keyOn(c, "a 101")
	Equal(t, 1, c.radio("a").ActiveKeyset)
	Equal(t, 2, len(c.radio("a").Keys))
	d.tap("Notice…")
	d.fill("Save as", d.path("notice.pdf"))
	d.tap("Save")
	d.until("the notice", func() bool {
		notice, _ := os.ReadFile(d.path("notice.pdf"))
		return strings.HasPrefix(string(notice), "%PDF")
	})
}

func TestAMissingRadioIsOfferedFirstAndCanBeFound(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.goTo("Rotation and loss")
	d.tap("A radio is missing…")
	d.fill("Radio", "a")
	d.press(fyne.KeyReturn)
	status := func() store.RadioStatus { return Must(d.station().Radio("a"))(t).Status }
	d.until("it to be missing", func() bool { return status() == store.MissingRadio })
	Equal(t, store.Active, Must(d.station().Keys())(t)[0].Status)
	d.goTo("Fleet")
	d.tap("Missing: a", "It is found")
	d.until("it to be in service", func() bool { return status() == store.InService })
}
