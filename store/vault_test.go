package store

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"keywright/internal/passcost"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// These tests are inside the package only to add a migration, and to fill the disk.

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	os.Exit(m.Run())
}

var passphrase = secret.FromString("correct horse")

func reopen(t *testing.T, path string) *Vault {
	v := Must(Open(path, passphrase, "tester"))(t)
	t.Cleanup(func() { _ = v.Close() })
	return v
}

func logLine(tx *Tx) error {
	_, err := tx.Log(Entry{Action: "test"})
	return err
}

// filled makes a vault with two keys, a radio and five log entries.
func filled(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "odd ?#% name.db")
	v := Must(Create(path, passphrase, "tester"))(t)
	OK(t, v.Update(func(tx *Tx) error {
		key := func(name string) *Key {
			info := p25.KeyInfo{Algorithm: p25.AES256}
			return &Key{Key: keyloader.Key{Name: name, KeyInfo: info, Material: secret.Random(32)}}
		}
		OK(t, tx.AddKey(key("a")))
		OK(t, tx.AddKey(key("b")))
		OK(t, tx.SaveRadio(&Radio{Name: "r", Serial: "S1"}))
		for range 4 {
			OK(t, logLine(tx))
		}
		return nil
	}))
	OK(t, v.Close())
	return path
}

