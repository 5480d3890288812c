package history

import (
	"maps"
	"slices"
	"time"

	"keywright/app/station"
	"keywright/app/station/internal/message"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file checks what the radios' users would suffer.

// shownSplit notes whether a question has said that radios will be cut off.
type shownSplit struct{ wasShown bool }

func (s *shownSplit) officer() station.Officer {
	return station.Officer{Confirm: func(q station.Question) bool {
		s.wasShown = s.wasShown || slices.ContainsFunc(q.Items, isCutOff)
		return true
	}}
}

func isCutOff(item station.Item) bool { return item.Kind == message.CutsOff }

// noteShown allows a split on a job's SLNs, if the officer was told of one.
func (w *world) noteShown(shown shownSplit, id string) {
	if !shown.wasShown || id == "" {
		return
	}
	for _, key := range named(w.keys(), get(w.s.Job(id)).Old) {
		w.mayBeSplit[key.SLN] = true
	}
}

// watching is an officer who agrees to everything, and so to a split on some SLNs if a question shows one.
func (w *world) watching(slns []p25.SLN) station.Officer {
	return station.Officer{Confirm: func(q station.Question) bool {
		for _, sln := range slns {
			w.mayBeSplit[sln] = w.mayBeSplit[sln] || !q.Routine || slices.ContainsFunc(q.Items, isCutOff)
		}
		return true
	}}
}

// actByHand is for a step that puts radios, or their records, out of step with the jobs.
func (w *world) actByHand() {
	for _, sln := range ourSLNs {
		w.mayBeSplit[sln] = true
	}
}

// deafness is one radio that cannot hear another on an SLN.
type deafness struct {
	listener, talker string
	sln              p25.SLN
}

// deafnesses leaves out radios that talk with another loader's key, or none.
func (w *world) deafnesses() map[deafness]bool {
	found := map[deafness]bool{}
	for _, sln := range ourSLNs {
		for _, talker := range w.radios {
			for _, listener := range w.radios {
				said, _ := talker.talksOn(sln)
				own, _ := listener.talksOn(sln)
				if said.isOurs && own.isOurs && !talker.isAway() && !listener.isAway() {
					found[deafness{listener: listener.name, talker: talker.name, sln: sln}] = !listener.hears(said)
				}
			}
		}
	}
	return found
}

// forgetHealedSplits holds syncs to the rule again on each SLN where all is well.
func (w *world) forgetHealedSplits(keys []store.Key, jobs []station.Job, audits map[string]station.Audit) {
	for _, r := range w.radios {
		if !r.isAway() && (!audits[r.name].OK || audits[r.name].Declared || len(r.meddled) > 0 || w.hasUnreported(r)) {
			return
		}
	}
	isUnsettled := map[p25.SLN]bool{}
	for _, job := range jobs {
		for _, key := range named(keys, job.Old) {
			isUnsettled[key.SLN] = isUnsettled[key.SLN] || job.Stage != station.JobDone
		}
	}
	for d, isDeaf := range w.deafnesses() {
		isUnsettled[d.sln] = isUnsettled[d.sln] || isDeaf
	}
	maps.DeleteFunc(w.mayBeSplit, func(sln p25.SLN, _ bool) bool { return !isUnsettled[sln] })
}

// checkTalkAfterSync holds even where the cable was pulled.
func (w *world) checkTalkAfterSync(r *radio, before syncStart, synced station.Synced) {
	if len(synced.Cannot) > 0 {
		w.actByHand() // its result has said so
	}
	for d, isDeaf := range w.deafnesses() {
		wasDeaf, wasThere := before.deaf[d]
		// Cut off half way, a radio may have yet to get back the keys that it only hears.
		isUnfinished := synced.After == nil && d.listener == r.name
		if isDeaf && wasThere && !wasDeaf && !w.mayBeSplit[d.sln] && !isUnfinished {
			fail("after the sync of %s, %s cannot hear %s on SLN/CKR %d, and the officer was not shown that",
				r.name, d.listener, d.talker, d.sln)
		}
	}
	for slot, key := range r.keys {
		for otherSlot, other := range r.keys {
			isNew := before.keys[slot] != key || before.keys[otherSlot] != other
			isClash := key.KeyID == other.KeyID && key.Algorithm == other.Algorithm && key.bytes != other.bytes
			isKnowable := !r.hidesKeys || !r.meddled[slot] && !r.meddled[otherSlot] && !w.hasUnreported(r)
			if isNew && isClash && isKnowable && slot.SLN.IsKEK() == otherSlot.SLN.IsKEK() {
				fail("the sync left %s with two keys of ID %d, in %v and %v", r.name, key.KeyID, slot, otherSlot)
			}
		}
	}
	w.checkUsersChangeover(r, before)
	w.checkLastKeyKept(r, before)
}

// checkLastKeyKept wants a radio to go on talking with a compromised key, until its SLN has another.
func (w *world) checkLastKeyKept(r *radio, before syncStart) {
	plan := get(w.s.Radio(r.name)).Plan.Groups
	keys := w.keys()
	for _, key := range keys {
		isOther := func(k store.Key) bool { return k.SLN == key.SLN && (k.Ref > key.Ref || k.Status == store.Active) }
		isLast := key.Status == store.Compromised && !w.retired[key.CheckValue] && !slices.ContainsFunc(keys, isOther)
		if !isLast || !station.InGroups(key, plan) || before.talked[key.SLN].bytes != key.CheckValue {
			continue
		}
		if _, hasKey := r.talksOn(key.SLN); !hasKey {
			fail("the sync erased %q from %s, and SLN/CKR %d has no other key", key.Name, r.name, key.SLN)
		}
	}
}

func (w *world) checkUsersChangeover(r *radio, before syncStart) {
	plan := get(w.s.Radio(r.name)).Plan.Groups
	keys := w.keys()
	for _, key := range keys {
		isFollowed := slices.ContainsFunc(keys, func(next store.Key) bool { return next.Replaces == key.Ref })
		isPast := key.Rotation.Method == store.ByDate && key.Rotation.On.Before(time.Now())
		if !isPast || isFollowed || key.InPlace || key.Status != store.Active || !station.InGroups(key, plan) {
			continue
		}
		talks, _ := r.talksOn(key.SLN)
		isBack := slices.ContainsFunc(keys, func(old store.Key) bool {
			return old.Ref == key.Replaces && old.KeyID == talks.KeyID
		})
		if before.talked[key.SLN].KeyID == key.KeyID && isBack {
			fail("the sync undid the changeover of %s to %q", r.name, key.Name)
		}
	}
}

// checkTalk holds the audit to the truth, for each radio that only this vault has changed.
func (w *world) checkTalk() {
	for _, talk := range get(w.s.AuditTalk()) {
		for _, r := range w.radios {
			if len(r.meddled) == 0 && !w.hasUnreported(r) && !slices.Contains(talk.Unchecked, r.name) {
				w.checkTalkOf(r, talk)
			}
		}
	}
}

func (w *world) checkTalkOf(r *radio, talk station.Talk) {
	said, hasKey := r.talksOn(talk.SLN)
	if slices.Contains(talk.Mute, r.name) && hasKey && !r.isUserTold {
		fail("%s is called mute on SLN/CKR %d, and has %+v", r.name, talk.SLN, said)
	}
	isListener := false
	for _, side := range talk.Sides {
		if !slices.Contains(side.Radios, r.name) {
			continue
		}
		isListener = true
		if !slices.Contains(side.Unconfirmed, r.name) && !r.isUserTold && (!hasKey || said.KeyID != side.KeyID) {
			fail("%s is said to talk with key ID %d on SLN/CKR %d, and has %+v", r.name, side.KeyID, talk.SLN, said)
		}
	}
	for _, side := range talk.Sides {
		hasID := r.hasIDElsewhere(p25.KeyInfo{KeyID: side.KeyID, Algorithm: side.Algorithm})
		if isListener && !slices.Contains(side.Deaf, r.name) && !hasID {
			fail("%s is said to hear key ID %d on SLN/CKR %d, and lacks it", r.name, side.KeyID, talk.SLN)
		}
	}
}
