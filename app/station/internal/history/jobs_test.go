package history

import (
	"slices"
	"strings"
	"time"

	"keywright/app/station"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// This file is what the officer and the users do in a job.

const notice = 2 * time.Hour

func (w *world) someStaging(usual store.Method) (s station.Staging, flags string) {
	if w.oneIn(2) {
		return s, ""
	}
	s.Method = pick(w, slices.DeleteFunc(station.Methods(), func(m store.Method) bool { return m == usual }))
	if s.Method == store.ByDate {
		s.On = time.Now().Add(notice)
		return s, " --method date --on '<in two hours>'"
	}
	return s, " --method " + string(s.Method)
}

func (w *world) openJobs() []station.Job {
	return slices.DeleteFunc(get(w.s.Jobs()), func(j station.Job) bool { return j.Stage == station.JobDone })
}

func (w *world) advanceJob(id string) error {
	var shown shownSplit
	_, err := w.s.AdvanceJob(shown.officer(), id)
	w.say(err, "kwctl job advance %s --yes", id)
	w.noteShown(shown, id)
	return err
}

func (w *world) closeJob(job station.Job) error {
	var shown shownSplit
	_, err := w.s.CloseJob(shown.officer(), job.ID, job.Behind())
	w.say(err, "kwctl job close %s --except '%s' --yes", job.ID, strings.Join(job.Behind(), ","))
	w.noteShown(shown, job.ID)
	return err
}

// endJob closes one or calls it off, if its stage allows that.
func (w *world) endJob() {
	open := w.openJobs()
	if len(open) == 0 {
		return
	}
	job := pick(w, open)
	if job.Stage != keyring.Loading {
		_ = w.closeJob(job) // it may be waiting for a key
		return
	}
	var shown shownSplit
	_, err := w.s.CallOffJob(shown.officer(), job.ID)
	w.say(err, "kwctl job call-off %s --yes", job.ID)
	w.noteShown(shown, job.ID)
}

// passDate has most users follow their notice, and the rest forget.
func (w *world) passDate() {
	open := w.openJobs()
	i := slices.IndexFunc(open, func(j station.Job) bool { return j.Method == store.ByDate && j.On.After(time.Now()) })
	if i < 0 {
		return
	}
	job := open[i]
	time.Sleep(time.Until(job.On) + time.Minute)
	w.say(nil, "# the date of %s passes", job.ID)
	if len(job.Left) > 0 {
		w.noteShown(shownSplit{wasShown: true}, job.ID) // its forecast says so of radios that are not keyed in time
	}
	for _, r := range w.radios {
		r.isUserTold = true
		isExcepted := slices.ContainsFunc(job.Limited, func(l keyring.Limited) bool { return l.Radio == r.name })
		if !r.isAway() && !r.isOwn && !isExcepted && !w.oneIn(4) {
			w.chooseKeyset(r, job.Choose)
		}
	}
}

// chooseKeyset is a user at the menu, who goes back if any SLN then has no key.
func (w *world) chooseKeyset(r *radio, keyset p25.Keyset) {
	for slot := range r.keys {
		if _, hasNext := r.keys[p25.Slot{Keyset: keyset, SLN: slot.SLN}]; slot.Keyset == r.active[0] && !hasNext {
			return
		}
	}
	if slices.Contains(r.keysets(), keyset) && len(r.keys) > 0 && !r.hidesKeyset {
		r.active[0] = keyset
		w.say(nil, "# the user of %s chooses keyset %d", r.name, keyset)
	}
}

func (w *world) mislayOrFind() {
	r := pick(w, w.radios)
	switch {
	case r.isLost:
	case r.isMissing:
		w.find(r)
	default:
		get(w.s.ReportMissing(r.name))
		w.say(nil, "kwctl fleet missing %s", r.name)
		r.isMissing = true
	}
}

func (w *world) find(r *radio) {
	get(w.s.ReportFound(r.name))
	w.say(nil, "kwctl fleet found %s", r.name)
	r.isMissing = false
	w.actByHand() // the fleet may have gone on without it
}

func (w *world) carefully(do func()) {
	w.isCareful = true
	do()
	w.isCareful = false
}

// finishJobs does only what each job advises, and must come to an end.
func (w *world) finishJobs() {
	const mostSteps = 60
	w.carefully(func() {
		for range mostSteps {
			open := w.openJobs()
			if len(open) == 0 {
				return
			}
			w.follow(pick(w, open))
			w.check()
		}
		for _, job := range w.openJobs() {
			fail("%s does not end: it is at %s, and its advice is to %s (%v)", job.ID, job.Stage, job.Next(), job.Left)
		}
	})
}

func (w *world) follow(job station.Job) {
	switch job.Advice {
	case station.KeyRadios:
		for _, r := range w.radios {
			switch {
			case !slices.Contains(job.Left, r.name), w.sync(r):
			case r.isOwn:
				w.enrolOwn() // as the error of a radio that was reset says
			case r.hidesKeys && w.hasUnreported(r):
				w.mergeKits() // only the other laptop knows what it holds
			}
		}
	case station.AdvanceIt:
		must(w.advanceJob(job.ID))
	case station.CloseIt:
		must(w.closeJob(job))
	case station.AwaitDate:
		w.passDate()
	case station.ImportNextKeys:
		w.importKey()
	case station.MergeKits:
		w.mergeKits()
	default:
		fail("%s advises %q", job.ID, job.Advice)
	}
}

// notePassedDates is for a date that went by while the officer did something else. Every user forgot it.
func (w *world) notePassedDates(keys []store.Key) {
	for _, key := range keys {
		if on := key.Rotation.On; on.After(w.checkedAt) && !on.After(time.Now()) {
			for _, r := range w.radios {
				r.isUserTold = true
			}
		}
	}
	w.checkedAt = time.Now()
}

func (w *world) mergeKits() {
	w.actByHand()
	for _, l := range w.laptops {
		if l.kit != "" {
			w.bringHome(l)
		}
	}
}
