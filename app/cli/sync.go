package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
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
		return a.syncOne(s, t, station.SyncOptions{DryRun: bench.DryRun, UnknownKeys: bench.UnknownKeys})
	}
	c := a.vaultCommand("sync", "Key a radio: load and erase what its plan calls for, and check the result", run)
	c.Flags().StringArrayVar(&bench.Ports, "port", nil,
		"a `PORT`, or a pattern such as '/dev/ttyUSB*'; may be repeated")
	flags.addLink(c, true)
	c.Flags().BoolVar(&bench.Watch, "bench", false,
		"run the keying line: key each radio as it is plugged in, until Ctrl-C; scans come from standard input")
	c.Flags().BoolVar(&bench.DryRun, "dry-run", false, "audit, and only say what would be done")
	choice(station.KeepUnknown, station.EraseUnknown).flag(c, &bench.UnknownKeys, "unknown-keys",
		"what becomes of unknown keys that are not decided (default: ask, or on the keying line set the radio aside)")
	addScope(c, &bench.Scope)
	return require(c, "port")
}

func isOneRadio(bench station.Bench) bool {
	if bench.Watch || len(bench.Ports) > 1 || bench.Scope != (station.Scope{}) {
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

func (a *app) syncOne(s *station.Station, t station.Target, options station.SyncOptions) error {
	synced, failure := s.SyncWith(a.ctx, t, options)
	if synced.Before.Radio == "" {
		return failure // before there was anything to show
	}
	last := lastAudit(synced)
	err := a.show(synced, func() {
		a.printAudit(last)
		if options.DryRun {
			a.bullets("would", synced.Steps)
		}
		a.bullets("not done, since an unknown key is in the way", synced.Withheld)
		a.bullets("note", synced.Notes)
	})
	if failure != nil {
		return failure
	}
	if err != nil {
		return err
	}
	return difference(last.OK)
}
