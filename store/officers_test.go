package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

var theirs = secret.FromString("their passphrase")

func signedIn(t *testing.T, path, name string) *Vault {
	v := Must(Open(path, theirs, name))(t)
	t.Cleanup(func() { _ = v.Close() })
	return v
}

func hire(t *testing.T, v *Vault, name string, role Role) {
	OK(t, v.Update(func(tx *Tx) error { return tx.AddOfficer(name, role, theirs) }))
}

func fire(tx *Tx) error {
	_, err := tx.RemoveOfficer("lee")
	return err
}

func addKey(v *Vault, name string) (Key, error) {
	key := Key{Key: keyloader.Key{Name: name, KeyInfo: p25.KeyInfo{Algorithm: p25.AES256}, Material: secret.Random(32)}}
	return key, v.Update(func(tx *Tx) error { return tx.AddKey(&key) })
}

// opensAny tries a vault's sealing key on the material of another file, whatever that file's other rows say.
func opensAny(t *testing.T, v *Vault, path string, key Key) bool {
	var sealed []byte
	OK(t, outside(t, path).QueryRow(`SELECT sealed FROM key_material WHERE id = ?`, key.Ref).Scan(&sealed))
	_, err := unsealUnder(v.keys.Load().sealing, sealed, key.binding())
	return err == nil
}

// Lee keeps a copy from before, and puts any mix of its rows into the vault.
func TestNoMixOfOldRowsOpensANewerKey(t *testing.T) {
	parts := []string{
		`DELETE FROM key_slots; INSERT INTO key_slots SELECT * FROM old.key_slots`,
		`REPLACE INTO envelopes SELECT * FROM old.envelopes WHERE name = 'records'`,
		`REPLACE INTO envelopes SELECT * FROM old.envelopes WHERE name = 'secrets'`,
		`REPLACE INTO log_head SELECT * FROM old.log_head`,
		`REPLACE INTO secrets SELECT * FROM old.secrets; REPLACE INTO keys SELECT * FROM old.keys`,
	}
	for _, revocation := range []string{"removal", "new passphrase"} {
		path := filled(t)
		v := reopen(t, path)
		hire(t, v, "lee", Custodian)
		OK(t, v.Backup(path+".old"))
		if revocation == "removal" {
			OK(t, v.Update(fire))
		} else {
			OK(t, signedIn(t, path, "lee").Update(func(tx *Tx) error { return tx.ChangePassphrase(secret.Random(9)) }))
		}
		newer := Must(addKey(v, "newer"))(t)
		lee := signedIn(t, path+".old", "lee")
		Equal(t, true, opensAny(t, v, path, newer))
		Equal(t, false, opensAny(t, lee, path, newer))

		for mix := range 1 << len(parts) {
			mixed := fmt.Sprint(path, mix)
			OK(t, v.Backup(mixed))
			query := []string{`ATTACH ? AS old`}
			for i, part := range parts {
				if mix&(1<<i) != 0 {
					query = append(query, part)
				}
			}
			Must(outside(t, mixed).Exec(strings.Join(query, "; "), path+".old"))(t)
			checkMix(t, mixed, newer, lee)
		}
	}
}

func checkMix(t *testing.T, mixed string, newer Key, lee *Vault) {
	if back, err := Open(mixed, theirs, "lee"); err == nil {
		Equal(t, false, opensAny(t, back, mixed, newer))
		OK(t, back.Close())
	}
	// Nor is an honest officer led to seal a key that Lee can open.
	honest, err := Open(mixed, passphrase, "tester")
	if err != nil {
		return
	}
	defer func() { _ = honest.Close() }()
	if honest.View(func(tx *Tx) error { _, err := tx.Keys(); return err }) != nil {
		return
	}
	if newest, err := addKey(honest, "newest"); err == nil && opensAny(t, lee, mixed, newest) {
		t.Errorf("%s seals a new key for a former officer", mixed)
	}
}

