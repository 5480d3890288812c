package importer_test

import (
	"fmt"
	"strings"
	"testing"

	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// trunked is the sample, with each old text replaced by the new that follows it.
func trunked(t testing.TB, edits ...string) []byte {
	return []byte(strings.NewReplacer(edits...).Replace(string(Read(t, "channels/trunked.xml"))))
}

// withTalkgroup is the edit that adds one, in no record at all.
func withTalkgroup(name string, id, system int, strapping string) []string {
	return []string{"</Root>", fmt.Sprintf(`<Other><EmbeddedSection Name="Talkgroup">
		<Field Name="Talkgroup Name">%s</Field><Field Name="Talkgroup ID ">%d</Field><Field Name="TG System ID">%d</Field>
		<Field Name="Secure / Clear  Strapping">%s</Field></EmbeddedSection></Other></Root>`, name, id, system, strapping)}
}

func countyPlan(t *testing.T) *model.Personality {
	return Must(personality.Parse(Read(t, "personalities/county.yaml")))(t).Personality
}

func TestATrunkedCodeplugIsImported(t *testing.T) {
	p, report := imported(t, trunked(t))
	Equal(t, []string{
		"PD DISP: 101 private selectable", "Narcotics: 102 private forced", "Roads: 301 digital", "Events: 500 digital",
	}, entries(p))
	s := p.Systems[0]
	Equal(t, "S trunked", s.Name+" "+string(s.Type))
	Equal(t, "0xBEE00 0x3A1 [852.1625 851.0125]", fmt.Sprint(s.WACN, s.ID, s.ControlChannels))
	Equal(t, []model.Zone{{Name: "Patrol", Members: []model.Ref{"S/PD DISP", "S/Narcotics"}}}, p.Zones)
	Equal(t, 1, len(report.Skipped))
	Mentions(t, fmt.Sprint(report.Skipped, report.Notes), "Regroup", "untried")

	// The system is found again by its identity.
	before := p.Clone()
	Equal(t, 4, Must(importer.Import(p, "Other", trunked(t)))(t).Present)
	Equal(t, before, p)

	_, err := importer.Import(model.New("P", profile.Zoned), "S", trunked(t))
	ErrorHas(t, err, "the zoned profile has no trunking")
}

func TestSeveralTrunkedSystemsStayApart(t *testing.T) {
	p, _ := imported(t, trunked(t, withTalkgroup("State", 101, 7, "Clear")...))
	Equal(t, 2, len(p.Systems))
	Equal(t, 4, len(p.System("Region").Groups))
	Equal(t, "State", p.System("Trunked 0x007").Groups[0].Name)
}

func TestBadTrunkingIsRefused(t *testing.T) {
	for want, edits := range map[string][]string{
		`is "Tactical": it must be Clear, Select or Secure`: {">Select<", ">Tactical<"},
		`Strapping of "Roads": it is missing`:               {">Clear<", "><"},
		"from 1 to 65535":                                   {">101<", ">65536<"},
		`System ID of "Region" is "3A1"`:                    {`"System ID">929`, `"System ID">3A1`},
		"its name looks like a key":                         {">Events<", ">A1B2C3D4E5<"},
	} {
		_, err := importer.Import(model.New("P", profile.Standard), "S", trunked(t, edits...))
		ErrorHas(t, err, want)
	}
}

func TestTalkgroupsArePairedByID(t *testing.T) {
	plan := countyPlan(t)
	plan.Systems = plan.Systems[:1]
	plan.Zones = nil
	changes := func(data []byte) (words []string) {
		for _, c := range personality.Diff(plan, Must(importer.ReadCodeplug(data))(t).Over(plan)) {
			words = append(words, fmt.Sprint(c, " ", c.Weakens))
		}
		return words
	}
	Equal(t, []string{
		"County/PD DISP: renamed from County/Dispatch false",
		"County/PD DISP: secure (forced private) → selectable true",
		"County/Narcotics: selectable → secure (forced private) false",
		"County/Events: added (talkgroup 500, digital, clear) false",
		"Zone Patrol: added false",
	}, changes(trunked(t)))
	swapped := trunked(t, "PD DISP", "Roads", "Roads", "Dispatch", ">Select<", ">Secure<", ">Secure<", ">Select<")
	Equal(t, []string{"County/Events: added (talkgroup 500, " +
		"digital, clear) false", "Zone Patrol: added false"}, changes(swapped))

	plug := Must(importer.ReadCodeplug(trunked(t)))(t)
	ErrorHas(t, plug.Check(plan).Err(), "Region/PD DISP: talkgroup 101 is strapped Select", "strap it Secure")
	Equal(t, importer.Coverage{Compared: 3, Unread: 1, Unplanned: 1, Absent: 1}, plug.Coverage(plan))

	// The same ID on another system is another talkgroup.
	plan.Systems[0].ID = 7
	OK(t, plug.Check(plan).Err())
	Equal(t, importer.Coverage{Unread: 1, Unplanned: 4, Absent: 4}, plug.Coverage(plan))
}

func TestATalkgroupThatIsStrappedTwice(t *testing.T) {
	twice := trunked(t, withTalkgroup("Vice", 102, 929, "Clear")...)
	p, _ := imported(t, twice)
	Equal(t, "Narcotics: 102 private forced", entries(p)[1])
	ErrorHas(t, Must(importer.ReadCodeplug(twice))(t).Check(countyPlan(t)).Err(), "talkgroup 102 is strapped Clear")
}
