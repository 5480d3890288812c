package station_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"keywright/app/station"
	"keywright/app/station/internal/message"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file has the ways in which a radio could be left unable to talk.

func TestUnlikeRadiosTalkThroughTwoRotationsAndALoss(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(3)
	h.addRadio("stolen")
	for i, kind := range unlikeKinds {
		h.addRadio(fmt.Sprint("r", i), strings.Fields(kind)...)
	}
	h.syncAll()
	for _, names := range [][]string{nil, {"K1"}, nil} {
		h.finish(h.rotate(station.Staging{}, names...).Job)
		h.wantTalking(h.radios...)
	}
	h.finish(h.lose("stolen").Job)
	h.wantTalking(h.radios[1:]...)
	for _, talk := range Must(h.s.AuditTalk())(t) {
		Equal(t, 1, len(talk.Sides))
		Equal(t, len(h.radios)-1, len(talk.Sides[0].Radios))
		Equal(t, 0, len(talk.Mute)+len(talk.Sides[0].Deaf))
	}
}

func TestARadioKeepsItsLiveKeyUntilTheChangeover(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(2)
	for _, quirk := range []string{"one-keyset", "no-changeover", "ignores-keyset"} {
		h.addRadio(quirk, quirk)
	}
	h.syncAll()
	old := h.active()
	job := h.rotate(station.Staging{}).Job
	for _, radio := range h.radios {
		h.sync(radio)
		Equal(t, old, talksWith(h.state(radio)))
	}
	cutOff := func() (radios []string) {
		for _, l := range Must(h.s.Job(job))(t).Limited {
			if l.CutOff {
				radios = append(radios, l.Radio)
			}
		}
		return slices.Sorted(slices.Values(radios))
	}
	Equal(t, []string{"ignores-keyset", "one-keyset"}, cutOff())
	Must(h.s.AdvanceJob(h.officer(), job))(t)
	Equal(t, []string{"ignores-keyset", "one-keyset"}, cutOff())
	h.finish(job)
	h.wantTalking(h.radios...)
}

func TestARadioTalksWithEveryKeyThatItCanTake(t *testing.T) {
	t.Parallel()
	const desSLN = 100
	h := newShop(t)
	h.addKey("Legacy", p25.KeyInfo{SLN: desSLN, Algorithm: p25.DES})
	h.addKeys(2)
	h.addRadio("old", "aes-only")
	h.addRadio("stopping", "aes-only", "stops-at-refusal")
	h.syncAll()
	h.finish(h.rotate(station.Staging{}).Job)
	h.addRadio("new", "aes-only")
	Equal(t, []p25.SLN{desSLN}, h.sync("new").After.Mute)
	want := h.active()
	delete(want, desSLN)
	for _, radio := range h.radios {
		Equal(t, want, talksWith(h.state(radio)))
		audit := Must(h.s.AuditRecord(radio))(t)
		Equal(t, []p25.SLN{desSLN}, audit.Mute)
		Equal(t, false, audit.OK)
	}

	Must(h.s.EditAbilities(station.AbilitiesOf{Radio: "old"}, station.AbilitiesEdit{LeftOut: &[]p25.SLN{desSLN}}))(t)
	Equal(t, true, h.sync("old").After.OK)
	Must(h.s.EditRadio("new", false, station.RadioEdit{Model: new("XTS")}))(t)
	Must(h.s.EditAbilities(station.AbilitiesOf{Model: "XTS"}, station.AbilitiesEdit{LeftOut: &[]p25.SLN{desSLN}}))(t)
	Equal(t, true, h.sync("new").After.OK)
}

// The radio has no keyset for crypto group 2, and its refusal does not say so.
func TestAJobEndsThoughARadioRefusesAKeyForNoKnownReason(t *testing.T) {
	t.Parallel()
	const refusedSLN = 2<<12 + 1
	for _, method := range []store.Method{store.ByCable, store.AtOnce} {
		h := newShop(t)
		h.addKeys(1)
		h.addKey("Far", p25.KeyInfo{SLN: refusedSLN})
		h.addRadio("refusing", "crypto-groups")
		h.addRadio("willing")
		h.syncAll()
		h.finish(h.rotate(station.Staging{Method: method}).Job)
		h.wantTalking("willing")
		want := h.active()
		delete(want, refusedSLN)
		Equal(t, want, talksWith(h.state("refusing")))
		Equal(t, []p25.SLN{refusedSLN}, Must(h.s.AuditRecord("refusing"))(t).Mute)
	}
}

