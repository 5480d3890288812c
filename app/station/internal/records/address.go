package records

import (
	"bytes"
	"crypto/hkdf"
	"crypto/sha256"
	"slices"

	"filippo.io/age"

	"keywright/internal/secret"
	"keywright/serialproto/p25"
	"keywright/store"
)

// The vault's address is an age identity, to which others send keys and kits.
// The keys that sign its kits and seal its built-in radios come from that, so
// renewing it takes all three from a former passphrase.
const (
	addressSecret store.SecretName = "transfer identity"
	// formerAddresses has a line for each, newest first. They still open what was sent to them.
	formerAddresses store.SecretName = "former transfer identities"
)

// Addresses are the vault's age identities, newest first.
type Addresses []p25.Secret

// ReadAddresses returns at least one, for the caller to wipe.
func ReadAddresses(tx *store.Tx) (Addresses, error) {
	current, err := FleetSecret(tx, addressSecret)
	if err != nil {
		return nil, err
	}
	all := Addresses{current}
	former, err := tx.Secret(formerAddresses)
	defer former.Wipe()
	for line := range bytes.FieldsSeq(former.Reveal()) {
		all = append(all, secret.Copy(line))
	}
	return all, err
}

// Addresses is ReadAddresses in a transaction of its own.
func (b Book) Addresses() (Addresses, error) { return View(b, ReadAddresses) }

// Wipe overwrites them all.
func (a Addresses) Wipe() {
	for _, identity := range a {
		identity.Wipe()
	}
}

// Identities open what was sent to any of them.
func (a Addresses) Identities() ([]age.Identity, error) {
	lines := a.lines()
	defer lines.Wipe()
	return age.ParseIdentities(bytes.NewReader(lines.Reveal()))
}

// Public lists them as other vaults know them.
func (a Addresses) Public() (recipients []string, err error) {
	for _, private := range a {
		identity, err := age.ParseX25519Identity(string(private.Reveal()))
		if err != nil {
			return nil, err
		}
		recipients = append(recipients, identity.Recipient().String())
	}
	return recipients, nil
}

func (a Addresses) lines() p25.Secret {
	var lines [][]byte
	for _, identity := range a {
		lines = append(lines, identity.Reveal())
	}
	return secret.New(bytes.Join(lines, []byte("\n")))
}

func (a Addresses) save(tx *store.Tx) error {
	if err := tx.SetSecret(addressSecret, a[0]); err != nil {
		return err
	}
	former := a[1:].lines()
	defer former.Wipe()
	return tx.SetSecret(formerAddresses, former)
}

// Derive makes a key of 32 bytes for one purpose.
func Derive(from p25.Secret, purpose string) p25.Secret {
	key, _ := hkdf.Key(sha256.New, from.Reveal(), nil, purpose, sha256.Size) // only a huge length fails
	return secret.New(key)
}

// NewAddress gives the vault one, ahead of those that it had.
func NewAddress(tx *store.Tx, former Addresses) error {
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	private := secret.FromString(identity.String())
	defer private.Wipe()
	return append(Addresses{private}, former...).save(tx)
}

// RenewAddress is NewAddress for a vault that has one.
func RenewAddress(tx *store.Tx) error {
	former, _ := ReadAddresses(tx) // one that is damaged must not stand in the way of a revocation
	defer former.Wipe()
	return NewAddress(tx, former)
}

// CarryAddresses gives a restored vault both copies' addresses. Its own is that
// of the copy whose officers it has, since a former officer knows the other's.
func CarryAddresses(restored *store.Tx, replaced store.Replaced) error {
	first, err := ReadAddresses(restored)
	if err != nil {
		return err
	}
	defer first.Wipe()
	second, _ := ReadAddresses(replaced.Tx)
	defer second.Wipe()
	if replaced.OfficersFrom == store.ReplacedCopy {
		if len(second) == 0 {
			return NewAddress(restored, first) // the later one was damaged
		}
		first, second = second, first
	}
	all := slices.Clone(first)
	for _, identity := range second {
		if !slices.ContainsFunc(all, identity.Equal) {
			all = append(all, identity)
		}
	}
	return all.save(restored)
}
