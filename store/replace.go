package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"

	"keywright/internal/files"
	"keywright/internal/remedy"
)

// heldFile is a vault's file, which no other program can change until it is released.
type heldFile struct {
	path string
	// file is nil if there is none yet. It stays open, since on Unix closing it would drop SQLite's lock.
	file   *os.File
	holder *Vault
	lock   *sql.Conn
}

// afterStep lets tests kill the program between the steps of a replacement.
var afterStep = func() {}

// hold waits for other writers. A file that SQLite cannot lock is one that nobody can write to.
func hold(path string) (*heldFile, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	h := &heldFile{path: path}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return h, nil
	}
	err := h.takeLock()
	if err == nil {
		err = h.holder.checkInPlace()
	}
	if err == nil {
		h.file, err = os.Open(path)
	}
	if err != nil {
		h.release()
		return nil, err
	}
	return h, nil
}

func (h *heldFile) takeLock() (err error) {
	h.holder, err = connect(h.path, "")
	if err != nil {
		return err
	}
	h.lock, err = h.holder.db.Conn(context.Background())
	if err == nil {
		_, err = h.lock.ExecContext(context.Background(), `BEGIN IMMEDIATE`)
	}
	if failure, ok := errors.AsType[sqlite3.Error](err); ok && failure.Code == sqlite3.ErrBusy {
		return h.holder.explain(err)
	}
	return nil
}

func (h *heldFile) release() {
	if h.lock != nil {
		_, _ = h.lock.ExecContext(context.Background(), `ROLLBACK`)
		_ = h.lock.Close()
	}
	if h.holder != nil {
		_ = h.holder.db.Close()
	}
	if h.file != nil {
		_ = h.file.Close()
	}
	*h = heldFile{path: h.path}
}

// open returns the vault itself if it is sound, and otherwise a rebuilt copy. backup may be nil.
func (h *heldFile) open(in SignIn, backup *Vault) (rebuilt, error) {
	v, _, failure := in.unlock(h.path)
	if failure == nil {
		if failure = v.View((*Tx).verifyAll); failure == nil {
			return rebuilt{Vault: v}, nil
		}
		_ = v.Close()
	}
	if h.file == nil {
		return rebuilt{}, failure
	}
	raw, err := readRaw(h.file)
	if err != nil {
		return rebuilt{}, err
	}
	result, err := rebuild(raw, h.path, in, backup)
	isLockedOut := errors.Is(err, errLockDamaged) || errors.Is(err, errEnvelopeDamaged)
	switch {
	case isLockedOut && errors.Is(failure, ErrTampered):
		return rebuilt{}, errKeysLost
	case isLockedOut || errors.Is(err, errNewerFormat):
		return rebuilt{}, failure
	}
	return result, err
}

var errKeysLost = fmt.Errorf("the vault has lost its data keys; repair it from a backup made since the officers "+
	"last changed, or %w", remedy.RestoreBackup)

const draftSuffix = ".restoring"

// draft writes a vault beside the file, and opens that. The caller closes it.
func (h *heldFile) draft(of *Vault) (*Vault, error) {
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return nil, err
	}
	h.removeDrafts()
	path := fmt.Sprint(h.path, draftSuffix, "-", os.Getpid())
	if err := of.copyTo(path, func(string) error { return nil }); err != nil {
		return nil, err
	}
	afterStep()
	return of.openCopy(path)
}

// removeDrafts also clears up after a program that was killed.
func (h *heldFile) removeDrafts() {
	folder := filepath.Dir(h.path)
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), filepath.Base(h.path)+draftSuffix+"-") {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

// replace amends a copy of a vault, verifies it, and puts it in the file's
// place by one rename. It returns where it kept the old file, if there was one.
func (h *heldFile) replace(with *Vault, keptAs string, amend func(*Tx) error) (kept string, err error) {
	defer h.removeDrafts()
	draft, err := h.draft(with)
	if err != nil {
		return "", err
	}
	err = draft.Update(func(tx *Tx) error {
		defer afterStep()
		return amend(tx)
	})
	if err == nil {
		err = draft.View(verifyContents)
	}
	if err := errors.Join(err, draft.Close()); err != nil {
		return "", err
	}
	afterStep()
	if h.file != nil {
		kept = fmt.Sprintf("%s.%s.%s.bak", h.path, keptAs, stamp(time.Now()))
		if err := h.copyTo(kept); err != nil {
			return "", err
		}
	}
	afterStep()
	// A journal that SQLite could not play back belongs to the old file.
	if kept == "" || os.Rename(h.path+"-journal", kept+"-journal") != nil {
		_ = os.Remove(h.path + "-journal")
	}
	if runtime.GOOS == "windows" {
		h.release() // Windows replaces no file that is open, here or in another program
	}
	if err := files.Rename(draft.path, h.path); err != nil {
		return "", fmt.Errorf("the vault could not be replaced, and is unchanged: %w; close other programs that use it", err)
	}
	afterStep()
	return kept, nil
}

// copyTo writes zeros for any block that a failing disk will not give.
func (h *heldFile) copyTo(path string) error {
	info, err := h.file.Stat()
	if err != nil {
		return err
	}
	return files.WriteFrom(path, func(w io.Writer) error {
		_, err := io.Copy(w, io.NewSectionReader(lenientReader{file: h.file}, 0, info.Size()))
		return err
	})
}

type lenientReader struct{ file io.ReaderAt }

func (r lenientReader) ReadAt(block []byte, offset int64) (int, error) {
	n, _ := r.file.ReadAt(block, offset)
	clear(block[n:])
	return len(block), nil
}