func TestAJobDoesNotWaitForAKeyThatWasLoadedByHandIntoAnIdleKeyset(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addRadio("planned")
	h.syncAll()
	first := h.rotate(station.Staging{}).Job
	for range 2 {
		h.syncAll()
		Must(h.s.AdvanceJob(h.officer(), first))(t)
	}
	second := h.rotate(station.Staging{Method: store.AtOnce})
	h.addRadio("unplanned")
	Must(h.s.EditRadio("unplanned", false, station.RadioEdit{Groups: &[]string{}}))(t)
	h.attach("unplanned")
	target := station.Target{Port: h.cable.Address, Link: station.KFDshield, Officer: h.officer()}
	newest := station.Selection{Names: []string{second.Successions[0].New.Name}}
	Must(h.s.LoadKeys(t.Context(), target, station.Load{Selection: newest}))(t)
	Equal(t, 0, len(talksWith(h.state("unplanned"))))
	h.finish(first)
	h.finish(second.Job)
}

func TestARotationGoesByTheFleetAsItIsAfterItsQuestion(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addRadio("late", "keyset-2")
	keysFirst := station.Officer{Confirm: func(station.Question) bool {
		h.syncAll()
		return true
	}}
	rotated := Must(h.s.StartRotation(keysFirst, station.Rotation{Selection: station.Selection{All: true}}))(t)
	Equal(t, p25.Keyset(1), rotated.Successions[0].New.Keyset)
}

func TestAFullRadioGivesItsOwnReason(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(22)
	h.addRadio("r", "stops-at-refusal", "capacity-20")
	synced := h.sync("r")
	Equal(t, 20, len(talksWith(h.state("r"))))
	Equal(t, 0, synced.After.Counts[station.Unknown])
	Equal(t, 2, len(synced.After.Mute))
	Equal(t, 20, Must(h.s.Radio("r"))(t).Abilities.Room)
}

func TestAFullRadioHasStolenKeysReplacedInPlace(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(11)
	h.addRadio("small", "capacity-20")
	h.addRadio("roomy")
	h.syncAll()
	job := h.rotate(station.Staging{}).Job
	for range 2 {
		h.sync("roomy")
		Must(h.s.AdvanceJob(h.officer(), job))(t)
	}
	var old []string
	for i := range 11 {
		old = append(old, fmt.Sprint("K", i+1))
	}
	OK(t, h.s.EndKeys(h.officer(), old, store.Compromised))
	h.sync("small")
	h.wantTalking("small")
	Equal(t, 11, len(h.state("small").Keys))
}

func TestEachCryptoGroupChangesOverByItself(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addKey("Second", p25.KeyInfo{SLN: 4098, Keyset: 17})
	h.addRadio("r", "crypto-groups")
	h.syncAll()
	h.finish(h.rotate(station.Staging{}, "Second").Job)
	Equal(t, []int{1, 18}, h.state("r").ActiveKeysets)
	h.wantTalking("r")

	h.shown = nil
	h.addKey("Mismatched", p25.KeyInfo{SLN: 200, Keyset: 17})
	Equal(t, true, h.wasShown(message.Warning))
}

func TestACompromisedKeyIsFollowedBeforeItIsErased(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.addRadio("r")
	h.syncAll()
	old := h.active()
	OK(t, h.s.EndKeys(h.officer(), []string{"K1"}, store.Compromised))
	Equal(t, false, h.sync("r").After.OK)
	Equal(t, old, talksWith(h.state("r")))
	h.finish(Must(h.s.Job(""))(t).ID)
	Equal(t, 1, len(h.active()))
	h.wantTalking("r")
}

func TestAnIssuersKeyStaysUntilThereIsAnother(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	first, _ := h.importFromState("State", 4001)
	for _, radio := range []string{"a", "b", "r"} {
		h.addRadio(radio)
	}
	h.syncAll()
	h.lose("a")
	h.importFromState("State 2", 4002)
	h.lose("b")
	h.sync("r")
	Equal(t, map[p25.SLN]string{stateSLN: first}, talksWith(h.state("r")))
	h.importFromState("State 3", 4003)
	h.sync("r")
	h.wantTalking("r")
}

