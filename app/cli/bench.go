package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) runBench(s *station.Station, bench station.Bench, t station.Target) error {
	if t.Radio != "" {
		return usage("--radio names one radio, so it goes with one --port")
	}
	results := []station.BenchResult{}
	printResult := a.printBenchResult
	if bench.Watch {
		printResult = a.printLineResult
		a.prepareLine(&bench)
	}
	bench.Target = func(port string) station.Target { return a.benchTarget(t, port) }
	bench.Finished = func(r station.BenchResult) {
		results = append(results, r)
		printResult(r)
	}
	s.RunBench(a.ctx, bench)
	if len(results) == 0 && !bench.Watch {
		return errors.New("no port matches; see `kwctl ports`")
	}
	if err := a.showJSON(results); err != nil {
		return err
	}
	last := lastResults(results)
	if bench.Watch {
		a.printLineEnd(results, last)
	}
	return benchOutcome(last)
}

// benchTarget is for one of several ports that work at once: it draws no
// progress bar, and its notes say whose they are.
func (a *app) benchTarget(t station.Target, port string) station.Target {
	t.Port = port
	t.Progress = nil
	t.Scan = nil
	t.Notice = func(notice string) { a.warn("%s: note: %s", port, notice) }
	return t
}

func (a *app) printBenchResult(r station.BenchResult) {
	if r.Error != "" {
		a.warn("%s: FAILED: %s", r.Port, r.Error)
		return
	}
	if !a.json {
		last := lastAudit(r.Synced)
		a.say("%s: %s: %s (%s)", r.Port, last.Radio, last.Standing(), last.Summary())
	}
}

// prepareLine takes scans from standard input, once the start's question has had its answer from there.
func (a *app) prepareLine(bench *station.Bench) {
	scans := make(chan string)
	bench.Scans = scans
	bench.Started = func(tally station.Tally) {
		a.warn("Plug the radios in, one after another. Ctrl-C ends.")
		a.printTally(tally)
		go readScans(os.Stdin, scans)
	}
}

func readScans(in io.Reader, scans chan<- string) {
	lines := bufio.NewScanner(in)
	for lines.Scan() {
		scans <- strings.TrimSpace(lines.Text())
	}
}

func (a *app) printLineResult(r station.BenchResult) {
	name := cmp.Or(r.Radio, "this radio")
	switch r.Outcome {
	case station.Unrecognised:
		a.warn("%s: UNKNOWN: %v: %s; it got no key. Scan its serial number, or take it off",
			r.Port, station.ErrUnknownRadio, r.Unknown)
	case station.SetAside:
		a.warn("%s: SET ASIDE: %s: %s", r.Port, name, r.Error)
	case station.Barred:
		a.warn("%s: REFUSED: %s", r.Port, r.Error)
	case station.Failed:
		a.warn("%s: FAILED: %s: %s", r.Port, name, r.Error)
	default:
		a.printKeyed(r)
	}
	if r.GivenRSI != 0 {
		a.warn("%s: note: it was given RSI %d, and needs no scan from now on", r.Port, r.GivenRSI)
	}
	for _, note := range r.Notes {
		a.warn("%s: note: %s", r.Port, note)
	}
	a.printTally(r.Tally)
	ring(r.Outcome == station.Keyed)
}

func (a *app) printKeyed(r station.BenchResult) {
	last := lastAudit(r.Synced)
	standing := last.Standing()
	if r.Outcome == station.Keyed && !last.OK {
		standing = "keyed, and its other keys were left"
	}
	// With --json, standard output has one value, at the end.
	say := a.say
	if a.json {
		say = a.warn
	}
	say("%s: %s: %s (%s)", r.Port, last.Radio, standing, last.Summary())
}

func (a *app) printTally(t station.Tally) {
	say := a.say
	if a.json {
		say = a.warn
	}
	if len(t.ToCome) == 0 {
		say("%v done.", t)
	} else {
		say("%v done. Still to come: %s", t, t.StillToCome())
	}
	for _, remark := range t.Remarks() {
		a.warn("%s", remark)
	}
}

// ring sounds the terminal's bell once for a radio that is keyed, and three times for any other.
func ring(isKeyed bool) {
	if !isTerminal(os.Stderr) {
		return
	}
	_, _ = io.WriteString(os.Stderr, "\a")
	if isKeyed {
		return
	}
	for range 2 {
		time.Sleep(200 * time.Millisecond) // a terminal runs closer bells into one
		_, _ = io.WriteString(os.Stderr, "\a")
	}
}

// lastResults keeps each radio's last result. An unknown radio's is dropped
// if it was then scanned.
func lastResults(results []station.BenchResult) (last []station.BenchResult) {
	for i, r := range results {
		later := results[i+1:]
		isSameRadio := func(other station.BenchResult) bool { return r.Radio != "" && other.Radio == r.Radio }
		next := slices.IndexFunc(later, func(other station.BenchResult) bool { return other.Port == r.Port })
		wasScanned := r.Outcome == station.Unrecognised && next >= 0 && later[next].Scanned
		if !wasScanned && !slices.ContainsFunc(later, isSameRadio) {
			last = append(last, r)
		}
	}
	return last
}

func (a *app) printLineEnd(results, last []station.BenchResult) {
	if len(results) == 0 {
		return
	}
	for _, r := range last {
		if r.Outcome != station.Keyed {
			cause := cmp.Or(r.Error, lastAudit(r.Synced).Summary())
			a.warn("%s: %s: %s", r.Outcome, cmp.Or(r.Radio, "a radio on "+r.Port), cause)
		}
	}
	tally := results[len(results)-1].Tally
	var today []string
	for _, visited := range slices.Backward(tally.Today) {
		today = append(today, visited.Radio)
	}
	if len(today) > 0 {
		a.warn("On the cable today: %s", strings.Join(today, ", "))
	}
	if len(tally.ToCome) > 0 {
		a.warn("Still to come: %s", strings.Join(tally.ToCome, ", "))
	}
}

func benchOutcome(results []station.BenchResult) error {
	failed := 0
	allOK := true
	advice := "key them again to finish"
	for _, r := range results {
		if r.Outcome == station.Barred || r.Outcome == station.Unrecognised || r.Outcome == station.SetAside {
			advice = "each has its cause above"
		}
		if r.Error != "" {
			failed++
		}
		if !r.OK() {
			allOK = false
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %s failed; %s", failed, text.Count(len(results), "radio"), advice)
	}
	return difference(allOK)
}

// scan asks for the serial number of one radio that was not recognised.
func (c *console) scan() string {
	if !c.interactive() {
		return ""
	}
	c.endProgress()
	_, _ = fmt.Fprint(os.Stderr, "This radio is not recognized. Scan or type its serial number, asset tag or Radio ID: ")
	serial, _ := c.await(readLine) // no answer is no number
	return string(serial)
}
