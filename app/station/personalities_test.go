package station_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"keywright/app/station"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

const fireYAML = `{format: 1, name: Fire, profile: standard, bands: [vhf, 700-800],
keybanks: [{bank: 1, keys: [9]}],
systems: [{name: Ground, type: conventional, keybank: 1,
  channels: [{name: FG1, rx: 154.28, tx: 154.28, voice: private, privacy: forced, key: 1}]}]}`

func parsed(t *testing.T, yaml []byte) *personality.Document { return Must(personality.Parse(yaml))(t) }

func latest(t *testing.T, s *station.Station, name string) *personality.Document {
	return Must(s.Personality(name, 0))(t)
}

// twoDepartments share the system County, each with zones and keybanks of its own.
func twoDepartments(t *testing.T) *station.Station {
	s := newStation(t)
	share := station.SaveOptions{Share: []string{"County"}}
	Must(s.SavePersonalityWith(station.Officer{}, parsed(t, Read(t, "personalities/county.yaml")), share))(t)
	Must(s.SavePersonalityWith(station.Officer{}, parsed(t, []byte(fireYAML)), share))(t)
	fire := latest(t, s, "Fire")
	fire.Zones = []model.Zone{{Name: "Fire", Members: []model.Ref{"Ground/FG1", "County/Dispatch", "County/Roads"}}}
	Must(s.SavePersonality(fire, ""))(t)
	for radio, name := range map[string]string{"car": "County patrol", "engine": "Fire", "ladder": "fire"} {
		Must(s.EditRadio(radio, true, station.RadioEdit{Personality: &name}))(t)
	}
	return s
}

func slnOf(p *model.Personality, ref model.Ref) p25.SLN {
	e, _ := p.Entry(ref)
	sln, _ := p.SLN(e.System, e.Key)
	return sln
}

func TestASharedSystemChangesEverywhereOrNowhere(t *testing.T) {
	s := twoDepartments(t)
	patrol := latest(t, s, "County patrol")
	county := patrol.System("County")
	county.Groups[0].Name = "Main"
	county.Groups[0].Key = personality.KeyIndexFor(patrol.Personality, county, 7)
	county.Groups[1].Mode = model.Mode{Voice: model.Digital}
	county.Groups = county.Groups[:2]
	patrol.Zones = nil

	_, err := s.SavePersonality(patrol, "")
	Equal(t, true, errors.Is(err, station.ErrDeclined))
	Equal(t, 3, len(Must(s.Revisions(""))(t)))

	var asked station.Question
	officer := station.Officer{Confirm: func(q station.Question) bool {
		asked = q
		return true
	}}
	saved := Must(s.SavePersonalityWith(officer, patrol, station.SaveOptions{}))(t)
	Equal(t, []string{
		"WEAKENS PRIVACY in County patrol: County/Narcotics: selectable → digital, clear",
		"WEAKENS PRIVACY in Fire: County/Narcotics: selectable → digital, clear",
	}, asked.Details[:2])
	Equal(t, true, slices.Contains(asked.Details, "Fire: 2 radios will need writing"))
	Equal(t, 3, saved.Outdated)

	fire := latest(t, s, "Fire")
	Equal(t, []model.Ref{"Ground/FG1", "County/Main"}, fire.Zones[0].Members)
	Equal(t, 7, slnOf(fire.Personality, "County/Main"))
	Equal(t, 1, slnOf(fire.Personality, "County/Duty officer"))
	Equal(t, []p25.SLN{9}, fire.Bank(1).Keys)

	// Saving either again changes nothing, and so asks nothing.
	Equal(t, saved.Number, Must(s.SavePersonality(latest(t, s, "County patrol"), ""))(t).Number)
	Equal(t, saved.Others[0].Number, Must(s.SavePersonality(fire, ""))(t).Number)
}

func TestASharedSystemMustSuitEveryPersonality(t *testing.T) {
	s := twoDepartments(t)
	patrol := latest(t, s, "County patrol")
	patrol.Bands = model.Bands()
	patrol.System("County").ControlChannels[0] = 460 * model.MHz
	_, err := s.SavePersonalityWith(agreeable, patrol, station.SaveOptions{})
	ErrorHas(t, err, `personality "Fire"`, "460 MHz is outside the bands")
	Equal(t, 3, len(Must(s.Revisions(""))(t)))

	Must(s.SavePersonalityWith(station.Officer{}, patrol, station.SaveOptions{Unshare: []string{"County"}}))(t)
	want := []station.SharedSystem{{Name: "County", Personalities: []string{"Fire"}}}
	Equal(t, want, station.SharedSystems(Must(s.Revisions(""))(t)))

	// Sharing again replaces its own copy, which needs consent.
	share := station.SaveOptions{Share: []string{"County"}}
	_, err = s.SavePersonalityWith(station.Officer{}, patrol, share)
	Equal(t, true, errors.Is(err, station.ErrDeclined))
	Must(s.SavePersonalityWith(agreeable, patrol, share))(t)
	Equal(t, "851.0125", latest(t, s, "County patrol").System("County").ControlChannels[0].String())
}

