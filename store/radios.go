package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"time"

	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// RadioRef is a radio's number in its vault. 0 is none.
type RadioRef int64

func (r RadioRef) rowName() string { return strconv.FormatInt(int64(r), 10) }

// RadioStatus is where a radio is.
type RadioStatus string

// The statuses.
const (
	InService RadioStatus = "in-service"
	InRepair  RadioStatus = "in-repair"
	// SpareRadio is on the shelf, ready to stand in for another.
	SpareRadio RadioStatus = "spare"
	// MissingRadio is mislaid: it gets no secret, and none of its keys is compromised yet.
	MissingRadio RadioStatus = "missing"
	Lost         RadioStatus = "lost"
	RetiredRadio RadioStatus = "retired"
)

// Radio is a radio's record, ours or another maker's.
type Radio struct {
	Ref     RadioRef      `json:"ref"`
	Name    string        `json:"name"`
	Renamed []FormerName  `json:"former_names,omitempty"`
	Serial  native.Serial `json:"serial"`
	// Identity is pinned at enrolment, and empty for a radio not enrolled.
	Identity native.Fingerprint `json:"identity,omitempty"`
	Profile  profile.Name       `json:"profile"`
	native.Unit
	// Model is what the roster calls another maker's radio.
	Model  string      `json:"model,omitempty"`
	Holder string      `json:"holder"`
	Status RadioStatus `json:"status"`
	RSI    p25.RSI     `json:"rsi,omitempty"`
	Plan   Plan        `json:"plan"`
	Asset
	// Repair is set while it is in repair, and Swap while a spare stands in for it, or it is that spare.
	Repair ShopVisit `json:"repair,omitzero"`
	Swap   Swap      `json:"swap,omitzero"`
	// Written is the digest of the personality that this vault last wrote,
	// and Pushed the firmware version that it last installed.
	Written string           `json:"written,omitempty"`
	Pushed  firmware.Version `json:"pushed,omitempty"`
	// PushedPackage is the package of that version.
	PushedPackage firmware.Hash `json:"pushed_package,omitempty"`
	Updates       Updates       `json:"updates,omitzero"`
	// Seed names the firmware seed that it was last given.
	Seed string `json:"seed,omitempty"`
	// PasswordsDue are planned, and have not reached it yet.
	PasswordsDue []native.Password `json:"passwords_due,omitempty"`
	Seen         Sighting          `json:"seen,omitzero"`
	Rekey        Rekeying          `json:"rekey,omitzero"`

	// FormerGroups have left its plan since its keys were last listed.
	FormerGroups []string `json:"former_groups,omitempty"`
	// FormerRSIs were edited out of the record. The radio itself may still have one.
	FormerRSIs []p25.RSI `json:"former_rsis,omitempty"`
	// ForeignIDs are the IDs of all keys seen in it that this vault did not load.
	ForeignIDs []p25.KeyID `json:"foreign_key_ids,omitempty"`
	Abilities  Abilities   `json:"abilities,omitzero"`
	// MissingSince is when it was reported missing, while it is.
	MissingSince time.Time `json:"missing_since,omitzero"`
	// KeepsKeyset is how format 3 and earlier kept Abilities.NoCopies.
	KeepsKeyset bool   `json:"keeps_keyset,omitempty"`
	Losses      []Loss `json:"losses,omitempty"`
	// Heard is what recorded calls show of a transmitter with its ID.
	Heard []Heard `json:"heard,omitempty"`
	// Contact is when an operation on it last wrote to this record.
	Contact time.Time `json:"last_contact,omitzero"`
	// Damaged is set in a list, for a record that does not verify. It is never stored.
	Damaged bool `json:"damaged,omitempty"`
}

// Loss is one time that a radio was reported lost.
type Loss struct {
	// Number counts the vault's losses from 1, and is 0 for one that was reported under format 3 or earlier.
	Number int       `json:"number,omitempty"`
	At     time.Time `json:"at"`
	// Since is when it was last in safe hands, and Case the agency's number for the loss. Either may be empty.
	Since time.Time `json:"since,omitzero"`
	Case  string    `json:"case,omitempty"`
	// Keys are those that it exposed.
	Keys []KeyRef `json:"keys"`
	// Found is set once the radio is no longer lost.
	Found bool `json:"found,omitempty"`
	// Closed is set once the stand-ins had reached every radio.
	Closed bool `json:"closed,omitempty"`
}

func (r *Radio) setID(id int64) { r.Ref = RadioRef(id) }

// FormerName is what the log called a radio until a time.
type FormerName struct {
	Name  string    `json:"name"`
	Until time.Time `json:"until"`
}

// Plan is what a radio should hold. An empty part is not planned.
type Plan struct {
	Groups      []string         `json:"key_groups,omitempty"`
	Personality string           `json:"personality,omitempty"`
	Firmware    firmware.Version `json:"firmware,omitempty"`
}

