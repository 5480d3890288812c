package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"
	"github.com/mattn/go-sqlite3"

	"keywright/internal/secret"
	"keywright/serialproto/p25"
)

// The data keys are in two envelopes, which are age files. That of records is
// addressed to every officer, and that of secrets to all but the auditors.
//
// Each also lists the officers. An auditor can rewrite the first, as when
// changing their passphrase, so the others believe it only about auditors.
type envelopeName string

const (
	recordsEnvelope envelopeName = "records"
	secretsEnvelope envelopeName = "secrets"
)

// staff is who can open the vault.
type staff struct {
	Accounts      []account `json:"seats"`
	TwoPersonRule bool      `json:"two_person_rule,omitempty"`
}

type recordsContents struct {
	staff
	DataKey    []byte            `json:"data_key"`
	FormerLogs []storedFormerLog `json:"former_logs,omitempty"`
	// Secrets is the other envelope's hash, so that an older one cannot be put back.
	Secrets   []byte       `json:"secrets"`
	Ancestors []generation `json:"ancestors,omitempty"`
}

type storedFormerLog struct {
	Through int64  `json:"through"`
	Signing []byte `json:"signing"`
}

type secretsContents struct {
	staff
	DataKey   []byte       `json:"data_key"`
	Tagging   []byte       `json:"tagging"`
	Ancestors []generation `json:"ancestors,omitempty"`
}

// access is all that one sign-in gives, until the data keys are next replaced.
type access struct {
	recordKeys
	secretKeys
	staff
	self       account
	credential credential
	// envelope is that of records, and nil for the formats that had one passphrase.
	envelope    []byte
	secretsHash []byte
	// seen is the main copy of that envelope as it was found, which may be damaged.
	seen      []byte
	ancestors lineage
	// factor is what the officer signed in with, or nil.
	factor Factor
}

// duplicate returns a copy that is wiped separately.
func (a *access) duplicate() *access {
	d := *a
	d.formerLogs = slices.Clone(a.formerLogs)
	secrets := []*p25.Secret{&d.signing, &d.heading, &d.sealing, &d.masking, &d.tagging, &d.credential.Secret}
	for i := range d.formerLogs {
		secrets = append(secrets, &d.formerLogs[i].signing)
	}
	for _, s := range secrets {
		*s = s.Clone()
	}
	return &d
}

func (a *access) wipe() {
	a.recordKeys.wipe()
	a.secretKeys.wipe()
	a.credential.Wipe()
}

var (
	errEnvelopeDamaged = fmt.Errorf("the vault's data keys do not verify: %w", ErrTampered)

	// ErrSignedOut means that an open vault's officer was removed, or changed their passphrase elsewhere.
	ErrSignedOut = errors.New("your passphrase has been changed, or you are no longer an officer; sign in again")
)

// envelope returns the main copy, or nil if that cannot be read.
func (tx *Tx) envelope(name envelopeName) (file []byte) {
	_ = tx.queryRow(`SELECT file FROM envelopes WHERE name = ?`, name).Scan(&file)
	return file
}

// secretsFile returns whichever copy of the envelope of secrets has a hash, or nil.
func (tx *Tx) secretsFile(hash []byte) []byte {
	for _, file := range copies(tx.envelope(secretsEnvelope), tx.spare(secretsEnvelope.spare())) {
		if found := sha256.Sum256(file); bytes.Equal(found[:], hash) {
			return file
		}
	}
	return nil
}

func (tx *Tx) putEnvelope(name envelopeName, file []byte) error {
	if err := tx.exec(`REPLACE INTO envelopes VALUES (?, ?)`, name, file); err != nil {
		return err
	}
	return tx.saveSpare(name.spare(), file)
}

func openEnvelope[Contents any](name envelopeName, file []byte, c credential) (contents Contents, err error) {
	identity, err := c.identity(name)
	if err != nil {
		return contents, errEnvelopeDamaged
	}
	r, err := age.Decrypt(bytes.NewReader(file), identity)
	if err != nil {
		return contents, errEnvelopeDamaged
	}
	plain, err := io.ReadAll(r)
	defer clear(plain)
	if err != nil || json.Unmarshal(plain, &contents) != nil {
		return contents, errEnvelopeDamaged
	}
	return contents, nil
}

func (tx *Tx) saveEnvelope(name envelopeName, plain []byte, to []address) (file []byte, err error) {
	defer clear(plain)
	var recipients []age.Recipient
	for _, a := range to {
		recipient, err := age.ParseX25519Recipient(string(a))
		if err != nil {
			return nil, errEnvelopeDamaged
		}
		recipients = append(recipients, recipient)
	}
	r, err := age.EncryptReader(bytes.NewReader(plain), recipients...)
	if err != nil {
		return nil, err
	}
	file, err = io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return file, tx.putEnvelope(name, file)
}

// enter opens the envelopes. Where their two copies differ and both open, it
// takes the spare unless the main one descends from that.
func (tx *Tx) enter(c credential, factor Factor) (chosen *access, err error) {
	main := tx.envelope(recordsEnvelope)
	for _, file := range copies(main, tx.spare(recordsEnvelope.spare())) {
		a, err := tx.enterBy(file, c)
		switch {
		case err != nil:
		case chosen == nil:
			chosen = a
		case chosen.descendsFrom(a):
			a.wipe()
		default:
			chosen.wipe()
			chosen = a
		}
	}
	if chosen == nil {
		return nil, errEnvelopeDamaged
	}
	chosen.seen = main
	chosen.factor = factor
	return chosen, nil
}

