package station_test

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"testing"

	"filippo.io/age"

	"keywright/app/station"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/rules/lending"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/store"
)

// issueToOutsider has the test play the other laptop, so that it sees all that a kit holds.
func issueToOutsider(t *testing.T) (*station.Station, lending.Kit) {
	s := Must(station.Create(filepath.Join(t.TempDir(), "vault.db"), secret.FromString("a b c"), "chief"))(t)
	t.Cleanup(func() { _ = s.Close() })
	Must(s.EditRadio("a", true, station.RadioEdit{}))(t)
	far := Must(age.GenerateX25519Identity())(t)
	order := station.KitOrder{Radios: []string{"a"}, To: far.Recipient().String(), Days: 1}
	var plain []byte
	Must(s.IssueKit(order, func(file []byte) (err error) {
		plain, err = io.ReadAll(Must(age.Decrypt(bytes.NewReader(file), far))(t))
		return err
	}))(t)
	kit, _, err := kitfile.Read[lending.Kit](kitfile.Kit, plain)
	OK(t, err)

	full := errors.New("the disk is full")
	_, err = s.IssueKit(order, func([]byte) error { return full })
	Equal(t, true, errors.Is(err, full))
	Equal(t, store.KitWithdrawn, Must(s.Kits())(t)[1].State)
	return s, kit
}

func TestOnlyTheLaptopThatHadTheKitCanMakeItsReturn(t *testing.T) {
	s, kit := issueToOutsider(t)
	merge := func(seed []byte) error {
		back := lending.Return{ID: kit.ID, Radios: kit.Radios}
		plain := Must(kitfile.Write(kitfile.Return, back, secret.New(seed)))(t)
		home := Must(age.ParseX25519Recipient(kit.From))(t)
		_, err := s.MergeKit(Must(io.ReadAll(Must(age.EncryptReader(bytes.NewReader(plain), home))(t)))(t))
		return err
	}
	ErrorHas(t, merge(secret.Random(32).Reveal()), "not made by the laptop")
	Equal(t, store.KitOut, Must(s.Kits())(t)[0].State)
	OK(t, s.ChangePassphrase(secret.FromString("d e f"))) // and with it the vault's address
	OK(t, merge(kit.ReturnSeed))
	Equal(t, store.KitMerged, Must(s.Kits())(t)[0].State)
}
