package store

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
)

// The radios' index finds a record at a cost that hardly grows with the fleet,
// and shows what the table's tally shows: that the record is the latest, and
// that none which fits is missing.
//
// It is a hash tree of two levels. Its entries are spread over buckets, its
// root has each bucket's hash, and the root's MAC also covers the radios' tally.
// So an index holds only for the very rows that it was made from. One that is
// absent, outdated or damaged is no fault: readers then go through the table,
// and the next change of a radio builds another.
const indexSchema = `CREATE TABLE IF NOT EXISTS radio_index (id INTEGER PRIMARY KEY, body BLOB NOT NULL)`

const (
	// A bucket of a fleet of 100,000 is then about twice the root's size.
	indexBuckets = 512
	indexRootID  = indexBuckets
	indexRootLen = indexBuckets*sha256.Size + 8
)

func createIndex(tx *Tx) error { return tx.exec(indexSchema) }

// radioIndex is the index, as far as one transaction has read and changed it.
type radioIndex struct {
	// tally is that of the rows which it describes. It is nil for an index that does not hold.
	tally  *tally
	hashes [indexBuckets][sha256.Size]byte
	// numbered counts the radios that an RSI could name.
	numbered int64

	buckets map[int][]indexEntry
	dirty   map[int]bool
	// isBehind is set once a radio has changed.
	isBehind bool
}

func newRadioIndex() *radioIndex {
	return &radioIndex{buckets: map[int][]indexEntry{}, dirty: map[int]bool{}}
}

// rebuildIndexLater has the transaction build a new index as it ends.
func (tx *Tx) rebuildIndexLater() {
	tx.index = newRadioIndex()
	tx.index.isBehind = true
}

// verifyIndex reports an index that readers cannot use.
func (tx *Tx) verifyIndex() error {
	if tx.head.Format < firstFormatWithSpares {
		return nil
	}
	if _, holds := tx.currentIndex(); holds {
		for number := range indexBuckets {
			tx.bucket(number)
		}
	}
	if tx.index.tally == nil {
		return damaged(PartFile, "")
	}
	return nil
}

func (tx *Tx) radiosTally() (t tally, ok bool) {
	head, err := tx.sealedHead()
	if err != nil {
		return tally{}, false
	}
	return head.Tallies[radiosTable], true
}

func (tx *Tx) rootMAC(t tally, root []byte) []byte {
	return tx.mac([]byte("radio index"), binary.BigEndian.AppendUint64(nil, uint64(t.Rows)), t.Sum[:], root)
}

// currentIndex reports whether the index holds for the radios as they are now.
func (tx *Tx) currentIndex() (x *radioIndex, holds bool) {
	now, ok := tx.radiosTally()
	if tx.index == nil {
		tx.index = newRadioIndex()
		if ok {
			tx.readIndexRoot(now)
		}
	}
	x = tx.index
	if x.tally != nil && (!ok || *x.tally != now) {
		x.tally = nil
	}
	return x, x.tally != nil
}

func (tx *Tx) indexRow(id int) (body []byte) {
	_ = tx.queryRow(`SELECT body FROM radio_index WHERE id = ?`, id).Scan(&body) // its hash or MAC then fails
	return body
}

func (tx *Tx) readIndexRoot(now tally) {
	body := tx.indexRow(indexRootID)
	if len(body) < indexRootLen || !hmac.Equal(body[indexRootLen:], tx.rootMAC(now, body[:indexRootLen])) {
		return
	}
	x := tx.index
	for i := range x.hashes {
		body = body[copy(x.hashes[i][:], body):]
	}
	x.numbered = int64(binary.BigEndian.Uint64(body))
	x.tally = &now
}

// bucket gives the index up if the bucket does not verify.
func (tx *Tx) bucket(number int) []indexEntry {
	x := tx.index
	entries, isRead := x.buckets[number]
	if isRead || x.hashes[number] == [sha256.Size]byte{} {
		return entries
	}
	body := tx.indexRow(number)
	if sha256.Sum256(body) != x.hashes[number] {
		x.tally = nil
		return nil
	}
	entries = make([]indexEntry, 0, len(body)/indexEntrySize+1)
	for packed := range slices.Chunk(body, indexEntrySize) {
		entries = append(entries, indexEntry(packed))
	}
	x.buckets[number] = entries
	return entries
}

func compareEntries(a, b indexEntry) int { return bytes.Compare(a[:], b[:]) }

// entriesFrom lists the entries that start as one does, in that many bytes.
func (tx *Tx) entriesFrom(start indexEntry, size int) []indexEntry {
	entries := tx.bucket(start.bucket())
	first, _ := slices.BinarySearchFunc(entries, start, compareEntries)
	end := first
	for end < len(entries) && bytes.Equal(entries[end][:size], start[:size]) {
		end++
	}
	return entries[first:end]
}

// setEntry adds an entry, or removes it.
func (tx *Tx) setEntry(e indexEntry, isWanted bool) {
	entries := tx.bucket(e.bucket())
	i, isThere := slices.BinarySearchFunc(entries, e, compareEntries)
	switch {
	case isThere == isWanted:
		return
	case isWanted:
		entries = slices.Insert(entries, i, e)
	default:
		entries = slices.Delete(entries, i, i+1)
	}
	tx.index.buckets[e.bucket()] = entries
	tx.index.dirty[e.bucket()] = true
}

// saveIndex ends a transaction that changed a radio.
func (tx *Tx) saveIndex() error {
	if tx.index == nil || !tx.index.isBehind {
		return nil
	}
	if _, holds := tx.currentIndex(); !holds {
		err := tx.rebuildIndex()
		if errors.Is(err, ErrTampered) {
			return nil // whatever reads the radios reports it
		}
		if err != nil {
			return err
		}
	}
	x := tx.index
	for number := range x.dirty {
		body := make([]byte, 0, len(x.buckets[number])*indexEntrySize)
		for _, e := range x.buckets[number] {
			body = append(body, e[:]...)
		}
		x.hashes[number] = sha256.Sum256(body)
		if err := tx.putIndexRow(number, body); err != nil {
			return err
		}
	}
	root := make([]byte, 0, indexRootLen+sha256.Size)
	for _, hash := range x.hashes {
		root = append(root, hash[:]...)
	}
	root = binary.BigEndian.AppendUint64(root, uint64(x.numbered))
	return tx.putIndexRow(indexRootID, append(root, tx.rootMAC(*x.tally, root)...))
}

// putIndexRow updates in place, so that SQLite writes only the pages that differ.
func (tx *Tx) putIndexRow(id int, body []byte) error {
	return tx.exec(`INSERT INTO radio_index VALUES (?1, ?2) ON CONFLICT (id) DO UPDATE SET body = ?2`, id, body)
}

func (tx *Tx) rebuildIndex() error {
	if err := tx.checkTally(radiosTable); err != nil {
		return err
	}
	now, _ := tx.radiosTally() // the check has read it
	tx.index = newRadioIndex()
	tx.index.tally = &now
	err := tx.scan(radiosTable, func(r row) error {
		radio, err := indexedIn(r)
		tx.reindex(indexedRadio{}, radio)
		return err
	}, ``)
	if err != nil {
		return err
	}
	if err := createIndex(tx); err != nil {
		return err
	}
	return tx.exec(`DELETE FROM radio_index`)
}
