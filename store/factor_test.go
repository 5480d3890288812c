package store

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"keywright/internal/factor"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
)

func newFactor(t *testing.T) factor.File {
	file := factor.File{Path: filepath.Join(t.TempDir(), "identity.txt")}
	OK(t, factor.Generate(file.Path))
	return file
}

func TestASecondFactorIsNeededUntilTheSheetIsUsed(t *testing.T) {
	path := filled(t)
	own, code := newFactor(t), secret.Random(20)
	v := reopen(t, path)
	Equal(t, true, errors.Is(v.Update(func(tx *Tx) error { return tx.SetFactor(theirs, own) }), ErrPassphrase))
	OK(t, v.Update(func(tx *Tx) error { return tx.SetRecoveryCode(code) }))
	OK(t, v.Update(func(tx *Tx) error { return tx.SetFactor(passphrase, own) }))
	OK(t, v.Update(func(tx *Tx) error { return tx.ChangePassphrase(theirs) }))
	Equal(t, true, v.Officer().SecondFactor)

	for _, c := range []struct {
		in   SignIn
		want error
	}{
		{in: SignIn{Passphrase: theirs}, want: ErrFactor},
		{in: SignIn{Passphrase: theirs, Factor: newFactor(t)}, want: ErrFactor},
		{in: SignIn{Passphrase: theirs, Factor: factor.File{Path: path + ".unplugged"}}, want: ErrFactor},
		{in: SignIn{Passphrase: passphrase, Factor: own}, want: ErrPassphrase},
		{in: SignIn{Passphrase: theirs, Factor: own}},
	} {
		_, err := c.in.Check(path)
		Equal(t, true, errors.Is(err, c.want))
	}

	OK(t, Recover(path, code, "tester", passphrase, logLine))
	Equal(t, false, reopen(t, path).Officer().SecondFactor)
}

func TestAChangeOfPassphraseDoesNotChangeTheFactor(t *testing.T) {
	v := reopen(t, filled(t))
	own := newFactor(t)
	OK(t, v.Update(func(tx *Tx) error { return tx.SetFactor(passphrase, own) }))
	OK(t, os.Rename(newFactor(t).Path, own.Path))
	Equal(t, true, errors.Is(v.Update(func(tx *Tx) error { return tx.ChangePassphrase(theirs) }), ErrFactor))
}
