package steps

import "keywright/app/station/internal/message"

// planFirmware passes over a package that is missing, since the keys matter more.
func (p *Planner) planFirmware(hasPackage bool) {
	needs := p.result.Needs.Firmware
	if needs.SeedLost {
		const text = "it erased its own, as after a tamper, and that key signs firmware for the whole fleet"
		concern := Concern{Detail: message.Itemf(message.Warning, text)}
		p.Module.Seed = p.take(message.Itemf(message.Programs, "give it the firmware signing key again"), concern)
	} else if needs.Seed {
		p.Module.Seed = p.take(message.Itemf(message.Programs, "give it the new firmware signing key"))
	}
	hasSeed := p.Module.Seed || !needs.Seed
	if needs.Version == "" || !hasPackage || !hasSeed {
		return
	}
	var concerns []Concern
	for _, text := range needs.Concerns {
		topic := topicf(message.Warning, "install firmware %s, although %s", needs.Version, text)
		concerns = append(concerns, Concern{Topic: topic, Detail: message.Itemf(message.Warning, "%s", text)})
	}
	p.Module.Firmware = p.take(message.Itemf(message.Programs, "install firmware %s", needs.Version), concerns...)
}
