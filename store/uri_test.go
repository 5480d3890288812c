package store

import (
	"database/sql"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	. "keywright/internal/testkit"
)

func TestFileURI(t *testing.T) {
	for path, want := range map[string]string{
		"//server/share/vault.db": "file:////server/share/vault.db",
		"C:/Keys 1/vault?.db":     "file:///C:/Keys%201/vault%3F.db",
		"/home/officer/100%.db":   "file:///home/officer/100%25.db",
	} {
		Equal(t, want, fileURI(path))
	}
}

// A path that starts with two slashes has a share's form, and SQLite must not
// take its first part for an authority.
func TestSQLiteOpensAPathOfAShareForm(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it would need a real share")
	}
	path := filepath.Join(t.TempDir(), "vault.db")
	db := Must(sql.Open("sqlite3", fileURI("/"+path)))(t)
	Must(db.Exec(`CREATE TABLE t (x)`))(t)
	OK(t, db.Close())
	Must(os.Stat(path))(t)
}
