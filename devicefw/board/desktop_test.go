//go:build board

package board_test

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/term"

	"keywright/firmware"
	. "keywright/internal/testkit"
)

const (
	stageFile = "devicefw/board/stage_linux.go"
	radioFile = "devicefw/board/radio_linux.go"
)

// forDesktop makes the board's program run in a folder, with no drivers and no privileges to drop.
var forDesktop = []patch{
	{file: "devicefw/board/board.go", old: "os.Getpid() == 1 &&", next: ""},
	{file: "devicefw/board/board.go", old: `"/radio.json"`, next: `"./radio.json"`},
	{file: radioFile, old: `"/dev/ttyAMA0"`, next: `"./uart"`},
	{file: radioFile, old: `"/dev/mmcblk0p2"`, next: `"./flash"`},
	{file: stageFile, old: `"/init`, next: `"./init`},
	{file: stageFile, old: `"/control"`, next: `"./control"`},
	{file: stageFile, old: "func startDrivers() error {", next: "func startDrivers() error { return nil;"},
	{file: stageFile, old: "os.Chown(", next: "func(string, int, int) error { return nil }("},
	// A real UART leaves its exclusive mode when its last user ends. Here the test holds it open.
	{file: stageFile, old: "radio.SysProcAttr =", next: "_, _ = unix.IoctlSetInt(0, unix.TIOCNXCL, 0),"},
}

// desktop is the board's own boot stage and radio, built for this computer.
// It is much quicker than the emulator, so it gets the many faulty releases.
type desktop struct {
	t     *testing.T
	card  string
	power context.CancelFunc
	ended sync.WaitGroup
}

func newDesktop(t *testing.T, source string) *desktop {
	d := &desktop{t: t, card: t.TempDir()}
	factory := Must(os.ReadFile(d.build(source, kwradio, "0.1.0")))(t)
	for name, contents := range map[string][]byte{
		"init":        factory,
		"init.sha256": []byte(firmware.HashOf(factory)),
		"radio.json":  []byte(`{"format": 1, "serial": "PC-1", "profile": "standard"}`),
	} {
		OK(t, os.WriteFile(filepath.Join(d.card, name), contents, 0o700))
	}
	return d
}

func (d *desktop) build(source, pkg, version string, faults ...patch) string {
	return compile(d.t, nil, source, pkg, version, slices.Concat(forDesktop, faults))
}

// terminal returns a pseudo-terminal's two ends, which last until the power goes.
func (d *desktop) terminal(power context.Context) (wire, device *os.File) {
	wire, device, err := pty.Open()
	OK(d.t, err)
	Must(term.MakeRaw(int(device.Fd())))(d.t)
	context.AfterFunc(power, func() {
		_ = device.Close()
		_ = wire.Close()
	})
	return wire, device
}

// switchOn starts the stage at the laptop's first byte, so that a recovery is always in time.
func (d *desktop) switchOn() string {
	power, cut := context.WithCancel(context.Background())
	d.power = cut
	laptopWire, laptop := d.terminal(power)
	radioWire, uart := d.terminal(power)
	link := filepath.Join(d.card, "uart")
	_ = os.Remove(link)
	OK(d.t, os.Symlink(uart.Name(), link))

	stage := exec.CommandContext(power, "./init")
	stage.Dir = d.card
	stage.Stdin = uart
	stage.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	stage.Cancel = func() error { return syscall.Kill(-stage.Process.Pid, syscall.SIGKILL) }
	go func() { _, _ = io.Copy(laptopWire, radioWire) }()
	d.ended.Go(func() {
		if _, err := io.CopyN(radioWire, laptopWire, 1); err != nil {
			return
		}
		go func() { _, _ = io.Copy(radioWire, laptopWire) }()
		err := stage.Run()
		if power.Err() == nil {
			d.t.Errorf("the boot stage ended: %v", err)
		}
	})
	return laptop.Name()
}

func (d *desktop) cutPower() {
	d.power()
	d.ended.Wait()
}

const storeFile = "devicefw/internal/state/store.go"

