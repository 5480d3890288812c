package cli_test

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strconv"

	"filippo.io/age"
	"filippo.io/age/plugin"
	"github.com/rogpeppe/go-internal/testscript"
)

// outside opens a vault as another program would. Package store has registered the driver.
func outside(ts *testscript.TestScript, name string) *sql.DB {
	db, err := sql.Open("sqlite3", ts.MkAbs(name)+"?_secure_delete=on")
	ts.Check(err)
	db.SetMaxOpenConns(1)
	return db
}

// sql FILE STATEMENTS [OTHER] edits a vault, with another attached as "other".
func runSQL(ts *testscript.TestScript, _ bool, args []string) {
	db := outside(ts, args[0])
	if len(args) > 2 {
		_, err := db.Exec(`ATTACH ? AS other`, ts.MkAbs(args[2]))
		ts.Check(err)
	}
	_, err := db.Exec(args[1])
	ts.Check(errors.Join(err, db.Close()))
}

// flip TABLE COLUMN ROW changes one bit of a value in vault.db.
func flip(ts *testscript.TestScript, _ bool, args []string) {
	db := outside(ts, "vault.db")
	table, column, row := args[0], args[1], args[2]
	var value []byte
	ts.Check(db.QueryRow(fmt.Sprintf(`SELECT %s FROM %s WHERE rowid = %s`, column, table, row)).Scan(&value))
	value[len(value)/2] ^= 1
	_, err := db.Exec(fmt.Sprintf(`UPDATE %s SET %s = ? WHERE rowid = %s`, table, column, row), value)
	ts.Check(errors.Join(err, db.Close()))
}

// cut FILE BYTES takes the end off a file.
func cutTail(ts *testscript.TestScript, _ bool, args []string) {
	size, err := strconv.ParseInt(args[1], 10, 64)
	ts.Check(err)
	info, err := os.Stat(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Check(os.Truncate(ts.MkAbs(args[0]), info.Size()-size))
}

// tokenPlugin is an age plugin whose token is the file "token", with the PIN 1234.
// Run with "new", it makes that file, and prints its identity.
func tokenPlugin() int {
	if os.Args[1] == "new" {
		key, err := age.GenerateX25519Identity()
		if err != nil || os.WriteFile("token", []byte(key.String()), 0o600) != nil {
			return 1
		}
		fmt.Println(plugin.EncodeIdentity("token", []byte(os.Getenv("WORK")+"/token")))
		return 0
	}
	p, err := plugin.New("token")
	if err != nil {
		return 1
	}
	read := func(path []byte) (*age.X25519Identity, error) {
		key, err := os.ReadFile(string(path))
		if err != nil {
			return nil, errors.New("the token is not plugged in")
		}
		return age.ParseX25519Identity(string(key))
	}
	p.HandleIdentityAsRecipient(func(path []byte) (age.Recipient, error) {
		key, err := read(path)
		if err != nil {
			return nil, err
		}
		return key.Recipient(), nil
	})
	p.HandleIdentity(func(path []byte) (age.Identity, error) {
		key, err := read(path)
		return tokenWithPIN{plugin: p, key: key}, err
	})
	return p.Main()
}

type tokenWithPIN struct {
	plugin *plugin.Plugin
	key    age.Identity
}

func (t tokenWithPIN) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if pin, err := t.plugin.RequestValue("PIN", true); err != nil || pin != "1234" {
		return nil, errors.New("wrong PIN")
	}
	return t.key.Unwrap(stanzas)
}
