// Package fips says which copy of Go's cryptographic module a program was built
// with, and whether that runs in its approved mode. See docs/fips.md.
package fips

import (
	"crypto/fips140"
	"errors"
	"runtime/debug"
)

// Describe names the module and its mode, in one line.
func Describe() string {
	mode := "off"
	if fips140.Enabled() {
		mode = "on"
	}
	return "Go Cryptographic Module " + module() + ", approved mode " + mode
}

func module() string {
	version := fips140.Version()
	if version == "latest" {
		return "as in the toolchain (not a certified version)"
	}
	// Only the build's record tells two copies of one version apart.
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "GOFIPS140" {
				return setting.Value
			}
		}
	}
	return version
}

// Check refuses the mode in which Go panics at whatever lies outside the
// module, since that could stop a program halfway through keying a radio.
func Check() error {
	if fips140.Enforced() {
		return errors.New("GODEBUG has fips140=only, which forbids ciphers that the vault and P25 need; " +
			"for approved mode, set GODEBUG=fips140=on")
	}
	return nil
}
