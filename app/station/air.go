package station

import (
	"context"

	"keywright/app/station/internal/ops/air"
	airrules "keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

type (
	// AirImport says which recordings and logs to read.
	AirImport = air.Import
	// AirImported is what they show.
	AirImported = air.Imported
	// AirFault is a file or a line that was not read.
	AirFault = air.Fault
	// AirFinding is one kind of call from a transmitter that uses a radio's ID.
	AirFinding = airrules.Finding
	// AirDismissal says which findings to set aside, and why.
	AirDismissal = air.Dismissal
	// HeardDay is the radios that were first heard on a job's new keys on one day.
	HeardDay = keyring.HeardDay
)

// AirKinds lists the kinds of finding, the most urgent first.
func AirKinds() []store.AirKind { return airrules.Kinds() }

// IsAirPath reports whether a path is a folder, or a file that ImportAir reads.
func IsAirPath(path string) bool { return air.Recognize(path) }

// ImportAir reads what monitoring programs recorded, and keeps what that shows of each radio.
// Any officer may, but no call is decrypted for one who may not key radios.
func (s *Station) ImportAir(ctx context.Context, order AirImport) (AirImported, error) {
	return air.ImportFiles(ctx, s.env(), order)
}

// AirFindings lists all that the vault keeps, the most urgent first.
func (s *Station) AirFindings() ([]AirFinding, error) { return air.Findings(s.env()) }

// AirNetwork is our WACN and system in hex, as an import last gave them.
func (s *Station) AirNetwork() (wacn, system string, err error) { return air.Network(s.env()) }

// DismissAir sets findings aside until a later call, and returns them.
func (s *Station) DismissAir(order AirDismissal) ([]AirFinding, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return nil, err
	}
	return air.Dismiss(s.env(), order)
}
