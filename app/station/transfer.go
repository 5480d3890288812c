package station

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"filippo.io/age"

	"keywright/app/station/internal/records"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/store"
)

const transferFormat = 1

// transfer is what a transfer file holds, under age.
type transfer struct {
	Format int           `json:"keywright_transfer"`
	Keys   []transferKey `json:"keys"`
}

type transferKey struct {
	keyloader.Key
	Expires time.Time `json:"expires,omitzero"`
	Issuer  string    `json:"issuer,omitempty"`
	Bytes   []byte    `json:"key"`
}

func isTransfer(data []byte) bool { return bytes.HasPrefix(data, []byte("age-encryption.org/")) }

func setTransferIdentity(tx *store.Tx) error {
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	return tx.SetSecret(records.TransferSecret, secret.FromString(identity.String()))
}

func (s *Station) transferIdentity() (*age.X25519Identity, error) {
	private, err := s.book().Secret(records.TransferSecret)
	if err != nil {
		return nil, err
	}
	defer private.Wipe()
	return age.ParseX25519Identity(string(private.Reveal()))
}

// Recipient is this vault's public address, to which another can transfer keys.
func (s *Station) Recipient() (string, error) {
	identity, err := s.transferIdentity()
	if err != nil {
		return "", err
	}
	return identity.Recipient().String(), nil
}

// TransferKeys makes a file that only the recipient's vault can import.
func (s *Station) TransferKeys(o Officer, sel Selection, recipient string) (file []byte, names []string, err error) {
	to, err := age.ParseX25519Recipient(recipient)
	if err != nil {
		return nil, nil, fmt.Errorf("that is not a vault's address, which starts with age1; %w", remedy.GetRecipient)
	}
	return s.exporting(o, "transfer keys", recipient, sel, func(keys []store.Key) ([]byte, error) {
		return writeTransfer(keys, to)
	})
}

func writeTransfer(keys []store.Key, to age.Recipient) ([]byte, error) {
	contents := transfer{Format: transferFormat}
	for _, key := range keys {
		sent := transferKey{Key: key.Key, Expires: key.Expires, Issuer: key.Issuer, Bytes: key.Material.Reveal()}
		contents.Keys = append(contents.Keys, sent)
	}
	plain, err := json.Marshal(contents)
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	return encryptTo(to, plain)
}

func (s *Station) readTransfer(data []byte) (keys []store.Key, err error) {
	identity, err := s.transferIdentity()
	if err != nil {
		return nil, err
	}
	r, err := age.Decrypt(bytes.NewReader(data), identity)
	if err != nil {
		return nil, fmt.Errorf("it was made for another vault, or is damaged; %w", remedy.TransferToThisOne)
	}
	plain, err := io.ReadAll(io.LimitReader(r, keyfile.MaxSize))
	defer clear(plain)
	var contents transfer
	if err != nil || json.Unmarshal(plain, &contents) != nil || contents.Format != transferFormat {
		return nil, errors.New("it is damaged, or not a transfer of keys that this release knows; " +
			"copy it again, or update Keywright")
	}
	for i, key := range contents.Keys {
		key.Material = secret.New(key.Bytes)
		if _, err := key.Check(); err != nil {
			return nil, fmt.Errorf("key %d: %w", i+1, err)
		}
		keys = append(keys, store.Key{Key: key.Key, Expires: key.Expires, Issuer: key.Issuer})
	}
	return keys, nil
}
