package gui

import (
	"os"
	"testing"
	"testing/synctest"
	"time"

	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/store"
)

func TestARotationIsTakenToItsEnd(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	c := d.newCable(t)
	d.session.attachment.setPort(c.port)
	d.chooseLink(station.KFDshield)
	sync := func(radios ...string) {
		d.goTo("Radio")
		for _, radio := range radios {
			c.order("attach " + radio)
			d.tap("Sync with its plan", "Sync")
		}
		d.goTo("Keys")
	}
	sync("a 101", "b 102")
	d.tap("Rotate", "Rotate")
	sync("a 101")
	d.goTo("Fleet")
	d.tap("Rotation of Patrol: sync the 1 radio left")
	d.see("Rotation of Patrol|Loading the new keys|1 of 2", "b|Cut off", "Going on now would cut off 1 radio")
	d.tap("Advance…")
	d.see("Have each sync change its radio over to Patrol (2)?", "cut off")
	d.tap("Go on")
	d.see("Changing over|0 of 2")

	sync("a 101", "b 102")
	d.see("Changing over|2 of 2", "No radio is left at this stage")
	d.tap("Advance…", "Retire")
	d.see("Erasing the old keys|0 of 2")
	sync("a 101", "b 102")
	d.see("Old keys to destroy")
	d.tap("Advance…", "Destroy")
	d.see("Rotation of Patrol is done", "No job is open")
	Equal(t, 2, c.radio("b").ActiveKeyset)
	Equal(t, 1, len(c.radio("b").Keys))
}

func TestALossHasADateAndWaitsForAnIssuer(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Keys")
	d.tap("Fireground", "Edit")
	d.fill("Issued by", "County fire")
	d.tap("Save")
	d.see("Issued by|County fire")

	d.goTo("Fleet")
	d.session.fleet.OpenRadio("patrol-4")
	d.tap("More", "Report it lost…")
	d.fill("Last in safe hands", "last week")
	d.tap("Continue")
	d.see(`"last week" is not a date`)
	d.fill("Last in safe hands", time.Now().AddDate(0, 0, 3).Format(time.DateOnly))
	d.tap("Continue")
	d.see("The date of the loss is in the future")
	d.fill("Last in safe hands", time.Now().AddDate(0, 0, -3).Format(time.DateOnly))
	d.tap("Continue", "Mark", "Close")
	d.goTo("Keys")
	d.tap("Jobs")
	d.see("Loss of patrol-4|Replacing exposed keys", "New keys|Patrol (2), Tactical (2)|Waiting|", "County fire")
}

func TestAKeysIssuerIsTypedOrImportedWithIt(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("Keys")
	d.tap("Type in")
	d.fill("Name", "Works", "Algorithm", "DES-OFB", "Issued by", "City", "Key", "0123456789ABCDEF")
	d.tap("Add")
	d.see("Issued by|City")
	keys := "name,sln,key_id,algorithm,key\nInterop,9,9,des,1C587F1C13924FEF\n"
	OK(t, os.WriteFile(d.path("keys.csv"), []byte(keys), 0o600))
	d.drop(d.path("keys.csv"))
	d.see("Import keys")
	d.fill("Issued by", "State")
	d.tap("Preview", "Import", "Interop")
	d.see("Issued by|State")
}

func TestMarkingAnotherOwnersKeys(t *testing.T) {
	d := demoDriver(t)
	d.tap("Radios × keys")
	d.see("Other keys")
	d.tap("Other owners' keys")
	d.see("State police|SLN 20|unit-2")
	d.tap("State police")
	d.see("Remove State police's mark on SLN 20, in unit-2?")
	d.tap("Remove")
	d.see("Nothing is marked")
	d.session.fleet.OpenRadio("unit-2")
	d.see("(not this vault's)|Unexpected")

	d.tap("More", "Mark another owner's keys…")
	d.fill("Owner", "Sheriff")
	d.tap("Mark")
	d.see("A mark would cover every key")
	d.fill("Key ID", "8212")
	d.tap("Mark")
	d.see("(of Sheriff)|Another owner's", "As planned")

	d.tap("All radios", "Mark keys…")
	d.fill("Owner", "State KMF", "SLN", "61443", "Up to SLN", "61440")
	d.tap("Mark")
	d.see("put the lower first")
	d.fill("SLN", "61440", "Up to SLN", "61443", "Keyset", "255")
	d.tap("Mark")
	d.see("Sheriff|key ID 8212|unit-2", "State KMF|keyset 255, SLN 61440 to 61443|every radio")
}

func TestARadioWithNoPlanIsNotCalledGood(t *testing.T) {
	d := demoDriver(t)
	radio := StartBenchRadio(t, "--rsi", "555")
	d.goTo("Radio")
	d.session.attachment.setPort(radio.Address)
	d.chooseLink(station.KFDshield)
	d.tap("Enrol…")
	d.fill("Name", "loaner")
	d.tap("Enrol")
	d.see("Enrolled loaner, known by RSI 555")
	d.goTo("Fleet")
	d.session.fleet.OpenRadio("loaner")
	d.see("No plan", "key groups with Edit, on its page in Fleet")
}

func TestAClockThatIsBehindTheLogIsPointedOut(t *testing.T) {
	d := newDriver(t)
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2200, 6, 15, 0, 0, 0, 0, time.UTC)))
		s := Must(station.Create(d.path("vault.db"), secret.FromString("correct horse"), "officer"))(t)
		OK(t, s.Close())
	})
	d.showWelcome("")
	d.fill("Passphrase", "correct horse")
	d.tap("Unlock")
	d.see("Check this computer's clock", "behind the log's latest entry, of 2200-06")
}

func TestARestoreSaysWhatItCarriedOver(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	OK(t, d.station().Backup(station.Officer{}, d.path("backup.db")))
	d.goTo("Keys")
	d.tap("More", "Mark as compromised…", "Mark")
	d.choose("Vault", "Restore a backup…")
	d.background.Wait()
	d.fill("Backup", d.path("backup.db"), "Its passphrase", "correct horse")
	d.tap("Restore")
	d.see("The backup was restored", "Compromises were carried over: Patrol")
	d.tap("Close")
	d.fill("Passphrase", "correct horse")
	d.tap("Unlock")
	d.see("Compromise of Patrol")
	Equal(t, store.Compromised, Must(d.station().Keys())(t)[0].Status)
}
