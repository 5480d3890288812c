package kits

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/internal/text"
	"keywright/store"
)

// Withdraw closes a kit that was never opened, because its file is damaged or
// was never written. Its keys stay good, and no job waits for it any more.
func Withdraw(env base.Env, o message.Officer, id store.KitID) (Kit, error) {
	kit, err := records.View(env.Book, func(tx *store.Tx) (Kit, error) {
		record, err := findOut(tx, id)
		if err != nil {
			return Kit{}, err
		}
		return describeKit(tx, record)
	})
	if err != nil {
		return Kit{}, err
	}
	q := message.Question{Kind: message.Warning, Action: fmt.Sprint("Withdraw kit ", kit.ID)}
	message.Add(&q, message.Warning, "do this only if it was never opened, and every copy of its file is deleted")
	message.Add(&q, message.Note, "otherwise report it lost, which replaces its %s", text.Count(len(kit.Keys), "key"))
	if err := message.Ask(o, q); err != nil {
		return Kit{}, err
	}
	kit.State = store.KitWithdrawn
	return kit, withdraw(env, kit.ID, "which the officer says was never opened")
}

func findOut(tx *store.Tx, id store.KitID) (store.Kit, error) {
	record, err := findKit(tx, id)
	if err == nil && record.State != store.KitOut {
		err = fmt.Errorf("kit %s is %s, and only one that is out can be withdrawn", record.ID, record.State)
	}
	return record, err
}

func withdraw(env base.Env, id store.KitID, reason string) error {
	return env.Change("withdraw kit", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = fmt.Sprintf("kit %s, %s", id, reason)
		record, err := findOut(tx, id)
		if err != nil {
			return err
		}
		record.State = store.KitWithdrawn
		return tx.SaveKit(&record)
	})
}

// NoteExpiry logs that the open kit has expired, once. The log's latest time is
// then past the expiry, so setting the clock back does not revive the kit.
func NoteExpiry(env base.Env) {
	expired, _ := records.View(env.Book, func(tx *store.Tx) (id store.KitID, err error) {
		latest, _ := tx.Latest()
		kits, err := tx.Kits()
		for _, kit := range kits {
			if kit.State == store.KitOpen && latest.Before(kit.Expires) && !records.Now().Before(kit.Expires) {
				id = kit.ID
			}
		}
		return id, err
	})
	if expired != "" {
		_ = env.Note("kit expired", "", fmt.Sprint("kit ", expired)) // a read-only vault loads no key either
	}
}
