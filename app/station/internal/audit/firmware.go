package audit

import (
	"cmp"
	"slices"

	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/store"
)

// SeedErased is a radio's Seed once maintenance has erased it.
const SeedErased = "erased"

// FirmwareNeeds is what a radio lacks of its firmware and its seed.
type FirmwareNeeds struct {
	// Version is empty where it runs what it should.
	Version firmware.Version
	Seed    bool
	// SeedLost is set where the radio has erased its seed by itself.
	SeedLost bool
}

func (h *hearing) judgeFirmware() {
	h.judgeVersion()
	h.judgeSeed()
}

func (h *hearing) judgeVersion() {
	seen := h.Radio.Seen
	version := cmp.Or(h.Radio.Plan.Firmware, h.Radio.Pushed)
	if version == "" {
		return
	}
	newest := h.newestPackage(version)
	switch {
	case version != seen.Firmware || seen.State == native.UpdateOnly:
		h.differs("its firmware is %s, and should be %s", seen.Firmware, version)
	case newest != "" && seen.Package != "" && seen.Package != newest:
		h.differs("it runs package %.16s of firmware %s, and should run package %.16s", seen.Package, version, newest)
	default:
		return
	}
	h.Needs.Firmware.Version = version
}

// newestPackage is empty where the library has none of that version for the radio.
func (h *hearing) newestPackage(version firmware.Version) firmware.Hash {
	for _, p := range slices.Backward(h.Library) {
		if p.Version == version && p.Profile == h.Radio.Profile {
			return p.Hash
		}
	}
	return ""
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
		h.differs("it has lost its firmware seed")
		h.Needs.Firmware.SeedLost = true
	case seed == h.Radio.Seed:
		h.differs("it has an old firmware seed")
	default:
		h.differs("it has another firmware seed than this vault gave it")
	}
	h.Needs.Firmware.Seed = true
}
