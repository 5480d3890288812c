package station_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/keyloader/keyfile"
	"keywright/store"
)

func startSender(t *testing.T, args ...string) BenchRadio {
	return StartBenchRadio(t, append(args, "--send", Path("keys/mixed.csv"))...)
}

func TestReceiveOnEveryAdapter(t *testing.T) {
	t.Parallel()
	for _, args := range []string{
		"--adapter shield",
		"--adapter shield --protocol 1.0",
		"--adapter shield --protocol 2.0 --quirk slow-boot",
		"--adapter pico --protocol 2.1 --paced",
		"--adapter kfd100",
		"--adapter kfd100 --protocol 1.1",
	} {
		t.Run(args, func(t *testing.T) {
			t.Parallel()
			loader := startSender(t, strings.Fields(args)...)
			s := newStation(t)
			var trace bytes.Buffer
			target := station.Target{Port: loader.Address, Trace: &trace}
			Must(s.ReceiveKeys(ctx, target, station.Reception{}))(t)

			file, _, err := s.ExportKeys(agreeable, station.Selection{}, passphrase)
			OK(t, err)
			stored := Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(t).Keys
			want := fileKeys(t, "mixed.csv")
			sent := loader.Outcome(t).Sent
			Equal(t, len(want), len(stored))
			for i, key := range want {
				key.Keyset = key.KeysetIn(1)
				Equal(t, key.KeyInfo, stored[i].KeyInfo)
				Equal(t, key.KEK, stored[i].KEK)
				Equal(t, key.Material.Reveal(), stored[i].Material.Reveal())
				Equal(t, 0, sent[i].Status)
				Equal(t, false, strings.Contains(trace.String(), fmt.Sprintf("%X", key.Material.Reveal())))
			}
		})
	}
}

func TestReceiveRefusesWhatItDoesNotStore(t *testing.T) {
	t.Parallel()
	const header = "Keyset,SLN,Key ID,Algorithm,Key\n"
	const compromised = "1,1,1,AES-128,9F3C51E07A28D4B6C10E85F2374A9D6B\n"
	const destroyed = "1,2,2,AES-128,0B7D19C4E6A3F8520D4B96E1A7C3580F\n"
	const evenParity = "1,3,3,DES-OFB,0023456789ABCDEF\n"
	const inTwoKeysets = "1,4,4,AES-128,C85A0E7931F4B26DE9075CA3186FD42B\n" +
		"2,4,4,AES-128,C85A0E7931F4B26DE9075CA3186FD42B\n"
	s := newStation(t)
	Must(s.ImportKeys([]byte(header+compromised+destroyed), station.KeyImport{}))(t)
	OK(t, s.EndKeys(agreeable, []string{"SLN 1"}, store.Compromised))
	OK(t, s.EndKeys(agreeable, []string{"SLN 2"}, store.Destroyed))
	table := filepath.Join(t.TempDir(), "keys.csv")
	OK(t, os.WriteFile(table, []byte(header+compromised+destroyed+evenParity+inTwoKeysets), 0o600))
	loader := StartBenchRadio(t, "--send", table)

	results, err := s.ReceiveKeys(ctx, at(loader.Address), station.Reception{})
	ErrorHas(t, err, "refused 3 of 5 keys")
	sent := loader.Outcome(t).Sent
	for i, reason := range []string{"compromised", "destroyed", "even parity"} {
		ErrorHas(t, errors.New(results[i].Reason), reason)
		Equal(t, 1, sent[i].Status)
	}
	for i := 3; i < 5; i++ {
		Equal(t, station.KeyAdded, results[i].Result)
		Equal(t, 0, sent[i].Status)
	}
}

// stopAfterTwo runs stop once two keys are stored, before the second is acknowledged.
func stopAfterTwo(stop func()) station.Officer {
	return station.Officer{Progress: func(p station.Progress) {
		if p.Step == "Received 2 keys" {
			stop()
		}
	}}
}

func TestAnInterruptedReceptionKeepsItsKeys(t *testing.T) {
	t.Parallel()
	s := newStation(t)
	interrupted, interrupt := context.WithCancel(ctx)
	defer interrupt()
	target := station.Target{Port: startSender(t).Address, Officer: stopAfterTwo(interrupt)}
	results, err := s.ReceiveKeys(interrupted, target, station.Reception{})
	Equal(t, true, errors.Is(err, context.Canceled))
	Equal(t, 2, len(results))
	Equal(t, 2, len(Must(s.Keys())(t)))
}

func TestAFailedVaultAcknowledgesNothing(t *testing.T) {
	t.Parallel()
	s := Must(station.Create(filepath.Join(t.TempDir(), "vault.db"), passphrase, "tester"))(t)
	loader := startSender(t)
	target := station.Target{Port: loader.Address, Officer: stopAfterTwo(func() { _ = s.Close() })}
	_, err := s.ReceiveKeys(ctx, target, station.Reception{})
	ErrorHas(t, err, "refused")
	sent := loader.Outcome(t).Sent
	Equal(t, len(fileKeys(t, "mixed.csv")), len(sent))
	for i, key := range sent {
		Equal(t, i < 2, key.Status == 0)
	}
}
