package gui

import (
	"testing"

	"keywright/internal/version"
)

func TestAboutNamesTheModuleAndClaimsNoValidation(t *testing.T) {
	d := vaultDriver(t)
	d.choose("Help", "About Keywright")
	d.see("Keywright "+version.Number, "Go Cryptographic Module", "approved mode off", "not FIPS validated")
}
