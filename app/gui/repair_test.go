package gui

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"filippo.io/age"

	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/store"
)

func TestAutomaticBackupsAndARepair(t *testing.T) {
	d := vaultDriver(t)
	backups := func() int { return len(Must(filepath.Glob(d.path("drive/*.db")))(t)) }
	d.choose("Vault", "Automatic backups…")
	d.fill("Folder", d.path("drive"))
	d.tap("Save")
	d.see("is on the vault's own disk")
	d.tap("Close")
	Equal(t, 1, backups())
	d.choose("Vault", "New key…")
	d.fill("Name", "Kept")
	d.tap("Generate")
	d.see("Kept|Active")
	Equal(t, 2, backups())

	d.choose("Vault", "Check or repair…")
	d.background.Wait()
	file := Must(os.ReadFile(d.path("vault.db")))(t)
	file = bytes.ReplaceAll(file, []byte(`"name":"Kept"`), []byte(`"name":"????"`))
	OK(t, os.WriteFile(d.path("vault.db"), file, 0o600))
	d.typeIn("correct horse")
	d.tap("Check")
	d.see("Repair 1 damaged part", `The record of key "kept"`)
	d.tap("Repair")
	d.see(`key "Kept": taken from the backup`)
	d.tap("Close")
	d.signIn("correct horse")
	d.goTo("Keys")
	d.see("Kept|Active")
}

func TestUnlockingWithASecondFactor(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("Officers and kits")
	d.tap("Add a second factor…")
	d.fill("Identity file", d.path("identity.txt"), "Your passphrase", "correct horse")
	d.tap("Add")
	d.see("make a recovery sheet")
	d.tap("Close")
	d.see("Two factors")
	d.tap("Lock")
	d.background.Wait()
	d.fill("Passphrase", "correct horse")
	d.tap("Unlock")
	d.see("signs in with a second factor too")
	d.fill("Second factor", d.path("identity.txt"))
	d.signIn("correct horse")
	d.signIn("correct horse") // the file's name is remembered
	d.goTo("Officers and kits")
	d.tap("Remove my second factor…")
	d.fill("Your passphrase", "correct horse")
	d.tap("Continue", "Remove")
	d.see("Add a second factor…")
}

func TestARestoreAsksWhoseOfficersStayAndForASecond(t *testing.T) {
	d := vaultDriver(t)
	OK(t, d.station().Backup(agreeing, d.path("fork.db")))
	fork := Must(station.Open(d.path("fork.db"), secret.FromString("correct horse"), "officer"))(t)
	OK(t, fork.AddOfficer("Eve", store.Custodian, secret.FromString(strong)))
	OK(t, fork.Close())
	OK(t, d.station().AddOfficer("Ada", store.Auditor, secret.FromString(strong)))
	OK(t, d.station().SetTwoPersonRule(agreeing, true))

	d.choose("Vault", "Restore a backup…")
	d.background.Wait()
	d.fill("Backup", d.path("fork.db"), "Its passphrase", "correct horse")
	d.tap("Restore")
	d.see(`custodian "Eve"`, `auditor "Ada"`)
	d.tap("Keep the vault's")
	d.see("A second officer is needed")
	d.fill("Second officer", "Ada", "Their passphrase", strong)
	d.tap("Continue")
	d.see("Restored.")
	Equal(t, []string{"officer", "Ada"}, station.OfficerNames(d.path("vault.db")))
}

func TestTheToDoListAsksForABackup(t *testing.T) {
	d := vaultDriver(t)
	planPatrol(t, d.station())
	vault := Must(store.Open(d.path("vault.db"), secret.FromString("correct horse"), "officer"))(t)
	OK(t, vault.Update(func(tx *store.Tx) error {
		key := Must(tx.Key("Patrol"))(t)
		key.Created = key.Created.AddDate(0, -1, 0)
		return tx.SaveKey(&key)
	}))
	OK(t, vault.Close())
	d.goTo("Fleet")
	d.tap("The vault needs a backup", "Choose a folder…")
	d.fill("Folder", d.path("drive"))
	d.tap("Save", "Close")
	Equal(t, false, d.session.records.Backups.Overdue)
}

func TestWithdrawingAKit(t *testing.T) {
	d := vaultDriver(t)
	planPatrol(t, d.station())
	order := station.KitOrder{Radios: []string{"unit-1"}, Days: 1}
	order.To = Must(age.GenerateX25519Identity())(t).Recipient().String()
	Must(d.station().IssueKit(order, func([]byte) error { return nil }))(t)
	d.goTo("Officers and kits")
	d.tap("Kits", "Withdraw…", "Continue", "Withdraw")
	Equal(t, store.KitWithdrawn, Must(d.station().Kits())(t)[0].State)
}
