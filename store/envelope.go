package store

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"

	"keywright/internal/secret"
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
	Seats         []seat `json:"seats"`
	TwoPersonRule bool   `json:"two_person_rule,omitempty"`
}

type recordsLetter struct {
	staff
	DataKey    []byte            `json:"data_key"`
	FormerLogs []storedFormerLog `json:"former_logs,omitempty"`
	// Secrets is the other envelope's hash, so that an older one cannot be put back.
	Secrets []byte `json:"secrets"`
}

type storedFormerLog struct {
	Through int64  `json:"through"`
	Signing []byte `json:"signing"`
}

type secretsLetter struct {
	staff
	DataKey []byte `json:"data_key"`
	Tagging []byte `json:"tagging"`
}

// access is all that one sign-in gives, until the data keys are next replaced.
type access struct {
	recordKeys
	secretKeys
	staff
	self       seat
	credential credential
	// envelope is that of records, and nil for the formats that had one passphrase.
	envelope    []byte
	secretsHash []byte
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

func (tx *Tx) envelope(name envelopeName) (file []byte, err error) {
	err = tx.queryRow(`SELECT file FROM envelopes WHERE name = ?`, name).Scan(&file)
	if errors.Is(err, sql.ErrNoRows) {
		err = errEnvelopeDamaged
	}
	return file, err
}

func openEnvelope[Letter any](name envelopeName, file []byte, c credential) (letter Letter, err error) {
	identity, err := c.identity(name)
	if err != nil {
		return letter, errEnvelopeDamaged
	}
	r, err := age.Decrypt(bytes.NewReader(file), identity)
	if err != nil {
		return letter, errEnvelopeDamaged
	}
	plain, err := io.ReadAll(r)
	defer clear(plain)
	if err != nil || json.Unmarshal(plain, &letter) != nil {
		return letter, errEnvelopeDamaged
	}
	return letter, nil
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
	return file, tx.exec(`REPLACE INTO envelopes VALUES (?, ?)`, name, file)
}

// enter opens the envelopes. The access has its own copy of the credential.
func (tx *Tx) enter(c credential) (*access, error) {
	file, err := tx.envelope(recordsEnvelope)
	if err != nil {
		return nil, err
	}
	letter, err := openEnvelope[recordsLetter](recordsEnvelope, file, c)
	if err != nil {
		return nil, err
	}
	a := &access{staff: letter.staff, envelope: file, secretsHash: letter.Secrets}
	a.credential = credential{Secret: c.Clone()}
	a.recordKeys = letter.keys()
	if err := tx.enterSecrets(a); err != nil {
		a.wipe()
		return nil, err
	}
	return a, nil
}

func (l recordsLetter) keys() recordKeys {
	data := secret.New(l.DataKey)
	defer data.Wipe()
	k := recordKeys{signing: derive(data, "keywright vault signing 3"), heading: derive(data, "keywright vault head 3")}
	for _, former := range l.FormerLogs {
		k.formerLogs = append(k.formerLogs, formerLog{through: former.Through, signing: secret.New(former.Signing)})
	}
	return k
}

func (l secretsLetter) keys() secretKeys {
	data := secret.New(l.DataKey)
	defer data.Wipe()
	return secretKeys{
		sealing: derive(data, "keywright vault sealing 3"),
		masking: derive(data, "keywright vault masking 3"),
		tagging: secret.New(l.Tagging),
	}
}

func (tx *Tx) enterSecrets(a *access) (err error) {
	a.self, err = a.seatOf(a.credential)
	if err != nil || a.self.Role == Auditor {
		return err
	}
	file, err := tx.envelope(secretsEnvelope)
	if err != nil {
		return err
	}
	if hash := sha256.Sum256(file); !bytes.Equal(hash[:], a.secretsHash) {
		return errEnvelopeDamaged
	}
	letter, err := openEnvelope[secretsLetter](secretsEnvelope, file, a.credential)
	if err != nil {
		return err
	}
	a.secretKeys = letter.keys()
	auditors := slices.DeleteFunc(a.Seats, func(s seat) bool { return s.Role != Auditor })
	a.staff = letter.staff
	a.Seats = append(a.Seats, auditors...)
	a.self, err = a.seatOf(a.credential)
	return err
}

func (s staff) seatOf(c credential) (seat, error) {
	own := c.address()
	i := slices.IndexFunc(s.Seats, func(s seat) bool { return s.Records == own })
	if i < 0 {
		return seat{}, errEnvelopeDamaged
	}
	return s.Seats[i], nil
}

// follow takes up the data keys that another program has put in place.
func (tx *Tx) follow() error {
	if tx.keys == nil || tx.keys.envelope == nil {
		return nil
	}
	file, err := tx.envelope(recordsEnvelope)
	if err != nil || bytes.Equal(file, tx.keys.envelope) {
		return err
	}
	next, err := tx.enter(tx.keys.credential)
	if err != nil {
		return ErrSignedOut
	}
	tx.keys = next
	*tx.made = append(*tx.made, next)
	return nil
}

// sendSecrets makes a new key for secrets, and returns its envelope's hash.
func (tx *Tx) sendSecrets(to staff) (secretKeys, []byte, error) {
	to.Seats = slices.DeleteFunc(slices.Clone(to.Seats), func(s seat) bool { return s.Role == Auditor })
	letter := secretsLetter{staff: to}
	letter.DataKey = secret.Random(dataKeySize).Reveal()
	letter.Tagging = tx.keys.tagging.Clone().Reveal()
	var addresses []address
	for _, s := range to.Seats {
		addresses = append(addresses, s.Secrets)
	}
	plain, _ := json.Marshal(letter) // it has nothing that cannot be encoded
	file, err := tx.saveEnvelope(secretsEnvelope, plain, addresses)
	hash := sha256.Sum256(file)
	return letter.keys(), hash[:], err
}

// sendRecords makes a new key for records. entries is the length of the log.
func (tx *Tx) sendRecords(to staff, secretsHash []byte, entries int64) (recordKeys, []byte, error) {
	letter := recordsLetter{staff: to, Secrets: secretsHash}
	letter.DataKey = secret.Random(dataKeySize).Reveal()
	letter.Seats = slices.Clone(to.Seats)
	var addresses []address
	for i := range letter.Seats {
		addresses = append(addresses, letter.Seats[i].Records)
		letter.Seats[i].Secrets = ""
	}
	var covered int64
	for _, former := range append(slices.Clip(tx.keys.formerLogs), formerLog{through: entries, signing: tx.keys.signing}) {
		if former.through > covered {
			kept := storedFormerLog{Through: former.through, Signing: former.signing.Clone().Reveal()}
			letter.FormerLogs = append(letter.FormerLogs, kept)
			covered = former.through
		}
	}
	plain, _ := json.Marshal(letter) // it has nothing that cannot be encoded
	file, err := tx.saveEnvelope(recordsEnvelope, plain, addresses)
	return letter.keys(), file, err
}
