package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) syncCommand() *cobra.Command {
	var flags targetFlags
	var bench station.Bench
	run := func(s *station.Station, _ []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		if !isOneRadio(bench) {
			return a.runBench(s, bench, t)
		}
		t.Port = bench.Ports[0]
		return a.syncOne(s, t, bench.DryRun)
	}
	c := a.vaultCommand("sync", "Show radios' distance from their plans, close it, and prove it", run)
	c.Flags().StringArrayVar(&bench.Ports, "port", nil,
		"a `PORT`, or a pattern such as '/dev/ttyUSB*'; may be repeated")
	flags.addLink(c, true)
	c.Flags().BoolVar(&bench.Watch, "bench", false,
		"keep going until Ctrl-C, and sync each Keywright radio as it is plugged in")
	c.Flags().BoolVar(&bench.DryRun, "dry-run", false, "audit, and only say what would be done")
	return require(c, "port")
}

func isOneRadio(bench station.Bench) bool {
	if bench.Watch || len(bench.Ports) > 1 {
		return false
	}
	isPattern := strings.ContainsAny(bench.Ports[0], "*?")
	return !isPattern
}

// lastAudit is the one after a sync, if it got that far.
func lastAudit(synced station.Synced) station.Audit {
	if synced.After != nil {
		return *synced.After
	}
	return synced.Before
}

func (a *app) syncOne(s *station.Station, t station.Target, dryRun bool) error {
	synced, failure := s.Sync(a.ctx, t, dryRun)
	if synced.Before.Radio == "" {
		return failure // before there was anything to show
	}
	last := lastAudit(synced)
	err := a.show(synced, func() {
		a.printAudit(last)
		if dryRun {
			a.bullets("would", synced.Steps)
		}
	})
	if failure != nil {
		return failure
	}
	if err != nil {
		return err
	}
	return difference(last.OK)
}

func (a *app) runBench(s *station.Station, bench station.Bench, t station.Target) error {
	if t.Radio != "" {
		return usage("--radio names one radio, so it goes with one --port")
	}
	results := []station.BenchResult{}
	bench.Target = func(port string) station.Target { return a.benchTarget(t, port) }
	bench.Finished = func(r station.BenchResult) {
		results = append(results, r)
		a.printBenchResult(r)
	}
	s.RunBench(a.ctx, bench)
	if len(results) == 0 && !bench.Watch {
		return errors.New("no port matches; see `kwctl ports`")
	}
	if err := a.showJSON(results); err != nil {
		return err
	}
	return benchOutcome(results)
}

// benchTarget is for one of several ports that work at once: it draws no
// progress bar, and its notes say whose they are.
func (a *app) benchTarget(t station.Target, port string) station.Target {
	t.Port = port
	t.Progress = nil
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

func benchOutcome(results []station.BenchResult) error {
	failed := 0
	allOK := true
	for _, r := range results {
		if r.Error != "" {
			failed++
		}
		if !r.OK() {
			allOK = false
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %s failed; run the sync again to finish them",
			failed, text.Count(len(results), "radio"))
	}
	return difference(allOK)
}
