package audit

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

// This file checks that a radio can talk on each SLN that it should, from the keyset that it should.

// checkTalk finds where the radio is mute, and which keys are beyond its abilities.
func (c *radioCheck) checkTalk() {
	a := &c.Audit
	a.Mute = c.Layout.Mute(&c.Radio)
	if len(a.Mute) > 0 {
		c.addCause(IsMute)
		a.Cannot = append(a.Cannot, fmt.Sprintf("MUTE: it has no key to talk with on SLN/CKR %s", text.Some(a.Mute)))
	}
	for _, group := range byLimit(c.Layout.Unmet) {
		words := fmt.Sprintf("it cannot have %s: %s", text.Some(group.keys), group.limit.Words())
		if group.limit == keyring.NoSuccessor {
			c.addCause(PlanFault)
		} else {
			c.addCause(BeyondAbilities)
			words += "; " + c.auditor.Wording.Say(remedy.SetAbilities)
		}
		a.Cannot = append(a.Cannot, words)
	}
	for _, group := range byLimit(c.Layout.Unheard) {
		a.CannotHear = append(a.CannotHear, fmt.Sprintf("it cannot also hold %s, and does not hear radios that talk "+
			"with that generation: %s", text.Some(group.keys), group.limit.Words()))
	}
	a.Warnings = append(a.Warnings, a.CannotHear...)
}

// limitedKeys are the keys that a radio cannot have for one reason.
type limitedKeys struct {
	limit keyring.Limit
	keys  []string
}

func byLimit(shortfalls []keyring.Shortfall) (groups []limitedKeys) {
	for _, s := range shortfalls {
		i := slices.IndexFunc(groups, func(g limitedKeys) bool { return g.limit == s.Limit })
		if i < 0 {
			i = len(groups)
			groups = append(groups, limitedKeys{limit: s.Limit})
		}
		groups[i].keys = append(groups[i].keys, fmt.Sprintf("%q", s.Key.Label()))
	}
	return groups
}

const idleFormat = "SLN/CKR %d has no planned key in the active keyset; it needs a changeover to keyset %d"

// checkKeyset finds planned SLNs on which the radio cannot transmit as it should.
func (c *radioCheck) checkKeyset() {
	seen := &c.Radio.Seen
	if seen.At.IsZero() && seen.ActiveKeyset == 0 && len(c.Radio.Holdings) == 0 {
		return // its keyset is not known
	}
	if c.Radio.Declared {
		c.warn("its changeover to keyset %d is declared: its user was to make it, and it has not been seen since",
			seen.ActiveKeyset)
	}
	if seen.KeysetUnsaid {
		c.warn("it does not say which keyset is active, so it is taken to be on keyset %d", c.active[0])
	}
	if !slices.Equal(c.active, c.Layout.Keysets) {
		c.checkChangeovers()
	} else if idle := c.Layout.Idle(); len(idle) > 0 && c.Layout.Planned {
		c.differsIf(!c.hasKeyIn(c.active[0]), NeedsChangeover, idleFormat, idle[0].SLN, idle[0].Keyset)
	}
}

func (c *radioCheck) checkChangeovers() {
	for i, to := range c.Layout.Keysets {
		first := slices.IndexFunc(c.Layout.Assignments(), func(a keyring.Assignment) bool { return a.Slot.Keyset == to })
		switch {
		case to == c.active[i]:
		case c.hasKeyIn(c.active[i]) || first < 0:
			c.differs(NeedsChangeover, "it talks with the wrong generation of keys; it needs a changeover to keyset %d", to)
		default:
			c.differs(NeedsChangeover, idleFormat, c.Layout.Assignments()[first].Slot.SLN, to)
		}
	}
}

func (c *radioCheck) hasKeyIn(keyset p25.Keyset) bool {
	for slot := range c.Layout.Slots {
		if slot.Keyset == keyset {
			return true
		}
	}
	return false
}
