//go:build board

package board_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	. "keywright/internal/testkit"
)

// bench is an emulated board, and a vault to work on it from.
type bench struct {
	t            *testing.T
	folder, port string
	qemu         *exec.Cmd
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b *bench) run(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = Root(), append(os.Environ(), env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %v: %w\n%s%s", program, args, err, out, &stderr)
	}
	return string(out), err
}

func (b *bench) buildForBoard(out, pkg, version string) string {
	Must(b.run([]string{"CGO_ENABLED=0", "GOARCH=arm", "GOARM=7"}, "go", "build", "-trimpath", "-o", b.path(out),
		"-ldflags", "-s -w -X keywright/internal/version.Number="+version, pkg))(b.t)
	return b.path(out)
}

func (b *bench) kwctl(args ...string) (string, error) {
	return b.run([]string{"KEYWRIGHT_VAULT=" + b.path("vault.db"), "KEYWRIGHT_PASSPHRASE_FILE=" + b.path("passphrase")}, b.path("kwctl"), args...)
}

func (b *bench) onRadio(args ...string) (string, error) {
	return b.kwctl(append(args, "--port", b.port)...)
}

func (b *bench) switchOn() {
	b.qemu = exec.Command(filepath.Join(Root(), "scripts", "board-run.sh"), b.path("card"))
	out := Must(b.qemu.StdoutPipe())(b.t)
	OK(b.t, b.qemu.Start())
	b.port = regexp.MustCompile(`/dev/pts/\d+`).FindString(Must(bufio.NewReader(out).ReadString('\n'))(b.t))
}

func (b *bench) powerOn() {
	b.switchOn()
	b.await()
}

func (b *bench) await() {
	for deadline := time.Now().Add(5 * time.Minute); ; {
		if _, err := b.onRadio("radio", "info"); err == nil || time.Now().After(deadline) {
			OK(b.t, err)
			return
		}
	}
}

func (b *bench) cutPower() {
	_ = b.qemu.Process.Kill()
	_ = b.qemu.Wait()
}

// expect checks the version that answers, and that the keys are proven.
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
	b.t.Logf("the push of %s took %v", version, time.Since(start))
	return err
}

func TestUpdatesReplaceTheRunningCode(t *testing.T) {
	b := &bench{t: t, folder: t.TempDir()}
	OK(t, os.WriteFile(b.path("passphrase"), []byte("board test\n"), 0o600))
	Must(b.run(nil, "go", "build", "-o", b.path("kwctl"), "./cmd/kwctl"))(t)
	factory := b.buildForBoard("factory", "./cmd/kwradio", "0.1.0")
	Must(b.run([]string{"KERNEL_CACHE=build/board"}, "scripts/board-card.sh", factory, b.path("card")))(t)
	Must(b.kwctl("init"))(t)
	Must(b.kwctl("key", "import", Path("keys/mixed.csv")))(t)

	b.powerOn()
	defer func() { b.cutPower() }()
	Must(b.onRadio("radio", "enroll", "--name", "board"))(t)
	Must(b.onRadio("personality", "write", Path("personalities/county.yaml")))(t)
	Must(b.onRadio("key", "load", "--group", "Police", "--group", "Fire"))(t)
	b.expect("0.1.0")

	// The package's version differs, so only the new code can give this answer.
	OK(t, b.push(b.buildForBoard("next", "./cmd/kwradio", "1.4.7"), "1.4.0"))
	b.expect("1.4.7")

	ErrorHas(t, b.push(b.buildForBoard("crash", "./devicefw/board/testdata/crash", "2.0.0"), "2.0.0"), "failed its trial boot", "went back to 1.4.7")
	b.expect("1.4.7")

	b.cutPower()
	b.powerOn()
	b.expect("1.4.7")

	// Firmware that confirms, and then only fails, gives way to the factory image.
	ErrorHas(t, b.push(b.buildForBoard("rogue", "./devicefw/board/testdata/rogue", "3.0.0"), "3.0.0"), "went back to 0.1.0")
	b.see("the firmware keeps stopping", "radio", "info")

	// From the next power-up it would hold the board, and answer nothing.
	b.cutPower()
	b.switchOn()
	b.see("a laptop asked for the factory image", "radio", "recover", "--json")
	Must(b.onRadio("radio", "reset", "--yes"))(t)
	b.await()
	b.cutPower()
	b.powerOn()
	b.see(`"state": "operational"`, "radio", "info", "--json")
	b.see(`"firmware_version": "0.1.0"`, "radio", "info", "--json")
}

func (b *bench) see(want string, args ...string) {
	b.t.Helper()
	if out := Must(b.onRadio(args...))(b.t); !strings.Contains(out, want) {
		b.t.Fatalf("%q is not in:\n%s", want, out)
	}
}
