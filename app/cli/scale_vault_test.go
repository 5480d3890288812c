package cli_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/fleet"
	"keywright/store"
)

// BenchmarkRestore merges a vault that has changed since its backup. It also times that vault's backup and check.
func BenchmarkRestore(b *testing.B) {
	restore := func(size int) (restore, backUp, check cost) {
		f := newFleet(b, size, store.Listed)
		backup := filepath.Join(b.TempDir(), "backup.db")
		backUp = f.run(b, "vault backup "+backup)
		check = f.run(b, "vault check")
		f.run(b, "key rotate --all")
		return f.run(b, "vault restore --yes "+backup), backUp, check
	}
	for b.Loop() {
		small, _, _ := restore(2000)
		large, backUp, check := restore(20_000)
		b.ReportMetric(large.cpuSeconds, "cpu-s")
		b.ReportMetric(large.megabytes, "MB")
		b.ReportMetric(large.cpuSeconds/small.cpuSeconds, "x-2000-radios")
		b.ReportMetric(backUp.cpuSeconds, "backup-cpu-s")
		b.ReportMetric(check.cpuSeconds, "check-cpu-s")
	}
}

// BenchmarkKit lends 500 radios, each of which is given 96 keys there.
func BenchmarkKit(b *testing.B) {
	const size = 500
	for b.Loop() {
		home := newFleet(b, size, store.Missing)
		s, kwctl := vaultAndProgram(b)
		far := largeFleet{Station: s, kwctl: kwctl}
		var names []string
		for i := range size {
			names = append(names, fleet.Name(i))
		}
		kit, back := filepath.Join(b.TempDir(), "kit"), filepath.Join(b.TempDir(), "back")
		order := fmt.Sprintf("kit issue %s %s --to %s", kit, strings.Join(names, " "), addressOf(b, s))
		b.ReportMetric(home.run(b, order).megabytes, "issue-MB")
		b.ReportMetric(far.run(b, "kit open --yes "+kit).megabytes, "open-MB")
		OK(b, recordLoads(s.Path()))
		returned := far.run(b, "kit return --yes "+back)
		b.ReportMetric(returned.megabytes, "return-MB")
		b.ReportMetric(returned.cpuSeconds, "return-cpu-s")
		merged := home.run(b, "kit merge "+back)
		b.ReportMetric(merged.megabytes, "merge-MB")
		b.ReportMetric(merged.cpuSeconds, "merge-cpu-s")
	}
}

func addressOf(t testing.TB, s *station.Station) string {
	address, _, err := s.Address()
	OK(t, err)
	return address
}

// recordLoads leaves the records and log entries that a sync of each radio would.
func recordLoads(path string) error {
	vault, err := store.Open(path, passphrase, "tester")
	if err != nil {
		return err
	}
	err = vault.Update(func(tx *store.Tx) error {
		radios, err := tx.Radios()
		for _, radio := range radios {
			h := store.RadioHistory{Radio: radio}
			h.Contact = radio.Seen.At.Add(1)
			h.Holdings, _ = tx.Holdings(radio.Ref)
			var detail strings.Builder
			for i, held := range h.Holdings {
				h.Holdings[i].Evidence = store.Listed
				h.Custody = append(h.Custody, store.Span{Key: held.Key, Holder: radio.Holder, From: held.At})
				fmt.Fprintf(&detail, `"Key %d" (%v), `, held.Key, held.Slot())
			}
			err = errors.Join(err, tx.SaveHistory(&h))
			for range 2 {
				_, logErr := tx.Log(store.Entry{Action: "load keys", Radio: radio.Name, Detail: detail.String()})
				err = errors.Join(err, logErr)
			}
		}
		return err
	})
	return errors.Join(err, vault.Close())
}
