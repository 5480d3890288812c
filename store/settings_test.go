package store

import (
	"errors"
	"testing"

	. "keywright/internal/testkit"
)

func TestASettingIsKeptAndSigned(t *testing.T) {
	type limits struct{ Low, High int }
	const setting Setting[limits] = "Key ID range"
	path := filled(t)
	v := reopen(t, path)
	OK(t, v.Update(func(tx *Tx) error {
		Equal(t, limits{}, Must(setting.Get(tx))(t))
		OK(t, setting.Set(tx, limits{Low: 1, High: 2}))
		OK(t, setting.Set(tx, limits{Low: 3, High: 4}))
		return tx.ChangePassphrase(passphrase)
	}))
	get := func(tx *Tx) error {
		value, err := setting.Get(tx)
		if err == nil {
			Equal(t, limits{Low: 3, High: 4}, value)
		}
		return err
	}
	OK(t, v.View(get))
	Must(outside(t, path).Exec(`DELETE FROM settings`))(t)
	Equal(t, true, errors.Is(v.View(get), ErrTampered))
}
