// Package roles holds the rule of who may do what.
package roles

import (
	"errors"
	"fmt"
	"slices"

	"keywright/store"
)

// Right is a kind of work, in words that follow "may".
type Right string

func (r Right) String() string { return string(r) }

// The rights. Reading records, verifying the log and changing one's own passphrase need none.
// Their words are released values, and so keep their spelling.
const (
	KeyRadios      Right = "key, sync or audit radios"
	ReportLoss     Right = "report a loss"
	ProgramRadios  Right = "enrol, program or reset radios"
	PlanFleet      Right = "change the fleet's records and plans"
	ManageKeys     Right = "generate, import or change keys"
	KeepVault      Right = "back up or restore the vault"
	ExportKeys     Right = "export keys"
	DestroyKeys    Right = "destroy keys"
	ShowSecrets    Right = "show a secret"
	ManageOfficers Right = "manage officers"
	TrustSigner    Right = "trust a new signer of kits, in a vault that has keys of its own"
)

type grant struct {
	to          []store.Role
	needsSecond bool
}

var (
	custodians = []store.Role{store.Custodian}
	andLoaders = []store.Role{store.Custodian, store.Loader}
)

var table = map[Right]grant{
	KeyRadios:      {to: andLoaders},
	ReportLoss:     {to: andLoaders},
	ProgramRadios:  {to: custodians},
	PlanFleet:      {to: custodians},
	ManageKeys:     {to: custodians},
	KeepVault:      {to: custodians},
	TrustSigner:    {to: custodians},
	ExportKeys:     {to: custodians, needsSecond: true},
	DestroyKeys:    {to: custodians, needsSecond: true},
	ShowSecrets:    {to: custodians, needsSecond: true},
	ManageOfficers: {to: custodians, needsSecond: true},
}

// ErrForbidden means that an officer's role lacks a right.
var ErrForbidden = errors.New("may not")

// Check refuses an officer who lacks a right.
func Check(who store.Officer, right Right) error {
	if slices.Contains(table[right].to, who.Role) {
		return nil
	}
	return fmt.Errorf("%s %q %w %s; ask a custodian", who.Role, who.Name, ErrForbidden, right)
}

// NeedsSecond reports whether the two-person rule applies to a right.
func NeedsSecond(right Right) bool { return table[right].needsSecond }
