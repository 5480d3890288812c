package station

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"keywright/serialproto/native"
)

// Bench syncs the radios on many ports at once.
type Bench struct {
	// Ports are names, or patterns such as /dev/ttyUSB* and sim:*.
	Ports []string
	// Watch keeps going, and syncs each Keywright radio as it is plugged in.
	Watch  bool
	DryRun bool
	// Target gives each port its link and its officer.
	Target func(port string) Target
	// Finished gets each radio's result. Calls do not overlap.
	Finished func(BenchResult)
}

// BenchResult is one radio's sync.
type BenchResult struct {
	Port string `json:"port"`
	Synced
	// Error is empty where the sync did not fail.
	Error string `json:"error,omitempty"`
}

// OK reports whether the radio ended as planned.
func (r BenchResult) OK() bool { return r.Error == "" && cmp.Or(r.After, &r.Before).OK }

const benchPoll = 500 * time.Millisecond

// RunBench returns when every port is done or, with Watch, when ctx ends. One
// radio's failure stops no other.
func (s *Station) RunBench(ctx context.Context, b Bench) {
	var workers sync.WaitGroup
	defer workers.Wait()
	var reporting sync.Mutex
	syncPort := func(name string) {
		synced, err := s.Sync(ctx, b.Target(name), b.DryRun)
		result := BenchResult{Port: name, Synced: synced}
		if err != nil {
			result.Error = err.Error()
		}
		reporting.Lock()
		defer reporting.Unlock()
		b.Finished(result)
	}
	started := map[string]bool{}
	for again := true; again; again = b.Watch && pause(ctx) {
		for _, name := range s.MatchPorts(b.Ports) {
			if started[name] {
				continue
			}
			if started[name] = true; b.Watch {
				workers.Go(func() { s.watch(ctx, name, syncPort) })
			} else {
				workers.Go(func() { syncPort(name) })
			}
		}
	}
}

func pause(ctx context.Context) (goOn bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(benchPoll):
		return true
	}
}

// MatchPorts expands patterns to the ports that are there now.
func (d *Desk) MatchPorts(patterns []string) (names []string) {
	for _, pattern := range patterns {
		if !strings.ContainsAny(pattern, "*?") {
			names = append(names, pattern)
			continue
		}
		ports, _ := d.Ports() // a pattern then matches only files
		files, _ := filepath.Glob(pattern)
		names = append(names, files...)
		for _, p := range ports {
			if matched, _ := filepath.Match(pattern, p.Name); matched {
				names = append(names, p.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// watch syncs a port each time that a radio appears on it.
func (s *Station) watch(ctx context.Context, name string, syncPort func(string)) {
	var last native.Serial
	for again := true; again; again = pause(ctx) {
		var status native.Status
		if l, err := s.dial(ctx, Target{Port: name, Link: Native}); err == nil {
			status, _ = l.Client.Status(ctx) // no answer is no radio
			l.Close(ctx)
		}
		if status.Serial != "" && status.Serial != last {
			syncPort(name)
		}
		last = status.Serial
	}
}
