// Package sim is the loopback simulator: the real module behind the real
// links, with its flash in files, a front panel, and an air that radios share.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/devicefw/internal/state"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// Radio is a simulated radio.
type Radio struct {
	Module *devicefw.Module
	Panel  *Panel

	slots   *boot.Slots
	sensors sensors
	sealer  *sealer
	power   sync.Mutex
	on      atomic.Bool

	mu      sync.Mutex
	closed  bool
	ports   map[io.Closer]bool
	serving sync.WaitGroup
	release []func() error
}

// Open switches on the radio that is kept in a folder, or makes a new one
// there. An empty profile takes the radio as it is, or makes a standard one.
// A radio that has been sealed gives ErrSealed.
func Open(folder string, kind profile.Name) (*Radio, error) {
	return open(folder, kind, p25.Secret{})
}

// OpenSealed is Open for a radio whose keys, seeds and passwords are sealed
// under a key of KeySize bytes. One that is not sealed yet is sealed in place.
// One that is sealed under another key gives ErrWrongKey.
func OpenSealed(folder string, kind profile.Name, key p25.Secret) (*Radio, error) {
	if key.Len() == 0 {
		return nil, errors.New("there is no key to seal the radio under")
	}
	return open(folder, kind, key)
}

func open(folder string, kind profile.Name, key p25.Secret) (*Radio, error) {
	if _, err := profile.Lookup(cmp.Or(kind, profile.Standard)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(folder, "lock"))
	held, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !held {
		return nil, fmt.Errorf("the simulated radio in %s is busy; close the other program that runs it", folder)
	}
	r := &Radio{sensors: sensors(folder), ports: map[io.Closer]bool{}, release: []func() error{lock.Unlock}}
	if err := r.start(folder, kind, key); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Radio) start(folder string, kind profile.Name, key p25.Secret) error {
	plate, err := readNameplate(folder, kind)
	if err != nil {
		return err
	}
	r.sealer = &sealer{folder: folder, plate: plate}
	r.release = append(r.release, r.sealer.wipe)
	if key.Len() > 0 {
		err = r.sealer.useKey(key)
	} else if r.Sealed() {
		err = fmt.Errorf("the simulated radio in %s: %w", folder, ErrSealed)
	}
	if err != nil {
		return err
	}
	moduleFlash, err := r.openFlash(folder)
	if err != nil {
		return err
	}
	r.Module, err = devicefw.New(devicefw.Hardware{
		Serial:   plate.Serial,
		Profile:  plate.Profile,
		Flash:    moduleFlash,
		Firmware: r.slots,
		Sensors:  r.sensors,
		Secret:   r.sealer,
		Restart:  func() { _ = r.powerUp() }, // a failure shows in the radio's status
	})
	if err != nil {
		return err
	}
	r.Panel = &Panel{radio: r}
	if plate.NextSeal != "" {
		if err := r.finishResealing(key); err != nil {
			return err
		}
	}
	if err := r.powerUp(); err != nil {
		return err
	}
	// Power-up leaves the flash of a radio in update-only as it is.
	if key.Len() > 0 && !r.Module.Status().Security.Sealed {
		return r.Module.SealFlash()
	}
	return nil
}

// openFlash opens the firmware's slots, and returns the module's own flash.
func (r *Radio) openFlash(folder string) (module flash.Device, err error) {
	sizes := map[string]int{
		"module": devicefw.FlashPages,
		"boot":   boot.RecordPages,
		"slot-a": boot.SlotPages,
		"slot-b": boot.SlotPages,
	}
	devices := map[string]flash.Device{}
	for name, pages := range sizes {
		file, err := flash.OpenFile(filepath.Join(folder, name+".flash"), pages)
		if err != nil {
			return nil, err
		}
		devices[name] = file
		r.release = append(r.release, file.Close)
	}
	r.slots, err = boot.Open(devices["boot"], devices["slot-a"], devices["slot-b"])
	return devices["module"], err
}

// Seal seals the flash of a radio that is open, on or off, as OpenSealed
// would, and overwrites the plain copy. Its links stay up. With the key that
// it already has it does nothing, and with another it moves the flash under that.
func (r *Radio) Seal(key p25.Secret) error {
	r.power.Lock()
	defer r.power.Unlock()
	if r.Sealed() {
		return r.reseal(key)
	}
	if err := r.sealer.useKey(key); err != nil {
		return err
	}
	return r.Module.SealFlash()
}

func (r *Radio) reseal(key p25.Secret) error {
	isOther, err := r.sealer.beginKeyChange(key)
	if err != nil || !isOther {
		return err
	}
	if err := r.Module.ResealFlash(key); err != nil {
		return err
	}
	return r.sealer.finishKeyChange(key)
}

// finishResealing completes a change of key that a crash interrupted. It fails with ErrWrongKey if the
// flash is under the other key.
func (r *Radio) finishResealing(key p25.Secret) error {
	err := r.Module.SealFlash()
	if errors.Is(err, state.ErrSealed) {
		return r.sealer.wrongKey()
	}
	if err != nil {
		return err
	}
	return r.sealer.finishKeyChange(key)
}

// Sealed reports whether the radio needs a key to be opened.
func (r *Radio) Sealed() bool { return r.sealer.isSealed() }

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
		_ = r.Module.PowerUp() // a fault leaves the module in a state that says so
		if !r.slots.Info().OnTrial {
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
