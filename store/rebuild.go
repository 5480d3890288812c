package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"keywright/internal/remedy"
)

// rebuilder makes a sound vault, in a scratch file, from what a damaged one
// still has. A check, a repair and a restore over a damaged vault all use it.
//
// It keeps a row only if its MAC holds, and takes one from a backup only if the
// table's tally or the log's chain proves that it is the row which was lost.
type rebuilder struct {
	raw    rawFile
	format int
	tx     *Tx
	// backup is nil without one of the same vault.
	backup *Tx
	// isRelated is set if the backup's log and this one are not forks, so that a number means the same in both.
	isRelated bool
	// isHeadless is set if no copy of the head is current. No row can then be shown to be current either.
	isHeadless bool
	// known is what the head said before any row was saved again.
	known  statuses
	tables map[signedTable]*recoveredTable
	// disowned are the keys that were in use, and are now in no plan.
	disowned idSet
	damage   []Damage
}

// rebuilt is a rebuilder's result. The caller closes its vault.
type rebuilt struct {
	*Vault
	damage     []Damage
	isHeadless bool
}

// newScratch makes an empty vault of some format, in a file that SQLite removes when it is closed.
func newScratch(path, operator string, format int) (*Vault, error) {
	v := &Vault{db: openDatabase("file:?_secure_delete=on&_stmt_cache_size=32"), path: path, operator: operator}
	schema := indexSchema + ";"
	for _, step := range migrations[:format] {
		schema += step.schema
	}
	if _, err := v.db.Exec(schema + formatStamp(format)); err != nil {
		return nil, errors.Join(v.explain(err), v.db.Close())
	}
	return v, nil
}

var errNewerFormat = errors.New("it is from a newer release")

// rebuild leaves the vault in the format that it had. backup may be nil.
func rebuild(raw rawFile, path string, in SignIn, backup *Vault) (rebuilt, error) {
	r := &rebuilder{raw: raw, format: raw.format()}
	scratch, err := newScratch(path, in.Operator, r.format)
	if err != nil {
		return rebuilt{}, err
	}
	err = scratch.Update(func(tx *Tx) error {
		r.tx = tx
		return viewIfAny(backup, func(backup *Tx) error {
			r.backup = backup
			return r.run(in)
		})
	})
	if err != nil {
		return rebuilt{}, errors.Join(err, scratch.Close())
	}
	if len(r.damage) == 0 {
		r.note(PartFile, "", Corrected)
	}
	return rebuilt{Vault: scratch, damage: r.damage, isHeadless: r.isHeadless}, nil
}

// viewIfAny passes nil for a vault that is nil.
func viewIfAny(v *Vault, read func(*Tx) error) error {
	if v == nil {
		return read(nil)
	}
	return v.View(read)
}

func (r *rebuilder) note(part Part, name string, fix Fix) {
	r.damage = append(r.damage, Damage{Part: part, Name: name, Fix: fix})
}

func (r *rebuilder) run(in SignIn) error {
	if err := r.copyEssentials(); err != nil {
		return err
	}
	if err := r.signIn(in); err != nil {
		return err
	}
	if r.tx.head.Format > len(migrations) {
		return errNewerFormat
	}
	for _, step := range []func() error{
		r.recoverEssentials, r.recoverLog, r.recoverTables, r.recoverKeys, r.recoverRadios, r.recoverAuthKeys,
		r.recoverPackages,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	r.nameRadiosRows()
	r.tx.head.Statuses.Complete = r.format >= firstFormatWithSpares
	r.tx.rebuildIndexLater()
	return nil
}

// copyEssentials copies, as they are, the rows that signing in reads.
func (r *rebuilder) copyEssentials() error {
	slots := r.raw.slots()
	if r.format < firstFormatWithOfficers {
		if len(slots) == 0 {
			return nil
		}
		return r.tx.exec(`INSERT INTO data_key VALUES (1, ?, ?, ?, ?, ?)`, slots[0].Lock.columns()...)
	}
	var failures []error
	for _, s := range slots {
		failures = append(failures, r.tx.addSlot(s))
	}
	for _, name := range []envelopeName{recordsEnvelope, secretsEnvelope} {
		const insert = `INSERT OR IGNORE INTO envelopes VALUES (?, ?)`
		failures = append(failures, r.tx.exec(insert, name, r.raw.named(string(name))))
	}
	for _, name := range []spareName{spareHead, spareSlots, recordsEnvelope.spare(), secretsEnvelope.spare()} {
		if body := r.raw.named(string(name)); body != nil {
			failures = append(failures, r.tx.saveSpare(name, body))
		}
	}
	for _, head := range r.raw.Tables["log_head"] {
		const insert = `INSERT OR IGNORE INTO log_head VALUES (?, ?)`
		failures = append(failures, r.tx.exec(insert, head.ID, head.Column(1).Bytes))
	}
	return errors.Join(failures...)
}

// signIn finds the data keys that open the head: the officer's own or, where
// those are damaged or were put back, the backup's.
func (r *rebuilder) signIn(in SignIn) error {
	tx := r.tx
	refusal := tx.signIn(in, r.format)
	var candidates []*access
	if refusal == nil {
		candidates = append(candidates, tx.keys)
	}
	if r.backup != nil {
		candidates = append(candidates, r.backup.keys.duplicate())
	}
	*tx.made = append(*tx.made, candidates...)
	for _, tx.keys = range candidates {
		if tx.head = r.latestHead(); tx.head != nil {
			return nil
		}
	}
	r.isHeadless = true
	tx.head = newHead()
	for _, tx.keys = range candidates {
		verifies := func(stored sqliteRow) bool { return tx.verifies(keysTable, rowOf(keysTable, stored)) }
		if slices.ContainsFunc(r.raw.Tables[string(keysTable)], verifies) {
			return nil
		}
	}
	return cmp.Or(refusal, errHeadLost)
}

var errHeadLost = fmt.Errorf("the vault has lost its log's sealed head, so none of its records can be shown "+
	"to be current; %w", remedy.RestoreBackup)

// latestHead is nil if no copy opens.
func (r *rebuilder) latestHead() (latest *sealedHead) {
	for _, sealed := range append(r.raw.blobs()[1], r.raw.named(string(spareHead))) {
		if head, err := r.tx.openHead(sealed); err == nil && (latest == nil || head.Serial > latest.Serial) {
			latest = head
		}
	}
	for _, stored := range r.raw.Tables["log_head"] {
		sealed := slices.Clone(stored.Column(1).Bytes)
		opens := func() bool {
			latest, _ = r.tx.openHead(sealed)
			return latest != nil
		}
		if latest == nil && correctBit(opens, sealed) {
			break
		}
	}
	return latest
}

func (r *rebuilder) recoverEssentials() error {
	tx := r.tx
	tx.headChanged = true
	if r.backup != nil && !r.backup.keys.tagging.Equal(tx.keys.tagging) {
		r.backup = nil
	}
	for _, part := range tx.damagedEssentials(r.format) {
		r.note(part, "", Corrected)
	}
	if r.format < firstFormatWithOfficers {
		return nil
	}
	if r.backup != nil && tx.secretsFile(tx.keys.secretsHash) == nil {
		if file := r.backup.secretsFile(tx.keys.secretsHash); file != nil {
			if err := tx.putEnvelope(secretsEnvelope, file); err != nil {
				return err
			}
		}
	}
	return tx.saveEssentials()
}
