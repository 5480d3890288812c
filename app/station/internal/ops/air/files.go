package air

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/internal/airlog"
	"keywright/internal/limit"
)

// Files says how reading went.
type Files struct {
	Read     int `json:"files"`
	BadFiles int `json:"bad_files"`
	BadLines int `json:"bad_lines"`
	// Skipped counts the files in folders that are of no kind that is read.
	Skipped int `json:"skipped_files"`
	// Faults names the first bad files and lines, and Others the first that were skipped.
	Faults []Fault `json:"faults"`
	Others []Fault `json:"skipped"`
}

// Fault is a file or a line that was not read.
type Fault struct {
	File string `json:"file"`
	// Line is 0 for the whole file.
	Line int    `json:"line,omitempty"`
	Why  string `json:"why"`
}

func (f Fault) String() string {
	if f.Line == 0 {
		return f.File + ": " + f.Why
	}
	return fmt.Sprintf("%s line %d: %s", f.File, f.Line, f.Why)
}

// linesNamed is how many of one file's bad lines are named, so that other files' are too.
const linesNamed = 20

func name(faults *[]Fault, file string, line int, err error) {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	if len(*faults) < limit.MaxLines {
		*faults = append(*faults, Fault{File: file, Line: line, Why: err.Error()})
	}
}

// fileReader goes through the files of one import.
type fileReader struct {
	Files
	ctx     context.Context
	officer message.Officer
	reader  airlog.Reader
}

func readFiles(ctx context.Context, env base.Env, order Import, use func(*airlog.Call)) (Files, error) {
	r := &fileReader{ctx: ctx, officer: env.Watch.Officer, Files: Files{Faults: []Fault{}, Others: []Fault{}}}
	r.reader.Zone = order.Zone
	r.reader.Call = func(call *airlog.Call) error {
		use(call)
		return nil
	}
	for _, path := range distinct(order.Paths) {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			r.readFile(path, false)
			continue
		}
		// The separator makes the walk follow a link that was named itself.
		_ = filepath.WalkDir(path+string(filepath.Separator), r.visit) // visit keeps the faults
	}
	return r.Files, r.ctx.Err()
}

// distinct leaves out a path that is given twice, or is in a folder that is given.
func distinct(paths []string) (kept []string) {
	given := map[string]int{}
	whole := make([]string, len(paths))
	for i, path := range slices.Backward(paths) {
		whole[i], _ = filepath.Abs(path) // without a working folder, the path cannot be opened either
		given[whole[i]] = i
	}
	for i, path := range paths {
		isCovered := given[whole[i]] != i
		for at := whole[i]; !isCovered && at != filepath.Dir(at); at = filepath.Dir(at) {
			_, isCovered = given[filepath.Dir(at)]
		}
		if !isCovered {
			kept = append(kept, path)
		}
	}
	return kept
}

func (r *fileReader) visit(path string, entry fs.DirEntry, err error) error {
	switch {
	case err != nil:
		r.BadFiles++
		name(&r.Faults, path, 0, err)
	case !entry.IsDir() && !strings.HasPrefix(entry.Name(), "."):
		r.readFile(path, true)
	}
	return r.ctx.Err()
}

func (r *fileReader) readFile(path string, isInFolder bool) {
	if r.ctx.Err() != nil {
		return
	}
	before := r.BadLines
	r.reader.BadLine = func(line int, err error) {
		r.BadLines++
		if r.BadLines-before <= linesNamed {
			name(&r.Faults, path, line, err)
		}
	}
	err := r.open(path)
	_, isOther := errors.AsType[airlog.NotRead](err)
	switch {
	case err == nil:
		r.Read++
	case isOther && isInFolder:
		r.Skipped++
		name(&r.Others, path, 0, err)
	default:
		r.BadFiles++
		name(&r.Faults, path, 0, err)
	}
	const reportEvery = 500
	if err == nil && r.Read%reportEvery == 0 {
		message.Report(r.officer, message.Progress{Step: fmt.Sprintf("Read %d files", r.Read)})
	}
}

func (r *fileReader) open(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return airlog.NotRead("it is not an ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	return r.reader.Read(stoppable{ctx: r.ctx, from: file})
}

// stoppable lets the officer stop in the middle of a long log.
type stoppable struct {
	ctx  context.Context
	from io.Reader
}

func (s stoppable) Read(into []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.from.Read(into)
}

// Recognize reports whether a path is a folder, or a file of a kind that is imported.
func Recognize(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return err == nil && info.IsDir()
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	return airlog.Recognize(file)
}
