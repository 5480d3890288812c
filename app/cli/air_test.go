//go:build unix

package cli_test

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/calls"
	"keywright/internal/testkit/fleet"
	"keywright/keyloader/keyfile"
	"keywright/personality"
	"keywright/serialproto/p25"
	"keywright/store"
)

const countyRadios = 1000

// countyCalls makes calls two seconds apart, of radios that each use four keys. One in a hundred is clear.
func countyCalls(b *testing.B) func() calls.Call {
	keys := Must(keyfile.ReadTable(Read(b, "keys/full-96.csv"), keyfile.Options{}))(b).Keys
	random := rand.New(rand.NewPCG(3, 1))
	at := time.Now()
	return func() calls.Call {
		at = at.Add(2 * time.Second)
		radio := random.IntN(countyRadios)
		key := keys[(radio+random.IntN(4))%len(keys)]
		call := calls.Call{Time: at, From: p25.UnitID(fleet.RSI(radio)), Talkgroup: 101, KeyID: key.KeyID}
		if random.IntN(100) > 0 {
			call.Key = key.Material.Reveal()
		}
		return call
	}
}

// writeEvents has two rows for each call, as SDRTrunk writes an event again when it learns more.
func writeEvents(b *testing.B, folder string, rows int) {
	next := countyCalls(b)
	file := Must(os.Create(filepath.Join(folder, "call_events.log")))(b)
	out := bufio.NewWriter(file)
	for id := range rows / 2 {
		row := next().Event(id)
		_, _ = out.WriteString(row + row) // Flush reports a failure
	}
	OK(b, errors.Join(out.Flush(), file.Close()))
}

func parseEvents(b *testing.B, path string) {
	file := Must(os.Open(path))(b)
	defer func() { OK(b, file.Close()) }()
	for rows := csv.NewReader(file); ; {
		if _, err := rows.Read(); err != nil {
			Equal(b, true, errors.Is(err, io.EOF))
			return
		}
	}
}

// writeRecordings has calls of 3.6 seconds, so a thousand to the hour.
func writeRecordings(b *testing.B, folder string, count int) {
	next := countyCalls(b)
	for i := range count {
		OK(b, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%06d.mbe", i)), next().Recording(10), 0o600))
	}
}

func parseRecording(b *testing.B, path string) {
	var recording struct {
		Frames []struct {
			Time int64  `json:"time"`
			Hex  string `json:"hex"`
		} `json:"frames"`
	}
	OK(b, json.Unmarshal(Must(os.ReadFile(path))(b), &recording))
}

func cpuSeconds(b *testing.B) float64 {
	var used syscall.Rusage
	OK(b, syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano()).Seconds()
}

// BenchmarkAir times a whole run of kwctl, from opening the vault to keeping the findings,
// against the standard library's bare parse of the same files.
func BenchmarkAir(b *testing.B) {
	for _, c := range []struct {
		name  string
		size  int
		write func(b *testing.B, folder string, size int)
		parse func(b *testing.B, path string)
	}{
		{name: "200,000 rows", size: 200_000, write: writeEvents, parse: parseEvents},
		{name: "a million rows", size: 1_000_000, write: writeEvents, parse: parseEvents},
		{name: "five million rows", size: 5_000_000, write: writeEvents, parse: parseEvents},
		{name: "two hours", size: 2000, write: writeRecordings, parse: parseRecording},
		{name: "ten hours", size: 10_000, write: writeRecordings, parse: parseRecording},
	} {
		b.Run(c.name, func(b *testing.B) {
			folder := b.TempDir()
			c.write(b, folder, c.size)
			for b.Loop() {
				f := newFleet(b, countyRadios, store.Listed)
				Must(f.SavePersonality(Must(personality.Parse(Read(b, "personalities/county.yaml")))(b), ""))(b)
				start := cpuSeconds(b)
				for _, path := range Must(filepath.Glob(filepath.Join(folder, "*")))(b) {
					c.parse(b, path)
				}
				bare := cpuSeconds(b) - start
				cost := f.run(b, "air import "+folder)
				checkFindings(b, Must(f.AirFindings())(b))
				b.ReportMetric(cost.seconds, "s")
				b.ReportMetric(cost.cpuSeconds, "cpu-s")
				b.ReportMetric(bare, "parse-cpu-s")
				b.ReportMetric(cost.cpuSeconds/bare, "x-parse")
				b.ReportMetric(cost.megabytes, "MB")
			}
		})
	}
}

func checkFindings(b *testing.B, findings []station.AirFinding) {
	Equal(b, true, len(findings) > countyRadios)
	for _, f := range findings {
		Equal(b, true, f.Kind == store.AirConfirmed || f.Kind == store.AirKeyID || f.Kind == store.AirClear)
	}
}
