package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

const untriedTrunking = "trunking in this format is known from one source, and is untried on an export from CPS; " +
	"check the talkgroups against CPS"

var errTalkgroupID = errors.New("it must be a decimal number from 1 to 65535")

// trunking is a codeplug's trunked systems and talkgroups.
type trunking struct {
	systems []*trunkedSystem
	// talkgroups has each as often as the file does.
	talkgroups []*talkgroup
	// byName finds them by their own name, or by the key of the record that they are in.
	byName map[string][]*talkgroup
	faults limit.Faults
}

// trunkedSystem has only its name, its identity and its control channels.
type trunkedSystem struct {
	model.System
	talkgroups []*talkgroup
}

type talkgroup struct {
	addressed
	systemID model.SystemID
	// keys are those of the records that enclose it.
	keys []string
	// ref is its entry, where this import made one.
	ref model.Ref
}

func (t *trunking) read(doc *element) {
	doc.search("Node", "Trunking System", nil, func(node *element, _ []string) { t.faults.Add(t.readSystem(node)) })
	doc.search("EmbeddedSection", "Talkgroup", nil, func(section *element, keys []string) {
		t.faults.Add(t.readTalkgroup(section, keys))
	})
}

func hasTrunking(part *element) (hasAny bool) {
	found := func(*element, []string) { hasAny = true }
	part.search("Node", "Trunking System", nil, found)
	part.search("EmbeddedSection", "Talkgroup", nil, found)
	return hasAny
}

// decimal gives 0 for a field that is missing.
func (r record) decimal(field string, bits int) (uint64, error) {
	n, err := strconv.ParseUint(cmp.Or(r.get(field), "0"), 10, bits)
	if err != nil {
		return 0, r.fault(field, fmt.Errorf("it must be a decimal number up to %d", 1<<bits-1))
	}
	return n, nil
}

func (t *trunking) readSystem(node *element) error {
	general := newRecord(node.Key, nil)
	for _, section := range node.Children {
		if section.is("Section", "General") {
			general = newRecord(node.Key, section.below("Field"))
		}
	}
	if text.HoldsKey(general.key) {
		return remark.Item("trunking system %d", len(t.systems)+1).Fault(remark.BadValue, errNameIsKey)
	}
	id, err := general.decimal("System ID", 12)
	if err != nil {
		return err
	}
	wacn, err := general.decimal("Home WACN ID", 20)
	if err != nil {
		return err
	}
	if len(t.systems) >= maxList {
		return limit.Errorf("it has more than the limit of %d trunking systems", maxList)
	}
	system := t.system(general.key, model.WACN(wacn), model.SystemID(id))
	var faults limit.Faults
	node.search("EmbeddedSection", "Control Channels", nil, func(section *element, _ []string) {
		hertz, err := newRecord(node.Key, section.below("Field")).frequency("Rx Frequency (MHz)")
		faults.Add(err)
		if err == nil {
			system.ControlChannels = append(system.ControlChannels, hertz)
		}
	})
	return faults.Err()
}

// system adds one, unless the file has it already. CPS lists a system again for each set of options.
func (t *trunking) system(name string, wacn model.WACN, id model.SystemID) *trunkedSystem {
	for _, s := range t.systems {
		if id != 0 && s.ID == id && s.WACN == wacn {
			return s
		}
	}
	name = cmp.Or(name, strings.TrimSpace("Trunked "+text.NonZero(id)))
	s := &trunkedSystem{System: model.System{Name: name, WACN: wacn, ID: id}}
	t.systems = append(t.systems, s)
	return s
}

func (t *trunking) readTalkgroup(section *element, keys []string) error {
	r := newRecord("", section.below("Field"))
	at := remark.Item("talkgroup %d of the file", len(t.talkgroups)+1)
	g := &talkgroup{keys: keys, addressed: addressed{at: at, name: r.get("Talkgroup Name"), isSaid: true}}
	t.talkgroups = append(t.talkgroups, g)
	if text.HoldsKey(g.name) {
		return at.Fault(remark.BadValue, errNameIsKey)
	}
	r.key = g.name
	if err := g.read(r); err != nil {
		return at.Fault(remark.BadValue, err)
	}
	names := []string{g.name}
	if len(keys) > 0 {
		names = append(names, keys[len(keys)-1])
	}
	for _, name := range slices.Compact(names) {
		t.byName[name] = append(t.byName[name], g)
	}
	return nil
}

