package store

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
)

// logRecovery follows the chain back from the sealed head. An entry is proven
// if it gives the MAC that the one after it was chained to.
type logRecovery struct {
	tx          *Tx
	own, backup map[int64][]storedEntry
}

func (r *rebuilder) recoverLog() error {
	l := logRecovery{tx: r.tx, own: r.raw.entries(), backup: map[int64][]storedEntry{}}
	if l.outrunsHead() {
		r.isHeadless = true
		r.tx.head.Statuses = statuses{}
	}
	if r.backup != nil {
		_ = r.backup.eachEntry(func(e storedEntry) error { // a damaged backup gives what it has
			l.backup[e.Seq] = []storedEntry{e}
			return nil
		})
		r.isRelated = l.agreesWithBackup()
	}
	head := r.tx.head
	var gaps []Gap
	want := head.Hash
	for seq := head.Entries; seq > 0; seq-- {
		e, previous, fix, isProven := l.prove(seq, want)
		if !isProven {
			gaps = extendGaps(gaps, seq, want)
			want = l.storedHash(seq - 1)
			continue
		}
		if fix != "" {
			r.note(PartLog, fmt.Sprint(seq), fix)
		}
		if err := r.tx.insertEntry(e); err != nil {
			return err
		}
		want = previous
	}
	slices.Reverse(gaps)
	for _, gap := range gaps {
		if !slices.Contains(head.Gaps, gap) {
			r.note(PartLog, gap.Numbers(), SetAside)
		}
	}
	head.Gaps = gaps
	return nil
}

// extendGaps adds an entry to gaps that are listed from the last.
func extendGaps(gaps []Gap, seq int64, hash string) []Gap {
	if last := len(gaps) - 1; last >= 0 && gaps[last].From == seq+1 {
		gaps[last].From = seq
		return gaps
	}
	return append(gaps, Gap{From: seq, Through: seq, Hash: hash})
}

// outrunsHead reports whether the log goes on past the head, which must then have been put back.
func (l logRecovery) outrunsHead() bool {
	head := l.tx.head
	return slices.ContainsFunc(l.own[head.Entries+1], func(e storedEntry) bool {
		return bytes.Equal(e.mac, l.tx.entryMAC(head.Hash, e))
	})
}

// agreesWithBackup compares the last entries that both logs have. It allows for damage to one.
func (l logRecovery) agreesWithBackup() bool {
	tries := 2
	for seq := l.tx.head.Entries; seq > 0 && tries > 0; seq-- {
		if len(l.own[seq]) == 0 || len(l.backup[seq]) == 0 {
			continue
		}
		if bytes.Equal(l.own[seq][0].mac, l.backup[seq][0].mac) {
			return true
		}
		tries--
	}
	return tries > 0
}

func (l logRecovery) versions(seq int64) []storedEntry {
	return slices.Concat(l.own[seq], l.backup[seq])
}

// storedHash is an entry's MAC, on its own word.
func (l logRecovery) storedHash(seq int64) string {
	if versions := l.versions(seq); len(versions) > 0 {
		return hex.EncodeToString(versions[0].mac)
	}
	return ""
}

// storedHashes yields what the chain may have been after an entry.
func (l logRecovery) storedHashes(seq int64) (hashes []string) {
	if seq <= 0 {
		return []string{""}
	}
	if gap, isGap := l.tx.head.gapAt(seq); isGap {
		hashes = append(hashes, gap.Hash)
	}
	for _, e := range l.versions(seq) {
		hashes = append(hashes, hex.EncodeToString(e.mac))
	}
	return hashes
}

// prove finds the version of an entry that has a MAC, and the hash before it. fix is empty if it was sound.
func (l logRecovery) prove(seq int64, want string) (_ storedEntry, previous string, fix Fix, ok bool) {
	hashes := l.storedHashes(seq - 1)
	for _, e := range l.own[seq-1] { // in case only its MAC is damaged
		for _, before := range l.storedHashes(seq - 2) {
			hashes = append(hashes, hex.EncodeToString(l.tx.entryMAC(before, e)))
		}
	}
	for i, e := range l.versions(seq) {
		for _, previous := range hashes {
			mac := l.tx.entryMAC(previous, e)
			if hex.EncodeToString(mac) != want {
				continue
			}
			if i >= len(l.own[seq]) {
				fix = FromBackup
			} else if !bytes.Equal(mac, e.mac) {
				fix = Corrected
			}
			e.mac = mac
			return e, previous, fix, true
		}
	}
	return storedEntry{}, "", "", false
}
