//go:build compat

package compat_test

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"keywright/internal/compat"
	"keywright/internal/testkit"
)

// A performance is one scenario, played by one pair of programs.
type performance struct {
	release release
	cast    compat.Programs
	file    string
	// original is the release's own performance, or nil in that one.
	original *performance

	steps        []step
	radios       map[string]*exec.Cmd
	startedRadio bool
	line         *keyingLine
}

// A step is one run of kwctl.
type step struct {
	args   []string
	output []byte
}

func (p *performance) play(t *testing.T) {
	p.radios = map[string]*exec.Cmd{}
	params := testscript.Params{
		Files: []string{p.file},
		Setup: p.setUp,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"kwctl":       p.kwctl,
			"bench-radio": benchRadio,
			"line":        p.startLine,
			"await":       p.await,
			"scan":        p.scan,
			"interrupt":   p.interrupt,
			"exits":       p.exits,
			"plain":       p.plain,
			"released":    p.released,
			"radio":       p.radio,
			"halt":        p.halt,
			"keeps":       keeps,
			"keep":        keep,
		},
	}
	testscript.Run(t, params)
}

func (p *performance) setUp(env *testscript.Env) error {
	passphrase := filepath.Join(env.WorkDir, "passphrase")
	env.Setenv("KEYWRIGHT_VAULT", filepath.Join(env.WorkDir, "vault.db"))
	env.Setenv("KEYWRIGHT_PASSPHRASE_FILE", passphrase)
	env.Setenv("KEYWRIGHT_OPERATOR", "officer")
	env.Setenv(compat.CheapVaults, "1")
	// The inputs are the release's too, whatever becomes of today's samples.
	env.Setenv("DATA", filepath.Join(p.release.source, "testdata"))
	env.Setenv("EXAMPLES", filepath.Join(p.release.source, "examples"))
	env.Setenv("KWCTL", p.cast.Kwctl)
	env.Setenv("KWRADIO", p.cast.Kwradio)
	env.Values[testKey{}] = env.T()
	env.Defer(func() {
		for _, radio := range p.radios {
			kill(radio)
		}
	})
	return os.WriteFile(passphrase, []byte("correct horse\n"), 0o600)
}

func run(ts *testscript.TestScript, want, program string, args []string) {
	checkStatus(ts, want, ts.Exec(program, args...))
}

// checkStatus takes the error that a program ended with.
func checkStatus(ts *testscript.TestScript, want string, err error) {
	status := 0
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		status = failure.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != want {
		ts.Fatalf("the exit status is %d, and was %s in the release", status, want)
	}
}

// asScript adds the flags that a script would.
func asScript(args []string) []string { return append(slices.Clone(args), "--json", "--yes") }

// kwctl ARG... is exits 0 ARG...
func (p *performance) kwctl(ts *testscript.TestScript, _ bool, args []string) {
	p.exits(ts, false, append([]string{"0"}, args...))
}

// exits STATUS ARG... runs kwctl as a script would. Its JSON must have the
// fields that the release printed at this step.
func (p *performance) exits(ts *testscript.TestScript, _ bool, args []string) {
	now := step{args: asScript(args[1:])}
	run(ts, args[0], p.cast.Kwctl, now.args)
	now.output = []byte(ts.ReadFile("stdout"))
	p.record(ts, now)
}

// record adds a step, whose JSON must have the fields that the release's had.
func (p *performance) record(ts *testscript.TestScript, now step) {
	if p.original != nil {
		if was := p.original.steps[len(p.steps)]; len(was.output) > 0 {
			ts.Check(compat.KeepsFields(was.output, now.output))
		}
	}
	p.steps = append(p.steps, now)
}

// plain STATUS PROGRAM ARG... adds no flags, and checks only the exit status.
func (p *performance) plain(ts *testscript.TestScript, _ bool, args []string) {
	run(ts, args[0], args[1], args[2:])
	if args[1] == p.cast.Kwctl {
		p.steps = append(p.steps, step{args: args[2:]})
	}
}

// released kwctl ARG... and released radio NAME ARG... run the release's
// program in every performance, to make what the other must open.
func (p *performance) released(ts *testscript.TestScript, _ bool, args []string) {
	switch args[0] {
	case "kwctl":
		run(ts, "0", p.release.Kwctl, asScript(args[1:]))
	case "radio":
		p.start(ts, p.release.Kwradio, args[1], args[2:])
	default:
		ts.Fatalf("released takes kwctl or radio")
	}
}

// radio NAME ARG... starts kwradio sim on the folder NAME, in place of any that
// runs there, and sets NAME_native, NAME_fill and NAME_dli.
func (p *performance) radio(ts *testscript.TestScript, _ bool, args []string) {
	p.startedRadio = true
	p.start(ts, p.cast.Kwradio, args[0], args[1:])
}

func (p *performance) start(ts *testscript.TestScript, kwradio, name string, args []string) {
	kill(p.radios[name])
	cmd := exec.Command(kwradio, append([]string{"sim", "--state", ts.MkAbs(name)}, args...)...)
	cmd.Stderr = os.Stderr
	out, err := cmd.StdoutPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	p.radios[name] = cmd
	var announced map[string]any
	ts.Check(json.NewDecoder(out).Decode(&announced))
	for _, field := range []string{"native", "fill", "dli"} {
		port, ok := announced[field].(string)
		if !ok {
			ts.Fatalf("kwradio sim did not announce its %s port", field)
		}
		ts.Setenv(name+"_"+field, port)
	}
}

// halt NAME interrupts a radio, which must exit with status 0.
func (p *performance) halt(ts *testscript.TestScript, _ bool, args []string) {
	radio := p.radios[args[0]]
	ts.Check(radio.Process.Signal(os.Interrupt))
	ts.Check(radio.Wait())
}

func kill(radio *exec.Cmd) {
	if radio != nil {
		_ = radio.Process.Kill() // it may have stopped already
		_ = radio.Wait()
	}
}

// testKey finds the script's test among its values.
type testKey struct{}

// bench-radio NAME ARG... starts the radio that was written apart from Keywright,
// and sets NAME to its port. It skips the script where there is none.
func benchRadio(ts *testscript.TestScript, _ bool, args []string) {
	t := ts.Value(testKey{}).(testing.TB)
	ts.Setenv(args[0], testkit.StartBenchRadio(t, args[1:]...).Address)
}

// keeps FILE insists that the last output has all the values of a JSON file.
func keeps(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(compat.KeepsValues([]byte(ts.ReadFile(args[0])), []byte(ts.ReadFile("stdout"))))
}

// keep NAME PATTERN sets a variable to the last output's first match, or to the
// pattern's group if it has one.
func keep(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("nothing matches %s", args[1])
	}
	ts.Setenv(args[0], match[len(match)-1])
}
