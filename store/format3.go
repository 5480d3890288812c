package store

import (
	"keywright/serialproto/p25"
)

const firstFormatWithOfficers = 3

const format3Schema = `
DROP TABLE data_key;
CREATE TABLE key_slots (
	name TEXT NOT NULL, sheet INTEGER NOT NULL, passes INTEGER, memory_kib INTEGER, lanes INTEGER, salt BLOB, sealed BLOB
);
CREATE TABLE envelopes (name TEXT PRIMARY KEY, file BLOB NOT NULL);
CREATE TABLE kits (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, body BLOB, mac BLOB);
`

// fillFormat3 also revokes the passphrases that earlier formats had changed in vain.
func fillFormat3(tx *Tx) error {
	return tx.renew(staff{Accounts: []account{tx.keys.self}}, tx.keys.credential)
}

// firstAccess is the keys of formats 1 and 2, which all came from one data
// key, and the account that its passphrase is to have.
func firstAccess(data, passphrase p25.Secret) (a *access, err error) {
	defer data.Wipe()
	a = &access{}
	a.self, a.credential, err = newAccount(Officer{Role: Custodian, Added: now()}, passphrase, nil)
	if err != nil {
		return nil, err
	}
	a.sealing = derive(data, "keywright vault sealing 1")
	a.signing = derive(data, "keywright vault signing 1")
	a.heading = a.sealing.Clone()
	a.tagging = a.signing.Clone()
	return a, nil
}

func (tx *Tx) signInBeforeOfficers(passphrase p25.Secret) error {
	var l lock
	err := tx.queryRow(`SELECT passes, memory_kib, lanes, salt, sealed FROM data_key`).Scan(l.columns()...)
	if err != nil {
		return errLockDamaged
	}
	data, err := l.open(passphrase, nil)
	if err != nil {
		return err
	}
	tx.keys, err = firstAccess(data, passphrase)
	return err
}
