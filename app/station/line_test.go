package station_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// turn is one attachment of a radio to a keying line.
type turn struct {
	name string
	rsi  int
	// isPulled takes it off after its first keys.
	isPulled bool
	// scan is typed once the line does not recognise it.
	scan string
	want station.BenchOutcome
}

// table is an officer who plugs in the next radio as soon as the line gives a result.
type table struct {
	t     *testing.T
	s     *station.Station
	cable BenchCable
	turns []turn
	scans chan string
	stop  func()
	// questions counts all that the line has asked.
	questions int
	tally     station.Tally
}

// runLine returns the count after the last turn.
func runLine(t *testing.T, s *station.Station, cable BenchCable, turns []turn) station.Tally {
	t.Helper()
	running, stop := context.WithTimeout(ctx, 15*time.Minute)
	defer stop()
	o := &table{t: t, s: s, cable: cable, turns: slices.Clone(turns), scans: make(chan string, 1), stop: stop}
	s.RunBench(running, station.Bench{
		Ports:    []string{cable.Address},
		Watch:    true,
		Poll:     time.Millisecond,
		Scans:    o.scans,
		Target:   o.target,
		Started:  o.start,
		Finished: o.finish,
	})
	Equal(t, 0, len(o.turns))
	Equal(t, 0, o.questions)
	return o.tally
}

func (o *table) target(port string) station.Target {
	confirm := func(station.Question) bool {
		o.questions++
		return true
	}
	return station.Target{Port: port, Officer: station.Officer{Confirm: confirm, Progress: o.progress}}
}

func (o *table) start(station.Tally) {
	o.questions = 0 // those before the first radio are allowed
	o.attach()
}

func (o *table) attach() {
	if len(o.turns) == 0 {
		o.stop()
	} else if err := o.cable.Attach(o.turns[0].name, o.turns[0].rsi); err != nil {
		o.t.Error(err)
	}
}

func (o *table) progress(p station.Progress) {
	if len(o.turns) == 0 || !o.turns[0].isPulled || p.Done == 0 || p.Done == p.Total {
		return
	}
	if err := o.cable.Detach(); err != nil {
		o.t.Error(err)
	}
}

func (o *table) finish(r station.BenchResult) {
	if len(o.turns) == 0 {
		o.t.Errorf("a radio was served twice: %+v", r)
		return
	}
	this := &o.turns[0]
	if this.scan != "" && r.Outcome == station.Unrecognised {
		o.scans <- this.scan
		this.scan = ""
		return
	}
	isNamed := r.Radio == this.name || r.Outcome == station.Unrecognised
	if r.Outcome != this.want || !isNamed {
		o.t.Errorf("%s should be %s, and %q is %s: %s", this.name, this.want, r.Radio, r.Outcome, r.Error)
		o.stop()
	}
	o.tally = r.Tally
	o.turns = o.turns[1:]
	o.attach()
}

// exported reads the vault's active keys as another loader would.
func exported(t *testing.T, s *station.Station) map[string]keyloader.Key {
	file, _, err := s.ExportKeys(agreeable, station.Selection{All: true}, passphrase)
	OK(t, err)
	keys := map[string]keyloader.Key{}
	for _, key := range Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(t).Keys {
		keys[key.Name] = key
	}
	return keys
}

// talksWith lists the bytes in a radio's active keysets, by SLN.
func talksWith(radio BenchState) map[p25.SLN]string {
	bytes := map[p25.SLN]string{}
	for _, key := range radio.Keys {
		if slices.Contains(radio.ActiveKeysets, key.Keyset) {
			bytes[p25.SLN(key.SLN)] = key.Key
		}
	}
	return bytes
}

const firstRSI = 710001

// lineFleet is a roster of radios, of which every tenth is known only by its
// unit ID, and every fiftieth only by its serial number.
func lineFleet(size int) (roster string, turns []turn) {
	roster = "Name,Serial,Unit ID,RSI,Key groups\n"
	for i := range size {
		next := turn{name: fmt.Sprint("apx", i), rsi: firstRSI + i, want: station.Keyed}
		group := "Police"
		if i%40 == 20 {
			group = "Police;Command"
		}
		switch {
		case i%50 == 7:
			next.rsi = 1
			next.scan = fmt.Sprint("481CZ", i)
			roster += fmt.Sprintf("%s,%s,,,%s\n", next.name, next.scan, group)
		case i%10 == 3:
			roster += fmt.Sprintf("%s,,%d,,%s\n", next.name, next.rsi, group)
		default:
			roster += fmt.Sprintf("%s,,,%d,%s\n", next.name, next.rsi, group)
		}
		turns = append(turns, next)
	}
	return roster, turns
}

// withMishaps adds strangers and a lost radio, and pulls the cable of each
// radio whose keys need two messages. Those come back at the end.
func withMishaps(fleet []turn) (turns []turn) {
	var again []turn
	for i, next := range fleet {
		if i%40 == 20 {
			again = append(again, next)
			next.isPulled = true
			next.want = station.Failed
		}
		turns = append(turns, next)
		if i%25 == 10 {
			turns = append(turns, turn{name: fmt.Sprint("stranger", i), rsi: 900 + i, want: station.Unrecognised})
		}
	}
	turns = append(turns, turn{name: "stolen", rsi: 666, want: station.Barred})
	return append(turns, again...)
}

