package vaults

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/sims"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/store"
)

// CheckOperator refuses a name that the log could not show.
func CheckOperator(operator string) error {
	if err := text.CheckName(operator, roster.MaxName); err != nil {
		return fmt.Errorf("the operator: %w; give another", err)
	}
	return nil
}

// EnsureFleetSecrets makes them once, right after the vault itself.
func EnsureFleetSecrets(env base.Env) error {
	isNew := func(tx *store.Tx) (bool, error) {
		head, err := tx.Head()
		existing, _ := tx.Secret(records.IdentitySecret) // whatever uses it reports damage
		defer existing.Wipe()
		return err == nil && head.Entries == 1 && existing.Len() == 0, nil
	}
	if needed, err := records.View(env.Book, isNew); err != nil || !needed {
		return err
	}
	return env.Vault.Update(func(tx *store.Tx) error {
		if needed, _ := isNew(tx); !needed {
			return nil
		}
		if err := setIdentity(tx); err != nil {
			return err
		}
		if err := programming.SetNewSeed(tx); err != nil {
			return err
		}
		if err := records.NewAddress(tx, nil); err != nil {
			return err
		}
		return sims.MarkSealed(tx)
	})
}

func setIdentity(tx *store.Tx) error {
	for {
		identity := secret.Random(native.IdentitySize)
		// Not every number is a private key.
		if _, err := native.NewIdentity(identity); err == nil {
			defer identity.Wipe()
			return tx.SetSecret(records.IdentitySecret, identity)
		}
	}
}
