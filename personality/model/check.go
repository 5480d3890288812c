package model

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

const (
	maxPersonalityName = 64
	maxSideButtons     = 3
	// maxList bounds systems, zones, and a system's sites and frequencies.
	maxList = 1000
)

// checker gathers findings about the place that it is at.
type checker struct {
	p        *Personality
	limits   profile.Profile
	findings *Findings
	path     Path
	place    string
}

func (c checker) at(path Path, place string) checker {
	c.path = path
	c.place = text.Printable(place)
	return c
}

func (c checker) fault(field, advice, problem string, args ...any) {
	*c.findings = append(*c.findings, Finding{
		Path:    c.path.Field(field),
		Place:   c.place,
		Problem: fmt.Sprintf(problem, args...),
		Remedy:  advice,
	})
}

func (c checker) warn(field, advice, problem string, args ...any) {
	c.fault(field, advice, problem, args...)
	(*c.findings)[len(*c.findings)-1].Warning = true
}

func oneOf[T ~string](c checker, field string, value T, required bool) {
	options := Choices(reflect.TypeFor[T]())
	advice := "choose one of " + strings.Join(options, ", ")
	label, _, _ := strings.Cut(field, "/")
	if value == "" && required {
		c.fault(field, advice, "%s is missing", label)
	} else if value != "" && !slices.Contains(options, string(value)) {
		c.fault(field, advice, "%s cannot be %q", label, string(value))
	}
}

// name checks a name, and that no other in seen is the same.
func (c checker) name(name string, seen map[string]bool) {
	if err := text.CheckName(name, c.limits.NameLength); err != nil {
		c.fault("name", "rename it", "%v", err)
	} else if seen[name] {
		c.fault("name", "rename one of them", "the name is used twice")
	}
	seen[name] = true
}

func (c checker) atMost(field string, count, most int) {
	if count > most {
		c.fault(field, "remove some", "%s has %d items, and the limit is %d", field, count, most)
	}
}

// Check reports every fault and warning at once.
func (p *Personality) Check() (findings Findings) {
	c := checker{p: p, findings: &findings}
	if p.Format != Format {
		c.fault("format", fmt.Sprintf("write format: %d, or update Keywright", Format),
			"format %d is not known", p.Format)
	}
	if err := text.CheckName(p.Name, maxPersonalityName); err != nil {
		c.fault("name", "give the personality a name", "%v", err)
	}
	oneOf(c, "profile", p.Profile, true)
	var err error
	c.limits, err = profile.Lookup(p.Profile)
	if err != nil {
		c.limits, _ = profile.Lookup(profile.Standard)
	}
	if !c.limits.Personality {
		c.fault("profile", string(remedy.ConfigureModule), "a %s module takes no personality", p.Profile)
		return findings
	}
	entries := 0
	for range p.Entries() {
		entries++
	}
	if entries > MaxEntries {
		c.fault("systems", "split the personality", "there are %d entries, and the limit is %d", entries, MaxEntries)
		return findings
	}
	if entries == 0 {
		c.warn("systems", "add or import a talkgroup or a channel", "there is nothing to call")
	}
	c.settings()
	c.keybanks()
	c.systems()
	byName := c.entries()
	c.zones(byName)
	c.scanLists(byName)
	return findings
}

func (c checker) settings() {
	p := c.p
	if len(p.Bands) == 0 {
		c.fault("bands", "list some of "+strings.Join(words(Bands()...), ", "), "there are no bands")
	}
	for i, band := range p.Bands {
		oneOf(c, fmt.Sprint("bands/", i), band, true)
	}
	c.atMost("side_buttons", len(p.SideButtons), maxSideButtons)
	for i, button := range p.SideButtons {
		oneOf(c, fmt.Sprint("side_buttons/", i), button, true)
	}
	if p.HangTime.Or(DefaultHangTime) > time.Minute {
		c.fault("hang_time", "use 0 to 60 seconds", "the hang time is too long")
	}
	if limit := p.TimeoutTimer.Or(DefaultTimeoutTimer); limit < 10*time.Second || limit > 10*time.Minute {
		c.fault("timeout_timer", "use 10 to 600 seconds", "the time-out timer is out of range")
	}
	oneOf(c, "fill_port", p.FillPort, false)
	c.setting("tamper", p.Tamper, c.limits.Tamper)
	c.setting("single_key", p.SingleKey, c.limits.SingleKey)
	c.setting("rekey", p.Rekey, c.limits.Rekey)
	if p.Tamper == Off && c.limits.Tamper {
		c.warn("tamper", "switch it on", "with tamper off, an opened radio keeps its keys")
	}
}

