package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "keywright/internal/testkit"
)

var (
	pageInTable = regexp.MustCompile(`\| \[.*\]\((docs/.*\.md)\)`)
	shellBlock  = regexp.MustCompile("(?s)```sh\n(.*?)```")
)

// matchesIn returns the first group of each match in a file of the source tree.
func matchesIn(t *testing.T, name string, pattern *regexp.Regexp) []string {
	text := Must(os.ReadFile(filepath.Join(Root(), name)))(t)
	var groups []string
	for _, match := range pattern.FindAllSubmatch(text, -1) {
		groups = append(groups, string(match[1]))
	}
	return groups
}

// TestTheManualsCommandsWork runs them in the order of the README's table.
func TestTheManualsCommandsWork(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for _, name := range []string{"examples", "testdata", "LICENSE"} {
		OK(t, os.Symlink(filepath.Join(Root(), name), filepath.Join(folder, name)))
	}
	for _, name := range []string{"passphrase", "container.txt", "kwradio-1.3.0"} {
		OK(t, os.WriteFile(filepath.Join(folder, name), []byte("correct horse\n"), 0o600))
	}
	env := append(os.Environ(),
		"KEYWRIGHT_VAULT=vault.db", "KEYWRIGHT_PASSPHRASE_FILE=passphrase", "GORACE=atexit_sleep_ms=0")
	ran := 0
	for _, page := range matchesIn(t, "README.md", pageInTable) {
		blocks := matchesIn(t, page, shellBlock)
		for line := range strings.Lines(strings.Join(blocks, "")) {
			if !strings.HasPrefix(line, "kwctl ") {
				continue
			}
			cmd := exec.Command("sh", "-c", line)
			cmd.Dir = folder
			cmd.Env = env
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%s: %s%v\n%s", page, line, err, out)
			}
			ran++
		}
	}
	Equal(t, true, ran > 50)
}
