package audit

import (
	"cmp"

	"keywright/app/station/internal/rules/builds"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/serialproto/native"
	"keywright/store"
)

// SeedErased is a radio's Seed once maintenance has erased it.
const SeedErased = "erased"

// FirmwareNeeds is what a radio lacks of its firmware and its seed.
type FirmwareNeeds struct {
	// Version is empty where it runs what it should.
	Version firmware.Version
	// Concerns are the reasons to ask before it is installed.
	Concerns []string
	Seed     bool
	// SeedLost is set where the radio has erased its seed by itself.
	SeedLost bool
}

func (c *radioCheck) checkFirmware() {
	c.checkVersion()
	c.checkSeed()
}

func (c *radioCheck) checkVersion() {
	radio := c.Radio.Radio
	version := cmp.Or(radio.Plan.Firmware, radio.Pushed)
	if version == "" {
		return
	}
	library := builds.Library(c.auditor.Library)
	difference := library.Difference(radio, version)
	if difference == "" {
		return
	}
	c.differs(WrongFirmware, "%s", difference)
	c.Needs.Firmware.Version = version

	wanted, isAtHand := library.Newest(version, radio.Profile)
	if !isAtHand {
		return
	}
	c.Needs.Firmware.Concerns = library.Concerns(radio, wanted)
	if radio.Seen.State == native.UpdateOnly && builds.IsSetAside(radio, wanted) {
		c.warn("firmware %s was set aside; %s", version, c.auditor.Wording.Say(remedy.RollBack))
	}
}

// SeedOf names a radio's seed: as it last reported it, or else as it was last given.
func SeedOf(radio store.Radio) string {
	if security := radio.Seen.Security; security != nil {
		return security.Seed
	}
	return radio.Seed
}

func (c *radioCheck) checkSeed() {
	seed := SeedOf(c.Radio.Radio)
	switch {
	case c.Radio.Seed == SeedErased, seed == c.auditor.Seed:
		return
	case seed == "":
		c.differs(WrongFirmware, "it has lost its firmware signing key")
		c.Needs.Firmware.SeedLost = true
	case seed == c.Radio.Seed:
		c.differs(WrongFirmware, "it has an old firmware signing key")
	default:
		c.differs(WrongFirmware, "it has another firmware signing key than this vault gave it")
	}
	c.Needs.Firmware.Seed = true
}
