package station_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"keywright/app/station"
	"keywright/devicefw"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// badCable drops, repeats, damages and cuts, each at its own rate.
func badCable(seed uint64) func([]byte) ([]byte, bool) {
	random := rand.New(rand.NewPCG(seed, 1))
	oneIn := []int{20, 60, 200}[random.IntN(3)]
	return func(data []byte) ([]byte, bool) {
		switch random.IntN(3 * oneIn) {
		case 0, 1, 2:
			return nil, false
		case 3, 4, 5:
			return append(data, data...), false
		case 6, 7, 8:
			data[random.IntN(len(data))] ^= 1 << random.IntN(8)
		case 9:
			return nil, true
		}
		return data, false
	}
}

// agrees fails unless the record claims only what the radio holds, and knows
// or doubts all that it holds.
func agrees(t *testing.T, s *station.Station, module *devicefw.Module, step string) {
	inRadio := map[p25.KeyInfo]bool{}
	for _, key := range Must(module.Keys().List())(t).Keys {
		inRadio[key.KeyInfo] = true
	}
	record := Must(s.AuditRecord("r"))(t)
	for _, f := range record.Keys {
		if f.Verdict != station.Unknown && inRadio[f.KeyInfo] == (f.Verdict == station.Missing) {
			t.Fatalf("%s: the record says %s %+v", step, f.Verdict, f.KeyInfo)
		}
		delete(inRadio, f.KeyInfo)
	}
	if len(inRadio) > 0 || record.Firmware != "" && string(record.Firmware) != module.Status().Version {
		t.Fatalf("%s: the record misses %v, or has firmware %s wrong", step, inRadio, record.Firmware)
	}
}

// Time is simulated, so the timeouts cost nothing.
func TestAThousandOperationsOverABadCable(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s, random := newStation(t), rand.New(rand.NewPCG(25, 0))
		for i := range 40 {
			info := p25.KeyInfo{Keyset: 1, SLN: p25.SLN(i%20 + 1), KeyID: p25.KeyID(i), Algorithm: p25.AES256}
			if i%7 == 6 {
				info.Algorithm = p25.DES
			}
			key := keyloader.Key{Name: fmt.Sprint("K", i), KeyInfo: info, Groups: []string{fmt.Sprint(i / 20)}}
			Must(s.AddKey(agreeable, key, 0))(t)
		}
		enrolled(t, s, "r")
		module, document, outcomes := Must(s.Sim("r", ""))(t).Module, county(t), map[string]int{}
		load := func(target station.Target, _ int) error {
			group := station.Selection{Groups: []string{fmt.Sprint(random.IntN(2))}}
			_, err := s.LoadKeys(ctx, target, station.Load{Selection: group, Changed: random.IntN(3) == 0})
			return err
		}
		operations := []func(station.Target, int) error{
			load, load, load,
			func(target station.Target, _ int) error { return s.Zeroize(ctx, target) },
			func(target station.Target, _ int) error { _, err := s.AuditRadio(ctx, target); return err },
			func(target station.Target, _ int) error {
				return s.Changeover(ctx, target, p25.Keyset(1+random.IntN(2)))
			},
			func(target station.Target, _ int) error {
				_, _, err := s.Erase(ctx, target, p25.Slot{Keyset: 1, SLN: p25.SLN(1 + random.IntN(20))})
				return err
			},
			func(target station.Target, n int) error {
				document.Systems[0].Groups[2].ID, target.Link = p25.TalkgroupID(1000+n), station.Native
				_, err := s.WritePersonality(ctx, target, document)
				return err
			},
			func(target station.Target, n int) error {
				target.Link = station.Native
				release := firmware.Release{Version: firmware.Version(fmt.Sprint("1.0.", n)), Control: noise(3000)}
				_, err := s.PushFirmware(ctx, target, Must(s.SignFirmware(release))(t))
				return err
			},
		}
		for n := range 1000 {
			target := at("sim:r")
			target.Radio = "r"
			target.Link = []station.Link{station.Native, station.KFDshield}[random.IntN(2)]
			target.Cable.Tap = badCable(uint64(n))
			err := operations[random.IntN(len(operations))](target, n)
			// A clear error says what to do, after a semicolon.
			if outcomes[fmt.Sprint(err == nil)]++; err != nil && !strings.Contains(err.Error(), "; ") {
				t.Errorf("operation %d: %v", n, err)
			}
			time.Sleep(time.Minute)
			agrees(t, s, module, fmt.Sprint("operation ", n, " (", err, ")"))
		}
		Must(s.VerifyLog(""))(t)
		if t.Log(outcomes); outcomes["true"] < 500 || outcomes["false"] < 50 {
			t.Errorf("the cable was too good or too bad: %v", outcomes)
		}
	})
}