// Sighting is what a radio showed when it was last checked.
type Sighting struct {
	// At is the time of its last inventory.
	At           time.Time  `json:"at,omitzero"`
	ActiveKeyset p25.Keyset `json:"active_keyset"`
	// OtherKeysets are the active ones of any further crypto groups that it has.
	OtherKeysets []p25.Keyset `json:"other_active_keysets,omitempty"`
	// KeysetAt is when it was last asked for those.
	KeysetAt time.Time `json:"keyset_at,omitzero"`
	// KeysetUnsaid is set for a radio that names none as active. The record then goes by our own changeovers.
	KeysetUnsaid bool `json:"keyset_unsaid,omitempty"`
	// ChangingTo is the keyset of a changeover that such a radio did not answer.
	ChangingTo p25.Keyset `json:"changing_to,omitzero"`
	// Unlisted is set for a radio that refused to list its keys.
	Unlisted bool `json:"unlisted,omitempty"`
	// Refused are the keys that it refused at its last visit, for no reason that its abilities give.
	Refused []PlacedKey `json:"refused_keys,omitempty"`
	// StatusAt is when it last told its owner the rest.
	StatusAt    time.Time        `json:"status_at,omitzero"`
	State       native.State     `json:"state,omitempty"`
	Firmware    firmware.Version `json:"firmware,omitempty"`
	Personality string           `json:"personality,omitempty"`
	Unit        native.Unit      `json:"unit,omitzero"`
	SingleKey   bool             `json:"single_key,omitempty"`
	Faults      []native.Fault   `json:"faults,omitempty"`
	Assignments int              `json:"key_assignments,omitempty"`
	Package     firmware.Hash    `json:"package,omitempty"`
	Config      native.Config    `json:"config,omitzero"`
	// Security is nil for a radio that cannot report it.
	Security *native.Security `json:"security,omitempty"`
	// LacksModulePassword is set where the vault gave it one, and it has the default.
	LacksModulePassword bool `json:"lacks_module_password,omitempty"`
	// OtherIdentity is set once its serial number has come with another identity.
	OtherIdentity bool `json:"other_identity,omitempty"`
}

// Rekeying is the laptop's side of one radio's over-the-air messages.
type Rekeying struct {
	KMF p25.RSI `json:"kmf_rsi"`
	// Number is the last that was used.
	Number  p25.MessageNumber `json:"message_number"`
	Pending []PendingMessage  `json:"pending,omitempty"`
	// Unsure is set after a restore that may have forgotten numbers that were used.
	Unsure bool `json:"unsure,omitempty"`
	// Skip is how many numbers the next message then passes over.
	Skip p25.MessageNumber `json:"skip,omitempty"`
}

// PendingMessage is a rekey message that awaits its answer.
type PendingMessage struct {
	Number p25.MessageNumber `json:"number"`
	ID     kmm.ID            `json:"id"`
	Built  time.Time         `json:"built"`
	// Keys are those that it sets, or with no Key the slot that it erases.
	Keys   []PlacedKey `json:"keys,omitempty"`
	Keyset p25.Keyset  `json:"keyset,omitempty"`
	// Digest names its packet, and File is where that was stored, if it was.
	Digest string `json:"digest,omitempty"`
	File   string `json:"file,omitempty"`
}

// Radios lists all radios by name.
func (tx *Tx) Radios() ([]Radio, error) {
	radios := []Radio{}
	err := tx.EachRadio(func(radio Radio) error {
		radios = append(radios, radio)
		return nil
	})
	return radios, err
}

// Radio finds a radio by name, in any case.
func (tx *Tx) Radio(name string) (Radio, error) {
	radio, err := first(list[Radio](tx, radiosTable, `WHERE name = ?`, lookupName(name)))
	return radio, missing(err, "radio", name, remedy.ListRadios)
}

// RadioByRef finds a radio by its number.
func (tx *Tx) RadioByRef(ref RadioRef) (Radio, error) {
	return first(list[Radio](tx, radiosTable, `WHERE id = ?`, ref))
}

// RadioBySerial finds a radio by its serial number.
func (tx *Tx) RadioBySerial(serial native.Serial) (Radio, error) {
	radios, err := tx.RadiosLike(Clues{Text: string(serial)})
	return first(slices.DeleteFunc(radios, func(r Radio) bool { return r.Serial != serial || serial == "" }), err)
}

// SaveRadio stores a radio, and numbers a new one.
func (tx *Tx) SaveRadio(radio *Radio) error {
	if err := radio.Readable(); err != nil {
		return err
	}
	isNew := radio.Ref == 0
	radio.Status = cmp.Or(radio.Status, InService)
	var id int64
	err := tx.changeRadio(radio.Ref, func() (_ RadioRef, err error) {
		id, err = putJSON(tx, radiosTable, int64(radio.Ref), radio.Name, radio)
		return RadioRef(id), err
	})
	if err != nil {
		return fmt.Errorf("radio %q: %w", radio.Name, err)
	}
	radio.setID(id)
	tx.head.Statuses.noteRadio(radio)
	err = tx.exec(`UPDATE radios SET serial = NULLIF(?, '') WHERE id = ?`, radio.Serial, id)
	if isTwin(err) {
		return fmt.Errorf("radio %q: another radio has serial number %s; correct one of them", radio.Name, radio.Serial)
	}
	if err != nil || !isNew {
		return err
	}
	if err := tx.SaveHoldings(radio.Ref, nil); err != nil {
		return err
	}
	return tx.SaveCustody(radio.Ref, nil)
}

// RemoveRadio removes a radio with its holdings and custody. Its number is
// never used again.
func (tx *Tx) RemoveRadio(radio RadioRef) error {
	for _, table := range []signedTable{holdingsTable, custodyTable} {
		if err := tx.remove(table, int64(radio)); err != nil {
			return err
		}
	}
	return tx.changeRadio(radio, func() (RadioRef, error) { return radio, tx.remove(radiosTable, int64(radio)) })
}

// AddAudit keeps the result of a radio's audit.
func (tx *Tx) AddAudit(radio RadioRef, result json.RawMessage) error {
	_, err := tx.put(auditsTable, row{name: radio.rowName(), body: result})
	return err
}

// Audits returns a radio's kept audits, oldest first.
func (tx *Tx) Audits(radio RadioRef) (results []json.RawMessage, err error) {
	err = tx.scan(auditsTable, func(r row) error {
		results = append(results, r.body)
		return nil
	}, `WHERE name = ? ORDER BY id`, radio.rowName())
	return results, err
}
