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
	ran := 0
	for _, page := range regexp.MustCompile(`\| \[.*\]\((docs/.*\.md)\)`).FindAllSubmatch(Must(os.ReadFile(Root()+"/README.md"))(t), -1) {
		text := Must(os.ReadFile(filepath.Join(Root(), string(page[1]))))(t)
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(text, -1) {
			for line := range strings.Lines(string(block[1])) {
				if !strings.HasPrefix(line, "kwctl ") {
					continue
				}
				cmd := exec.Command("sh", "-c", line)
				cmd.Dir, cmd.Env = folder, append(os.Environ(), "KEYWRIGHT_VAULT=vault.db", "KEYWRIGHT_PASSPHRASE_FILE=passphrase", "GORACE=atexit_sleep_ms=0")
				if out, err := cmd.CombinedOutput(); err != nil {
					t.Fatalf("%s: %s%v\n%s", page[1], line, err, out)
				}
				ran++
			}
		}
	}
	Equal(t, true, ran > 50)
}
