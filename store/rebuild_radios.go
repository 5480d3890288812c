package store

import (
	"slices"

	"keywright/internal/text"
)

// longestName is the roster's limit.
const longestName = 64

// recoverRadios gives every radio its three rows, with nothing in them that is better than what is known.
func (r *rebuilder) recoverRadios() error {
	keys, err := r.tx.Keys()
	if err != nil {
		return err
	}
	byRef := map[KeyRef]Key{}
	for _, key := range keys {
		byRef[key.Ref] = key
	}
	radios, err := r.tx.Radios()
	if err != nil {
		return err
	}
	var names text.Names
	for _, radio := range radios {
		names.Take(radio.Name)
	}
	for id := range r.lostRadios().all {
		radios = append(radios, r.standInRadio(id, &names))
	}
	for _, radio := range radios {
		if err := r.recoverRadio(radio, byRef); err != nil {
			return err
		}
	}
	return nil
}

// lostRadios are those that existed, and whose rows were not recovered.
func (r *rebuilder) lostRadios() (lost idSet) {
	t := r.tables[radiosTable]
	for id := range r.known.Radios.all {
		lost.set(id, !t.has(id))
	}
	if !r.known.Complete {
		for _, other := range slices.Concat(r.tables[holdingsTable].rows(), r.tables[custodyTable].rows()) {
			lost.set(other.id, !t.has(other.id))
		}
	}
	return lost
}

// standInRadio is the backup's record, or a blank one. It is out of service until an officer has looked at it.
func (r *rebuilder) standInRadio(id int64, names *text.Names) Radio {
	radio, isOlder := olderRecord[Radio](r, radiosTable, id)
	if !isOlder {
		radio = Radio{Name: r.tables[radiosTable].brokenRow(id).label()}
	}
	radio.setID(id)
	radio.Name = names.Distinct(radio.Name, longestName)
	radio.Status = r.known.ofUnreadRadio(id)
	radio.Seen = Sighting{}
	var twins int
	if r.tx.queryRow(`SELECT count(*) FROM radios WHERE serial = ?`, radio.Serial).Scan(&twins) != nil || twins > 0 {
		radio.Serial = ""
	}
	r.note(PartRadio, radio.Name, SetAside)
	return radio
}

func (r *rebuilder) recoverRadio(radio Radio, keys map[KeyRef]Key) error {
	id := int64(radio.Ref)
	isChanged := !r.tables[radiosTable].has(id)
	if r.known.Complete && !r.known.Radios.has(id) {
		r.note(PartRadio, radio.Name, SetAside)
		return r.tx.RemoveRadio(radio.Ref)
	}
	if status := r.known.ofUnreadRadio(id); r.known.Complete && status != InRepair && status != radio.Status {
		radio.Status = status
		isChanged = true
		r.note(PartRadio, radio.Name, Unproven)
	}
	h := RadioHistory{Radio: radio}
	isDoubted := r.readHistory(&h)
	if isDoubted {
		h.doubt(keys)
	}
	for i, held := range h.Holdings {
		// As another's, the key is not erased without a question.
		if r.disowned.has(int64(held.Key)) {
			h.Holdings[i].Foreign = true
			h.Holdings[i].Evidence = min(held.Evidence, Listed)
			isChanged = true
		}
	}
	if isChanged || isDoubted {
		return r.tx.SaveHistory(&h)
	}
	r.tx.head.Statuses.noteRadio(&radio)
	return nil
}

// readHistory takes the backup's rows for lost ones. It reports whether what it read may be out of date.
func (r *rebuilder) readHistory(h *RadioHistory) (isDoubted bool) {
	id := int64(h.Ref)
	read := func(table signedTable) []byte {
		if kept, isKept := r.tables[table].kept[rowKey{id: id}]; isKept {
			return kept.body
		}
		isDoubted = true
		r.note(table.part(), h.Ref.rowName(), SetAside)
		body, _ := r.olderBody(table, id)
		return body
	}
	h.Holdings = unpackHoldings(read(holdingsTable))
	h.Custody, _ = decodeJSON[[]Span](read(custodyTable)) // a lost row has no spans
	// With no row missing, only one that was put back explains the tally.
	t := r.tables[holdingsTable]
	return isDoubted || t.isUnproven && !r.isHeadless && len(t.kept) == len(r.tables[radiosTable].kept)
}

// doubt makes every key unknown that either list has, so that a loss counts it and the next visit settles it.
func (h *RadioHistory) doubt(keys map[KeyRef]Key) {
	h.Seen.At = Sighting{}.At
	for _, span := range h.Custody {
		key, isKnown := keys[span.Key]
		isHeld := slices.ContainsFunc(h.Holdings, func(held Holding) bool { return held.Key == span.Key })
		if isKnown && span.Until.IsZero() && !isHeld {
			placed := PlacedKey{KeyInfo: key.KeyInfo, Key: key.Ref}
			placed.Keyset = key.KeysetIn(h.Seen.ActiveKeyset)
			h.Holdings = append(h.Holdings, Holding{PlacedKey: placed, At: span.From})
		}
	}
	for i, held := range h.Holdings {
		h.Holdings[i].Evidence = Unknown
		h.Holdings[i].Before = Unknown
		isOpen := func(span Span) bool { return span.Key == held.Key && span.Until.IsZero() }
		if held.Key != 0 && !held.Foreign && !slices.ContainsFunc(h.Custody, isOpen) {
			h.Custody = append(h.Custody, Span{Key: held.Key, Holder: h.Holder, From: held.At, Uncertain: true})
		}
	}
}
