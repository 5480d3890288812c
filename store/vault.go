// Package store is the vault: one SQLite file that holds a fleet's keys,
// radios, personalities, firmware and audit log.
//
// There are two data keys. Secrets are sealed under one, and bound to their
// rows. Under the other, rows carry a MAC, and the log is a chain of MACs whose
// sealed head also sums up each table. Each officer's passphrase guards key
// pairs to which the data keys are wrapped, and any change of officers or
// passphrases replaces the data keys.
//
// Damage stops only what needs the damaged row. [SignIn.Check] lists it, and a
// [Repair] rebuilds the file from all that still verifies.
//
// Several programs may have a vault open at once; each [Vault.Update] is atomic.
package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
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
	ErrTampered   = fmt.Errorf("it was changed outside Keywright, or is damaged; %w", remedy.RepairVault)
	// ErrReplaced means that another file has taken the place of an open vault.
	ErrReplaced = errors.New("the vault was restored, repaired or moved while it was open here, " +
		"so this change was not made; open it again")
)

// Vault is an unlocked vault. It is safe for concurrent use.
type Vault struct {
	db   *sql.DB
	path string
	// file is the one that was opened at path. It is nil for a scratch copy.
	file fs.FileInfo
	// operator is the name that was given at sign-in.
	operator string
	// keys is nil until then. Only whoever has the one connection changes or uses its secrets.
	keys atomic.Pointer[access]
	// lastHead saves each transaction the decoding of a head that has not changed.
	lastHead *decodedHead
}

func connect(path, operator string) (*Vault, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	file, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no vault at %s; %w", path, remedy.CreateVault)
	}
	if err != nil {
		return nil, fmt.Errorf("the vault cannot be opened: %w; check its permissions, and its folder's", err)
	}
	os.SameFile(file, file) // Windows reads a file's identity at its first comparison
	// A rollback journal and secure_delete, so that the vault is one file, and
	// what is deleted from it is gone. A commit is the journal's removal, which
	// only synchronous=extra writes to the disk.
	const options = "?mode=rw&_busy_timeout=30000&_secure_delete=on&_synchronous=extra&_stmt_cache_size=128"
	db := openDatabase(fileURI(filepath.ToSlash(path)) + options)
	return &Vault{db: db, path: path, file: file, operator: operator}, nil
}

// connector opens one SQLite database.
type connector struct{ uri string }

func (c connector) Connect(context.Context) (driver.Conn, error) { return c.Driver().Open(c.uri) }

func (connector) Driver() driver.Driver {
	return &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// On macOS a plain fsync leaves data in the drive's cache. Elsewhere this does nothing.
		_, err := conn.Exec(`PRAGMA fullfsync = on`, nil)
		return err
	}}
}

func openDatabase(uri string) *sql.DB {
	db := sql.OpenDB(connector{uri: uri})
	db.SetMaxOpenConns(1)
	return db
}

// fileURI always has an empty authority, or SQLite would take the server of
// a //server/share path for one, and refuse it.
func fileURI(path string) string {
	if !strings.HasPrefix(path, "/") {
		path = "/" + path // before a drive contents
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
	return SignIn{Operator: operator, Passphrase: passphrase}.Open(path)
}

// Open is the function [Open], for an officer who may have a second factor.
func (in SignIn) Open(path string) (*Vault, error) {
	v, version, err := in.unlock(path)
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
		v, _, err = in.unlock(path)
	}
	return v, err
}

func (in SignIn) unlock(path string) (v *Vault, version int, err error) {
	v, err = connect(path, in.Operator)
	if err != nil {
		return nil, 0, err
	}
	err = v.View(func(tx *Tx) error {
		version, err = tx.version()
		if err != nil {
			return err
		}
		return tx.signIn(in, version)
	})
	if err != nil {
		_ = v.db.Close()
		return nil, 0, err
	}
	return v, version, nil
}

// openCopy opens another file with this vault's data keys, and no passphrase.
func (v *Vault) openCopy(path string) (*Vault, error) {
	other, err := connect(path, v.operator)
	if err != nil {
		return nil, err
	}
	err = v.View(func(tx *Tx) error {
		other.keys.Store(tx.keys.duplicate())
		return nil
	})
	if err != nil {
		return nil, errors.Join(err, other.Close())
	}
	return other, nil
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
		return v.db.Close() // it is closed already, or never opened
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

	signer      signer
	head        *sealedHead
	headChanged bool
	index       *radioIndex
	// kit is another vault's kit that the transaction has touched.
	kit KitID
	// vainSearches counts the rows that it has failed to correct.
	vainSearches int
}

// View reads a consistent snapshot.
func (v *Vault) View(read func(*Tx) error) error { return v.transact("BEGIN", read) }

// Update makes all of its changes or none.
func (v *Vault) Update(write func(*Tx) error) error { return v.transact("BEGIN IMMEDIATE", write) }

func (v *Vault) transact(begin string, work func(*Tx) error) error {
	if err := v.checkInPlace(); err != nil {
		return err
	}
	conn, err := v.db.Conn(context.Background())
	if err != nil {
		return v.explain(err)
	}
	defer func() { _ = conn.Close() }()
	tx := &Tx{vault: v, conn: conn, keys: v.keys.Load(), made: new([]*access)}
	if err := tx.exec(begin); err != nil {
		return v.explain(err)
	}
	err = v.checkInPlace() // it may have waited for a restore
	if err == nil {
		err = tx.follow()
	}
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

// checkInPlace keeps work from going to a file that is no longer the vault.
func (v *Vault) checkInPlace() error {
	if v.file == nil {
		return nil
	}
	now, err := os.Stat(v.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(now, v.file) {
		return ErrReplaced
	}
	return nil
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
		sqlite3.ErrNotADB:   "is not a Keywright vault; check the file's name, or if that is right, repair it",
	}[failure.Code]
	if advice == "" {
		return fmt.Errorf("the vault %s cannot be read (%v): %w", v.path, err, ErrTampered)
	}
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
