package station_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
	"keywright/store"
)

const day = 24 * time.Hour

// onDay opens a vault with a clock that reads some days after the start of 2000.
func onDay(t *testing.T, days int, path string, work func(*testing.T, *station.Station)) {
	synctest.Test(t, func(t *testing.T) {
		<-time.After(time.Duration(days) * day) // this clock jumps
		open := station.Open
		if _, err := os.Stat(path); err != nil {
			open = station.Create
		}
		s := Must(open(path, passphrase, "tester"))(t)
		work(t, s)
		OK(t, s.Close())
	})
}

func TestSettingTheClockBackRevivesNoKit(t *testing.T) {
	home, far := filepath.Join(folder(t), "home.db"), filepath.Join(folder(t), "far.db")
	var address string
	var kits [][]byte
	onDay(t, 0, far, func(t *testing.T, s *station.Station) { address = Must(s.Recipient())(t) })
	onDay(t, 0, home, func(t *testing.T, s *station.Station) {
		Must(s.ImportKeys(Read(t, "keys/full-96.csv"), station.KeyImport{}))(t)
		Must(s.EditRadio("a", true, station.RadioEdit{Groups: &[]string{"All"}}))(t)
		for range 2 {
			Must(s.IssueKit(station.KitOrder{Radios: []string{"a"}, To: address, Days: 14}, func(file []byte) error {
				kits = append(kits, file)
				return nil
			}))(t)
		}
	})
	load := func(t *testing.T, s *station.Station) error {
		target := station.Target{Port: "sim:a", Link: station.KFDshield, Radio: "a", Officer: agreeable}
		one := station.Selection{Names: []string{Must(s.Keys())(t)[0].Name}}
		_, err := s.LoadKeys(t.Context(), target, station.Load{Selection: one})
		return err
	}
	onDay(t, 1, far, func(t *testing.T, s *station.Station) {
		Must(s.OpenKit(agreeable, kits[0], ""))(t)
		OK(t, load(t, s))
	})
	onDay(t, 15, far, func(*testing.T, *station.Station) {})
	onDay(t, 2, far, func(t *testing.T, s *station.Station) {
		ErrorHas(t, load(t, s), "expired on")
		Must(s.ReturnKit(agreeable, "", func([]byte) error { return nil }))(t)
		_, err := s.OpenKit(agreeable, kits[1], "")
		ErrorHas(t, err, "expired on")
	})
}

func TestTheFleetsWarningsSayWhenABackupIsTooOld(t *testing.T) {
	path := filepath.Join(folder(t), "vault.db")
	expect := func(t *testing.T, s *station.Station, warnings int) {
		t.Helper()
		Equal(t, warnings > 0, Must(s.Backups())(t).Overdue)
		Equal(t, warnings, len(Must(s.SummarizeFleet(nil))(t).Warnings))
	}
	onDay(t, 0, path, func(t *testing.T, s *station.Station) {
		Must(s.ImportKeys(Read(t, "keys/full-96.csv"), station.KeyImport{}))(t)
		expect(t, s, 0)
	})
	onDay(t, 8, path, func(t *testing.T, s *station.Station) {
		expect(t, s, 1)
		OK(t, s.Backup(agreeable, path+".copy"))
	})
	onDay(t, 30, path, func(t *testing.T, s *station.Station) {
		expect(t, s, 0)
		Must(s.EditRadio("a", true, station.RadioEdit{}))(t)
		expect(t, s, 1)
	})
}

func restoreOf(backup, vault string) station.RestoreOptions {
	in := station.SignIn{Operator: "tester", Passphrase: passphrase}
	return station.RestoreOptions{Backup: backup, Vault: vault, SignIn: in}
}

func TestALossDuringARestoreIsNotLostInSilence(t *testing.T) {
	s := newStation(t)
	Must(s.EditRadio("a", true, station.RadioEdit{}))(t)
	backup := s.Path() + ".copy"
	OK(t, s.Backup(agreeable, backup))
	reported := make(chan error)
	meanwhile := station.Officer{Confirm: func(station.Question) bool {
		go func() {
			_, err := s.ReportLoss(agreeable, station.LossReport{Radio: "a"})
			reported <- err
		}()
		return true
	}}
	Must(station.RestoreBackup(meanwhile, restoreOf(backup, s.Path())))(t)
	Equal(t, true, errors.Is(<-reported, store.ErrReplaced))
}

func TestARestoreBringsNoReplacedSeedBack(t *testing.T) {
	s := newStation(t)
	seedOf := func(path string) (name string) {
		v := Must(store.Open(path, passphrase, "tester"))(t)
		OK(t, v.View(func(tx *store.Tx) (err error) {
			name, err = tx.SeedName()
			return err
		}))
		OK(t, v.Close())
		return name
	}
	var copies []string
	for i := range 3 {
		OK(t, s.ReplaceSeed(agreeable))
		copies = append(copies, fmt.Sprint(s.Path(), i))
		OK(t, s.Backup(agreeable, copies[i]))
	}
	newest := seedOf(copies[2])
	// The first restore forks the log, so the second cannot tell from that which copy is the later.
	Must(station.RestoreBackup(agreeable, restoreOf(copies[0], copies[2])))(t)
	Must(station.RestoreBackup(agreeable, restoreOf(copies[2], copies[1])))(t)
	Equal(t, newest, seedOf(copies[1]))
}

func TestAKeyingLineSaysThatTheVaultWasRestored(t *testing.T) {
	s := newStation(t, "full-96.csv")
	cable := StartBenchCable(t)
	Must(s.EditRadio("a", true, station.RadioEdit{Groups: &[]string{"All"}, RSI: new(p25.RSI(5001))}))(t)
	backup := s.Path() + ".copy"
	OK(t, s.Backup(agreeable, backup))
	running, stop := context.WithCancel(t.Context())
	defer stop()
	var failure error
	s.RunBench(running, station.Bench{
		Ports:  []string{cable.Address},
		Watch:  true,
		Poll:   time.Millisecond,
		Target: at,
		Started: func(station.Tally) {
			Must(station.RestoreBackup(agreeable, restoreOf(backup, s.Path())))(t)
			OK(t, cable.Attach("a", 5001))
		},
		Finished: func(result station.BenchResult) {
			failure = result.Cause
			stop()
		},
	})
	Equal(t, true, errors.Is(failure, store.ErrReplaced))
	Equal(t, 0, len(cable.State(t).Radios["a"].Keys))
}
