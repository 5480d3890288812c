package store

import (
	"encoding/json"
	"errors"
	"fmt"
)

// Setting names one vault-wide value of type T, which is kept as JSON in a
// signed row. Declare each once:
//
//	const keyIDRange store.Setting[Range] = "key ID range"
//
// A restore keeps the replaced vault's settings, and may renumber keys and
// radios, so a setting should not hold a [KeyRef] or a [RadioRef].
type Setting[T any] string

// settingRow is a setting of any type.
type settingRow struct {
	id    int64
	Value json.RawMessage `json:"value"`
}

func (s *settingRow) setID(id int64) { s.id = id }

func (tx *Tx) setting(name string) (settingRow, error) {
	if format, err := tx.format(); err != nil || format < firstFormatWithSpares {
		return settingRow{}, err // a restore reads an older vault as it is
	}
	found, err := first(talliedByName[settingRow](tx, settingsTable, name))
	if errors.Is(err, ErrNotFound) {
		return settingRow{}, nil
	}
	return found, err
}

func (tx *Tx) setSetting(name string, value json.RawMessage) error {
	found, err := tx.setting(name)
	if err != nil {
		return err
	}
	found.Value = value
	_, err = putJSON(tx, settingsTable, found.id, name, found)
	return err
}

// Get returns the value, or T's zero value if it was never set.
func (s Setting[T]) Get(tx *Tx) (value T, err error) {
	found, err := tx.setting(string(s))
	if err != nil || found.id == 0 {
		return value, err
	}
	if err := json.Unmarshal(found.Value, &value); err != nil {
		return value, fmt.Errorf("the vault's setting %q cannot be read: %w", string(s), err)
	}
	return value, nil
}

// Set stores the value.
func (s Setting[T]) Set(tx *Tx, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return tx.setSetting(string(s), body)
}

// FormerSeeds names the firmware seeds that were replaced, so that a restore brings none back.
const FormerSeeds Setting[[]string] = "former firmware seeds"

// carrySettings takes those of the vault that a restore replaces. The former seeds are merged with the seed itself.
func (tx *Tx) carrySettings(old *Tx) error {
	if format, err := old.format(); err != nil || format < firstFormatWithSpares {
		return err
	}
	return old.scan(settingsTable, func(r row) error {
		theirs, err := decodeJSON[settingRow](r.body)
		if err != nil || r.name == string(FormerSeeds) {
			return err
		}
		return tx.setSetting(r.name, theirs.Value)
	}, ``)
}
