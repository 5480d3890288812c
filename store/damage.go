package store

import (
	"cmp"
	"crypto/hmac"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/text"
)

// Part is a kind of thing that a vault holds.
type Part string

// The parts.
const (
	PartFile        Part = "file"
	PartKeySlots    Part = "key-slots"
	PartDataKeys    Part = "data-keys"
	PartHead        Part = "head"
	PartLog         Part = "log"
	PartKey         Part = "key"
	PartKeyBytes    Part = "key-bytes"
	PartRadio       Part = "radio"
	PartHoldings    Part = "holdings"
	PartCustody     Part = "custody"
	PartAudit       Part = "audit"
	PartPersonality Part = "personality"
	PartMark        Part = "mark"
	PartAuthKey     Part = "authentication-key"
	PartKit         Part = "kit"
	PartKitEntry    Part = "kit-entry"
	PartSetting     Part = "setting"
	PartFirmware    Part = "firmware"
	PartSecret      Part = "secret"
)

// partWords has the words for one thing of a part, by its name, and for the part as a whole.
var partWords = map[Part]struct{ one, all string }{
	PartFile:        {all: "the file's own structure"},
	PartKeySlots:    {all: "a copy of the officers' key slots"},
	PartDataKeys:    {all: "a copy of the vault's data keys"},
	PartHead:        {all: "a copy of the log's sealed head"},
	PartLog:         {one: "entry %s of the audit log", all: "the audit log"},
	PartKey:         {one: "the record of key %q", all: "the list of keys"},
	PartKeyBytes:    {one: "the material of key %q", all: "the keys' material"},
	PartRadio:       {one: "the record of radio %q", all: "the roster"},
	PartHoldings:    {one: "the list of keys in radio %q", all: "the list of what radios hold"},
	PartCustody:     {one: "the key history of radio %q", all: "the radios' key history"},
	PartAudit:       {one: "a past audit of radio %q", all: "the list of past audits"},
	PartPersonality: {one: "a revision of personality %q", all: "the list of personalities"},
	PartMark:        {one: "a mark of owner %q", all: "the list of other owners' keys"},
	PartAuthKey:     {one: "the authentication key of SUID %q", all: "the list of authentication keys"},
	PartKit:         {one: "the record of kit %q", all: "the list of kits"},
	PartKitEntry:    {one: "the list of log entries for kit %q", all: "the list of log entries for kits"},
	PartSetting:     {one: "the setting %q", all: "the list of settings"},
	PartFirmware:    {one: "firmware package %q", all: "the firmware library"},
	PartSecret:      {one: "the secret %q", all: "the list of seeds, identities and passwords"},
}

// Fix is what a repair does about one damaged thing.
type Fix string

// The fixes. The first two lose nothing.
const (
	// Corrected was worked out from the vault itself.
	Corrected Fix = "corrected"
	// FromBackup was taken from a backup, and is provably what the vault last stored.
	FromBackup Fix = "from-backup"
	// SetAside could not be recovered. A key or a radio is left a record that allows nothing.
	SetAside Fix = "set-aside"
	// Unproven is a table from which rows are missing, or in which some may be out of date.
	Unproven Fix = "unproven"
)

// Damage is one damaged thing.
type Damage struct {
	Part Part `json:"part"`
	// Name is empty for a part as a whole. If the name was itself damaged, it may be wrong.
	Name string `json:"name,omitempty"`
	Fix  Fix    `json:"fix"`
}

// String names the thing, as an officer would.
func (d Damage) String() string {
	if d.Name == "" {
		return partWords[d.Part].all
	}
	return fmt.Sprintf(partWords[d.Part].one, d.Name)
}

// IsLoss reports whether a repair leaves something missing or in doubt.
func (d Damage) IsLoss() bool { return d.Fix == SetAside || d.Fix == Unproven }

func damaged(part Part, name string) error {
	return fmt.Errorf("%v does not verify: %w", Damage{Part: part, Name: name}, ErrTampered)
}

// Readable refuses a key whose record is damaged.
func (k *Key) Readable() error {
	if k.Damaged {
		return damaged(PartKey, k.Name)
	}
	return nil
}

