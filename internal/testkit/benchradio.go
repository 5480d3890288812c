package testkit

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// BenchRadio is a running third-party radio, written apart from Keywright.
type BenchRadio struct {
	// Address is its pseudo-terminal or loopback UDP address.
	Address string
	state   string
}

// BenchKey is a key that a BenchRadio holds.
type BenchKey struct {
	Keyset, SLN, AlgID int
	KeyID              int `json:"key_id"`
	KEK                bool
	Key                string
}

// BenchState is all that a BenchRadio holds.
type BenchState struct {
	Keys         []BenchKey
	ActiveKeyset int `json:"active_keyset"`
	RSIs         map[int]int
	KMFRSI       int `json:"kmf_rsi"`
	MNP          int
	Sessions     int
	LineBytes    int `json:"line_bytes"`
	Violations   []string
}

// StartBenchRadio runs one until the test ends.
func StartBenchRadio(t testing.TB, args ...string) BenchRadio {
	t.Helper()
	radio := BenchRadio{state: filepath.Join(t.TempDir(), "state.json")}
	cmd := exec.Command("python3", append([]string{Interop(t, "tools/bench-radio"), "--state", radio.state}, args...)...)
	out := Must(cmd.StdoutPipe())(t)
	OK(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	radio.Address = strings.TrimSpace(Must(bufio.NewReader(out).ReadString('\n'))(t))
	return radio
}

// State reads the radio's state, and fails the test if it saw a violation.
func (r BenchRadio) State(t testing.TB) (state BenchState) {
	t.Helper()
	OK(t, json.Unmarshal(Must(os.ReadFile(r.state))(t), &state))
	if len(state.Violations) > 0 {
		t.Errorf("the radio saw violations: %q", state.Violations)
	}
	return state
}
