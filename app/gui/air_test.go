package gui

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/calls"
	"keywright/serialproto/p25"
)

// dropCalls drops a folder with a log of calls with one key ID, a day apart, and a line that is bad.
func (d *driver) dropCalls(id p25.KeyID, radios ...p25.UnitID) {
	var log string
	for i, radio := range radios {
		day := time.Now().AddDate(0, 0, i+1-len(radios))
		log += calls.Call{Time: day, From: radio, Talkgroup: 101, KeyID: id, Key: []byte{}}.Event(i)
	}
	folder := d.t.TempDir()
	OK(d.t, os.WriteFile(filepath.Join(folder, "events.log"), []byte(log+"cut short\n"), 0o600))
	d.drop(folder)
	d.see("Import recordings and logs")
	d.tap("Import")
}

// newestKeyID is that of the latest generation of a key.
func (d *driver) newestKeyID(name string) (id p25.KeyID) {
	for _, key := range Must(d.station().Keys())(d.t) {
		if key.PlainName() == name {
			id = key.KeyID
		}
	}
	return id
}

func TestTheAirInTheWindow(t *testing.T) {
	d := demoDriver(t)
	d.tap("Heard in the clear on a secure talkgroup", "See the calls")
	d.see("Its call decrypts under Patrol")
	d.tap("Talked clear on secure talkgroup 101", "Dismiss…")
	d.fill("Reason", "a bench test")
	d.tap("Dismiss")
	d.see("Dismissed 1 finding of unit-3")
	d.session.goToRadio("unit-3")
	d.tap("On the air", "Dismissed")
	d.see("Dismissed by demo: a bench test")
	d.tap("Close")

	police := station.Rotation{Selection: station.Selection{Names: []string{"Patrol"}}}
	Must(d.station().StartRotation(station.Officer{Confirm: func(station.Question) bool { return true }}, police))(t)
	d.dropCalls(d.newestKeyID("Patrol"), 6101, 9, 6102, 9)
	d.see("events.log line 5")
	d.tap("Close")
	d.see("Stranger", "Heard on the new keys", "2 of 11")
	d.goTo("Rotation and loss")
	d.see("Heard on the new keys", "unit-2")
	d.goTo("Fleet")
	d.tap("Heard under our keys, and not on the roster")
	d.see("change the key: 9.")
}

func TestTheSimulatorSavesRecordings(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Simulator")
	d.tap("Save recordings…")
	d.fill("Folder", d.path("air"))
	d.tap("Save")
	d.see("Saved 2 recordings")
	d.openFile(Must(filepath.Glob(d.path("air/*")))(t)...)
	d.see("2 dropped items")
	d.tap("Import")
	d.see("2 calls in 2 files: 1 confirmed, 1 difference")
}

func TestOutdatedFindingsAreNotTakenForSilence(t *testing.T) {
	d := rosterDriver(t, "a,S1,,")
	Must(d.station().ImportRoster([]byte("Name,Radio ID\na,101\n"), false))(t)
	at := station.Target{Port: station.SimPrefix + "a", Link: station.KFDshield, Radio: "a"}
	at.Confirm = func(station.Question) bool { return true }
	d.goTo("On the air")
	d.see("Nothing has been heard yet")
	d.dropCalls(d.newestKeyID("Patrol"), 101)
	d.tap("Close")
	d.see("Key ID only")

	Must(d.station().Sync(t.Context(), at, false))(t)
	d.goTo("On the air")
	d.see("Every finding was dismissed, or outdated")
	d.tap("Show outdated and dismissed too", "Outdated")
	d.see("Status|Outdated by a later visit")
}
