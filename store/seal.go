package store

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"

	"golang.org/x/crypto/argon2"

	"keywright/internal/passcost"
	"keywright/internal/secret"
	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

const dataKeySize = 32

// vaultKeys are the data key, and those derived from it.
type vaultKeys struct{ data, sealing, signing p25.Secret }

func newVaultKeys(data p25.Secret) *vaultKeys {
	derive := func(purpose string) p25.Secret {
		key, _ := hkdf.Expand(sha256.New, data.Reveal(), purpose, dataKeySize) // only a huge length fails
		return secret.New(key)
	}
	return &vaultKeys{
		data:    data,
		sealing: derive("keywright vault sealing 1"),
		signing: derive("keywright vault signing 1"),
	}
}

func (k *vaultKeys) wipe() {
	k.data.Wipe()
	k.sealing.Wipe()
	k.signing.Wipe()
}

func gcm(key p25.Secret) cipher.AEAD {
	block, _ := aes.NewCipher(key.Reveal()) // every key here has 32 bytes
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

func (tx *Tx) seal(plain p25.Secret, binding string) []byte {
	return gcm(tx.vault.keys.sealing).Seal(nil, nil, plain.Reveal(), []byte(binding))
}

func (tx *Tx) unseal(sealed []byte, binding string) (p25.Secret, error) {
	plain, err := gcm(tx.vault.keys.sealing).Open(nil, nil, sealed, []byte(binding))
	if err != nil {
		return p25.Secret{}, fmt.Errorf("the vault's %s does not verify: %w", binding, ErrTampered)
	}
	return secret.New(plain), nil
}

// mac puts each field's length before it, so that no text can move between fields.
func (tx *Tx) mac(fields ...[]byte) []byte {
	h := hmac.New(sha256.New, tx.vault.keys.signing.Reveal())
	for _, field := range fields {
		h.Write(wire.Append32(nil, len(field)))
		h.Write(field)
	}
	return h.Sum(nil)
}

type sealedDataKey struct {
	cost         passcost.Cost
	salt, sealed []byte
}

func (s *sealedDataKey) read(tx *Tx) error {
	err := tx.queryRow(`SELECT passes, memory_kib, lanes, salt, sealed FROM data_key`).
		Scan(&s.cost.Passes, &s.cost.MemoryKiB, &s.cost.Lanes, &s.salt, &s.sealed)
	if err != nil || !isBearable(s.cost) {
		return fmt.Errorf("the vault's data key cannot be read: %w", ErrTampered)
	}
	return nil
}

// isBearable keeps an edited vault from asking for hours, or for all memory.
func isBearable(c passcost.Cost) bool {
	return c.Passes >= 1 && c.Passes <= 64 && c.MemoryKiB <= 4<<20 && c.Lanes >= 1
}

func (s *sealedDataKey) aead(passphrase p25.Secret) cipher.AEAD {
	c := s.cost
	key := secret.New(argon2.IDKey(passphrase.Reveal(), s.salt, c.Passes, c.MemoryKiB, c.Lanes, dataKeySize))
	defer key.Wipe()
	return gcm(key)
}

func (s *sealedDataKey) open(passphrase p25.Secret) (*vaultKeys, error) {
	data, err := s.aead(passphrase).Open(nil, nil, s.sealed, nil)
	if err != nil {
		return nil, ErrPassphrase
	}
	return newVaultKeys(secret.New(data)), nil
}

func checkPassphrase(passphrase p25.Secret) error {
	if passphrase.Len() == 0 {
		return errors.New("the passphrase is empty; choose one of several words")
	}
	return nil
}

func (tx *Tx) sealDataKey(passphrase p25.Secret) error {
	s := sealedDataKey{cost: passcost.Current, salt: secret.Random(16).Reveal()}
	return tx.exec(`REPLACE INTO data_key VALUES (1, ?, ?, ?, ?, ?)`, s.cost.Passes, s.cost.MemoryKiB, s.cost.Lanes,
		s.salt, s.aead(passphrase).Seal(nil, nil, tx.vault.keys.data.Reveal(), nil))
}

// ChangePassphrase seals the same data key anew, so older backups still open
// with their old passphrase.
func (tx *Tx) ChangePassphrase(passphrase p25.Secret) error {
	if err := checkPassphrase(passphrase); err != nil {
		return err
	}
	return tx.sealDataKey(passphrase)
}

// SecretName names a secret that is not a P25 key.
type SecretName string

// Secret returns a secret, which is empty if it was never set.
func (tx *Tx) Secret(name SecretName) (p25.Secret, error) {
	var sealed []byte
	err := tx.queryRow(`SELECT sealed FROM secrets WHERE name = ?`, name).Scan(&sealed)
	if errors.Is(err, sql.ErrNoRows) {
		return p25.Secret{}, nil
	}
	if err != nil {
		return p25.Secret{}, err
	}
	return tx.unseal(sealed, "secret "+string(name))
}

// SetSecret stores a secret, or with an empty one removes it.
func (tx *Tx) SetSecret(name SecretName, value p25.Secret) error {
	if value.Len() == 0 {
		return tx.write(secretsTable, nil, `name = ?`, `DELETE FROM secrets WHERE name = ?`, name)
	}
	sealed := tx.seal(value, "secret "+string(name))
	return tx.write(secretsTable, sealed, `name = ?`, `REPLACE INTO secrets VALUES (?, ?)`, name, sealed)
}
