package station_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"keywright/app/station"
	"keywright/app/station/internal/message"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
	"keywright/store"
)

// unlikeKinds are quirks of the bench radio.
var unlikeKinds = []string{
	"plain", "keyset-2", "short-pages", "no-keysets", "one-keyset", "no-changeover", "ignores-keyset",
	"erases-old-keyset", "crypto-groups", "capacity-20 stops-at-refusal", "aes-only short-refusal", "no-key-list",
	"no-keysets no-changeover", "keyset-2 erases-old-keyset",
}

func keyedShop(t *testing.T, size int) *shop {
	h := newShop(t)
	h.addKeys(2)
	for i := range size {
		h.addRadio(fmt.Sprint("r", i), strings.Fields(unlikeKinds[i%len(unlikeKinds)])...)
	}
	h.syncAll()
	return h
}

// followers are the radios that a job does not name as unable to follow it.
func (h *shop) followers(job station.Job) []string {
	isLimited := map[string]bool{}
	for _, l := range job.Limited {
		isLimited[l.Radio] = true
	}
	return slices.DeleteFunc(slices.Clone(h.radios), func(radio string) bool { return isLimited[radio] })
}

func (h *shop) wantVisits(radios []string, want int) {
	h.t.Helper()
	h.t.Logf("%d of %d radios follow the method", len(radios), len(h.radios))
	Equal(h.t, true, len(radios) >= len(h.radios)/3)
	for _, radio := range radios {
		if h.visits[radio] != want {
			h.t.Errorf("%s %v took %d visits, not %d", radio, h.quirks[radio], h.visits[radio], want)
		}
	}
	Equal(h.t, true, slices.Max(slices.Collect(maps.Values(h.visits))) <= 2)
	clear(h.visits)
}

// The clock is simulated, so that a date can pass.
func TestTheMethodsTakeTwoOneAndOneVisits(t *testing.T) {
	t.Parallel()
	size := 200
	if UnderRaceDetector {
		size = len(unlikeKinds)
	}
	synctest.Test(t, func(t *testing.T) {
		h := keyedShop(t, size)
		clear(h.visits)

		id := h.rotate(station.Staging{Method: store.ByCable}).Job
		followers := h.followers(Must(h.s.Job(id))(t))
		h.follow(id, func() {})
		h.wantTalking(h.radios...)
		h.wantVisits(followers, 2)

		on := time.Now().AddDate(0, 1, 0)
		id = h.rotate(station.Staging{Method: store.ByDate, On: on}).Job
		followers = h.followers(Must(h.s.Job(id))(t))
		job := h.follow(id, func() { h.wantHearing(h.radios...) })
		Equal(t, station.AwaitDate, job.Advice)
		time.Sleep(time.Until(on))
		for _, radio := range followers {
			OK(t, h.cable.ChooseKeyset(radio, int(job.Choose)))
		}
		h.wantHearing(followers...)
		h.finish(id)
		h.wantTalking(h.radios...)
		h.wantVisits(followers, 1)

		h.finish(h.rotate(station.Staging{Method: store.AtOnce}).Job)
		h.wantTalking(h.radios...)
		h.wantVisits(h.radios, 1)
	})
}

func TestALaterVisitChangesOverARadioWhoseUserForgot(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		h := newShop(t)
		h.addKeys(2)
		for _, radio := range []string{"early", "prompt", "forgetful"} {
			h.addRadio(radio)
		}
		h.syncAll()
		on := time.Now().AddDate(0, 0, 7)
		job := h.follow(h.rotate(station.Staging{Method: store.ByDate, On: on}).Job, func() {})
		OK(t, h.cable.ChooseKeyset("early", int(job.Choose)))
		h.sync("early")
		Equal(t, int(job.Choose), h.state("early").ActiveKeyset)

		time.Sleep(time.Until(on))
		OK(t, h.cable.ChooseKeyset("prompt", int(job.Choose)))
		Equal(t, []string{"forgetful", "prompt"}, slices.Sorted(slices.Values(Must(h.s.Job(job.ID))(t).Declared)))
		h.wantHearing(h.radios...)
		h.syncAll()
		Equal(t, 0, len(Must(h.s.Job(job.ID))(t).Declared))
		h.finish(job.ID)
		h.wantTalking(h.radios...)
	})
}

