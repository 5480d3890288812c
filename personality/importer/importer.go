// Package importer brings channel, talkgroup and site lists into a
// personality, and writes channels out for CHIRP.
package importer

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// Kind is a kind of table.
type Kind string

// The kinds.
const (
	Channels   Kind = "channels"
	Talkgroups Kind = "talkgroups"
	Sites      Kind = "sites"
)

// ErrUnknownKind means that a file is none of the kinds.
var ErrUnknownKind = errors.New("it is not a list of CHIRP channels (Name, Frequency), talkgroups (Decimal, Alpha Tag, Mode) or sites (Site Dec, Frequencies)")

// Report says what an import did.
type Report struct {
	Kind  Kind `json:"kind"`
	Added int  `json:"added"`
	// Present counts the rows that the system already had.
	Present int `json:"present"`
	// Private counts the added groups that still need a key.
	Private int      `json:"private"`
	Skipped []string `json:"skipped"`
	Notes   []string `json:"notes"`
}

type format struct {
	kind   Kind
	layout table.Layout
	row    func(*job, table.Row) error
}

var formats = []format{
	{Sites, siteLayout, (*job).site},
	{Channels, chirpLayout, (*job).channel},
	{Talkgroups, talkgroupLayout, (*job).talkgroup},
	{Talkgroups, op25Layout, (*job).talkgroup},
}

func open(data []byte) (format, *table.Table, error) {
	for _, f := range formats {
		if t, err := table.Read(data, f.layout); !errors.Is(err, table.ErrNoHeader) {
			return f, t, err
		}
	}
	return format{}, nil, ErrUnknownKind
}

// Recognize tells a table's kind by its content.
func Recognize(data []byte) (Kind, bool) {
	f, t, _ := open(data)
	return f.kind, t != nil
}

type job struct {
	Report
	p          *model.Personality
	system     *model.System
	nameLength int
	names      text.Names
	// before is the system as it was, and groups the index of each ID so far.
	before model.System
	groups map[p25.TalkgroupID]int
}

// Import adds a table's rows to a system, which it creates if need be. On an
// error the personality is unchanged.
func Import(p *model.Personality, system string, data []byte) (Report, error) {
	f, t, err := open(data)
	if err != nil {
		return Report{}, err
	}
	j, err := newJob(p.Clone(), system, f.kind)
	if err != nil {
		return Report{}, err
	}
	if len(t.Rows) > 2*model.MaxEntries {
		return Report{}, fmt.Errorf("it has %d rows, and a personality holds %d entries; split it", len(t.Rows), model.MaxEntries)
	}
	j.Notes = append(j.Notes, t.Notes...)
	if f.layout.Headerless != nil {
		j.Notes = append(j.Notes, "the list gives no modes, so its groups are digital and not private")
	}
	var faults []error
	for _, row := range t.Rows {
		faults = append(faults, f.row(j, row))
	}
	if err := errors.Join(faults...); err != nil {
		return Report{}, err
	}
	if j.Added+j.Present == 0 {
		return j.Report, fmt.Errorf("none of its %s can be used:\n%s", f.kind, cmp.Or(strings.Join(j.Skipped, "\n"), "it has no rows"))
	}
	if n := len(slices.Collect(j.p.Entries())); n > model.MaxEntries {
		return Report{}, fmt.Errorf("it would make %d entries, and the limit is %d; import fewer", n, model.MaxEntries)
	}
	*p = *j.p
	return j.Report, nil
}

func newJob(p *model.Personality, system string, kind Kind) (*job, error) {
	limits, err := profile.Lookup(p.Profile)
	if err != nil {
		return nil, err
	}
	if err := text.CheckName(system, limits.NameLength); err != nil || strings.Contains(system, "/") {
		return nil, fmt.Errorf("system %q: %w; choose another", system, cmp.Or(err, errors.New("the name has a slash")))
	}
	wanted := model.Trunked
	if kind == Channels {
		wanted = model.Conventional
	} else if !limits.Trunked {
		return nil, fmt.Errorf("it lists %s, and the %s profile has no trunking", kind, p.Profile)
	}
	i := slices.IndexFunc(p.Systems, func(s model.System) bool { return s.Name == system })
	if i < 0 {
		i, p.Systems = len(p.Systems), append(p.Systems, model.System{Name: system, Type: wanted})
	}
	j := &job{
		Report: Report{Kind: kind, Skipped: []string{}, Notes: []string{}}, p: p, system: &p.Systems[i], before: p.Systems[i],
		nameLength: limits.NameLength, groups: map[p25.TalkgroupID]int{},
	}
	if j.system.Type != wanted && j.system.Type != model.Mixed {
		j.system.Type = model.Mixed
		j.Notes = append(j.Notes, fmt.Sprintf("system %q is now mixed: it holds both groups and channels", system))
	}
	for e := range p.Entries() {
		if e.System == j.system && kind != Sites {
			j.names.Take(e.Name)
		}
	}
	for index, group := range j.system.Groups {
		j.groups[group.ID] = index
	}
	for _, site := range j.system.Sites {
		if kind == Sites {
			j.names.Take(site.Name)
		}
	}
	return j, nil
}

func (j *job) skip(row table.Row, name, reason string, args ...any) error {
	j.Skipped = append(j.Skipped, fmt.Sprintf("row %d, %q: %s", row.Number, name, fmt.Sprintf(reason, args...)))
	return nil
}

func (j *job) note(row table.Row, format string, args ...any) {
	j.Notes = append(j.Notes, fmt.Sprintf("row %d: %s", row.Number, fmt.Sprintf(format, args...)))
}

// name makes a name fit the profile and the system, and reports a change.
func (j *job) name(row table.Row, wanted string) string {
	clean := strings.Map(func(r rune) rune {
		if text.IsControl(r) {
			return ' '
		}
		return r
	}, wanted)
	name := j.names.Distinct(cmp.Or(strings.TrimSpace(clean), "Unnamed"), j.nameLength)
	switch {
	case name == wanted:
	case text.CheckName(wanted, j.nameLength) != nil:
		j.note(row, "%q became %q: %v", wanted, name, text.CheckName(wanted, j.nameLength))
	default:
		j.note(row, "%q became %q: the name was already used", wanted, name)
	}
	j.Added++
	return name
}

// had reports whether the system already held this channel, under this name
// or one made from it.
func (j *job) had(c model.Channel) bool {
	return slices.ContainsFunc(j.before.Channels, func(old model.Channel) bool {
		if old.RX != c.RX || old.TX != c.TX {
			return false
		}
		stem, _, _ := strings.Cut(old.Name, " (")
		shortened := utf8.RuneCountInString(old.Name) >= j.nameLength-1
		named := c.Name == old.Name || c.Name == stem || shortened && strings.HasPrefix(c.Name, stem)
		// A channel that has been made private since must not get a clear twin.
		alike := old.Voice == model.Private || old.Voice == c.Voice && cmp.Or(old.Bandwidth, model.Narrow) == cmp.Or(c.Bandwidth, model.Narrow)
		return named && alike && old.TXTone == c.TXTone && old.RXTone == c.RXTone && reflect.DeepEqual(old.NAC, c.NAC)
	})
}
