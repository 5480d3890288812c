package gui

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// shop is a fleet that another vault has keyed. Every tenth radio has the State's key,
// every 25th the Marshals', and every 40th has no RSI.
type shop struct {
	*cable
	size int
}

func (s shop) name(n int) string { return fmt.Sprint("r", n) }
func (s shop) hasRSI(n int) bool { return n%40 != 0 }

func (s shop) attach(n int) {
	rsi := 1
	if s.hasRSI(n) {
		rsi = 5000 + n
	}
	if err := s.Attach(s.name(n), rsi); err != nil {
		s.t.Error(err)
	}
}

// swapInTurn plugs in the next radio as soon as one is keyed, and before the line looks again.
func (s shop) swapInTurn() func(*station.Bench) {
	attached := 1
	return func(bench *station.Bench) {
		finished := bench.Finished
		bench.Finished = func(r station.BenchResult) {
			finished(r)
			if r.Outcome == station.Keyed && attached < s.size {
				attached++
				s.attach(attached)
			}
		}
	}
}

func (s shop) roster() []byte {
	rows := "Name,Serial,Radio ID,RSI,Department,Asset tag,Key groups\n"
	for n := 1; n <= s.size; n++ {
		rsi := ""
		if s.hasRSI(n) {
			rsi = fmt.Sprint(5000 + n)
		}
		rows += fmt.Sprintf("%s,S%d,%d,%s,Police,A-%d,Police\n", s.name(n), n, 7000+n, rsi, n)
	}
	return []byte(rows)
}

// keyElsewhere leaves its keys in the radios. Its Patrol has other bytes than ours, so that a load shows.
func (s shop) keyElsewhere(d *driver) {
	other := Must(station.Create(d.path("other.db"), secret.FromString("battery staple"), "shop"))(s.t)
	defer func() { OK(s.t, other.Close()) }()
	for name, sln := range map[string]p25.SLN{"Patrol": 1, "State": 9, "Marshals": 12} {
		info := p25.KeyInfo{SLN: sln, KeyID: 0x1A00 + p25.KeyID(sln), Algorithm: p25.AES256}
		Must(other.AddKey(station.Officer{}, keyloader.Key{Name: name, KeyInfo: info}, 0))(s.t)
	}
	for n := 1; n <= s.size; n++ {
		names := []string{"Patrol"}
		if n%10 == 0 {
			names = append(names, "State")
		}
		if n%25 == 0 {
			names = append(names, "Marshals")
		}
		s.attach(n)
		load := station.Load{Selection: station.Selection{Names: names}}
		Must(other.LoadKeys(s.t.Context(), station.Target{Port: s.port, Link: station.KFDshield}, load))(s.t)
	}
	OK(s.t, s.Detach())
}

func TestTakingOverAFleetInService(t *testing.T) {
	d := newDriver(t)
	fleet := shop{cable: d.newCable(t), size: 200}
	if UnderRaceDetector {
		fleet.size = 50
	}
	d.adjustLine = fleet.swapInTurn()
	fleet.keyElsewhere(d)
	before := fleet.State(t).Radios

	d.fill("Passphrase", "correct horse", "Again", "correct horse")
	d.tap("Create")
	d.see("1.  Keys")
	d.addKeys("Police", 1, 1)
	Must(d.station().ImportRoster(fleet.roster(), false))(t)
	d.goTo("First start")
	d.tap("Yes, they hold their planned keys…", "Record")
	d.see(fmt.Sprintf("Already keyed, on your word: %d radios", fleet.size))
	Equal(t, fleet.size, d.session.records.Summary.Declared)
	Equal(t, 0, d.session.records.Summary.AsPlanned)

	// From the one question on, nothing is clicked.
	fleet.attach(1)
	d.startKeying(fleet.port)
	unscanned := 40
	for keyed := 0; keyed < fleet.size; {
		d.until("the next result", func() bool { return len(d.sounds) > 0 })
		Equal(t, false, d.window.InDialog())
		if <-d.sounds == sound.Success {
			keyed++
			continue
		}
		labels := []string{fmt.Sprint("S", unscanned), fmt.Sprint("A-", unscanned), fmt.Sprint(7000 + unscanned)}
		d.scan(labels[unscanned%len(labels)])
		unscanned += 40
	}
	d.see(fmt.Sprintf("%d of %[1]d", fleet.size), fmt.Sprintf("Today (%d)", fleet.size), "It keeps 2 unknown keys")
	d.miss(notKeyed)
	d.stopKeying()

	after := fleet.State(t).Radios
	ours := after["r1"].Keys[0]
	Equal(t, false, ours == before["r1"].Keys[0])
	for name, radio := range after {
		Equal(t, append([]BenchKey{ours}, before[name].Keys[1:]...), radio.Keys)
	}
	_, hasRSI := after["r40"].RSIs[7040]
	Equal(t, true, hasRSI)

	// Each unknown key is decided once.
	d.goTo("Fleet")
	d.tap("Unknown keys")
	d.see(fmt.Sprintf("9|6665 (0x1A09)|AES-256|%d|Undecided", fleet.size/10))
	d.tap("Keep or erase all…")
	d.entry("SLN/CKR 9, ID 6665").SetText("State")
	find[*ui.Select](d, d.input("SLN/CKR 12, ID 6668")).SetSelected("Erase it wherever it is found")
	d.tap("Save", "Erase")
	d.see("Kept for State", "Erased where found")
	d.goTo("Key radios")
	fleet.attach(50)
	d.tap("Start keying")
	d.see("r50|Keyed", fmt.Sprintf("%d of %d", fleet.size-fleet.size/25+1, fleet.size))
	Equal(t, after["r50"].Keys[:2], fleet.radio("r50").Keys)
}