func TestARadioThatErasesItsOldKeysetIsNamedBeforeADate(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		h := newShop(t)
		h.addKeys(1)
		h.addRadio("erasing", "erases-old-keyset")
		h.addRadio("keeping")
		h.syncAll()
		h.finish(h.rotate(station.Staging{}).Job)
		Equal(t, false, h.wasShown(message.CutsOff))

		on := time.Now().AddDate(0, 0, 7)
		job := h.follow(h.rotate(station.Staging{Method: store.ByDate, On: on}).Job, func() {})
		Equal(t, true, h.wasShown(message.CutsOff))
		Equal(t, []string{"erasing"}, job.Erasing)
	})
}

// Its old keys still lie idle in the radios when the later job starts.
func TestAFinishedRotationStaysFinishedWhenAnotherJobStarts(t *testing.T) {
	t.Parallel()
	on := time.Now().AddDate(0, 0, 7)
	for name, start := range map[string]func(*shop) string{
		"loss":    func(h *shop) string { return h.lose("r0").Job },
		"at once": func(h *shop) string { return h.rotate(station.Staging{Method: store.AtOnce}).Job },
		"cable":   func(h *shop) string { return h.rotate(station.Staging{Method: store.ByCable}).Job },
		"date":    func(h *shop) string { return h.rotate(station.Staging{Method: store.ByDate, On: on}).Job },
	} {
		t.Run(name, func(t *testing.T) {
			h := keyedShop(t, 3)
			first := h.rotate(station.Staging{}).Job
			h.finish(first)
			later := Must(h.s.Job(start(h)))(t)
			Equal(t, station.JobDone, Must(h.s.Job(first))(t).Stage)
			Equal(t, true, slices.Contains(later.Left, "r1") && slices.Contains(later.Left, "r2"))
		})
	}
}

func TestARadioThatAJobWasClosedWithoutCatchesUp(t *testing.T) {
	t.Parallel()
	h := keyedShop(t, 2)
	id := h.rotate(station.Staging{Method: store.AtOnce}).Job
	h.sync("r0")
	_, err := h.s.CloseJob(h.officer(), id, nil)
	ErrorHas(t, err, "r1")
	Equal(t, []string{"r1"}, Must(h.s.CloseJob(h.officer(), id, []string{"r1"}))(t).Exceptions)
	h.sync("r1")
	h.wantTalking(h.radios...)
	Equal(t, 0, len(Must(h.s.Job(id))(t).Exceptions))
}

func TestARotationThatIsCalledOffLeavesTheOldKeys(t *testing.T) {
	t.Parallel()
	h := keyedShop(t, 2)
	old := h.active()
	id := h.rotate(station.Staging{}).Job
	h.sync("r0")
	Equal(t, true, Must(h.s.CallOffJob(h.officer(), id))(t).CalledOff)
	h.syncAll()
	Equal(t, old, h.active())
	h.wantTalking(h.radios...)
	Equal(t, len(old), len(h.state("r0").Keys))
}

func TestAMissingRadioGetsNoKeyAndCompromisesNone(t *testing.T) {
	t.Parallel()
	h := keyedShop(t, 2)
	old := h.active()
	Must(h.s.ReportMissing("r1"))(t)
	Equal(t, old, h.active())
	h.addKey("Later", p25.KeyInfo{SLN: 300})
	h.attach("r1")
	_, err := h.s.Sync(ctx, at(h.cable.Address), false)
	ErrorHas(t, err, "missing")
	Equal(t, old, talksWith(h.state("r1")))
	Must(h.s.ReportFound("r1"))(t)
	h.syncAll()
	h.wantTalking(h.radios...)
}

func TestAStagedLossSplitsNobodyAndKeepsAKeyForAReason(t *testing.T) {
	t.Parallel()
	h := keyedShop(t, 3)
	old := h.active()
	plan := station.LossPlan{Staging: station.Staging{Method: store.ByCable}, Keep: []string{"K2"}}
	_, err := h.s.ReportLoss(h.officer(), station.LossReport{Radio: "r2", Plan: &plan})
	ErrorHas(t, err, "reason")
	plan.Reason = "Shared with the hospital until spring"
	loss := Must(h.s.ReportLoss(h.officer(), station.LossReport{Radio: "r2", Plan: &plan}))(t)
	Equal(t, []string{"K2"}, loss.Kept)
	h.sync("r0")
	h.wantHearing("r0", "r1")
	h.follow(loss.Job, func() { h.wantHearing("r0", "r1") })
	for _, radio := range []string{"r0", "r1"} {
		talks := talksWith(h.state(radio))
		Equal(t, old[102], talks[102])
		Equal(t, true, talks[101] != old[101] && talks[101] != "")
	}
}