// enterBy opens one envelope of records. The access has its own copy of the credential.
func (tx *Tx) enterBy(file []byte, c credential) (*access, error) {
	contents, err := openEnvelope[recordsContents](recordsEnvelope, file, c)
	if err != nil {
		return nil, err
	}
	a := &access{staff: contents.staff, envelope: file, secretsHash: contents.Secrets}
	a.credential = credential{Secret: c.Clone()}
	a.recordKeys = contents.keys()
	a.ancestors.records = contents.Ancestors
	if err := tx.enterSecrets(a); err != nil {
		a.wipe()
		return nil, err
	}
	return a, nil
}

func (c recordsContents) keys() recordKeys {
	data := secret.New(c.DataKey)
	defer data.Wipe()
	k := recordKeys{signing: derive(data, "keywright vault signing 3"), heading: derive(data, "keywright vault head 3")}
	for _, former := range c.FormerLogs {
		k.formerLogs = append(k.formerLogs, formerLog{through: former.Through, signing: secret.New(former.Signing)})
	}
	return k
}

func (c secretsContents) keys() secretKeys {
	data := secret.New(c.DataKey)
	defer data.Wipe()
	return secretKeys{
		sealing: derive(data, "keywright vault sealing 3"),
		masking: derive(data, "keywright vault masking 3"),
		tagging: secret.New(c.Tagging),
	}
}

func (tx *Tx) enterSecrets(a *access) (err error) {
	a.self, err = a.accountOf(a.credential)
	if err != nil || a.self.Role == Auditor {
		return err
	}
	contents, err := openEnvelope[secretsContents](secretsEnvelope, tx.secretsFile(a.secretsHash), a.credential)
	if err != nil {
		return err
	}
	a.secretKeys = contents.keys()
	a.ancestors.secrets = contents.Ancestors
	auditors := slices.DeleteFunc(a.Accounts, func(s account) bool { return s.Role != Auditor })
	a.staff = contents.staff
	a.Accounts = append(a.Accounts, auditors...)
	a.self, err = a.accountOf(a.credential)
	return err
}

func (s staff) accountOf(c credential) (account, error) {
	own := c.address()
	i := slices.IndexFunc(s.Accounts, func(s account) bool { return s.Records == own })
	if i < 0 {
		return account{}, errEnvelopeDamaged
	}
	return s.Accounts[i], nil
}

// follow takes up the data keys that another program has put in place.
func (tx *Tx) follow() error {
	if tx.keys == nil || tx.keys.envelope == nil {
		return nil
	}
	// A failure to read is not taken for a change of officers.
	var file []byte
	err := tx.queryRow(`SELECT file FROM envelopes WHERE name = ?`, recordsEnvelope).Scan(&file)
	if failure, ok := errors.AsType[sqlite3.Error](err); ok && failure.Code != sqlite3.ErrCorrupt {
		return err
	}
	if bytes.Equal(file, tx.keys.seen) {
		return nil
	}
	next, err := tx.enter(tx.keys.credential, tx.keys.factor)
	if err != nil {
		return ErrSignedOut
	}
	tx.keys = next
	*tx.made = append(*tx.made, next)
	return nil
}

// renewSecrets makes a new key for secrets, and returns its envelope's hash.
func (tx *Tx) renewSecrets(to staff) (secretKeys, []byte, error) {
	to.Accounts = slices.DeleteFunc(slices.Clone(to.Accounts), func(s account) bool { return s.Role == Auditor })
	contents := secretsContents{staff: to, Ancestors: tx.keys.lineage().secrets}
	contents.DataKey = secret.Random(dataKeySize).Reveal()
	contents.Tagging = tx.keys.tagging.Clone().Reveal()
	var addresses []address
	for _, s := range to.Accounts {
		addresses = append(addresses, s.Secrets)
	}
	plain, _ := json.Marshal(contents) // it has nothing that cannot be encoded
	file, err := tx.saveEnvelope(secretsEnvelope, plain, addresses)
	hash := sha256.Sum256(file)
	return contents.keys(), hash[:], err
}

// renewRecords makes a new key for records. entries is the length of the log.
func (tx *Tx) renewRecords(to staff, secretsHash []byte, entries int64) (recordKeys, []byte, error) {
	contents := recordsContents{staff: to, Secrets: secretsHash, Ancestors: tx.keys.lineage().records}
	contents.DataKey = secret.Random(dataKeySize).Reveal()
	contents.Accounts = slices.Clone(to.Accounts)
	var addresses []address
	for i := range contents.Accounts {
		addresses = append(addresses, contents.Accounts[i].Records)
		contents.Accounts[i].Secrets = ""
	}
	var covered int64
	for _, former := range append(slices.Clip(tx.keys.formerLogs), formerLog{through: entries, signing: tx.keys.signing}) {
		if former.through > covered {
			kept := storedFormerLog{Through: former.through, Signing: former.signing.Clone().Reveal()}
			contents.FormerLogs = append(contents.FormerLogs, kept)
			covered = former.through
		}
	}
	plain, _ := json.Marshal(contents) // it has nothing that cannot be encoded
	file, err := tx.saveEnvelope(recordsEnvelope, plain, addresses)
	return contents.keys(), file, err
}
