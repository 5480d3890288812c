package cli_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"keywright/app/station"
	"keywright/devicefw/sim"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/fleet"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

var passphrase = secret.FromString("correct horse")

// vaultAndProgram returns a new vault, and kwctl set up to use it.
func vaultAndProgram(t testing.TB) (*station.Station, func(...string) *exec.Cmd) {
	folder := t.TempDir()
	s := Must(station.Create(filepath.Join(folder, "vault.db"), passphrase, "tester"))(t)
	t.Cleanup(func() { _ = s.Close() })
	passphraseFile := filepath.Join(folder, "passphrase")
	OK(t, os.WriteFile(passphraseFile, passphrase.Reveal(), 0o600))
	return s, func(args ...string) *exec.Cmd {
		cmd := exec.Command("kwctl", append(args, "--vault", s.Path(), "--passphrase-file", passphraseFile)...)
		cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
		return cmd
	}
}

func TestKillingALoadNeverLeavesAFalseRecord(t *testing.T) {
	t.Parallel()
	s, kwctl := vaultAndProgram(t)
	for i := range 80 { // two groups that want the same slots
		info := p25.KeyInfo{SLN: p25.SLN(i%40 + 1), KeyID: p25.KeyID(i), Algorithm: p25.AES256}
		key := keyloader.Key{Name: fmt.Sprint("K", i), KeyInfo: info, Groups: []string{fmt.Sprint(i / 40)}}
		Must(s.AddKey(station.Officer{}, key, 0))(t)
	}
	radio := Must(sim.Open(t.TempDir(), ""))(t)
	defer func() { _ = radio.Close() }()
	port := Must(radio.Terminal(radio.Connect(sim.Cable{Baud: 921600})))(t)
	Must(s.Enroll(t.Context(), station.Target{Port: port}, "r"))(t)

	// The window follows the machine's speed: it widens until some loads finish.
	window := 100 * time.Millisecond
	random := rand.New(rand.NewPCG(25, 0))
	var kills, inDoubt int
	for round := 0; kills < 200; round++ {
		load := kwctl("key", "load", "--port", port, "--group", fmt.Sprint(round%2))
		OK(t, load.Start())
		timer := time.AfterFunc(time.Duration(random.Float64()*float64(window)), func() { _ = load.Process.Kill() })
		err := load.Wait()
		spared := timer.Stop()
		if spared || err == nil {
			OK(t, err)
			window = window * 8 / 10
		} else {
			kills++
			window = window * 103 / 100
		}
		held := map[p25.KeyInfo]bool{}
		for _, key := range Must(radio.Module.Keys().List())(t).Keys {
			held[key.KeyInfo] = true
		}
		record := Must(s.AuditRecord("r"))(t)
		for _, f := range record.Keys {
			if f.Verdict.OK() && !held[f.KeyInfo] {
				t.Fatalf("round %d: the record says %s, and the radio lacks it", round, f.Describe())
			}
		}
		Must(s.VerifyLog(""))(t)
		inDoubt += min(1, record.Counts[station.Unknown])
	}
	unfinished := Must(s.Log(station.LogFilter{Text: string(store.Unfinished)}))(t)
	t.Logf("%d loads were killed part way", len(unfinished))
	if len(unfinished) < 10 || inDoubt < len(unfinished) {
		t.Errorf("%d loads were killed part way, and %d records were in doubt", len(unfinished), inDoubt)
	}
}

func TestKillingAPassphraseChangeLeavesOneThatWorks(t *testing.T) {
	t.Parallel()
	s, _ := vaultAndProgram(t)
	Must(s.ImportKeys(Read(t, "keys/full-96.csv"), station.KeyImport{}))(t)
	OK(t, s.Close())
	OK(t, fleet.Add(s.Path(), passphrase, 300))
	passphrases := []p25.Secret{passphrase, secret.FromString("battery staple")}
	file := func(i int) string { return fmt.Sprint(s.Path(), i) }
	for i, p := range passphrases {
		OK(t, os.WriteFile(file(i), p.Reveal(), 0o600))
	}
	random := rand.New(rand.NewPCG(26, 0))
	current := 0
	for cut := 0; cut < 8; {
		change := exec.Command("kwctl", "vault", "passphrase", "--vault", s.Path(),
			"--passphrase-file", file(current), "--new-passphrase-file", file(1-current))
		if killInTransaction(t, change, s.Path()+"-journal", time.Duration(random.IntN(30))*time.Millisecond) {
			cut++
		}
		opened, err := station.Open(s.Path(), passphrases[current], "tester")
		if errors.Is(err, store.ErrPassphrase) {
			current = 1 - current
			opened, err = station.Open(s.Path(), passphrases[current], "tester")
		}
		OK(t, err)
		Must(opened.VerifyLog(""))(t)
		_, names, err := opened.TransferKeys(station.Officer{}, station.Selection{}, Must(opened.Recipient())(t))
		OK(t, errors.Join(err, opened.Close()))
		Equal(t, 96, len(names))
	}
}

// killInTransaction kills a program a while after its journal appears, and reports whether that was left.
func killInTransaction(t *testing.T, cmd *exec.Cmd, journal string, delay time.Duration) bool {
	hasJournal := func() bool {
		_, err := os.Stat(journal)
		return err == nil
	}
	OK(t, cmd.Start())
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for len(ended) == 0 && !hasJournal() {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(delay)
	_ = cmd.Process.Kill() // it may have ended
	if err := <-ended; cmd.ProcessState.Exited() {
		OK(t, err)
	}
	return hasJournal()
}