// Readable refuses a radio whose record, or list of keys, is damaged.
func (r *Radio) Readable() error {
	if r.Damaged {
		return damaged(PartRadio, r.Name)
	}
	return nil
}

// rowState says how far a row can be believed.
type rowState uint8

const (
	sound rowState = iota
	// corrected had one wrong bit, and is now as it was signed.
	corrected
	unreadable
)

// These bound the search for a wrong bit, whose cost is the square of the row's size.
const (
	maxCorrected    = 8 << 10
	maxVainSearches = 32
)

// correctBit tries each bit of some fields in turn, and leaves flipped the one that makes them right.
func correctBit(isRight func() bool, fields ...[]byte) bool {
	size := 0
	for _, field := range fields {
		size += len(field)
	}
	if size > maxCorrected {
		return false
	}
	for _, field := range fields {
		for bit := range 8 * len(field) {
			field[bit/8] ^= 1 << (bit % 8)
			if isRight() {
				return true
			}
			field[bit/8] ^= 1 << (bit % 8)
		}
	}
	return false
}

// assess returns a row with its state. The MAC says which bit of it is wrong, if only one is.
func (tx *Tx) assess(table signedTable, r row) row {
	if tx.verifies(table, r) {
		return r
	}
	id := binary.BigEndian.AppendUint64(nil, uint64(r.id))
	name := []byte(r.name)
	trial := row{body: slices.Clone(r.body), mac: slices.Clone(r.mac), state: corrected}
	isRight := func() bool {
		trial.id = int64(binary.BigEndian.Uint64(id))
		trial.name = string(name)
		return tx.verifies(table, trial)
	}
	if tx.vainSearches < maxVainSearches && correctBit(isRight, trial.mac, id, name, trial.body) {
		return trial
	}
	tx.vainSearches++
	r.state = unreadable
	return r
}

func (tx *Tx) verifies(table signedTable, r row) bool {
	if table != secretsTable {
		return hmac.Equal(r.mac, tx.rowMAC(table, r))
	}
	value, err := tx.unseal(r.mac, SecretName(r.name).binding())
	value.Wipe()
	return err == nil || !tx.OpensSecrets() // an auditor has only the tally to go by
}

// label names a row for an officer, though the row may be damaged.
func (r row) label() string {
	var named struct{ Name string }
	_ = json.Unmarshal(r.body, &named) // the column has the name in lower case
	if lookupName(named.Name) != r.name && r.name != "" {
		named.Name = r.name
	}
	name := text.Shorten(text.Printable(strings.ToValidUTF8(named.Name, "?")), longestName)
	return cmp.Or(strings.TrimSpace(name), fmt.Sprint("number ", r.id))
}

// rowError names a row that does not verify.
func (tx *Tx) rowError(table signedTable, r row) error {
	name := r.label()
	if table.isOfRadio() {
		name = tx.radioName(r.id)
	}
	return fmt.Errorf("row %d of the vault's %s, %w", r.id, table, damaged(table.part(), name))
}

func (tx *Tx) radioName(id int64) string {
	r := row{id: id}
	_ = tx.queryRow(`SELECT name, body FROM radios WHERE id = ?`, id).Scan(&r.name, &r.body)
	return r.label()
}

// A list of keys or radios goes on past a damaged row, and has a record marked
// Damaged in its place. That cannot be saved, and a key's cannot be unsealed.
// It has the true values if the row could be corrected, and otherwise only a
// name and the status that the sealed head keeps.

func (k *keyRow) markDamaged(r row, known *statuses) {
	k.Damaged = true
	if r.state == corrected {
		return
	}
	k.Name = r.label()
	k.Groups = []string{}
	k.Status = Retired
	if known.mayBeExposed(r.id) {
		k.Status = Compromised
		k.Exposed = true
	}
}

func (r *Radio) markDamaged(stored row, known *statuses) {
	r.Damaged = true
	if stored.state != corrected {
		r.Name = stored.label()
		r.Status = known.ofUnreadRadio(stored.id)
	}
}
