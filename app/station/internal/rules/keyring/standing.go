package keyring

import (
	"slices"

	"keywright/store"
)

// traces is what jobs need to know of one radio's keys. It is worked out once
// for all jobs, and its maps are used again for the next radio.
type traces struct {
	ring      *Ring
	radio     Radio
	suspected map[store.KeyRef]bool
	lines     []lineTrace
	can       store.Abilities
	// isSpecial is clear where its plan alone shows that it can have every key.
	isSpecial bool
	// layout and isReady are worked out only if a job needs them.
	layout  *Layout
	isReady *bool
	layouts Layouts
	// loans is for the whole fleet.
	loans map[store.RadioRef][]loan
}

// lineTrace is how far a radio has got along one line of generations.
type lineTrace struct {
	// wasLoaded is set if this vault put any of them there.
	wasLoaded bool
	// has and talks count generations, up to the latest of which it holds an
	// active key, and the latest with which it talks.
	has, talks int
}

func (r *Ring) newTraces() *traces {
	return &traces{ring: r, suspected: map[store.KeyRef]bool{}, lines: make([]lineTrace, r.lines), loans: r.untoldLoans()}
}

func (r *Ring) trace(t *traces, radio Radio) {
	radio.Refused = r.stillRefused(radio)
	t.radio = radio
	t.can = r.Abilities(&radio.Radio)
	t.isSpecial = radio.holdsAny() || r.isLimited(&radio)
	t.layout = nil
	t.isReady = nil
	clear(t.suspected)
	clear(t.lines)
	for _, ref := range r.suspected(radio) {
		t.suspected[ref] = true
	}
	active := radio.ActiveKeysets()
	for _, h := range radio.Holdings {
		g := r.generations[h.Key]
		if g == nil || !IsOurs(h) {
			continue
		}
		line := &t.lines[g.lineIndex]
		line.wasLoaded = line.wasLoaded || !h.Foreign
		if IsHeld(h) && r.Key(h.Key).Status == store.Active && !radio.HasHeard(store.AirOtherBytes, h.Key) {
			line.has = max(line.has, g.number+1)
			if active.Has(h.Slot()) {
				line.talks = max(line.talks, g.number+1)
			}
		}
	}
}

// stillRefused lets a job do without keys that another visit would only be refused again. A sync tries them anyway.
func (r *Ring) stillRefused(radio Radio) []store.PlacedKey {
	return slices.DeleteFunc(slices.Clone(radio.Seen.Refused), func(refused store.PlacedKey) bool {
		key := r.Key(refused.Key) // a restore may have renumbered it
		isTaken := func(h store.Holding) bool { return h.PlacedKey == refused && IsHeld(h) }
		return key == nil || Placed(key, refused.Keyset) != refused || slices.ContainsFunc(radio.Holdings, isTaken)
	})
}

// standing is how one radio stands in a job.
type standing struct {
	involved, left, urgent, mayHoldOld bool
	// These say what a radio that is left needs. With none of them, it only has old keys in an idle keyset.
	needsKeying, isWaiting, isStuck bool
	// limit is why it cannot follow the method, and isDeaf is set if that cuts it off.
	limit      Limit
	isDeaf     bool
	isDeclared bool
	// erasesOld is set where its changeover will take old keys for good.
	erasesOld bool
}

func (s *standing) needKeying() {
	s.involved = true
	s.left = true
	s.needsKeying = true
}

