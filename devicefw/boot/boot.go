// Package boot keeps a radio's firmware: a read-only factory image, and two
// slots that updates take turns in.
//
// An update streams into the idle slot. The next [Slots.Boot] gives it one
// trial; unless the new code calls [Slots.Confirm], the Boot after that
// returns to the old. Only confirmation advances the security counter.
package boot

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/firmware"
)

// The flash that firmware needs, in pages.
const (
	RecordPages = 4
	SlotPages   = firmware.MaxSize / flash.PageSize

	pagesPerBlock = firmware.BlockSize / flash.PageSize
)

// slotName is empty for the factory image, or for none.
type slotName string

const (
	slotA slotName = "a"
	slotB slotName = "b"
)

func (n slotName) other() slotName {
	if n == slotA {
		return slotB
	}
	return slotA
}

type slot struct {
	Manifest firmware.SignedManifest `json:"manifest"`
	// Blocks counts those that were received and stored.
	Blocks    int  `json:"blocks"`
	Confirmed bool `json:"confirmed"`
}

// bootFormat is frozen, and so is bootRecord. A board's boot stage cannot be
// updated: it stops at another format, and drops fields that it does not know.
const bootFormat record.Format = 1

type bootRecord struct {
	Active     slotName         `json:"active"`
	Trial      slotName         `json:"trial"`
	Tried      bool             `json:"tried"`
	RolledBack bool             `json:"rolled_back"`
	Counter    firmware.Counter `json:"counter"`
	// Lost is set from the loss of this record until the next update.
	Lost bool `json:"lost"`
	A    slot `json:"a"`
	B    slot `json:"b"`
}

func (r *bootRecord) slot(name slotName) *slot {
	if name == slotA {
		return &r.A
	}
	return &r.B
}

func (r *bootRecord) running() slotName {
	if r.Tried {
		return r.Trial
	}
	return r.Active
}

func (r *bootRecord) endTrial() {
	r.Trial = ""
	r.Tried = false
}

// mayRun reports whether a slot was confirmed once, and is not too old now.
func (r *bootRecord) mayRun(name slotName) bool {
	m, err := r.slot(name).Manifest.Parse()
	return err == nil && r.slot(name).Confirmed && m.Counter >= r.Counter
}

// Slots is the firmware in a radio's flash.
type Slots struct {
	mu      sync.Mutex
	devices map[slotName]flash.Device
	stored  *record.Record
	state   bootRecord
	// setAside says why the factory image runs, whatever the slots hold.
	setAside error
}

// Open reads the boot record, of RecordPages, for two slots of SlotPages. A
// record that is lost or cannot be read leaves the factory image in
// update-only, and stays as it is until an update begins.
func Open(bootFlash, a, b flash.Device) (*Slots, error) {
	stored, value, err := record.OpenOrDiscard(bootFlash)
	if err != nil {
		return nil, err
	}
	s := &Slots{devices: map[slotName]flash.Device{slotA: a, slotB: b}, stored: stored}
	if value.Decode(bootFormat, &s.state) {
		return s, nil
	}
	// With no record, empty slots mean a new radio, or that its first save was cut.
	first, err := record.ReadAll(a, 8)
	if err != nil {
		return nil, err
	}
	s.state = factoryRecord()
	s.state.Lost = value != nil || len(bytes.Trim(first, "\xff")) > 0
	return s, nil
}

func factoryRecord() bootRecord {
	counter, _ := firmware.FactoryVersion.Counter() // the version is well formed
	return bootRecord{Counter: counter}
}

func (s *Slots) change(edit func(*bootRecord)) error {
	next := s.state
	edit(&next)
	if err := s.stored.SaveJSON(bootFormat, next); err != nil {
		return err
	}
	s.state = next
	return nil
}

// load returns a slot's control element, if all its elements are whole.
func (s *Slots) load(name slotName) (control []byte, err error) {
	return readSlot(s.devices[name], s.state.slot(name).Manifest)
}

