package gui

import (
	"os"
	"testing"

	. "keywright/internal/testkit"
)

func TestAnImportSaysHowItReadEachColumn(t *testing.T) {
	d := vaultDriver(t)
	d.drop(Path("field/roster-own-headers.csv"))
	d.see("Import 2 radios?", `"RID" as unit-id`)
	d.tap("Import")

	OK(t, os.WriteFile(d.path("assets.csv"), []byte("Name,Serial,Lost?\nSpare,100TST0009,Y\n"), 0o600))
	d.drop(d.path("assets.csv"))
	d.see(`"Lost?", was not read, and it may bear on a status`)
	Equal(t, 2, len(Must(d.station().Radios())(t)))
}