func TestNewDataKeysKeepTheLogItsHeadsAndTheTags(t *testing.T) {
	path := filled(t)
	v := reopen(t, path)
	key := Must(addKey(v, "c"))(t)
	var heads []Head
	for _, change := range []func(*Tx) error{
		func(tx *Tx) error { return tx.AddOfficer("lee", Loader, theirs) },
		func(tx *Tx) error { return tx.ChangePassphrase(passphrase) },
		fire,
	} {
		OK(t, v.Update(func(tx *Tx) error {
			OK(t, change(tx))
			OK(t, logLine(tx))
			heads = append(heads, Must(tx.Head())(t))
			return nil
		}))
	}
	OK(t, reopen(t, path).View(func(tx *Tx) error {
		for _, head := range heads {
			Must(tx.Verify(head.Hash))(t)
		}
		Equal(t, key.Tag, Must(tx.Key("c"))(t).Tag)
		Equal(t, key.Tag, tx.Tag(key.Material))
		return nil
	}))
	Equal(t, false, bytes.Contains(Must(os.ReadFile(path))(t), []byte(key.Tag)))
}

func TestNewDataKeysHealNoTampering(t *testing.T) {
	const swapBytes = `UPDATE key_material SET sealed = (SELECT sealed FROM key_material WHERE id = 1) WHERE id = 2`
	for query, want := range map[string]string{
		`UPDATE keys SET body = replace(body, 'active', 'retired')`:                           "row 1 of the vault's keys",
		`DELETE FROM keys WHERE id = 2`:                                                       "a row of the vault's keys",
		`DROP TRIGGER audit_log_no_update; UPDATE audit_log SET operator = 'x' WHERE seq = 2`: "entry 2",
		swapBytes: "key 2",
	} {
		path := filled(t)
		Must(outside(t, path).Exec(query))(t)
		v := reopen(t, path)
		OK(t, v.Update(func(tx *Tx) error { return tx.ChangePassphrase(theirs) }))
		ErrorHas(t, verify(v), want)
	}
}

func TestAnOpenVaultFollowsOthersChanges(t *testing.T) {
	path := filled(t)
	v := reopen(t, path)
	hire(t, v, "lee", Loader)
	lee := signedIn(t, path, "lee")
	undone := errors.New("undone")
	Equal(t, true, errors.Is(v.Update(func(tx *Tx) error { return errors.Join(fire(tx), undone) }), undone))
	OK(t, verify(v))
	OK(t, v.Update(func(tx *Tx) error { return tx.ChangePassphrase(passphrase) }))
	OK(t, verify(lee))
	OK(t, v.Update(fire))
	Equal(t, true, errors.Is(verify(lee), ErrSignedOut))
}

func TestAnAuditorOpensNoSecretAndCannotPromoteThemselves(t *testing.T) {
	path := filled(t)
	v := reopen(t, path)
	hire(t, v, "ada", Auditor)
	ada := signedIn(t, path, "ada")
	OK(t, ada.Update(func(tx *Tx) error {
		Must(tx.Verify(""))(t)
		_, err := tx.Unseal(Must(tx.Key("a"))(t))
		Equal(t, true, errors.Is(err, ErrNoSecrets))
		_, err = openEnvelope[secretsContents](secretsEnvelope, tx.envelope(secretsEnvelope), tx.keys.credential)
		Equal(t, true, errors.Is(err, ErrTampered))

		// As a changed program would.
		forged := tx.keys.clone()
		accomplice, _, err := newAccount(Officer{Name: "eve", Role: Custodian}, theirs, nil)
		OK(t, err)
		forged.Accounts = append(forged.Accounts, accomplice)
		return tx.renew(forged, tx.keys.credential)
	}))
	_, err := Open(path, theirs, "eve")
	Equal(t, true, errors.Is(err, ErrTampered))
	OK(t, v.Update(func(tx *Tx) error {
		Equal(t, 2, len(tx.Staff().Officers))
		return tx.ChangePassphrase(passphrase)
	}))
	_, err = Open(path, theirs, "eve")
	Equal(t, true, errors.Is(err, ErrPassphrase))
	OK(t, verify(v))
}

func TestAnAuditorCannotSlipOthersAKeyForSecrets(t *testing.T) {
	path := filled(t)
	hire(t, reopen(t, path), "ada", Auditor)
	OK(t, signedIn(t, path, "ada").Update(func(tx *Tx) error {
		forged := tx.keys.clone()
		for i, s := range forged.Accounts {
			forged.Accounts[i].Secrets = s.Records
		}
		_, hash, err := tx.renewSecrets(forged)
		OK(t, err)
		tx.keys.secretsHash = hash
		return tx.renew(tx.keys.staff, tx.keys.credential)
	}))
	_, err := Open(path, passphrase, "tester")
	Equal(t, true, errors.Is(err, ErrTampered))
}
