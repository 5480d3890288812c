package history

import (
	"maps"
	"slices"
	"strings"
	"time"

	"keywright/app/station"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// check runs after every step.
func (w *world) check() {
	time.Sleep(time.Millisecond) // the history's clock stands still otherwise
	w.known = nil
	w.readOwn()
	keys := w.keys()
	w.notePassedDates(keys)
	for _, key := range keys {
		if key.Status == store.Retired {
			w.retired[key.CheckValue] = true
		}
		if w.tainted[key.CheckValue] && (!key.Exposed || key.Status == store.Active) {
			fail("key %q has bytes that were given away, and is %s and not marked", key.Name, key.Status)
		}
	}
	audits := map[string]station.Audit{}
	get(w.s.AuditFleet(func(a station.Audit) { audits[a.Radio] = a }))
	for _, r := range w.radios {
		w.checkArrivals(r)
		r.isInRepair = audits[r.name].Status == store.InRepair // a restore takes that from its backup
		w.checkDeclared(r, audits[r.name])
		w.checkRecord(r, audits[r.name])
	}
	jobs := get(w.s.Jobs())
	for _, job := range jobs {
		w.checkJob(job, keys)
	}
	w.checkTalk()
	w.forgetHealedSplits(keys, jobs, audits)
}

func (w *world) checkArrivals(r *radio) {
	for _, key := range r.arrivals {
		if r.isAway() {
			fail("radio %s is lost, missing or in repair, and got key ID %d", r.name, key.KeyID)
		}
		if w.tainted[key.bytes] {
			fail("compromised key ID %d went into %s unasked", key.KeyID, r.name)
		}
	}
	r.arrivals = nil
	for _, violation := range r.violations {
		fail("%s: %s", r.name, violation)
	}
	if r.isOwn && r.isLost && w.ownSeed() != w.seedAtLoss {
		fail("the lost radio got another firmware signing key")
	}
}

// checkRecord passes over the slots that others have changed since the vault last looked.
func (w *world) checkRecord(r *radio, a station.Audit) {
	isKnowable := func(slot p25.Slot) bool { return !r.meddled[slot] && !w.isUnreported(r, slot) }
	if r.isLost != (a.Status == store.Lost) {
		fail("the record of %s says %s", r.name, a.Status)
	}
	if r.isMissing && a.Status != store.MissingRadio {
		fail("%s is missing, and its record says %s", r.name, a.Status)
	}
	r.isMissing = a.Status == store.MissingRadio // a restore keeps it so if either copy has it so
	w.checkAsPlanned(r, a)
	for _, f := range a.Keys {
		isClaim := f.Verdict.OK() && f.Verdict != station.OtherOwner
		truth := r.keys[f.Slot()]
		if isClaim && isKnowable(f.Slot()) && (truth.KeyInfo != f.KeyInfo || truth.bytes != f.CheckValue) {
			fail("the record says that %s has %q %s in %v, and it has %+v", r.name, f.Name, f.Verdict, f.Slot(), truth)
		}
		if f.Verdict == station.Listed && r.hidesKeys || f.Verdict == station.Proven && !r.isOwn {
			fail("the record says %s of %s, which cannot show that", f.Verdict, r.name)
		}
	}
	for slot, key := range r.keys {
		isKnown := slices.ContainsFunc(a.Keys, func(f station.KeyFinding) bool {
			return f.KeyInfo == key.KeyInfo && f.Verdict != station.Missing
		})
		if key.isOurs && !isKnown && isKnowable(slot) {
			fail("the record of %s has lost track of key ID %d in %v", r.name, key.KeyID, slot)
		}
	}
}

// checkAsPlanned wants a radio that is called so to have a key to talk with on each planned SLN.
func (w *world) checkAsPlanned(r *radio, a station.Audit) {
	if a.Standing() != "as planned" || len(r.meddled) > 0 || w.hasUnreported(r) || r.isUserTold {
		return
	}
	for _, key := range w.plannedFor(r) {
		if _, hasKey := r.talksOn(key.SLN); !hasKey {
			fail("%s is called as planned, and is mute on SLN/CKR %d", r.name, key.SLN)
		}
	}
}

func (w *world) plannedFor(r *radio) []store.Key {
	plan := get(w.s.Radio(r.name)).Plan.Groups
	return slices.DeleteFunc(w.keys(), func(key store.Key) bool {
		return key.Status != store.Active || !station.InGroups(key, plan)
	})
}

func named(keys []store.Key, names []string) (found []store.Key) {
	for _, key := range keys {
		if slices.Contains(names, key.Name) {
			found = append(found, key)
		}
	}
	return found
}

func (r *radio) holds(key store.Key) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(r.keys)), func(have stored) bool {
		return have.isOurs && have.KeyID == key.KeyID && have.SLN == key.SLN
	})
}

