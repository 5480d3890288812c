// Package model is a radio personality: its systems, entries, zones and
// keybanks, and the rules that make one valid. Both the laptop and the radio
// import it.
//
// The JSON names are also those of the YAML. A field left at its zero value
// takes its default, and is not written.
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
	Format  int          `json:"format" doc:"The version of this format: 1."`
	Name    string       `json:"name" doc:"The name under which the vault keeps its revisions."`
	Profile profile.Name `json:"profile" doc:"The kind of radio."`
	Bands   []Band       `json:"bands,omitempty" doc:"The bands that the radios cover."`
	Settings
	Keybanks []Keybank `json:"keybanks,omitempty"`
	Systems  []System  `json:"systems,omitempty"`
	Zones    []Zone    `json:"zones,omitempty"`
}

// Settings apply to the whole radio.
type Settings struct {
	HangTime     *Seconds          `json:"hang_time,omitempty" doc:"Seconds after a private call in which a reply is private, from 0 to 60. Default 3."`
	TimeoutTimer *Seconds          `json:"timeout_timer,omitempty" doc:"The longest transmission, from 10 to 600 seconds. Default 60."`
	SideButtons  []Button          `json:"side_buttons,omitempty" doc:"What each side button does, from the top."`
	SelectKey    bool              `json:"user_selects_key,omitempty" doc:"The user may choose the transmit key from the keybank."`
	EditChannels bool              `json:"user_edits_channels,omitempty" doc:"The user may retune channels outside protected zones."`
	FillPort     native.FillPolicy `json:"fill_port,omitempty" doc:"What the standard key fill port accepts. Default open."`
	Tamper       Switch            `json:"tamper,omitempty" doc:"Erase keys on tamper. Changing it erases all keys. Default: as the radio is."`
	SingleKey    Switch            `json:"single_key,omitempty" doc:"Use one traffic key for every private entry. Changing it erases all keys. Default: as the radio is."`
	Rekey        Switch            `json:"rekey,omitempty" doc:"Accept rekeying over the air. Default: as the radio is."`
}

// Keybank maps the indexes that entries name to SLNs.
type Keybank struct {
	Bank BankNumber `json:"bank"`
	Name string     `json:"name,omitempty"`
	Keys []p25.SLN  `json:"keys,omitempty" doc:"SLNs. Index 1 is the first."`
}

// System is a trunked system, a set of conventional channels, or both.
type System struct {
	Name            string       `json:"name"`
	Type            SystemType   `json:"type"`
	Keybank         BankNumber   `json:"keybank,omitempty" doc:"The keybank of its private entries."`
	DefaultVoice    Voice        `json:"default_voice,omitempty" doc:"The mode for individuals who have no entry. Default digital."`
	DefaultKey      KeyIndex     `json:"default_key,omitempty" doc:"Their key, if that mode is private."`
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
	Privacy Privacy  `json:"privacy,omitempty" doc:"Whether the user may switch a private entry's encryption off."`
	Key     KeyIndex `json:"key,omitempty" doc:"A private entry's index in its system's keybank, from 1."`
}

// Group is a talkgroup.
type Group struct {
	Name string          `json:"name"`
	ID   p25.TalkgroupID `json:"id"`
	Mode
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
	RX   Hertz  `json:"rx" doc:"The receive frequency, in MHz."`
	TX   Hertz  `json:"tx,omitempty" doc:"The transmit frequency, in MHz. Without it the channel is receive-only."`
	Mode
	TXTone    Tone      `json:"tx_tone,omitempty" doc:"Such as 156.7, D071N or D071I."`
	RXTone    Tone      `json:"rx_tone,omitempty"`
	NAC       *NAC      `json:"nac,omitempty" doc:"The network access code. Default 0x293."`
	Bandwidth Bandwidth `json:"bandwidth,omitempty" doc:"Default narrow."`
	Power     Power     `json:"power,omitempty" doc:"Default high."`
}

// Zone is the entries that one turn of the selector offers.
type Zone struct {
	Name      string `json:"name"`
	Protected bool   `json:"protected,omitempty" doc:"The zone password guards it, and the whole personality."`
	Members   []Ref  `json:"members,omitempty" doc:"Entries, each as System/Name."`
}

// New returns an empty personality with every band.
func New(name string, radio profile.Name) *Personality {
	return &Personality{Format: Format, Name: name, Profile: radio, Bands: Bands()}
}

// Clone returns a copy that shares nothing.
func (p *Personality) Clone() *Personality {
	c := *p
	c.HangTime, c.TimeoutTimer = cloneValue(p.HangTime), cloneValue(p.TimeoutTimer)
	c.Bands, c.SideButtons = slices.Clone(p.Bands), slices.Clone(p.SideButtons)
	c.Keybanks = cloneEach(p.Keybanks, func(b *Keybank) { b.Keys = slices.Clone(b.Keys) })
	c.Zones = cloneEach(p.Zones, func(z *Zone) { z.Members = slices.Clone(z.Members) })
	c.Systems = cloneEach(p.Systems, func(s *System) {
		s.ControlChannels, s.Groups, s.Individuals = slices.Clone(s.ControlChannels), slices.Clone(s.Groups), slices.Clone(s.Individuals)
		s.Channels = cloneEach(s.Channels, func(c *Channel) { c.NAC = cloneValue(c.NAC) })
		s.Sites = cloneEach(s.Sites, func(site *Site) {
			site.NAC, site.ControlChannels, site.VoiceChannels = cloneValue(site.NAC), slices.Clone(site.ControlChannels), slices.Clone(site.VoiceChannels)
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
