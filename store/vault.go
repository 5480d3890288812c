// Package store is the vault: one SQLite file that holds a fleet's keys,
// radios, personalities, firmware and audit log.
//
// There are two data keys. Secrets are sealed under one, and bound to their
// rows. Under the other, rows carry a MAC, and the log is a chain of MACs whose
// sealed head also sums up each table. Each officer's passphrase guards key
// pairs to which the data keys are wrapped, and any change of officers or
// passphrases replaces the data keys.
//
// Several programs may have a vault open at once; each [Vault.Update] is atomic.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/mattn/go-sqlite3"

	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/serialproto/p25"
)

// Errors that a caller can act on.
var (
	ErrPassphrase = errors.New("wrong passphrase; check it, and the keyboard's layout and Caps Lock")
	ErrNotFound   = errors.New("not found")
	ErrTampered   = errors.New("it was changed outside Keywright, or is damaged; restore the vault from a backup")
)

// Vault is an unlocked vault. It is safe for concurrent use.
type Vault struct {
	db   *sql.DB
	path string
	// operator is the name that was given at sign-in.
	operator string
	// keys is nil until then. Only whoever has the one connection changes or uses its secrets.
	keys atomic.Pointer[access]
}

func connect(path, operator string) (*Vault, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// A rollback journal and secure_delete, so that the vault is one file,
	// and what is deleted from it is gone.
	const options = "?mode=rw&_busy_timeout=30000&_secure_delete=on&_synchronous=full&_stmt_cache_size=32"
	db, err := sql.Open("sqlite3", fileURI(filepath.ToSlash(path))+options)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	return &Vault{db: db, path: path, operator: operator}, nil
}

// fileURI always has an empty authority, or SQLite would take the server of
// a //server/share path for one, and refuse it.
func fileURI(path string) string {
	if !strings.HasPrefix(path, "/") {
		path = "/" + path // before a drive letter
	}
	return "file://" + (&url.URL{Path: path}).EscapedPath()
}

// Create makes a new vault, with one custodian. Until there is a second
// officer, the log takes the operator's name as it is given.
func Create(path string, passphrase p25.Secret, operator string) (*Vault, error) {
	keys, err := firstAccess(secret.Random(dataKeySize), passphrase)
	if err != nil {
		return nil, err
	}
	err = os.MkdirAll(filepath.Dir(path), 0o700)
	var file *os.File
	if err == nil {
		file, err = os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	}
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s already exists, and was left alone; use it, or choose another file", path)
	} else if err != nil {
		return nil, fmt.Errorf("the vault cannot be made: %w; choose a folder that you can write to", err)
	}
	_ = file.Close()
	v, err := connect(path, operator)
	if err != nil {
		return nil, errors.Join(err, os.Remove(path))
	}
	v.keys.Store(keys)
	if err := v.Update((*Tx).initialize); err != nil {
		_ = v.Close()
		return nil, errors.Join(err, os.Remove(path))
	}
	return v, nil
}

func (tx *Tx) initialize() error {
	tx.head = newHead()
	if err := tx.migrate(0); err != nil {
		return err
	}
	_, err := tx.Log(Entry{Action: "create vault"})
	return err
}

// Open unlocks a vault, and brings an older one up to date after backing it up.
func Open(path string, passphrase p25.Secret, operator string) (*Vault, error) {
	v, version, err := unlock(path, passphrase, operator)
	if err != nil || version == len(migrations) {
		return v, err
	}
	if err := v.upgrade(version); err != nil {
		_ = v.Close()
		return nil, err
	}
	if v.keys.Load().envelope == nil {
		// Another program upgraded it first, and chose the key pairs.
		_ = v.Close()
		v, _, err = unlock(path, passphrase, operator)
	}
	return v, err
}

func connectExisting(path, operator string) (*Vault, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no vault at %s; %w", path, remedy.CreateVault)
	}
	return connect(path, operator)
}

func unlock(path string, passphrase p25.Secret, operator string) (v *Vault, version int, err error) {
	v, err = connectExisting(path, operator)
	if err != nil {
		return nil, 0, err
	}
	err = v.View(func(tx *Tx) error {
		version, err = tx.version()
		if err != nil {
			return err
		}
		if version < firstFormatWithOfficers {
			return tx.signInBeforeOfficers(passphrase)
		}
		return tx.signIn(passphrase)
	})
	if err != nil {
		_ = v.db.Close()
		return nil, 0, err
	}
	return v, version, nil
}

