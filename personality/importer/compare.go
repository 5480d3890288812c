package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/markup"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// codeplugSystem holds a codeplug's channels, which have no system of their own.
const codeplugSystem = "Codeplug"

// IsCodeplug reports whether a file is XML from Motorola's APX CPS.
func IsCodeplug(data []byte) bool { return markup.Root(data) == codeplugRoot }

// Codeplug is what a real radio was programmed with: its channels, talkgroups and zones,
// without keys. Its first system has the channels.
type Codeplug struct {
	*model.Personality
	Report Report
}

// ReadCodeplug reads APX CPS XML by itself, to check it or compare it.
func ReadCodeplug(data []byte) (Codeplug, error) {
	if !IsCodeplug(data) {
		return Codeplug{}, ErrUnknownKind
	}
	p := model.New(codeplugSystem, profile.Standard)
	p.Systems = []model.System{{Name: codeplugSystem, Type: model.Conventional}}
	report, err := ImportWith(p, data, Options{System: codeplugSystem, toCompare: true})
	return Codeplug{Personality: p, Report: report}, err
}

func (c Codeplug) channels() []model.Channel { return c.Systems[0].Channels }

// Check warns of what is unwise in the codeplug. With a plan, each channel or talkgroup
// that is less private than the plan has it is a fault.
func (c Codeplug) Check(plan *model.Personality) (findings model.Findings) {
	for _, skipped := range c.Report.Skipped {
		findings = append(findings, model.Finding{Warning: true, Problem: skipped, Remedy: "check it in CPS"})
	}
	own := strongestByFrequency(c.Personality)
	var planned map[model.Hertz]model.Entry
	var pairs []model.Entry
	if plan != nil {
		planned = strongestByFrequency(plan)
		pairs = c.pairWith(plan)
	}
	for i, channel := range c.channels() {
		finding := model.Finding{Path: model.Path("").Item("systems", 0).Item("channels", i), Place: channel.Name}
		switch want := c.plannedFor(i, pairs, planned); {
		case privacyRank(channel.Mode) < privacyRank(want.Mode):
			finding.Problem = fmt.Sprintf("it is strapped %s on %v MHz, and the plan has %s as %s",
				strapping(channel.Mode), channel.RX, want.Ref(), want.Mode.Words())
			finding.Remedy = fmt.Sprintf("strap it %s in CPS", strapping(want.Mode))
		case privacyRank(channel.Mode) < privacyRank(own[channel.RX].Mode):
			finding.Warning = true
			finding.Problem = fmt.Sprintf("it is strapped %s on %v MHz, where %q is strapped %s",
				strapping(channel.Mode), channel.RX, own[channel.RX].Name, strapping(own[channel.RX].Mode))
			finding.Remedy = "check that this is meant"
		case channel.Voice == model.Digital && plan == nil:
			finding.Warning = true
			finding.Problem = "it is digital and strapped Clear, so it is never encrypted"
			finding.Remedy = "compare the codeplug with your plan"
		default:
			continue
		}
		findings = append(findings, finding)
	}
	return append(findings, c.checkGroups(plan)...)
}

// plannedFor is a channel's own entry in the plan, or else the most private one on its frequencies.
func (c Codeplug) plannedFor(i int, pairs []model.Entry, planned map[model.Hertz]model.Entry) model.Entry {
	if pairs != nil && pairs[i].Channel != nil {
		return pairs[i]
	}
	channel := c.channels()[i]
	return slices.MaxFunc([]model.Entry{planned[channel.RX], planned[channel.TX]}, func(a, b model.Entry) int {
		return privacyRank(a.Mode) - privacyRank(b.Mode)
	})
}

func privacyRank(m model.Mode) int {
	return slices.Index([]model.Privacy{model.Selectable, model.Forced}, m.Privacy)
}

// strapping is a mode in CPS's word.
func strapping(m model.Mode) string { return []string{"Clear", "Select", "Secure"}[privacyRank(m)+1] }

func strongestByFrequency(p *model.Personality) map[model.Hertz]model.Entry {
	strongest := map[model.Hertz]model.Entry{}
	for e := range p.Entries() {
		if e.Channel == nil {
			continue
		}
		for _, h := range []model.Hertz{e.Channel.RX, e.Channel.TX} {
			if h != 0 && privacyRank(e.Mode) > privacyRank(strongest[h].Mode) {
				strongest[h] = e
			}
		}
	}
	return strongest
}

// likenesses are the tests by which a codeplug's channel is paired with a plan's, the surest first.
var likenesses = []func(model.Channel) channelID{
	func(c model.Channel) channelID { return channelID{name: strings.ToLower(c.Name), rx: c.RX, tx: c.TX} },
	func(c model.Channel) channelID { return idOf(c, "") },
	func(c model.Channel) channelID { return channelID{rx: c.RX, tx: c.TX} },
	func(c model.Channel) channelID { return channelID{name: strings.ToLower(c.Name)} },
	func(c model.Channel) channelID { return channelID{rx: c.RX} },
}