// checkJob holds a job to what its stage says of each radio that it does not list as left.
func (w *world) checkJob(job station.Job, keys []store.Key) {
	isPastErasing := job.Stage != keyring.Loading && job.Stage != keyring.ChangingOver
	isOver := job.Stage == keyring.Destroying || job.Stage == keyring.Done
	for _, r := range w.radios {
		isListed := slices.Contains(job.Left, r.name) || slices.Contains(job.Exceptions, r.name)
		if r.isAway() || job.CalledOff || isListed || w.hasUnreported(r) && !isOver {
			continue
		}
		for _, old := range named(keys, job.Old) {
			talks, _ := r.talksOn(old.SLN)
			// An exposed key has a job of its own.
			liesIdle := (!old.Exposed || job.Kind == keyring.RotationJob) && (talks.KeyID != old.KeyID || r.isUserTold)
			// A rotation is done with a key once its successor has ended. A later job then has it.
			isAnothersTask := job.Kind == keyring.RotationJob && !hasActiveOnSLN(named(keys, job.New), old)
			if isPastErasing && old.Status != store.Active && r.holds(old) && !liesIdle && !isAnothersTask {
				fail("%s is at %s without %s, which still holds %q", job.ID, job.Stage, r.name, old.Name)
			}
		}
		isLimited := slices.ContainsFunc(job.Limited, func(l keyring.Limited) bool { return l.Radio == r.name && l.CutOff })
		if isPastErasing || len(r.meddled) > 0 || isLimited || r.isUserTold {
			continue
		}
		plan := get(w.s.Radio(r.name)).Plan.Groups
		for _, next := range named(keys, job.New) {
			isDue := next.Rotation.Method == store.ByDate && !next.Rotation.On.After(time.Now())
			isSlowest := (next.Rotation.ChangedOver || isDue) == (job.Stage == keyring.ChangingOver)
			isNeeded := next.Status == store.Active && station.InGroups(next, plan)
			if !isNeeded || !isSlowest || w.isContested(r, next) || !hasActiveOnSLN(named(keys, job.Old), next) {
				continue
			}
			talks, _ := r.talksOn(next.SLN)
			if !r.holds(next) || job.Stage == keyring.ChangingOver && talks.KeyID != next.KeyID {
				fail("%s is at %s without %s, which is not ready with %q", job.ID, job.Stage, r.name, next.Name)
			}
		}
	}
}

// isContested reports whether a radio's plan has another group's key for a key's SLN. Its audit says so.
func (w *world) isContested(r *radio, key store.Key) bool {
	return slices.ContainsFunc(w.plannedFor(r), func(other store.Key) bool {
		return other.SLN == key.SLN && !slices.Equal(other.Groups, key.Groups)
	})
}

func hasActiveOnSLN(keys []store.Key, of store.Key) bool {
	return slices.ContainsFunc(keys, func(key store.Key) bool { return key.Status == store.Active && key.SLN == of.SLN })
}

