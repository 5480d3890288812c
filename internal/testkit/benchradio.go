package testkit

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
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
	// A byte sent on save is answered on saved, once the state has been written.
	save, saved *os.File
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
	// ActiveKeysets has one for each crypto group.
	ActiveKeysets []int `json:"active_keysets"`
	Restarts      int
	RSIs          map[int]int
	KMFRSI        int `json:"kmf_rsi"`
	MNP           int
	Sessions      int
	LineBytes     int `json:"line_bytes"`
	// LineSeconds is what those bytes take on the line, with the key signatures.
	LineSeconds float64 `json:"line_seconds"`
	Violations  []string
	// Radios has each that has been on a BenchCable, by name.
	Radios map[string]BenchState
}

// BenchCable is an adapter whose radio can be changed.
type BenchCable struct {
	BenchRadio
	orders  io.Writer
	answers *bufio.Reader
}

// StartBenchRadio runs one until the test ends.
func StartBenchRadio(t testing.TB, args ...string) BenchRadio {
	t.Helper()
	return startBench(t, args).BenchRadio
}

// StartBenchCable runs an adapter with no radio on it.
func StartBenchCable(t testing.TB, args ...string) BenchCable {
	t.Helper()
	return startBench(t, append(args, "--control"))
}

// saveOnRequest runs the radio so that it writes its state only when a line comes on file 3, or as it
// exits. By itself it writes every radio's after each message, which is most of a large fleet's test.
const saveOnRequest = `import atexit, os, sys, threading
del sys.argv[0]
tool = {"__name__": "tool"}
exec(compile(open(sys.argv[0]).read(), sys.argv[0], "exec"), tool)
radio, changed = tool["Radio"], {}
save, radio.save = radio.save, lambda self: changed.update(radio=self)
def write():
    while changed:
        try:
            return save(changed["radio"])
        except RuntimeError:  # a message changed its keys meanwhile
            pass
def serve():
    while os.read(3, 1):
        write()
        os.write(4, b"\n")
atexit.register(write)
threading.Thread(target=serve, daemon=True).start()
tool["main"]()`

func startBench(t testing.TB, args []string) (c BenchCable) {
	t.Helper()
	c.state = filepath.Join(MemoryDir(t), "state.json")
	program := []string{"-c", saveOnRequest, Interop(t, "tools/bench-radio"), "--state", c.state}
	cmd := exec.Command("python3", append(program, args...)...)
	c.orders = Must(cmd.StdinPipe())(t)
	c.answers = bufio.NewReader(Must(cmd.StdoutPipe())(t))
	requests, save, err := os.Pipe()
	OK(t, err)
	saved, replies, err := os.Pipe()
	OK(t, err)
	c.save = save
	c.saved = saved
	cmd.ExtraFiles = []*os.File{requests, replies}
	OK(t, errors.Join(cmd.Start(), requests.Close(), replies.Close()))
	t.Cleanup(func() {
		_ = errors.Join(save.Close(), saved.Close())
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	c.Address = strings.TrimSpace(Must(c.answers.ReadString('\n'))(t))
	return c
}

// Attach puts a radio on the cable: as it was left, or new with an RSI and quirks.
func (c BenchCable) Attach(name string, rsi int, quirks ...string) error {
	return c.order(fmt.Sprint("attach ", name, " ", rsi, " ", strings.Join(quirks, " ")))
}

// ChooseKeyset is a radio's user at its menu.
func (c BenchCable) ChooseKeyset(name string, keyset int) error {
	return c.order(fmt.Sprint("keyset ", name, " ", keyset))
}

// Detach takes the radio off.
func (c BenchCable) Detach() error { return c.order("detach") }

func (c BenchCable) order(line string) error {
	if _, err := fmt.Fprintln(c.orders, line); err != nil {
		return err
	}
	_, err := c.answers.ReadString('\n')
	return err
}

// State reads the radio's state, and fails the test if it saw a violation.
func (r BenchRadio) State(t testing.TB) (state BenchState) {
	t.Helper()
	_, _ = r.save.WriteString("\n") // a radio that has exited wrote its state then
	_, _ = r.saved.Read(make([]byte, 1))
	OK(t, json.Unmarshal(Must(os.ReadFile(r.state))(t), &state))
	violations := state.Violations
	for _, radio := range state.Radios {
		violations = append(violations, radio.Violations...)
	}
	if len(violations) > 0 {
		t.Errorf("the radio saw violations: %q", violations)
	}
	return state
}
