package station

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"sync"

	"keywright/devicefw/sim"
	"keywright/internal/remedy"
	"keywright/personality/profile"
	"keywright/serialproto/port"
)

// Desk is what is at hand without a passphrase: the ports, and the simulated
// radios that are kept beside a vault.
type Desk struct {
	folder string
	// Air is shared by the simulated radios.
	Air sim.Air
	// Wording says the remedies in notices, findings and log entries as the
	// front would. Errors carry theirs as values. Set it before any operation.
	Wording remedy.Wording
	// Unlock, if set, opens the vault. It is called only for a simulated radio
	// that is sealed under that, and whoever sets it closes what it returns.
	Unlock func() (*Station, error)
	// AskSecond, if set, gets the second officer where the two-person rule needs one.
	AskSecond func(SecondRequest) (Second, error)

	mu       sync.Mutex
	unlocked *Station
	sims     map[string]*sim.Radio
}

// NewDesk does not open the vault, which need not exist.
func NewDesk(vault string) *Desk {
	return &Desk{folder: vault + ".sims", sims: map[string]*sim.Radio{}}
}

var simName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]{0,63}$`)

// Sim returns a simulated radio, switching it on or making it if need be.
// An empty profile takes it as it is, or makes a standard one.
func (d *Desk) Sim(name string, kind profile.Name) (*sim.Radio, error) {
	if !simName.MatchString(name) {
		return nil, fmt.Errorf("a simulated radio cannot be named %q; "+
			"use letters, digits and dashes, as in sim:unit-1", name)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if radio := d.sims[name]; radio != nil {
		return radio, nil
	}
	radio, err := d.openSim(name, kind)
	if err != nil {
		return nil, err
	}
	d.sims[name] = radio
	d.Air.Join(radio)
	return radio, nil
}

// Sims names the simulated radios.
func (d *Desk) Sims() []string {
	names := []string{}
	folders, _ := os.ReadDir(d.folder) // there is no folder before the first
	for _, folder := range folders {
		if folder.IsDir() {
			names = append(names, folder.Name())
		}
	}
	return names
}

// Ports lists the serial ports and the simulated radios, and opens none.
func (d *Desk) Ports() ([]port.Info, error) {
	ports, err := port.List()
	for _, name := range d.Sims() {
		ports = append(ports, port.Info{Name: SimPrefix + name, Product: "Simulated radio"})
	}
	return ports, err
}

// Close switches off the simulated radios.
func (d *Desk) Close() (err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, radio := range d.sims {
		err = errors.Join(err, radio.Close())
	}
	clear(d.sims)
	return err
}