func TestARenamedSystemStaysShared(t *testing.T) {
	s := twoDepartments(t)
	patrol := latest(t, s, "County patrol")
	before := patrol.Clone()
	patrol.System("County").Name = "Region"
	personality.FollowRenames(before, patrol.Personality)
	Must(s.SavePersonalityWith(agreeable, patrol, station.SaveOptions{}))(t)
	Equal(t, []model.Ref{"Ground/FG1", "Region/Dispatch", "Region/Roads"}, latest(t, s, "Fire").Zones[0].Members)
	want := []station.SharedSystem{{Name: "Region", Personalities: []string{"County patrol", "Fire"}}}
	Equal(t, want, station.SharedSystems(Must(s.Revisions(""))(t)))
}

func TestWritingAChangedSharedSystemSavesItForAll(t *testing.T) {
	s := twoDepartments(t)
	target := enrolled(t, s, "car")
	patrol := latest(t, s, "County patrol")
	patrol.System("County").Groups[2].ReceiveOnly = true
	declining := target
	declining.Officer = station.Officer{Confirm: func(q station.Question) bool { return q.Radio == "" }}
	_, err := s.WritePersonality(ctx, declining, patrol)
	Equal(t, true, errors.Is(err, station.ErrDeclined))
	Equal(t, false, latest(t, s, "Fire").System("County").Groups[2].ReceiveOnly)

	Must(s.WritePersonality(ctx, target, patrol))(t)
	Equal(t, true, latest(t, s, "Fire").System("County").Groups[2].ReceiveOnly)

	// An older revision goes to the one radio, and moves no plan.
	Must(s.WritePersonality(ctx, target, Must(s.Personality("County patrol", 1))(t)))(t)
	Equal(t, true, latest(t, s, "Fire").System("County").Groups[2].ReceiveOnly)
}

func TestAnOlderRadioIsUpToDateWithoutTheNewFields(t *testing.T) {
	s := newStation(t)
	patrol := parsed(t, Read(t, "personalities/county.yaml"))
	var radio store.Radio
	radio.Seen.Personality = Must(s.SavePersonality(patrol, ""))(t).Digest
	patrol.System("County").Groups[2].ReceiveOnly = true
	revision := Must(s.SavePersonality(patrol, ""))(t)
	Equal(t, true, station.HasRevision(radio, revision))

	// Its firmware is updated.
	radio.Seen.Security = &native.Security{Edition: int(model.LatestEdition)}
	Equal(t, false, station.HasRevision(radio, revision))
}

func TestDuplicateRenameAndDelete(t *testing.T) {
	s := twoDepartments(t)
	_, err := s.DuplicatePersonality("Fire", "county PATROL")
	ErrorHas(t, err, "already")
	Equal(t, []string{"County"}, Must(s.DuplicatePersonality("fire", "EMS"))(t).SharedSystems())
	Equal(t, latest(t, s, "Fire").Zones, latest(t, s, "EMS").Zones)

	ErrorHas(t, s.DeletePersonality(agreeable, "Fire"), "2 radios", "engine")
	Must(s.RenamePersonality(agreeable, "Fire", "Rescue"))(t)
	Equal(t, "Rescue", Must(s.Radio("ladder"))(t).Plan.Personality)
	Must(s.RenamePersonality(agreeable, "Rescue", "RESCUE"))(t)
	OK(t, s.DeletePersonality(agreeable, "EMS"))
	for _, gone := range []string{"Fire", "EMS"} {
		_, err = s.Personality(gone, 0)
		Equal(t, true, errors.Is(err, store.ErrNotFound))
		Equal(t, gone, Must(s.Personality(gone, 1))(t).Name)
	}
	want := []station.SharedSystem{{Name: "County", Personalities: []string{"County patrol", "RESCUE"}}}
	Equal(t, want, station.SharedSystems(Must(s.Revisions(""))(t)))

	// The name is free again, and shares nothing.
	Equal(t, nil, Must(s.SavePersonality(parsed(t, []byte(fireYAML)), ""))(t).SharedSystems())
	Equal(t, 1, len(latest(t, s, "Fire").Systems))
}