// Path is the vault's file.
func (v *Vault) Path() string { return v.path }

// Operator is whose name goes on log entries.
func (v *Vault) Operator() string { return v.Officer().Name }

// Officer is who has signed in.
func (v *Vault) Officer() Officer { return v.officer(v.keys.Load().self) }

// Close locks the vault, once any transaction has ended.
func (v *Vault) Close() error {
	conn, err := v.db.Conn(context.Background())
	if err != nil {
		return nil // it is closed already
	}
	if keys := v.keys.Load(); keys != nil {
		keys.wipe()
	}
	return errors.Join(v.db.Close(), conn.Close())
}

// Tx is a transaction. It takes no context: a record must be finished even
// when the work that it records was cancelled.
type Tx struct {
	vault *Vault
	conn  *sql.Conn
	keys  *access
	// made are the keys that it has put in place of others. A pointer keeps Tx comparable, as released.
	made *[]*access

	head        *sealedHead
	headChanged bool
	index       *radioIndex
}

// View reads a consistent snapshot.
func (v *Vault) View(read func(*Tx) error) error { return v.transact("BEGIN", read) }

// Update makes all of its changes or none.
func (v *Vault) Update(write func(*Tx) error) error { return v.transact("BEGIN IMMEDIATE", write) }

func (v *Vault) transact(begin string, work func(*Tx) error) error {
	conn, err := v.db.Conn(context.Background())
	if err != nil {
		return v.explain(err)
	}
	defer func() { _ = conn.Close() }()
	tx := &Tx{vault: v, conn: conn, keys: v.keys.Load(), made: new([]*access)}
	if err := tx.exec(begin); err != nil {
		return v.explain(err)
	}
	err = tx.follow()
	if err == nil {
		err = work(tx)
	}
	if err == nil {
		err = tx.saveIndex()
	}
	if err == nil {
		err = tx.saveHead()
	}
	if err == nil {
		err = tx.exec("COMMIT")
	}
	if err != nil {
		_ = tx.exec("ROLLBACK") // SQLite may have done so already
	}
	tx.settleKeys(err == nil)
	return v.explain(err)
}

// settleKeys leaves the vault the keys that now open it, and wipes all others.
func (tx *Tx) settleKeys(isCommitted bool) {
	all := slices.Concat(*tx.made, []*access{tx.keys, tx.vault.keys.Load()})
	if isCommitted {
		tx.vault.keys.Store(tx.keys)
	}
	for _, keys := range all {
		if keys != nil && keys != tx.vault.keys.Load() {
			keys.wipe()
		}
	}
}

func (v *Vault) explain(err error) error {
	failure, ok := errors.AsType[sqlite3.Error](err)
	if !ok {
		return err
	}
	const unchanged = ". Nothing in it was changed"
	advice := map[sqlite3.ErrNo]string{
		sqlite3.ErrFull:     "cannot grow, because its disk is full; free some space" + unchanged,
		sqlite3.ErrIoErr:    "cannot be read or written; check its disk and the free space there" + unchanged,
		sqlite3.ErrReadonly: "is read-only; allow writing to it and to its folder" + unchanged,
		sqlite3.ErrCantOpen: "cannot be opened; check its permissions, and its folder's",
		sqlite3.ErrBusy:     "is busy; wait for the other program that is using it",
		sqlite3.ErrNotADB:   "is not a Keywright vault; check the file's name",
	}[failure.Code]
	advice = cmp.Or(advice, "is damaged; restore it from a backup")
	return fmt.Errorf("the vault %s %s (%v)", v.path, advice, err)
}

func (tx *Tx) exec(query string, args ...any) error {
	_, err := tx.conn.ExecContext(context.Background(), query, args...)
	return err
}

func (tx *Tx) queryRow(query string, args ...any) *sql.Row {
	return tx.conn.QueryRowContext(context.Background(), query, args...)
}

// each calls scan for every row of a query.
func (tx *Tx) each(scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := tx.conn.QueryContext(context.Background(), query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
