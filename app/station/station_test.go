package station_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/app/station"
	"keywright/devicefw/sim"
	"keywright/firmware"
	"keywright/internal/passcost"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/personality"
)

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	os.Exit(m.Run())
}

var (
	ctx        = context.Background()
	passphrase = secret.FromString("correct horse")
	agreeable  = station.Officer{Confirm: func(station.Question) bool { return true }}
	everything = station.Load{Selection: station.Selection{All: true}}
)

// folder is on the disk for a benchmark, whose figures are to include it.
func folder(t testing.TB) string {
	if _, isBenchmark := t.(*testing.B); isBenchmark {
		return t.TempDir()
	}
	return MemoryDir(t)
}

func newStation(t testing.TB, keyFiles ...string) *station.Station {
	s := Must(station.Create(filepath.Join(folder(t), "vault.db"), passphrase, "tester"))(t)
	t.Cleanup(func() { OK(t, s.Close()) })
	for _, name := range keyFiles {
		Must(s.ImportKeys(Read(t, "keys/"+name), station.KeyImport{}))(t)
	}
	return s
}

func at(port string) station.Target { return station.Target{Port: port, Officer: agreeable} }

func enrolled(t testing.TB, s *station.Station, name string) station.Target {
	target := at(station.SimPrefix + name)
	Must(s.Enroll(ctx, target, name))(t)
	return target
}

func fileKeys(t testing.TB, name string) []keyloader.Key {
	return Must(keyfile.ReadTable(Read(t, "keys/"+name), keyfile.Options{}))(t).Keys
}

func county(t testing.TB) *personality.Document {
	return Must(personality.Parse(Read(t, "personalities/county.yaml")))(t)
}

func noise(size int) []byte { return secret.Random(size).Reveal() }

func leaks(haystack []byte, keys []keyloader.Key) (found []string) {
	for _, key := range keys {
		b := key.Material.Reveal()
		forms := []string{string(b), hex.EncodeToString(b), strings.ToUpper(hex.EncodeToString(b))}
		for shift := range 3 { // base64 at each alignment
			forms = append(forms, base64.StdEncoding.EncodeToString(b[shift:])[:(len(b)-shift)/3*4])
		}
		if slices.ContainsFunc(forms, func(form string) bool { return bytes.Contains(haystack, []byte(form)) }) {
			found = append(found, key.Name)
		}
	}
	return found
}

func TestNoKeyIsInTheVaultTheFlashOrTheCable(t *testing.T) {
	s, keys := newStation(t, "full-96.csv"), fileKeys(t, "full-96.csv")
	var cable, trace bytes.Buffer
	target := enrolled(t, s, "r")
	target.Trace, target.Cable.Tap = &trace, func(data []byte) ([]byte, bool) { cable.Write(data); return data, false }
	Must(s.LoadKeys(ctx, target, everything))(t)
	Equal(t, 96, Must(s.AuditRadio(ctx, target))(t).Counts[station.Proven])
	report := Must(s.Report(station.LogReport, "", "csv"))(t)
	OK(t, s.Desk.Close())
	Equal(t, nil, leaks(slices.Concat(cable.Bytes(), trace.Bytes(), report), keys))

	searched := 0
	OK(t, filepath.WalkDir(filepath.Dir(s.Path()), func(path string, entry os.DirEntry, err error) error {
		if !entry.IsDir() {
			Equal(t, nil, leaks(Must(os.ReadFile(path))(t), keys))
			searched++
		}
		return err
	}))
	Equal(t, 7, searched)

	// The standard fill line does carry plain keys, so the search can find some.
	cable.Reset()
	target.Link = station.KFDshield
	Must(s.LoadKeys(ctx, target, everything))(t)
	OK(t, s.Desk.Close())
	Equal(t, true, len(leaks(cable.Bytes(), keys)) > 40)
	Equal(t, nil, leaks(trace.Bytes(), keys))
}

func TestAnInterruptedPushResumes(t *testing.T) {
	s := newStation(t)
	target := enrolled(t, s, "r")
	p := Must(s.SignFirmware(firmware.Release{Version: "1.0.0", Control: noise(20 * firmware.BlockSize)}))(t)
	carried := 0
	target.Cable = sim.Cable{Tap: func(data []byte) ([]byte, bool) {
		carried += len(data)
		return data, carried > 12*firmware.BlockSize
	}}
	_, err := s.PushFirmware(ctx, target, p)
	ErrorHas(t, err, "cable was pulled", "resumes")
	OK(t, s.Desk.Close())

	carried = 0
	pushed := Must(s.PushFirmware(ctx, target, p))(t)
	Equal(t, "1.0.0", pushed.Version)
	Equal(t, true, pushed.Resumed >= 9)
}

func TestBenchSyncsEachRadioAsItAppears(t *testing.T) {
	s := newStation(t, "mixed.csv")
	for _, name := range []string{"a", "b"} {
		enrolled(t, s, name)
		Must(s.EditRadio(name, false, station.RadioEdit{Groups: &[]string{"Police"}}))(t)
	}
	socket := filepath.Join(t.TempDir(), "ttyUSB0")
	watching, stop := context.WithCancel(ctx)
	results, ended := make(chan station.BenchResult, 9), make(chan struct{})
	go func() {
		defer close(ended)
		s.RunBench(watching, station.Bench{
			Ports:    []string{socket[:len(socket)-1] + "*"},
			Watch:    true,
			Target:   at,
			Finished: func(r station.BenchResult) { results <- r },
		})
	}()
	for _, name := range []string{"a", "b"} {
		radio := Must(s.Sim(name, ""))(t)
		_ = os.Remove(socket)
		OK(t, os.Symlink(Must(radio.Terminal(radio.Connect(sim.Cable{})))(t), socket))
		result := <-results
		Equal(t, [2]any{name, 3}, [2]any{result.After.Radio, result.After.Counts[station.Proven]})
	}
	stop()
	<-ended
	Equal(t, 0, len(results))
}
