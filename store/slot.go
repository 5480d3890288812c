package store

import (
	"bytes"
	"crypto/cipher"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"filippo.io/age"
	"golang.org/x/crypto/argon2"

	"keywright/internal/passcost"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/serialproto/p25"
)

// lock is a secret that is sealed under a passphrase.
type lock struct {
	Cost   passcost.Cost `json:"cost"`
	Salt   []byte        `json:"salt"`
	Sealed []byte        `json:"sealed"`
}

func newLock(passphrase, contents p25.Secret) (lock, error) {
	if passphrase.Len() == 0 {
		return lock{}, errors.New("the passphrase is empty; choose one of several words")
	}
	l := lock{Cost: passcost.Current, Salt: secret.Random(16).Reveal()}
	l.Sealed = l.aead(passphrase).Seal(nil, nil, contents.Reveal(), nil)
	return l, nil
}

func (l *lock) columns() []any {
	return []any{&l.Cost.Passes, &l.Cost.MemoryKiB, &l.Cost.Lanes, &l.Salt, &l.Sealed}
}

func (l *lock) aead(passphrase p25.Secret) cipher.AEAD {
	c := l.Cost
	key := secret.New(argon2.IDKey(passphrase.Reveal(), l.Salt, c.Passes, c.MemoryKiB, c.Lanes, dataKeySize))
	defer key.Wipe()
	return gcm(key)
}

var errLockDamaged = fmt.Errorf("the vault's data key cannot be read: %w", ErrTampered)

func (l *lock) open(passphrase p25.Secret) (p25.Secret, error) {
	if !isBearable(l.Cost) {
		return p25.Secret{}, errLockDamaged
	}
	contents, err := l.aead(passphrase).Open(nil, nil, l.Sealed, nil)
	if err != nil {
		return p25.Secret{}, ErrPassphrase
	}
	return secret.New(contents), nil
}

// isBearable keeps an edited vault from asking for hours, or for all memory.
func isBearable(c passcost.Cost) bool {
	return c.Passes >= 1 && c.Passes <= 64 && c.MemoryKiB <= 4<<20 && c.Lanes >= 1
}

// address is an age recipient. Addresses are kept only inside the envelopes
// that they open, so an outsider cannot slip an officer keys of their own.
type address string

// credential is what a passphrase guards: an age identity for each envelope, a line each.
type credential struct{ p25.Secret }

// identity opens one envelope and not the other. An auditor knows everyone's
// address for records, and must not be able to send secrets to that.
func (c credential) identity(envelope envelopeName) (*age.X25519Identity, error) {
	records, secrets, _ := bytes.Cut(c.Reveal(), []byte("\n"))
	if envelope == secretsEnvelope {
		return age.ParseX25519Identity(string(secrets))
	}
	return age.ParseX25519Identity(string(records))
}

// address is the one for the envelope of records.
func (c credential) address() address {
	identity, err := c.identity(recordsEnvelope)
	if err != nil {
		return ""
	}
	return address(identity.Recipient().String())
}

// seat is one way into the vault: an officer's, or the recovery sheet's.
type seat struct {
	Officer
	IsSheet bool    `json:"sheet,omitempty"`
	Lock    lock    `json:"lock"`
	Records address `json:"records"`
	// Secrets is empty for an auditor, and wherever an auditor could read it.
	Secrets address `json:"secrets,omitempty"`
}

// newSeat makes new key pairs, so nothing that an earlier passphrase opened is of use.
func newSeat(who Officer, passphrase p25.Secret) (seat, credential, error) {
	records, err := age.GenerateX25519Identity()
	if err != nil {
		return seat{}, credential{}, err
	}
	secrets, err := age.GenerateX25519Identity()
	if err != nil {
		return seat{}, credential{}, err
	}
	s := seat{Officer: who, Records: address(records.Recipient().String())}
	if who.Role != Auditor {
		s.Secrets = address(secrets.Recipient().String())
	}
	c := credential{Secret: secret.FromString(records.String() + "\n" + secrets.String())}
	s.Lock, err = newLock(passphrase, c.Secret)
	return s, c, err
}

// slot is what must be read of a seat before signing in. Nothing rests on its
// name: the envelope says whose the opened credential is.
type slot struct {
	name string
	lock lock
}

func (tx *Tx) saveSlots(seats []seat) error {
	if err := tx.exec(`DELETE FROM key_slots`); err != nil {
		return err
	}
	for _, s := range seats {
		values := append([]any{s.Name, s.IsSheet}, s.Lock.columns()...)
		if err := tx.exec(`INSERT INTO key_slots VALUES (?, ?, ?, ?, ?, ?, ?)`, values...); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) slots(ofSheet bool) (slots []slot, err error) {
	err = tx.each(func(rows *sql.Rows) error {
		var s slot
		err := rows.Scan(append([]any{&s.name}, s.lock.columns()...)...)
		slots = append(slots, s)
		return err
	}, `SELECT name, passes, memory_kib, lanes, salt, sealed FROM key_slots WHERE sheet = ?`, ofSheet)
	if err != nil {
		return nil, errLockDamaged
	}
	return slots, nil
}

// notAnOfficer is ErrPassphrase too, in words of its own.
type notAnOfficer struct{ error }

func (e notAnOfficer) Unwrap() []error { return []error{e.error, ErrPassphrase} }

// officersLock takes any name for a lone officer.
func (tx *Tx) officersLock(name string) (lock, error) {
	slots, err := tx.slots(false)
	switch {
	case len(slots) == 0 || err != nil:
		return lock{}, errLockDamaged
	case len(slots) == 1:
		return slots[0].lock, nil
	}
	i := slices.IndexFunc(slots, func(s slot) bool { return lookupName(s.name) == lookupName(name) })
	if i < 0 {
		return lock{}, notAnOfficer{error: fmt.Errorf("%q is not an officer of this vault; %w", name, remedy.SignIn)}
	}
	return slots[i].lock, nil
}

func (tx *Tx) signIn(passphrase p25.Secret) error {
	l, err := tx.officersLock(tx.vault.operator)
	if err != nil {
		return err
	}
	if err := tx.signInWith(l, passphrase); err != nil {
		return err
	}
	if tx.keys.self.IsSheet {
		return errLockDamaged
	}
	return nil
}

func (tx *Tx) signInWith(l lock, passphrase p25.Secret) error {
	opened, err := l.open(passphrase)
	if err != nil {
		return err
	}
	defer opened.Wipe()
	tx.keys, err = tx.enter(credential{Secret: opened})
	return err
}
