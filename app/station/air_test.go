package station_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/calls"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
	"keywright/store"
)

// onAir is a vault with key Patrol, and other makers' radios r1 to r3, of IDs 1 to 3, that hold it.
type onAir struct {
	*station.Station
	t *testing.T
}

var (
	patrolBytes = Hex("6a1f0c93d2b847e5a09c31f7be6d2480c5739e1b04fa8d62e7b1593c0a4dd816")
	otherBytes  = bytes.Repeat([]byte{7}, 32)
)

func newOnAir(t *testing.T) onAir {
	t.Parallel()
	s := onAir{Station: newStation(t), t: t}
	key := keyloader.Key{Name: "Patrol", Groups: []string{"Police"}, Material: secret.Copy(patrolBytes)}
	key.KeyInfo = p25.KeyInfo{SLN: 1, KeyID: 1, Algorithm: p25.AES256}
	Must(s.AddKey(agreeable, key, 0))(t)
	Must(s.SavePersonality(county(t), ""))(t)
	Must(s.ImportRoster([]byte("Name,Radio ID,Key groups\nr1,1,Police\nr2,2,Police\nr3,3,Police\n"), false))(t)
	s.key("r1", "r2", "r3")
	return s
}

func fillPort(radio string) station.Target {
	return station.Target{Port: station.SimPrefix + radio, Link: station.KFDshield, Radio: radio, Officer: agreeable}
}

func (s onAir) key(radios ...string) {
	for _, radio := range radios {
		Equal(s.t, true, Must(s.Sync(ctx, fillPort(radio), false))(s.t).After.OK)
	}
}

// callIn is a call with Patrol's ID, some hours from now.
func callIn(hours time.Duration, from p25.UnitID, key []byte) calls.Call {
	return calls.Call{Time: time.Now().Add(hours * time.Hour), From: from, Talkgroup: 101, KeyID: 1, Key: key}
}

func recordings(t *testing.T, all ...calls.Call) station.AirImport {
	folder := t.TempDir()
	for i, call := range all {
		OK(t, os.WriteFile(filepath.Join(folder, fmt.Sprint(i)), call.Recording(4), 0o600))
	}
	return station.AirImport{Paths: []string{folder}}
}

func (s onAir) hear(all ...calls.Call) (found []string) {
	for _, f := range Must(s.ImportAir(ctx, recordings(s.t, all...)))(s.t).Findings {
		found = append(found, fmt.Sprint(f.Radio, " ", f.Kind))
	}
	return found
}

func (s onAir) audit(radio string) string { return Must(s.AuditRecord(radio))(s.t).Brief() }

// newKeyCall is a call under the newest key.
func (s onAir) newKeyCall(hours time.Duration, from p25.UnitID) calls.Call {
	keys := Must(s.Keys())(s.t)
	newest := station.Selection{Names: []string{keys[len(keys)-1].Name}}
	file, _, err := s.ExportKeys(agreeable, newest, passphrase)
	OK(s.t, err)
	key := Must(keyfile.ReadContainer(file, passphrase, keyfile.Options{}))(s.t).Keys[0]
	call := callIn(hours, from, key.Material.Reveal())
	call.KeyID = key.KeyID
	return call
}

func TestCallsJoinTheAuditUntilAVisit(t *testing.T) {
	s := newOnAir(t)
	order := recordings(t, callIn(1, 1, patrolBytes), callIn(1, 2, otherBytes), callIn(1, 3, nil))
	Equal(t, true, Must(s.ImportAir(ctx, order))(t).Changed)
	Equal(t, "1 confirmed", s.audit("r1"))
	Equal(t, "1 other-bytes", s.audit("r2"))
	Equal(t, "1 listed; heard in the clear", s.audit("r3"))
	Equal(t, []string{"r2"}, Must(s.AuditTalk())(t)[0].Sides[1].Radios)

	head := Must(s.VerifyLog(""))(t)
	again := Must(s.ImportAir(ctx, order))(t)
	Equal(t, false, again.Changed)
	Equal(t, 3, len(again.Findings))
	Equal(t, head, Must(s.VerifyLog(""))(t))

	// A list of key IDs says nothing of a key's bytes.
	Equal(t, false, Must(s.AuditRadio(ctx, fillPort("r2")))(t).OK)
	Equal(t, true, Must(s.AuditRadio(ctx, fillPort("r3")))(t).OK)
	s.key("r2")
	Must(s.ImportAir(ctx, order))(t)
	Equal(t, "1 listed", s.audit("r2"))
	Equal(t, "1 listed", s.audit("r3"))

	s.hear(callIn(2, 2, otherBytes))
	load := everything
	load.Changed = true
	Equal(t, keyloader.Loaded, Must(s.LoadKeys(ctx, fillPort("r2"), load))(t)[0].Result)
	Equal(t, "1 listed", s.audit("r2"))
}

func TestACallFromBeforeTheKeyWasLoadedIsFoundAndOutdated(t *testing.T) {
	s := newOnAir(t)
	Equal(t, []string{"r2 other-bytes", "r1 confirmed"}, s.hear(callIn(-9, 1, patrolBytes), callIn(-9, 2, otherBytes)))
	Equal(t, "1 listed", s.audit("r2"))
}