func (c checker) setting(field string, value Switch, profileHasIt bool) {
	oneOf(c, field, value, false)
	if value == On && !profileHasIt {
		c.fault(field, "remove it", "the %s profile has no %s", c.p.Profile, field)
	}
}

// CheckLicence warns of what a radio with these licensed options cannot send.
func (p *Personality) CheckLicence(options []native.Option) (findings Findings) {
	c := checker{p: p, findings: &findings}
	limits, _ := profile.Lookup(p.Profile) // Check reports an unknown one
	lacks := func(cipher Cipher, option native.Option) bool {
		return limits.Capacity(cipherAlgorithms[cipher]) > 0 && !slices.Contains(options, option)
	}
	unlicensed := map[Cipher]bool{AES256: lacks(AES256, native.OptionAES), DES: lacks(DES, native.OptionDES)}
	undemanding := 0
	for e := range p.Entries() {
		if unlicensed[e.Algorithm] {
			c.at(e.Path, string(e.Ref())).warn("algorithm", "license it, or change the entry",
				"it demands %v, for which the radio has no license", cipherAlgorithms[e.Algorithm])
		} else if e.Voice == Private && e.Algorithm == "" {
			undemanding++
		}
	}
	// Going without DES is usual, and is no cause for a warning.
	if unlicensed[AES256] && undemanding > 0 {
		c.warn("systems", "license it, or use DES keys",
			"the radio has no license for %v, so encrypted entries with such a key will show NO KEY", p25.AES256)
	}
	return findings
}

func (c checker) keybanks() {
	seen := map[BankNumber]bool{}
	for i, bank := range c.p.Keybanks {
		c := c.at(Path("").Item("keybanks", i), fmt.Sprint("keybank ", bank.Bank))
		if bank.Bank < 1 || int(bank.Bank) > c.limits.Keybanks {
			c.fault("bank", "renumber it",
				"the %s profile's keybanks go from 1 to %d", c.limits.Name, c.limits.Keybanks)
		} else if seen[bank.Bank] {
			c.fault("bank", "renumber one of them", "the number is used twice")
		}
		seen[bank.Bank] = true
		if bank.Name != "" {
			c.name(bank.Name, map[string]bool{})
		}
		c.atMost("keys", len(bank.Keys), c.limits.KeybankSize)
		for j, sln := range bank.Keys[:min(len(bank.Keys), c.limits.KeybankSize)] {
			field := fmt.Sprint("keys/", j)
			switch {
			case sln.IsKEK():
				c.fault(field, "name a traffic key's SLN", "SLN %d is for a KEK", sln)
			case sln < p25.FirstTEKSLN || sln > p25.LastTEKSLN:
				c.warn(field, "use 1 to 4095", "SLN %d is not accepted by some radios", sln)
			case slices.Index(bank.Keys, sln) < j:
				c.warn(field, "check that this is meant", "SLN %d is listed twice", sln)
			}
		}
	}
}

func (c checker) zones(entries map[Ref]Entry) {
	c.atMost("zones", len(c.p.Zones), maxList)
	names := map[string]bool{}
	for i, zone := range c.p.Zones {
		c := c.at(Path("").Item("zones", i), "zone "+zone.Name)
		c.name(zone.Name, names)
		c.atMost("members", len(zone.Members), profile.ZoneSize)
		if zone.Protected && c.limits.ZonePassword == profile.Absent {
			c.fault("protected", "remove it", "the %s profile has no zone password", c.limits.Name)
		}
		if len(zone.Members) == 0 {
			c.warn("members", "add some, or remove the zone", "it has no members")
		}
		var groups, transmitting int
		c.members(zone.Members, entries, func(field string, e Entry) {
			if zone.Protected && e.Privacy == Selectable {
				c.warn(field, "make it secure (forced private)",
					"%s is selectable, so a user can send it unencrypted from a protected zone", e.Ref())
			}
			if e.Group != 0 {
				groups++
			}
			if !e.ReceiveOnly {
				transmitting++
			}
		})
		if groups > 0 && transmitting == 0 {
			c.warn("members", "check that this is meant", "every member is receive-only, so a user cannot call from it")
		}
	}
}

// members checks that a list names each entry once, and passes those that it does name to check.
func (c checker) members(refs []Ref, entries map[Ref]Entry, check func(field string, e Entry)) {
	seen := map[Ref]bool{}
	for i, ref := range refs {
		field := fmt.Sprint("members/", i)
		switch e, found := entries[ref]; {
		case !found:
			c.fault(field, "write an entry's name as System/Name", "there is no entry %q", string(ref))
		case seen[ref]:
			c.fault(field, "remove one", "%s is listed twice", ref)
		default:
			check(field, e)
		}
		seen[ref] = true
	}
}
