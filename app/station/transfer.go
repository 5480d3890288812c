package station

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"filippo.io/age"

	"keywright/app/station/internal/kitfile"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/keyloader"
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

// Recipient is this vault's public address, to which another can send keys or
// a kit. It changes with a passphrase, and what was sent to an earlier one still opens.
func (s *Station) Recipient() (string, error) {
	recipient, _, err := s.Address()
	return recipient, err
}

// Address is Recipient, with the fingerprint of the kits that this vault now issues. The two change together.
func (s *Station) Address() (recipient, fingerprint string, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return "", "", err
	}
	addresses, err := s.book().Addresses()
	if err != nil {
		return "", "", err
	}
	defer addresses.Wipe()
	public, err := addresses.Public()
	if err != nil {
		return "", "", err
	}
	seed := signingSeed(addresses)
	defer seed.Wipe()
	return public[0], kitfile.Fingerprint(kitfile.Public(seed)), nil
}

func parseRecipient(recipient string) (age.Recipient, error) {
	to, err := age.ParseX25519Recipient(recipient)
	if err != nil {
		return nil, fmt.Errorf("that is not a vault's address, which starts with age1; %w", remedy.GetRecipient)
	}
	return to, nil
}

// decrypt opens a file that was sent to this vault, for the caller to clear.
func (s *Station) decrypt(file []byte) ([]byte, error) {
	addresses, err := s.book().Addresses()
	if err != nil {
		return nil, err
	}
	defer addresses.Wipe()
	identities, err := addresses.Identities()
	if err != nil {
		return nil, err
	}
	r, err := age.Decrypt(bytes.NewReader(file), identities...)
	if err != nil {
		return nil, fmt.Errorf("it was made for another vault, or is damaged; %w", remedy.TransferToThisOne)
	}
	plain, err := io.ReadAll(r)
	if err != nil {
		clear(plain)
		return nil, errors.New("it is damaged; copy it again")
	}
	return plain, nil
}

// TransferKeys makes a file that only the recipient's vault can import.
func (s *Station) TransferKeys(o Officer, sel Selection, recipient string) (file []byte, names []string, err error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return nil, nil, err
	}
	to, err := parseRecipient(recipient)
	if err != nil {
		return nil, nil, err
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
	plain, err := s.decrypt(data)
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	if err := kitfile.Misdirected(plain); err != nil {
		return nil, err
	}
	var contents transfer
	if json.Unmarshal(plain, &contents) != nil || contents.Format != transferFormat {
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
