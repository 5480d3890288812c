// Package agefile encrypts and decrypts what vaults send each other: transfers, kits and returns.
package agefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"

	"keywright/app/station/internal/base"
	"keywright/internal/remedy"
)

// IsTransfer reports whether a file is encrypted with age.
func IsTransfer(data []byte) bool { return bytes.HasPrefix(data, []byte("age-encryption.org/")) }

// ParseRecipient reads another vault's address.
func ParseRecipient(recipient string) (age.Recipient, error) {
	to, err := age.ParseX25519Recipient(recipient)
	if err != nil {
		return nil, fmt.Errorf("that is not a vault's address, which starts with age1; %w", remedy.GetRecipient)
	}
	return to, nil
}

// Decrypt opens a file that was sent to this vault, for the caller to clear.
func Decrypt(env base.Env, file []byte) ([]byte, error) {
	addresses, err := env.Addresses()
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

// EncryptTo encrypts a file for one recipient.
func EncryptTo(to age.Recipient, plain []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := age.Encrypt(&out, to)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(plain); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}