// standingIn finds how the radio stands in a job.
func (t *traces) standingIn(job *Job) (s standing) {
	radio := &t.radio.Radio
	// Its user would undo an early change in place, unless the notice names the radio.
	isOnNotice := job.Method == store.ByDate && job.On.After(job.now) && t.radio.Active() != job.Choose
	for _, p := range job.pairs {
		mayHoldOld := slices.ContainsFunc(p.old, func(key *store.Key) bool { return t.suspected[key.Ref] })
		line := t.lines[p.next.lineIndex]
		needsNext := p.isNeededBy(radio, line) && !t.isLeftOut(p)
		hasNext := line.has > p.next.number
		talksWithNext := line.talks > p.next.number
		s.involved = s.involved || mayHoldOld || needsNext
		s.mayHoldOld = s.mayHoldOld || mayHoldOld
		s.isDeclared = s.isDeclared || t.radio.Declared && needsNext && job.Method == store.ByDate && !job.closed
		isToChange := p.stage != Replacing && p.stage != Erasing && !talksWithNext
		if needsNext && (isToChange || isOnNotice) {
			t.findLimit(&s, p)
			s.erasesOld = s.erasesOld || isToChange && t.can.ErasesOld &&
				(job.Method == store.ByDate || p.old[len(p.old)-1].Exposed)
		}
		switch {
		case p.stage != job.Stage:
		case p.stage == Loading:
			if needsNext && (!hasNext && t.canHave(p) || job.Method == store.ByDate && !t.isReadyForDate()) {
				s.needKeying()
			}
		case mayHoldOld && p.stage != ChangingOver:
			t.addOld(&s, p, job)
			if needsNext && !talksWithNext && !job.closed && t.canTalkWith(p) {
				s.needKeying()
			}
		case job.closed && p.stage != ChangingOver:
		case p.stage != Replacing:
			if needsNext && !talksWithNext && t.canTalkWith(p) {
				s.needKeying()
			}
		case !hasNext && t.mayHaveFromKit(p.old, job):
			s.involved = true
			s.left = true
			s.urgent = true
			// No visit can look for the key in a radio that lists none.
			getsNext := needsNext && t.canHave(p)
			isPastHelp := radio.Seen.Unlisted && radio.Contact.After(job.Started) && !getsNext
			s.isStuck = s.isStuck || isPastHelp
			s.needsKeying = s.needsKeying || !isPastHelp
		case needsNext && !hasNext && t.canHave(p), p.isUncheckedIn(radio) && !t.radio.IsDeclared():
			s.needKeying()
		}
	}
	return s
}

// addOld is for a radio that may hold one of a pair's old keys, which are to leave it.
func (t *traces) addOld(s *standing, p pair, job *Job) {
	isExposed := slices.ContainsFunc(p.old, func(key *store.Key) bool { return key.Exposed && t.suspected[key.Ref] })
	isIdle, staysThere := t.findOld(p)
	isIdle = isIdle && p.stage == Erasing
	if isIdle && job.closed {
		return // if the key has been exposed since, the job for that takes it out
	}
	isIdle = isIdle && !isExposed
	s.left = true
	s.urgent = s.urgent || isExposed && p.stage == Replacing
	switch {
	case isIdle:
	case !staysThere:
		s.needsKeying = true
	case len(job.Waiting) > 0:
		s.isWaiting = true
	default:
		s.isStuck = true
	}
}

// findOld reports whether the pair's old keys are only in idle keysets, and whether keying leaves them all there.
func (t *traces) findOld(p pair) (isIdle, staysThere bool) {
	active := t.radio.ActiveKeysets()
	found := 0
	isIdle = true
	staysThere = true
	for _, h := range t.radio.Holdings {
		if !h.MayBeThere() || !p.hasOld(h.Key) {
			continue
		}
		found++
		layout := t.layOut()
		isIdle = isIdle && !active.Has(h.Slot())
		staysThere = staysThere && (layout.Kept[h.Slot()] || !IsOurs(h) && !layout.Planned)
	}
	isOnItsWay := func(m store.PendingMessage) bool {
		return slices.ContainsFunc(m.Keys, func(key store.PlacedKey) bool { return p.hasOld(key.Key) })
	}
	isOnlyHeld := found > 0 && !slices.ContainsFunc(t.radio.Rekey.Pending, isOnItsWay)
	return isIdle && isOnlyHeld, staysThere && isOnlyHeld
}

func (t *traces) layOut() *Layout {
	if t.layout == nil {
		t.layout = new(t.layouts.Of(t.ring, t.radio))
	}
	return t.layout
}

func (t *traces) isLeftOut(p pair) bool { return slices.Contains(t.can.LeftOut, p.old[0].SLN) }

