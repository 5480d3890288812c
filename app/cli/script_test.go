package cli_test

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"keywright/app/cli"
	"keywright/devicefw/kwradio"
	"keywright/internal/passcost"
	. "keywright/internal/testkit"
)

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	testscript.Main(m, map[string]func(){
		"kwctl":            func() { os.Exit(leavePeak(cli.Main())) },
		"age-plugin-token": func() { os.Exit(tokenPlugin()) },
		"kwradio":          func() { os.Exit(kwradio.Main()) },
	})
}

func TestScripts(t *testing.T) { runScripts(t, "testdata") }

// Each mishap is an ordinary sequence that must leave the records true and the keys safe.
func TestMishaps(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("each of its many programs starts slowly there, and TestScripts runs the same code")
	}
	runScripts(t, "testdata/mishaps")
}

func runScripts(t *testing.T, folder string) {
	params := scriptParams()
	params.Dir = folder
	testscript.Run(t, params)
}

func scriptParams() testscript.Params {
	return testscript.Params{
		Setup: func(env *testscript.Env) error {
			env.Setenv("KEYWRIGHT_VAULT", env.WorkDir+"/vault.db")
			env.Setenv("KEYWRIGHT_PASSPHRASE_FILE", env.WorkDir+"/passphrase")
			env.Setenv("KEYWRIGHT_OPERATOR", "officer")
			env.Setenv("DATA", Path(""))
			env.Setenv("ROOT", Root())
			env.Values[testKey{}] = env.T()
			env.Setenv("GOGC", "800") // a short run's collections are a sixth of its time
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return os.WriteFile(env.WorkDir+"/passphrase", []byte("correct horse\n"), 0o600)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"bench-radio": benchRadio,
			"each":        each,
			"exits":       exits,
			"flip":        flip,
			"sql":         runSQL,
			"cut":         cutTail,
			"keep":        keep,
			"keyed":       keyed,
			"patrol":      patrol,
			"simulator":   simulator,
			"unzip":       unzip,
		},
	}
}

// exits STATUS PROGRAM ARG... insists on an exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if failure, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
		status = failure.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d", status)
	}
}

// each FIRST LAST PROGRAM ARG... runs a program for each number, put in place of @.
func each(ts *testscript.TestScript, _ bool, args []string) {
	first, _ := strconv.Atoi(args[0])
	last, _ := strconv.Atoi(args[1])
	for n := first; n <= last; n++ {
		var words []string
		for _, word := range args[3:] {
			words = append(words, strings.ReplaceAll(word, "@", strconv.Itoa(n)))
		}
		ts.Check(ts.Exec(args[2], words...))
	}
}

// patrol makes a vault with one key: Patrol, in group Police.
func patrol(ts *testscript.TestScript, _ bool, _ []string) {
	kwctl(ts, "init")
	kwctl(ts, "key generate --name Patrol --sln 1 --key-id 1 --group Police")
}

// keyed NAME... enrols built-in radios, plans them with Police, and syncs them.
func keyed(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		kwctl(ts, "radio enroll --port sim:"+name+" --name "+name)
		kwctl(ts, "fleet edit "+name+" --groups Police")
		kwctl(ts, "sync --port sim:"+name)
	}
}

func kwctl(ts *testscript.TestScript, line string) {
	ts.Check(ts.Exec("kwctl", strings.Fields(line)...))
}

// unzip FILE unpacks an archive into the script's folder.
func unzip(ts *testscript.TestScript, _ bool, args []string) {
	archive, err := zip.OpenReader(args[0])
	ts.Check(err)
	ts.Check(errors.Join(os.CopyFS(ts.MkAbs("."), archive), archive.Close()))
}

// keep NAME PATTERN sets a variable to the last output's first match.
func keep(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindString(ts.ReadFile("stdout"))
	if match == "" {
		ts.Fatalf("nothing matches %s", args[1])
	}
	ts.Setenv(args[0], match)
}

// simulator NAME ARG... kills any kwradio of that name, starts it again, and
// sets NAME_native, NAME_fill and NAME_dli.
func simulator(ts *testscript.TestScript, _ bool, args []string) {
	name := args[0]
	if pid, err := strconv.Atoi(ts.Getenv(name + "_pid")); err == nil {
		old, _ := os.FindProcess(pid)
		ts.Check(old.Kill())
		_, _ = old.Wait()
	}
	program := cmp.Or(ts.Getenv("KWRADIO"), "kwradio")
	cmd := exec.Command(program, append([]string{"sim", "--state", ts.MkAbs(name)}, args[1:]...)...)
	cmd.Env = append(os.Environ(), "GODEBUG="+ts.Getenv("GODEBUG"))
	out, err := cmd.StdoutPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	ts.Defer(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	var ports map[string]string
	ts.Check(json.NewDecoder(bufio.NewReader(out)).Decode(&ports))
	ports["pid"] = strconv.Itoa(cmd.Process.Pid)
	for key, value := range ports {
		ts.Setenv(name+"_"+key, value)
	}
}

// testKey is where a script's own test is kept.
type testKey struct{}

// bench-radio NAME ARG... starts a third-party radio and sets NAME to its port,
// or skips the script where there is none.
func benchRadio(ts *testscript.TestScript, _ bool, args []string) {
	t := ts.Value(testKey{}).(testing.TB)
	radio := StartBenchRadio(t, args[1:]...)
	ts.Defer(func() { radio.State(t) }) // which fails on a violation
	ts.Setenv(args[0], radio.Address)
}

func TestTheReferenceIsCurrent(t *testing.T) {
	made := Must(exec.Command("kwctl", "manual").Output())(t)
	kept := Must(os.ReadFile(Root() + "/docs/command-line.md"))(t)
	Equal(t, string(made), string(kept))
	metadata := string(Must(os.ReadFile(Root() + "/FyneApp.toml"))(t))
	for _, program := range []string{"kwctl", "kwradio"} {
		shown := strings.Fields(string(Must(exec.Command(program, "--version").Output())(t)))
		Equal(t, true, strings.Contains(metadata, `Version = "`+shown[2]+`"`))
	}
}
