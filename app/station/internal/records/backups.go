package records

import (
	"time"

	"keywright/app/station/internal/rules/backups"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// BackupRecord is where the vault keeps what it knows of its backups.
const BackupRecord store.Setting[backups.Record] = "backups"

// Backups is how the vault's backups stand.
type Backups struct {
	// Folder is where automatic backups go. It is empty if none was chosen.
	Folder string `json:"folder"`
	// Last is the time of the last backup, automatic or not.
	Last time.Time `json:"last,omitzero"`
	// Overdue is set if the vault has changed since, and that was over a week ago.
	Overdue bool `json:"overdue"`
}

// ReadBackups takes the vault's keys, oldest first.
func ReadBackups(tx *store.Tx, keys []*store.Key) (Backups, error) {
	record, err := BackupRecord.Get(tx)
	if err != nil {
		return Backups{}, err
	}
	var firstKey time.Time
	for _, key := range keys {
		if key.Loan == nil {
			firstKey = key.Created
			break
		}
	}
	digests, err := tx.Digests()
	return Backups{Folder: record.Folder, Last: record.Any.At, Overdue: record.IsOverdue(digests, firstKey, Now())}, err
}

// Warning is empty unless a backup is overdue.
func (b Backups) Warning(wording remedy.Wording) string {
	switch {
	case !b.Overdue:
		return ""
	case b.Last.IsZero():
		return "no backup of the vault is on record; " + wording.Say(remedy.SetUpBackups)
	case b.Folder == "":
		return "the last backup was " + text.Age(b.Last) + "; " + wording.Say(remedy.SetUpBackups)
	}
	return "the last backup was " + text.Age(b.Last) + "; plug in the drive that has " + b.Folder
}
