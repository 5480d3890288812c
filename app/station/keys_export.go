package station

import (
	"fmt"

	"keywright/keyloader"
	"keywright/store"
)

// exporting logs that keys leave the vault before anything is made of them.
// An empty selection is all active keys.
func (s *Station) exporting(o Officer, action, to string, sel Selection, encode func([]store.Key) ([]byte, error)) (file []byte, names []string, err error) {
	sel.All = sel.All || sel.IsEmpty()
	err = s.change(action, func(tx *store.Tx, entry *store.Entry) error {
		keys, err := sel.pick(tx, o)
		if err != nil {
			return err
		}
		defer func() { keyloader.Wipe(bare(keys)) }()
		for i, key := range keys {
			if key.Status != store.Active || key.Radio != 0 {
				return fmt.Errorf("key %q is not active, or is one radio's own, and stays in this vault", key.Name)
			}
			if keys[i].Material, err = tx.Unseal(key); err != nil {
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
