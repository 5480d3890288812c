package station_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"keywright/app/station"
	"keywright/devicefw/sim"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

const usbDelay = 16 * time.Millisecond

func timed(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

func BenchmarkLoad96(b *testing.B) {
	for b.Loop() {
		s := newStation(b, "full-96.csv")
		radio, other := benchTarget(b, "--paced")
		threeWire := timed(func() { Must(s.LoadKeys(ctx, other, everything))(b) })
		line := radio.State(b)
		b.ReportMetric(float64(line.LineBytes), "three-wire-bytes")
		b.ReportMetric(threeWire, "three-wire-s")
		b.ReportMetric(line.LineSeconds, "line-s")
		b.ReportMetric(threeWire/line.LineSeconds, "x-line-time")

		enrolled(b, s, "r")
		ours := Must(s.Sim("r", ""))(b)
		target := at(Must(ours.Terminal(ours.Connect(sim.Cable{Baud: port.DefaultBaud})))(b))
		onNative := timed(func() { Must(s.LoadKeys(ctx, target, everything))(b) })
		b.ReportMetric(onNative, "native-s")
		b.ReportMetric(threeWire/onNative, "x-faster")
	}
}

// BenchmarkFirmware times a whole push, from opening the port to the trial boot's verdict.
func BenchmarkFirmware(b *testing.B) {
	for _, c := range []struct {
		baud    port.Baud
		size    int
		damaged bool
	}{
		{baud: port.DefaultBaud, size: 256 << 10},
		{baud: port.DefaultBaud, size: 256 << 10, damaged: true},
		{baud: native.FastBaud, size: 2 << 20},
		{baud: native.FastBaud, size: 2 << 20, damaged: true},
	} {
		b.Run(fmt.Sprintf("%d/damaged=%t", c.baud, c.damaged), func(b *testing.B) {
			for b.Loop() {
				s, random := newStation(b), rand.New(rand.NewPCG(1, 1))
				target := enrolled(b, s, "r")
				target.Cable = sim.Cable{Paced: true, Delay: usbDelay}
				if c.baud == port.DefaultBaud {
					target.Cable.Baud = c.baud
				}
				target.Cable.Tap = func(data []byte) ([]byte, bool) {
					for i := range data {
						if c.damaged && random.IntN(10_000) == 0 {
							data[i] ^= byte(1 + random.IntN(255))
						}
					}
					return data, false
				}
				p := Must(s.SignFirmware(firmware.Release{Version: "1.0.0", Control: noise(c.size)}))(b)
				took := timed(func() { Must(s.PushFirmware(ctx, target, p))(b) })
				b.ReportMetric(100*float64(c.size)*10/float64(c.baud)/took, "%-of-line")
			}
		})
	}
}

func BenchmarkSixteenRadios(b *testing.B) {
	syncAll := func(radios int) float64 {
		s := newStation(b, "full-96.csv")
		for i := range radios {
			enrolled(b, s, fmt.Sprint("r", i))
			Must(s.EditRadio(fmt.Sprint("r", i), false, station.RadioEdit{Groups: &[]string{"All"}}))(b)
		}
		return timed(func() {
			s.RunBench(ctx, station.Bench{
				Ports: []string{"sim:*"},
				Target: func(name string) station.Target {
					return station.Target{Port: name, Cable: sim.Cable{Baud: port.DefaultBaud, Delay: usbDelay}}
				},
				Finished: func(r station.BenchResult) {
					if !r.OK() {
						b.Errorf("%s: %s", r.Port, r.Error)
					}
				},
			})
		})
	}
	for b.Loop() {
		one, sixteen := syncAll(1), syncAll(16)
		b.ReportMetric(one, "one-s")
		b.ReportMetric(sixteen/one, "x-one")
	}
}
