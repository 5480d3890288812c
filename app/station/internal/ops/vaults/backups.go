package vaults

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/backups"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

// Backups says how the vault's backups stand.
func Backups(env base.Env) (records.Backups, error) {
	return records.View(env.Book, func(tx *store.Tx) (records.Backups, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return records.Backups{}, err
		}
		return records.ReadBackups(tx, ring.Keys())
	})
}

// Backup writes a verified copy of the vault, even one that is read-only.
func Backup(env base.Env, o message.Officer, path string) error {
	return backUp(env, o, path, false)
}

func backUp(env base.Env, o message.Officer, path string, isAutomatic bool) error {
	// The digests come first, so that a change during the copy makes another backup due.
	digests, err := records.View(env.Book, (*store.Tx).Digests)
	if err != nil {
		return err
	}
	if err := env.Vault.Backup(path); err != nil {
		return err
	}
	err = env.Change("back up vault", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = path
		return editBackupRecord(tx, func(record *backups.Record) {
			record.Any = backups.Made{At: records.Now(), Digests: digests}
			if isAutomatic {
				record.Automatic = record.Any
			}
		})
	})
	if err != nil {
		message.Tell(o, message.Warning, "the backup was made, but could not be logged: %v", err)
	}
	return nil
}

func editBackupRecord(tx *store.Tx, edit func(*backups.Record)) error {
	record, err := records.BackupRecord.Get(tx)
	if err != nil {
		return err
	}
	edit(&record)
	return records.BackupRecord.Set(tx, record)
}

// SetBackupFolder has backups made in a folder from now on, and makes the first. With "" it stops them.
func SetBackupFolder(env base.Env, o message.Officer, folder string) (err error) {
	if folder != "" {
		folder, err = prepareFolder(folder)
		if err != nil {
			return err
		}
	}
	if folder != "" && files.SameDisk(folder, env.Vault.Path()) {
		message.Tell(o, message.Warning, "%s is on the vault's own disk, so one failure or theft would take both; "+
			"a removable drive is safer", folder)
	}
	err = env.Change("set backup folder", func(tx *store.Tx, entry *store.Entry) error {
		const idLength = 6
		entry.Detail = folder
		return editBackupRecord(tx, func(record *backups.Record) {
			record.Folder = folder
			record.Automatic = backups.Made{}
			if record.ID == "" {
				record.ID = rand.Text()[:idLength]
			}
		})
	})
	if err != nil {
		return err
	}
	_, err = BackUpIfDue(env, o)
	return err
}

// prepareFolder makes only the last part of the path, since a missing parent is often a drive that is not plugged in.
func prepareFolder(folder string) (string, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	if err := os.Mkdir(folder, 0o700); err != nil && !errors.Is(err, os.ErrExist) {
		return "", fmt.Errorf("the backup folder cannot be made: %w; check that its drive is plugged in", err)
	}
	probe, err := os.CreateTemp(folder, ".keywright-*")
	if err != nil {
		return "", fmt.Errorf("backups cannot be written to %s: %w; choose a folder that you can write to", folder, err)
	}
	return folder, errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// BackUpIfDue makes a dated backup in the chosen folder if the vault has changed, and removes
// those that are no longer kept. It returns the new file, if there is one.
func BackUpIfDue(env base.Env, o message.Officer) (path string, err error) {
	var record backups.Record
	var isDue bool
	err = env.Vault.View(func(tx *store.Tx) error {
		record, err = records.BackupRecord.Get(tx)
		if err != nil || record.Folder == "" || !tx.OpensSecrets() {
			return nil // damage to a setting is reported by whatever needs it
		}
		file, err := os.Stat(env.Vault.Path())
		if err != nil {
			return err
		}
		digests, err := tx.Digests()
		isDue = record.IsDue(digests, file.Size(), records.Now())
		return err
	})
	if err != nil || !isDue {
		return "", nil // a vault that cannot be read has said so already
	}
	if _, err := os.Stat(record.Folder); err != nil {
		return "", fmt.Errorf("no backup was made, because the folder %s is not there; plug in its drive", record.Folder)
	}
	path = filepath.Join(record.Folder, namePrefix(record)+time.Now().UTC().Format(nameTime))
	if err := backUp(env, o, path, true); err != nil {
		return "", err
	}
	made := listBackups(record)
	kept := backups.Keep(slices.Collect(maps.Keys(made)))
	for at, other := range made {
		if other != path && !slices.Contains(kept, at) {
			_ = os.Remove(other) // the next backup tries again
		}
	}
	return path, nil
}

const nameTime = "2006-01-02T150405.000Z.db"

func namePrefix(record backups.Record) string { return "keywright-" + record.ID + "-" }

// listBackups finds this vault's automatic backups, by their times.
func listBackups(record backups.Record) map[time.Time]string {
	made := map[time.Time]string{}
	entries, _ := os.ReadDir(record.Folder) // a folder that is not there has none
	for _, entry := range entries {
		stamp, isOurs := strings.CutPrefix(entry.Name(), namePrefix(record))
		if at, err := time.Parse(nameTime, stamp); isOurs && err == nil {
			made[at] = filepath.Join(record.Folder, entry.Name())
		}
	}
	return made
}

// newestBackup is empty if the folder has none.
func newestBackup(tx *store.Tx) string {
	record, _ := records.BackupRecord.Get(tx) // without it there is no folder
	made := listBackups(record)
	if len(made) == 0 {
		return ""
	}
	return made[slices.MaxFunc(slices.Collect(maps.Keys(made)), time.Time.Compare)]
}

// DeleteOutdatedCopies asks, and then deletes the copies beside the vault that a former passphrase opens.
func DeleteOutdatedCopies(env base.Env, o message.Officer) (deleted []string, err error) {
	copies, err := env.Vault.OutdatedCopies()
	if err != nil || len(copies) == 0 {
		return nil, err
	}
	q := message.Question{Kind: message.Erases, Items: message.Items(message.Erases, copies...)}
	q.Action = fmt.Sprintf("Delete %s of the vault that a former passphrase still opens", text.Count(len(copies), "copy"))
	if err := message.Ask(o, q); err != nil {
		return nil, err
	}
	// They may be the only way back from damage.
	if _, err := VerifyLog(env, ""); err != nil {
		return nil, fmt.Errorf("nothing was deleted, since the vault itself does not verify: %w", err)
	}
	var failures []error
	for _, path := range copies {
		if err := os.Remove(path); err != nil {
			failures = append(failures, err)
		} else {
			deleted = append(deleted, path)
		}
	}
	failures = append(failures, env.Note("delete old copies", "", fmt.Sprintf("%q", deleted)))
	return deleted, errors.Join(failures...)
}
