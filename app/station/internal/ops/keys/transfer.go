package keys

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"filippo.io/age"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/message"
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

// TransferKeys makes a file that only the recipient's vault can import.
func TransferKeys(env base.Env, o message.Officer, sel Selection, recipient string,
) (file []byte, names []string, err error) {
	to, err := agefile.ParseRecipient(recipient)
	if err != nil {
		return nil, nil, err
	}
	return exporting(env, o, "transfer keys", recipient, sel, func(keys []store.Key) ([]byte, error) {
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
	return agefile.EncryptTo(to, plain)
}

func readTransfer(env base.Env, data []byte) (keys []store.Key, err error) {
	plain, err := agefile.Decrypt(env, data)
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
