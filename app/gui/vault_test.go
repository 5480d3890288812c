package gui

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"keywright/app/gui/internal/grid"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/personality/model"
)

func TestRemediesNamePlacesInTheWindow(t *testing.T) {
	d := demoDriver(t)
	seeRemedy := func(words string) {
		t.Helper()
		d.see(words)
		Equal(t, false, strings.Contains(d.words(), "kwctl"))
	}

	// An error, in a form.
	keys := "name,sln,key_id,algorithm,key\nWorks,9,9,des,B3DAA997D9B3DAA9\n"
	OK(t, os.WriteFile(d.path("keys.csv"), []byte(keys), 0o600))
	d.drop(d.path("keys.csv"))
	seeRemedy("retype it, or check Fix parity")
	d.tap("Cancel")

	// A finding.
	d.goTo("Personalities")
	d.tap("Settings")
	d.fill("Profile", "console")
	seeRemedy("use Settings on One radio")

	// Advice that the station words.
	d.goTo("One radio")
	d.session.attachment.setCable("sim:nobody", station.Auto)
	d.tap("Troubleshooting", "Check the cable")
	seeRemedy("Try: choose it at the top of the window")
}

func TestBackUpChangeThePassphraseAndRestore(t *testing.T) {
	d := vaultDriver(t)
	d.choose("Vault", "New key…")
	d.fill("Name", "Kept")
	d.tap("Generate")
	d.choose("Vault", "Back up…")
	d.fill("Save as", d.path("vault.db"))
	d.tap("Back up")
	d.see("Choose a file other than the vault")
	d.fill("Save as", d.path("backup.db"))
	d.tap("Back up")

	d.choose("Vault", "Change the passphrase…")
	d.fill("New passphrase", "battery staple", "Again", "battery stable")
	d.tap("Change")
	d.see("The two passphrases differ")
	d.fill("Again", "battery staple")
	d.tap("Change")
	d.see("that a former passphrase still opens", d.path("backup.db"))
	d.tap("Cancel")
	d.see("Changed the passphrase")

	d.choose("Vault", "Restore a backup…")
	d.background.Wait()
	d.fill("Backup", d.path("backup.db"), "Its passphrase", "correct horse")
	d.fill("Present passphrase", "battery staple")
	d.tap("Restore")
	d.see("Restored. The replaced vault is kept as")
	d.fill("Passphrase", "battery staple")
	d.tap("Unlock")
	d.see("1.  Keys")
	d.goTo("Keys")
	d.see("Kept|Active")
}

func TestMovingAKeyInItsBankKeepsEachEntrysKey(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Personalities")
	d.see("Dispatch")
	bank := func() model.Keybank { return d.draft.Keybanks[0] }
	dispatch := func() model.Group { return d.draft.Systems[0].Groups[0] }
	Equal(t, 21, bank().Keys[dispatch().Key-1])

	d.showNode("/keybanks/0/keys")
	d.tap("Down")
	Equal(t, 1, onScreen[*grid.Grid[*model.Personality]](d).Cursor().Row)
	Equal(t, 2, dispatch().Key)
	Equal(t, 21, bank().Keys[dispatch().Key-1])
	d.tap("Add a row", "Remove", "Undo")
	Equal(t, "[22 21 23]", fmt.Sprint(bank().Keys))
}

func TestRekeyingThroughAFile(t *testing.T) {
	d := demoDriver(t)
	d.goTo("One radio")
	d.attach("patrol-1")
	d.tap("Rekeying", "Set up rekeying…", "Set up", "Rekeying", "Store in a file…")
	d.fill("Keys", "No keys", "Erase SLN/CKR", "21, 22")
	d.tap("Continue", "Rekey")
	d.see("Wrote " + d.path("radio.rekey"))
	pending := Must(d.station().Radio("patrol-1"))(t).Rekey.Pending
	Equal(t, d.path("radio.rekey"), pending[0].File)
	d.tap("Rekeying", "Forward a file…")
	d.fill("File", d.path("radio.rekey"))
	d.tap("Open")
	d.see("The radio's answers are in")
	d.drop(d.path("radio.rekey"))
	d.see("Result of the rekeying")
	d.tap("List and erase", "List its keys")
	d.see("The radio lists 3 keys")
}