// checkLoss wants all that the radio was planned to hold, and each file that is to be recalled.
func (w *world) checkLoss(r *radio, before []store.Key, loss station.Loss) {
	plan := get(w.s.Radio(r.name)).Plan.Groups
	for _, key := range before {
		if key.Status == store.Active && station.InGroups(key, plan) && !slices.Contains(loss.Exposed, key.Name) {
			fail("the loss of %s does not expose planned key %q", r.name, key.Name)
		}
	}
	for _, other := range w.radios {
		for _, key := range named(before, loss.Exposed) {
			if !other.isLost && key.Radio == 0 && other.holds(key) && !slices.Contains(loss.Visit, other.name) {
				fail("the loss of %s does not send the officer to %s, which holds %q", r.name, other.name, key.Name)
			}
		}
	}
	for _, message := range get(w.s.Radio(w.own.name)).Rekey.Pending {
		isTainted := slices.ContainsFunc(w.files, func(f *file) bool {
			return f.name == message.File && w.tainted[f.key.CheckValue]
		})
		if isTainted && !strings.Contains(strings.Join(loss.Notes, "\n"), message.File) {
			fail("the loss of %s does not name %s to be recalled", r.name, message.File)
		}
	}
}

func (w *world) checkSecondLoss(before []store.Key) {
	isSame := func(a, b store.Key) bool { return a.Name == b.Name && a.Status == b.Status }
	if !slices.EqualFunc(before, w.keys(), isSame) {
		fail("reporting a loss again changed the keys")
	}
}

// syncStart is a radio as a sync found it.
type syncStart struct {
	keys   map[p25.Slot]stored
	talked map[p25.SLN]stored
	deaf   map[deafness]bool
}

func (w *world) beforeSync(r *radio) syncStart {
	start := syncStart{keys: maps.Clone(r.keys), talked: map[p25.SLN]stored{}, deaf: w.deafnesses()}
	for slot, key := range r.keys {
		if slot == r.slotFor(slot.SLN) {
			start.talked[slot.SLN] = key
		}
	}
	return start
}

// checkSync holds even where the cable was pulled.
func (w *world) checkSync(r *radio, before syncStart, synced station.Synced, isDone bool) {
	planned := w.plannedFor(r)
	for _, key := range planned {
		talks, hasKey := r.talksOn(key.SLN)
		_, hadKey := before.talked[key.SLN]
		isStaged := key.Rotation.ForLoss && !key.Rotation.ChangedOver
		// A compromised key is never sent again, so a radio that lists none is taken to have it still.
		isExcused := isDone && len(synced.Cannot) > 0 && r.cannotTake(key) || isStaged && r.hidesKeys
		// After a load by hand, the record of a radio that ignores keysets and lists no keys can have them wrong.
		isMisplaced := r.ignoresKeyset && r.hidesKeys && r.meddled[r.slotFor(key.SLN)]
		hadKey = hadKey && !isMisplaced
		if !hasKey && (isDone && !isExcused || hadKey) {
			fail("the sync left %s with no key for planned SLN/CKR %d", r.name, key.SLN)
		}
		isPlanned := slices.ContainsFunc(planned, func(k store.Key) bool { return k.CheckValue == talks.bytes })
		if isDone && !isPlanned && !isExcused && !isStaged && !r.meddled[talks.Slot()] {
			fail("after its sync %s talks on SLN/CKR %d with %+v", r.name, key.SLN, talks)
		}
	}
	if isDone && !r.hidesKeys && len(synced.After.Differences) == 0 && !synced.After.OK {
		w.checkLeftovers(r, synced)
	}
	marks := get(w.s.Marks())
	for slot, key := range before.keys {
		isMarked := len(marks) > 0 && slot.SLN > lastSLN && slot.SLN <= 2*lastSLN
		if !key.isOurs && (slot.SLN.IsKEK() || isMarked) && r.keys[slot] != key {
			fail("the sync removed another owner's key from %v of %s", slot, r.name)
		}
	}
}

// checkLeftovers wants a finished sync to have settled every key but one that awaits its successor.
func (w *world) checkLeftovers(r *radio, synced station.Synced) {
	for _, f := range synced.After.Gaps().Keys {
		isKept := slices.ContainsFunc(w.keys(), func(key store.Key) bool { return key.Ref == f.Key && key.Exposed })
		if f.Verdict == station.Missing || f.Verdict == station.Unknown && !isKept {
			fail("after the steps %q, %s still has %s in %v", synced.Steps, r.name, f.Describe(), f.Slot())
		}
	}
}
