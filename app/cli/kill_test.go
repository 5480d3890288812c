package cli_test

import (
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
