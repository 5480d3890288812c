package store

// A vault that has another's kit sends home the log entries about it. An entry
// is about a kit if its transaction saved the kit, or saved or unsealed one of
// the kit's keys. The table kit_entries has a row for each, under its number.

// kitEntry is the number of such an entry.
type kitEntry struct{ seq int64 }

func (e *kitEntry) setID(id int64) { e.seq = id }

func (tx *Tx) touchLoan(key *Key) {
	if key.Loan != nil {
		tx.kit = key.Loan.Kit
	}
}

func (tx *Tx) noteKitEntry(kit KitID, seq int64) error {
	_, err := putJSON(tx, kitEntriesTable, seq, string(kit), kitEntry{})
	return err
}

// KitEntries returns the numbers of the log's entries about a kit that was opened here, or its keys.
func (tx *Tx) KitEntries(kit KitID) (map[int64]bool, error) {
	entries, err := talliedByName[kitEntry](tx, kitEntriesTable, string(kit))
	numbers := map[int64]bool{}
	for _, entry := range entries {
		numbers[entry.seq] = true
	}
	return numbers, err
}
