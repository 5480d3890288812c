// Package files reads files within a limit, and replaces them whole.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Read refuses a file over the limit, without reading it.
func Read(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w; check its name and permissions", path, cause(err))
	}
	defer func() { _ = f.Close() }()
	tooLarge := fmt.Errorf("%s is over the limit of %d MiB; check that it is the right file, or split it",
		path, limit>>20)
	if info, err := f.Stat(); err == nil && info.Size() > int64(limit) {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(f, int64(limit)+1))
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", path, cause(err))
	}
	if len(data) > limit {
		return nil, tooLarge
	}
	return data, nil
}

func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Write leaves the old file or the new, whatever happens. A new file is for
// its owner alone, and an old one keeps its mode.
func Write(path string, data []byte) error {
	return WriteFrom(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteFrom is Write, for contents that are made as they are written. If making
// them fails, that is its error.
func WriteFrom(path string, produce func(io.Writer) error) error {
	var own error
	err := replace(path, func(f *os.File) error {
		out := &watchedWriter{Writer: f}
		if err := produce(out); err != nil && out.err == nil {
			own = err
		}
		return cmp.Or(own, out.err)
	})
	if err == nil || own != nil {
		return own
	}
	return fmt.Errorf("%s cannot be written: %w; check the folder, its permissions and its free space", path, cause(err))
}

// watchedWriter keeps its first failure.
type watchedWriter struct {
	io.Writer
	err error
}

func (w *watchedWriter) Write(data []byte) (int, error) {
	n, err := w.Writer.Write(data)
	w.err = cmp.Or(w.err, err)
	return n, err
}

// WritePrivate does not let a file of keys take on the mode of the one that it replaces.
func WritePrivate(path string, data []byte) error {
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() {
		_ = os.Chmod(path, 0o600) // not every file system has modes
	}
	return Write(path, data)
}

func replace(path string, fill func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return fillInPlace(path, fill)
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".keywright-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }()
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has modes
	}
	err = fill(f)
	if err == nil {
		err = f.Sync()
	}
	if err := closeAfter(f, err); err != nil {
		return err
	}
	return Rename(f.Name(), path)
}

// fillInPlace is for a device or a pipe.
func fillInPlace(path string, fill func(*os.File) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return closeAfter(f, fill(f))
}

// closeAfter returns the earlier error if there is one, which says more.
func closeAfter(f *os.File, earlier error) error { return cmp.Or(earlier, f.Close()) }
