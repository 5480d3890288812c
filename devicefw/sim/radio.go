// Package sim is the loopback simulator: the real module behind the real
// links, with its flash in files, a front panel, and an air that radios share.
package sim

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/internal/files"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// Radio is a simulated radio.
type Radio struct {
	Module *devicefw.Module
	Panel  *Panel

	slots   *boot.Slots
	sensors sensors
	power   sync.Mutex
	on      atomic.Bool

	mu      sync.Mutex
	closed  bool
	ports   map[io.Closer]bool
	serving sync.WaitGroup
	release []func() error
}

// nameplate is what a radio keeps even through a reset.
type nameplate struct {
	Format  int           `json:"format"`
	Serial  native.Serial `json:"serial"`
	Profile profile.Name  `json:"profile"`
}

func readNameplate(folder string, wanted profile.Name) (nameplate, error) {
	path := filepath.Join(folder, "radio.json")
	plate := nameplate{1, native.Serial("SIM-" + rand.Text()[:10]), cmp.Or(wanted, profile.Standard)}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		text, _ = json.Marshal(plate) // strings always encode
		return plate, files.Write(path, text)
	}
	if err != nil || json.Unmarshal(text, &plate) != nil || plate.Format != 1 {
		return plate, fmt.Errorf("%s is damaged, or from a newer release; use another folder", path)
	}
	if wanted != "" && wanted != plate.Profile {
		return plate, fmt.Errorf("the radio in %s has the %s profile, not %s; use another folder", folder, plate.Profile, wanted)
	}
	return plate, nil
}

// Open switches on the radio that is kept in a folder, or makes a new one
// there. An empty profile takes the radio as it is, or makes a standard one.
func Open(folder string, kind profile.Name) (_ *Radio, err error) {
	if _, err := profile.Lookup(cmp.Or(kind, profile.Standard)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(folder, "lock"))
	if held, err := lock.TryLock(); err != nil || !held {
		return nil, cmp.Or(err, fmt.Errorf("the simulated radio in %s is busy; close the other program that runs it", folder))
	}
	r := &Radio{sensors: sensors(folder), ports: map[io.Closer]bool{}, release: []func() error{lock.Unlock}}
	defer func() {
		if err != nil {
			_ = r.Close()
		}
	}()
	plate, err := readNameplate(folder, kind)
	if err != nil {
		return nil, err
	}
	devices := map[string]flash.Device{}
	for name, pages := range map[string]int{"module": devicefw.FlashPages, "boot": boot.RecordPages, "slot-a": boot.SlotPages, "slot-b": boot.SlotPages} {
		file, err := flash.OpenFile(filepath.Join(folder, name+".flash"), pages)
		if err != nil {
			return nil, err
		}
		devices[name], r.release = file, append(r.release, file.Close)
	}
	if r.slots, err = boot.Open(devices["boot"], devices["slot-a"], devices["slot-b"]); err != nil {
		return nil, err
	}
	r.Module, err = devicefw.New(devicefw.Hardware{
		Serial: plate.Serial, Profile: plate.Profile, Flash: devices["module"], Firmware: r.slots, Sensors: r.sensors,
		Restart: func() { _ = r.powerUp() }, // a failure shows in the radio's status
	})
	if err != nil {
		return nil, err
	}
	r.Panel = &Panel{radio: r}
	return r, r.powerUp()
}

// powerUp is the boot stage. It stores and checks an image as the board
// does, but runs the module that is compiled in.
func (r *Radio) powerUp() error {
	r.power.Lock()
	defer r.power.Unlock()
	defer r.on.Store(true)
	for range 2 {
		if _, err := r.slots.Boot(); err != nil {
			return err
		}
		// A fault leaves the module in a state that says so.
		if _ = r.Module.PowerUp(); !r.slots.Info().OnTrial {
			break
		}
	}
	return nil
}

func (r *Radio) powerDown() {
	r.power.Lock()
	defer r.power.Unlock()
	r.on.Store(false)
	r.Module.Shutdown()
}

// Close pulls all cables, and switches the radio off.
func (r *Radio) Close() (err error) {
	r.mu.Lock()
	r.closed = true
	for p := range r.ports {
		_ = p.Close()
	}
	r.mu.Unlock()
	r.serving.Wait()
	if r.Module != nil {
		r.powerDown()
	}
	for _, release := range slices.Backward(r.release) {
		err = errors.Join(err, release())
	}
	r.release = nil
	return err
}

// sensors latch each alarm as a file in the radio's folder.
type sensors string

const (
	tamperLatch = "tampered"
	backupLatch = "backup-lost"
)

func (s sensors) trip(latch string) error { return files.Write(filepath.Join(string(s), latch), nil) }

func (s sensors) tripped(latch string) bool {
	_, err := os.Stat(filepath.Join(string(s), latch))
	return err == nil
}

func (s sensors) Alarms() devicefw.Alarms {
	return devicefw.Alarms{Tamper: s.tripped(tamperLatch), BackupPowerLost: s.tripped(backupLatch)}
}

// Acknowledge fails safe: a latch that stays erases the keys again.
func (s sensors) Acknowledge(alarms devicefw.Alarms) {
	for latch, seen := range map[string]bool{tamperLatch: alarms.Tamper, backupLatch: alarms.BackupPowerLost} {
		if seen {
			_ = os.Remove(filepath.Join(string(s), latch))
		}
	}
}
