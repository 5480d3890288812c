package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"keywright/internal/column"
	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// entries words each entry with all that it has, a channel as receive/transmit.
func entries(p *model.Personality) (all []string) {
	for e := range p.Entries() {
		words := []string{e.Name + ":"}
		switch c := e.Channel; {
		case c != nil:
			words = append(words, fmt.Sprintf("%v/%v", c.RX, c.TX), string(c.Bandwidth), string(c.Power))
			if c.RXTone != "" || c.TXTone != "" {
				words = append(words, fmt.Sprintf("%s/%s", c.RXTone, c.TXTone))
			}
			if c.NAC != nil {
				words = append(words, c.NAC.String())
			}
		case e.Unit != 0:
			words = append(words, fmt.Sprint("unit ", e.Unit))
		default:
			words = append(words, fmt.Sprint(e.Group))
		}
		if e.Channel == nil || e.Voice != model.Clear {
			words = append(words, string(e.Voice), string(e.Privacy))
		}
		if sln, ok := p.SLN(e.System, e.Key); ok {
			words = append(words, fmt.Sprint("SLN ", sln))
		}
		all = append(all, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return all
}

var fieldSamples = map[string][]string{
	"unit-ids.csv":                {"Engine 1: unit 7001 digital", "Engine 2: unit 7002 digital"},
	"talkgroups-encrypted.csv":    {"PD Disp: 301 digital", "PD Invest: 302 private forced"},
	"talkgroups-no-header.csv":    {"Fire Disp: 101 digital", "PD Tac: 202 private forced"},
	"talkgroups-page-copy.tsv":    {"Roads: 21 digital", "PD Main: 22 private forced", "PD Tac: 23 private selectable"},
	"talkgroups-loose-quotes.csv": {`Plant "B": 61 digital`, "Roads: 62 digital"},
	"channels-encrypted.csv": {
		"SWAT 1: 155.475/155.475 0x3A1 private forced SLN 4", "Events: 154.95/154.95 0x293 digital",
	},
	"channels-tone-freq.csv": {
		"Ridge: 154.43/153.83 wide /131.8", "Yard: 453.2125/458.2125 wide /94.8", "Ground: 154.28/154.28 wide",
	},
	"channels-modulation.csv": {"Parks: 151.205/151.205 narrow 103.5/103.5", "Sheriff: 460.125/460.125 digital"},
	"channels-rt-systems.csv": {"Ridge: 154.43/153.83 narrow /131.8", "Yard: 453.2125/458.2125 narrow /94.8"},
	"channels-rx-tx.csv": {
		"VTAC11: 151.1375/151.1375 narrow 156.7/156.7", "UTAC41: 453.4625/458.4625 narrow 156.7/156.7",
	},
	"channels-hertz.csv": {"Town Fire: 154.43/0 wide 131.8/", "Town DPW: 453.2125/0 wide"},
	"channels-radioreference.csv": {
		"TC Fire: 154.43/153.83 narrow 131.8/146.2",
		"TC SO Tac: 460.125/465.125 0x3A1 private forced",
		"TC Parks: 151.205/151.205 narrow D071N/",
	},
	"channels-page-copy.tsv": {"TC Fire: 154.43/154.43 narrow 131.8/131.8", "Marine 16: 156.8/156.8 wide"},
	"ics-205.csv": {
		"VTAC36: 151.1375/159.4725 narrow 156.7/136.5",
		"7TAC51: 769.14375/799.14375 0x293 digital",
		"VFIRE21: 154.28/154.28 narrow /156.7",
	},
	"chirp-one-tone-column.csv": {"Ridge: 154.43/153.83 narrow 131.8/131.8"},
	"chirp-empty-slot.csv":      {"Ground: 154.28/154.28 narrow", "Parks: 151.205/151.205 narrow"},
}

func TestFieldSamples(t *testing.T) {
	for name, want := range fieldSamples {
		t.Run(name, func(t *testing.T) {
			p, _ := imported(t, Read(t, "field/"+name))
			Equal(t, want, entries(p))
		})
	}
	_, report := imported(t, Read(t, "field/channels-modulation.csv"))
	Equal(t, []string{`row 4, "Buses": its mode is dmr, and these radios have only FM and P25`}, report.Skipped)
}

func TestCHIRPFindsItsOwnWordsUnmarked(t *testing.T) {
	d := Must(personality.Parse(Read(t, "field/receive-tone.yaml")))(t)
	d.Systems[0].Channels[1].Name = "=1+1"
	exported, notes, err := importer.ExportCHIRP(d.Personality, "")
	OK(t, err)
	Equal(t, []string{
		"1,Paging,154.430000,off,0.000000,Cross,88.5,131.8,023,NN,023,->Tone,NFM,50W",
		"2,'=1+1,154.280000,,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,NFM,50W",
	}, strings.Fields(string(exported))[1:])
	Equal(t, 1, len(notes))
}

// list is one case of testdata/lists.txt: its text, then what comes of it.
type list struct {
	name, text             string
	decisions              column.Decisions
	entries, says, refusal []string
}

func readLists(t testing.TB) (lists []list) {
	for _, block := range strings.Split(string(Read(t, "lists.txt")), "\n== ")[1:] {
		name, body, _ := strings.Cut(block, "\n")
		l := list{name: name}
		for line := range strings.Lines(body) {
			mark, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
			switch mark {
			case "=>":
				l.entries = append(l.entries, rest)
			case "=says":
				l.says = append(l.says, rest)
			case "=refused":
				l.refusal = append(l.refusal, rest)
			case "=column":
				l.decisions.Columns = append(l.decisions.Columns, Must(column.ParseChoice(rest))(t))
			case "=row":
				l.decisions.Rows = append(l.decisions.Rows, Must(column.ParseRowReply(rest))(t))
			default:
				l.text += line
			}
		}
		lists = append(lists, l)
	}
	return lists
}

func TestListsOfEachKind(t *testing.T) {
	for _, l := range readLists(t) {
		t.Run(l.name, func(t *testing.T) {
			p := model.New("P", profile.Standard)
			report, err := importer.ImportWith(p, []byte(l.text), importer.Options{System: "S", Decisions: l.decisions})
			said := fmt.Errorf("%v\n%v\n%v", err, report.Skipped, report.Notes)
			if l.refusal != nil {
				ErrorHas(t, err, l.refusal...)
			} else {
				OK(t, err)
			}
			Equal(t, l.entries, entries(p))
			ErrorHas(t, said, l.says...)
			if strings.Contains(strings.ToUpper(fmt.Sprint(said, report.Columns)), "A1B2") {
				t.Errorf("a key is quoted: %v", said)
			}
		})
	}
}

func TestAnIndividualKeepsTheSystemsPrivateDefault(t *testing.T) {
	p := Must(personality.Parse(Read(t, "personalities/county.yaml")))(t).Personality
	p.Systems[0].DefaultVoice = model.Private
	p.Systems[0].DefaultKey = 2
	Must(importer.Import(p, "County", Read(t, "field/unit-ids.csv")))(t)
	Equal(t, model.Mode{Voice: model.Private, Privacy: model.Forced, Key: 2}, p.Systems[0].Individuals[1].Mode)
}

func TestALongZoneGoesOnInAnother(t *testing.T) {
	text := "Zone,Name,Frequency\n"
	for i := range 17 {
		text += fmt.Sprintf("Fire,C%d,154.%d\n", i, 100+i)
	}
	p, _ := imported(t, []byte(text))
	OK(t, p.Check().Err())
	Equal(t, model.Zone{Name: "Fire (2)", Members: []model.Ref{"S/C16"}}, p.Zones[1])
}

func TestErrorsAreBounded(t *testing.T) {
	text := "TGID,Mode\n" + strings.Repeat("1,X\n", 5000)
	_, err := importer.Import(model.New("P", profile.Standard), "S", []byte(text))
	ErrorHas(t, err, "row 2, column Mode", "and 4850 more")
	Equal(t, 151, len(strings.Split(err.Error(), "\n")))
}

func BenchmarkImport(b *testing.B) {
	for _, rows := range []int{1000, 10_000} {
		var text strings.Builder
		text.WriteString("Name,RX Freq,TX Freq,RX Tone,TX Tone,Mode,Notes\n")
		for i := range rows {
			fmt.Fprintf(&text, "Channel %d,154.43,153.83,131.8,D071N,NFM,note %[1]d\n", i)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				imported(b, []byte(text.String()))
			}
		})
	}
}
