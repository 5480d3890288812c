package station

import (
	"keywright/serialproto/p25"
	"keywright/store"
)

// MakeSheet makes the recovery sheet, and revokes any earlier one.
func (s *Station) MakeSheet(o Officer, keep func(Sheet) error) error {
	return MakeSheet(s.env(), o, keep)
}

// RevokeSheet replaces every vault key that the recovery sheet reached.
func (s *Station) RevokeSheet(o Officer) error {
	return RevokeSheet(s.env(), o)
}

// Staff lists who can open the vault.
func (s *Station) Staff() (store.Staff, error) {
	return Staff(s.env())
}

// AddOfficer gives someone a role, and a passphrase of their own.
func (s *Station) AddOfficer(name string, role store.Role, chosen p25.Secret) error {
	return AddOfficer(s.env(), name, role, chosen)
}

// RemoveOfficer revokes a passphrase, and replaces every vault key that it reached.
func (s *Station) RemoveOfficer(o Officer, name string) (Removal, error) {
	return RemoveOfficer(s.env(), o, name)
}

// ChangePassphrase gives the officer a new passphrase, and replaces every vault key that the old one reached.
func (s *Station) ChangePassphrase(chosen p25.Secret) error {
	return ChangePassphrase(s.env(), chosen)
}

// SetTwoPersonRule turns on or off the need for a second officer's passphrase to export or destroy keys, show a
// secret, or manage officers.
func (s *Station) SetTwoPersonRule(o Officer, on bool) error {
	return SetTwoPersonRule(s.env(), o, on)
}

// Log returns the audit log, oldest first.
func (s *Station) Log(filter LogFilter) ([]store.Entry, error) {
	return Log(s.env(), filter)
}

// VerifyLog checks the log and the vault's signed rows.
func (s *Station) VerifyLog(earlierHead string) (store.Head, error) {
	return VerifyLog(s.env(), earlierHead)
}

// Backup writes a consistent copy of the vault, even one that is read-only.
func (s *Station) Backup(o Officer, path string) error {
	if err := s.Allow(MayKeepVault); err != nil {
		return err
	}
	return Backup(s.env(), o, path)
}

// ClockWarning says so if the clock is behind the log, and is otherwise empty.
func (s *Station) ClockWarning() string {
	return ClockWarning(s.env())
}
