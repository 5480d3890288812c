package store

import (
	"bytes"
	"cmp"
	"crypto/cipher"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"runtime"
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

func newLock(passphrase, contents p25.Secret, factor Factor) (lock, error) {
	if passphrase.Len() == 0 {
		return lock{}, errors.New("the passphrase is empty; choose one of several words")
	}
	l := lock{Cost: passcost.Current, Salt: secret.Random(16).Reveal()}
	l.Sealed = l.aead(passphrase).Seal(nil, nil, contents.Reveal(), nil)
	if factor == nil {
		return l, nil
	}
	err := l.addFactor(factor)
	return l, err
}

func (l *lock) columns() []any {
	return []any{&l.Cost.Passes, &l.Cost.MemoryKiB, &l.Cost.Lanes, &l.Salt, &l.Sealed}
}

func (l *lock) aead(passphrase p25.Secret) cipher.AEAD {
	c := l.Cost
	key := secret.New(argon2.IDKey(passphrase.Reveal(), l.Salt, c.Passes, c.MemoryKiB, c.Lanes, dataKeySize))
	defer key.Wipe()
	if c.MemoryKiB > passcost.Trivial.MemoryKiB {
		runtime.GC() // or Argon2's memory would let the heap grow to twice that before the next collection
	}
	return gcm(key)
}

var errLockDamaged = fmt.Errorf("the vault's data key cannot be read: %w", ErrTampered)

func (l *lock) open(passphrase p25.Secret, factor Factor) (p25.Secret, error) {
	if !isBearable(l.Cost) {
		return p25.Secret{}, errLockDamaged
	}
	sealed, err := l.withoutFactor(factor)
	if err != nil {
		return p25.Secret{}, err
	}
	contents, err := l.aead(passphrase).Open(nil, nil, sealed, nil)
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

// account is one way into the vault: an officer's, or the recovery sheet's.
type account struct {
	Officer
	IsSheet bool    `json:"sheet,omitempty"`
	Lock    lock    `json:"lock"`
	Records address `json:"records"`
	// Secrets is empty for an auditor, and wherever an auditor could read it.
	Secrets address `json:"secrets,omitempty"`
}

// newAccount makes new key pairs, so nothing that an earlier passphrase opened is of use.
func newAccount(who Officer, passphrase p25.Secret, factor Factor) (account, credential, error) {
	records, err := age.GenerateX25519Identity()
	if err != nil {
		return account{}, credential{}, err
	}
	secrets, err := age.GenerateX25519Identity()
	if err != nil {
		return account{}, credential{}, err
	}
	who.SecondFactor = factor != nil
	s := account{Officer: who, Records: address(records.Recipient().String())}
	if who.Role != Auditor {
		s.Secrets = address(secrets.Recipient().String())
	}
	c := credential{Secret: secret.FromString(records.String() + "\n" + secrets.String())}
	s.Lock, err = newLock(passphrase, c.Secret, factor)
	return s, c, err
}

// slot is what must be read of an account before signing in. Nothing rests on its
// name: the envelope says whose the opened credential is.
type slot struct {
	Name    string `json:"name"`
	IsSheet bool   `json:"sheet,omitempty"`
	Lock    lock   `json:"lock"`
}

func slotsOf(accounts []account) (slots []slot) {
	for _, a := range accounts {
		slots = append(slots, slot{Name: a.Name, IsSheet: a.IsSheet, Lock: a.Lock})
	}
	return slots
}

func (tx *Tx) saveSlots(accounts []account) error {
	if err := tx.exec(`DELETE FROM key_slots`); err != nil {
		return err
	}
	for _, s := range slotsOf(accounts) {
		if err := tx.addSlot(s); err != nil {
			return err
		}
	}
	return tx.saveSpare(spareSlots, encodeSlots(slotsOf(accounts)))
}

func (tx *Tx) addSlot(s slot) error {
	values := append([]any{s.Name, s.IsSheet}, s.Lock.columns()...)
	return tx.exec(`INSERT INTO key_slots VALUES (?, ?, ?, ?, ?, ?, ?)`, values...)
}

// mainSlots leaves out those that cannot be read.
func (tx *Tx) mainSlots() (slots []slot) {
	_ = tx.each(func(rows *sql.Rows) error {
		var s slot
		if rows.Scan(append([]any{&s.Name, &s.IsSheet}, s.Lock.columns()...)...) == nil {
			slots = append(slots, s)
		}
		return nil
	}, `SELECT name, sheet, passes, memory_kib, lanes, salt, sealed FROM key_slots`)
	return slots
}

// slotCopies returns the officers' slots, or the sheet's, from each copy that has any.
func (tx *Tx) slotCopies(ofSheet bool) (all [][]slot) {
	var spare []slot
	if json.Unmarshal(tx.spare(spareSlots), &spare) != nil {
		spare = nil
	}
	for _, slots := range [][]slot{tx.mainSlots(), spare} {
		slots = slices.DeleteFunc(slots, func(s slot) bool { return s.IsSheet != ofSheet })
		if len(slots) > 0 {
			all = append(all, slots)
		}
	}
	return all
}

// notAnOfficer is ErrPassphrase too, in words of its own.
type notAnOfficer struct{ error }

func (e notAnOfficer) Unwrap() []error { return []error{e.error, ErrPassphrase} }

// lockOf takes any name where there is one slot.
func lockOf(slots []slot, name string) (lock, error) {
	if len(slots) == 1 {
		return slots[0].Lock, nil
	}
	i := slices.IndexFunc(slots, func(s slot) bool { return lookupName(s.Name) == lookupName(name) })
	if i < 0 {
		return lock{}, notAnOfficer{error: fmt.Errorf("%q is not an officer of this vault; %w", name, remedy.SignIn)}
	}
	return slots[i].Lock, nil
}

func (tx *Tx) signIn(in SignIn, format int) error {
	if format < firstFormatWithOfficers {
		return tx.signInBeforeOfficers(in.Passphrase)
	}
	return tx.signInAt(tx.slotCopies(false), in, false)
}

// signInAt tries each copy of the slots, and returns the first one's refusal.
func (tx *Tx) signInAt(copies [][]slot, in SignIn, isSheet bool) (refusal error) {
	var tried lock
	for _, slots := range copies {
		l, err := lockOf(slots, in.Operator)
		if err == nil && !reflect.DeepEqual(l, tried) {
			tried = l
			if err = tx.signInWith(l, in, isSheet); err == nil {
				return nil
			}
		}
		refusal = cmp.Or(refusal, err)
	}
	return cmp.Or(refusal, errLockDamaged)
}

func (tx *Tx) signInWith(l lock, in SignIn, isSheet bool) error {
	opened, err := l.open(in.Passphrase, in.Factor)
	if err != nil {
		return err
	}
	defer opened.Wipe()
	if !l.hasFactor() {
		in.Factor = nil
	}
	keys, err := tx.enter(credential{Secret: opened}, in.Factor)
	if err != nil {
		return err
	}
	if keys.self.IsSheet != isSheet {
		keys.wipe()
		return errLockDamaged
	}
	tx.keys = keys
	return nil
}
