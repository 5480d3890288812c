package station_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

// What the three-wire line must carry, in bytes, from the sizes of its messages.
const (
	// framed is a message with no body: 9 bytes of frame, and 10 of header.
	framed = 9 + 10
	// Three signals open and close an exchange, and each has an answer.
	openAndClose = 3 * 2
	askRSI       = framed + 1 + framed + 1 + 2 + 5
	askKeyset    = framed + 1 + framed + 1 + 2 + 1
)

func listBytes(keys int) int { return framed + 6 + framed + 6 + 6*keys }

func loadBytes(aesKeys int) int { return framed + 9 + (5+32)*aesKeys + framed + 2 + 4*aesKeys }

// visitFloor is the radio's RSI, its active keyset, one list of its keys, any new keys, and one list after those.
func visitFloor(held, added int) int {
	floor := openAndClose + askRSI + askKeyset + listBytes(held)
	if added > 0 {
		floor += loadBytes(added) + listBytes(held+added)
	}
	return floor
}

// visitor is one radio on a cable, and a way to sync it.
type visitor struct {
	s     *station.Station
	cable BenchCable
	// rsi is 1 for a radio that must be named or scanned.
	rsi    int
	isLine bool
	keys   int
}

func (v *visitor) setUp(t testing.TB, flags ...string) {
	v.s = newStation(t)
	v.cable = StartBenchCable(t, flags...)
	OK(t, v.cable.Attach("r", v.rsi))
	roster := fmt.Sprintf("Name,Serial,RSI,Key groups\nr,S1,%d,All\n", v.rsi)
	if v.rsi == 1 {
		roster = "Name,Serial,Key groups\nr,S1,All\n"
	}
	Must(v.s.ImportRoster([]byte(roster), false))(t)
}

// visit gives the vault more keys, syncs the radio, and returns what that added to its counts.
func (v *visitor) visit(t testing.TB, added int) (spent BenchState, seconds float64) {
	for range added {
		v.keys++
		generate(t, v.s, fmt.Sprint("K", v.keys), p25.SLN(v.keys), "All")
	}
	before := v.cable.State(t).Radios["r"]
	seconds = timed(func() {
		if v.isLine {
			v.syncOnALine(t)
			return
		}
		target := at(v.cable.Address)
		if v.rsi == 1 {
			target.Radio = "r"
		}
		Equal(t, true, Must(v.s.Sync(ctx, target, false))(t).After.OK)
	})
	spent = v.cable.State(t).Radios["r"]
	Equal(t, v.keys, len(spent.Keys))
	spent.LineBytes -= before.LineBytes
	spent.LineSeconds -= before.LineSeconds
	spent.Sessions -= before.Sessions
	return spent, seconds
}

// syncOnALine scans a radio with no RSI as it is plugged in.
func (v *visitor) syncOnALine(t testing.TB) {
	running, stop := context.WithTimeout(ctx, time.Minute)
	defer stop()
	scans := make(chan string)
	var outcome station.BenchOutcome
	v.s.RunBench(running, station.Bench{
		Ports:  []string{v.cable.Address},
		Watch:  true,
		Scans:  scans,
		Target: at,
		Began: func(_, recognisedAs string) {
			if recognisedAs == "" {
				scans <- "S1"
				scans <- "S1" // once this is taken, the line has the first
			}
		},
		Finished: func(r station.BenchResult) {
			outcome = r.Outcome
			stop()
		},
	})
	Equal(t, station.Keyed, outcome)
}

func TestAVisitCostsTheLineItsFloorInOneExchange(t *testing.T) {
	t.Parallel()
	Equal(t, 1009, visitFloor(48, 4))
	for name, v := range map[string]*visitor{
		"by RSI":             {rsi: 7001},
		"by name":            {rsi: 1},
		"on a line, by RSI":  {rsi: 7001, isLine: true},
		"on a line, scanned": {rsi: 1, isLine: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v.setUp(t)
			v.visit(t, 48)
			for _, added := range []int{0, 4} {
				floor := visitFloor(v.keys, added)
				spent, _ := v.visit(t, added)
				Equal(t, floor, spent.LineBytes)
				Equal(t, 1, spent.Sessions)
			}
		})
	}
}

// BenchmarkVisit times a sync from opening the port, for a radio that holds 48 keys.
func BenchmarkVisit(b *testing.B) {
	for b.Loop() {
		v := &visitor{rsi: 7001}
		v.setUp(b, "--paced")
		v.visit(b, 48)
		for _, c := range []struct {
			name  string
			added int
		}{{name: "idle"}, {name: "sync", added: 4}} {
			floor := visitFloor(v.keys, c.added)
			spent, seconds := v.visit(b, c.added)
			b.ReportMetric(float64(spent.LineBytes), c.name+"-bytes")
			b.ReportMetric(float64(floor), c.name+"-floor-bytes")
			b.ReportMetric(float64(spent.Sessions), c.name+"-exchanges")
			b.ReportMetric(seconds, c.name+"-s")
			b.ReportMetric(seconds/spent.LineSeconds, c.name+"-x-line-time")
		}
	}
}