// whyNot is empty if keying would give the radio the pair's new key.
func (t *traces) whyNot(p pair) Limit {
	if !t.isSpecial {
		return ""
	}
	key := p.next.activeFrom().key()
	layout := t.layOut()
	for _, shortfall := range slices.Concat(layout.Unmet, layout.Unheard) {
		if shortfall.Key == key {
			return shortfall.Limit
		}
	}
	for _, h := range t.radio.Holdings {
		if layout.Slots[h.Slot()] == key && !IsOurs(h) && isOccupied(h) && t.ring.Owner(t.radio.Ref, h.KeyInfo) != "" {
			return SlotTaken
		}
	}
	if len(layout.Clashes) > 0 && !layout.Has(key) {
		return SlotTaken
	}
	return ""
}

func (t *traces) canHave(p pair) bool { return t.whyNot(p) == "" }

// canTalkWith is canHave, but for a radio with no plan whose keys are to stay idle, where the officer put them.
func (t *traces) canTalkWith(p pair) bool {
	if len(t.radio.Plan.Groups) > 0 {
		return t.canHave(p)
	}
	layout := t.layOut()
	return t.canHave(p) && layout.Slots[layout.Keysets.For(p.old[0].SLN)] != nil
}

// findLimit notes why the radio cannot follow a staged method, if so.
func (t *traces) findLimit(s *standing, p pair) {
	if limit := t.whyNot(p); limit != "" && !s.isDeaf {
		s.limit = limit
		s.isDeaf = true
	}
	if s.limit == "" && t.isSpecial {
		s.limit = t.layOut().InPlace
		// Changed in place, it loses a compromised key for good, and cannot hear those that still use it.
		isLost := s.limit != "" && s.limit != CannotReload && p.old[len(p.old)-1].Exposed
		if s.limit == CannotReload && p.old[len(p.old)-1].Exposed {
			s.limit = ""
		}
		isOld := func(unheard Shortfall) bool { return p.hasOld(unheard.Key.Ref) }
		s.isDeaf = isLost || s.limit != "" && slices.ContainsFunc(t.layOut().Unheard, isOld)
	}
}

// isReadyForDate reports whether the radio is on its keyset, and has every key that it is to have ahead of the date.
func (t *traces) isReadyForDate() bool {
	if t.isReady != nil {
		return *t.isReady
	}
	layout := t.layOut()
	held := 0
	for _, h := range t.radio.Holdings {
		if IsHeld(h) && layout.Early[h.Slot()] && layout.Slots[h.Slot()].Ref == h.Key {
			held++
		}
	}
	t.isReady = new(held == len(layout.Early) && slices.Equal(layout.Keysets, t.radio.ActiveKeysets()))
	return *t.isReady
}

// mayHaveFromKit reports whether another laptop could have given the radio
// one of a job's exposed keys, which no visit has looked for since.
func (t *traces) mayHaveFromKit(exposed []*store.Key, job *Job) bool {
	for _, l := range t.loans[t.radio.Ref] {
		until := l.lost
		if until.IsZero() {
			until = job.Started
		}
		wasSeenSince := !until.IsZero() && !t.radio.Seen.At.Before(until)
		isLent := func(key *store.Key) bool { return slices.Contains(l.keys, key.Ref) }
		if !wasSeenSince && slices.ContainsFunc(exposed, isLent) {
			return true
		}
	}
	return false
}

// isNeededBy reports whether a sync would give the radio the new keys.
func (p pair) isNeededBy(radio *store.Radio, line lineTrace) bool {
	next := p.next.activeFrom()
	if next == nil {
		return false
	}
	if len(radio.Plan.Groups) > 0 {
		return shareName(next.key().Groups, radio.Plan.Groups)
	}
	return line.wasLoaded
}

// isUncheckedIn reports whether another loader may have given the radio the old key.
func (p pair) isUncheckedIn(radio *store.Radio) bool {
	wasNeverSeen := radio.Seen.At.IsZero() && !radio.Seen.Unlisted
	return wasNeverSeen && InGroups(*p.old[0], radio.Plan.Groups)
}

func (p pair) hasOld(ref store.KeyRef) bool {
	return slices.ContainsFunc(p.old, func(key *store.Key) bool { return key.Ref == ref })
}
