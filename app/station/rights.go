package station

import (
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
func (s *Station) May(right Right) bool { return s.Allow(right) == nil }

// Allow is the one place where a role is enforced. Operations ask it for
// themselves; a front need only to refuse before it asks for input.
func (s *Station) Allow(right Right) error { return roles.Check(s.vault.Officer(), right) }