func TestOurKeyIDsKeepClearOfAnIssuers(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(1)
	h.importFromState("State", 4001)
	h.addRadio("r")
	h.syncAll()
	job := h.rotate(station.Staging{}).Job
	h.importFromState("State 2", 4002)
	h.follow(job, h.wantNoClash)
	h.wantTalking("r")
}

func TestNoSyncPutsAClashOfKeyIDsIntoARadio(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKey("Patrol", p25.KeyInfo{SLN: 101, KeyID: 4001})
	h.addRadio("r")
	h.syncAll()
	want := h.active()
	_, imported := h.importFromState("State", 4001)
	wantClashNamed(t, imported)
	Equal(t, []p25.SLN{stateSLN}, h.sync("r").After.Mute)
	Equal(t, want, talksWith(h.state("r")))

	h.attach("r")
	unattended := station.Target{Port: h.cable.Address}
	_, err := h.s.LoadKeys(ctx, unattended, station.Load{Selection: station.Selection{Names: []string{"State"}}})
	Equal(t, true, err != nil)
	h.wantNoClash()
}

func TestAnImportNamesAClashWithinItsFile(t *testing.T) {
	t.Parallel()
	file := Must(os.ReadFile(Interop(t, "samples/field-2/same-key-id.csv")))(t)
	wantClashNamed(t, Must(newStation(t).ImportKeys(file, station.KeyImport{}))(t))
}

func wantClashNamed(t *testing.T, imported station.Imported) {
	isNamed := func(note string) bool { return strings.Contains(note, "has the same key ID as") }
	Equal(t, true, slices.ContainsFunc(imported.Notes, isNamed))
}

func TestANextKeyWithTheSameIDIsReplacedInPlace(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.importFromState("State", 4001)
	h.addRadio("r")
	h.syncAll()
	id := h.rotate(station.Staging{}).Job
	h.importFromState("State 2", 4001)
	h.shown = nil
	Equal(t, station.JobDone, h.follow(id, h.wantNoClash).Stage)
	Equal(t, true, h.wasShown(message.CutsOff))
	h.wantTalking("r")
}

func TestARotationNeverReusesALiveKeyID(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	OK(t, h.s.SetKeyIDs(store.KeyIDRange{Low: 11, High: 14}))
	h.addKey("A", p25.KeyInfo{SLN: 101, KeyID: 13})
	h.addKey("B", p25.KeyInfo{SLN: 102, KeyID: 14})
	h.addRadio("r")
	h.syncAll()
	job := h.rotate(station.Staging{}).Job
	var ids []p25.KeyID
	for _, key := range Must(h.s.Keys())(t) {
		ids = append(ids, key.KeyID)
	}
	Equal(t, []p25.KeyID{11, 12, 13, 14}, slices.Sorted(slices.Values(ids)))
	h.finish(job)

	// The radio still has the old keys in its idle keyset.
	_, err := h.s.StartRotation(h.officer(), station.Rotation{Selection: station.Selection{All: true}})
	ErrorHas(t, err, "key ID")
	h.sync("r")
	h.follow(h.rotate(station.Staging{}).Job, h.wantNoClash)
	h.wantTalking("r")
}

func TestAJobKeepsItsIDWhenItsNewKeyIsCompromised(t *testing.T) {
	t.Parallel()
	h := newShop(t)
	h.addKeys(2)
	h.addRadio("r")
	h.syncAll()
	rotated := h.rotate(station.Staging{})
	h.sync("r")
	OK(t, h.s.EndKeys(h.officer(), []string{rotated.Successions[0].New.Name}, store.Compromised))
	Equal(t, rotated.Job, Must(h.s.Job(rotated.Job))(t).ID)
	for _, job := range slices.Backward(Must(h.s.Jobs())(t)) {
		h.finish(job.ID)
	}
	h.wantTalking("r")
}

func TestOurOwnKeyOnAnInteroperabilitySLNDrawsAWarning(t *testing.T) {
	t.Parallel()
	for sln, isReserved := range map[p25.SLN]bool{1: true, 20: true, 21: false} {
		h := shop{t: t, s: newStation(t)}
		key := keyloader.Key{Name: "K", KeyInfo: p25.KeyInfo{SLN: sln, KeyID: 1, Algorithm: p25.AES256}}
		Must(h.s.AddKey(h.officer(), key, 0))(t)
		Equal(t, isReserved, h.wasShown(message.Warning))
	}
}
