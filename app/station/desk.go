package station

import (
	"context"

	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/rekeying"
	"keywright/app/station/internal/sims"
	"keywright/devicefw/sim"
	"keywright/internal/remedy"
	"keywright/keyloader/rekey"
	"keywright/personality/profile"
	"keywright/serialproto/adapter"
	"keywright/serialproto/port"
	"keywright/store"
)

// Desk is what is at hand without a passphrase: the ports, and the simulated
// radios that are kept beside a vault.
type Desk struct {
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

	sims *sims.Set
}

// NewDesk does not open the vault, which need not exist.
func NewDesk(vault string) *Desk {
	d := &Desk{}
	d.sims = sims.New(vault, &d.Air, d.unlockVault)
	return d
}

func (d *Desk) unlockVault() (*store.Vault, error) {
	if d.Unlock == nil {
		return nil, nil
	}
	s, err := d.Unlock()
	if err != nil {
		return nil, err
	}
	return s.vault, nil
}

// Sim returns a simulated radio, switching it on or making it if need be.
// An empty profile takes it as it is, or makes a standard one.
func (d *Desk) Sim(name string, kind profile.Name) (*sim.Radio, error) { return d.sims.Get(name, kind) }

// Sims names the simulated radios.
func (d *Desk) Sims() []string { return d.sims.Names() }

// Ports lists the serial ports and the simulated radios, and opens none.
func (d *Desk) Ports() ([]port.Info, error) { return d.sims.Ports() }

// MatchPorts expands patterns to the ports that are there now.
func (d *Desk) MatchPorts(patterns []string) []string { return d.sims.MatchPorts(patterns) }

// Adapter reads a key fill adapter's details and, if asked, has it test its wiring.
func (d *Desk) Adapter(ctx context.Context, t Target, selfTest bool) (adapter.Details, error) {
	return keying.ReadAdapter(ctx, d.sims, t, selfTest)
}

// Doctor follows the chain from a port to what its radio will list, and changes nothing.
func (d *Desk) Doctor(ctx context.Context, t Target) (Checkup, error) {
	return keying.Doctor(ctx, d.sims, t, d.Wording)
}

// Forward delivers a bundle's unanswered messages, and puts the answers in it.
func (d *Desk) Forward(ctx context.Context, t Target, bundle *rekey.Bundle) error {
	return rekeying.Forward(ctx, d.sims, t, bundle)
}

// Close switches off the simulated radios.
func (d *Desk) Close() error { return d.sims.Close() }
