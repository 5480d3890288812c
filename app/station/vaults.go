package station

import (
	"keywright/app/station/internal/ops/vaults"
	"keywright/internal/factor"
	"keywright/serialproto/p25"
	"keywright/store"
)

// MakeSheet makes the recovery sheet, and revokes any earlier one.
func (s *Station) MakeSheet(o Officer, keep func(Sheet) error) error {
	return vaults.MakeSheet(s.env(), o, keep)
}

// RevokeSheet replaces every vault key that the recovery sheet reached.
func (s *Station) RevokeSheet(o Officer) error { return vaults.RevokeSheet(s.env(), o) }

// Staff lists who can open the vault.
func (s *Station) Staff() (store.Staff, error) { return vaults.Staff(s.env()) }

// AddOfficer gives someone a role, and a passphrase of their own.
func (s *Station) AddOfficer(name string, role store.Role, chosen p25.Secret) error {
	return vaults.AddOfficer(s.env(), name, role, chosen)
}

// RemoveOfficer revokes a passphrase, and replaces every vault key that it reached.
func (s *Station) RemoveOfficer(o Officer, name string) (Removal, error) {
	return vaults.RemoveOfficer(s.env(), o, name)
}

// ChangePassphrase gives the officer a new passphrase, and replaces every vault key that the old one reached.
func (s *Station) ChangePassphrase(chosen p25.Secret) error {
	return vaults.ChangePassphrase(s.env(), chosen)
}

// SetTwoPersonRule turns on or off the need for a second officer's passphrase to export or destroy keys, show a
// secret, or manage officers.
func (s *Station) SetTwoPersonRule(o Officer, on bool) error {
	return vaults.SetTwoPersonRule(s.env(), o, on)
}

// Log returns the audit log, oldest first.
func (s *Station) Log(filter LogFilter) ([]store.Entry, error) { return vaults.Log(s.env(), filter) }

// VerifyLog checks the log, and everything else in the vault.
func (s *Station) VerifyLog(earlierHead string) (store.Head, error) {
	return vaults.VerifyLog(s.env(), earlierHead)
}

// LogGaps lists the log's entries that a repair could not recover.
func (s *Station) LogGaps() ([]store.Gap, error) { return vaults.LogGaps(s.env()) }

// SignedIn is who has signed in.
func (s *Station) SignedIn() store.Officer { return s.vault.Officer() }

// SetFactor adds, replaces or removes the officer's own second factor.
func (s *Station) SetFactor(o Officer, options FactorOptions) error {
	return vaults.SetFactor(s.env(), o, options)
}

// IdentityFile is the second factor in an age identity file, or nil for no file. prompts may be nil.
func IdentityFile(path string, prompts *FactorPrompts) store.Factor {
	if path == "" {
		return nil
	}
	return factor.File{Path: path, Prompts: prompts}
}

type (
	// SignIn is what an officer presents.
	SignIn = store.SignIn
	// FactorOptions is a change of the officer's own second factor.
	FactorOptions = vaults.FactorOptions
	// FactorPrompts lets an age plugin ask for a PIN or a touch.
	FactorPrompts = factor.Prompts
)

// ClockWarning says so if the clock is behind the log, and is otherwise empty.
func (s *Station) ClockWarning() string { return vaults.ClockWarning(s.env()) }

// Sheet is a recovery sheet.
type Sheet = vaults.Sheet

// UseSheet spends the recovery sheet on a new passphrase for a custodian.
func UseSheet(vault string, typed p25.Secret, custodian string, chosen p25.Secret) error {
	return vaults.UseSheet(vault, typed, custodian, chosen)
}

// OfficerNames lists those who must give their name to open a vault.
func OfficerNames(vault string) []string { return vaults.OfficerNames(vault) }

// PassphraseWarning says so if a new passphrase is weak, and is otherwise empty.
func PassphraseWarning(chosen p25.Secret, officer string) string {
	return vaults.PassphraseWarning(chosen, officer)
}

// Removal is an officer who has gone, and what they may have taken along.
type Removal = vaults.Removal