func outside(t *testing.T, path string) *sql.DB {
	db := Must(connect(path, ""))(t).db
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func verify(v *Vault) error {
	return v.View(func(tx *Tx) error {
		_, err := tx.Verify("")
		keys, _ := tx.Keys()
		for _, key := range keys {
			_, unsealErr := tx.Unseal(key)
			err = errors.Join(err, unsealErr)
		}
		_, holdingsErr := tx.Holdings(1)
		return errors.Join(err, holdingsErr)
	})
}

func TestTamperingShows(t *testing.T) {
	const unguard = `DROP TRIGGER audit_log_no_update; DROP TRIGGER audit_log_no_delete; `
	OK(t, verify(reopen(t, filled(t))))
	for query, want := range map[string]string{
		`UPDATE audit_log SET operator = 'someone' WHERE seq = 2`:          "entry 2 of the audit log does not verify",
		`UPDATE audit_log SET time = '2020-01-01T00:00:00Z' WHERE seq = 5`: "entry 5 of the audit log does not verify",

		`DELETE FROM audit_log WHERE seq = 3`:                       "entry 3 of the audit log is missing",
		`DELETE FROM audit_log WHERE seq > 3`:                       "entry 4 of the audit log is missing",
		`DELETE FROM log_head; DELETE FROM spares`:                  "log head does not verify",
		`UPDATE keys SET body = replace(body, 'active', 'retired')`: "row 1 of the vault's keys",
		`UPDATE radios SET name = 'other'`:                          "row 1 of the vault's radios",
		`DELETE FROM holdings`:                                      "lost the holdings",

		`UPDATE key_material SET sealed = (SELECT sealed FROM key_material WHERE id = 1)`: "key 2 (SLN",
	} {
		path := filled(t)
		Must(outside(t, path).Exec(unguard + query))(t)
		v := reopen(t, path)
		Equal(t, true, errors.Is(verify(v), ErrTampered))
		_ = v.Update(logLine) // a new entry must not heal it
		ErrorHas(t, verify(v), want)
	}
	_, err := outside(t, filled(t)).Exec(`DELETE FROM audit_log`)
	ErrorHas(t, err, "append-only")
}

func TestARowThatWasRemovedOrPutBackShows(t *testing.T) {
	const listed, verified = true, false
	for query, c := range map[string]struct {
		table        string
		showsInLists bool
	}{
		`REPLACE INTO keys SELECT * FROM old.keys`:                      {"keys", listed},
		`DELETE FROM keys WHERE id = 2`:                                 {"keys", listed},
		`REPLACE INTO radios SELECT * FROM old.radios`:                  {"radios", listed},
		`DELETE FROM radios; DELETE FROM holdings; DELETE FROM custody`: {"radios", listed},
		`DELETE FROM personalities`:                                     {"personalities", listed},
		`REPLACE INTO holdings SELECT * FROM old.holdings`:              {"holdings", verified},
		`DELETE FROM audits`:                                            {"audits", verified},
		`DELETE FROM secrets`:                                           {"secrets", verified},
	} {
		path := filled(t)
		v := reopen(t, path)
		OK(t, v.Backup(path+".old"))
		compromise := func(tx *Tx) error {
			key := Must(tx.Key("a"))(t)
			key.Status = Compromised
			OK(t, tx.SaveKey(&key))
			OK(t, tx.SaveRadio(&Radio{Ref: 1, Name: "r", Status: Lost}))
			OK(t, tx.SaveHoldings(1, []Holding{{Evidence: Unknown}}))
			OK(t, tx.AddAudit(1, []byte(`{}`)))
			OK(t, tx.AddRevision(&Revision{Name: "p"}))
			return tx.SetSecret("seed", secret.Random(8))
		}
		OK(t, v.Update(compromise))
		OK(t, verify(v))
		Must(outside(t, path).Exec(`ATTACH ? AS old; `+query, path+".old"))(t)
		err := v.View(func(tx *Tx) error {
			_, keysErr := tx.Keys()
			_, radiosErr := tx.Radios()
			_, revisionsErr := tx.Revisions("p")
			return errors.Join(keysErr, radiosErr, revisionsErr)
		})
		Equal(t, c.showsInLists, errors.Is(err, ErrTampered))
		OK(t, v.Update(compromise)) // writing the rows again must not heal it
		ErrorHas(t, verify(v), "a row of the vault's "+c.table+" was removed")
	}
}

func TestADestroyedKeyIsGoneFromTheFile(t *testing.T) {
	path := filled(t)
	var sealed []byte
	OK(t, outside(t, path).QueryRow(`SELECT sealed FROM key_material WHERE id = 1`).Scan(&sealed))
	Equal(t, true, bytes.Contains(Must(os.ReadFile(path))(t), sealed))
	OK(t, reopen(t, path).Update(func(tx *Tx) error {
		key := Must(tx.Key("A"))(t)
		key.Status = Destroyed
		return tx.SaveKey(&key)
	}))
	Equal(t, false, bytes.Contains(Must(os.ReadFile(path))(t), sealed[12:28]))
	Equal(t, []string{path}, Must(filepath.Glob(filepath.Join(filepath.Dir(path), "*")))(t))
	Equal(t, 0o600, Must(os.Stat(path))(t).Mode())
}

func TestTwoProgramsAndABackupAtOnce(t *testing.T) {
	path := filled(t)
	var writers sync.WaitGroup
	for range 2 {
		v := reopen(t, path)
		writers.Go(func() {
			for range 30 {
				if err := v.Update(logLine); err != nil {
					t.Error(err)
				}
			}
		})
	}
	v := reopen(t, path)
	OK(t, v.Backup(path+".copy"))
	writers.Wait()
	var head Head
	OK(t, v.View(func(tx *Tx) (err error) { head, err = tx.Verify(""); return err }))
	Equal(t, 65, head.Entries)
	OK(t, verify(reopen(t, path+".copy")))
}

func TestMigrationsAndNewerVaults(t *testing.T) {
	path := filled(t)
	released := migrations
	migrations = append(slices.Clone(released), migration{schema: `CREATE TABLE later (x)`})
	err := verify(reopen(t, path))
	migrations = released
	OK(t, err)
	backups := Must(filepath.Glob(filepath.Join(filepath.Dir(path), "*.format-4.*.bak")))(t)
	OK(t, verify(reopen(t, backups[0])))

	before := Must(os.ReadFile(path))(t)
	_, err = Open(path, passphrase, "tester")
	ErrorHas(t, err, "from a newer release")
	Equal(t, true, bytes.Equal(before, Must(os.ReadFile(path))(t)))
}

func TestAFullOrReadOnlyVaultLosesNothing(t *testing.T) {
	for pragma, want := range map[string]string{
		`PRAGMA max_page_count = 1`: "disk is full",
		`PRAGMA query_only = on`:    "is read-only",
	} {
		path := filled(t)
		before, v := Must(os.ReadFile(path))(t), reopen(t, path)
		Must(v.db.Exec(pragma))(t)
		err := v.Update(func(tx *Tx) error {
			if err := logLine(tx); err != nil {
				return err
			}
			return tx.SetSecret("large", secret.Random(1<<20))
		})
		ErrorHas(t, err, want)
		OK(t, verify(v))
		Equal(t, true, bytes.Equal(before, Must(os.ReadFile(path))(t)))
	}
}
