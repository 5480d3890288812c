package keys

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/keyloader"
	"keywright/store"
)

// keyEncoder makes a file of keys that have their material.
type keyEncoder func([]store.Key) ([]byte, error)

// exporting is exportingSome for a format that can hold any key.
func exporting(env base.Env, o message.Officer, action, to string, sel Selection, encode keyEncoder,
) ([]byte, []string, error) {
	return exportingSome(env, o, action, to, sel, func(store.Key) bool { return true }, encode)
}

// exportingSome logs that keys leave the vault, in the transaction that
// unseals them. An empty selection is all active keys. Those that do not fit
// the format are left out.
func exportingSome(env base.Env, o message.Officer, action, to string, sel Selection,
	fits func(store.Key) bool, encode keyEncoder,
) (file []byte, names []string, err error) {
	sel.All = sel.All || sel.IsEmpty()
	env, err = secondedExport(env, sel, to)
	if err != nil {
		return nil, nil, err
	}
	err = env.Change(action, func(tx *store.Tx, entry *store.Entry) error {
		keys, err := Pick(tx, sel, o)
		if err != nil {
			return err
		}
		keys = slices.DeleteFunc(keys, func(key store.Key) bool { return !fits(key) })
		if len(keys) == 0 {
			return errors.New("the format can hold none of those keys; choose others, or another format")
		}
		defer func() { keyloader.Wipe(Bare(keys)) }()
		for i := range keys {
			if err := handOut(tx, &keys[i], to); err != nil {
				return err
			}
		}
		names = keyNames(keys)
		entry.Detail = fmt.Sprintf("%q to %s", names, to)
		file, err = encode(keys)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return file, names, nil
}

// secondedExport tells a second officer which keys the selection comes to.
func secondedExport(env base.Env, sel Selection, to string) (base.Env, error) {
	if err := env.Allow(roles.ExportKeys); err != nil {
		return env, err
	}
	keys, err := records.View(env.Book, func(tx *store.Tx) ([]store.Key, error) {
		return Pick(tx, sel, message.Officer{})
	})
	if err != nil {
		return env, err
	}
	return env.Export(nil, roles.InFile, fmt.Sprintf("export to %s %s", to, CountedKeys(keyNames(keys))))
}

// handOut unseals a key, and keeps where it goes, for the day that it is compromised.
func handOut(tx *store.Tx, key *store.Key, to string) (err error) {
	if _, err := roles.ToSend([]store.Key{*key}, roles.InFile); err != nil {
		return err
	}
	if err := records.HandOut(tx, key, to); err != nil {
		return err
	}
	key.Material, err = tx.Unseal(*key)
	return err
}
