package steps

import "fmt"

// planFirmware passes over a package that is missing, since the keys matter more.
func (p *Planner) planFirmware(hasPackage bool) {
	needs := p.result.Needs.Firmware
	if needs.SeedLost {
		const text = "it erased its own, as after a tamper, and the seed signs for the whole fleet"
		p.Module.Seed = p.take("give it the firmware seed again", Concern{Topic: Unshareable, Text: text})
	} else if needs.Seed {
		p.Module.Seed = p.take("give it the new firmware seed")
	}
	hasSeed := p.Module.Seed || !needs.Seed
	if needs.Version == "" || !hasPackage || !hasSeed {
		return
	}
	var concerns []Concern
	for _, text := range needs.Concerns {
		topic := Topic(fmt.Sprintf("install firmware %s, although %s", needs.Version, text))
		concerns = append(concerns, Concern{Topic: topic, Text: text})
	}
	p.Module.Firmware = p.take(fmt.Sprintf("install firmware %s", needs.Version), concerns...)
}
