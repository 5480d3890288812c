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
func (v *Vault) officer(s seat) Officer {
	s.Name = cmp.Or(s.Name, v.operator)
	return s.Officer
}

// Officer is who has signed in.
func (tx *Tx) Officer() Officer { return tx.vault.officer(tx.keys.self) }

// Staff lists the officers, oldest first.
func (tx *Tx) Staff() Staff {
	all := Staff{TwoPersonRule: tx.keys.TwoPersonRule}
	for _, s := range tx.keys.Seats {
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
	s.Seats = slices.Clone(s.Seats)
	return s
}

// find returns an officer's place among the seats, or -1.
func (s staff) find(name string) int {
	return slices.IndexFunc(s.Seats, func(s seat) bool { return !s.IsSheet && lookupName(s.Name) == lookupName(name) })
}

// check keeps a vault from locking everyone out of part of it.
func (s staff) check() error {
	officers := slices.DeleteFunc(slices.Clone(s.Seats), func(s seat) bool { return s.IsSheet })
	if !slices.ContainsFunc(officers, func(s seat) bool { return s.Role == Custodian }) {
		return errors.New("the last custodian cannot be removed; add another first")
	}
	if s.TwoPersonRule && len(officers) < 2 {
		return errors.New("the two-person rule needs two officers; add another first, or leave the rule off")
	}
	return nil
}

// restaff replaces the data keys at every change. So no list of officers can
// be put back, and no newcomer opens an older backup.
func (tx *Tx) restaff(to staff) error {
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
	for i, s := range named.Seats {
		if !s.IsSheet {
			named.Seats[i].Officer = tx.vault.officer(s)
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
	added, c, err := newSeat(Officer{Name: name, Role: role, Added: now()}, passphrase)
	c.Wipe()
	if err != nil {
		return err
	}
	next.Seats = append(next.Seats, added)
	return tx.restaff(next)
}

// RemoveOfficer returns who that was. With a custodian goes the recovery sheet, which they may have seen.
func (tx *Tx) RemoveOfficer(name string) (Officer, error) {
	next := tx.namedStaff()
	i := next.find(name)
	if i < 0 {
		return Officer{}, missing(ErrNotFound, "officer", name, remedy.ListOfficers)
	}
	removed := next.Seats[i].Officer
	next.Seats = slices.Delete(next.Seats, i, i+1)
	if removed.Role == Custodian {
		next = next.withoutSheet()
	}
	return removed, tx.restaff(next)
}

// SetTwoPersonRule only keeps the setting. The station enforces it.
func (tx *Tx) SetTwoPersonRule(on bool) error {
	next := tx.keys.clone()
	next.TwoPersonRule = on
	return tx.restaff(next)
}

// ChangePassphrase gives the officer who has signed in a new passphrase, and
// replaces the data keys that the old one reached. That still opens older
// backups, and nothing newer.
func (tx *Tx) ChangePassphrase(passphrase p25.Secret) error {
	return tx.reseat(tx.keys.clone(), tx.keys.self, passphrase)
}

// reseat replaces a seat's key pairs, and goes on as its officer.
func (tx *Tx) reseat(next staff, old seat, passphrase p25.Secret) error {
	fresh, c, err := newSeat(old.Officer, passphrase)
	defer c.Wipe()
	if err != nil {
		return err
	}
	for i, s := range next.Seats {
		if s.Records == old.Records {
			next.Seats[i] = fresh
		}
	}
	return tx.renew(next, c)
}

// Identify checks a second officer's passphrase.
func (tx *Tx) Identify(name string, passphrase p25.Secret) (Officer, error) {
	all := tx.namedStaff()
	i := all.find(name)
	if i < 0 {
		return Officer{}, missing(ErrNotFound, "officer", name, remedy.ListOfficers)
	}
	opened, err := all.Seats[i].Lock.open(passphrase)
	opened.Wipe()
	if err != nil {
		return Officer{}, fmt.Errorf("officer %q: %w", name, err)
	}
	return all.Seats[i].Officer, nil
}

// OfficerNames lists those who must give their name to sign in, without
// unlocking the vault. It is empty for a lone officer.
func OfficerNames(path string) (names []string) {
	v, err := connect(path, "")
	if err != nil {
		return nil
	}
	defer func() { _ = v.Close() }()
	var slots []slot
	// Opening the vault says what is wrong with it.
	_ = v.View(func(tx *Tx) (err error) {
		slots, err = tx.slots(false)
		return err
	})
	if len(slots) < 2 {
		return nil
	}
	for _, s := range slots {
		names = append(names, s.name)
	}
	return names
}
