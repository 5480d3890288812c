package store

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Formats 1 to 3 kept two facts only in the wording of the log: which firmware
// seeds were replaced, and which entries are about an open kit. The upgrade
// reads them here, once. Nothing else reads an entry's wording.

const releasedSeedSecret SecretName = "firmware seed"

const releasedSeedAction = "replace firmware seed"

func (tx *Tx) readReleasedLog() error {
	mentions, kit := tx.openKitMentions()
	var seeds []string
	var ofKit []int64
	err := tx.eachEntry(func(e storedEntry) error {
		var replaced string
		if e.Action == releasedSeedAction {
			if _, err := fmt.Sscanf(e.Detail, "seed %s to", &replaced); err == nil {
				seeds = append(seeds, replaced)
			}
		}
		isMentioned := func(words string) bool { return strings.Contains(e.Detail, words) }
		if e.Seq >= kit.LogFrom && slices.ContainsFunc(mentions, isMentioned) {
			ofKit = append(ofKit, e.Seq)
		}
		return nil
	})
	if err != nil && !errors.Is(err, ErrTampered) {
		return err
	}
	for _, seq := range ofKit {
		if err := tx.noteKitEntry(kit.ID, seq); err != nil {
			return err
		}
	}
	if len(seeds) == 0 {
		return nil
	}
	return FormerSeeds.Set(tx, seeds)
}

// openKitMentions returns how the log named the open kit and its keys.
func (tx *Tx) openKitMentions() (mentions []string, _ Kit) {
	for _, kit := range salvage[Kit](tx, kitsTable) {
		if kit.State != KitOpen {
			continue
		}
		for _, key := range salvage[keyRow](tx, keysTable) {
			if slices.Contains(kit.Keys, key.Ref) {
				mentions = append(mentions, strconv.Quote(key.Name))
			}
		}
		return append(mentions, string(kit.ID)), kit
	}
	return nil, Kit{}
}
