package programming

import (
	"slices"

	"keywright/app/station/internal/rules/builds"
	"keywright/app/station/internal/rules/keyring"
	"keywright/firmware"
	"keywright/internal/text"
	"keywright/personality/profile"
	"keywright/store"
)

// FirmwareStatus is how a radio's firmware compares with its plan and the library.
type FirmwareStatus string

// The statuses. The first that holds is the radio's.
const (
	FirmwareUnknown FirmwareStatus = "not seen yet"
	FirmwareOffPlan FirmwareStatus = "not as planned"
	// FirmwareBehind means that the library has a later version for its profile.
	FirmwareBehind  FirmwareStatus = "behind"
	FirmwareCurrent FirmwareStatus = "up to date"
)

// RadioFirmware is what a radio last ran, beside what it could.
type RadioFirmware struct {
	Radio   string           `json:"radio"`
	Profile profile.Name     `json:"profile"`
	Runs    firmware.Version `json:"runs"`
	Planned firmware.Version `json:"planned"`
	// Newest is the library's highest version for its profile, or empty.
	Newest firmware.Version `json:"newest"`
	Status FirmwareStatus   `json:"status"`
}

// FleetFirmware compares each Keywright radio in use with the library.
func FleetFirmware(radios []store.Radio, library []store.PackageInfo) []RadioFirmware {
	fleet := []RadioFirmware{}
	for _, radio := range radios {
		if radio.Profile != "" && !keyring.IsGone(radio) {
			fleet = append(fleet, firmwareOf(radio, library))
		}
	}
	slices.SortFunc(fleet, func(a, b RadioFirmware) int { return text.Naturally(a.Radio, b.Radio) })
	return fleet
}

func firmwareOf(radio store.Radio, library builds.Library) RadioFirmware {
	order := func(v firmware.Version) firmware.Counter {
		counter, _ := v.Counter() // what is no version comes first
		return counter
	}
	f := RadioFirmware{Radio: radio.Name, Profile: radio.Profile, Planned: radio.Plan.Firmware}
	f.Runs = library.Running(radio).Version
	for _, p := range library {
		if p.Profile == radio.Profile && order(p.Version) > order(f.Newest) {
			f.Newest = p.Version
		}
	}
	switch {
	case f.Runs == "":
		f.Status = FirmwareUnknown
	case f.Planned != "" && library.Difference(radio, f.Planned) != "":
		f.Status = FirmwareOffPlan
	case order(f.Newest) > order(f.Runs):
		f.Status = FirmwareBehind
	default:
		f.Status = FirmwareCurrent
	}
	return f
}
