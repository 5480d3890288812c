// Package compat guards two promises: a program or script written against a
// release keeps working, and what a release stored still opens whole.
//
// Nothing about a release is written down here but its commit. The guard
// builds that commit, asks it what it offers, and holds today's tree to that.
// The guard itself is this package's test under the compat build tag; see
// docs/compatibility.md.
package compat

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Releases are the commits that today's tree answers to, oldest first.
var Releases = []string{"b0ad4d2", "46661fd"}

// run returns a program's output, or an error with its complaint.
func run(folder, program string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir = folder
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w: %s", program, args[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return output, nil
}

// Source unpacks a commit of a repository under cache, and returns its folder.
// The folder is the same each time, so that Go's build cache serves it.
func Source(repository, commit, cache string) (string, error) {
	hash, err := run(repository, "git", "rev-parse", "--verify", commit+"^{commit}")
	if err != nil {
		return "", fmt.Errorf("release %s is not in the git history of %s (%w); "+
			"use a full clone, or run `git fetch --unshallow` in a shallow one", commit, repository, err)
	}
	folder := filepath.Join(cache, strings.TrimSpace(string(hash)))
	if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
		return folder, nil
	}
	archive, err := run(repository, "git", "archive", "--format=zip", commit)
	if err != nil {
		return "", err
	}
	return folder, unpack(archive, folder)
}

// unpack makes folder whole or not at all, even beside another run.
func unpack(archive []byte, folder string) error {
	contents, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o700); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(folder), "partial")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(partial) }()
	if err := os.CopyFS(partial, contents); err != nil {
		return err
	}
	if err := os.Rename(partial, folder); err != nil && !os.IsExist(err) {
		return err
	}
	return nil
}

// Programs are the paths of one version's programs.
type Programs struct {
	Kwctl, Kwradio string
}

// CheapVaults is the variable that makes a kwctl from Build give new vaults a
// passphrase that costs nothing to check. Scenarios unlock hundreds of times.
const CheapVaults = "KEYWRIGHT_COMPAT_CHEAP_VAULTS"

const cheapVaultsSource = `package main

import (
	"os"

	"keywright/internal/passcost"
)

func init() {
	if os.Getenv("` + CheapVaults + `") != "" {
		passcost.Current = passcost.Trivial
	}
}
`

// Build compiles the programs of a source tree into the folder out.
func Build(source, out string) (Programs, error) {
	added := filepath.Join(out, "cheap.go")
	if err := os.WriteFile(added, []byte(cheapVaultsSource), 0o600); err != nil {
		return Programs{}, err
	}
	replace := map[string]string{filepath.Join(source, "cmd", "kwctl", "cheap.go"): added}
	description, err := json.Marshal(struct{ Replace map[string]string }{Replace: replace})
	if err != nil {
		return Programs{}, err
	}
	overlay := filepath.Join(out, "overlay.json")
	if err := os.WriteFile(overlay, description, 0o600); err != nil {
		return Programs{}, err
	}
	_, err = run(source, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlay,
		"-o", out, "./cmd/kwctl", "./cmd/kwradio")
	return Programs{Kwctl: filepath.Join(out, "kwctl"), Kwradio: filepath.Join(out, "kwradio")}, err
}
