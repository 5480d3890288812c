package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/limit"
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
	p      *model.Personality
	system *model.System
	limits profile.Profile
	names  text.Names
	// before is the system as it was.
	before model.System
	// These find an entry's index in the system.
	groups map[p25.TalkgroupID]int
	units  map[p25.UnitID]int
	sites  map[siteID]int
	// channels has the channels that were there before, and listed those of the file.
	channels map[channelID][]model.Channel
	listed   map[listing]string
	zones    zoner
}

// place is where in its file an entry is, such as row 3.
type place string

func placeOf(row column.Row) place { return place(fmt.Sprint("row ", row.Number)) }

func newJob(p *model.Personality, system string, kind Kind) (*job, error) {
	limits, err := profile.Lookup(p.Profile)
	if err != nil {
		return nil, err
	}
	if err := checkSystemName(system, limits); err != nil {
		return nil, fmt.Errorf("system %q: %w; choose another", system, err)
	}
	j := &job{Report: Report{Kind: kind, Skipped: []string{}, Notes: []string{}}, p: p, limits: limits}
	if err := j.chooseSystem(system); err != nil {
		return nil, err
	}
	j.before = *j.system
	j.index()
	return j, nil
}

func checkSystemName(name string, limits profile.Profile) error {
	if strings.Contains(name, "/") {
		return errors.New("the name has a slash")
	}
	return text.CheckName(name, limits.NameLength)
}

func (j *job) chooseSystem(name string) error {
	needsTrunking := j.Kind == Talkgroups || j.Kind == Sites
	if needsTrunking && !j.limits.Trunked {
		return fmt.Errorf("it lists %s, and the %s profile has no trunking", j.Kind, j.p.Profile)
	}
	wanted := model.Trunked
	if j.Kind == Channels || !j.limits.Trunked {
		wanted = model.Conventional
	}
	i := slices.IndexFunc(j.p.Systems, func(s model.System) bool { return s.Name == name })
	if i < 0 {
		i = len(j.p.Systems)
		j.p.Systems = append(j.p.Systems, model.System{Name: name, Type: wanted})
	}
	j.system = &j.p.Systems[i]
	fits := j.system.Type == wanted || j.system.Type == model.Mixed || j.Kind == Individuals
	if !fits {
		j.system.Type = model.Mixed
		j.Notes = append(j.Notes, fmt.Sprintf("system %q is now mixed: it holds both groups and channels", name))
	}
	return nil
}

func (j *job) index() {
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
		if j.Kind == Sites {
			j.names.Take(site.Name)
		}
	}
	for e := range j.p.Entries() {
		if e.System == j.system && j.Kind != Sites {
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

// settle lists an entry that is skipped, and passes on any other error.
func (j *job) settle(at place, name string, err error) error {
	reason, isSkipped := errors.AsType[skipped](err)
	if !isSkipped {
		return err
	}
	j.Skipped = append(j.Skipped, fmt.Sprintf("%s, %s: %s", at, quoted(name), reason))
	return nil
}

func (j *job) note(at place, format string, args ...any) {
	j.Notes = append(j.Notes, fmt.Sprintf("%s: %s", at, fmt.Sprintf(format, args...)))
}

// name counts an entry as added. It makes its name fit the profile and the system, and reports a change.
func (j *job) name(at place, wanted string) string {
	j.Added++
	name := j.names.Distinct(cmp.Or(text.OneLine(wanted), "Unnamed"), j.limits.NameLength)
	if name != wanted {
		reason := cmp.Or(text.CheckName(wanted, j.limits.NameLength), errNameUsed)
		j.note(at, "%s became %q: %v", quoted(wanted), name, reason)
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
func (j *job) key(at place, c call) (model.Mode, error) {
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
		return c.Mode, fmt.Errorf("%s: keybank %d is full, and has no room for SLN %d; import into another system",
			at, number, c.sln)
	}
	c.Key = personality.KeyIndexFor(j.p, j.system, c.sln)
	return c.Mode, nil
}

func modeWords(m model.Mode) string {
	return strings.TrimSpace(string(m.Voice) + " " + string(m.Privacy))
}
