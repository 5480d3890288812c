package history

import (
	"fmt"
	"maps"
	"slices"

	"keywright/app/station"
	"keywright/app/station/internal/rules/audit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is a fleet that was in service before the vault, and its repairs.

// takeOver has another loader give the other makers' radios their planned keys, and then adopts them.
// That loader misses one now and then, so the officer's word is not always true.
func (w *world) takeOver() {
	for _, r := range w.radios {
		for _, key := range w.plannedFor(r) {
			info := key.KeyInfo
			info.Keyset = r.slotFor(key.SLN).Keyset
			if r.isOwn || r.statusFor(info) != kmm.Done || w.oneIn(10) {
				continue
			}
			w.say(nil, "# another loader puts %s into %v of %s", key.Name, info.Slot(), r.name)
			r.put(stored{KeyInfo: info, bytes: key.CheckValue, isOurs: true, isByOthers: true})
			// No adoption names a keyset, so until a list shows this one the record cannot.
			r.meddled[info.Slot()] = info.Keyset != 1
		}
		maps.DeleteFunc(r.meddled, func(_ p25.Slot, isMeddled bool) bool { return !isMeddled })
	}
	w.adopt()
}

// adopt may come at any time, and must not take a radio off any job's list.
func (w *world) adopt() {
	before := w.openJobs()
	adopted := get(w.s.Adopt(station.Adoption{All: true}))
	w.say(nil, "kwctl fleet adopt --all")
	for _, r := range w.radios {
		if slices.Contains(adopted.Radios, r.name) {
			w.noteFalseClaims(r)
		}
	}
	for _, job := range before {
		after := get(w.s.Job(job.ID))
		left := after.Left
		for _, l := range after.Limited { // it has nothing to do at this stage, and is named for that
			left = append(left, l.Radio)
		}
		if i := slices.IndexFunc(job.Left, func(name string) bool { return !slices.Contains(left, name) }); i >= 0 {
			fail("an adoption took %s off the list of %s", job.Left[i], job.ID)
		}
	}
}

// noteFalseClaims excuses the record for the slots of which the officer has said what is not so.
func (w *world) noteFalseClaims(r *radio) {
	for _, f := range get(w.s.AuditRecord(r.name)).Keys {
		truth := r.keys[f.Slot()]
		if f.Name != "" && f.Verdict != station.Missing && (truth.KeyInfo != f.KeyInfo || truth.bytes != f.CheckValue) {
			r.meddled[f.Slot()] = true
			w.actByHand()
		}
	}
}

// checkDeclared lets no key of another loader's pass for one that this vault loaded.
func (w *world) checkDeclared(r *radio, a station.Audit) {
	for _, f := range a.Keys {
		truth := r.keys[f.Slot()]
		if truth.isByOthers && truth.KeyInfo == f.KeyInfo && audit.IsLoaded(f.Verdict) && !w.hasUnreported(r) {
			fail("the record says that %s has %q %s, and another loader put it there", r.name, f.Name, f.Verdict)
		}
	}
	if a.Counts[station.Declared] > 0 && a.Standing() == "as planned" {
		fail("%s is called as planned, on an officer's word", r.name)
	}
}

// repairOrReturn sends another maker's radio for repair, zeroized or not, or takes one back.
func (w *world) repairOrReturn() {
	w.actByHand()
	if i := slices.IndexFunc(w.radios, func(r *radio) bool { return r.isInRepair }); i >= 0 && !w.oneIn(3) {
		w.giveBack(w.radios[i])
		return
	}
	r := pick(w, w.radios)
	if r.isOwn {
		return
	}
	order := station.Replacement{Radio: r.name}
	if get(w.s.Radio(w.spare.name)).Status == store.SpareRadio && r != w.spare {
		order.Spare = w.spare.name
	}
	var replaced station.Replaced
	replace := func() (err error) {
		replaced, err = w.s.ReplaceRadio(ctx, order)
		return err
	}
	command := fmt.Sprintf("fleet repair %s --with '%s'", r.name, order.Spare)
	if r.isAway() || w.oneIn(3) {
		w.say(replace(), "kwctl %s", command)
	} else {
		w.zeroizeForRepair(r, command, func(t station.Target) error {
			order.Zeroize = &t
			return replace()
		})
	}
	if spare := replaced.Spare; spare != nil && !slices.Equal(spare.Plan.Groups, replaced.Radio.Plan.Groups) {
		fail("the spare for %s has the plan %v", r.name, spare.Plan.Groups)
	}
}

func (w *world) zeroizeForRepair(r *radio, command string, work func(station.Target) error) {
	before := maps.Clone(r.keys)
	if w.visit(r, command, work) && len(r.keys) > 0 {
		fail("%s went for repair with its keys", r.name)
	}
	r.wasErasedByCable(before)
}

func (w *world) giveBack(r *radio) {
	returned, err := w.s.ReturnRadio(r.name)
	w.say(err, "kwctl fleet return %s", r.name)
	must(err)
	if spare := returned.Spare; spare != nil && r != w.spare && spare.Status == store.InService {
		fail("the return of %s left its spare in service", r.name)
	}
}

// checkKept wants a sync that keeps unknown keys to have left each where it was.
func (w *world) checkKept(r *radio, before syncStart) {
	for slot, key := range before.keys {
		if key.KeyID >= firstOthersID && !key.isOurs && !r.hidesKeys && r.keys[slot] != key {
			fail("the sync was to keep unknown keys, and took key ID %d from %v of %s", key.KeyID, slot, r.name)
		}
	}
}
