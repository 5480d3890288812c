//go:build compat

package compat_test

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"keywright/internal/compat"
)

// lineTimeout ends a keying line that never says what a script awaits.
const lineTimeout = 2 * time.Minute

// A keyingLine is a kwctl sync --bench that is running.
type keyingLine struct {
	cmd      *exec.Cmd
	args     []string
	scans    io.Writer
	progress *bufio.Scanner
	output   bytes.Buffer
}

// line ARG... starts kwctl sync --bench, as a script would.
func (p *performance) startLine(ts *testscript.TestScript, _ bool, args []string) {
	ctx, cancel := context.WithTimeout(context.Background(), lineTimeout)
	ts.Defer(cancel)
	line := &keyingLine{args: asScript(append([]string{"sync", "--bench"}, args...))}
	line.cmd = exec.CommandContext(ctx, p.cast.Kwctl, line.args...)
	line.cmd.Dir = ts.MkAbs(".")
	for _, name := range []string{
		"HOME", "KEYWRIGHT_VAULT", "KEYWRIGHT_PASSPHRASE_FILE", "KEYWRIGHT_OPERATOR", compat.CheapVaults,
	} {
		line.cmd.Env = append(line.cmd.Env, name+"="+ts.Getenv(name))
	}
	line.cmd.Stdout = &line.output
	stderr, err := line.cmd.StderrPipe()
	ts.Check(err)
	line.progress = bufio.NewScanner(stderr)
	line.scans, err = line.cmd.StdinPipe()
	ts.Check(err)
	ts.Check(line.cmd.Start())
	p.line = line
}

// await PATTERN reads the line's progress up to a match.
func (p *performance) await(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[0])
	for p.line.progress.Scan() {
		ts.Logf("%s", p.line.progress.Text())
		if pattern.MatchString(p.line.progress.Text()) {
			return
		}
	}
	ts.Fatalf("the keying line ended, and nothing that it said matches %s", args[0])
}

// scan TEXT gives the line a serial number, as a barcode reader does.
func (p *performance) scan(ts *testscript.TestScript, _ bool, args []string) {
	_, err := fmt.Fprintln(p.line.scans, args[0])
	ts.Check(err)
}

// interrupt STATUS ends the line as Ctrl-C does, and checks it as exits does.
func (p *performance) interrupt(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(p.line.cmd.Process.Signal(os.Interrupt))
	for p.line.progress.Scan() {
		ts.Logf("%s", p.line.progress.Text())
	}
	ending := p.line.cmd.Wait()
	_, err := ts.Stdout().Write(p.line.output.Bytes())
	ts.Check(err)
	checkStatus(ts, args[0], ending)
	p.record(ts, step{args: p.line.args, output: p.line.output.Bytes()})
}
