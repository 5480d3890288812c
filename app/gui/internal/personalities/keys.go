package personalities

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/wording"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// keyNamer names SLNs by the vault's keys.
type keyNamer []store.Key

func (keys keyNamer) name(sln p25.SLN) string {
	for _, key := range keys {
		if key.SLN != sln || key.Status != store.Active {
			continue
		}
		if found, _ := keys.sln(key.PlainName()); found == sln {
			return key.PlainName()
		}
		return key.Name // a key of another SLN has its plain name
	}
	return fmt.Sprint("SLN ", sln)
}

func (keys keyNamer) sln(text string) (p25.SLN, error) {
	for _, key := range keys {
		if strings.EqualFold(key.Name, text) || strings.EqualFold(key.PlainName(), text) {
			return key.SLN, nil
		}
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(text, "SLN "), "CKR "), 10, 16)
	if err != nil {
		return 0, fmt.Errorf("the vault has no key %q; choose one, or type an SLN", text)
	}
	return p25.SLN(n), nil
}

func (keys keyNamer) choices() []string {
	var names []string
	for _, key := range keys {
		if key.Status == store.Active && !key.KEK {
			names = append(names, keys.name(key.SLN))
		}
	}
	return snapshot.Distinct(names)
}

// nameKeys has a column of key indexes show and take keys' names.
func (keys keyNamer) nameKeys(s *sheet, field string, system func(p *model.Personality, row int) *model.System) {
	keyColumn := slices.Index(s.fields, field)
	plain := s.Sheet
	s.Get = func(p *model.Personality, row, column int) string {
		text := plain.Get(p, row, column)
		index, err := strconv.Atoi(text)
		if column != keyColumn || err != nil {
			return text
		}
		if sln, ok := p.SLN(system(p, row), model.KeyIndex(index)); ok {
			return keys.name(sln)
		}
		return text
	}
	s.Set = func(p *model.Personality, row, column int, text string) error {
		if column != keyColumn || text == "" {
			return plain.Set(p, row, column, text)
		}
		sln, err := keys.sln(text)
		if err != nil {
			return err
		}
		index := personality.KeyIndexFor(p, system(p, row), sln)
		return plain.Set(p, row, column, fmt.Sprint(index))
	}
	s.Choices = func(p *model.Personality, row, column int) []string {
		if column == keyColumn {
			return keys.choices()
		}
		return plain.Choices(p, row, column)
	}
}

// bankSheet is the keys of the personality's i'th keybank.
func (keys keyNamer) bankSheet(i int, number model.BankNumber) *sheet {
	const keyColumn = 0
	s := newSheet(fmt.Sprint("Keybank ", number), root.Item("keybanks", i).Field("keys"),
		column{title: "Key", width: 280},
		column{title: wording.SLNLabel, width: 100},
	)
	slns := rows[p25.SLN]{
		list:  func(p *model.Personality) *[]p25.SLN { return &p.Keybanks[i].Keys },
		fresh: func(p *model.Personality) p25.SLN { return nextSLN(p.Keybanks[i]) },
	}
	bindRows(s, slns)
	s.Get = func(p *model.Personality, row, column int) string {
		sln := *slns.at(p, row)
		if column == keyColumn {
			return keys.name(sln)
		}
		return fmt.Sprint(sln)
	}
	s.Set = func(p *model.Personality, row, _ int, text string) error {
		sln, err := keys.sln(text)
		if err != nil {
			return err
		}
		*slns.at(p, row) = sln
		return nil
	}
	s.Choices = func(_ *model.Personality, _, column int) []string {
		if column == keyColumn {
			return keys.choices()
		}
		return nil
	}

	plain := s.Sheet
	s.Insert = func(p *model.Personality, row int) { followKeys(p, func() { plain.Insert(p, row) }) }
	s.Remove = func(p *model.Personality, row int) { followKeys(p, func() { plain.Remove(p, row) }) }
	s.Swap = func(p *model.Personality, a, b int) { followKeys(p, func() { plain.Swap(p, a, b) }) }
	return s
}

func nextSLN(bank model.Keybank) p25.SLN {
	if len(bank.Keys) == 0 {
		return 1
	}
	return slices.Max(bank.Keys) + 1
}

// followKeys makes an edit that moves a bank's keys. Entries name keys by
// their place, so they must follow.
func followKeys(p *model.Personality, edit func()) {
	before := p.Clone()
	edit()
	personality.FollowKeys(before, p)
}
