package model

import (
	"fmt"
	"slices"
	"strings"

	"keywright/serialproto/p25"
)

// MaxUnitID is the highest address of one radio; those above are reserved.
const MaxUnitID p25.UnitID = 0xFFFFFB

func (c checker) systems() {
	c.atMost("systems", len(c.p.Systems), maxList)
	names := map[string]bool{}
	for i := range c.p.Systems {
		s := &c.p.Systems[i]
		c := c.at(Path("").Item("systems", i), s.Name)
		c.name(s.Name, names)
		if strings.Contains(s.Name, "/") {
			c.fault("name", "rename it", "a system's name cannot hold a slash")
		}
		c.systemType(s)
		c.identity(s, c.p.Systems[:min(i, maxList)])
		if s.Keybank != 0 && c.p.Bank(s.Keybank) == nil {
			c.fault("keybank", "add it under keybanks, or name another", "there is no keybank %d", s.Keybank)
		}
		oneOf(c, "default_voice", s.DefaultVoice, false)
		if s.DefaultVoice == Private {
			c.key("default_key", s, s.DefaultKey)
		} else if s.DefaultKey != 0 {
			c.fault("default_key", "remove it, or make default_voice private",
				"a default key is given, but the default voice is not private")
		}
		c.frequencies("control_channels", s.ControlChannels)
		c.sites(s)
	}
}

func (c checker) systemType(s *System) {
	oneOf(c, "type", s.Type, true)
	trunked := s.Type == Trunked || s.Type == Mixed
	hasControl := len(s.ControlChannels) > 0 ||
		slices.ContainsFunc(s.Sites, func(site Site) bool { return len(site.ControlChannels) > 0 })
	switch {
	case trunked && !c.limits.Trunked:
		c.fault("type", "make it conventional", "the %s profile has no trunking", c.limits.Name)
	case trunked && !hasControl:
		c.fault("control_channels", "list some, or import its sites", "a trunked system needs a control channel")
	}
	if s.Type == Trunked && len(s.Channels) > 0 {
		c.fault("type", "make it mixed", "a trunked system cannot hold channels")
	}
	if s.Type == Conventional && len(s.Groups)+len(s.Sites)+len(s.ControlChannels) > 0 {
		c.fault("type", "make it mixed", "a conventional system cannot hold talkgroups, sites or control channels")
	}
}

func (c checker) identity(s *System, earlier []System) {
	twin := slices.IndexFunc(earlier, func(other System) bool { return other.WACN == s.WACN && other.ID == s.ID })
	switch {
	case s.WACN == 0 && s.ID == 0:
	case s.Type == Conventional:
		c.fault("type", "make it mixed, or remove them", "a conventional system has no WACN or system ID")
	case s.WACN > MaxWACN:
		c.fault("wacn", "use 0x00001 to 0xFFFFF", "WACN %v has more than 20 bits", s.WACN)
	case s.ID > MaxSystemID:
		c.fault("system_id", "use 0x001 to 0xFFF", "system ID %v has more than 12 bits", s.ID)
	case s.WACN == 0:
		c.warn("wacn", "give both", "it has a system ID and no WACN")
	case s.ID == 0:
		c.warn("system_id", "give both", "it has a WACN and no system ID")
	case twin >= 0:
		c.warn("system_id", "check that this is meant", "%q has the same WACN and system ID", earlier[twin].Name)
	}
}

func (c checker) sites(s *System) {
	c.atMost("sites", len(s.Sites), maxList)
	names := map[string]bool{}
	ids := map[[2]uint16]bool{}
	for i, site := range s.Sites {
		c := c.at(c.path.Item("sites", i), s.Name+" site "+site.Name)
		c.name(site.Name, names)
		id := [2]uint16{uint16(site.RFSS), site.ID}
		if ids[id] {
			c.fault("id", "renumber one of them", "RFSS %d site %d is listed twice", site.RFSS, site.ID)
		}
		ids[id] = true
		c.nac(site.NAC)
		c.frequencies("control_channels", site.ControlChannels)
		c.frequencies("voice_channels", site.VoiceChannels)
	}
}

