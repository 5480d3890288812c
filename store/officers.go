package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
)

// Role is what an officer is trusted with. The vault itself tells apart only
// an auditor, who gets no key to its secrets.
type Role string

// The roles.
const (
	Custodian Role = "custodian"
	Loader    Role = "loader"
	Auditor   Role = "auditor"
)

// Roles lists them all.
func Roles() []Role { return []Role{Custodian, Loader, Auditor} }

// Officer is someone who can sign in.
type Officer struct {
	Name  string    `json:"name"`
	Role  Role      `json:"role"`
	Added time.Time `json:"added"`
	// SecondFactor is set if they sign in with an age identity too.
	SecondFactor bool `json:"second_factor,omitempty"`
	// Provisional is set while their passphrase is the one that was chosen for them.
	Provisional bool `json:"provisional,omitempty"`
}

// Staff is who can open a vault.
type Staff struct {
	Officers      []Officer `json:"officers"`
	TwoPersonRule bool      `json:"two_person_rule"`
	// Sheet is when the recovery sheet was made, and zero if there is none.
	Sheet time.Time `json:"recovery_sheet,omitzero"`
}

// officer gives the first custodian, who has no name until there is a second
// officer, the one that they signed in with.
func (v *Vault) officer(s account) Officer {
	s.Name = cmp.Or(s.Name, v.operator)
	return s.Officer
}

// Officer is who has signed in.
func (tx *Tx) Officer() Officer { return tx.vault.officer(tx.keys.self) }

// Staff lists the officers, oldest first.
func (tx *Tx) Staff() Staff {
	all := Staff{TwoPersonRule: tx.keys.TwoPersonRule}
	for _, s := range tx.keys.Accounts {
		if s.IsSheet {
			all.Sheet = s.Added
		} else {
			all.Officers = append(all.Officers, tx.vault.officer(s))
		}
	}
	slices.SortStableFunc(all.Officers, func(a, b Officer) int { return a.Added.Compare(b.Added) })
	return all
}

func (s staff) clone() staff {
	s.Accounts = slices.Clone(s.Accounts)
	return s
}

// find returns an officer's place among the accounts, or -1.
func (s staff) find(name string) int {
	name = lookupName(name)
	return slices.IndexFunc(s.Accounts, func(a account) bool { return !a.IsSheet && lookupName(a.Name) == name })
}

// check keeps a vault from locking everyone out of part of it.
func (s staff) check() error {
	officers := slices.DeleteFunc(slices.Clone(s.Accounts), func(s account) bool { return s.IsSheet })
	if !slices.ContainsFunc(officers, func(s account) bool { return s.Role == Custodian }) {
		return errors.New("the last custodian cannot be removed; add another first")
	}
	if s.TwoPersonRule && len(officers) < 2 {
		return errors.New("the two-person rule needs two officers; add another first, or leave the rule off")
	}
	return nil
}

// changeStaff replaces the data keys at every change. So no list of officers can
// be put back, and no newcomer opens an older backup.
func (tx *Tx) changeStaff(to staff) error {
	if !tx.OpensSecrets() {
		return ErrNoSecrets
	}
	if err := to.check(); err != nil {
		return err
	}
	return tx.renew(to, tx.keys.credential)
}

// namedStaff is the staff, with a name for the first custodian.
func (tx *Tx) namedStaff() staff {
	named := tx.keys.clone()
	for i, s := range named.Accounts {
		if !s.IsSheet {
			named.Accounts[i].Officer = tx.vault.officer(s)
		}
	}
	return named
}

// AddOfficer gives someone a passphrase of their own.
func (tx *Tx) AddOfficer(name string, role Role, passphrase p25.Secret) error {
	next := tx.namedStaff()
	if !slices.Contains(Roles(), role) {
		return fmt.Errorf("there is no role %q; choose one of %v", string(role), Roles())
	}
	if name == "" || next.find(name) >= 0 {
		return fmt.Errorf("officer %q: %w", name, errNameTaken)
	}
	added, c, err := newAccount(Officer{Name: name, Role: role, Added: now(), Provisional: true}, passphrase, nil)
	c.Wipe()
	if err != nil {
		return err
	}
	next.Accounts = append(next.Accounts, added)
	return tx.changeStaff(next)
}

// RemoveOfficer returns who that was. With a custodian goes the recovery sheet, which they may have seen.
func (tx *Tx) RemoveOfficer(name string) (Officer, error) {
	next := tx.namedStaff()
	i := next.find(name)
	if i < 0 {
		return Officer{}, missing(ErrNotFound, "officer", name, remedy.ListOfficers)
	}
	removed := next.Accounts[i].Officer
	next.Accounts = slices.Delete(next.Accounts, i, i+1)
	if removed.Role == Custodian {
		next = next.withoutSheet()
	}
	return removed, tx.changeStaff(next)
}

// SetTwoPersonRule only keeps the setting. The station enforces it.
func (tx *Tx) SetTwoPersonRule(on bool) error {
	next := tx.keys.clone()
	next.TwoPersonRule = on
	return tx.changeStaff(next)
}

// ChangePassphrase gives the officer who has signed in a new passphrase, and
// replaces the data keys that the old one reached. That still opens older
// backups, and nothing newer.
func (tx *Tx) ChangePassphrase(passphrase p25.Secret) error {
	// The factor's file is read afresh, so it must be shown to be the same one.
	if _, err := tx.keys.self.Lock.withoutFactor(tx.keys.factor); err != nil {
		return err
	}
	who := tx.keys.self.Officer
	who.Provisional = false
	return tx.replaceAccount(tx.keys.clone(), who, passphrase, tx.keys.factor)
}

// replaceAccount gives an officer new key pairs, and goes on as that officer.
func (tx *Tx) replaceAccount(next staff, who Officer, passphrase p25.Secret, factor Factor) error {
	fresh, c, err := newAccount(who, passphrase, factor)
	defer c.Wipe()
	if err != nil {
		return err
	}
	i := next.find(who.Name)
	if i < 0 {
		return ErrSignedOut
	}
	next.Accounts[i] = fresh
	if err := tx.renew(next, c); err != nil {
		return err
	}
	tx.keys.factor = factor
	return nil
}

// Identify checks a second officer's passphrase.
func (tx *Tx) Identify(name string, passphrase p25.Secret) (Officer, error) {
	return tx.IdentifyBy(SignIn{Operator: name, Passphrase: passphrase})
}

// IdentifyBy is Identify, for an officer who may have a second factor.
func (tx *Tx) IdentifyBy(in SignIn) (Officer, error) {
	name := in.Operator
	all := tx.namedStaff()
	i := all.find(name)
	if i < 0 {
		return Officer{}, missing(ErrNotFound, "officer", name, remedy.ListOfficers)
	}
	opened, err := all.Accounts[i].Lock.open(in.Passphrase, in.Factor)
	opened.Wipe()
	if err != nil {
		return Officer{}, fmt.Errorf("officer %q: %w", name, err)
	}
	return all.Accounts[i].Officer, nil
}

// OfficerNames lists those who must give their name to sign in, without
// unlocking the vault. It is empty for a lone officer.
func OfficerNames(path string) (names []string) {
	v, err := connect(path, "")
	if err != nil {
		return nil
	}
	defer func() { _ = v.Close() }()
	// Opening the vault says what is wrong with it.
	_ = v.View(func(tx *Tx) error {
		if all := tx.slotCopies(false); len(all) > 0 && len(all[0]) > 1 {
			for _, s := range all[0] {
				names = append(names, s.Name)
			}
		}
		return nil
	})
	return names
}
