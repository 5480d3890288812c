package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
)

// Factor is an officer's second factor: an age identity, such as a file's or a
// token's, and the means to encrypt to it.
type Factor interface {
	age.Identity
	age.Recipient
}

// SignIn is what an officer presents.
type SignIn struct {
	// Operator says which officer it is, where the vault has several.
	Operator   string
	Passphrase p25.Secret
	// Factor is used only if the officer has a second factor.
	Factor Factor
}

// ErrFactor means that the officer's second factor was not given, or did not work.
var ErrFactor = errors.New("second factor")

// A lock with a second factor is the usual sealed secret, encrypted again with
// age. Without the factor there is nothing to try a guessed passphrase on.

func (l *lock) hasFactor() bool { return bytes.HasPrefix(l.Sealed, []byte("age-encryption.org/")) }

// addFactor also decrypts what it wrote, so a factor that cannot do that locks nobody out.
func (l *lock) addFactor(factor Factor) error {
	r, err := age.EncryptReader(bytes.NewReader(l.Sealed), factor)
	if err == nil {
		l.Sealed, err = io.ReadAll(r)
	}
	if err != nil {
		return fmt.Errorf("the %w cannot be used: %w", ErrFactor, err)
	}
	_, err = l.withoutFactor(factor)
	return err
}

// withoutFactor returns the secret as the passphrase alone sealed it.
func (l *lock) withoutFactor(factor Factor) ([]byte, error) {
	if !l.hasFactor() {
		return l.Sealed, nil
	}
	if factor == nil {
		return nil, fmt.Errorf("this officer signs in with a %w too; %w", ErrFactor, remedy.GiveFactor)
	}
	r, err := age.Decrypt(bytes.NewReader(l.Sealed), factor)
	if _, isAnother := errors.AsType[*age.NoIdentityMatchError](err); isAnother {
		return nil, fmt.Errorf("that is not this officer's %w; %w", ErrFactor, remedy.GiveFactor)
	}
	if err != nil {
		return nil, fmt.Errorf("the %w did not work: %w", ErrFactor, err)
	}
	sealed, err := io.ReadAll(r)
	if err != nil {
		return nil, errLockDamaged
	}
	return sealed, nil
}

// SetFactor gives the officer who has signed in a second factor or, with nil,
// removes theirs. It needs their passphrase again, and replaces the data keys.
func (tx *Tx) SetFactor(passphrase p25.Secret, factor Factor) error {
	opened, err := tx.keys.self.Lock.open(passphrase, tx.keys.factor)
	opened.Wipe()
	if err != nil {
		return err
	}
	return tx.replaceAccount(tx.keys.clone(), tx.keys.self.Officer, passphrase, factor)
}
