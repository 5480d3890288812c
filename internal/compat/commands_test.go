package compat_test

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"keywright/internal/compat"
	. "keywright/internal/testkit"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"old-kwctl": func() { execute(oldCommands()...) },
		"new-kwctl": func() { execute(newCommands()...) },
	})
}

func command(name string, aliases ...string) *cobra.Command {
	nothing := func(*cobra.Command, []string) {}
	return &cobra.Command{Use: name, Short: "Do " + name, Aliases: aliases, Args: cobra.ArbitraryArgs, Run: nothing}
}

func execute(commands ...*cobra.Command) {
	root := command("kwctl")
	root.CompletionOptions.DisableDefaultCmd = true
	root.AddCommand(commands...)
	if err := root.Execute(); err != nil {
		os.Exit(2)
	}
}

func oldCommands() []*cobra.Command {
	load := command("load", "fill")
	load.Flags().BoolP("yes", "y", false, "")
	load.Flags().Bool("all", false, "")
	load.Flags().Bool("changed", false, "")
	load.Flags().String("port", "", "")
	load.Flags().String("days", "", "`7|never`")
	load.Flags().String("hidden", "", "")
	return []*cobra.Command{load, command("demo"), command("enrol")}
}

func newCommands() []*cobra.Command {
	load := command("load")
	load.Flags().Bool("yes", false, "")
	load.Flags().String("all", "", "")
	load.Flags().Bool("port", false, "")
	load.Flags().Int("days", 0, "")
	load.Flags().String("hidden", "", "")
	load.Flag("hidden").Hidden = true
	return []*cobra.Command{load, command("enroll", "enrol")}
}

func TestEachBreakOfTheCommandLineIsNamed(t *testing.T) {
	old := Must(exec.LookPath("old-kwctl"))(t)
	now := Must(exec.LookPath("new-kwctl"))(t)
	var faults []error
	for _, c := range Must(compat.Commands(old))(t) {
		OK(t, c.Check(old))
		faults = append(faults, c.Check(now))
	}
	err := errors.Join(faults...)
	want := []string{
		"kwctl demo: the command is gone",
		"kwctl load: the alias fill is gone",
		"kwctl load: --all now needs a value",
		"kwctl load: --changed is refused",
		"kwctl load: --days never is refused",
		"kwctl load: --port no longer takes a value",
		"kwctl load: -y is refused",
	}
	ErrorHas(t, err, want...)
	// A flag that is only hidden, and a name that became an alias, still work.
	Equal(t, len(want), strings.Count(err.Error(), "\n")+1)
}
