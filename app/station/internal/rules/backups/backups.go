// Package backups holds the rules of automatic backups: when one is due, which
// to keep, and when the last is too old.
package backups

import (
	"slices"
	"time"

	"keywright/store"
)

// Record is what the vault knows of its backups.
type Record struct {
	// Folder is empty until an officer chooses one.
	Folder string `json:"folder,omitempty"`
	// ID is in each file's name, so that vaults can share a folder.
	ID string `json:"id,omitempty"`
	// Automatic is the last backup in the folder, and Any the last anywhere.
	Automatic Made `json:"automatic,omitzero"`
	Any       Made `json:"any,omitzero"`
}

// Made is one backup.
type Made struct {
	At      time.Time     `json:"at"`
	Digests store.Digests `json:"digests"`
}

const (
	// A vault of this size takes seconds to copy and verify, which is too long to follow every radio.
	largeVault = 8 << 20
	largePause = time.Hour

	tooOld = 7 * 24 * time.Hour

	keptNewest, keptDays = 3, 4
)

// IsDue reports whether to back up a vault of some size, whose records now have some digests.
func (r Record) IsDue(digests store.Digests, size int64, now time.Time) bool {
	last := r.Automatic
	switch {
	case r.Folder == "" || digests == last.Digests:
		return false
	case digests.Vital != last.Digests.Vital || size < largeVault:
		return true
	}
	return now.Sub(last.At).Abs() >= largePause
}

// IsOverdue reports whether the vault has changed since a backup that is over a week old.
// A vault that has never been backed up counts from when it got its first key.
func (r Record) IsOverdue(digests store.Digests, firstKey, now time.Time) bool {
	since := r.Any.At
	if since.IsZero() {
		since = firstKey
	}
	return !since.IsZero() && digests != r.Any.Digests && now.Sub(since) > tooOld
}

// Keep picks, from the times of a folder's backups, the three newest and the last of each of four days before them.
func Keep(times []time.Time) (kept []time.Time) {
	times = slices.SortedFunc(slices.Values(times), func(a, b time.Time) int { return b.Compare(a) })
	for _, at := range times {
		isNewest := len(kept) < keptNewest
		if isNewest || len(kept) < keptNewest+keptDays && !isSameDay(at, kept[len(kept)-1]) {
			kept = append(kept, at)
		}
	}
	return kept
}

func isSameDay(a, b time.Time) bool { return a.Format(time.DateOnly) == b.Format(time.DateOnly) }
