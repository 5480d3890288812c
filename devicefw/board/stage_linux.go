package board

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

const (
	factoryPath     = "/init"
	factoryHashPath = "/init.sha256"
	controlPath     = "/control"
	// cardTime is how long the card has to appear, on an emulated board too.
	cardTime = 3 * time.Minute
	// trialTime is how long new code has to pass its self-tests and confirm.
	trialTime = time.Minute
	// Firmware that fails so many times in a row, each within steadyTime of
	// its start, gives way to the factory image until the next restart.
	maxFailures = 3
	steadyTime  = 5 * time.Minute

	radioUser = 1000
)

// Run is the board's program. It returns only on a failure, upon which the
// kernel restarts the board.
func Run(firstArgument string) error {
	if firstArgument == radioArgument {
		return runRadio()
	}
	if err := startDrivers(); err != nil {
		return err
	}
	for _, device := range []string{uartPath, flashPath} {
		if err := os.Chown(device, radioUser, radioUser); err != nil {
			return err
		}
	}
	setAside := ""
	failures := 0
	if isRecalled() {
		setAside = native.Recalled
	}
	for {
		program, err := chooseProgram(setAside != "")
		if err != nil {
			return err
		}
		started := time.Now()
		err = supervise(program, setAside)
		if err == nil {
			setAside = ""
			failures = 0
			continue
		}
		fmt.Fprintln(os.Stderr, "kwradio:", err)
		failures++
		if time.Since(started) > steadyTime {
			failures = 1
		} else if failures >= maxFailures {
			setAside = cmp.Or(setAside, native.KeptStopping)
		}
		time.Sleep(time.Second)
	}
}

// isRecalled reports whether a laptop asks for the factory image. It ignores a UART that fails, which
// runRadio will report.
func isRecalled() bool {
	uart, err := port.Open(uartPath)
	if err != nil {
		return false
	}
	defer func() { _ = uart.Close() }()
	recalled, _ := native.AnswerRecall(uart)
	return recalled
}

func startDrivers() error {
	for folder, kind := range map[string]string{"/dev": "devtmpfs", "/proc": "proc"} {
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return err
		}
		if err := unix.Mount(kind, folder, kind, 0, ""); err != nil {
			return fmt.Errorf("mounting %s: %w", folder, err)
		}
	}
	drivers, _ := filepath.Glob("/drivers/*.ko") // the pattern is valid
	for _, driver := range drivers {
		code, err := os.ReadFile(driver)
		if err == nil {
			err = unix.InitModule(code, "")
		}
		if err != nil {
			return fmt.Errorf("loading %s: %w", driver, err)
		}
	}
	for deadline := time.Now().Add(cardTime); !exists(flashPath); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			return errors.New("the card has no second partition")
		}
	}
	return nil
}

func chooseProgram(factory bool) (path string, err error) {
	if factory {
		return factoryPath, checkFactory()
	}
	card, err := openCard()
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, card.file.Close()) }()
	control, err := card.slots.Boot()
	if err != nil {
		return "", err
	} else if control == nil {
		return factoryPath, checkFactory()
	}
	return controlPath, os.WriteFile(controlPath, control, 0o755)
}

func checkFactory() error {
	image, imageErr := os.ReadFile(factoryPath)
	want, hashErr := os.ReadFile(factoryHashPath)
	if imageErr != nil || hashErr != nil || !strings.HasPrefix(string(want), string(firmware.HashOf(image))) {
		return errors.New("the factory image is damaged; write the card again")
	}
	return nil
}

// supervise runs the radio until it ends, and stops one that never confirms.
func supervise(program, setAside string) error {
	confirmed, signal, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = confirmed.Close() }()
	radio := exec.Command(program, radioArgument)
	radio.Env = []string{setAsideVariable + "=" + setAside}
	radio.SysProcAttr = &unix.SysProcAttr{Credential: &syscall.Credential{Uid: radioUser, Gid: radioUser}}
	radio.Stdin = os.Stdin
	radio.Stdout = os.Stdout
	radio.Stderr = os.Stderr
	radio.ExtraFiles = []*os.File{signal}
	err = radio.Start()
	_ = signal.Close() // the radio has its own copy
	if err != nil {
		return err
	}
	_ = confirmed.SetReadDeadline(time.Now().Add(trialTime))
	if _, err := confirmed.Read(make([]byte, 1)); err != nil {
		_ = radio.Process.Kill() // it may have ended already
	}
	return radio.Wait()
}
