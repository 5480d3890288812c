package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/fleet"
	"keywright/store"
)

// largeFleet is a vault with 96 keys, and radios that are planned to hold them all.
type largeFleet struct {
	*station.Station
	kwctl func(...string) *exec.Cmd
	size  int
}

func newFleet(t testing.TB, size int, evidence store.Evidence) largeFleet {
	s, kwctl := vaultAndProgram(t)
	Must(s.ImportKeys(Read(t, "keys/full-96.csv"), station.KeyImport{}))(t)
	OK(t, fleet.AddAs(evidence, s.Path(), passphrase, size))
	return largeFleet{Station: s, kwctl: kwctl, size: size}
}

func TestStreamedJSONIsWhatTheEncoderWouldPrint(t *testing.T) {
	t.Parallel()
	empty, kwctl := vaultAndProgram(t)
	mixed := newFleet(t, 3, store.Listed)
	awkward := `<a> "keys": [ ` + "警察"
	Must(mixed.EditRadio(awkward, true, station.RadioEdit{Holder: &awkward, Groups: &[]string{"All"}}))(t)
	Must(mixed.ReportLost(station.Officer{Confirm: func(station.Question) bool { return true }}, fleet.Name(1), false))(t)

	mute := newFleet(t, 2, store.Missing)

	for _, f := range []largeFleet{{Station: empty, kwctl: kwctl}, mixed, mute, newFleet(t, 2, store.Listed)} {
		for _, allKeys := range []bool{false, true} {
			whole := struct {
				OK       bool            `json:"ok"`
				Radios   []station.Audit `json:"radios"`
				Warnings []string        `json:"warnings"`
			}{OK: true, Radios: []station.Audit{}}
			whole.Warnings = Must(f.AuditFleet(func(a station.Audit) {
				if !allKeys {
					a = a.Gaps()
				}
				whole.OK = whole.OK && a.OK
				whole.Radios = append(whole.Radios, a)
			}))(t)
			var want bytes.Buffer
			encoder := json.NewEncoder(&want)
			encoder.SetEscapeHTML(false)
			encoder.SetIndent("", "  ")
			OK(t, encoder.Encode(whole))

			cmd := f.kwctl("audit", "fleet", "--json", fmt.Sprint("--all-keys=", allKeys))
			got, _ := cmd.Output()
			Equal(t, want.String(), string(got))
			Equal(t, whole.OK, cmd.ProcessState.Success())
		}
	}
}

// peakFile names the variable under which kwctl leaves its peak of memory. The
// figure that a parent gets from the system would include the parent's own.
const peakFile = "KEYWRIGHT_TEST_PEAK"

func leavePeak(status int) int {
	if path := os.Getenv(peakFile); path != "" {
		own, _ := os.ReadFile("/proc/self/status")
		_, peak, _ := strings.Cut(string(own), "VmHWM:")
		_ = os.WriteFile(path, []byte(peak), 0o600) // whoever reads it reports a failure
	}
	return status
}

// cost is that of one run of the real program. Its vault unlocks at no cost.
type cost struct{ seconds, cpuSeconds, megabytes, outputMegabytes float64 }

type byteCounter struct{ count int64 }

func (c *byteCounter) Write(p []byte) (int, error) {
	c.count += int64(len(p))
	return len(p), nil
}

// run takes FILE for the name of a file in a new folder, and counts that as output.
func (f largeFleet) run(b *testing.B, command string) (c cost) {
	folder := b.TempDir()
	file := filepath.Join(folder, "out")
	args := strings.Fields(command)
	if i := slices.Index(args, "FILE"); i >= 0 {
		args[i] = file
	}
	cmd := f.kwctl(args...)
	cmd.Env = append(cmd.Env, peakFile+"="+filepath.Join(folder, "peak"))
	var output byteCounter
	var errors strings.Builder
	cmd.Stdout = &output
	cmd.Stderr = &errors
	start := time.Now()
	err := cmd.Run()
	c.seconds = time.Since(start).Seconds()
	const foundDifference = 3
	if err != nil && cmd.ProcessState.ExitCode() != foundDifference {
		b.Fatalf("%s: %v: %s", command, err, &errors)
	}
	if info, err := os.Stat(file); err == nil {
		output.count += info.Size()
	}
	Must(fmt.Fscan(bytes.NewReader(Must(os.ReadFile(filepath.Join(folder, "peak")))(b)), &c.megabytes))(b)
	c.megabytes *= 1024 / 1e6
	c.cpuSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	c.outputMegabytes = float64(output.count) / 1e6
	return c
}