// keyedElsewhere is a radio with RSI 101, and another vault's keys of those SLNs, whose IDs are 100 more.
func (d *driver) keyedElsewhere(t *testing.T, slns ...p25.SLN) BenchRadio {
	radio := StartBenchRadio(t, "--rsi", "101")
	other := Must(station.Create(d.path("other.db"), secret.FromString("battery staple"), "shop"))(t)
	defer func() { OK(t, other.Close()) }()
	for _, sln := range slns {
		info := p25.KeyInfo{SLN: sln, KeyID: 100 + p25.KeyID(sln), Algorithm: p25.AES256}
		Must(other.AddKey(station.Officer{}, keyloader.Key{Name: fmt.Sprint("k", sln), KeyInfo: info}, 0))(t)
	}
	all := station.Load{Selection: station.Selection{All: true}}
	Must(other.LoadKeys(t.Context(), station.Target{Port: radio.Address, Link: station.KFDshield}, all))(t)
	return radio
}

func TestAnOldKeyInOurSlotIsDecidedOnTheLine(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.addKeys("Police", 1, 1)
	radio := d.keyedElsewhere(t, 1, 9)
	theirs := radio.State(t).Keys
	d.startKeying(radio.Address)
	d.see("a|Set aside", "An unknown key is in the way")
	d.miss(allowForAll)
	Equal(t, theirs, radio.State(t).Keys[:2])

	d.tap("Keep or erase its keys…")
	find[*ui.Select](d, d.input("SLN/CKR 1, ID 101")).SetSelected("Erase it wherever it is found")
	d.tap("Save", "Erase")
	d.see("a|Keyed", "It keeps 1 unknown key", "1 of 1")
	Equal(t, theirs[1], radio.State(t).Keys[1])
	Equal(t, false, theirs[0].KeyID == radio.State(t).Keys[0].KeyID)
}

func TestKeyingOneRadioKeepsUnknownKeysUnlessTold(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	radio := d.keyedElsewhere(t, 5, 9)
	d.useCable(radio.Address, station.KFDshield)
	d.tap("Key it to its plan", "Key it", "Save")
	d.see("Patrol|Listed")
	Equal(t, 3, len(radio.State(t).Keys))

	d.tap("Key it to its plan")
	find[*ui.Select](d, d.input("SLN/CKR 5, ID 105")).SetSelected("Erase it wherever it is found")
	d.entry("SLN/CKR 9, ID 109").SetText("State")
	d.tap("Save", "Erase", "Key it")
	d.see("Radio a: as planned")
	Equal(t, 2, len(radio.State(t).Keys))
}

