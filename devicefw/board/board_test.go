//go:build board

package board_test

import (
	"bufio"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	. "keywright/internal/testkit"
)

// emulated is the board in QEMU.
type emulated struct {
	t    *testing.T
	card string
	qemu *exec.Cmd
}

// newEmulated makes a card with the scripts and the factory image of a source tree.
func newEmulated(t *testing.T, source string) *emulated {
	// The whole emulator stands still while its card waits for a disk.
	e := &emulated{t: t, card: MemoryDir(t)}
	cache := []string{"KERNEL_CACHE=" + filepath.Join(Root(), "build", "board")}
	Must(run(source, cache, "sh", "scripts/board-card.sh", e.build(source, kwradio, "0.1.0"), e.card))(t)
	return e
}

func (e *emulated) build(source, pkg, version string, faults ...patch) string {
	return compile(e.t, []string{"GOARCH=arm", "GOARM=7"}, source, pkg, version, faults)
}

func (e *emulated) switchOn() string {
	e.qemu = exec.Command(filepath.Join(Root(), "scripts", "board-run.sh"), e.card)
	out := Must(e.qemu.StdoutPipe())(e.t)
	OK(e.t, e.qemu.Start())
	return regexp.MustCompile(`/dev/pts/\d+`).FindString(Must(bufio.NewReader(out).ReadString('\n'))(e.t))
}

func (e *emulated) cutPower() {
	_ = e.qemu.Process.Kill()
	_ = e.qemu.Wait()
}

func TestUpdatesReplaceTheRunningCode(t *testing.T) {
	b := newBench(t, newEmulated(t, Root()))
	b.see(`"has_tamper_input": false`, "radio", "info", "--json")

	// The package's version differs, so only the new code can give this answer.
	OK(t, b.push(b.build(Root(), kwradio, "1.4.7"), "1.4.0"))
	b.expect("1.4.7")

	crash := b.build(Root(), "./devicefw/board/testdata/crash", "2.0.0")
	ErrorHas(t, b.push(crash, "2.0.0"), "failed its trial boot", "went back to 1.4.7")
	b.expect("1.4.7")

	b.restart()
	b.expect("1.4.7")

	// Firmware that confirms, and then only fails, gives way to the factory image.
	rogue := b.build(Root(), "./devicefw/board/testdata/rogue", "3.0.0")
	ErrorHas(t, b.push(rogue, "3.0.0"), "factory image")
	b.see("the firmware keeps stopping", "radio", "info")

	// From the next power-up it would hold the board, and answer nothing.
	b.recall()
	Must(b.onRadio("radio", "reset", "--yes"))(t)
	b.await("")
	b.restart()
	b.see(`"state": "operational"`, "radio", "info", "--json")
	b.see(`"firmware_version": "0.1.0"`, "radio", "info", "--json")
}

func TestAReleasedCardIsUpdatedRestartedAndRecovered(t *testing.T) {
	b := newBench(t, newEmulated(t, releasedSource(t)))
	OK(t, b.pushToday("1.2.0"))
	b.expect("1.2.0")

	// Today's firmware saves the state and the controls, for the factory image to read.
	Must(b.onRadio("personality", "write", Path("personalities/county.yaml")))(t)
	b.restart()
	b.expect("1.2.0")

	b.recall()
	b.see(`"keys": 4`, "radio", "info", "--json")
	b.restart()
	b.expect("1.2.0")
}