func (c checker) frequencies(field string, list []Hertz) {
	c.atMost(field, len(list), maxList)
	for i, h := range list {
		c.frequency(fmt.Sprint(field, "/", i), h)
	}
}

func (c checker) frequency(field string, h Hertz) {
	if h == 0 {
		c.fault(field, "give it in MHz", "a frequency is missing")
	} else if !c.p.Covers(h) && len(c.p.Bands) > 0 {
		c.fault(field, "correct it, or add its band", "%v MHz is outside the bands %v", h, c.p.Bands)
	}
}

func (c checker) nac(nac *NAC) {
	if nac != nil && *nac > MaxNAC {
		c.fault("nac", "use 0x000 to 0xFFF", "NAC %v has more than 12 bits", *nac)
	}
}

func (c checker) key(field string, s *System, index KeyIndex) {
	switch bank := c.p.Bank(s.Keybank); {
	case index == 0:
		c.fault(field, "choose a key from the system's keybank", "it is encrypted (private) and has no key")
	case s.Keybank == 0:
		c.fault(field, "give the system a keybank", "it is encrypted (private) and its system has no keybank")
	case bank != nil && int(index) > len(bank.Keys):
		c.fault(field, "add an SLN to the keybank, or choose another key",
			"keybank %d has no key %d", s.Keybank, index)
	}
}

func (c checker) entries() map[Ref]Entry {
	type address struct {
		group p25.TalkgroupID
		unit  p25.UnitID
	}
	all := map[Ref]Entry{}
	var system *System
	var names map[string]bool
	var owners map[address]string
	for e := range c.p.Entries() {
		if e.System != system {
			system = e.System
			names = map[string]bool{}
			owners = map[address]string{}
		}
		all[e.Ref()] = e
		c := c.at(e.Path, string(e.Ref()))
		c.name(e.Name, names)
		c.mode(e)
		id := address{group: e.Group, unit: e.Unit}
		switch owner, repeated := owners[id]; {
		case e.Channel != nil:
			c.channel(e.Channel)
		case id == address{} || e.Unit > MaxUnitID:
			c.fault("id", fmt.Sprintf("use 1 to 65535 for a talkgroup, and 1 to %d for an individual", MaxUnitID),
				"the ID is missing or out of range")
		case repeated:
			c.fault("id", "change or remove one of them", "%q has the same ID", owner)
		default:
			owners[id] = e.Name
		}
	}
	return all
}

func (c checker) mode(e Entry) {
	oneOf(c, "voice", e.Voice, true)
	switch e.Voice {
	case Private:
		oneOf(c, "privacy", e.Privacy, true)
		c.key("key", e.System, e.Key)
		oneOf(c, "algorithm", e.Algorithm, false)
		if algorithm, known := cipherAlgorithms[e.Algorithm]; known && c.limits.Capacity(algorithm) == 0 {
			c.fault("algorithm", "remove it", "the %s profile has no %v", c.limits.Name, algorithm)
		}
	case Clear, Digital:
		if e.Privacy != "" || e.Key != 0 {
			c.fault("voice", "make it encrypted (private), or remove its privacy and key",
				"it has a privacy or a key but is %s, so it would go out unencrypted", e.Voice.Words())
		} else if e.Algorithm != "" {
			c.fault("algorithm", "make it encrypted (private), or remove its algorithm",
				"it has an algorithm but is %s, so it would go out unencrypted", e.Voice.Words())
		}
	}
}

func (c checker) tone(field string, tone Tone) {
	if !tone.valid() {
		c.fault(field, "write a tone such as 156.7, or a code such as D071N", "%q is not a tone", string(tone))
	}
}

func (c checker) channel(ch *Channel) {
	c.frequency("rx", ch.RX)
	if ch.TX != 0 {
		c.frequency("tx", ch.TX)
	}
	c.tone("tx_tone", ch.TXTone)
	c.tone("rx_tone", ch.RXTone)
	c.nac(ch.NAC)
	if ch.Talkgroup != 0 && ch.Voice == Clear {
		c.fault("talkgroup", "remove it, or make the channel digital", "an analog channel has no talkgroup")
	}
	oneOf(c, "bandwidth", ch.Bandwidth, false)
	oneOf(c, "power", ch.Power, false)
}
