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

func (h *hearing) judgeFirmware() {
	h.judgeVersion()
	h.judgeSeed()
}

func (h *hearing) judgeVersion() {
	radio := h.Radio.Radio
	version := cmp.Or(radio.Plan.Firmware, radio.Pushed)
	if version == "" {
		return
	}
	library := builds.Library(h.Library)
	difference := library.Difference(radio, version)
	if difference == "" {
		return
	}
	h.differs(WrongFirmware, "%s", difference)
	h.Needs.Firmware.Version = version

	wanted, isAtHand := library.Newest(version, radio.Profile)
	if !isAtHand {
		return
	}
	h.Needs.Firmware.Concerns = library.Concerns(radio, wanted)
	if radio.Seen.State == native.UpdateOnly && builds.IsSetAside(radio, wanted) {
		h.warn("firmware %s was set aside; %s", version, h.Wording.Say(remedy.RollBack))
	}
}

// SeedOf names a radio's seed: as it last reported it, or else as it was last given.
func SeedOf(radio store.Radio) string {
	if security := radio.Seen.Security; security != nil {
		return security.Seed
	}
	return radio.Seed
}

func (h *hearing) judgeSeed() {
	seed := SeedOf(h.Radio.Radio)
	switch {
	case h.Radio.Seed == SeedErased, seed == h.Seed:
		return
	case seed == "":
		h.differs(WrongFirmware, "it has lost its firmware seed")
		h.Needs.Firmware.SeedLost = true
	case seed == h.Radio.Seed:
		h.differs(WrongFirmware, "it has an old firmware seed")
	default:
		h.differs(WrongFirmware, "it has another firmware seed than this vault gave it")
	}
	h.Needs.Firmware.Seed = true
}
