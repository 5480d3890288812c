package keys

import (
	"cmp"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KeyIDs returns the range from which the vault's own keys take their IDs.
func KeyIDs(env base.Env) (store.KeyIDRange, error) {
	ids, err := records.View(env.Book, store.OwnKeyIDs.Get)
	return cmp.Or(ids, keyring.AllKeyIDs), err
}

// SetKeyIDs changes that range. Keys that exist keep their IDs.
func SetKeyIDs(env base.Env, ids store.KeyIDRange) error {
	all := keyring.AllKeyIDs
	if ids.Low < all.Low || ids.Low > ids.High || ids.High > all.High {
		return fmt.Errorf("a range of key IDs runs upward, from %d at least to %d at most; correct it", all.Low, all.High)
	}
	return env.Change("set key ID range", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = fmt.Sprintf("%d to %d", ids.Low, ids.High)
		if ids == all {
			ids = store.KeyIDRange{}
		}
		return store.OwnKeyIDs.Set(tx, ids)
	})
}

// NextKeyID is one in that range that neither the vault nor any radio has had.
func NextKeyID(env base.Env) (p25.KeyID, error) {
	return records.View(env.Book, func(tx *store.Tx) (p25.KeyID, error) {
		d, err := records.ReadKeyState(tx, env.Watch)
		if err != nil {
			return 0, err
		}
		return d.Allocator.KeyID()
	})
}
