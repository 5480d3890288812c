package station

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/keyring"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/lending"
	"keywright/app/station/internal/records"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/store"
)

// ReturnKit makes the file that takes the open kit's results and log home, and
// removes its keys and radios from this vault. For a kit that was returned,
// or with none open the last, it makes the same file again. keep gets the file
// first, and if that fails nothing is changed.
func (s *Station) ReturnKit(id store.KitID, keep func(file []byte) error) (kit Kit, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Kit{}, err
	}
	err = s.change("return kit", func(tx *store.Tx, entry *store.Entry) error {
		record, err := kitToReturn(tx, id)
		if err != nil {
			return err
		}
		kit, err = describeKit(tx, record)
		if err != nil {
			return err
		}
		kit.State = store.KitReturned
		entry.Detail = fmt.Sprint("kit ", kit.ID)
		if record.State == store.KitReturned {
			kit.Notes = []string{"it was returned before, and this is the same file again"}
		} else if kit.Notes, err = closeKit(tx, record); err != nil {
			return err
		}
		file, err := records.FleetSecret(tx, returnOf(record.ID))
		if err != nil {
			return err
		}
		return keep(file.Reveal())
	})
	return kit, err
}

func kitToReturn(tx *store.Tx, id store.KitID) (store.Kit, error) {
	kits, err := tx.Kits()
	if err != nil {
		return store.Kit{}, err
	}
	for _, kit := range slices.Backward(kits) {
		if keyring.IsBorrowed(kit) && (id == "" || keyring.IsKit(kit, id)) {
			return kit, nil
		}
	}
	if id != "" {
		return store.Kit{}, fmt.Errorf("kit %q was never opened in this vault; %w", id, remedy.ListKits)
	}
	return store.Kit{}, errors.New("no kit was opened in this vault; return it from the laptop that it was issued to")
}

func closeKit(tx *store.Tx, record store.Kit) (notes []string, err error) {
	back, err := packReturn(tx, record)
	if err != nil {
		return nil, err
	}
	seed, err := records.FleetSecret(tx, returnSeedOf(record.ID))
	if err != nil {
		return nil, err
	}
	defer seed.Wipe()
	file, err := sendSigned(kitfile.Return, back, seed, record.Peer)
	if err != nil {
		return nil, err
	}
	if err := tx.SetSecret(returnOf(record.ID), secret.New(file)); err != nil {
		return nil, err
	}
	var unseen []string
	for i, r := range back.Radios {
		if r.Contact.Equal(record.Radios[i].Contact) && r.Status != store.Lost {
			unseen = append(unseen, r.Name)
		}
	}
	if len(unseen) > 0 {
		notes = append(notes, "these were not seen here, and now need another kit: "+text.Some(unseen))
	}
	notes = append(notes, "delete the kit's own file, which this vault could still open")
	return notes, removeLent(tx, record)
}

func packReturn(tx *store.Tx, record store.Kit) (back lending.Return, err error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return back, err
	}
	marks, err := tx.Marks()
	if err != nil {
		return back, err
	}
	radios := make([]store.RadioHistory, len(record.Radios))
	for i, lent := range record.Radios {
		radios[i], err = records.History(tx, lent.Ref)
		if err != nil {
			return back, err
		}
	}
	back = lending.PackReturn(record, ring, radios, marks)
	if _, err := tx.Verify(""); err != nil {
		back.Fault = err.Error()
	}
	entries, err := tx.Entries()
	back.Log = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Seq < record.LogFrom })
	return back, err
}

// removeLent leaves a record of each compromised key, so that a later kit cannot bring its bytes back.
func removeLent(tx *store.Tx, record store.Kit) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	for _, key := range ring.Keys() {
		switch {
		case key.Loan == nil || key.Loan.Kit != record.ID:
		case key.Exposed && !key.IsWithheld():
			err = tx.SaveKey(new(lending.Tombstone(*key)))
		default:
			err = tx.RemoveKey(key.Ref)
		}
		if err != nil {
			return err
		}
	}
	for _, radio := range record.Radios {
		if err := removeMarksOf(tx, radio.Ref); err != nil {
			return err
		}
		if err := tx.RemoveRadio(radio.Ref); err != nil {
			return err
		}
	}
	for _, mark := range record.Marks {
		if err := tx.RemoveMark(mark); err != nil {
			return err
		}
	}
	record.State = store.KitReturned
	record.Keys = nil
	record.Radios = nil
	record.Marks = nil
	return tx.SaveKit(&record)
}

// carryKits stores the kits of a restore's merge, with their secrets.
func carryKits(restored, replaced *store.Tx, kits []store.Kit) error {
	for _, kit := range kits {
		for _, name := range []store.SecretName{returnSeedOf(kit.ID), returnOf(kit.ID)} {
			value, err := replaced.Secret(name)
			if err != nil || value.Len() == 0 {
				continue // the backup's is better than one that is damaged
			}
			err = restored.SetSecret(name, value)
			value.Wipe()
			if err != nil {
				return err
			}
		}
		save := func() error { return restored.SaveKit(&kit) }
		if kit.State == store.KitReturned && len(kit.Radios) > 0 {
			save = func() error { return removeLent(restored, kit) }
		}
		if err := save(); err != nil {
			return err
		}
	}
	return nil
}
