package vaults

import (
	"errors"
	"io/fs"
	"os"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/internal/factor"
	"keywright/internal/files"
	"keywright/serialproto/p25"
	"keywright/store"
)

// FactorOptions is a change of the officer's own second factor.
type FactorOptions struct {
	// Passphrase is the officer's, given again.
	Passphrase p25.Secret
	// File has the age identity, and gets a new one if it does not exist. With none, the factor is removed.
	File    string
	Prompts *factor.Prompts
}

// SetFactor adds, replaces or removes the officer's second factor. Like a change
// of passphrase, it replaces every vault key that the old sign-in reached.
func SetFactor(env base.Env, o message.Officer, options FactorOptions) error {
	if options.File == "" {
		return removeFactor(env, o, options.Passphrase)
	}
	staff, err := Staff(env)
	if err != nil {
		return err
	}
	if len(staff.Officers) == 1 && staff.Sheet.IsZero() {
		message.Tell(o, message.Warning, "if the second factor is lost, so is the vault; make a recovery sheet")
	}
	_, err = os.Stat(options.File)
	isNew := errors.Is(err, fs.ErrNotExist)
	if isNew {
		if err := factor.Generate(options.File); err != nil {
			return err
		}
	}
	file := factor.File{Path: options.File, Prompts: options.Prompts}
	if err := setFactor(env, "add second factor", options.Passphrase, file); err != nil {
		if isNew {
			_ = os.Remove(options.File)
		}
		return err
	}
	if !file.IsPlugin() && files.SameDisk(options.File, env.Vault.Path()) {
		message.Tell(o, message.Warning, "%s is on the vault's own disk, where a thief would get both; "+
			"move it to a removable drive", options.File)
	}
	return nil
}

func removeFactor(env base.Env, o message.Officer, passphrase p25.Secret) error {
	if !env.Vault.Officer().SecondFactor {
		return errors.New("you have no second factor to remove")
	}
	err := message.Confirm(o, message.Weakens, "Remove your second factor, so that your passphrase alone opens the vault")
	if err != nil {
		return err
	}
	return setFactor(env, "remove second factor", passphrase, nil)
}

func setFactor(env base.Env, action string, passphrase p25.Secret, second store.Factor) error {
	return env.Change(action, func(tx *store.Tx, _ *store.Entry) error {
		if err := tx.SetFactor(passphrase, second); err != nil || !tx.OpensSecrets() {
			return err
		}
		return records.RenewAddress(tx)
	})
}
