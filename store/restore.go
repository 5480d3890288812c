package store

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
)

// Restore checks a backup, and puts a copy of it at path. A vault that was
// there is kept, under the name that Restore returns.
func Restore(backup, path string, passphrase p25.Secret, operator string) (kept string, err error) {
	return Restoration{Backup: backup, Path: path, Passphrase: passphrase, Operator: operator}.Run()
}

// Restoration is Restore, with a say in the result.
//
// Where the vault at Path can be opened, the officers come from whichever of
// the two copies descends from the other, under new data keys. So a restore
// brings back no old passphrase. Other programs wait while it runs, and then
// get [ErrReplaced].
type Restoration struct {
	Backup, Path string
	// Passphrase opens the backup.
	Passphrase p25.Secret
	Operator   string
	Factor     Factor
	// Current, if set, is asked for the passphrase of the vault at Path, where
	// that has changed. It may give an empty one.
	Current func() (p25.Secret, error)
	// Decide, if set, sees both copies before anything is written. It returns
	// the one whose officers to keep, which counts only if neither is the later.
	Decide func(Copies) (Copy, error)
	// Amend, if set, edits the copy before that takes the vault's place.
	Amend func(restored *Tx, replaced Replaced) error
}

// Copy is one of the two copies of a vault in a restore.
type Copy string

// The copies.
const (
	BackupCopy   Copy = "backup"
	ReplacedCopy Copy = "vault"
)

// Copies is the two copies, each signed in to.
type Copies struct {
	Backup *Tx
	Replaced
	// Later is the copy whose officers descend from the other's. It is empty if each was changed separately.
	Later Copy
}

// ErrForked means that each copy's officers were changed separately, and none was chosen.
var ErrForked = errors.New("the officers were changed separately in the backup and in the vault, " +
	"so neither list is known to be the later")

// Replaced is what can be read of the vault that a restore replaces. It is
// empty if there is none, or that is another fleet's or ruined.
type Replaced struct {
	Tx *Tx
	// Locked is set in its place where no passphrase opened the vault.
	Locked *Hearsay
	// IsPartial is set if damage has hidden some of it.
	IsPartial bool
	// IsOlder is set if the backup was made from it later, so that it has nothing to add.
	IsOlder bool
	// OfficersFrom is the copy whose officers the restored vault has.
	OfficersFrom Copy
}

// Hearsay is records that could not be verified.
type Hearsay struct {
	Keys   []Key
	Radios []Radio
}

// Run returns where the replaced vault was kept, if there was one.
func (r Restoration) Run() (kept string, err error) {
	source, err := r.openBackup()
	if err != nil {
		return "", err
	}
	defer func() { _ = source.Close() }()
	h, err := hold(r.Path)
	if err != nil {
		return "", err
	}
	defer h.release()
	old, replaced, err := r.openReplaced(h, source)
	if err != nil {
		return "", fmt.Errorf("the backup was not restored: %w", err)
	}
	closeOld := func() {
		if old != nil {
			_ = old.Close()
		}
	}
	defer closeOld()
	kept, err = h.replace(source, "replaced", func(tx *Tx) error {
		defer closeOld() // Windows replaces no file that is open
		return viewIfAny(old, func(oldTx *Tx) error {
			replaced.Tx = oldTx
			return r.amend(tx, replaced)
		})
	})
	if err != nil {
		return "", fmt.Errorf("the backup was not restored: %w", err)
	}
	return kept, nil
}

func (r Restoration) signIn() SignIn {
	return SignIn{Operator: r.Operator, Passphrase: r.Passphrase, Factor: r.Factor}
}

func (r Restoration) openBackup() (*Vault, error) {
	if SameFile(r.Backup, r.Path) {
		return nil, errors.New("the backup is the vault itself; name the copy to restore")
	}
	if _, err := os.Stat(r.Backup); err != nil {
		return nil, fmt.Errorf("there is no backup to restore: %w; check its name", err)
	}
	source, _, err := r.signIn().unlock(r.Backup)
	if err != nil {
		return nil, err
	}
	err = source.View(func(tx *Tx) error {
		if !tx.OpensSecrets() {
			return ErrNoSecrets
		}
		return verifyContents(tx)
	})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the backup was not restored: %w", err), source.Close())
	}
	return source, nil
}

