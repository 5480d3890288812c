package boot

import (
	"bytes"
	"errors"
	"fmt"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/firmware"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// Update is a package on its way into the idle slot.
type Update struct {
	slots    *Slots
	target   slotName
	signed   firmware.SignedManifest
	manifest firmware.Manifest
}

// Begin checks a manifest for a radio of this product and profile, whose
// security counter is at least floor. If the same package was interrupted, the
// update resumes.
func (s *Slots) Begin(
	seed p25.Secret, signed firmware.SignedManifest, product string, radio profile.Name, floor firmware.Counter,
) (*Update, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	m, err := signed.Verify(seed)
	floor = max(floor, s.state.Counter)
	switch {
	case err != nil:
		return nil, err
	case m.Product != product:
		return nil, fmt.Errorf("the package is for product %q, and this radio is %q; push one for it",
			m.Product, product)
	case m.Profile != radio:
		return nil,
			fmt.Errorf("the package is for the %s profile, and this radio is %s; sign the image for that profile",
				m.Profile, radio)
	case m.Counter < floor:
		return nil, fmt.Errorf(
			"firmware %s is older than the radio allows (security counter %d, the radio's %d); push a newer version",
			m.Version, m.Counter, floor)
	case s.state.Tried:
		return nil, errors.New("other firmware is still on trial; restart the radio")
	}
	u := &Update{slots: s, target: s.state.Active.other(), signed: bytes.Clone(signed), manifest: m}
	return u, s.change(func(r *bootRecord) {
		if idle := r.slot(u.target); idle.Confirmed || !bytes.Equal(idle.Manifest, signed) {
			*idle = slot{Manifest: u.signed}
		}
		r.endTrial()
		r.RolledBack = false
	})
}

// Next is the position of the block that the update needs next.
func (u *Update) Next() int {
	u.slots.mu.Lock()
	defer u.slots.mu.Unlock()
	return u.slots.state.slot(u.target).Blocks
}

// Store checks a block, and keeps it durably.
func (u *Update) Store(seed p25.Secret, block firmware.Block) error {
	s := u.slots
	s.mu.Lock()
	defer s.mu.Unlock()
	if next := s.state.slot(u.target).Blocks; block.Position != next {
		return fmt.Errorf("block %d came where block %d was due", block.Position, next)
	}
	if err := block.Verify(seed, u.signed, u.manifest); err != nil {
		return err
	}
	first := flash.Page(block.Position * pagesPerBlock)
	if err := record.Erase(s.devices[u.target], first, pagesPerBlock); err != nil {
		return err
	}
	if err := record.WriteAll(s.devices[u.target], first, block.Data); err != nil {
		return err
	}
	return s.change(func(r *bootRecord) { r.slot(u.target).Blocks++ })
}

// Finish reads the slot back, and sets it for a trial boot.
func (u *Update) Finish() error {
	s := u.slots
	s.mu.Lock()
	defer s.mu.Unlock()
	if have := s.state.slot(u.target).Blocks; have != u.manifest.Blocks() {
		return fmt.Errorf("only %d of the package's %d blocks came; push it again", have, u.manifest.Blocks())
	}
	if _, err := s.load(u.target); err != nil {
		return errors.Join(err, s.change(func(r *bootRecord) { *r.slot(u.target) = slot{} }))
	}
	return s.change(func(r *bootRecord) { r.Trial = u.target })
}