func TestCorrectingARadioIDDropsTheOtherIDsCalls(t *testing.T) {
	s := newOnAir(t)
	s.hear(callIn(1, 1, patrolBytes))
	Must(s.EditRadio("r1", false, station.RadioEdit{Holder: new("Ann")}))(t)
	Equal(t, "1 confirmed", s.audit("r1"))
	Must(s.EditRadio("r1", false, station.RadioEdit{UnitID: new(p25.UnitID(11))}))(t)
	Equal(t, "1 listed", s.audit("r1"))
}

func TestADismissalLastsUntilALaterCall(t *testing.T) {
	s := newOnAir(t)
	slip := callIn(1, 1, nil)
	s.hear(slip, callIn(1, 9, patrolBytes), callIn(2, 9, patrolBytes))
	Equal(t, []string{"9"}, Must(s.SummarizeFleet(nil))(t).StrangerIDs())
	_, err := s.DismissAir(station.AirDismissal{Radio: "r1", Reason: " "})
	ErrorHas(t, err, "give the reason")
	_, err = s.DismissAir(station.AirDismissal{Radio: "r2", Reason: "none"})
	ErrorHas(t, err, "no such finding")

	Must(s.DismissAir(station.AirDismissal{Radio: "r1", Reason: "a bench test"}))(t)
	Equal(t, false, Must(s.SummarizeFleet(nil))(t).OK())
	Must(s.DismissAir(station.AirDismissal{Radio: "9", Reason: "the console"}))(t)
	s.hear(slip)
	Equal(t, true, Must(s.SummarizeFleet(nil))(t).OK())
	Mentions(t, PDFPages(t, Must(s.Report(station.ComplianceReport, "", "pdf"))(t))[0], "a bench test", "the console")
	Mentions(t, string(Must(s.Report(station.ComplianceReport, "", "json"))(t)), "a bench test", "the console")

	s.hear(callIn(3, 1, nil))
	Equal(t, "1 listed; heard in the clear", s.audit("r1"))
}

func TestAChangeoverByDateIsCheckedWithNoVisit(t *testing.T) {
	s := newOnAir(t)
	on := time.Now().Add(time.Hour)
	rotation := station.Rotation{Selection: station.Selection{All: true}}
	rotation.Method = store.ByDate
	rotation.On = on
	Must(s.StartRotation(agreeable, rotation))(t)
	s.key("r1", "r2", "r3")
	Equal(t, []string{"r1 confirmed"}, s.hear(callIn(0, 1, patrolBytes)))
	s.passDate()
	Equal(t, []string{"r1", "r2", "r3"}, Must(s.Job(""))(t).Declared)

	Equal(t, []string{"r2 old-key", "r1 confirmed", "r2 confirmed"},
		s.hear(s.newKeyCall(2, 1), callIn(2, 2, patrolBytes)))
	job := Must(s.Job(""))(t)
	Equal(t, []string{"r3"}, job.Declared)
	Equal(t, []string{"r2"}, job.Left)
	Equal(t, p25.Keyset(2), Must(s.AuditRecord("r1"))(t).ActiveKeyset)
	Equal(t, p25.Keyset(1), Must(s.AuditRecord("r2"))(t).ActiveKeyset)

	s.hear(s.newKeyCall(50, 2), s.newKeyCall(50, 3), s.newKeyCall(50, 1))
	job = Must(s.Job(""))(t)
	Equal(t, 0, len(job.Declared)+len(job.Left))
	Equal(t, 2, len(job.Heard))
	Equal(t, station.HeardDay{Day: job.Heard[1].Day, Radios: []string{"r2", "r3"}, Total: 3}, job.Heard[1])
}

func TestACallOnAnExposedKeyIsNotHeardOnTheNewKeys(t *testing.T) {
	s := newOnAir(t)
	Must(s.EditKey("Patrol", station.KeyEdit{Issuer: new("County")}))(t)
	Equal(t, []string{"r1 confirmed"}, s.hear(callIn(0, 1, patrolBytes)))
	Must(s.ReportLost(agreeable, "r3", false))(t)
	job := Must(s.Job(""))(t)
	Equal(t, 1, len(job.Waiting))
	Equal(t, 0, len(job.Heard))
}

// passDate moves the rotation's date into the past, and every visit before that.
func (s onAir) passDate() {
	vault := Must(store.Open(s.Path(), passphrase, "tester"))(s.t)
	OK(s.t, vault.Update(func(tx *store.Tx) error {
		key := Must(tx.Keys())(s.t)[1]
		key.Rotation.On = time.Now().Add(-time.Minute)
		for _, radio := range Must(tx.Radios())(s.t) {
			radio.Seen.At = key.Rotation.On.Add(-time.Hour)
			radio.Seen.KeysetAt = radio.Seen.At
			radio.Heard = nil
			OK(s.t, tx.SaveRadio(&radio))
		}
		return tx.SaveKey(&key)
	}))
	OK(s.t, vault.Close())
}

