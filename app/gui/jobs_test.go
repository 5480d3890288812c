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
	d.fill("Issued by", "State")
	d.tap("Import", "Interop")
	d.see("Issued by|State")
}

func TestMarkingAnotherOwnersKeys(t *testing.T) {
	d := demoDriver(t)
	d.tap("Radios × keys")
	d.see("Other keys")
	d.tap("Other owners' keys")
	d.see("State police|SLN/CKR 20|unit-2")
	d.tap("State police")
	d.see("Remove State police's mark on SLN/CKR 20, in unit-2?")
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

	d.tap("Back", "Mark keys…")
	d.fill("Owner", "State KMF", "SLN/CKR", "61443", "Up to SLN/CKR", "61440")
	d.tap("Mark")
	d.see("put the lower first")
	d.fill("SLN/CKR", "61440", "Up to SLN/CKR", "61443", "Keyset", "255")
	d.tap("Mark")
	d.see("Sheriff|key ID 8212 (0x2014)|unit-2", "State KMF|keyset 255, SLN/CKR 61440 to 61443|every radio")
}

func TestARadioWithNoPlanIsNotCalledGood(t *testing.T) {
	d := demoDriver(t)
	radio := StartBenchRadio(t, "--rsi", "555")
	d.goTo("One radio")
	d.session.attachment.setCable(radio.Address, station.KFDshield)
	d.tap("Enroll or assign an RSI…")
	d.fill("Name", "loaner")
	d.tap("Continue", "Add")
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
