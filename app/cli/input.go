package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/term"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (c *console) interactive() bool { return isTerminal(os.Stdin) }

// await lets Ctrl-C end a read, which itself cannot be interrupted.
func (c *console) await(read func() ([]byte, error)) (line []byte, err error) {
	type result struct {
		line []byte
		err  error
	}
	done := make(chan result, 1)
	go func() {
		line, err := read()
		done <- result{line, err}
	}()
	select {
	case r := <-done:
		return r.line, r.err
	case <-c.interrupted:
		return nil, context.Canceled
	}
}

const maxLine = 4096

// readLine reads no further than the line's end, so that no copy of a secret
// stays in a buffer.
func readLine() ([]byte, error) {
	line := make([]byte, 0, maxLine)
	for b := make([]byte, 1); len(line) < maxLine; line = append(line, b[0]) {
		if _, err := io.ReadFull(os.Stdin, b); err != nil || b[0] == '\n' {
			break
		}
	}
	return bytes.TrimSpace(line), nil
}

var asking sync.Mutex

func (c *console) confirm(q station.Question) bool {
	asking.Lock()
	defer asking.Unlock()
	if len(q.Details) > 0 || !q.Routine && !c.yes {
		c.warn("%s", strings.Join(append([]string{q.Action + map[bool]string{true: ":"}[len(q.Details) > 0]}, q.Details...), "\n  "))
	}
	if q.Routine || c.yes || !c.interactive() {
		return q.Routine || c.yes
	}
	_, _ = fmt.Fprint(os.Stderr, "Go ahead? [y/N] ")
	answer, _ := c.await(readLine) // no answer is no
	return strings.EqualFold(string(answer), "y") || strings.EqualFold(string(answer), "yes")
}

func (c *console) hidden(terminal *os.File, prompt string) (p25.Secret, error) {
	c.endProgress()
	fd := int(terminal.Fd())
	if state, err := term.GetState(fd); err == nil {
		defer func() { _ = term.Restore(fd, state) }()
	}
	_, _ = fmt.Fprint(os.Stderr, prompt+": ")
	defer c.warn("")
	typed, err := c.await(func() ([]byte, error) { return term.ReadPassword(fd) })
	return secret.New(typed), err
}

// secretLine reads a secret from a hidden prompt, or a line of standard input.
func (c *console) secretLine(prompt string) (p25.Secret, error) {
	if c.interactive() {
		return c.hidden(os.Stdin, prompt)
	}
	line, err := c.await(readLine)
	if err == nil && len(line) == 0 {
		err = errors.New("standard input is empty; give the value there, or run this on a terminal")
	}
	return secret.New(line), err
}

// passphrase reads a file's first line or, with no file, asks on the terminal.
func (c *console) passphrase(file, flag, prompt string, isNew bool) (p25.Secret, error) {
	if file != "" {
		data, err := files.Read(file, 1<<20)
		defer clear(data)
		if decoded, notText := text.Decode(data); notText == nil {
			data = decoded
		}
		line, _, _ := bytes.Cut(data, []byte("\n"))
		return secret.Copy(line), err
	}
	terminal := os.Stdin
	if !c.interactive() {
		// Standard input may be a pipe that brings a key.
		tty, err := os.Open(map[bool]string{true: "CONIN$", false: "/dev/tty"}[runtime.GOOS == "windows"])
		if err != nil || !isTerminal(os.Stderr) {
			return p25.Secret{}, fmt.Errorf("there is no terminal to ask for the passphrase on; give it with %s", flag)
		}
		defer func() { _ = tty.Close() }()
		terminal = tty
	}
	first, err := c.hidden(terminal, prompt)
	if err != nil || !isNew {
		return first, err
	}
	again, err := c.hidden(terminal, "Again")
	defer again.Wipe()
	if err == nil && !first.Equal(again) {
		err = errors.New("the two passphrases differ; try again")
	}
	return first, err
}

// isPrecious reports whether a file holds what may have no other copy.
func isPrecious(path string) bool {
	if store.IsDatabase(path) {
		return true
	}
	data, err := files.Read(path, station.MaxFileSize)
	defer clear(data)
	precious := []station.FileKind{station.KeyTable, station.KeyContainer, station.PersonalityFile, station.RekeyBundle}
	return err == nil && slices.Contains(precious, station.Recognize(data))
}

// checkOutput never lets a result replace the vault or its passphrase. It
// asks before replacing a precious file and, with ask, any other.
func (a *app) checkOutput(path string, ask bool) error {
	if store.SameFile(path, a.vaultPath()) {
		return fmt.Errorf("%s is the vault itself; choose another file", path)
	}
	if store.SameFile(path, a.passphrasePath()) {
		return fmt.Errorf("%s holds the vault's passphrase; choose another file", path)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("%s cannot be written: %w; choose a folder that exists", path, err)
	}
	info, err := os.Stat(path)
	if err == nil && info.Size() > 0 && (ask || isPrecious(path)) && !a.confirm(station.Question{Action: "Replace the file " + path}) {
		return station.ErrDeclined
	}
	return nil
}

// save writes a file that can be made again, such as a report.
func (a *app) save(path string, data []byte) error {
	if err := a.checkOutput(path, false); err != nil {
		return err
	}
	return files.Write(path, data)
}

// inFile puts a file's name before each line of an error about its contents.
func inFile(path string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	lines := strings.Split(wording.Explain(err), "\n")
	const most = 200
	if len(lines) > most {
		lines = append(lines[:most], fmt.Sprintf("and %d more", len(lines)-most))
	}
	for i, line := range lines {
		if strings.HasPrefix(line, "row ") || strings.HasPrefix(line, "line ") {
			lines[i] = path + " " + line
		} else {
			lines[i] = path + ": " + line
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}
