package audit

import (
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// checkReadable finds any damaged record that a radio's audit rests on: its own, or that of a key it has or needs.
func (c *radioCheck) checkReadable() {
	c.Damage = c.Radio.Readable()
	for _, key := range c.auditor.damagedKeys() {
		isHeld := slices.ContainsFunc(c.Radio.Holdings, func(h store.Holding) bool { return h.Key == key.Ref })
		isPlanned := key.Status == store.Active && keyring.InGroups(*key, c.Radio.Plan.Groups)
		if c.Damage == nil && (isHeld || isPlanned) {
			c.Damage = key.Readable()
		}
	}
	if c.Damage != nil {
		c.differs(RecordDamaged, "%s", c.auditor.Wording.Explain(c.Damage))
	}
}

func (a *Auditor) damagedKeys() []*store.Key {
	if a.damaged == nil {
		a.damaged = []*store.Key{}
		for _, key := range a.Ring.Keys() {
			if key.Damaged {
				a.damaged = append(a.damaged, key)
			}
		}
	}
	return a.damaged
}