func TestAKeyOutsideThePlanIsAnIncidentOnTheLine(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	radio := d.keyedElsewhere(t, 30)
	swat := keyloader.Key{Name: "SWAT", KeyInfo: p25.KeyInfo{SLN: 30, KeyID: 130, Algorithm: p25.AES256}}
	Must(d.station().AddKey(station.Officer{}, swat, 0))(t)
	d.startKeying(radio.Address)
	d.see("a|Keyed, with an incident", "INCIDENT: it came with SWAT")
	d.hear(sound.Failure)
	Equal(t, 1, len(radio.State(t).Keys))
	d.goTo("Audit")
	d.see("a|Incident|")
}

func TestARepairInTheWindow(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "shelf,S2,102,spare")
	radio := d.keyedElsewhere(t, 9)
	d.useCable(radio.Address, station.KFDshield)
	d.session.goToRadio("a")
	d.tap("Repair…")
	d.fill("Ticket", "T-42", "Spare", "shelf")
	d.tap("Send it")
	d.see("belongs to another owner, and cannot be reloaded")
	d.tap("Erase")
	d.see("Stands in for|a", "Radio a: in repair, with its keys erased")
	Equal(t, 0, len(radio.State(t).Keys))
	Equal(t, "T-42", Must(d.station().Radio("a"))(t).Repair.Ticket)

	d.goTo("Key radios")
	d.tap("Start keying", "Allow")
	d.see("a|Set aside", "is in repair")
	Equal(t, 0, len(radio.State(t).Keys))
	d.tap("It is back")
	d.see("a|Keyed")
	Equal(t, store.SpareRadio, Must(d.station().Radio("shelf"))(t).Status)
}

func TestTheLineIsLimitedToADepartment(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	Must(d.station().ImportRoster([]byte("Name,Department\na,Police\nb,Fire\n"), false))(t)
	c := d.newCable(t)
	d.startKeying(c.port)
	d.see("0 of 2")
	d.tap("Limit to…")
	d.fill("Department", "Fire")
	d.tap("Limit")
	d.see("0 of 1")
	c.order("attach a 101")
	d.see("a|Set aside", `limited to department "Fire"`)
	c.order("attach b 102")
	d.see("b|Keyed", "1 of 1", "Today (1)")
	Equal(t, 0, len(c.radio("a").Keys))
}

func TestARadioThatMustKeepACompromisedKeyIsNotGreen(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,")
	radio := StartBenchRadio(t, "--rsi", "101")
	agrees := station.Officer{Confirm: func(station.Question) bool { return true }}
	Must(d.station().Sync(t.Context(), station.Target{Port: radio.Address}, false))(t)
	plan := &station.LossPlan{Staging: station.Staging{Method: store.ByCable}}
	Must(d.station().ReportLoss(agrees, station.LossReport{Radio: "b", Plan: plan}))(t)
	d.goTo("Key radios")
	d.useCable(radio.Address, station.KFDshield)
	d.tap("Start keying")
	d.see("a|Keyed, but still compromised", "It still holds 1 compromised key", "still in a job for a compromised key: 1")
}

func TestTheRostersColumnsAreChosenAndExported(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	Must(d.station().ImportRoster([]byte("Name,Model,Firmware,Vehicle\na,APX 6000,R21,P-17\n"), false))(t)
	d.goTo("Fleet")
	d.tap("All radios")
	d.miss("P-17")
	d.tap("Columns…", "Model", "RSI", "Firmware", "Vehicle", "Show")
	d.see("APX 6000", "|101|", "R21", "P-17")

	d.session.goToRadio("a")
	d.tap("Edit")
	d.fill("Vehicle", "P-18", "Department", "Patrol")
	d.tap("Save", "Back", "Export…")
	d.fill("Format", "csv", "Save as", d.path("roster.csv"))
	d.tap("Export")
	d.see("Wrote")
	exported := Must(os.ReadFile(d.path("roster.csv")))(t)
	Equal(t, true, bytes.Contains(exported, []byte("P-18")))
	Equal(t, []string{"a"}, Must(d.station().ImportRoster(exported, false))(t).Present)
}

func TestAConsoleIsSignedOffFromItsJob(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	Must(d.station().ImportRoster([]byte("Name,Kind,Key groups\nzetron,console,Police\n"), false))(t)
	Must(d.station().Rotate(station.Officer{}, station.Selection{All: true}, 0))(t)
	d.goTo("Rotation and loss")
	d.see("0 of 2", "zetron|a")
	d.tap("Sign off a console or recorder", "zetron…")
	d.see("It holds key Patrol gen 2")
	d.tap("Sign")
	d.see("1 of 2")
}