func (g *talkgroup) read(r record) error {
	const idField = "Talkgroup ID"
	id, err := r.decimal(idField, 16)
	if err != nil || id == 0 {
		return r.fault(idField, errTalkgroupID)
	}
	g.id = int(id)
	systemID, err := r.decimal("TG System ID", 12)
	if err != nil {
		return err
	}
	g.systemID = model.SystemID(systemID)
	g.Mode, err = r.strapping("Secure / Clear Strapping")
	return err
}

// systemOf finds a talkgroup's system by its ID. It makes one where the file has only the talkgroups.
func (t *trunking) systemOf(g *talkgroup) (*trunkedSystem, error) {
	var candidates []*trunkedSystem
	for _, s := range t.systems {
		if s.ID == g.systemID || g.systemID == 0 {
			candidates = append(candidates, s)
		}
	}
	switch {
	case len(candidates) == 1:
		return candidates[0], nil
	case len(candidates) > 1:
		return nil, skipf("the file does not tell which of %d systems it is in", len(candidates))
	}
	return t.system("", 0, g.systemID), nil
}

// addTo adds the systems and their talkgroups.
func (t *trunking) addTo(j *job, toCompare bool) error {
	if err := t.faults.Err(); err != nil || len(t.systems)+len(t.talkgroups) == 0 {
		return err
	}
	j.add(remark.Notef(remark.Assumed, untriedTrunking))
	var faults limit.Faults
	for _, g := range t.talkgroups {
		system, err := t.systemOf(g)
		if !j.limits.Trunked {
			err = skipf("the %s profile has no trunking", j.p.Profile)
		}
		if err == nil {
			system.talkgroups = append(system.talkgroups, g)
		}
		faults.Add(j.skipOrFail(g.at, g.name, err))
	}
	if !j.limits.Trunked {
		return faults.Err()
	}
	asked := j.systemName
	for _, system := range t.systems {
		name := j.systemFor(system.System, asked, len(t.systems) == 1 && !toCompare)
		if name != asked && !toCompare {
			j.add(remark.Notef(remark.Altered, "the trunking system %s goes into the system %q", quoted(system.Name), name))
		}
		if err := j.enter(name, Talkgroups); err != nil {
			return err
		}
		faults.Add(j.addTrunkedSystem(system, toCompare))
	}
	return faults.Err()
}

// isSameSystem reports whether both have the same system ID, and no WACN tells them apart.
func isSameSystem(a, b model.System) bool { return a.ID != 0 && a.ID == b.ID && !isOtherSystem(a, b) }

// isOtherSystem reports whether a system ID or a WACN tells two apart.
func isOtherSystem(a, b model.System) bool {
	return a.ID != 0 && b.ID != 0 && a.ID != b.ID || a.WACN != 0 && b.WACN != 0 && a.WACN != b.WACN
}

// systemFor names the personality's system for one of the file's: that of the same identity, or the one
// that was asked for if the file has no other, or else one of its own name.
func (j *job) systemFor(system model.System, asked string, isAlone bool) string {
	fits := func(name string) bool {
		existing := j.p.System(name)
		return existing == nil || !isOtherSystem(*existing, system)
	}
	var names text.Names
	for _, existing := range j.p.Systems {
		if isSameSystem(existing, system) {
			return existing.Name
		}
		names.Take(existing.Name)
	}
	own := text.Shorten(cmp.Or(text.OneLine(strings.ReplaceAll(system.Name, "/", "-")), "Trunked"), j.limits.NameLength)
	switch existing := j.p.System(own); {
	case isAlone && fits(asked):
		return asked
	case existing != nil && existing.Type != model.Conventional && fits(own):
		return own
	}
	return names.Distinct(own, j.limits.NameLength)
}

