package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/remark"
	"keywright/personality/model"
	"keywright/store"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

var preciousKinds = []station.FileKind{
	station.KeyTable, station.KeyContainer, station.PersonalityFile, station.RekeyBundle,
}

// isPrecious reports whether a file holds what may have no other copy.
func isPrecious(path string) bool {
	if store.IsDatabase(path) {
		return true
	}
	data, err := files.Read(path, station.MaxFileSize)
	defer clear(data)
	return err == nil && slices.Contains(preciousKinds, station.Recognize(data))
}

// checkOutput never lets a result replace the vault or its passphrase. It
// asks before replacing a precious file and, with ask, any other.
func (a *app) checkOutput(path string, ask bool) error {
	if store.SameFile(path, a.vaultPath()) {
		return fmt.Errorf("%s is the vault itself; choose another file", path)
	}
	if store.SameFile(path, a.passphrasePath()) {
		return fmt.Errorf("%s holds the vault's passphrase; choose another file", path)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("%s cannot be written: %w; choose a folder that exists", path, err)
	}
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return nil // there is nothing to lose
	}
	if !ask && !isPrecious(path) {
		return nil
	}
	if !a.confirm(station.Question{Action: "Replace the file " + path}) {
		return station.ErrDeclined
	}
	return nil
}

func isAboutTheOfficer(err error) bool {
	return errors.Is(err, station.ErrDeclined) || errors.Is(err, station.ErrForbidden)
}

// inFile puts a file's name before each fault of an error about its contents.
func inFile(path string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || isAboutTheOfficer(err) {
		return err
	}
	var lines []string
	for _, fault := range remark.In(err) {
		start := path + ": "
		if finding, _ := errors.AsType[model.Finding](fault); fault.Place.IsNumbered() || finding.Line > 0 {
			start = path + " "
		}
		lines = append(lines, start+wording.Explain(fault))
	}
	const most = 200
	if len(lines) > most {
		lines = append(lines[:most], fmt.Sprintf("%s: and %d more", path, len(lines)-most))
	}
	return errors.New(strings.Join(lines, "\n"))
}
