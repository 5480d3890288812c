package importer_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"keywright/internal/limit"
	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// codeplug is the sample, with each old text replaced by the new that follows it.
func codeplug(t testing.TB, edits ...string) []byte {
	return []byte(strings.NewReplacer(edits...).Replace(string(Read(t, "channels/codeplug.xml"))))
}

func TestAnotherProgramsCodeplug(t *testing.T) {
	p, _ := imported(t, Must(os.ReadFile(Interop(t, "samples/channels/apx-county.xml")))(t))
	Equal(t, []string{
		"FIRE 154.43: 154.43/153.83 narrow 146.2/131.8",
		"PARKS 151.205: 151.205/151.205 narrow D071N/D071N",
		"SOTAC 460.125: 460.125/465.125 0x3A1 digital",
	}, entries(p))
	Equal(t, []model.Zone{
		{Name: "County", Members: []model.Ref{"S/FIRE 154.43", "S/PARKS 151.205"}},
		{Name: "Sheriff", Members: []model.Ref{"S/SOTAC 460.125"}},
	}, p.Zones)
}

func TestStrapping(t *testing.T) {
	for strapping, want := range map[string]string{
		"Clear": "digital", "Select": "private selectable", "Secure": "private forced",
	} {
		p, _ := imported(t, codeplug(t, ">Clear<", ">"+strapping+"<"))
		Equal(t, "Tac: 460.125/465.125 low 0x3A1 "+want, entries(p)[1])
	}
	for want, edits := range map[string][]string{
		`is "Tactical": it must be Clear, Select or Secure`: {">Clear<", ">Tactical<"},
		`Strapping of "Analog": it is missing`:              {`Voice\Secure`, `Data\Secure`},
		`no frequency option "Gone"`:                        {">Tac pair<", ">Gone<"},
		"its name looks like a key":                         {">Tac<", ">A1B2C3D4E5<"},
		"damaged or cut short":                              {"</Root>", ""},
	} {
		_, err := importer.Import(model.New("P", profile.Standard), "S", codeplug(t, edits...))
		ErrorHas(t, err, want)
	}
}

func TestACodeplugInOtherForms(t *testing.T) {
	want, _ := imported(t, codeplug(t))
	Equal(t, "Fire: 154.43/153.83 narrow D071I/131.8", entries(want)[0])
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	got, _ := imported(t, Must(wide.Bytes(codeplug(t, "UTF-8", "UTF-16", `Name="Tx `, `Name=" Tx  `)))(t))
	Equal(t, want, got)
	Equal(t, 2, Must(importer.Import(got, "S", codeplug(t)))(t).Present)
	Equal(t, want, got)

	got, _ = imported(t, codeplug(t, `Only Personality">False`, `Only Personality">True`))
	Equal(t, "Fire: 154.43/0 narrow D071I/", entries(got)[0])
}

func TestACodeplugIsPairedWithItsPlanUnderOtherNames(t *testing.T) {
	plan := Must(personality.Parse(Read(t, "personalities/county.yaml")))(t).Personality
	plug := Must(importer.ReadCodeplug(codeplug(t, "460.125", "154.280", "465.125000", "158.737500")))(t)
	var weakened []string
	for _, change := range personality.Diff(plan, plug.Over(plan)) {
		if change.Weakens {
			weakened = append(weakened, change.String())
		}
	}
	Equal(t, []string{"Direct/Tac: selectable → digital, clear"}, weakened)
	ErrorHas(t, plug.Check(plan).Err(), "Tac: it is strapped Clear", "Direct/Fire secure as selectable")

	strapped := Must(importer.ReadCodeplug(codeplug(t, "460.125", "154.280", ">Clear<", ">Secure<")))(t)
	OK(t, strapped.Check(plan).Err())
}

func TestPlaylist(t *testing.T) {
	p, report := imported(t, Read(t, "talkgroups/playlist.xml"))
	Equal(t, []string{"Fire Disp: 201 digital", "Engine 1: unit 70001 digital"}, entries(p))
	ErrorHas(t, fmt.Errorf("%v %v", report.Skipped, report.Notes),
		`"Buses": its protocol is DMR`, `"Schools": it is a talkgroupRange`, "marks nothing as encrypted",
		`"City", "County"`)
}

func TestXMLLimits(t *testing.T) {
	for _, root := range []string{"<playlist>", "<import_export_doc>"} {
		for want, inside := range map[string]string{
			"nested deeper":  strings.Repeat("<a>", 1000),
			"XML elements":   strings.Repeat("<a/>", 500_001),
			"100 attributes": "<a" + strings.Repeat(` b=""`, 101) + "/>",
		} {
			_, err := importer.Import(model.New("P", profile.Standard), "S", []byte(root+inside))
			ErrorHas(t, err, want)
			Equal(t, true, limit.Passed(err))
		}
	}
	entity := `<!DOCTYPE playlist [<!ENTITY a "x">]><playlist><alias name="&a;"/></playlist>`
	_, err := importer.Import(model.New("P", profile.Standard), "S", []byte(entity))
	ErrorHas(t, err, "damaged")
}

func FuzzCodeplug(f *testing.F) {
	f.Add(codeplug(f))
	f.Add(trunked(f))
	plan := Must(personality.Parse(Read(f, "personalities/county.yaml")))(f).Personality
	f.Fuzz(func(t *testing.T, data []byte) {
		importsSoundly(t, data)
		if plug, err := importer.ReadCodeplug(data); err == nil {
			plug.Check(plan)
			personality.Diff(plan, plug.Over(plan))
		}
	})
}

func FuzzPlaylist(f *testing.F) {
	f.Add(Read(f, "talkgroups/playlist.xml"))
	f.Fuzz(importsSoundly)
}
