package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// maxList is the most sites in a system, frequencies in a site, or zones that a personality's check allows.
const maxList = 1000

// job is an import under way, into a copy of the personality.
type job struct {
	Report
	skips, notes []remark.Remark

	p          *model.Personality
	systemName string
	system     *model.System
	limits     profile.Profile
	// A site may have the name of an entry.
	names, siteNames text.Names
	// before is the system as it was.
	before model.System
	// These find an entry's index in the system.
	groups map[p25.TalkgroupID]int
	units  map[p25.UnitID]int
	sites  map[siteID]int
	// channels has the channels that were there before, and listed those of the file.
	channels map[channelID][]model.Channel
	listed   map[listing]string
	zones    zoneIndex
}

func newJob(p *model.Personality, system string) (*job, error) {
	limits, err := profile.Lookup(p.Profile)
	if err != nil {
		return nil, err
	}
	if err := checkSystemName(system, limits); err != nil {
		return nil, fmt.Errorf("system %q: %w; choose another", system, err)
	}
	return &job{p: p, systemName: system, limits: limits}, nil
}

// begin readies the system for a source's kind of entry.
func (j *job) begin(s source) error {
	if s.rows > maxRows {
		return limit.Errorf("it has %d rows, and a personality holds %d entries; split it", s.rows, model.MaxEntries)
	}
	if s.entersSystems {
		return nil
	}
	return j.enter(j.systemName, s.kind)
}

// enter makes a system the one that takes entries, and readies it for a kind.
func (j *job) enter(name string, kind Kind) error {
	isAnother := j.system == nil || name != j.systemName
	j.systemName = name
	if err := j.chooseSystem(kind); err != nil {
		return err
	}
	if isAnother {
		j.before = *j.system
		j.index()
	}
	if j.Kind != "" && j.Kind != kind {
		kind = Entries
	}
	j.Kind = kind
	return nil
}

func checkSystemName(name string, limits profile.Profile) error {
	if strings.Contains(name, "/") {
		return errors.New("the name has a slash")
	}
	return text.CheckName(name, limits.NameLength)
}

func (j *job) chooseSystem(kind Kind) error {
	name := j.systemName
	needsTrunking := kind == Talkgroups || kind == Sites
	if needsTrunking && !j.limits.Trunked {
		return fmt.Errorf("it lists %s, and the %s profile has no trunking", kind, j.p.Profile)
	}
	wanted := model.Trunked
	if kind == Channels || !j.limits.Trunked {
		wanted = model.Conventional
	}
	i := slices.IndexFunc(j.p.Systems, func(s model.System) bool { return s.Name == name })
	if i < 0 {
		i = len(j.p.Systems)
		j.p.Systems = append(j.p.Systems, model.System{Name: name, Type: wanted})
	}
	j.system = &j.p.Systems[i]
	fits := j.system.Type == wanted || j.system.Type == model.Mixed || kind == Individuals
	if !fits {
		j.system.Type = model.Mixed
		j.add(remark.Notef(remark.Altered, "system %q is now mixed: it holds both talkgroups and channels", name))
	}
	return nil
}

func (j *job) index() {
	j.names = text.Names{}
	j.siteNames = text.Names{}
	j.groups = map[p25.TalkgroupID]int{}
	j.units = map[p25.UnitID]int{}
	j.sites = map[siteID]int{}
	j.channels = map[channelID][]model.Channel{}
	j.listed = map[listing]string{}
	for i, group := range j.system.Groups {
		j.groups[group.ID] = i
	}
	for i, unit := range j.system.Individuals {
		j.units[unit.ID] = i
	}
	for _, channel := range j.system.Channels {
		j.indexChannel(channel)
	}
	for i, site := range j.system.Sites {
		j.sites[siteID{rfss: site.RFSS, id: site.ID}] = i
		j.siteNames.Take(site.Name)
	}
	for e := range j.p.Entries() {
		if e.System == j.system {
			j.names.Take(e.Name)
		}
	}
}

func (j *job) checkSize() error {
	entries := len(slices.Collect(j.p.Entries()))
	switch {
	case entries > model.MaxEntries:
		return limit.Errorf("it would make %d entries, and the limit is %d; import fewer", entries, model.MaxEntries)
	case len(j.system.Sites) > maxList, len(j.p.Zones) > maxList:
		return limit.Errorf("it would make more than the limit of %d sites or zones; import fewer", maxList)
	}
	return nil
}

// maxQuoted bounds the users' text in a message.
const maxQuoted = 80

func quoted(s string) string { return fmt.Sprintf("%q", text.Excerpt(s, maxQuoted)) }

// skipped is why a radio cannot use a row. The import goes on without it.
type skipped string

func (s skipped) Error() string { return string(s) }

func skipf(format string, args ...any) error { return skipped(fmt.Sprintf(format, args...)) }

// skipOrFail lists an entry that is skipped, and passes on any other error.
func (j *job) skipOrFail(at remark.Place, name string, err error) error {
	reason, isSkipped := errors.AsType[skipped](err)
	if !isSkipped {
		return err
	}
	entry := text.Excerpt(name, maxQuoted)
	j.add(remark.Remark{Severity: remark.Skip, Kind: remark.Unsupported, Place: at, Entry: entry, Text: string(reason)})
	return nil
}

func (j *job) add(remarks ...remark.Remark) {
	for _, r := range remarks {
		if r.Severity == remark.Skip {
			j.skips = append(j.skips, r)
		} else {
			j.notes = append(j.notes, r)
		}
	}
}

func (j *job) note(at remark.Place, kind remark.Kind, format string, args ...any) {
	j.add(at.Notef(kind, format, args...))
}

// name counts an entry as added. It makes its name fit the profile and the system, and reports a change.
func (j *job) name(at remark.Place, wanted string, taken *text.Names) string {
	j.Added++
	name := taken.Distinct(cmp.Or(text.OneLine(wanted), "Unnamed"), j.limits.NameLength)
	if name != wanted {
		reason := cmp.Or(text.CheckName(wanted, j.limits.NameLength), errNameUsed)
		j.note(at, remark.Altered, "%s became %q: %v", quoted(wanted), name, reason)
	}
	return name
}

var errNameUsed = errors.New("the name was already used")

// call is how a file says that an entry is called.
type call struct {
	model.Mode
	// sln is the key of a private entry, where hasSLN is set.
	sln    p25.SLN
	hasSLN bool
}

// key gives a new entry its place in the system's keybank, or counts it as needing one.
func (j *job) key(at remark.Place, c call) (model.Mode, error) {
	if c.Voice != model.Private || c.Key != 0 {
		return c.Mode, nil
	}
	if !c.hasSLN {
		j.Private++
		return c.Mode, nil
	}
	number := cmp.Or(j.system.Keybank, 1)
	bank := j.p.Bank(number)
	if bank != nil && len(bank.Keys) >= j.limits.KeybankSize && !slices.Contains(bank.Keys, c.sln) {
		return c.Mode, at.Faultf(remark.Conflict,
			"keybank %d is full, and has no room for SLN %d; import into another system", number, c.sln)
	}
	c.Key = personality.KeyIndexFor(j.p, j.system, c.sln)
	return c.Mode, nil
}
