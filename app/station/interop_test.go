package station_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func benchTarget(t testing.TB, args string) (BenchRadio, station.Target) {
	radio := StartBenchRadio(t, strings.Fields(args)...)
	target := at(radio.Address)
	if target.Radio = "other"; strings.Contains(args, "motorola") {
		target.Link = station.DLIMotorola
	}
	return radio, target
}

// held lists what the radio must hold after these results.
func held(keys []keyloader.Key, results []station.KeyResult, wanted ...keyloader.Result) (all []BenchKey) {
	slices.SortFunc(results, func(a, b station.KeyResult) int { return a.Slot().Compare(b.Slot()) })
	for _, r := range results {
		key := keys[slices.IndexFunc(keys, func(k keyloader.Key) bool { return k.Name == r.Name })]
		if slices.Contains(wanted, r.Result) {
			all = append(all, BenchKey{
				Keyset: int(r.Keyset), SLN: int(key.SLN), AlgID: int(key.Algorithm), KeyID: int(key.KeyID), KEK: key.KEK, Key: fmt.Sprintf("%X", key.Material.Reveal()),
			})
		}
	}
	return all
}

func TestEveryOperationOnEveryLink(t *testing.T) {
	links := []string{"--dli standard", "--dli motorola"}
	for _, protocol := range []string{"2.0", "2.1", "2.2"} {
		links = append(links, "--adapter shield --protocol "+protocol, "--adapter kfd100 --protocol "+protocol)
	}
	for _, link := range links {
		t.Run(link, func(t *testing.T) {
			t.Parallel()
			radio, target := benchTarget(t, link)
			s, keys := newStation(t, "mixed.csv"), append(fileKeys(t, "mixed.csv"), fileKeys(t, "wrapped.csv")...)
			results := Must(s.LoadKeys(ctx, target, everything))(t)
			Equal(t, 1, radio.State(t).Sessions)
			Must(s.ImportKeys(Read(t, "keys/wrapped.csv"), station.KeyImport{}))(t)
			wrapped := station.Load{Selection: station.Selection{Names: []string{"Tactical 1", "Tactical 2"}}, WrapWith: "Site KEK"}
			results = append(results, Must(s.LoadKeys(ctx, target, wrapped))(t)...)
			Equal(t, held(keys, results, keyloader.Loaded), radio.State(t).Keys)
			Equal(t, map[station.Verdict]int{station.Listed: 8}, Must(s.AuditRadio(ctx, target))(t).Counts)

			_, wasHeld, err := s.Erase(ctx, target, p25.Slot{SLN: 11})
			OK(t, err)
			Equal(t, true, wasHeld)
			again := Must(s.LoadKeys(ctx, target, station.Load{Selection: everything.Selection, Changed: true}))(t)
			Equal(t, 7, slices.IndexFunc(again, func(r station.KeyResult) bool { return r.Result == keyloader.Loaded }))

			OK(t, s.Changeover(ctx, target, 2))
			Equal(t, true, Must(s.Keysets(ctx, target))(t)[1].Active)
			Must(s.RekeySettings(ctx, target, station.RekeyChange{RSI: &kmm.RSIChange{Old: 1, New: 70001, Number: 5}, MNP: new(p25.MNP(500))}))(t)
			OK(t, s.Zeroize(ctx, target))
			state := radio.State(t)
			Equal(t, "[] 2 map[70001:5] 9999999 500", fmt.Sprint(state.Keys, state.ActiveKeyset, state.RSIs, state.KMFRSI, state.MNP))
		})
	}
}

func TestQuirks(t *testing.T) {
	for quirk, want := range map[string]struct {
		results map[keyloader.Result]int
		problem string
	}{
		"no-keysets":  {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"keyset-2":    {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"short-pages": {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"kvl":         {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"slow-boot":   {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"bad-crc":     {map[keyloader.Result]int{keyloader.Loaded: 96}, ""},
		"capacity-20": {map[keyloader.Result]int{keyloader.Loaded: 20, keyloader.Refused: 76}, "no room"},
		"aes-only":    {map[keyloader.Result]int{keyloader.Loaded: 48, keyloader.Refused: 48}, "lacks this algorithm"},
		"unplug":      {map[keyloader.Result]int{keyloader.Loaded: 13, keyloader.Unknown: 13, keyloader.NotSent: 70}, "cable was pulled"},
		"absent":      {nil, "no radio does"},
	} {
		for _, adapter := range []string{"shield", "kfd100"} {
			t.Run(quirk+"/"+adapter, func(t *testing.T) {
				t.Parallel()
				radio, target := benchTarget(t, "--quirk "+quirk+" --adapter "+adapter)
				s := newStation(t, "full-96.csv")
				results, err := s.LoadKeys(ctx, target, everything)
				if want.problem == "" {
					OK(t, err)
				} else {
					ErrorHas(t, err, want.problem)
				}
				counts := map[keyloader.Result]int{}
				for _, r := range results {
					counts[r.Result]++
					Equal(t, quirk == "keyset-2", r.Keyset == 2)
				}
				Equal(t, want.results, counts)
				Equal(t, held(fileKeys(t, "full-96.csv"), results, keyloader.Loaded, keyloader.Unknown), radio.State(t).Keys)
				if record, err := s.AuditRecord("other"); quirk != "absent" {
					OK(t, err)
					Equal(t, [2]int{counts[keyloader.Loaded], counts[keyloader.Unknown]},
						[2]int{record.Counts[station.Listed] + record.Counts[station.Acknowledged], record.Counts[station.Unknown]})
				}
			})
		}
	}
}

func TestAClashIsRefusedBeforeAnyKeyIsSent(t *testing.T) {
	radio, target := benchTarget(t, "--quirk keyset-2")
	_, err := newStation(t, "mixed.csv").LoadKeys(ctx, target, everything)
	ErrorHas(t, err, `"Patrol" and "Patrol next" both want keyset 2 SLN 1`)
	Equal(t, nil, radio.State(t).Keys)
}

func TestCancellingClosesTheExchange(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	radio, target := benchTarget(t, "--log "+log)
	interrupted, interrupt := context.WithCancel(ctx)
	defer interrupt()
	target.Progress = func(p station.Progress) {
		if p.Done > 0 {
			interrupt()
		}
	}
	results, err := newStation(t, "full-96.csv").LoadKeys(interrupted, target, everything)
	ErrorHas(t, err, "canceled")
	Equal(t, held(fileKeys(t, "full-96.csv"), results, keyloader.Loaded), radio.State(t).Keys)
	Equal(t, true, strings.HasSuffix(string(Must(os.ReadFile(log))(t)), "> C1\n< C1\n> 92\n< 90\n"))
}
