package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/model"
)

// A codeplug is what Motorola's APX CPS exports as XML. We read it, and never
// write it: nothing here could check the result.
const codeplugRoot = "import_export_doc"

// codeplug is a file's zones, and what their channels refer to.
type codeplug struct {
	personalities map[string]record
	options       map[optionID]record
	// order lists the options as the file does.
	order    []optionID
	zones    []zoneRecord
	trunking trunking
	unread   []string
	// toCompare is set where the file is read by itself, and not into a personality.
	toCompare bool
}

// optionID names one of a conventional personality's frequency options.
type optionID struct{ personality, option string }

type zoneRecord struct {
	record
	channels []record
}

func openCodeplug(data []byte, toCompare bool) (source, error) {
	var doc element
	if err := unmarshal(data, &doc); err != nil {
		return source{}, err
	}
	plug := &codeplug{personalities: map[string]record{}, options: map[optionID]record{}, toCompare: toCompare}
	plug.trunking.byName = map[string][]*talkgroup{}
	plug.trunking.read(&doc)
	rows := 0
	for _, set := range doc.below("Root", "Recset") {
		switch {
		case set.is("Recset", "Conventional Personality"):
			if err := plug.addPersonalities(set.below("Node")); err != nil {
				return source{}, err
			}
		case set.is("Recset", "Zone Channel Assignment"):
			for _, node := range set.below("Node") {
				zone := zoneRecord{record: node.record(), channels: node.list("Channel Assignment List")}
				plug.zones = append(plug.zones, zone)
				rows += len(zone.channels)
			}
		case !hasTrunking(set):
			plug.unread = append(plug.unread, quoted(set.Name))
		}
	}
	rows = max(rows, len(plug.order), len(plug.trunking.talkgroups))
	return source{kind: Channels, rows: rows, addTo: plug.addTo, entersSystems: true}, nil
}

func (c *codeplug) addPersonalities(nodes []*element) error {
	for _, node := range nodes {
		p := node.record()
		if _, repeated := c.personalities[p.key]; repeated {
			return fmt.Errorf("two conventional personalities are named %s; rename one in CPS", quoted(p.key))
		}
		c.personalities[p.key] = p
		for _, option := range node.list("Frequency Options") {
			id := optionID{personality: p.key, option: option.key}
			if _, repeated := c.options[id]; repeated {
				return fmt.Errorf("personality %s has two frequency options named %s; rename one in CPS",
					quoted(p.key), quoted(option.key))
			}
			c.options[id] = option
			c.order = append(c.order, id)
		}
	}
	return nil
}

// slot is a place on the selector, or an option that is in no zone.
type slot struct {
	at         remark.Place
	name, zone string
	protected  bool
	option     optionID
	// talkgroup is set in the place of option for a trunked channel.
	talkgroup *talkgroup
	// unusable is why the slot is neither.
	unusable error
}

// slots lists the zones' channels. A file with no zones has only its options to give.
func (c *codeplug) slots() (slots []slot) {
	for _, zone := range c.zones {
		zoneName := cmp.Or(zone.get("Zone Name"), zone.key)
		for i, channel := range zone.channels {
			s := slot{
				at:        remark.Item("zone %s, channel %d", quoted(zoneName), i+1),
				name:      cmp.Or(channel.get("Channel Name"), channel.key),
				zone:      zoneName,
				protected: zone.is("Protected Zone"),
				option: optionID{
					personality: channel.get("Personality"),
					option:      channel.get("Conventional Frequency Option"),
				},
			}
			switch kind := channel.get("Channel Type"); {
			case strings.EqualFold(channel.get("Active Channel"), "false"):
				s.unusable = skipf("it is not active")
			case kind != "" && !isOneOf(kind, "cnv", "conventional"):
				s.talkgroup = c.trunking.named(channel)
				if s.talkgroup == nil {
					s.unusable = skipf("its type is %s, and the file does not tell its talkgroup", quoted(kind))
				}
			}
			slots = append(slots, s)
		}
	}
	if len(c.zones) == 0 {
		for _, id := range c.order {
			at := remark.Item("personality %s", quoted(id.personality))
			slots = append(slots, slot{at: at, name: id.option, option: id})
		}
	}
	return slots
}

func (c *codeplug) addTo(j *job) error {
	var faults limit.Faults
	asked := j.systemName
	if err := c.trunking.addTo(j, c.toCompare); err != nil {
		return err
	}
	slots := c.slots()
	if slices.ContainsFunc(slots, func(s slot) bool { return s.talkgroup == nil && s.unusable == nil }) {
		if err := j.enter(asked, Channels); err != nil {
			return err
		}
	}
	j.Kind = cmp.Or(j.Kind, Channels)
	used := map[optionID]bool{}
	for _, s := range slots {
		used[s.option] = true
		faults.Add(j.skipOrFail(s.at, s.name, c.addSlot(j, s)))
	}
	var spare []string
	for _, id := range slices.DeleteFunc(slices.Clone(c.order), func(id optionID) bool { return used[id] }) {
		spare = append(spare, quoted(id.option))
	}
	if len(spare) > 0 {
		j.add(remark.Notef(remark.NotRead, "frequency options that no zone uses were not read: %s", text.Some(spare)))
	}
	if len(c.unread) > 0 {
		j.add(remark.Notef(remark.NotRead, "parts not read: %s", text.Some(c.unread)))
	}
	return faults.Err()
}

func (c *codeplug) addSlot(j *job, s slot) error {
	if text.HoldsKey(s.name) || text.HoldsKey(s.zone) {
		return s.at.Fault(remark.BadValue, errNameIsKey)
	}
	if s.unusable != nil {
		return s.unusable
	}
	if s.talkgroup != nil {
		if s.talkgroup.ref != "" {
			j.addToZone(s.at, s.zone, s.talkgroup.ref, s.protected)
		}
		return nil
	}
	option, found := c.options[s.option]
	if !found {
		return s.at.Faultf(remark.Unreadable,
			"the file has no frequency option %s in personality %s; export the personalities too",
			quoted(s.option.option), quoted(s.option.personality))
	}
	personality := c.personalities[s.option.personality]
	channel, codes, err := readOption(personality, option)
	if err != nil {
		return s.at.Fault(remark.BadValue, err)
	}
	channel.Name = s.name
	if err := j.checkBands(channel); err != nil {
		return err
	}
	j.applySquelch(s.at, &channel, codes, channel.Voice)
	j.noteStrapping(s, personality, channel)
	name, isNew, err := j.addChannel(s.at, channel, call{Mode: channel.Mode})
	if isNew {
		j.addToZone(s.at, s.zone, j.ref(name), s.protected)
	}
	return err
}

func (j *job) noteStrapping(s slot, personality record, channel model.Channel) {
	if channel.Voice == model.Private {
		j.note(s.at, remark.NotRead, "%s uses the key that the radio calls %s; the file does not give its SLN",
			quoted(s.name), quoted(personality.get(`Voice\Key Select`)))
	}
	if channel.Voice == model.Private && hasAnalogSignal(personality) {
		j.note(s.at, remark.Altered, "%s is analog and strapped %s; it comes in as encrypted, which is digital",
			quoted(s.name), strapping(channel.Mode))
	}
	if personality.is("Talkgroup") {
		j.note(s.at, remark.NotRead, "%s uses a list of talkgroups, whose own strapping is not read", quoted(s.name))
	}
}
