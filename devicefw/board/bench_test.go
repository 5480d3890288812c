//go:build board

package board_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"keywright/internal/compat"
	. "keywright/internal/testkit"
)

// machine is a board with a card in it.
type machine interface {
	// switchOn returns the laptop's port.
	switchOn() string
	cutPower()
	// build compiles a program for this machine.
	build(source, pkg, version string, faults ...patch) string
}

// bench is a board, and a vault to work on it from.
type bench struct {
	machine
	t      *testing.T
	folder string
	port   string
}

func run(folder string, env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = folder
	cmd.Env = append(os.Environ(), env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %v: %w\n%s%s", program, args, err, out, &stderr)
	}
	return string(out), err
}

// releasedSource is the release whose cards are out.
func releasedSource(t *testing.T) string {
	cache := filepath.Join(Must(os.UserCacheDir())(t), "keywright", "releases")
	return Must(compat.Source(Root(), compat.Releases[0], cache))(t)
}

// patch changes a source file for one build.
type patch struct{ file, old, next string }

// compile builds a patched program, and leaves the source as it is.
func compile(t *testing.T, env []string, source, pkg, version string, patches []patch) string {
	t.Helper()
	folder := t.TempDir()
	replaced := map[string]string{}
	for _, p := range patches {
		original := filepath.Join(source, p.file)
		text := string(Must(os.ReadFile(cmp.Or(replaced[original], original)))(t))
		if !strings.Contains(text, p.old) {
			t.Fatalf("%s no longer has %s", p.file, p.old)
		}
		replaced[original] = filepath.Join(folder, strings.ReplaceAll(p.file, "/", "-"))
		OK(t, os.WriteFile(replaced[original], []byte(strings.ReplaceAll(text, p.old, p.next)), 0o600))
	}
	overlay := filepath.Join(folder, "overlay.json")
	OK(t, os.WriteFile(overlay, Must(json.Marshal(struct{ Replace map[string]string }{Replace: replaced}))(t), 0o600))

	program := filepath.Join(folder, "program")
	Must(run(source, append(env, "CGO_ENABLED=0"), "go", "build", "-trimpath", "-buildvcs=false", "-overlay", overlay,
		"-ldflags", "-s -w -X keywright/internal/version.Number="+version, "-o", program, pkg))(t)
	return program
}

// newBench switches a blank board on, and enrols, programs and keys it.
func newBench(t *testing.T, m machine) *bench {
	b := &bench{machine: m, t: t, folder: t.TempDir()}
	OK(t, os.WriteFile(b.path("passphrase"), []byte("board test\n"), 0o600))
	Must(compat.Build(Root(), b.folder))(t)
	Must(b.kwctl("init"))(t)
	Must(b.kwctl("key", "import", Path("keys/mixed.csv")))(t)

	b.port = b.switchOn()
	t.Cleanup(b.cutPower)
	b.await("")
	Must(b.onRadio("radio", "enroll", "--name", "board"))(t)
	Must(b.onRadio("personality", "write", Path("personalities/county.yaml")))(t)
	Must(b.onRadio("key", "load", "--group", "Police", "--group", "Fire"))(t)
	b.expect("0.1.0")
	return b
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b *bench) kwctl(args ...string) (string, error) {
	env := []string{
		"KEYWRIGHT_VAULT=" + b.path("vault.db"),
		"KEYWRIGHT_PASSPHRASE_FILE=" + b.path("passphrase"),
		compat.CheapVaults + "=1",
	}
	return run(Root(), env, b.path("kwctl"), args...)
}

func (b *bench) onRadio(args ...string) (string, error) {
	return b.kwctl(append(args, "--port", b.port)...)
}

func (b *bench) see(want string, args ...string) {
	b.t.Helper()
	if out := Must(b.onRadio(args...))(b.t); !strings.Contains(out, want) {
		b.t.Fatalf("%q is not in:\n%s", want, out)
	}
}

// await waits for the radio to answer, with some words in its status.
func (b *bench) await(want string) {
	b.t.Helper()
	deadline := time.Now().Add(5 * time.Minute)
	for {
		out, err := b.onRadio("radio", "info")
		if err == nil && strings.Contains(out, want) {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("waiting for %q: %v\n%s", want, err, out)
		}
		time.Sleep(200 * time.Millisecond)
	}
}

func (b *bench) restart() {
	b.t.Helper()
	b.cutPower()
	b.port = b.switchOn()
	b.await("")
}

// recall has the board start its factory image.
func (b *bench) recall() {
	b.t.Helper()
	b.cutPower()
	b.port = b.switchOn()
	b.see("a laptop asked for the factory image", "radio", "recover", "--json")
}

// expect checks the version that answers, that the keys are proven, and that the audit finds no difference.
func (b *bench) expect(version string) {
	b.t.Helper()
	var audit struct {
		Firmware string `json:"firmware_version"`
		Counts   struct{ Proven int }
	}
	OK(b.t, json.Unmarshal([]byte(Must(b.onRadio("audit", "radio", "--json"))(b.t)), &audit))
	if audit.Firmware != version || audit.Counts.Proven != 4 {
		b.t.Fatalf("the audit found %+v, want firmware %s and 4 keys proven", audit, version)
	}
}

func (b *bench) push(image, version string) error {
	Must(b.kwctl("firmware", "sign", image, "--version", version, "--out", b.path("update.kwfw")))(b.t)
	start := time.Now()
	_, err := b.onRadio("firmware", "push", b.path("update.kwfw"))
	// An emulator that is starved of CPU falls silent for longer than the link allows.
	for try := 0; try < 10 && err != nil && strings.Contains(err.Error(), "pushing again resumes"); try++ {
		b.t.Log(err)
		b.restart() // its UART may have stopped for good
		_, err = b.onRadio("firmware", "push", b.path("update.kwfw"))
	}
	b.t.Logf("the push of %s took %v", version, time.Since(start))
	return err
}

const kwradio = "./cmd/kwradio"

// pushToday pushes today's firmware, with any faults.
func (b *bench) pushToday(version string, faults ...patch) error {
	return b.push(b.build(Root(), kwradio, version, faults...), version)
}
