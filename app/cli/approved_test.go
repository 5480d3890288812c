package cli_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var programs = flag.String("programs", "", "run the approved mode's scripts on the programs in this `folder`")

// approvedScripts use every cipher between them.
var approvedScripts = []string{
	"approved-mode", "main-job", "formats-1", "formats-2", "rekey", "authentication", "officers", "kit",
}

// TestApprovedMode runs on built programs, which must have the certified module.
func TestApprovedMode(t *testing.T) {
	if *programs == "" {
		t.Skip("make test-approved runs it")
	}
	params := scriptParams()
	for _, name := range approvedScripts {
		params.Files = append(params.Files, filepath.Join("testdata", name+".txtar"))
	}
	setUp := params.Setup
	params.Setup = func(env *testscript.Env) error {
		env.Setenv("GODEBUG", "fips140=on")
		env.Setenv("PATH", *programs+string(os.PathListSeparator)+env.Getenv("PATH"))
		env.Setenv("KWRADIO", filepath.Join(*programs, "kwradio"))
		env.Setenv("MODULE", `v1\.\d+\.\d+\S*,`)
		return setUp(env)
	}
	testscript.Run(t, params)
}
