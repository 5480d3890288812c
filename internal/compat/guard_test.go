//go:build compat

package compat_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/internal/compat"
	"keywright/internal/compat/goapi"
	. "keywright/internal/testkit"
)

// A release is one that has been unpacked and built.
type release struct {
	compat.Programs
	commit, source string
	commands       []compat.Command
	// scenarios are its own, and those of the releases before it.
	scenarios []string
}

func TestReleases(t *testing.T) {
	cache := filepath.Join(Must(os.UserCacheDir())(t), "keywright", "releases")
	today := Must(compat.Build(Root(), t.TempDir()))(t)
	var scenarios []string
	for _, commit := range compat.Releases {
		scenarios = append(scenarios, Must(filepath.Glob(filepath.Join("testdata", commit, "*.txtar")))(t)...)
		t.Run(commit, func(t *testing.T) {
			if len(scenarios) == 0 {
				t.Fatal("there are no scenarios")
			}
			r := release{commit: commit, scenarios: scenarios}
			r.source = Must(compat.Source(Root(), commit, cache))(t)
			r.Programs = Must(compat.Build(r.source, t.TempDir()))(t)
			r.commands = Must(compat.Commands(r.Kwctl))(t)

			t.Run("go", r.checkGoNames)
			t.Run("commands", func(t *testing.T) { r.checkCommands(t, today) })
			t.Run("scenarios", func(t *testing.T) { r.checkScenarios(t, today) })
			if commit == compat.Releases[0] {
				t.Run("approved-mode", func(t *testing.T) { r.checkApprovedMode(t, today) })
			}
		})
	}
}

// checkApprovedMode needs the first release, whose radios have no key exchange that the mode allows.
func (r release) checkApprovedMode(t *testing.T, today compat.Programs) {
	t.Parallel()
	p := performance{release: r, cast: today, file: filepath.Join("testdata", "approved-mode.txtar")}
	p.play(t)
}

func (r release) checkGoNames(t *testing.T) {
	t.Parallel()
	program := Must(goapi.Generate(r.source))(t)
	corrected := Must(os.ReadFile(filepath.Join("testdata", r.commit, "corrected.txt")))(t)
	for line := range strings.Lines(string(corrected)) {
		claim := strings.TrimSpace(line)
		if claim == "" || strings.HasPrefix(claim, "#") {
			continue
		}
		if !program.Waive(claim) {
			t.Errorf("corrected.txt has %q, which the guard does not claim", claim)
		}
	}
	t.Logf("%d uses", len(program.Uses))
	if err := program.Check(Root(), t.TempDir()); err != nil {
		t.Errorf("a program written against the release no longer works: %v", err)
	}
}

func (r release) checkCommands(t *testing.T, today compat.Programs) {
	t.Parallel()
	flags := 0
	for _, command := range r.commands {
		flags += len(command.Flags)
		if err := command.Check(today.Kwctl); err != nil {
			t.Error(err)
		}
	}
	t.Logf("%d commands, with %d flags in all", len(r.commands), flags)
	if flags < len(r.commands) || len(r.commands) < 2 {
		t.Error("the release's help was misread")
	}
}

func (r release) checkScenarios(t *testing.T, today compat.Programs) {
	t.Parallel()
	var originals []*performance
	for _, file := range r.scenarios {
		original := &performance{release: r, cast: r.Programs, file: file}
		originals = append(originals, original)
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txtar"), func(t *testing.T) {
			t.Parallel()
			r.checkScenario(t, original, today)
		})
	}
	// Only a cleanup waits for parallel subtests.
	t.Cleanup(func() {
		var played []step
		for _, original := range originals {
			if len(original.steps) == 0 || t.Failed() {
				return // it was skipped, left out with -run, or cut short
			}
			played = append(played, original.steps...)
		}
		t.Logf("%d steps", len(played))
		r.checkCoverage(t, played)
	})
}

// checkScenario has the release play a scenario, and then today's programs:
// together and, where there is a radio, each with the release's other.
func (r release) checkScenario(t *testing.T, original *performance, today compat.Programs) {
	if !t.Run("released", original.play) {
		return
	}
	casts := map[string]compat.Programs{"today": today}
	if original.startedRadio {
		casts["released-kwctl"] = compat.Programs{Kwctl: r.Kwctl, Kwradio: today.Kwradio}
		casts["released-kwradio"] = compat.Programs{Kwctl: today.Kwctl, Kwradio: r.Kwradio}
	}
	for name, cast := range casts {
		again := &performance{release: r, cast: cast, file: original.file, original: original}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			again.play(t)
		})
	}
}

// checkCoverage insists that the scenarios run each command, with each flag.
func (r release) checkCoverage(t *testing.T, played []step) {
	// These mean the same to every command, so one use is enough.
	shared := []string{"link", "radio", "trace", "help"}
	all := wordsAfter(nil, played)
	unplayed := map[string]bool{}
	for _, command := range r.commands {
		if len(command.Children) > 0 && len(command.Path) > 0 {
			continue
		}
		own := wordsAfter(command.Path, played)
		if len(own) == 0 {
			unplayed[command.String()] = true
		}
		for _, flag := range command.Flags {
			words, use := own, command.String()+" --"+flag.Name
			if flag.Inherited || len(command.Path) == 0 || slices.Contains(shared, flag.Name) {
				words, use = all, "--"+flag.Name
			}
			if !slices.Contains(words, "--"+flag.Name) {
				unplayed[use] = true
			}
		}
	}
	for _, use := range slices.Sorted(maps.Keys(unplayed)) {
		t.Errorf("no scenario runs kwctl %s", use)
	}
}

// wordsAfter gathers the arguments of the steps that start with a path.
func wordsAfter(path []string, played []step) []string {
	var words []string
	for _, s := range played {
		if len(s.args) >= len(path) && slices.Equal(s.args[:len(path)], path) {
			words = append(words, s.args...)
		}
	}
	return words
}
