package station

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// noteStranger logs a radio whose RSI is on no record. An open kit takes that
// home, where it may be the RSI of a lost radio.
func (s *Station) noteStranger(rsi p25.RSI) error {
	if rsi == 0 {
		return nil
	}
	return s.change("meet unknown radio", func(tx *store.Tx, entry *store.Entry) error {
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

// noteStrangers says whose the radios are that were on the other laptop's cable, and not in its kit.
func (h *kitMerger) noteStrangers() error {
	var others []string
	for _, rsi := range h.back.Strangers {
		radios, err := h.tx.RadiosLike(store.Clues{RSIs: []p25.RSI{rsi}})
		if err != nil {
			return err
		}
		// An RSI that names two radios names neither.
		match, _ := roster.Recognize(radios, "", roster.Shown{Listed: true, RSIs: []p25.RSI{rsi}})
		switch radio := match.Radio; {
		case keyring.IsGone(radio):
			note := fmt.Sprintf("radio %q is marked %s here, and its RSI was seen on the other laptop's cable; "+
				"find out who has it", radio.Name, radio.Status)
			h.Notes = append(h.Notes, note)
			if _, err := h.tx.Log(store.Entry{Action: "merge kit", Radio: radio.Name, Detail: note}); err != nil {
				return err
			}
		case radio.Ref != 0:
			others = append(others, radio.Name)
		default:
			others = append(others, fmt.Sprint("RSI ", rsi))
		}
	}
	if len(others) > 0 {
		h.Notes = append(h.Notes, "these were on its cable, and not recognised there: "+text.Some(others))
	}
	return nil
}
