package kits

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/lending"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/store"
)

// ReturnKit makes the file that takes the open kit's results and log home, and
// removes its keys and radios from this vault. For a kit that was returned,
// or with none open the last, it makes the same file again. keep gets the file
// first, and if that fails nothing is changed.
func ReturnKit(env base.Env, o message.Officer, id store.KitID, keep func(file []byte) error) (kit Kit, err error) {
	if err := confirmReturn(env, o, id); err != nil {
		return Kit{}, err
	}
	err = env.Change("return kit", func(tx *store.Tx, entry *store.Entry) error {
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
		kit.Notes = []string{"it was returned before, and this is the same file again"}
		if record.State == store.KitOpen {
			kit.Notes = []string{"delete the kit's own file, and backups made while it was open: they still have its keys"}
			err = closeKit(tx, record)
		}
		if err != nil {
			return err
		}
		file, err := records.FleetSecret(tx, ReturnOf(record.ID))
		if err != nil {
			return err
		}
		return keep(file.Reveal())
	})
	return kit, err
}

// confirmReturn asks only if radios would be left without their keys.
func confirmReturn(env base.Env, o message.Officer, id store.KitID) error {
	unseen, err := records.View(env.Book, func(tx *store.Tx) (names []string, err error) {
		record, err := kitToReturn(tx, id)
		if err != nil {
			return nil, err
		}
		for _, lent := range record.Radios {
			radio, err := tx.RadioByRef(lent.Ref)
			if err != nil {
				return nil, err
			}
			if radio.Contact.Equal(lent.Contact) && !keyring.IsGone(radio) {
				names = append(names, radio.Name)
			}
		}
		return names, nil
	})
	if err != nil || len(unseen) == 0 {
		return err
	}
	return message.Ask(o, message.Question{
		Kind:   message.Erases,
		Action: "Return the kit, and remove its keys from this vault",
		Items: message.Items(message.Warning,
			"these were not seen here, so any that needs keys will need another kit: "+text.Some(unseen)),
	})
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

func closeKit(tx *store.Tx, record store.Kit) error {
	back, err := packReturn(tx, record)
	if err != nil {
		return err
	}
	seed, err := records.FleetSecret(tx, ReturnSeedOf(record.ID))
	if err != nil {
		return err
	}
	defer seed.Wipe()
	file, err := sendSigned(kitfile.Return, back, seed, record.Peer)
	if err != nil {
		return err
	}
	if err := tx.SetSecret(ReturnOf(record.ID), secret.New(file)); err != nil {
		return err
	}
	return RemoveLent(tx, record)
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
	isOfKit, err := tx.KitEntries(record.ID)
	if err != nil {
		return back, err
	}
	entries, err := tx.Entries()
	back.Log = lending.LogOf(record, radios, entries, isOfKit)
	return back, err
}

// RemoveLent removes a kit's radios, keys and marks. It leaves a record of each
// compromised key, so that a later kit cannot bring its bytes back.
func RemoveLent(tx *store.Tx, record store.Kit) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	for _, ref := range keyring.Lent(record) {
		record.Had = append(record.Had, ring.Key(ref).Name)
	}
	for _, radio := range record.Radios {
		if err := removeLentRadio(tx, ring, radio.Ref, record.ID); err != nil {
			return err
		}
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
	for _, mark := range record.Marks {
		if err := tx.RemoveMark(mark); err != nil {
			return err
		}
	}
	record.State = store.KitReturned
	record.Returned = records.Now()
	record.Keys = nil
	record.Radios = nil
	record.Marks = nil
	return tx.SaveKit(&record)
}

// removeLentRadio first records a handout for each of this vault's own keys that the radio holds.
func removeLentRadio(tx *store.Tx, ring *keyring.Ring, ref store.RadioRef, kit store.KitID) error {
	radio, err := records.History(tx, ref)
	if err != nil {
		return err
	}
	for _, span := range radio.Custody {
		key := ring.Key(span.Key)
		if key == nil || key.Loan != nil || !span.Until.IsZero() {
			continue
		}
		if err := records.HandOut(tx, key, fmt.Sprintf("radio %q of kit %s", radio.Name, kit)); err != nil {
			return err
		}
	}
	if err := records.RemoveMarksOf(tx, ref); err != nil {
		return err
	}
	return tx.RemoveRadio(ref)
}
