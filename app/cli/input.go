package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/term"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (c *console) interactive() bool { return isTerminal(os.Stdin) }

// await lets Ctrl-C end a read, which itself cannot be interrupted.
func (c *console) await(read func() ([]byte, error)) ([]byte, error) {
	type result struct {
		line []byte
		err  error
	}
	done := make(chan result, 1)
	go func() {
		line, err := read()
		done <- result{line: line, err: err}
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
	next := make([]byte, 1)
	for len(line) < maxLine {
		_, err := io.ReadFull(os.Stdin, next)
		if err != nil || next[0] == '\n' {
			break
		}
		line = append(line, next[0])
	}
	return bytes.TrimSpace(line), nil
}

// asking keeps the bench's ports to one question at a time.
var asking sync.Mutex

func (c *console) confirm(q station.Question) bool {
	asking.Lock()
	defer asking.Unlock()
	agreed := q.Routine || c.yes
	if len(q.Details) > 0 {
		c.warn("%s:\n  %s", q.Action, strings.Join(q.Details, "\n  "))
	} else if !agreed {
		c.warn("%s", q.Action)
	}
	if agreed || !c.interactive() {
		return agreed
	}
	_, _ = fmt.Fprint(os.Stderr, "Go ahead? [y/N] ")
	answer, _ := c.await(readLine) // no answer is no
	return strings.EqualFold(string(answer), "y") || strings.EqualFold(string(answer), "yes")
}

// hidden asks on a terminal, and does not echo the answer.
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
		return firstLine(file)
	}
	if c.interactive() {
		return c.askPassphrase(os.Stdin, prompt, isNew)
	}
	// Standard input may be a pipe that brings a key.
	terminal, err := os.Open(terminalDevice())
	if err != nil || !isTerminal(os.Stderr) {
		return p25.Secret{}, fmt.Errorf("there is no terminal to ask for the passphrase on; give it with %s", flag)
	}
	defer func() { _ = terminal.Close() }()
	return c.askPassphrase(terminal, prompt, isNew)
}

func terminalDevice() string {
	if runtime.GOOS == "windows" {
		return "CONIN$"
	}
	return "/dev/tty"
}

func firstLine(file string) (p25.Secret, error) {
	data, err := files.Read(file, 1<<20)
	if err != nil {
		return p25.Secret{}, err
	}
	defer clear(data)
	// Bytes that are not text are taken as they are.
	if decoded, err := text.Decode(data); err == nil {
		defer clear(decoded)
		data = decoded
	}
	line, _, _ := bytes.Cut(data, []byte("\n"))
	return secret.Copy(line), nil
}

// askPassphrase asks twice for a new one.
func (c *console) askPassphrase(terminal *os.File, prompt string, isNew bool) (p25.Secret, error) {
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
