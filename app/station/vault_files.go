package station

import (
	"keywright/app/station/internal/ops/vaults"
	"keywright/app/station/internal/records"
	"keywright/store"
)

// Backup writes a verified copy of the vault, even one that is read-only.
func (s *Station) Backup(o Officer, path string) error {
	if err := s.Allow(MayKeepVault); err != nil {
		return err
	}
	return vaults.Backup(s.env(), o, path)
}

// Backups says how the vault's backups stand.
func (s *Station) Backups() (Backups, error) { return vaults.Backups(s.env()) }

// SetBackupFolder has backups made in a folder from now on, and makes the first. With "" it stops them.
func (s *Station) SetBackupFolder(o Officer, folder string) error {
	if err := s.Allow(MayKeepVault); err != nil {
		return err
	}
	return vaults.SetBackupFolder(s.env(), o, folder)
}

// BackUpIfDue makes a backup in the chosen folder if the vault has changed, and returns its file. A front calls
// it after each piece of work. It needs no right, since a custodian chose the folder.
func (s *Station) BackUpIfDue(o Officer) (path string, err error) {
	return vaults.BackUpIfDue(s.env(), o)
}

// OutdatedCopies lists the copies beside the vault that a former passphrase or recovery sheet still opens.
func (s *Station) OutdatedCopies() ([]string, error) { return s.vault.OutdatedCopies() }

// DeleteOutdatedCopies asks, and then deletes those.
func (s *Station) DeleteOutdatedCopies(o Officer) (deleted []string, err error) {
	if err := s.Allow(MayKeepVault); err != nil {
		return nil, err
	}
	return vaults.DeleteOutdatedCopies(s.env(), o)
}

// RestoreBackup puts a backup in place of a vault. What the replaced vault knew of compromises, losses, newer keys,
// radios, kits, the firmware seed and message numbers is carried over, and the officers are those of the later copy.
// It returns where that vault was kept, if there was one.
func RestoreBackup(o Officer, options RestoreOptions) (kept string, err error) {
	return vaults.Restore(o, options)
}

// CheckVault reads and verifies all of a vault, even one too damaged to open, and changes nothing.
func CheckVault(path string, in SignIn) (store.Report, error) { return vaults.Check(path, in) }

// RepairVault rebuilds a damaged vault, and keeps the damaged file beside it.
func RepairVault(o Officer, options RepairOptions) (Repaired, error) {
	return vaults.Repair(o, options)
}

// DescribeFix words what a repair does about one damaged thing.
func DescribeFix(d store.Damage) string { return vaults.DescribeFix(d) }

// DescribeStaff words who can open a vault, in one line.
func DescribeStaff(staff store.Staff) string { return vaults.DescribeStaff(staff) }

type (
	// Backups is how the vault's backups stand.
	Backups = records.Backups
	// RestoreOptions says which backup is to take which vault's place.
	RestoreOptions = vaults.RestoreOptions
	// Fork is the officers of two copies, neither of which descends from the other.
	Fork = vaults.Fork
	// RepairOptions says which vault to repair.
	RepairOptions = vaults.RepairOptions
	// Repaired is what a repair did.
	Repaired = vaults.Repaired
)
