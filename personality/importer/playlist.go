package importer

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/model"
)

const playlistRoot = "playlist"

// playlist is SDRTrunk's. It names talkgroups and radios, and marks nothing as encrypted.
type playlist struct {
	Aliases  []alias    `xml:"alias"`
	Channels []struct{} `xml:"channel"`
}

type alias struct {
	Name string    `xml:"name,attr"`
	List string    `xml:"list,attr"`
	IDs  []aliasID `xml:"id"`
}

type aliasID struct {
	Type     string `xml:"type,attr"`
	Protocol string `xml:"protocol,attr"`
	Value    string `xml:"value,attr"`
}

// isAddress is false for what is only SDRTrunk's own, such as a priority or a stream.
func (id aliasID) isAddress() bool {
	kind := strings.ToLower(id.Type)
	return strings.Contains(kind, "talkgroup") || strings.Contains(kind, "radio")
}

var errNameIsKey = errors.New("its name looks like a key, and names are not secret; rename it")

func openPlaylist(data []byte) (source, error) {
	var list playlist
	if err := unmarshal(data, &list); err != nil {
		return source{}, err
	}
	s := source{kind: Individuals, addTo: list.addTo}
	for _, a := range list.Aliases {
		s.rows += max(1, len(slices.DeleteFunc(slices.Clone(a.IDs), func(id aliasID) bool { return !id.isAddress() })))
		if slices.ContainsFunc(a.IDs, func(id aliasID) bool { return id.Type == "talkgroup" }) {
			s.kind = Talkgroups
		}
	}
	return s, nil
}

func (p *playlist) addTo(j *job) error {
	j.add(p.notes()...)
	var faults limit.Faults
	for i, a := range p.Aliases {
		at := remark.Item("alias %d", i+1)
		name := text.Shorten(text.Tidy(a.Name), maxFieldLength)
		if text.HoldsKey(name) {
			faults.Add(at.Fault(remark.BadValue, errNameIsKey))
			continue
		}
		if !slices.ContainsFunc(a.IDs, aliasID.isAddress) {
			faults.Add(j.skipOrFail(at, name, skipf("it names no talkgroup and no radio")))
		}
		for _, id := range a.IDs {
			if id.isAddress() {
				faults.Add(j.skipOrFail(at, name, j.addAlias(at, name, id)))
			}
		}
	}
	if units := len(j.system.Individuals) - len(j.before.Individuals); units > 0 && j.Kind != Individuals {
		j.add(remark.Notef(remark.Assumed, "%d of those added are radios, and came in as individuals", units))
	}
	return faults.Err()
}

func (p *playlist) notes() []remark.Remark {
	notes := []remark.Remark{
		remark.Notef(remark.Assumed, "a playlist marks nothing as encrypted, so its talkgroups are digital and clear"),
	}
	var lists []string
	for _, a := range p.Aliases {
		lists = append(lists, quoted(a.List))
	}
	slices.Sort(lists)
	lists = slices.Compact(lists)
	if len(lists) > 1 {
		notes = append(notes, remark.Notef(remark.Unwise,
			"these alias lists, which may be of different systems, all came into one: %s", text.Some(lists)))
	}
	if len(p.Channels) > 0 {
		notes = append(notes, remark.Notef(remark.NotRead, "not read: the %s that SDRTrunk tunes to",
			text.Count(len(p.Channels), "channel")))
	}
	return notes
}

func (j *job) addAlias(at remark.Place, name string, id aliasID) error {
	if id.Type != "talkgroup" && id.Type != "radio" {
		return skipf("it is a %s, and only single talkgroups and radios can be called", text.Excerpt(id.Type, 32))
	}
	if !strings.HasPrefix(id.Protocol, "APCO25") {
		return skipf("its protocol is %s, and these radios have only P25",
			cmp.Or(text.Excerpt(id.Protocol, 24), "not given"))
	}
	number, err := strconv.Atoi(strings.TrimSpace(id.Value))
	if err != nil {
		return at.Faultf(remark.BadValue, "its ID is not a decimal number; correct it")
	}
	a := addressed{at: at, name: name, id: number, call: call{Mode: model.Mode{Voice: model.Digital}}}
	switch {
	case id.Type == "talkgroup" && number >= 1 && number <= 0xFFFF:
		return j.addGroup(a)
	case id.Type == "radio" && number >= 1 && number <= int(model.MaxUnitID):
		return j.addIndividual(a)
	}
	return skipf("its ID is not one that P25 gives a %s", id.Type)
}