func generate(t testing.TB, s *station.Station, name string, sln p25.SLN, group string) {
	key := keyloader.Key{Name: name, Groups: []string{group}}
	key.KeyInfo = p25.KeyInfo{SLN: sln, KeyID: p25.KeyID(sln), Algorithm: p25.AES256}
	Must(s.AddKey(agreeable, key, 0))(t)
}

// checkFleet wants each radio to talk with its plan's keys, to hold a number of
// others, and to have a record that says so. patrol names the key of SLN 1.
func checkFleet(t *testing.T, s *station.Station, cable BenchCable, fleet []turn, patrol string, idle int) {
	t.Helper()
	keys := exported(t, s)
	radios := cable.State(t).Radios
	audits := map[string]station.Audit{}
	Must(s.AuditFleet(func(a station.Audit) { audits[a.Radio] = a }))(t)
	for i, member := range fleet {
		want := map[p25.SLN]string{}
		for name, key := range keys {
			isPlanned := name == patrol || name == "Tac" || strings.HasPrefix(name, "Command") && i%40 == 20
			if isPlanned {
				want[key.SLN] = fmt.Sprintf("%X", key.Material.Reveal())
			}
		}
		radio := radios[member.name]
		Equal(t, want, talksWith(radio))
		Equal(t, len(want)+idle, len(radio.Keys))
		rsi := member.rsi
		if rsi == 1 { // it was given one as it was scanned
			rsi = int(Must(s.Radio(member.name))(t).RSI)
		}
		Equal(t, map[int]int{rsi: 0}, radio.RSIs)
		Equal(t, map[station.Verdict]int{station.Listed: len(radio.Keys)}, audits[member.name].Counts)
		Equal(t, p25.Keyset(radio.ActiveKeyset), audits[member.name].ActiveKeyset)
	}
	for name, radio := range radios {
		Equal(t, strings.HasPrefix(name, "apx"), len(radio.Keys) > 0)
	}
	Equal(t, len(fleet)+1, len(audits))
}

func TestAFleetGoesThroughOneCableAndThenARotation(t *testing.T) {
	t.Parallel()
	size := 200
	if UnderRaceDetector {
		size = 25
	}
	cable := StartBenchCable(t, "--adapter", "shield")
	s := newStation(t)
	Must(s.EditRadio("stolen", true, station.RadioEdit{RSI: new(p25.RSI(666))}))(t)
	Must(s.ReportLost(agreeable, "stolen", false))(t)
	generate(t, s, "Patrol", 1, "Police")
	generate(t, s, "Tac", 2, "Police")
	for sln := p25.SLN(3); sln < 17; sln++ {
		generate(t, s, fmt.Sprint("Command ", sln), sln, "Command")
	}
	roster, fleet := lineFleet(size)
	Must(s.ImportRoster([]byte(roster), false))(t)
	whole := fmt.Sprintf("%d of %d", size, size)
	Equal(t, whole, runLine(t, s, cable, withMishaps(fleet)).String())
	checkFleet(t, s, cable, fleet, "Patrol", 0)

	// Only Patrol is rotated, so the other keys have to come along.
	Must(s.Rotate(agreeable, station.Selection{Names: []string{"Patrol"}}, 0))(t)
	for _, stage := range []struct {
		name   station.Stage
		patrol string
		idle   int
	}{
		{name: "load", patrol: "Patrol", idle: 1},
		{name: "changeover", patrol: "Patrol (2)", idle: 1},
		{name: "erase", patrol: "Patrol (2)", idle: 0},
	} {
		job := Must(s.Job(""))(t)
		Equal(t, stage.name, job.Stage)
		Equal(t, size, len(job.Left))
		Equal(t, whole, runLine(t, s, cable, fleet).String())
		checkFleet(t, s, cable, fleet, stage.patrol, stage.idle)
		Equal(t, 0, len(Must(s.Job(job.ID))(t).Left))
		Must(s.AdvanceJob(agreeable, job.ID))(t)
	}
	Equal(t, station.JobDone, Must(s.Job("rotation-1"))(t).Stage)
}

func TestALineSetsAsideARadioWithAnUnknownKey(t *testing.T) {
	t.Parallel()
	cable := StartBenchCable(t, "--adapter", "pico")
	s := newStation(t)
	generate(t, s, "Patrol", 1, "Police")
	roster, fleet := lineFleet(3)
	Must(s.ImportRoster([]byte(roster), false))(t)

	// The county has a key of its own in the first radio, and a marked one in the second.
	county := newStation(t)
	for i, sln := range []p25.SLN{30, 40} {
		name := fmt.Sprint("County ", sln)
		generate(t, county, name, sln, "County")
		OK(t, cable.Attach(fleet[i].name, fleet[i].rsi))
		load := station.Load{Selection: station.Selection{Names: []string{name}}}
		Must(county.LoadKeys(ctx, at(cable.Address), load))(t)
	}
	OK(t, cable.Detach())
	mark := station.Mark{}
	mark.Owner = "County"
	mark.FirstSLN = 40
	mark.LastSLN = 49
	Must(s.AddMarks(mark))(t)

	fleet[0].want = station.SetAside
	tally := runLine(t, s, cable, fleet)
	Equal(t, []string{"apx0"}, tally.ToCome)
	radios := cable.State(t).Radios
	Equal(t, []int{2, 2, 1}, []int{len(radios["apx0"].Keys), len(radios["apx1"].Keys), len(radios["apx2"].Keys)})
}