func TestSecureEntriesNameTheRadiosThatLackTheirKey(t *testing.T) {
	s := newStation(t, "mixed.csv")
	patrol := parsed(t, Read(t, "personalities/county.yaml"))
	keys := Must(s.Keys())(t)
	key := keys[slices.IndexFunc(keys, func(k store.Key) bool { return k.SLN == 1 })]
	Must(s.EditRadio("keyed", true, station.RadioEdit{Personality: &patrol.Name, Groups: &key.Groups}))(t)
	Must(s.EditRadio("bare", true, station.RadioEdit{Personality: &patrol.Name}))(t)
	Must(s.EditRadio("other", true, station.RadioEdit{}))(t)
	entries := Must(s.SecureEntries(patrol.Personality))(t)
	Equal(t, 4, len(entries))
	Equal(t, station.SecureEntry{
		Entry: "County/Dispatch", Path: "/systems/0/groups/0", Privacy: model.Forced, SLN: new(p25.SLN(1)),
		Keys: []string{"Patrol", "Patrol next"}, Zones: []string{"Patrol"}, Lacking: []string{"bare"},
	}, entries[0])
}

func TestTheProgrammingSheetHasTheWholePersonality(t *testing.T) {
	p := parsed(t, Read(t, "personalities/county.yaml")).Personality
	p.Systems[0].WACN = 0xBEE00
	p.Systems[0].ID = 0x3A1
	p.Systems[0].Groups[2].ReceiveOnly = true
	p.Systems[1].Channels[1].Talkgroup = 12
	p.ScanLists = []model.ScanList{{Name: "=Night", Priority: "County/Roads", Members: []model.Ref{"County/Roads"}}}
	export := func(format station.ReportFormat) []byte {
		return Must(station.ExportProgrammingSheet(p, station.ProgrammingSheet{Format: format}))(t)
	}
	book := Must(excelize.OpenReader(bytes.NewReader(export("xlsx"))))(t)
	row := func(sheet string, i int) string { return strings.Join(Must(book.GetRows(sheet))(t)[i], "|") }
	Equal(t, "County|trunked|BEE00 (781824)|3A1 (929)|1|851.0125, 852.1625|Digital, Clear", row("Systems", 1))
	Equal(t, "County|Roads|301|12D|Yes|Digital|Clear", row("Talkgroups", 3))
	Equal(t, "Direct|Fire secure|154.28|158.7375|||293 (659)|12|12.5 kHz|high|Digital|Select|3", row("Channels", 2))
	Equal(t, "County|Duty officer|70001|Digital|Secure|1", row("Individuals", 1))
	Equal(t, "Patrol|No||2|County|Narcotics|Digital|Select|2", row("Zones", 2))
	Equal(t, "=Night|County|Roads|Yes", row("Scan lists", 1))
	Equal(t, "", Must(book.GetCellFormula("Scan lists", "A2"))(t))
	Mentions(t, strings.Join(PDFPages(t, export("pdf")), "\n"), "BEE00 (781824)", "Duty officer", "158.7375", "=Night")
}

func TestOneQuestionPushesToSeveralCables(t *testing.T) {
	s := newStation(t)
	release := firmware.Release{Version: "1.2.0", Profile: profile.Standard, Control: []byte("code")}
	p := Must(s.SignRelease(agreeable, release))(t)
	push := station.CablePush{Version: "1.2.0", Ports: []string{"sim:0-blank"}}
	for _, name := range []string{"a", "b", "done"} {
		push.Ports = append(push.Ports, enrolled(t, s, name).Port)
	}
	Must(s.PushFirmware(ctx, at("sim:done"), p))(t)
	standing := func(name string) station.FirmwareStatus {
		return station.FleetFirmware([]store.Radio{Must(s.Radio(name))(t)}, Must(s.Library())(t))[0].Status
	}

	_, err := s.PushToCables(ctx, station.Officer{}, push)
	Equal(t, true, errors.Is(err, station.ErrDeclined))
	Equal(t, station.FirmwareBehind, standing("a"))

	var questions []string
	officer := station.Officer{Confirm: func(q station.Question) bool {
		questions = append(questions, q.Action)
		return true
	}}
	results := Must(s.PushToCables(ctx, officer, push))(t)
	Equal(t, []string{"Install firmware in 2 radios"}, questions)
	Equal(t, true, results[0].Err != nil)
	Equal(t, true, results[3].Unchanged)
	for _, r := range results[1:] {
		OK(t, r.Err)
		Equal(t, station.FirmwareCurrent, standing(r.Radio))
	}
}
