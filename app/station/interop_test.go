package station_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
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
	target.Radio = "other"
	if strings.Contains(args, "motorola") {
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
				Keyset: int(r.Keyset),
				SLN:    int(key.SLN),
				AlgID:  int(key.Algorithm),
				KeyID:  int(key.KeyID),
				KEK:    key.KEK,
				Key:    fmt.Sprintf("%X", key.Material.Reveal()),
			})
		}
	}
	return all
}

// everyLink is each adapter at each protocol that it has, and both UDP variants.
func everyLink() []string {
	links := []string{"--dli standard", "--dli motorola"}
	links = append(links, "--adapter kfd100 --protocol 1.0", "--adapter kfd100 --protocol 1.1")
	for _, protocol := range []string{"1.0", "1.1", "2.0", "2.1", "2.2"} {
		links = append(links, "--adapter shield --protocol "+protocol, "--adapter pico --protocol "+protocol)
	}
	return links
}

func TestEveryOperationOnEveryLink(t *testing.T) {
	t.Parallel()
	for _, link := range everyLink() {
		t.Run(link, func(t *testing.T) {
			t.Parallel()
			radio, target := benchTarget(t, link)
			s := newStation(t, "mixed.csv")
			loadAndErase(t, s, radio, target)

			OK(t, s.Changeover(ctx, target, 2))
			Equal(t, true, Must(s.Keysets(ctx, target))(t)[1].Active)
			change := station.RekeyChange{RSI: &kmm.RSIChange{Old: 1, New: 70001, Number: 5}, MNP: new(p25.MNP(500))}
			Must(s.RekeySettings(ctx, target, change))(t)
			OK(t, s.Zeroize(ctx, target))
			state := radio.State(t)
			got := fmt.Sprint(state.Keys, state.ActiveKeyset, state.RSIs, state.KMFRSI, state.MNP)
			Equal(t, "[] 2 map[70001:5] 9999999 500", got)
		})
	}
}

func loadAndErase(t *testing.T, s *station.Station, radio BenchRadio, target station.Target) {
	keys := append(fileKeys(t, "mixed.csv"), fileKeys(t, "wrapped.csv")...)
	results := Must(s.LoadKeys(ctx, target, everything))(t)
	Equal(t, 1, radio.State(t).Sessions)
	Must(s.ImportKeys(Read(t, "keys/wrapped.csv"), station.KeyImport{}))(t)
	wrapped := station.Load{WrapWith: "Site KEK"}
	wrapped.Names = []string{"Tactical 1", "Tactical 2"}
	results = append(results, Must(s.LoadKeys(ctx, target, wrapped))(t)...)
	Equal(t, held(keys, results, keyloader.Loaded), radio.State(t).Keys)
	Equal(t, map[station.Verdict]int{station.Listed: 8}, Must(s.AuditRadio(ctx, target))(t).Counts)

	_, wasHeld, err := s.Erase(ctx, target, p25.Slot{SLN: 11})
	OK(t, err)
	Equal(t, true, wasHeld)
	again := Must(s.LoadKeys(ctx, target, station.Load{Selection: everything.Selection, Changed: true}))(t)
	Equal(t, 7, slices.IndexFunc(again, func(r station.KeyResult) bool { return r.Result == keyloader.Loaded }))
}

// kfdtoolLineBytes is what KFDtool puts on the three-wire line for the same 96 keys.
const kfdtoolLineBytes = 3809

func TestNinetySixKeysCostNoMoreThanKFDtools(t *testing.T) {
	t.Parallel()
	radio, target := benchTarget(t, "--adapter kfd100")
	Must(newStation(t, "full-96.csv").LoadKeys(ctx, target, everything))(t)
	if spent := radio.State(t).LineBytes; spent > kfdtoolLineBytes {
		t.Errorf("the load took %d bytes", spent)
	}
}

type resultCounts = map[keyloader.Result]int

// quirk is what a load of 96 keys should come to.
type quirk struct {
	flags   string
	results resultCounts
	problem string
	// only is "--adapter" or "--dli" for a quirk of one kind of link.
	only string
	// isUnlisted is set where the radio cannot show its keys afterwards.
	isUnlisted bool
}

