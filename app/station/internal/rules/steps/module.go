package steps

import (
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/audit"
)

// Module is the steps that only a Keywright radio takes, in their order. They
// come before the keys, but for the last.
type Module struct {
	Seed, Firmware, ModulePassword, Personality bool
	// Alarms are acknowledged once all else is mended.
	Alarms bool
}

// Write is what writing the planned personality would do.
type Write struct {
	Changes []message.Item
	// Warnings are those that erase keys or weaken privacy.
	Warnings []message.Item
}

// PlanModule plans what the audit found lacking. hasPackage says that the
// library has the firmware, and write is nil where none can be made now.
func (p *Planner) PlanModule(hasPackage bool, write *Write) {
	needs := p.result.Needs
	p.planFirmware(hasPackage)
	if needs.ModulePassword {
		p.Module.ModulePassword = p.take(message.Itemf(message.Programs, "set its module password again"))
	}
	if write != nil {
		p.planWrite(*write)
	}
	if needs.Alarms && len(p.Withheld) == 0 {
		p.Module.Alarms = p.take(message.Itemf(message.Programs, "acknowledge its tamper or backup power alarm"))
	}
}

func (p *Planner) planWrite(write Write) {
	var concerns []Concern
	for _, warning := range write.Warnings {
		concerns = append(concerns, Concern{Topic: Unshareable, Detail: warning})
	}
	step := message.Itemf(message.Programs, "write personality %s", audit.RevisionName(*p.result.Needs.Personality))
	p.Module.Personality = p.take(step, concerns...)
	if !p.Module.Personality {
		return
	}
	for _, change := range write.Changes {
		p.explain(change)
	}
}
