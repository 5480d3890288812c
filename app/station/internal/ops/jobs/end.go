package jobs

import (
	"errors"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/text"
	"keywright/store"
)

var endings = map[store.KeyStatus]string{
	store.Retired:     "Retire",
	store.Compromised: "Mark as compromised",
	store.Destroyed:   "Destroy permanently",
}

// EndKeys retires keys, marks them compromised, or destroys them. A compromise
// reaches every key of the same bytes.
func EndKeys(env base.Env, o message.Officer, names []string, status store.KeyStatus) error {
	if endings[status] == "" {
		return errors.New("a key can be retired, compromised or destroyed")
	}
	right := roles.ManageKeys
	if status == store.Destroyed {
		right = roles.DestroyKeys
	}
	env, err := env.Seconded(right, "destroy "+keys.CountedKeys(names))
	if err != nil {
		return err
	}
	q := message.Question{Kind: message.Erases, Action: endings[status] + " " + keys.CountedKeys(names)}
	q.Routine = status != store.Destroyed
	for _, name := range names {
		holders, err := keys.Holders(env, name)
		if err != nil {
			return err
		}
		holders = slices.DeleteFunc(holders, func(h keys.Holder) bool { return h.Now == "" })
		if len(holders) > 0 {
			radios := text.Count(len(holders), "radio")
			const advice = "key them again to erase it, or zeroize any that is lost or retired"
			message.Add(&q, message.Note, "key %q is still in %s; %s", name, radios, advice)
		}
	}
	warnings, err := records.View(env.Book, func(tx *store.Tx) ([]message.Item, error) {
		return endWarnings(tx, names, status)
	})
	if err != nil {
		return err
	}
	q.Items = append(warnings, q.Items...)
	if err := message.Ask(o, q); err != nil {
		return err
	}
	var notes []string
	err = env.Change("mark keys "+string(status), func(tx *store.Tx, entry *store.Entry) (err error) {
		entry.Detail, notes, err = endKeys(env, tx, names, status)
		return err
	})
	if err == nil {
		message.TellAll(o, message.Note, notes)
	}
	return err
}

func endKeys(env base.Env,
	tx *store.Tx, names []string, status store.KeyStatus,
) (detail string, notes []string, err error) {
	var refs []store.KeyRef
	for _, name := range names {
		key, err := tx.Key(name)
		if err != nil {
			return "", nil, err
		}
		if err := keyring.MayChange(key); err != nil && status == store.Retired {
			return "", nil, err
		}
		refs = append(refs, key.Ref)
	}
	d, err := records.ReadKeyState(tx, env.Watch)
	if err != nil {
		return "", nil, err
	}
	change, err := d.Ring.End(refs, status, d.Allocator)
	if err != nil {
		return "", nil, err
	}
	if status == store.Compromised {
		change.Notes = append(change.Notes, d.Recalls()...)
	}
	if status != store.Compromised {
		change.Notes = append(change.Notes, d.Ring.KitsWith(refs)...)
	}
	if err := env.SignDestruction(tx, change); err != nil {
		return "", nil, err
	}
	return describeEdited(change), change.Notes, records.Apply(tx, &change)
}

// endWarnings says which SLNs are left with no key, and where a plain name is that of an earlier generation.
func endWarnings(tx *store.Tx, names []string, status store.KeyStatus) (items []message.Item, err error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		found, err := tx.Key(name)
		if err != nil {
			return nil, err
		}
		key := ring.Key(found.Ref)
		switch current := ring.Current(key); {
		case current != key:
			items = append(items, message.Itemf(message.Warning, "%q is generation %d, and the key in use is %q",
				name, key.Generation, current.Label()))
		case !ring.IsLastOfSLN(key):
		case status == store.Compromised:
			items = append(items, message.Itemf(message.Warning,
				"radios go on talking with key %q until its job has a successor for it", key.Label()))
		default:
			items = append(items, message.Itemf(message.Mutes,
				"nothing follows key %q, so radios that are keyed again will have no key for SLN/CKR %d", key.Label(), key.SLN))
		}
	}
	return items, nil
}
