package personality_test

import (
	"testing"

	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
)

// withAdditions is the sample, and a copy that uses every field of the latest edition.
func withAdditions(t *testing.T) (plain, p *model.Personality) {
	plain = Must(personality.Parse(Read(t, "personalities/county.yaml")))(t).Personality
	p = plain.Clone()
	p.Systems[0].WACN = 0xBEE00
	p.Systems[0].ID = 0x3A1
	p.Systems[0].Groups[2].ReceiveOnly = true
	p.Systems[1].Channels[1].Talkgroup = 12
	members := []model.Ref{"County/Dispatch", "County/Roads"}
	p.ScanLists = []model.ScanList{{Name: "Night", Priority: members[0], Members: members}}
	p.Zones[0].ScanList = "Night"
	return plain, p
}

func TestTheFirstEditionGetsWhatItKnows(t *testing.T) {
	plain, p := withAdditions(t)
	Equal(t, nil, p.Check())
	Equal(t, p, Must(personality.Parse(Must(personality.NewDocument(p).YAML())(t)))(t).Personality)

	taken, omitted := p.For(model.FirstEdition)
	Equal(t, image.Digest(plain), image.Digest(taken))
	restricts := map[string]bool{}
	for _, omission := range omitted {
		restricts[omission.Place] = omission.Restricts
	}
	want := map[string]bool{"County": false, "County/Roads": true, "Direct/Fire secure": true, "Scan list Night": false}
	Equal(t, want, restricts)
	Equal(t, 6, len(personality.Diff(plain, p)))
}

func TestTheAdditionsAreChecked(t *testing.T) {
	type p = model.Personality
	scan := func(ref model.Ref) func(*p) {
		return func(p *p) { p.ScanLists[0].Members = append(p.ScanLists[0].Members, ref) }
	}
	for _, c := range []struct {
		path    model.Path
		warning bool
		edit    func(*p)
	}{
		{path: "/systems/0/wacn", edit: func(p *p) { p.Systems[0].WACN = 0x100000 }},
		{path: "/systems/0/system_id", edit: func(p *p) { p.Systems[0].ID = 0x1000 }},
		{path: "/systems/0/system_id", warning: true, edit: func(p *p) { p.Systems[0].ID = 0 }},
		{path: "/systems/1/type", edit: func(p *p) { p.Systems[1].ID = 1 }},
		{path: "/systems/1/channels/0/talkgroup", edit: func(p *p) { p.Systems[1].Channels[0].Talkgroup = 1 }},
		{path: "/zones/0/scan_list", edit: func(p *p) { p.Zones[0].ScanList = "Day" }},
		{path: "/zones/1/members", warning: true, edit: func(p *p) { p.Zones[1].Members = p.Zones[1].Members[1:] }},
		{path: "/scan_lists/0/priority", edit: func(p *p) { p.ScanLists[0].Priority = "Direct/Weather" }},
		{path: "/scan_lists/0/members/2", edit: scan("County/Duty officer")},
		{path: "/scan_lists/0/members/2", edit: scan("County/Roads")},
		{path: "/scan_lists/0/members/2", edit: scan("County/Gone")},
		{path: "/scan_lists/0/members", warning: true, edit: scan("Direct/VCALL10")},
	} {
		_, edited := withAdditions(t)
		c.edit(edited)
		findings := edited.Check()
		Equal(t, 1, len(findings))
		Equal(t, c.path, findings[0].Path)
		Equal(t, c.warning, findings[0].Warning)
	}
}

func TestScanListsFollowRenames(t *testing.T) {
	_, old := withAdditions(t)
	next := old.Clone()
	next.Systems[0].Groups[0].Name = "Main"
	next.ScanLists[0].Name = "Late"
	personality.FollowRenames(old, next)
	Equal(t, nil, next.Check())
	Equal(t, "County/Main", next.ScanLists[0].Priority)
}
