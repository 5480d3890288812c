package keys

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/personality/model"
	"keywright/store"
)

// Selection picks keys from the vault. Its parts add up. All, Groups and Bank
// take only active keys that are not one radio's own.
type Selection struct {
	All    bool
	Groups []string
	Names  []string
	// Bank is a keybank's number or name in Personality. For a load that
	// defaults to the radio's own, or else its plan's.
	Bank        string
	Personality *model.Personality
}

// IsEmpty reports whether the selection names nothing.
func (sel Selection) IsEmpty() bool {
	return !sel.All && len(sel.Groups)+len(sel.Names) == 0 && sel.Bank == ""
}

// InGroups reports whether a key is in any of the groups.
func InGroups(key store.Key, groups []string) bool { return keyring.InGroups(key, groups) }

func (sel Selection) bank() (*model.Keybank, error) {
	if sel.Bank == "" {
		return &model.Keybank{}, nil
	}
	if sel.Personality == nil {
		return nil, fmt.Errorf("keybanks are part of a personality, and this radio has none; %w", remedy.ChoosePersonality)
	}
	for i, bank := range sel.Personality.Keybanks {
		if strconv.Itoa(int(bank.Bank)) == sel.Bank || strings.EqualFold(bank.Name, sel.Bank) {
			return &sel.Personality.Keybanks[i], nil
		}
	}
	return nil, fmt.Errorf("personality %q has no keybank %q; %w", sel.Personality.Name, sel.Bank, remedy.ShowPersonality)
}

// Pick returns records without material, in the vault's order.
func Pick(tx *store.Tx, sel Selection, o message.Officer) (picked []store.Key, err error) {
	all, err := tx.Keys()
	if err != nil {
		return nil, err
	}
	bank, err := sel.bank()
	if err != nil {
		return nil, err
	}
	named, err := sel.find(tx, all, o)
	if err != nil {
		return nil, err
	}
	var compromised []string
	for _, key := range all {
		isNamed := sel.All || InGroups(key, sel.Groups) || slices.Contains(bank.Keys, key.SLN)
		isSwept := isNamed && key.Radio == 0 && !key.IsWithheld()
		if named[key.Ref] || isSwept && key.Status == store.Active {
			picked = append(picked, key)
		} else if isSwept && key.Status == store.Compromised {
			compromised = append(compromised, key.Label())
		}
	}
	if len(compromised) == 1 {
		message.Tell(o, message.LeftOut, "key %q is compromised, and was left out", compromised[0])
	} else if len(compromised) > 1 {
		message.Tell(o, message.LeftOut, "these are compromised, and were left out: %s", CountedKeys(compromised))
	}
	for _, sln := range bank.Keys {
		if !slices.ContainsFunc(picked, func(key store.Key) bool { return key.SLN == sln }) {
			message.Tell(o, message.LeftOut, "the vault has no active key for SLN/CKR %d of keybank %d", sln, bank.Bank)
		}
	}
	if len(picked) == 0 {
		return nil, fmt.Errorf("no active key was chosen; %w", remedy.ListKeys)
	}
	return picked, nil
}

// find returns the keys that are named. The name of one that is destroyed stands for the key that took over.
func (sel Selection) find(tx *store.Tx, all []store.Key, o message.Officer) (map[store.KeyRef]bool, error) {
	named := map[store.KeyRef]bool{}
	ring := sync.OnceValue(func() *keyring.Ring { return keyring.New(all, nil) })
	for _, name := range sel.Names {
		key, err := tx.Key(name)
		if err != nil {
			return nil, err
		}
		if key.Status == store.Destroyed {
			current := ring().Current(&key)
			if current.Ref != key.Ref {
				message.Tell(o, message.Note, "%q is now %q", name, current.Label())
			}
			key = *current
		}
		named[key.Ref] = true
	}
	for _, group := range sel.Groups {
		if !slices.ContainsFunc(all, func(key store.Key) bool { return keyring.HasName(key.Groups, group) }) {
			return nil, fmt.Errorf("no key is in group %q; %w", group, remedy.ListKeys)
		}
	}
	return named, nil
}

// Bare returns keys without the vault's part of their records.
func Bare(records []store.Key) (keys []keyloader.Key) {
	for _, record := range records {
		keys = append(keys, record.Key)
	}
	return keys
}

func keyNames(keys []store.Key) (names []string) {
	for _, key := range keys {
		names = append(names, key.Name)
	}
	return names
}

// CountedKeys is such as "2 keys: Patrol, Fire".
func CountedKeys(names []string) string {
	return text.Count(len(names), "key") + ": " + text.Some(names)
}
