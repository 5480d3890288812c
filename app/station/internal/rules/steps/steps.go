// Package steps holds the rule that turns an audit into a sync: what is done,
// in which order, and what the officer must be asked first.
//
// The order keeps a key in the active keyset for each planned SLN, wherever
// the cable is pulled:
//
//  1. Erase what nothing needs, to make room.
//  2. Load the keyset that is to be active.
//  3. Change over, if all of that was loaded.
//  4. Load the keys that were in use, and are now only to be heard.
//  5. Erase what else was in use until the changeover.
package steps

import (
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Concern is a reason to ask before a step.
type Concern struct {
	Topic Topic
	// Detail is shown under the step, unless it has no text.
	Detail message.Item
	// Step is the text of the step that raised it.
	Step string
}

// Is reports whether two concerns are the same.
func (c Concern) Is(other Concern) bool {
	return c.Topic == other.Topic && c.Step == other.Step && c.Detail.Text == other.Detail.Text
}

// Consent says whether a step with this concern may be planned. Those that
// are not are withheld.
type Consent func(Concern) bool

// Ask plans every step, for the officer to be asked about them all.
func Ask(Concern) bool { return true }

// Plan is one radio's sync.
type Plan struct {
	Module Module

	EraseFirst []p25.Slot
	Load       []store.PlacedKey
	// Changeovers has at most one for each crypto group.
	Changeovers []Changeover
	LoadAfter   []store.PlacedKey
	EraseLast   []p25.Slot

	// Steps say all that, and Concerns are why it is not routine.
	Steps    []message.Item
	Concerns []Concern
	// Withheld are the steps that had no consent.
	Withheld []message.Item
	// IsShareable is set if a keying line could be allowed one of those for any radio.
	IsShareable bool
}

func isOneRadios(c Concern) bool { return c.Topic == Unshareable || c.Topic == undecided }

// Changeover takes a radio from one keyset to another.
type Changeover struct{ From, To p25.Keyset }

// Touched lists the slots that the plan changes.
func (p Plan) Touched() []p25.Slot {
	slots := slices.Concat(p.EraseFirst, p.EraseLast)
	for _, key := range slices.Concat(p.Load, p.LoadAfter) {
		slots = append(slots, key.Slot())
	}
	return slots
}

// Planner plans one sync.
type Planner struct {
	Plan
	ring    *keyring.Ring
	result  audit.Result
	consent Consent
	active  keyring.Keysets
	// stranded has the keysets that are to be active, and will lack one of their keys.
	stranded []p25.Keyset
}

// NewPlanner starts with nothing to do.
func NewPlanner(ring *keyring.Ring, result audit.Result, consent Consent) *Planner {
	return &Planner{ring: ring, result: result, consent: consent, active: result.Radio.ActiveKeysets()}
}

// take adds a step, unless one of its concerns has no consent.
func (p *Planner) take(step message.Item, concerns ...Concern) bool {
	step.Radio = p.result.Radio.Name
	if !p.consentsTo(concerns) {
		p.Withheld = append(p.Withheld, step)
		p.IsShareable = p.IsShareable || !slices.ContainsFunc(concerns, isOneRadios)
		return false
	}
	p.Steps = append(p.Steps, step)
	for _, concern := range concerns {
		if concern.Detail.Text != "" {
			p.explain(concern.Detail)
		}
		concern.Step = step.Text
		p.Concerns = append(p.Concerns, concern)
	}
	return true
}

// explain adds a line under the last step.
func (p *Planner) explain(detail message.Item) {
	detail.Nested = true
	detail.Radio = p.result.Radio.Name
	p.Steps = append(p.Steps, detail)
}

func (p *Planner) consentsTo(concerns []Concern) bool {
	return !slices.ContainsFunc(concerns, func(c Concern) bool { return c.Topic == undecided || !p.consent(c) })
}
