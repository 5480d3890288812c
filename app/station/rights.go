package station

import (
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/rules/roles"
	"keywright/store"
)

// Right is a kind of work that a role may or may not do.
type Right = roles.Right

// The rights. Reading records, verifying the log and changing one's own passphrase need none.
const (
	MayKeyRadios      = roles.KeyRadios
	MayReportLoss     = roles.ReportLoss
	MayProgramRadios  = roles.ProgramRadios
	MayPlanFleet      = roles.PlanFleet
	MayManageKeys     = roles.ManageKeys
	MayKeepVault      = roles.KeepVault
	MayExportKeys     = roles.ExportKeys
	MayDestroyKeys    = roles.DestroyKeys
	MayShowSecrets    = roles.ShowSecrets
	MayManageOfficers = roles.ManageOfficers
)

// ErrForbidden means that the officer's role does not allow an operation, and nothing was done.
var ErrForbidden = roles.ErrForbidden

// Role is that of the officer who has signed in.
func (s *Station) Role() store.Role { return s.vault.Officer().Role }

// May reports whether the officer has a right, so that a front can offer only that.
func (s *Station) May(right Right) bool { return roles.Check(s.vault.Officer(), right) == nil }

// Allow returns an error unless the officer has a right, and logs a refusal. Each
// method asks it for itself, so a front needs it only to refuse before it asks for input.
func (s *Station) Allow(right Right) error { return s.env().Allow(right) }

type (
	// Second is the second officer of the two-person rule.
	Second = base.Second
	// SecondRequest says what a second officer is to agree to.
	SecondRequest = base.SecondRequest
)
