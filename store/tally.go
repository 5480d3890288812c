package store

import (
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
)

// tally sums up a table. A row's MAC cannot show that the row was removed, or
// put back as it once was; the table's tally, sealed with the log's head, does.
// It is the keyed XOR set hash of Clarke et al. (2003), so a write costs the
// same in a table of any size, and never hides an earlier mismatch.
type tally struct {
	Rows int64   `json:"rows"`
	Sum  setHash `json:"sum"`
}

type setHash = [sha256.Size]byte

func xor(a, b setHash) (sum setHash) {
	subtle.XORBytes(sum[:], a[:], b[:])
	return sum
}

// share is what a row, known by its MAC, adds to a tally.
func (tx *Tx) share(mac []byte) setHash { return setHash(tx.mac([]byte("tally"), mac)) }

// count adds a row, or with -1 takes it out.
func (tx *Tx) count(t *tally, mac []byte, rows int64) {
	t.Rows += rows
	t.Sum = xor(t.Sum, tx.share(mac))
}

// write runs a statement that gives one row a new MAC, or with nil removes it,
// and keeps the tally in step. where finds that row by the first argument.
func (tx *Tx) write(table signedTable, mac []byte, where, statement string, args ...any) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	t := head.Tallies[table]
	err = tx.scanStored(table, func(old row) error {
		if !table.isSealed() {
			old = tx.assess(table, old)
		}
		tx.count(&t, old.mac, -1)
		return nil
	}, `WHERE `+where, args[0])
	if err != nil {
		return err
	}
	if err := tx.exec(statement, args...); err != nil {
		return err
	}
	if mac != nil {
		tx.count(&t, mac, +1)
	}
	head.Tallies[table] = t
	tx.headChanged = true
	return nil
}

func (tx *Tx) sumUp(table signedTable) (found tally, err error) {
	column := "mac"
	if table.isSealed() {
		column = "sealed"
	}
	err = tx.each(func(rows *sql.Rows) error {
		var mac sql.RawBytes
		err := rows.Scan(&mac)
		tx.count(&found, mac, +1)
		return err
	}, `SELECT `+column+` FROM `+string(table))
	return found, err
}

// retally makes the tally say what the table has now.
func (tx *Tx) retally(table signedTable) (err error) {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	head.Tallies[table], err = tx.sumUp(table)
	tx.headChanged = true
	return err
}

func (tx *Tx) checkTally(table signedTable) error {
	head, err := tx.sealedHead()
	if err != nil {
		return err
	}
	found, err := tx.sumUp(table)
	if err == nil && found != head.Tallies[table] {
		err = notCurrent(table)
	}
	return err
}

func notCurrent(table signedTable) error {
	return fmt.Errorf("a row of the vault's %s was removed, added or put back to an older state: %w", table, ErrTampered)
}

// checkCurrent is checkTally, except that it forgives a mismatch which damaged MACs wholly explain.
func (tx *Tx) checkCurrent(table signedTable) error {
	mismatch := tx.checkTally(table)
	if !errors.Is(mismatch, ErrTampered) || tx.head == nil || table.isSealed() {
		return mismatch
	}
	rest := tx.head.Tallies[table]
	var doubts []setHash
	err := tx.scanAssessed(table, func(r row) error {
		tx.count(&rest, r.mac, -1)
		if r.state == unreadable {
			doubts = append(doubts, xor(tx.share(r.mac), tx.share(tx.rowMAC(table, r))))
		}
		return nil
	}, ``)
	if _, isExplained := explain(rest.Sum, doubts); err != nil || isExplained && rest.Rows == 0 {
		return err
	}
	return mismatch
}

// explain finds which of some shares add up to the amount by which a tally is out.
func explain(difference setHash, shares []setHash) (chosen []int, ok bool) {
	// With n shares, a chance answer has odds of 2^(n-256).
	const mostUnknowns = 128
	if len(shares) <= mostUnknowns {
		return eliminate(difference, shares)
	}
	places := map[setHash]int{}
	var sum setHash
	var all []int
	for i, share := range shares {
		places[share] = i
		sum = xor(sum, share)
		all = append(all, i)
	}
	switch difference {
	case setHash{}:
		return nil, true
	case sum:
		return all, true
	}
	for i, share := range shares {
		if share == difference {
			return []int{i}, true
		}
		if j, isPair := places[xor(difference, share)]; isPair {
			return []int{i, j}, true
		}
	}
	return nil, false
}

// eliminate is Gaussian elimination over GF(2).
func eliminate(difference setHash, shares []setHash) (chosen []int, ok bool) {
	// A sum is of the shares whose bits are set in terms. basis has sums by their length in bits.
	type sum struct{ value, terms *big.Int }
	basis := map[int]sum{}
	reduce := func(value setHash, terms *big.Int) sum {
		s := sum{value: new(big.Int).SetBytes(value[:]), terms: terms}
		for {
			pivot, isFound := basis[s.value.BitLen()]
			if !isFound {
				return s
			}
			s.value.Xor(s.value, pivot.value)
			s.terms.Xor(s.terms, pivot.terms)
		}
	}
	for i, share := range shares {
		if s := reduce(share, new(big.Int).SetBit(new(big.Int), i, 1)); s.value.Sign() != 0 {
			basis[s.value.BitLen()] = s
		}
	}
	answer := reduce(difference, new(big.Int))
	if answer.value.Sign() != 0 {
		return nil, false
	}
	for i := range shares {
		if answer.terms.Bit(i) == 1 {
			chosen = append(chosen, i)
		}
	}
	return chosen, true
}