func quirks() []quirk {
	all := resultCounts{keyloader.Loaded: 96}
	twenty := resultCounts{keyloader.Loaded: 20, keyloader.Refused: 76}
	half := resultCounts{keyloader.Loaded: 48, keyloader.Refused: 48}
	cut := resultCounts{keyloader.Loaded: 13, keyloader.Unknown: 13, keyloader.NotSent: 70}
	return []quirk{
		{flags: "no-keysets", results: all},
		{flags: "keyset-2", results: all},
		{flags: "short-pages", results: all},
		{flags: "padded", results: all},
		{flags: "no-rsi-list", results: all},
		{flags: "no-key-list", results: all, isUnlisted: true},
		{flags: "no-key-list --quirk no-rsi-list --quirk short-refusal --quirk padded", results: all, isUnlisted: true},
		{flags: "capacity-20", results: twenty, problem: "no room"},
		{flags: "aes-only", results: half, problem: "lacks this algorithm"},
		{flags: "slow-udp", results: all, only: "--dli"},
		{flags: "kvl", results: all, only: "--adapter", isUnlisted: true},
		{flags: "slow-boot", results: all, only: "--adapter"},
		{flags: "bad-crc", results: all, only: "--adapter"},
		{flags: "blank-eeprom", results: all, only: "--adapter"},
		{flags: "unplug", results: cut, problem: "cable was pulled", only: "--adapter"},
		{flags: "absent", problem: "no radio does", only: "--adapter"},
	}
}

func TestQuirks(t *testing.T) {
	t.Parallel()
	links := []string{"--adapter shield", "--adapter pico", "--adapter kfd100", "--dli standard", "--dli motorola"}
	// They mostly wait, so more run at once than t.Parallel would allow.
	var running sync.WaitGroup
	places := make(chan struct{}, 8)
	if UnderRaceDetector {
		places = make(chan struct{}, 3) // more would starve an adapter past its time to answer
	}
	for _, want := range quirks() {
		for _, link := range links {
			if !strings.HasPrefix(link, want.only) {
				continue
			}
			places <- struct{}{}
			running.Go(func() {
				defer func() { <-places }()
				t.Run(want.flags+"/"+link, func(t *testing.T) { tryQuirk(t, link, want) })
			})
		}
	}
	running.Wait()
}

func tryQuirk(t *testing.T, link string, want quirk) {
	radio, target := benchTarget(t, link+" --quirk "+want.flags)
	s := newStation(t, "full-96.csv")
	results, err := s.LoadKeys(ctx, target, everything)
	if want.problem == "" {
		OK(t, err)
	} else {
		ErrorHas(t, err, want.problem)
	}
	counts := resultCounts{}
	for _, r := range results {
		counts[r.Result]++
		Equal(t, want.flags == "keyset-2", r.Keyset == 2)
		if want.isUnlisted {
			Equal(t, station.Acknowledged, r.Checked)
		}
	}
	Equal(t, want.results, counts)
	Equal(t, held(fileKeys(t, "full-96.csv"), results, keyloader.Loaded, keyloader.Unknown), radio.State(t).Keys)
	if want.flags == "absent" {
		return
	}
	record := Must(s.AuditRecord("other"))(t).Counts
	Equal(t, counts[keyloader.Loaded], record[station.Listed]+record[station.Acknowledged])
	Equal(t, counts[keyloader.Unknown], record[station.Unknown])
	if want.isUnlisted {
		Equal(t, 0, record[station.Listed])
	}
}

func TestARadioThatHidesItsRSIsIsOnlyAcknowledged(t *testing.T) {
	t.Parallel()
	_, target := benchTarget(t, "--quirk no-rsi-list --quirk short-refusal")
	s := newStation(t, "mixed.csv")
	Must(s.EditRadio("other", true, station.RadioEdit{RSI: new(p25.RSI(5001))}))(t)
	var notices []string
	target.Notice = func(notice string) { notices = append(notices, notice) }
	for _, r := range Must(s.LoadKeys(ctx, target, everything))(t) {
		Equal(t, station.Acknowledged, r.Checked)
	}
	Equal(t, 0, Must(s.AuditRecord("other"))(t).Counts[station.Listed])
	Equal(t, true, strings.Contains(strings.Join(notices, "\n"), "identity was not checked"))
}

func TestAClashIsRefusedBeforeAnyKeyIsSent(t *testing.T) {
	radio, target := benchTarget(t, "--quirk keyset-2")
	_, err := newStation(t, "mixed.csv").LoadKeys(ctx, target, everything)
	ErrorHas(t, err, `"Patrol" and "Patrol next" both want keyset 2 SLN/CKR 1`)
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
