package vaults

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/roles"
	"keywright/serialproto/p25"
	"keywright/store"
)

// RestoreAcross is Restore for a backup whose passphrase may have been changed
// since. current is then asked for the present one, and may give an empty one.
func RestoreAcross(o message.Officer, backup, vault string, passphrase p25.Secret, operator string,
	current func() (p25.Secret, error),
) (kept string, err error) {
	if err := CheckOperator(operator); err != nil {
		return "", err
	}
	var notes []string
	r := store.Restoration{Backup: backup, Path: vault, Passphrase: passphrase, Operator: operator, Current: current}
	r.Amend = func(restored *store.Tx, replaced store.Replaced) (err error) {
		if err := roles.Check(restored.Officer(), roles.KeepVault); err != nil {
			return err
		}
		if _, err := os.Stat(vault); err == nil {
			if err := message.Ask(o, restoreQuestion(backup, vault, replaced)); err != nil {
				return err
			}
		}
		notes, err = carryOver(restored, replaced)
		if err != nil {
			return err
		}
		detail := strings.Join(append([]string{"from " + backup}, notes...), "; ")
		_, err = restored.Log(store.Entry{Action: "restore vault", Detail: detail})
		return err
	}
	kept, err = r.Run()
	if errors.Is(err, store.ErrNoSecrets) {
		return "", roles.Check(store.Officer{Name: operator, Role: store.Auditor}, roles.KeepVault)
	}
	if err == nil {
		message.TellAll(o, message.Note, notes)
	}
	return kept, err
}

func restoreQuestion(backup, vault string, replaced store.Replaced) message.Question {
	carried := "officers, compromises, losses, newer keys and what radios hold are carried over, " +
		"as far as the vault can be read"
	if replaced.Locked != nil {
		carried = "the vault does not open with the backup's passphrase, so newer keys are NOT carried over, " +
			"and the backup's officers and passphrases come back; to avoid that, give the present passphrase too"
	}
	return message.Question{
		Kind:   message.Erases,
		Action: fmt.Sprintf("Replace the vault %s with the backup %s", vault, backup),
		Items: message.Items(message.Warning,
			"names, plans, personalities and the log go back to the backup's",
			carried,
			"the replaced vault is kept beside it",
		),
	}
}
