package store

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/serialproto/p25"
)

var errWrongCode = errors.New("that is not the code of this vault's recovery sheet; " +
	"check it, and that no later sheet has replaced this one")

func (s staff) withoutSheet() staff {
	s.Accounts = slices.DeleteFunc(slices.Clone(s.Accounts), func(s account) bool { return s.IsSheet })
	return s
}

// SetRecoveryCode revokes the recovery sheet, and unless code is empty gives the vault another.
func (tx *Tx) SetRecoveryCode(code p25.Secret) error {
	next := tx.keys.withoutSheet()
	if code.Len() == 0 {
		return tx.changeStaff(next)
	}
	sheet, c, err := newAccount(Officer{Role: Custodian, Added: now()}, code, nil)
	c.Wipe()
	if err != nil {
		return err
	}
	sheet.IsSheet = true
	next.Accounts = append(next.Accounts, sheet)
	return tx.changeStaff(next)
}

// Recover spends the recovery sheet on a new passphrase for a custodian, who
// loses any second factor. also runs in the same transaction, as that custodian.
func Recover(path string, code p25.Secret, custodian string, passphrase p25.Secret, also func(*Tx) error) error {
	v, err := connect(path, custodian)
	if err != nil {
		return err
	}
	defer func() { _ = v.Close() }()
	return v.Update(func(tx *Tx) error {
		if err := tx.signInBySheet(code); err != nil {
			return err
		}
		next := tx.keys.withoutSheet()
		owner, err := next.custodian(custodian)
		if err != nil {
			return err
		}
		owner.Provisional = false
		if err := tx.replaceAccount(next, owner.Officer, passphrase, nil); err != nil {
			return err
		}
		return also(tx)
	})
}

func (tx *Tx) signInBySheet(code p25.Secret) error {
	if _, err := tx.version(); err != nil {
		return err
	}
	sheets := tx.slotCopies(true)
	if len(sheets) == 0 {
		return errors.New("this vault has no recovery sheet: none was made, or it was used or revoked; " +
			"another custodian can add you again")
	}
	err := tx.signInAt(sheets, SignIn{Passphrase: code}, true)
	if errors.Is(err, ErrPassphrase) {
		return errWrongCode
	}
	return err
}

// custodian takes any name for a lone officer. Under the two-person rule it
// takes any role, or one forgotten passphrase could block the rule for good.
func (s staff) custodian(name string) (account, error) {
	var names []string
	for _, candidate := range s.Accounts {
		if candidate.Role != Custodian && !s.TwoPersonRule {
			continue
		}
		if len(s.Accounts) == 1 || lookupName(candidate.Name) == lookupName(name) {
			return candidate, nil
		}
		names = append(names, fmt.Sprintf("%q", candidate.Name))
	}
	return account{}, fmt.Errorf("%q is not a custodian of this vault, and the sheet is still good; name %s",
		name, strings.Join(names, " or "))
}