func (j *job) addTrunkedSystem(system *trunkedSystem, toCompare bool) error {
	added := j.Added
	hasChanged := j.takeIdentity(system.System)
	var faults limit.Faults
	refs := map[int]model.Ref{}
	for _, g := range j.distinct(system.talkgroups, toCompare) {
		count := len(j.system.Groups)
		faults.Add(j.addGroup(g.addressed))
		if len(j.system.Groups) > count {
			refs[g.id] = j.ref(j.system.Groups[j.groups[p25.TalkgroupID(g.id)]].Name)
		}
	}
	for _, g := range system.talkgroups {
		g.ref = refs[g.id]
	}
	// The system itself counts where no talkgroup shows what the import did.
	switch {
	case hasChanged && j.Added == added:
		j.Added++
		j.Kind = Entries
	case len(system.talkgroups) == 0:
		j.Present++
	}
	return faults.Err()
}

// takeIdentity gives the system what it lacks of a WACN, an ID and control channels.
func (j *job) takeIdentity(from model.System) (hasChanged bool) {
	s := j.system
	s.WACN = cmp.Or(s.WACN, from.WACN)
	s.ID = cmp.Or(s.ID, from.ID)
	has := controlChannels(*s)
	for _, hertz := range from.ControlChannels {
		switch {
		case has[hertz]:
		case !j.p.Covers(hertz):
			j.add(remark.Notef(remark.Unsupported,
				"the control channel %v MHz is outside the personality's bands, and was left out", hertz))
		default:
			s.ControlChannels = append(s.ControlChannels, hertz)
		}
		has[hertz] = true
	}
	return s.WACN != j.before.WACN || s.ID != j.before.ID || len(s.ControlChannels) > len(j.before.ControlChannels)
}

// controlChannels is the set of a system's own and its sites'.
func controlChannels(s model.System) map[model.Hertz]bool {
	set := map[model.Hertz]bool{}
	for _, site := range append([]model.Site{{ControlChannels: s.ControlChannels}}, s.Sites...) {
		for _, hertz := range site.ControlChannels {
			set[hertz] = true
		}
	}
	return set
}

// distinct has each ID once. Of two strappings, an import takes the more private, and a
// comparison the less, since the radio can send in either.
func (j *job) distinct(talkgroups []*talkgroup, toCompare bool) (kept []*talkgroup) {
	places := map[int]int{}
	for _, g := range talkgroups {
		i, repeated := places[g.id]
		if !repeated {
			places[g.id] = len(kept)
			kept = append(kept, g)
			continue
		}
		first := kept[i]
		if first.Mode == g.Mode {
			continue
		}
		if isWeaker := privacyRank(g.Mode) < privacyRank(first.Mode); isWeaker == toCompare {
			kept[i] = g
		}
		j.note(g.at, remark.Conflict, "ID %d is strapped %s as %s, and %s as %s; it is taken as %s", g.id,
			strapping(first.Mode), quoted(first.name), strapping(g.Mode), quoted(g.name), strapping(kept[i].Mode))
	}
	return kept
}

// named finds the talkgroup of a zone's trunked channel, or nil. It is not known which field names it, so
// any that has "talkgroup" in its name may, or else the channel's name.
func (t *trunking) named(channel record) *talkgroup {
	var candidates []*talkgroup
	for field, value := range channel.fields {
		if strings.Contains(field, "talkgroup") && value != "" {
			candidates = append(candidates, t.byName[value]...)
		}
	}
	if len(candidates) == 0 {
		candidates = slices.Clone(t.byName[channel.get("Channel Name")])
	}
	isElsewhere := func(g *talkgroup) bool { return !slices.Contains(g.keys, channel.get("Personality")) }
	if inPersonality := slices.DeleteFunc(slices.Clone(candidates), isElsewhere); len(inPersonality) > 0 {
		candidates = inPersonality
	}
	isAnother := func(g *talkgroup) bool { return g.id != candidates[0].id || g.systemID != candidates[0].systemID }
	if len(candidates) == 0 || slices.ContainsFunc(candidates, isAnother) {
		return nil
	}
	return candidates[0]
}