func BenchmarkAuditFleet(b *testing.B) {
	for b.Loop() {
		small := newFleet(b, 1000, store.Listed).run(b, "audit fleet --json")
		large := newFleet(b, 10_000, store.Listed).run(b, "audit fleet --json")
		b.ReportMetric(large.seconds, "s")
		b.ReportMetric(large.megabytes, "MB")
		b.ReportMetric(large.seconds/small.seconds, "x-1000-radios")
	}
}

// pipeSeconds is the time that so much takes to come through a pipe, from a program that does nothing else.
func pipeSeconds(b *testing.B, megabytes float64) float64 {
	cmd := exec.Command("dd", "if=/dev/zero", "bs=64k", fmt.Sprint("count=", int(megabytes*1e6)>>16))
	cmd.Stdout = &byteCounter{}
	cmd.Stderr = io.Discard
	start := time.Now()
	OK(b, cmd.Run())
	return time.Since(start).Seconds()
}

// BenchmarkWorstDay has every key missing from every radio. Its parts run in
// their order, since the rotation and the loss change the vault.
func BenchmarkWorstDay(b *testing.B) {
	size := 100_000
	if testing.Short() {
		size = 10_000
	}
	small := newFleet(b, 2000, store.Missing)
	large := newFleet(b, size, store.Missing)
	b.Run("visit", func(b *testing.B) { benchmarkVisit(b, large) })
	for _, part := range []struct{ name, command string }{
		{name: "audit-json", command: "audit fleet --json"},
		{name: "audit-text", command: "audit fleet"},
		{name: "talk-json", command: "audit talk --json"},
		{name: "talk-text", command: "audit talk"},
		{name: "report-pdf", command: "report compliance --format pdf --out FILE"},
		{name: "report-csv", command: "report compliance --format csv --out FILE"},
		{name: "rotate", command: "key rotate --all"},
		{name: "job-show", command: "job show --json"},
		{name: "rollout", command: "key rollout --json"},
		{name: "loss", command: "fleet lost " + fleet.Name(7) + " --yes --json"},
	} {
		b.Run(part.name, func(b *testing.B) {
			for b.Loop() {
				reference := small.run(b, part.command)
				c := large.run(b, part.command)
				b.ReportMetric(c.seconds, "s")
				b.ReportMetric(c.cpuSeconds, "cpu-s")
				b.ReportMetric(c.megabytes, "MB")
				b.ReportMetric(reference.megabytes, "MB-at-2000")
				b.ReportMetric(c.outputMegabytes, "MB-out")
				b.ReportMetric(c.seconds/float64(size)/(reference.seconds/float64(small.size)), "x-2000-per-radio")
				if part.name == "audit-json" {
					b.ReportMetric(pipeSeconds(b, c.outputMegabytes), "pipe-s")
				}
			}
		})
	}
}

// benchmarkVisit opens the vault, recognises a radio by its RSI, and records
// its audit. The link is loopback UDP, so that the line hides nothing.
func benchmarkVisit(b *testing.B, large largeFleet) {
	const place, visits = 123, 21
	radio := StartBenchRadio(b, "--dli", "standard", "--rsi", fmt.Sprint(fleet.RSI(place)))
	visit := func(f largeFleet) float64 {
		start := time.Now()
		s := Must(station.Open(f.Path(), passphrase, "tester"))(b)
		audit := Must(s.AuditRadio(b.Context(), station.Target{Port: radio.Address}))(b)
		OK(b, s.Close())
		Equal(b, fleet.Name(place), audit.Radio)
		return time.Since(start).Seconds()
	}
	small := newFleet(b, 200, store.Missing)
	for b.Loop() {
		var inSmall, inLarge []float64
		for range visits {
			inSmall = append(inSmall, visit(small))
			inLarge = append(inLarge, visit(large))
		}
		slices.Sort(inSmall)
		slices.Sort(inLarge)
		b.ReportMetric(1000*inSmall[visits/2], "ms-at-200")
		b.ReportMetric(1000*inLarge[visits/2], "ms")
		b.ReportMetric(inLarge[visits/2]/inSmall[visits/2], "x-200-radios")
	}
}
