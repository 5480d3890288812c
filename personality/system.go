package personality

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/personality/model"
	"keywright/personality/profile"
)

// CopySystem gives a personality the system called name in another, in the place of its own called replaced, or
// else as a new one. Each entry keeps its SLN, whatever the two personalities' keybanks. Zones and scan lists
// follow the entries that were renamed, and lose those that are gone.
func CopySystem(into *model.Personality, replaced string, from *model.Personality, name string) error {
	source := from.Clone().System(name)
	if source == nil {
		return fmt.Errorf("personality %q has no system %q", from.Name, name)
	}
	target := into.System(replaced)
	if target == nil {
		into.Systems = append(into.Systems, model.System{})
		target = &into.Systems[len(into.Systems)-1]
	}
	before := *target
	*target = *source
	target.Keybank = before.Keybank
	if bank := from.Bank(source.Keybank); bank != nil && target.Keybank == 0 {
		target.Keybank = bankFor(into, *bank)
	}
	for _, index := range keyIndexes(target) {
		if sln, hasKey := from.SLN(source, *index); hasKey {
			*index = KeyIndexFor(into, target, sln)
		}
	}
	moveMembers(into, movedEntries(before, *target))
	return nil
}

// bankFor finds a keybank with the same keys, or adds one. Where the profile has no room, it takes the first.
func bankFor(p *model.Personality, bank model.Keybank) model.BankNumber {
	for _, own := range p.Keybanks {
		if slices.Equal(own.Keys, bank.Keys) {
			return own.Bank
		}
	}
	limits, _ := profile.Lookup(p.Profile) // a check reports an unknown one
	for number := model.BankNumber(1); int(number) <= limits.Keybanks; number++ {
		if p.Bank(number) == nil {
			p.Keybanks = append(p.Keybanks, model.Keybank{Bank: number, Name: bank.Name, Keys: slices.Clone(bank.Keys)})
			return number
		}
	}
	return 1
}

// keyIndexes points at every place where a system names a key.
func keyIndexes(s *model.System) []*model.KeyIndex {
	indexes := []*model.KeyIndex{&s.DefaultKey}
	for i := range s.Groups {
		indexes = append(indexes, &s.Groups[i].Key)
	}
	for i := range s.Channels {
		indexes = append(indexes, &s.Channels[i].Key)
	}
	for i := range s.Individuals {
		indexes = append(indexes, &s.Individuals[i].Key)
	}
	return indexes
}

// movedEntries maps each entry of a system to its name in the next version, or to "" if it is gone.
func movedEntries(old, next model.System) map[model.Ref]model.Ref {
	entries := func(s model.System) []model.Entry {
		s.Name = old.Name
		return slices.Collect((&model.Personality{Systems: []model.System{s}}).Entries())
	}
	before := entries(old)
	after := entries(next)
	moved := map[model.Ref]model.Ref{}
	for _, e := range before {
		moved[e.Ref()] = ""
	}
	formerly := renames(before, after)
	for _, e := range after {
		moved[cmp.Or(formerly[e.Ref()], e.Ref())] = model.Ref(next.Name + "/" + e.Name)
	}
	return moved
}

// moveMembers renames entries in the zones and scan lists, and removes those that moved to "".
func moveMembers(p *model.Personality, moved map[model.Ref]model.Ref) {
	follow := func(ref model.Ref) model.Ref {
		if now, hasMoved := moved[ref]; hasMoved {
			return now
		}
		return ref
	}
	followAll := func(members []model.Ref) (kept []model.Ref) {
		for _, ref := range members {
			// An empty one is a row that is yet to be filled in.
			if now := follow(ref); now != "" || ref == "" {
				kept = append(kept, now)
			}
		}
		return kept
	}
	for i, zone := range p.Zones {
		p.Zones[i].Members = followAll(zone.Members)
	}
	for i, list := range p.ScanLists {
		p.ScanLists[i].Members = followAll(list.Members)
		p.ScanLists[i].Priority = follow(list.Priority)
	}
}
