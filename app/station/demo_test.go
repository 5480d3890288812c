package station_test

import (
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
)

func TestTheTerminalDemoStartsWithAKeyingLine(t *testing.T) {
	demo := Must(station.NewDemo())(t)
	t.Cleanup(func() { OK(t, demo.Close()) })
	var told []string
	OK(t, demo.Run(t.Context(), func(line string) { told = append(told, line) }))
	Equal(t, []string{
		"medic-1: known by RSI 6301, and keyed: 3 listed. 1 of 3 done.",
		"medic-2: known by RSI 6302, and keyed: 3 listed, 1 other-owner. 2 of 3 done.",
		"medic-3: not recognized, so scanned as SIM-0303, and keyed: 3 listed. 3 of 3 done.",
	}, told[3:6])

	inventory := Must(demo.Inventory(t.Context(), station.Target{Port: "sim:medic-2", Link: station.KFDshield}))(t)
	Equal(t, 4, len(inventory))
}

// BenchmarkDemoFleet times what the officer waits for after Open the demo fleet.
func BenchmarkDemoFleet(b *testing.B) {
	for b.Loop() {
		demo := Must(station.NewDemo())(b)
		OK(b, demo.Populate(b.Context()))
		OK(b, demo.Close())
	}
}
