// Package model is a radio personality: its systems, entries, zones and
// keybanks, and the rules that make one valid. Both the laptop and the radio
// import it.
//
// The JSON names are also those of the YAML. A field left at its zero value
// takes its default, and is not written. Package personality's schema
// describes each field.
package model

import (
	"slices"

	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Format is the version of the model.
const Format = 1

// MaxEntries bounds a personality's groups, channels and individuals together.
const MaxEntries = 10_000

// Personality is what a fleet of radios is programmed with. It holds no
// secret, and nothing that belongs to one radio alone.
type Personality struct {
	Format  int          `json:"format"`
	Name    string       `json:"name"`
	Profile profile.Name `json:"profile"`
	Bands   []Band       `json:"bands,omitempty"`
	Settings
	Keybanks  []Keybank  `json:"keybanks,omitempty"`
	Systems   []System   `json:"systems,omitempty"`
	Zones     []Zone     `json:"zones,omitempty"`
	ScanLists []ScanList `json:"scan_lists,omitempty"`
}

// Settings apply to the whole radio.
type Settings struct {
	HangTime     *Seconds          `json:"hang_time,omitempty"`
	TimeoutTimer *Seconds          `json:"timeout_timer,omitempty"`
	SideButtons  []Button          `json:"side_buttons,omitempty"`
	SelectKey    bool              `json:"user_selects_key,omitempty"`
	EditChannels bool              `json:"user_edits_channels,omitempty"`
	FillPort     native.FillPolicy `json:"fill_port,omitempty"`
	Tamper       Switch            `json:"tamper,omitempty"`
	SingleKey    Switch            `json:"single_key,omitempty"`
	Rekey        Switch            `json:"rekey,omitempty"`
}

// Keybank maps the indexes that entries name to SLNs.
type Keybank struct {
	Bank BankNumber `json:"bank"`
	Name string     `json:"name,omitempty"`
	Keys []p25.SLN  `json:"keys,omitempty"`
}

// System is a trunked system, a set of conventional channels, or both.
type System struct {
	Name            string       `json:"name"`
	Type            SystemType   `json:"type"`
	WACN            WACN         `json:"wacn,omitempty"`
	ID              SystemID     `json:"system_id,omitempty"`
	Keybank         BankNumber   `json:"keybank,omitempty"`
	DefaultVoice    Voice        `json:"default_voice,omitempty"`
	DefaultKey      KeyIndex     `json:"default_key,omitempty"`
	ControlChannels []Hertz      `json:"control_channels,omitempty"`
	Sites           []Site       `json:"sites,omitempty"`
	Groups          []Group      `json:"groups,omitempty"`
	Channels        []Channel    `json:"channels,omitempty"`
	Individuals     []Individual `json:"individuals,omitempty"`
}

// Site is a trunked system's tower.
type Site struct {
	Name            string  `json:"name"`
	RFSS            uint8   `json:"rfss,omitempty"`
	ID              uint16  `json:"id"`
	NAC             *NAC    `json:"nac,omitempty"`
	ControlChannels []Hertz `json:"control_channels,omitempty"`
	VoiceChannels   []Hertz `json:"voice_channels,omitempty"`
}

// Mode is how an entry's calls are sent.
type Mode struct {
	Voice   Voice    `json:"voice"`
	Privacy Privacy  `json:"privacy,omitempty"`
	Key     KeyIndex `json:"key,omitempty"`
	// Algorithm is unknown to firmware of release 0.1.0, which refuses a personality that has one.
	Algorithm Cipher `json:"algorithm,omitempty"`
}

// Group is a talkgroup.
type Group struct {
	Name string          `json:"name"`
	ID   p25.TalkgroupID `json:"id"`
	Mode
	ReceiveOnly bool `json:"receive_only,omitempty"`
}

// Individual is another radio, to be called alone.
type Individual struct {
	Name string     `json:"name"`
	ID   p25.UnitID `json:"id"`
	Mode
}

// Channel is a conventional channel.
type Channel struct {
	Name string `json:"name"`
	RX   Hertz  `json:"rx"`
	// TX is 0 on a channel that only receives.
	TX Hertz `json:"tx,omitempty"`
	Mode
	TXTone    Tone      `json:"tx_tone,omitempty"`
	RXTone    Tone      `json:"rx_tone,omitempty"`
	NAC       *NAC      `json:"nac,omitempty"`
	Bandwidth Bandwidth `json:"bandwidth,omitempty"`
	Power     Power     `json:"power,omitempty"`
	// Talkgroup is 0 on a channel that hears every talkgroup.
	Talkgroup p25.TalkgroupID `json:"talkgroup,omitempty"`
}

// Zone is the entries that one turn of the selector offers.
type Zone struct {
	Name      string `json:"name"`
	Protected bool   `json:"protected,omitempty"`
	Members   []Ref  `json:"members,omitempty"`
	// ScanList names the one that is scanned in this zone.
	ScanList string `json:"scan_list,omitempty"`
}

// ScanList is the groups and channels that a radio listens to in turn.
type ScanList struct {
	Name string `json:"name"`
	// Priority is the member whose calls interrupt the others'.
	Priority Ref   `json:"priority,omitempty"`
	Members  []Ref `json:"members,omitempty"`
}

// New returns an empty personality with every band.
func New(name string, radio profile.Name) *Personality {
	return &Personality{Format: Format, Name: name, Profile: radio, Bands: Bands()}
}

// Clone returns a copy that shares nothing.
func (p *Personality) Clone() *Personality {
	c := *p
	c.HangTime = cloneValue(p.HangTime)
	c.TimeoutTimer = cloneValue(p.TimeoutTimer)
	c.Bands = slices.Clone(p.Bands)
	c.SideButtons = slices.Clone(p.SideButtons)
	c.Keybanks = cloneEach(p.Keybanks, func(b *Keybank) { b.Keys = slices.Clone(b.Keys) })
	c.Zones = cloneEach(p.Zones, func(z *Zone) { z.Members = slices.Clone(z.Members) })
	c.ScanLists = cloneEach(p.ScanLists, func(l *ScanList) { l.Members = slices.Clone(l.Members) })
	c.Systems = cloneEach(p.Systems, func(s *System) {
		s.ControlChannels = slices.Clone(s.ControlChannels)
		s.Groups = slices.Clone(s.Groups)
		s.Individuals = slices.Clone(s.Individuals)
		s.Channels = cloneEach(s.Channels, func(c *Channel) { c.NAC = cloneValue(c.NAC) })
		s.Sites = cloneEach(s.Sites, func(site *Site) {
			site.NAC = cloneValue(site.NAC)
			site.ControlChannels = slices.Clone(site.ControlChannels)
			site.VoiceChannels = slices.Clone(site.VoiceChannels)
		})
	})
	return &c
}

func cloneValue[T any](value *T) *T {
	if value == nil {
		return nil
	}
	return new(*value)
}

func cloneEach[T any](items []T, detach func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		detach(&items[i])
	}
	return items
}