// failTheirTrial are later releases that cannot use something that the radio has.
var failTheirTrial = map[string]patch{
	"a field's type":   {file: "devicefw/internal/state/state.go", old: `json:"active"`, next: `json:"active,string"`},
	"the format":       {file: storeFile, old: "plainFormat record.Format = 1", next: "plainFormat record.Format = 2"},
	"keys":             {file: "devicefw/internal/state/keys.go", old: "key storage 1", next: "key storage 2"},
	"personality":      {file: "personality/image/image.go", old: `"KWPI"`, next: `"KWP2"`},
	"licensed options": {file: "devicefw/options.go", old: "licensed options 1", next: "licensed options 2"},
}

// migratesTheState reads the state in either format, and saves it as format 2.
var migratesTheState = []patch{
	{file: storeFile, old: "value.Decode(plainFormat, &whole)", next: "value.Decode(value.Format, &whole)"},
	{file: storeFile, old: "value := record.Value{Format: plainFormat,", next: "value := record.Value{Format: 2,"},
}

// crashesLater confirms, and runs until the test lays a file in its way.
var crashesLater = patch{
	file: radioFile,
	old:  "return <-ended",
	next: `for !exists("crash") && len(ended) == 0 { syscall.Nanosleep(&syscall.Timespec{Nsec: 1e7}, nil) }
		if exists("crash") { panic("this firmware is broken on purpose") }
		return <-ended`,
}

func eachCard(t *testing.T, test func(*testing.T, *bench, *desktop)) {
	for name, source := range map[string]string{"released card": releasedSource(t), "today's card": Root()} {
		t.Run(name, func(t *testing.T) {
			d := newDesktop(t, source)
			test(t, newBench(t, d), d)
		})
	}
}

func TestFaultyReleasesFailTheirTrialAndCostNothing(t *testing.T) {
	eachCard(t, func(t *testing.T, b *bench, _ *desktop) {
		for patchLevel, loss := range slices.Sorted(maps.Keys(failTheirTrial)) {
			err := b.pushToday(fmt.Sprint("1.0.", patchLevel), failTheirTrial[loss])
			ErrorHas(t, err, "failed its trial boot", "went back to 0.1.0")
			b.expect("0.1.0")
		}
		b.see("cannot use the radio's personality", "radio", "error-log")
	})
}

func TestFirmwareThatKeepsCrashingIsRolledBack(t *testing.T) {
	eachCard(t, func(t *testing.T, b *bench, d *desktop) {
		OK(t, b.pushToday("1.2.0"))
		withSyscall := patch{file: radioFile, old: `"os"`, next: `"os"; "syscall"`}
		OK(t, b.pushToday("1.3.0", withSyscall, crashesLater))
		Must(b.kwctl("fleet", "edit", "board", "--firmware", "1.3.0"))(t)
		OK(t, os.WriteFile(filepath.Join(d.card, "crash"), nil, 0o600))
		b.await("the firmware keeps stopping")

		_, err := b.onRadio("sync")
		ErrorHas(t, err, "set aside")
		_, err = b.onRadio("firmware", "push", "vault:1.2.0")
		ErrorHas(t, err, "older", "kwctl firmware rollback")

		b.see("1.2.0", "firmware", "rollback", "--yes")
		_, err = b.onRadio("sync")
		ErrorHas(t, err, "set aside")
		Must(b.kwctl("fleet", "edit", "board", "--firmware", "1.2.0"))(t)
		b.restart()
		b.expect("1.2.0")
	})
}

func TestARecoveryLeavesAMigratedStateAlone(t *testing.T) {
	b := newBench(t, newDesktop(t, Root()))
	OK(t, b.pushToday("1.2.0", migratesTheState...))
	b.restart()
	b.expect("1.2.0")

	b.recall()
	b.see(`"state_unreadable": true`, "radio", "info", "--json")
	OK(t, b.pushToday("1.3.0", migratesTheState...))
	b.expect("1.3.0")
}

func TestABootRecordOfAnotherFormatMeansUpdateOnly(t *testing.T) {
	b := newBench(t, newDesktop(t, Root()))
	rewrites := patch{file: "devicefw/boot/boot.go", old: "SaveJSON(bootFormat,", next: "SaveJSON(2,"}
	OK(t, b.pushToday("1.2.0", rewrites))
	b.restart()
	b.await("the boot record was damaged, or cannot be read")
	OK(t, b.pushToday("1.2.1"))
	b.expect("1.2.1")
}
