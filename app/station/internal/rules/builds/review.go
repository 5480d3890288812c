// Package builds holds the rules of firmware: what to ask before a package is
// signed or pushed, what a radio runs, and what it can go back to.
package builds

import (
	"bytes"
	"cmp"
	"debug/buildinfo"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"fmt"
	"regexp"
	"slices"

	"keywright/firmware"
	"keywright/internal/version"
	"keywright/store"
)

// Library is the vault's packages, oldest first.
type Library []store.PackageInfo

// A counter that follows its version has the major and minor numbers at these
// places. A step of so many in either is more likely a slip than a release.
const (
	majorUnit = 1_000_000
	minorUnit = 1_000
	majorJump = 10
	minorJump = 20
)

func isLargeJump(from, to firmware.Counter) bool {
	if to/majorUnit != from/majorUnit {
		return to/majorUnit >= from/majorUnit+majorJump
	}
	return to/minorUnit >= from/minorUnit+minorJump
}

func counterOf(version firmware.Version) firmware.Counter {
	counter, _ := version.Counter() // a malformed version is refused where it is signed
	return counter
}

// Jump is a reason to ask before a radio at a counter takes a package, or empty.
// The library's packages in between make a long way an ordinary one.
func (l Library) Jump(from firmware.Counter, m firmware.Manifest) string {
	for _, p := range l {
		if p.Profile == m.Profile && p.Counter < m.Counter {
			from = max(from, p.Counter)
		}
	}
	if !isLargeJump(from, m.Counter) {
		return ""
	}
	return fmt.Sprintf(
		"its security counter, %d, is far above the last, %d, and a radio that takes it refuses all below it",
		m.Counter, from)
}

// Doubts are the reasons to ask before a package joins the library.
func (l Library) Doubts(m firmware.Manifest) (doubts []string) {
	if jump := l.Jump(counterOf(firmware.FactoryVersion), m); jump != "" {
		doubts = append(doubts, jump)
	}
	if follows := counterOf(m.Version); m.Counter != follows {
		doubts = append(doubts,
			fmt.Sprintf("its security counter is %d, and version %s would give %d", m.Counter, m.Version, follows))
	}
	if used, found := l.Newest(m.Version, m.Profile); found && !slices.Equal(used.Elements, m.Elements) {
		doubts = append(doubts, fmt.Sprintf(
			"version %s is already another image, package %.16s, which keying a radio will replace", m.Version, used.Hash))
	}
	return doubts
}

// Warnings say why a board might not run a release. The simulator takes any bytes.
func Warnings(r firmware.Release) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if isPackage(r.Control) || isPackage(r.DSP) {
		warn("the image is itself a firmware package, which no radio can run")
	}
	if isForAnotherComputer(r.Control) {
		warn("the image is a program for another kind of computer; the board needs Linux on 32-bit ARM")
	}
	if isBuiltAsAnother(r.Control, r.Version) {
		warn("the image was not built as version %s, so the radio will call itself something else", r.Version)
	}
	if cmp.Or(r.Counter, counterOf(r.Version)) < counterOf(firmware.FactoryVersion) {
		warn("it is older than the factory image, %s, so every radio will refuse it", firmware.FactoryVersion)
	}
	return warnings
}

func isPackage(image []byte) bool {
	_, err := firmware.Parse(image)
	return err == nil
}

func isForAnotherComputer(image []byte) bool {
	file := bytes.NewReader(image)
	if program, err := elf.NewFile(file); err == nil {
		return program.Machine != elf.EM_ARM
	}
	if _, err := macho.NewFile(file); err == nil {
		return true
	}
	// Package pe also takes files with no signature at all.
	if !bytes.HasPrefix(image, []byte("MZ")) {
		return false
	}
	_, err := pe.NewFile(file)
	return err == nil
}

var linkedVersion = regexp.MustCompile(`keywright/internal/version\.Number=([^\s'"]+)`)

// isBuiltAsAnother can tell only of Keywright's own programs.
func isBuiltAsAnother(image []byte, claimed firmware.Version) bool {
	build, err := buildinfo.Read(bytes.NewReader(image))
	if err != nil || build.Main.Path != "keywright" {
		return false
	}
	for _, setting := range build.Settings {
		if linked := linkedVersion.FindStringSubmatch(setting.Value); linked != nil {
			return linked[1] != string(claimed)
		}
	}
	// With -trimpath the linker's flags are not recorded. It ends a string
	// that it was given with a zero, and a release's own number has none.
	if claimed == firmware.FactoryVersion || string(claimed) == version.Number {
		return false
	}
	given := regexp.MustCompile(`[^0-9.]` + regexp.QuoteMeta(string(claimed)) + `\x00`)
	return !given.Match(image)
}
