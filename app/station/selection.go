package station

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/app/station/internal/officer"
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

func hasFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// InGroups reports whether a key is in any of the groups.
func InGroups(key store.Key, groups []string) bool {
	return slices.ContainsFunc(groups, func(group string) bool { return hasFold(key.Groups, group) })
}

func (sel Selection) bank() (*model.Keybank, error) {
	if sel.Bank == "" {
		return &model.Keybank{}, nil
	}
	if sel.Personality == nil {
		return nil, errors.New("keybanks are part of a personality, and this radio has none; name one with --personality")
	}
	for i, bank := range sel.Personality.Keybanks {
		if strconv.Itoa(int(bank.Bank)) == sel.Bank || strings.EqualFold(bank.Name, sel.Bank) {
			return &sel.Personality.Keybanks[i], nil
		}
	}
	return nil, fmt.Errorf("personality %q has no keybank %q; see `kwctl personality show`", sel.Personality.Name, sel.Bank)
}

// pick returns records without material, in the vault's order.
func (sel Selection) pick(tx *store.Tx, o Officer) (picked []store.Key, err error) {
	all, err := tx.Keys()
	bank, bankErr := sel.bank()
	if err != nil || bankErr != nil {
		return nil, errors.Join(err, bankErr)
	}
	for _, name := range sel.Names {
		if _, err := tx.Key(name); err != nil {
			return nil, err
		}
	}
	for _, group := range sel.Groups {
		if !slices.ContainsFunc(all, func(key store.Key) bool { return hasFold(key.Groups, group) }) {
			return nil, fmt.Errorf("no key is in group %q; see `kwctl key list`", group)
		}
	}
	for _, key := range all {
		swept := key.Radio == 0 && (sel.All || InGroups(key, sel.Groups) || slices.Contains(bank.Keys, key.SLN))
		if hasFold(sel.Names, key.Name) || swept && key.Status == store.Active {
			picked = append(picked, key)
		} else if swept && key.Status == store.Compromised {
			officer.Tell(o, "key %q is compromised, and was left out", key.Name)
		}
	}
	for _, sln := range bank.Keys {
		if !slices.ContainsFunc(picked, func(key store.Key) bool { return key.SLN == sln }) {
			officer.Tell(o, "the vault has no active key for SLN %d of keybank %d", sln, bank.Bank)
		}
	}
	if len(picked) == 0 {
		return nil, errors.New("no active key was chosen; see `kwctl key list`")
	}
	return picked, nil
}

// unseal returns keys with their material, for the caller to wipe.
func unseal(tx *store.Tx, records []store.Key) (keys []keyloader.Key, err error) {
	for _, record := range records {
		if record.Material, err = tx.Unseal(record); err != nil {
			keyloader.Wipe(keys)
			return nil, err
		}
		keys = append(keys, record.Key)
	}
	return keys, nil
}

func keyNames(keys []store.Key) (names []string) {
	for _, key := range keys {
		names = append(names, key.Name)
	}
	return names
}
