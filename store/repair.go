package store

import (
	"errors"
	"fmt"
	"os"

	"keywright/serialproto/p25"
)

// Report is the result of a check or a repair.
type Report struct {
	// Damage is empty for a sound vault. A check's fixes are those of a repair that has no backup.
	Damage []Damage `json:"damage"`
	// Gaps are all that the log has, or would have after that repair.
	Gaps []Gap `json:"log_gaps"`
	// Kept is where a repair kept the damaged file.
	Kept string `json:"kept,omitempty"`
}

func (r rebuilt) report() (report Report, err error) {
	report.Damage = append([]Damage{}, r.damage...)
	err = r.View(func(tx *Tx) error {
		gaps, err := tx.Gaps()
		report.Gaps = append([]Gap{}, gaps...)
		return err
	})
	return report, err
}

// Check reads and verifies all of a vault, even one too damaged to open, and
// changes nothing. For an auditor, secrets are checked by their tallies alone.
func (in SignIn) Check(path string) (Report, error) {
	h, err := hold(path)
	if err != nil {
		return Report{}, err
	}
	defer h.release()
	found, err := h.open(in, nil)
	if err != nil {
		return Report{}, err
	}
	defer func() { _ = found.Close() }()
	if found.isHeadless {
		return Report{}, errHeadLost
	}
	return found.report()
}

// Repair rebuilds a damaged vault from all that verifies, and keeps the
// damaged file beside it. It leaves a sound vault alone.
type Repair struct {
	Path string
	SignIn
	// Backup, if set, supplies the lost rows that it provably has as they were last saved.
	Backup string
	// Earlier, if set, is asked for the backup's passphrase, where that is another.
	Earlier func() (p25.Secret, error)
	// Amend, if set, edits the repaired vault before it takes the other's place. backup may be nil.
	Amend func(repaired, backup *Tx, damage []Damage) error
}

// Run makes the repair.
func (r Repair) Run() (Report, error) {
	backup, err := r.openBackup()
	if err != nil {
		return Report{}, fmt.Errorf("the backup: %w", err)
	}
	if backup != nil {
		defer func() { _ = backup.Close() }()
	}
	h, err := hold(r.Path)
	if err != nil {
		return Report{}, err
	}
	defer h.release()
	found, err := h.open(r.SignIn, backup)
	if err != nil {
		return Report{}, err
	}
	defer func() { _ = found.Close() }()
	report, err := found.report()
	if err != nil || len(report.Damage) == 0 {
		return report, err
	}
	if err := found.checkRepairable(backup); err != nil {
		return Report{}, err
	}
	if err := found.Update(func(tx *Tx) error { return tx.upgrade("the damaged one is kept") }); err != nil {
		return Report{}, err
	}
	report.Kept, err = h.replace(found.Vault, "damaged", func(tx *Tx) error {
		if r.Amend == nil {
			return nil
		}
		return viewIfAny(backup, func(backup *Tx) error { return r.Amend(tx, backup, report.Damage) })
	})
	return report, err
}

func (r rebuilt) checkRepairable(backup *Vault) error {
	switch {
	case r.keys.Load().sealing.Len() == 0:
		return ErrNoSecrets
	case r.isHeadless:
		return errHeadLost
	case backup != nil && !backup.isSameFleet(r.Vault):
		return errors.New("the backup is of another vault, so nothing was changed; name one of this vault's")
	}
	return nil
}

// isSameFleet relies on all copies of a vault sharing the tagging key.
func (v *Vault) isSameFleet(other *Vault) bool {
	return v.keys.Load().tagging.Equal(other.keys.Load().tagging)
}

func (r Repair) openBackup() (*Vault, error) {
	if r.Backup == "" {
		return nil, nil
	}
	if SameFile(r.Backup, r.Path) {
		return nil, errors.New("it is the vault itself; name a copy")
	}
	if _, err := os.Stat(r.Backup); err != nil {
		return nil, fmt.Errorf("%w; check its name", err)
	}
	backup, _, refusal := r.unlock(r.Backup)
	if !errors.Is(refusal, ErrPassphrase) || r.Earlier == nil {
		return backup, refusal
	}
	in := r.SignIn
	var err error
	in.Passphrase, err = r.Earlier()
	if err != nil {
		return nil, err
	}
	defer in.Passphrase.Wipe()
	backup, _, err = in.unlock(r.Backup)
	return backup, err
}