func readSlot(device flash.Device, manifest firmware.SignedManifest) (control []byte, err error) {
	m, err := manifest.Parse()
	if err != nil {
		return nil, err
	}
	first := 0
	for _, e := range m.Elements {
		pages := e.Blocks() * pagesPerBlock
		image, err := record.ReadAll(flash.Region(device, flash.Page(first), pages), e.Size)
		if err != nil {
			return nil, err
		}
		if firmware.HashOf(image) != e.Hash {
			return nil, fmt.Errorf("the %s element of firmware %s does not match its hash", e.Kind, m.Version)
		}
		first += pages
		if e.Kind == firmware.Control {
			control = image
		}
	}
	return control, nil
}

// Boot chooses what runs at this power-up, and returns its control element.
// With nil the factory image runs; if that is for want of a good slot, Check
// fails, and the module stays in update-only.
func (s *Slots) Boot() (control []byte, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state.Trial != "" {
		if !s.state.Tried {
			if control, err := s.load(s.state.Trial); err == nil {
				return control, s.change(func(r *bootRecord) { r.Tried = true })
			}
		}
		err := s.change(func(r *bootRecord) {
			*r.slot(r.Trial) = slot{}
			r.endTrial()
			r.RolledBack = true
		})
		if err != nil {
			return nil, err
		}
	}
	if s.state.Active == "" {
		return nil, nil
	}
	if control, err := s.load(s.state.Active); err == nil {
		return control, nil
	}
	spare := s.state.Active.other()
	if s.state.mayRun(spare) {
		if control, err := s.load(spare); err == nil {
			return control, s.change(func(r *bootRecord) { r.Active = spare })
		}
	}
	return nil, nil
}

// SetAside is for a factory image that a boot stage started without calling
// Boot. It makes Check fail with the cause, and changes nothing in flash.
func (s *Slots) SetAside(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setAside = cause
}

// Check is the firmware integrity test, of the slot that should be running.
func (s *Slots) Check() error {
	// The hashing is slow, and must not hold up a status or a zeroize.
	s.mu.Lock()
	state := s.state
	setAside := s.setAside
	s.mu.Unlock()
	if setAside != nil {
		return setAside
	}
	if name := state.running(); name != "" {
		_, err := readSlot(s.devices[name], state.slot(name).Manifest)
		return err
	}
	if state.Lost {
		return errors.New("the boot record was damaged, or cannot be read")
	}
	return nil
}

// Confirm keeps the code that is on trial, if any is.
func (s *Slots) Confirm() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.state.Tried {
		return nil
	}
	m, err := s.state.slot(s.state.Trial).Manifest.Parse()
	if err != nil {
		return err
	}
	return s.change(func(r *bootRecord) {
		r.slot(r.Trial).Confirmed = true
		r.Active = r.Trial
		r.Counter = m.Counter
		r.endTrial()
		r.RolledBack = false
		r.Lost = false
	})
}

// Info describes the firmware that should be running.
type Info struct {
	Version firmware.Version
	// Package is empty for the factory image.
	Package firmware.Hash
	Counter firmware.Counter
	// Pending is set from the end of an update until it is confirmed or rolled back. OnTrial is set while
	// it runs unconfirmed.
	Pending, OnTrial, RolledBack bool
}

// Info describes the firmware from the boot record in RAM, and reads no flash.
func (s *Slots) Info() Info {
	s.mu.Lock()
	defer s.mu.Unlock()
	info := Info{
		Version: firmware.FactoryVersion, Counter: s.state.Counter,
		Pending: s.state.Trial != "", OnTrial: s.state.Tried, RolledBack: s.state.RolledBack,
	}
	if name := s.state.running(); name != "" {
		signed := s.state.slot(name).Manifest
		m, _ := signed.Parse() // a manifest that does not parse fails Check
		info.Version = m.Version
		info.Package = signed.Hash()
	}
	return info
}

// Erase returns to the factory image, and empties both slots.
func (s *Slots) Erase() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.change(func(r *bootRecord) { *r = factoryRecord() }); err != nil {
		return err
	}
	return errors.Join(record.Erase(s.devices[slotA], 0, SlotPages), record.Erase(s.devices[slotB], 0, SlotPages))
}