func TestAKeyIsOldOnlyFromItsChangeover(t *testing.T) {
	s := newOnAir(t)
	Must(s.StartRotation(agreeable, station.Rotation{Selection: station.Selection{All: true}}))(t)
	s.key("r1", "r2", "r3")
	Equal(t, []string{"r1 confirmed"}, s.hear(callIn(1, 1, patrolBytes)))

	wrong := s.newKeyCall(1, 3)
	wrong.Key = otherBytes
	s.hear(wrong)
	Equal(t, []string{"r3"}, Must(s.Job(""))(t).Left)
	s.key("r3")

	Must(s.AdvanceJob(agreeable, ""))(t)
	Equal(t, []string{"r2 old-key", "r1 confirmed", "r2 confirmed"},
		s.hear(callIn(-1, 1, patrolBytes), callIn(1, 2, patrolBytes)))
}

func TestTheAirNeverLowersALossOrChangesAKey(t *testing.T) {
	s := newOnAir(t)
	Must(s.EditRadio("unplanned", true, station.RadioEdit{UnitID: new(p25.UnitID(4))}))(t)
	keys := Must(s.Keys())(t)
	Must(s.ReportMissing("r2"))(t)
	Equal(t, []string{"r2 lost-radio", "r1 other-bytes", "unplanned confirmed"},
		s.hear(callIn(1, 1, otherBytes), callIn(1, 2, patrolBytes), callIn(1, 4, patrolBytes)))
	Equal(t, keys, Must(s.Keys())(t))
	for _, radio := range []string{"r1", "unplanned"} {
		loss := Must(s.ReportLoss(agreeable, station.LossReport{Radio: radio, DryRun: true}))(t)
		Equal(t, []string{"Patrol"}, loss.Exposed)
	}
	Must(s.ReportFound("r2"))(t)
	Equal(t, "1 listed", s.audit("r2"))

	Must(s.ReportLoss(agreeable, station.LossReport{Radio: "r3"}))(t)
	Equal(t, true, Must(s.AuditRecord("r3"))(t).OK)
	s.hear(callIn(1, 3, patrolBytes))
	Equal(t, false, Must(s.AuditRecord("r3"))(t).OK)
}

func TestAnAuditorsImportDecryptsNothing(t *testing.T) {
	s := newOnAir(t)
	OK(t, s.AddOfficer("ada", store.Auditor, passphrase))
	auditor := Must(station.Open(s.Path(), passphrase, "ada"))(t)
	defer func() { OK(t, auditor.Close()) }()
	order := recordings(t, callIn(1, 1, patrolBytes), callIn(1, 2, otherBytes), callIn(1, 3, nil))
	imported := Must(auditor.ImportAir(ctx, order))(t)
	Equal(t, "3 calls in 3 files: 0 confirmed, 1 difference", imported.Summary())
	Mentions(t, imported.Warnings[0], "2 recordings", "an auditor cannot use keys")
	Equal(t, "3 calls in 3 files: 1 confirmed, 2 differences", Must(s.ImportAir(ctx, order))(t).Summary())
	Must(s.VerifyLog(""))(t)
}

func TestAnImportThatIsStoppedKeepsNothing(t *testing.T) {
	s := newOnAir(t)
	stopped, stop := context.WithCancel(ctx)
	stop()
	_, err := s.ImportAir(stopped, recordings(t, callIn(1, 3, nil)))
	ErrorHas(t, err, "canceled")
	Equal(t, 0, len(Must(s.AirFindings())(t)))
}

func TestAKitsLaptopKeysARadioWithOtherBytesAgain(t *testing.T) {
	s := newOnAir(t)
	s.hear(callIn(1, 1, otherBytes), callIn(1, 2, otherBytes))
	far := onAir{Station: newStation(t), t: t}
	address, _, err := far.Address()
	OK(t, err)
	var file []byte
	keep := func(written []byte) error { file = written; return nil }
	kit := Must(s.IssueKit(station.KitOrder{Radios: []string{"r1", "r2"}, To: address, Days: 1}, keep))(t)
	Must(far.OpenKit(agreeable, file, ""))(t)
	Equal(t, "1 other-bytes", far.audit("r1"))
	far.key("r1")
	Must(far.ReturnKit(agreeable, kit.ID, keep))(t)
	Must(s.MergeReturn(agreeable, station.MergeOptions{File: file}))(t)
	Equal(t, "1 listed", s.audit("r1"))
	Equal(t, "1 other-bytes", s.audit("r2"))
}

func TestTheDemoHasAConfirmedRadioAndASlip(t *testing.T) {
	t.Parallel()
	demo := Must(station.NewDemo())(t)
	defer func() { OK(t, demo.Close()) }()
	OK(t, demo.Populate(ctx))
	var found []string
	for _, f := range Must(demo.AirFindings())(t) {
		found = append(found, f.Radio+": "+f.Words()+f.Standing())
	}
	Equal(t, []string{"unit-3: talked clear on secure talkgroup 101", "patrol-1: its call decrypts under Patrol"}, found)
}
