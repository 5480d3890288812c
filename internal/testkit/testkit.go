// Package testkit holds what the tests of several packages need: sample
// files, and the third-party radio of the interoperability tests.
package testkit

import (
	"encoding/hex"
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// Root is the top folder of the source tree.
func Root() string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..")
}

// Path names a file under the tree's testdata folder.
func Path(name string) string { return filepath.Join(Root(), "testdata", name) }

// Read returns a file under the tree's testdata folder.
func Read(t testing.TB, name string) []byte {
	t.Helper()
	return Must(os.ReadFile(Path(name)))(t)
}

// Interop names a file in the folder of outside material, or skips the test.
func Interop(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("KEYWRIGHT_INTEROP")
	if folder == "" {
		t.Skip("set KEYWRIGHT_INTEROP to the folder of outside samples and tools to run this test")
	}
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(Root(), folder)
	}
	return filepath.Join(folder, name)
}

// Hex decodes a literal, ignoring spaces.
func Hex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// T is the part of testing.T that property tests also have.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// OK ends the test on an error.
func OK(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

// Must unwraps a call's result: Must(f())(t).
func Must[V any](v V, err error) func(T) V {
	return func(t T) V {
		t.Helper()
		OK(t, err)
		return v
	}
}

// ErrorHas ends the test unless err mentions every phrase.
func ErrorHas(t T, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one with %q", phrases)
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Fatalf("error %q lacks %q", err, phrase)
		}
	}
}

// SeedProperties makes property tests repeatable, unless -rapid.seed is given.
func SeedProperties() {
	if seed := flag.Lookup("rapid.seed"); seed != nil && seed.Value.String() == "0" {
		_ = seed.Value.Set("25")
	}
}

// Equal ends the test unless two values are deeply equal.
func Equal[V any](t T, want, got V) {
	t.Helper()
	if difference := gocmp.Diff(want, got, cmpopts.EquateEmpty()); difference != "" {
		t.Fatalf("-want +got:\n%s", difference)
	}
}

const memoryFolder = "/dev/shm"

// MemoryDir is a temporary folder, in memory where the system has such a place.
// It is for tests that would spend most of their time waiting for the disk.
func MemoryDir(t testing.TB) string {
	if !hasRoomInMemory() {
		return t.TempDir()
	}
	folder, err := os.MkdirTemp(memoryFolder, "keywright-test-")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { OK(t, os.RemoveAll(folder)) })
	return folder
}
