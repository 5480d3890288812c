package model

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"keywright/serialproto/p25"
)

// Ref names an entry as System/Name. A system's name has no slash.
type Ref string

// Split returns the system's name and the entry's.
func (r Ref) Split() (system, name string) {
	system, name, _ = strings.Cut(string(r), "/")
	return system, name
}

// Entry is a group, a channel or an individual, seen alike.
type Entry struct {
	System *System
	Name   string
	Mode
	// One of these three is set.
	Group   p25.TalkgroupID
	Unit    p25.UnitID
	Channel *Channel
	// ReceiveOnly is set for a group or a channel on which the radio does not transmit.
	ReceiveOnly bool
	// Path is the entry's place in its personality.
	Path Path
}

// Ref is how a zone names the entry.
func (e Entry) Ref() Ref { return Ref(e.System.Name + "/" + e.Name) }

// Talkgroup is the one that the entry's calls carry, or 0.
func (e Entry) Talkgroup() p25.TalkgroupID {
	if e.Channel != nil {
		return e.Channel.Talkgroup
	}
	return e.Group
}

// Entries yields every entry, system by system.
func (p *Personality) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for i := range p.Systems {
			s := &p.Systems[i]
			at := Path("").Item("systems", i)
			for j, g := range s.Groups {
				e := Entry{System: s, Name: g.Name, Mode: g.Mode, Group: g.ID, Path: at.Item("groups", j)}
				e.ReceiveOnly = g.ReceiveOnly
				if !yield(e) {
					return
				}
			}
			for j, c := range s.Channels {
				e := Entry{System: s, Name: c.Name, Mode: c.Mode, Channel: &s.Channels[j], Path: at.Item("channels", j)}
				e.ReceiveOnly = c.TX == 0
				if !yield(e) {
					return
				}
			}
			for j, u := range s.Individuals {
				e := Entry{System: s, Name: u.Name, Mode: u.Mode, Unit: u.ID, Path: at.Item("individuals", j)}
				if !yield(e) {
					return
				}
			}
		}
	}
}

// Entry looks one up.
func (p *Personality) Entry(ref Ref) (Entry, bool) {
	system, name := ref.Split()
	for e := range p.Entries() {
		if e.Name == name && e.System.Name == system {
			return e, true
		}
	}
	return Entry{}, false
}

// Individual returns a unit's entry, or one in the system's default mode.
func (s *System) Individual(unit p25.UnitID) Entry {
	e := Entry{System: s, Unit: unit, Name: fmt.Sprint("Unit ", unit)}
	e.Voice = cmp.Or(s.DefaultVoice, Digital)
	if i := slices.IndexFunc(s.Individuals, func(u Individual) bool { return u.ID == unit }); i >= 0 {
		e.Name = s.Individuals[i].Name
		e.Mode = s.Individuals[i].Mode
	} else if e.Voice == Private {
		e.Privacy = Forced
		e.Key = s.DefaultKey
	}
	return e
}

// Dial returns the entry for a call between a radio that is on e and a unit.
// The call shares a conventional channel's frequency, and so is at least as
// private as that channel.
func (e Entry) Dial(unit p25.UnitID) Entry {
	call := e.System.Individual(unit)
	if e.Channel == nil || e.Voice != Private {
		return call
	}
	if call.Voice != Private {
		call.Mode = e.Mode
		return call
	}
	if e.Privacy == Forced {
		call.Privacy = Forced
	}
	call.Algorithm = cmp.Or(e.Algorithm, call.Algorithm)
	return call
}

// System returns the one of a name, or nil.
func (p *Personality) System(name string) *System {
	if i := slices.IndexFunc(p.Systems, func(s System) bool { return s.Name == name }); i >= 0 {
		return &p.Systems[i]
	}
	return nil
}

// ZonesByEntry names the zones that each entry is in.
func (p *Personality) ZonesByEntry() map[Ref][]string {
	zones := map[Ref][]string{}
	for _, zone := range p.Zones {
		for _, ref := range zone.Members {
			zones[ref] = append(zones[ref], zone.Name)
		}
	}
	return zones
}

// Bank returns a keybank, or nil.
func (p *Personality) Bank(number BankNumber) *Keybank {
	if i := slices.IndexFunc(p.Keybanks, func(b Keybank) bool { return b.Bank == number }); i >= 0 {
		return &p.Keybanks[i]
	}
	return nil
}

// SLN maps an index in a system's keybank.
func (p *Personality) SLN(s *System, index KeyIndex) (p25.SLN, bool) {
	bank := p.Bank(s.Keybank)
	if bank == nil || index < 1 || int(index) > len(bank.Keys) {
		return 0, false
	}
	return bank.Keys[index-1], true
}

// KeyUse lists the private entries that need each SLN.
func (p *Personality) KeyUse() map[p25.SLN][]Entry {
	use := map[p25.SLN][]Entry{}
	for e := range p.Entries() {
		if sln, ok := p.SLN(e.System, e.Key); ok && e.Voice == Private {
			use[sln] = append(use[sln], e)
		}
	}
	return use
}

// HasProtectedZone reports whether the personality needs a zone password.
func (p *Personality) HasProtectedZone() bool {
	return slices.ContainsFunc(p.Zones, func(z Zone) bool { return z.Protected })
}

// IsProtected reports whether an entry is in a protected zone.
func (p *Personality) IsProtected(ref Ref) bool {
	return slices.ContainsFunc(p.Zones, func(z Zone) bool { return z.Protected && slices.Contains(z.Members, ref) })
}