// openReplaced returns no vault for one that is another fleet's, or cannot be opened.
func (r Restoration) openReplaced(h *heldFile, source *Vault) (_ *Vault, replaced Replaced, err error) {
	if h.file == nil {
		return nil, replaced, nil
	}
	in := r.signIn()
	found, refusal := h.open(in, source)
	if refusal != nil {
		replaced.Locked, err = h.readUnverified(source)
		if err != nil || replaced.Locked == nil {
			return nil, replaced, err
		}
		if errors.Is(refusal, ErrFactor) {
			return nil, replaced, fmt.Errorf("the vault that it would replace: %w", refusal)
		}
		if r.Current == nil || !errors.Is(refusal, ErrPassphrase) {
			return nil, replaced, nil
		}
		in.Passphrase, err = r.Current()
		if err != nil || in.Passphrase.Len() == 0 {
			return nil, replaced, err
		}
		defer in.Passphrase.Wipe()
		found, err = h.open(in, source)
		if err != nil {
			return nil, replaced, fmt.Errorf("the vault that it would replace: %w", err)
		}
	}
	if found.keys.Load().tagging.Len() == 0 {
		return nil, Replaced{}, errors.Join(ErrNoSecrets, found.Close())
	}
	if !source.isSameFleet(found.Vault) {
		return nil, Replaced{}, found.Close()
	}
	return found.Vault, Replaced{IsPartial: slices.ContainsFunc(found.damage, hidesRecords)}, nil
}

// hidesRecords leaves out what a restore takes from the backup in any case.
func hidesRecords(d Damage) bool {
	fromBackup := []Part{PartLog, PartAudit, PartPersonality, PartFirmware, PartKitEntry}
	return d.IsLoss() && !slices.Contains(fromBackup, d.Part)
}

// readUnverified reads the file with no key. It returns nil unless that is a copy of the backup's vault.
func (h *heldFile) readUnverified(backup *Vault) (records *Hearsay, err error) {
	raw, err := readRaw(h.file)
	if err != nil {
		return nil, err
	}
	err = backup.View(func(tx *Tx) error {
		if raw.startsAt(tx.origin()) {
			records = &Hearsay{Radios: unverified[Radio](raw, radiosTable)}
			for _, key := range unverified[keyRow](raw, keysTable) {
				records.Keys = append(records.Keys, key.Key)
			}
		}
		return nil
	})
	return records, err
}

func (r Restoration) amend(tx *Tx, replaced Replaced) (err error) {
	old := replaced.Tx
	replaced.IsOlder = old != nil && !replaced.IsPartial && tx.hasGoneOnFrom(old)
	replaced.OfficersFrom, err = r.decide(Copies{Backup: tx, Replaced: replaced, Later: later(tx, old)})
	if err != nil {
		return err
	}
	if err := tx.upgrade("the backup is unchanged"); err != nil {
		return err
	}
	if old != nil {
		if err := tx.takeOver(old, replaced); err != nil {
			return err
		}
	}
	if r.Amend == nil {
		return nil
	}
	return r.Amend(tx, replaced)
}

func (tx *Tx) hasGoneOnFrom(old *Tx) bool {
	ours, _ := tx.Head() // it has been verified
	theirs, err := old.Head()
	return err == nil && theirs.Entries < ours.Entries && tx.passesThrough(theirs)
}

func later(backup, old *Tx) Copy {
	switch {
	case old == nil || old.keys.envelope == nil || backup.keys.descendsFrom(old.keys):
		return BackupCopy
	case old.keys.descendsFrom(backup.keys):
		return ReplacedCopy
	}
	return ""
}

func (r Restoration) decide(copies Copies) (chosen Copy, err error) {
	if r.Decide != nil {
		chosen, err = r.Decide(copies)
	}
	switch {
	case err != nil || copies.Later != "":
		return copies.Later, err
	case chosen != BackupCopy && chosen != ReplacedCopy:
		return "", fmt.Errorf("%w; %w", ErrForked, remedy.ChooseOfficers)
	}
	return chosen, nil
}

// takeOver gives the restored vault data keys that descend from both copies', and the replaced one's settings.
func (tx *Tx) takeOver(old *Tx, replaced Replaced) error {
	tx.keys.ancestors = tx.keys.ancestors.join(old.keys.lineage())
	from := tx.keys
	if replaced.OfficersFrom == ReplacedCopy {
		from = old.keys
	}
	if err := tx.renew(from.staff, from.credential); err != nil {
		return err
	}
	if replaced.IsOlder {
		return nil
	}
	return tx.carrySettings(old)
}
