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
	"hash"

	"keywright/internal/secret"
	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

const dataKeySize = 32

// ErrNoSecrets means that the officer holds nothing that opens a secret.
var ErrNoSecrets = errors.New("an auditor holds nothing that opens a key; have another officer do it")

// recordKeys are what every officer has. They open no secret.
type recordKeys struct {
	signing, heading p25.Secret
	// formerLogs verify the entries from before this signing key, oldest first.
	formerLogs []formerLog
}

// formerLog is the key that signed the log's entries up to a number.
type formerLog struct {
	through int64
	signing p25.Secret
}

// secretKeys are empty for an auditor.
type secretKeys struct {
	sealing, masking p25.Secret
	// tagging alone is never replaced, since a destroyed key's tag could not be made again.
	tagging p25.Secret
}

func derive(data p25.Secret, purpose string) p25.Secret {
	key, _ := hkdf.Expand(sha256.New, data.Reveal(), purpose, dataKeySize) // only a huge length fails
	return secret.New(key)
}

func (k recordKeys) signingOf(entry int64) p25.Secret {
	for _, former := range k.formerLogs {
		if entry <= former.through {
			return former.signing
		}
	}
	return k.signing
}

func (k recordKeys) wipe() {
	k.signing.Wipe()
	k.heading.Wipe()
	for _, former := range k.formerLogs {
		former.signing.Wipe()
	}
}

func (k secretKeys) wipe() {
	k.sealing.Wipe()
	k.masking.Wipe()
	k.tagging.Wipe()
}

func gcm(key p25.Secret) cipher.AEAD {
	block, _ := aes.NewCipher(key.Reveal()) // every key here has 32 bytes
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

func sealUnder(key, plain p25.Secret, binding string) []byte {
	return gcm(key).Seal(nil, nil, plain.Reveal(), []byte(binding))
}

func unsealUnder(key p25.Secret, sealed []byte, binding string) (p25.Secret, error) {
	plain, err := gcm(key).Open(nil, nil, sealed, []byte(binding))
	if err != nil {
		return p25.Secret{}, fmt.Errorf("the vault's %s does not verify: %w", binding, ErrTampered)
	}
	return secret.New(plain), nil
}

// OpensSecrets is false for an auditor.
func (tx *Tx) OpensSecrets() bool { return tx.keys.sealing.Len() > 0 }

func (tx *Tx) seal(plain p25.Secret, binding string) ([]byte, error) {
	if !tx.OpensSecrets() {
		return nil, ErrNoSecrets
	}
	return sealUnder(tx.keys.sealing, plain, binding), nil
}

func (tx *Tx) unseal(sealed []byte, binding string) (p25.Secret, error) {
	if !tx.OpensSecrets() {
		return p25.Secret{}, ErrNoSecrets
	}
	return unsealUnder(tx.keys.sealing, sealed, binding)
}

func macUnder(key p25.Secret, fields ...[]byte) []byte {
	return macWith(hmac.New(sha256.New, key.Reveal()), fields)
}

// macWith puts each field's length before it, so that no text can move between fields.
func macWith(h hash.Hash, fields [][]byte) []byte {
	length := make([]byte, 0, 4)
	for _, field := range fields {
		h.Write(wire.Append32(length, len(field)))
		h.Write(field)
	}
	return h.Sum(nil)
}

// signer is an HMAC that has been given its key, which takes as long as a small row's MAC.
type signer struct {
	hash.Hash
	keys *access
}

func (tx *Tx) mac(fields ...[]byte) []byte {
	if tx.signer.keys != tx.keys {
		tx.signer = signer{Hash: hmac.New(sha256.New, tx.keys.signing.Reveal()), keys: tx.keys}
	}
	tx.signer.Reset()
	return macWith(tx.signer.Hash, fields)
}

// SecretName names a secret that is not a P25 key.
type SecretName string

func (n SecretName) binding() string { return "secret " + string(n) }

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
	return tx.unseal(sealed, name.binding())
}

// SetSecret stores a secret, or with an empty one removes it.
func (tx *Tx) SetSecret(name SecretName, value p25.Secret) error {
	if value.Len() == 0 {
		return tx.write(secretsTable, nil, `name = ?`, `DELETE FROM secrets WHERE name = ?`, name)
	}
	sealed, err := tx.seal(value, name.binding())
	if err != nil {
		return err
	}
	return tx.write(secretsTable, sealed, `name = ?`, `REPLACE INTO secrets VALUES (?, ?)`, name, sealed)
}