// pairWith gives each channel its entry in a plan, or an empty one.
func (c Codeplug) pairWith(plan *model.Personality) []model.Entry {
	pairs := make([]model.Entry, len(c.channels()))
	taken := map[model.Path]bool{}
	for _, likeness := range likenesses {
		free := map[channelID][]model.Entry{}
		for e := range plan.Entries() {
			if e.Channel != nil && !taken[e.Path] {
				id := likeness(*e.Channel)
				free[id] = append(free[id], e)
			}
		}
		for i, channel := range c.channels() {
			id := likeness(channel)
			if pairs[i].Channel == nil && len(free[id]) > 0 {
				pairs[i] = free[id][0]
				free[id] = free[id][1:]
				taken[pairs[i].Path] = true
			}
		}
	}
	return pairs
}

// Over returns a plan with the codeplug's channels, talkgroups and zones in place of its
// own. What a codeplug does not tell stays as planned, so that a comparison of
// the two shows only true differences.
func (c Codeplug) Over(plan *model.Personality) *model.Personality {
	p := plan.Clone()
	systems := map[string]int{}
	var systemNames text.Names
	for i := range p.Systems {
		systems[p.Systems[i].Name] = i
		systemNames.Take(p.Systems[i].Name)
		p.Systems[i].Channels = nil
	}
	spare := model.System{Name: systemNames.Distinct(codeplugSystem, maxFieldLength), Type: model.Conventional}
	refs := map[model.Ref]model.Ref{}
	for i, pair := range c.pairWith(plan) {
		channel := c.channels()[i]
		system := &spare
		if pair.Channel != nil {
			system = &p.Systems[systems[pair.System.Name]]
			channel = inWordsOf(*pair.Channel, channel)
		}
		system.Channels = append(system.Channels, channel)
		refs[model.Ref(codeplugSystem+"/"+channel.Name)] = model.Ref(system.Name + "/" + channel.Name)
	}
	if len(spare.Channels) > 0 {
		p.Systems = append(p.Systems, spare)
	}
	moved := c.groupsOver(p, plan, &systemNames)
	p.Zones = c.zonesOver(plan, refs)
	for i, zone := range p.Zones {
		p.Zones[i].Members = nil
		for _, ref := range zone.Members {
			if now, isGroup := moved[ref]; !isGroup || now != "" {
				p.Zones[i].Members = append(p.Zones[i].Members, cmp.Or(now, ref))
			}
		}
	}
	return p
}

// inWordsOf copies the planned channel's key, and its way of writing defaults, so that neither shows as a change.
func inWordsOf(planned, c model.Channel) model.Channel {
	if c.Voice == model.Private {
		c.Key = planned.Key
	}
	if c.Voice != model.Clear {
		c.Talkgroup = planned.Talkgroup
	}
	if c.Bandwidth == "" || cmp.Or(planned.Bandwidth, model.Narrow) == c.Bandwidth {
		c.Bandwidth = planned.Bandwidth
	}
	if cmp.Or(planned.Power, model.High) == cmp.Or(c.Power, model.High) {
		c.Power = planned.Power
	}
	if c.Voice == model.Clear || idOf(planned, "").nac == idOf(c, "").nac {
		c.NAC = planned.NAC
	}
	return c
}

// zonesOver keeps the plan's talkgroups and individuals in their zones, since their places are not sure.
func (c Codeplug) zonesOver(plan *model.Personality, refs map[model.Ref]model.Ref) (zones []model.Zone) {
	isChannel := map[model.Ref]bool{}
	for e := range plan.Entries() {
		isChannel[e.Ref()] = e.Channel != nil
	}
	actual := map[string]model.Zone{}
	for _, zone := range c.Zones {
		members := zone.Members
		zone.Members = nil
		for _, ref := range members {
			if channel, isChannel := refs[ref]; isChannel {
				zone.Members = append(zone.Members, channel)
			}
		}
		actual[zone.Name] = zone
	}
	for _, planned := range plan.Zones {
		zone, found := actual[planned.Name]
		delete(actual, planned.Name)
		if !found {
			zone = model.Zone{Name: planned.Name, Protected: planned.Protected}
		}
		zone.ScanList = planned.ScanList
		for i, ref := range planned.Members {
			if !isChannel[ref] {
				zone.Members = slices.Insert(zone.Members, min(i, len(zone.Members)), ref)
			}
		}
		if found || len(zone.Members) > 0 {
			zones = append(zones, zone)
		}
	}
	for _, zone := range c.Zones {
		if zone, isNew := actual[zone.Name]; isNew {
			zones = append(zones, zone)
		}
	}
	return zones
}
