package line

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/serialproto/p25"
	"keywright/store"
)

// noteStranger logs a radio whose RSI is on no record. An open kit takes that
// home, where it may be the RSI of a lost radio.
func noteStranger(env base.Env, rsi p25.RSI) error {
	if rsi == 0 {
		return nil
	}
	return env.Change("meet unknown radio", func(tx *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("no record has its RSI, %d, so it got no key", rsi)
		kits, err := tx.Kits()
		i := slices.IndexFunc(kits, func(kit store.Kit) bool { return kit.State == store.KitOpen })
		if err != nil || i < 0 {
			return err
		}
		kit := &kits[i]
		entry.Detail += fmt.Sprintf("; kit %s was open", kit.ID)
		if slices.Contains(kit.Strangers, rsi) {
			return nil
		}
		kit.Strangers = append(kit.Strangers, rsi)
		return tx.SaveKit(kit)
	})
}
