package station_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
)

// This file has the radios and adapters that could keep a keying line from working.
// They take real seconds to answer or to restart.

// watchedLine runs a keying line, and passes on all that it reports, in order.
type watchedLine struct {
	t      *testing.T
	events chan lineEvent
	scans  chan string
}

type lineEvent struct {
	result             *station.BenchResult
	isPaused, isReturn bool
}

func (h *shop) startLine() *watchedLine {
	l := &watchedLine{t: h.t, events: make(chan lineEvent, 100), scans: make(chan string, 1)}
	running, stop := context.WithTimeout(ctx, 3*time.Minute)
	go func() {
		defer close(l.events)
		h.s.RunBench(running, station.Bench{
			Ports:    []string{h.cable.Address},
			Watch:    true,
			Poll:     50 * time.Millisecond,
			Scans:    l.scans,
			Target:   at,
			Finished: func(r station.BenchResult) { l.events <- lineEvent{result: &r} },
			Returned: func(string) { l.events <- lineEvent{isReturn: true} },
			Paused: func(_ string, isPaused bool) {
				if isPaused {
					l.events <- lineEvent{isPaused: true}
				}
			},
		})
	}()
	h.t.Cleanup(func() {
		stop()
		for range l.events {
			continue
		}
	})
	return l
}

func (l *watchedLine) want(radio string, outcome station.BenchOutcome) {
	l.t.Helper()
	e := <-l.events
	if e.result == nil || e.result.Radio != radio || e.result.Outcome != outcome {
		l.t.Fatalf("%q should be %s, and the line reports %+v %+v", radio, outcome, e, e.result)
	}
}

func TestALineKeysARadioThatIsSlowToAnswer(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{"radio": {"--quirk", "slow-radio"}, "adapter": {"--quirk", "mega-boot"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := newShop(t, flags...)
			h.addKeys(1)
			h.addRadio("r")
			h.attach("r")
			h.startLine().want("r", station.Keyed)
			h.wantTalking("r")
		})
	}
}

func TestAScannedRadioThatRestartsIsServedOnce(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	Must(h.s.ImportRoster([]byte("Name,Serial,Key groups\nr,S1,All\n"), false))(t)
	OK(t, h.cable.Attach("r", 1, "restarts-after-load"))
	line := h.startLine()
	line.want("", station.Unrecognised)
	line.scans <- "S1"
	line.want("r", station.Keyed)
	Equal(t, true, (<-line.events).isReturn)
	h.addRadio("next")
	h.attach("next")
	line.want("next", station.Keyed)
}

func TestALineStopsPollingARadioThatEveryPollRestarts(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addRadio("r", "restarts-always")
	h.addRadio("next")
	h.attach("r")
	line := h.startLine()
	line.want("r", station.Keyed)
	Equal(t, true, (<-line.events).isReturn)
	Equal(t, true, (<-line.events).isPaused)
	Equal(t, 2, h.state("r").Restarts)
	h.attach("next")
	line.scans <- ""
	line.want("next", station.Keyed)
}

func TestTwoRadiosWithOneRSIAreToldApartByTheirKeys(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addRadio("r")
	h.attach("r")
	running, stop := context.WithTimeout(ctx, time.Minute)
	defer stop()
	var results []station.BenchResult
	h.s.RunBench(running, station.Bench{
		Ports:  []string{h.cable.Address},
		Watch:  true,
		Target: at,
		Finished: func(r station.BenchResult) {
			results = append(results, r)
			if len(results) > 1 {
				stop()
			} else if err := h.cable.Attach("twin", h.rsi("r")); err != nil { // the line waits, and sees no gap
				t.Error(err)
			}
		},
	})
	Equal(t, 2, len(results))
	Equal(t, station.Keyed, results[0].Outcome)
	Equal(t, station.SetAside, results[1].Outcome)
	Equal(t, h.rsi("r"), int(results[1].RSI))
	Equal(t, 0, len(h.state("twin").Keys))
}

func TestTheCableCheckSaysWhenAnAdapterIsTooOldForAKenwood(t *testing.T) {
	t.Parallel()
	for protocol, isTooOld := range map[string]bool{"2.1": true, "2.2": false} {
		radio := StartBenchRadio(t, "--protocol", protocol)
		checkup := Must(newStation(t).Doctor(ctx, at(radio.Address)))(t)
		isOfFirmware := func(c station.Check) bool { return c.Name == "firmware" && c.Result == station.CheckLimited }
		Equal(t, isTooOld, slices.ContainsFunc(checkup.Checks, isOfFirmware))
	}
}
