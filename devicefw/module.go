// Package devicefw is the cryptographic module of a P25 radio: its keys, its
// personality, and the rules by which its calls are private.
//
// A radio's own program makes one [Module] from the [Hardware] that it has,
// and calls [Module.PowerUp]. It then hands the module
//
//   - the serial port, with [Module.Serve], for the owner's laptop;
//   - key fill messages and rekey packets, with [Module.Fill] and [Module.Rekey];
//   - what the user does, with [Module.Select], [Module.Transmit] and the like;
//   - what it hears, with [Module.Receive].
//
// The vocoder and the RF stay outside. Two rules hold throughout: no service
// returns a key, and a private call never falls back to clear. A Module is
// safe for concurrent use.
package devicefw

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"sync"
	"time"

	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/devicefw/internal/state"
	"keywright/devicefw/otar"
	"keywright/devicefw/selftest"
	"keywright/firmware"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// Hardware is what a module runs on. Only Serial and Flash are required.
type Hardware struct {
	Serial native.Serial
	// Profile defaults to the standard one.
	Profile profile.Name
	Flash   flash.Device
	// Entropy defaults to the operating system's.
	Entropy io.Reader
	// Now defaults to time.Now. Only differences are used.
	Now func() time.Time
	// Sensors is nil in a radio with no tamper input.
	Sensors Sensors
	// Secret is nil where a copy of the flash gives up the keys.
	Secret SecretSource

	// Firmware is nil in a radio that takes no updates.
	Firmware *boot.Slots
	// Product is what a package must be for. It defaults to firmware.Product.
	Product string
	// Version, if set, is reported in place of the running package's.
	Version firmware.Version
	// Restart is called once the laptop has hung up after an update or a reset.
	Restart func()

	Probe selftest.Probe
}

// Module is one radio's cryptographic module.
type Module struct {
	hw     Hardware
	limits profile.Profile

	mu sync.Mutex
	// powerCycle counts power-ups, so that a call or a self-test that began before the last one ends.
	powerCycle int
	ram
}

// ram is what a power cycle loses.
type ram struct {
	// phase is Off, SelfTest, Operational, Error or UpdateOnly. The other
	// states are kinds of Operational.
	phase        native.State
	loadingUntil time.Time
	faults       []native.Fault
	// stoppedBy is the fault that led to the error or update-only state.
	stoppedBy error
	// clearOnly is set where a cipher failed its test, and the profile still allows clear calls.
	clearOnly, linkCipherFailed bool
	restart                     bool
	// onTrial is set during the power-up of firmware that is not confirmed.
	onTrial bool
	// awaitingTrial is the package that the next power-up will try, if any.
	awaitingTrial firmware.Hash
	// stateUnreadable is set where only the ownership could be read from flash.
	stateUnreadable bool

	stored   *state.Store
	state    *state.State
	log      errorLog
	random   generator
	identity *native.Identity
	options  []native.Option
	logins   map[native.Password]*login
	warmTEK  otar.TEK
	channels map[*Channel]bool

	personality *model.Personality
	digest      string
	controls
}

// New makes a module that is switched off.
func New(hw Hardware) (*Module, error) {
	limits, err := profile.Lookup(cmp.Or(hw.Profile, profile.Standard))
	if err != nil {
		return nil, err
	}
	if hw.Serial == "" || hw.Flash == nil || hw.Flash.Pages() < FlashPages {
		return nil, fmt.Errorf("a module needs a serial number, and %d pages of flash", FlashPages)
	}
	if hw.Entropy == nil {
		hw.Entropy = rand.Reader
	}
	if hw.Now == nil {
		hw.Now = time.Now
	}
	hw.Product = cmp.Or(hw.Product, firmware.Product)
	m := &Module{hw: hw, limits: limits}
	m.wipeRAM()
	return m, nil
}

// Profile is the kind of radio that the module is.
func (m *Module) Profile() profile.Profile { return m.limits }

func (m *Module) blank() *state.State {
	return state.Blank(native.Config{FillPort: native.FillOpen, Tamper: m.limits.Tamper, Rekey: m.limits.Rekey})
}

func (m *Module) wipeRAM() {
	if m.state != nil {
		m.dropVolatileKeys()
		m.state.WipeReplaced(&state.State{})
		m.random.wipe()
	}
	m.powerCycle++
	m.ram = ram{
		phase:    native.Off,
		state:    m.blank(),
		channels: map[*Channel]bool{},
		logins:   map[native.Password]*login{},
	}
	m.privateUntil = map[model.Ref]time.Time{}
	for _, kind := range passwordKinds {
		m.logins[kind] = &login{lastTry: m.hw.Now()}
	}
}

// Shutdown finishes any write, and wipes RAM.
func (m *Module) Shutdown() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.wipeRAM()
}

// PowerUp reads the flash and runs the self-tests. Firmware on trial is
// confirmed if they pass, and the radio can do all that it could before. It
// returns the fault that left the module in the error or update-only state;
// it still serves status, zeroize and reset there.
func (m *Module) PowerUp() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.wipeRAM()
	m.phase = native.SelfTest
	if m.hw.Firmware != nil && m.hw.Firmware.Info().OnTrial {
		return m.powerUpOnTrial()
	}
	if err := m.load(); err != nil {
		return m.halt(native.FlashFault, err)
	}
	// Keys must go after a tamper even if a test is about to fail.
	if err := m.eraseWhatIsDue(); err != nil {
		return err
	}
	m.runSelfTests()
	if m.phase != native.Operational || m.clearOnly {
		return m.stoppedBy
	}
	return m.saveAfterConfirmation()
}

// powerUpOnTrial powers up firmware that is not confirmed. It handles alarms only once the trial has
// passed, so that after a rollback the old firmware still finds them latched.
func (m *Module) powerUpOnTrial() error {
	if !m.tryFirmware() {
		return m.stoppedBy
	}
	if err := m.stored.Tidy(); err != nil {
		return m.halt(native.FlashFault, err)
	}
	if err := m.eraseWhatIsDue(); err != nil {
		return err
	}
	if err := m.makeSecrets(); err != nil {
		return err
	}
	return m.saveAfterConfirmation()
}

func (m *Module) eraseWhatIsDue() error {
	if err := m.checkSensors(); err != nil {
		return err
	}
	// The power may have been cut between the last guess and its penalty.
	if m.state.Passwords[native.ModulePassword].Wrong >= moduleTries {
		return m.eraseForGuessing()
	}
	return nil
}

// Restart is a soft reset, which leaves the error state and ends every login.
// It needs no login. Hardware that has its own Restart does the work.
func (m *Module) Restart() error {
	if m.hw.Restart == nil {
		return m.PowerUp()
	}
	m.hw.Restart()
	return nil
}
