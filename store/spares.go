package store

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
)

// The key slots, the envelopes and the sealed head each have a second copy, in
// the table spares, since damage to one of them would close the whole vault.
// Readers fall back on the spare. [Tx.Verify] needs both copies to be right.
type spareName string

const (
	sparePrefix spareName = "spare "
	spareHead             = sparePrefix + "head"
	spareSlots            = sparePrefix + "key slots"
)

func (name envelopeName) spare() spareName { return sparePrefix + spareName(name) }

// spare is nil if it cannot be read, as in the formats that had none.
func (tx *Tx) spare(name spareName) (body []byte) {
	_ = tx.queryRow(`SELECT body FROM spares WHERE name = ?`, name).Scan(&body)
	return body
}

func (tx *Tx) saveSpare(name spareName, body []byte) error {
	if format, err := tx.format(); err != nil || format < firstFormatWithSpares {
		return err
	}
	return tx.exec(`INSERT INTO spares VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET body = ?2`, name, body)
}

// copies returns those of a thing that exist and differ.
func copies(main, spare []byte) [][]byte {
	all := slices.CompactFunc([][]byte{main, spare}, bytes.Equal)
	return slices.DeleteFunc(all, func(body []byte) bool { return len(body) == 0 })
}

// encodeSlots gives the same bytes for the same slots in any order.
func encodeSlots(slots []slot) []byte {
	slots = slices.Clone(slots)
	slices.SortFunc(slots, func(a, b slot) int { return bytes.Compare(a.Lock.Salt, b.Lock.Salt) })
	body, _ := json.Marshal(slots) // it has nothing that cannot be encoded
	return body
}

// damagedEssentials lists the things with spares of which a copy is not as it should be.
func (tx *Tx) damagedEssentials(format int) (damaged []Part) {
	if format < firstFormatWithOfficers {
		return nil
	}
	isSpared := func(name spareName, main []byte) bool {
		return format < firstFormatWithSpares || bytes.Equal(tx.spare(name), main)
	}
	slots := encodeSlots(tx.mainSlots())
	if !bytes.Equal(slots, encodeSlots(slotsOf(tx.keys.Accounts))) || !isSpared(spareSlots, slots) {
		damaged = append(damaged, PartKeySlots)
	}
	records, secrets := tx.envelope(recordsEnvelope), tx.envelope(secretsEnvelope)
	hash := sha256.Sum256(secrets)
	isRight := bytes.Equal(records, tx.keys.envelope) && bytes.Equal(hash[:], tx.keys.secretsHash)
	if !isRight || !isSpared(recordsEnvelope.spare(), records) || !isSpared(secretsEnvelope.spare(), secrets) {
		damaged = append(damaged, PartDataKeys)
	}
	head := tx.mainHead()
	if _, err := tx.openHead(head); err != nil || !isSpared(spareHead, head) {
		damaged = append(damaged, PartHead)
	}
	return damaged
}

func (tx *Tx) verifyEssentials(format int) error {
	if part := cmp.Or(tx.damagedEssentials(format)...); part != "" {
		return fmt.Errorf("%v does not verify: %w", Damage{Part: part}, ErrTampered)
	}
	return nil
}

// saveEssentials writes both copies of the key slots and envelopes, from those that were opened.
func (tx *Tx) saveEssentials() error {
	if err := tx.saveSlots(tx.keys.Accounts); err != nil {
		return err
	}
	if secrets := tx.secretsFile(tx.keys.secretsHash); secrets != nil {
		if err := tx.putEnvelope(secretsEnvelope, secrets); err != nil {
			return err
		}
	}
	tx.keys.seen = tx.keys.envelope
	return tx.putEnvelope(recordsEnvelope, tx.keys.envelope)
}
