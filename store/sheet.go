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
	s.Seats = slices.DeleteFunc(slices.Clone(s.Seats), func(s seat) bool { return s.IsSheet })
	return s
}

// SetRecoveryCode revokes the recovery sheet, and unless code is empty gives the vault another.
func (tx *Tx) SetRecoveryCode(code p25.Secret) error {
	next := tx.keys.withoutSheet()
	if code.Len() == 0 {
		return tx.restaff(next)
	}
	sheet, c, err := newSeat(Officer{Role: Custodian, Added: now()}, code)
	c.Wipe()
	if err != nil {
		return err
	}
	sheet.IsSheet = true
	next.Seats = append(next.Seats, sheet)
	return tx.restaff(next)
}

// Recover spends the recovery sheet on a new passphrase for a custodian. also
// runs in the same transaction, as that custodian.
func Recover(path string, code p25.Secret, custodian string, passphrase p25.Secret, also func(*Tx) error) error {
	v, err := connectExisting(path, custodian)
	if err != nil {
		return err
	}
	defer func() { _ = v.Close() }()
	return v.Update(func(tx *Tx) error {
		if err := tx.signInBySheet(code); err != nil {
			return err
		}
		next := tx.keys.withoutSheet()
		forgetful, err := next.custodian(custodian)
		if err != nil {
			return err
		}
		if err := tx.reseat(next, forgetful, passphrase); err != nil {
			return err
		}
		return also(tx)
	})
}

func (tx *Tx) signInBySheet(code p25.Secret) error {
	version, err := tx.version()
	if err != nil {
		return err
	}
	var sheets []slot
	if version >= firstFormatWithOfficers {
		sheets, err = tx.slots(true)
	}
	if err != nil {
		return err
	}
	if len(sheets) == 0 {
		return errors.New("this vault has no recovery sheet: none was made, or it was used or revoked; " +
			"another custodian can add you again")
	}
	err = tx.signInWith(sheets[0].lock, code)
	if errors.Is(err, ErrPassphrase) || err == nil && !tx.keys.self.IsSheet {
		return errWrongCode
	}
	return err
}

// custodian takes any name for a lone officer. Under the two-person rule it
// takes any role, or one forgotten passphrase could block the rule for good.
func (s staff) custodian(name string) (seat, error) {
	var names []string
	for _, candidate := range s.Seats {
		if candidate.Role != Custodian && !s.TwoPersonRule {
			continue
		}
		if len(s.Seats) == 1 || lookupName(candidate.Name) == lookupName(name) {
			return candidate, nil
		}
		names = append(names, fmt.Sprintf("%q", candidate.Name))
	}
	return seat{}, fmt.Errorf("%q is not a custodian of this vault, and the sheet is still good; name %s",
		name, strings.Join(names, " or "))
}
