package vaults

import (
	"errors"
	"fmt"
	"path/filepath"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/passphrase"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/roles"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Sheet is a recovery sheet. Whoever has it and the vault's file has all of its keys.
type Sheet struct {
	Code p25.Secret
	// PDF has the code, and what to do with it.
	PDF []byte
}

// MakeSheet makes the recovery sheet, and revokes any earlier one. keep gets it
// first, and if that fails nothing is changed.
func MakeSheet(env base.Env, o message.Officer, keep func(Sheet) error) error {
	env, err := env.Seconded(roles.ManageOfficers, "make a recovery sheet, which opens every key")
	if err != nil {
		return err
	}
	staff, err := Staff(env)
	if err != nil {
		return err
	}
	isReplacing := !staff.Sheet.IsZero()
	if isReplacing {
		if err := message.Confirm(o, message.Erases, "Revoke the recovery sheet of %s, and make another",
			message.Stamp(staff.Sheet)); err != nil {
			return err
		}
	}
	code := passphrase.NewCode()
	defer code.Wipe()
	sheet, err := setOutSheet(env, code)
	if err != nil {
		return err
	}
	defer sheet.Code.Wipe()
	defer clear(sheet.PDF)
	return env.Change("make recovery sheet", func(tx *store.Tx, _ *store.Entry) error {
		if err := tx.SetRecoveryCode(code); err != nil {
			return err
		}
		if isReplacing {
			if err := records.RenewAddress(tx); err != nil {
				return err
			}
		}
		return keep(sheet)
	})
}

func setOutSheet(env base.Env, code p25.Secret) (sheet Sheet, err error) {
	sheet.Code = passphrase.Spell(code)
	page := report.Notice{
		Title: "Keywright recovery sheet",
		Facts: []report.Fact{
			{Label: "Vault", Value: filepath.Base(env.Vault.Path())},
			{Label: "Made", Value: message.Stamp(records.Now())},
			{Label: "By", Value: env.Vault.Operator()},
		},
		Large: string(sheet.Code.Reveal()),
		Paragraphs: []string{
			"Whoever has this sheet and the vault's file has every key in it. Print it, delete the file that you " +
				"printed it from, and lock it away, apart from the laptop and its backups.",
			"If a custodian's passphrase is forgotten, this code sets a new one. Start Keywright, and " +
				"choose \"Forgot your passphrase?\". The manual's page on officers gives the command line's way.",
			"It also removes that custodian's second factor, if they have one.",
			"The sheet works once; make another afterwards. If it may have been seen, revoke it or make another. " +
				"It then opens only the backups that were made while it was good.",
		},
	}
	sheet.PDF, err = page.PDF()
	return sheet, err
}

// RevokeSheet replaces every vault key that the recovery sheet reached.
func RevokeSheet(env base.Env, o message.Officer) error {
	env, err := env.Seconded(roles.ManageOfficers, "revoke the recovery sheet")
	if err != nil {
		return err
	}
	staff, err := Staff(env)
	if err != nil {
		return err
	}
	if staff.Sheet.IsZero() {
		return errors.New("this vault has no recovery sheet to revoke")
	}
	if err := message.Confirm(o, message.Erases, "Revoke the recovery sheet of %s",
		message.Stamp(staff.Sheet)); err != nil {
		return err
	}
	return env.Change("revoke recovery sheet", func(tx *store.Tx, _ *store.Entry) error {
		if err := tx.SetRecoveryCode(p25.Secret{}); err != nil {
			return err
		}
		return records.RenewAddress(tx)
	})
}

// UseSheet spends the recovery sheet on a new passphrase for a custodian.
func UseSheet(vault string, typed p25.Secret, custodian string, chosen p25.Secret) error {
	if err := CheckOperator(custodian); err != nil {
		return err
	}
	code, err := passphrase.ReadCode(typed)
	if err != nil {
		return err
	}
	defer code.Wipe()
	return store.Recover(vault, code, custodian, chosen, func(tx *store.Tx) error {
		detail := fmt.Sprintf("its holder gave %q a new passphrase", tx.Officer().Name)
		if _, err := tx.Log(store.Entry{Action: "use recovery sheet", Detail: detail}); err != nil {
			return err
		}
		return records.RenewAddress(tx)
	})
}
