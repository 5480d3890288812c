package station

import (
	"errors"
	"fmt"

	"keywright/app/station/internal/roles"
	"keywright/internal/remedy"
	"keywright/serialproto/p25"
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

// Second is the second officer of the two-person rule.
type Second struct {
	Name string
	// Passphrase is wiped once it has been checked.
	Passphrase p25.Secret
}

// Role is that of the officer who has signed in.
func (s *Station) Role() store.Role { return s.vault.Officer().Role }

// May reports whether the officer has a right, so that a front can offer only that.
func (s *Station) May(right Right) bool { return s.Allow(right) == nil }

// Allow is the one place where a role is enforced. Operations ask it for
// themselves; a front need only to refuse before it asks for input.
func (s *Station) Allow(right Right) error { return roles.Check(s.vault.Officer(), right) }

// seconded is Allow for work that the two-person rule covers. It returns the
// station to do that with, whose log entries name the second officer.
func (s *Station) seconded(right Right) (*Station, error) {
	if err := s.Allow(right); err != nil {
		return nil, err
	}
	staff, err := s.Staff()
	if err != nil || !staff.TwoPersonRule || !roles.IsGrave(right) {
		return s, err
	}
	var second Second
	if s.AskSecond != nil {
		second, err = s.AskSecond(right)
	}
	defer second.Passphrase.Wipe()
	if err != nil {
		return nil, err
	}
	if second.Name == "" {
		return nil, fmt.Errorf("under the two-person rule, one officer alone cannot %s; %w", right, remedy.GiveSecond)
	}
	witness, err := view(s, func(tx *store.Tx) (store.Officer, error) {
		return tx.Identify(second.Name, second.Passphrase)
	})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the second officer: %w", err), s.logFailedSecond(right))
	}
	if witness.Name == s.Operator() {
		return nil, errors.New("the second officer must be someone other than you")
	}
	both := *s
	both.second = witness.Name
	return &both, nil
}

// logFailedSecond leaves out the name that was given, since a passphrase may have been typed in its place.
func (s *Station) logFailedSecond(right Right) error {
	return s.change("second officer", func(_ *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("refused to %s: the second officer did not sign in", right)
		return nil
	})
}
