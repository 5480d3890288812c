package keyring

import (
	"slices"

	"keywright/app/station/internal/message"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Carried lists the keys that must come along when the officer changes a radio
// over to its next keys by hand: those in use whose SLN has no key there.
func (r *Ring) Carried(radio Radio, to p25.Keyset) (carried []store.PlacedKey) {
	layout := r.Layout(radio)
	isInPlace := func(h store.Holding) bool { return IsHeld(h) && layout.Slots[h.Slot()] == r.Key(h.Key) }
	hasNext := slices.ContainsFunc(radio.Holdings, func(h store.Holding) bool { return h.Keyset == to && isInPlace(h) })
	if !hasNext {
		return nil
	}
	from := radio.ActiveKeysets().Before(to)
	for _, h := range radio.Holdings {
		key := r.Key(h.Key)
		there := p25.Slot{Keyset: to, SLN: h.SLN}
		if h.Keyset != from || !IsHeld(h) || !layout.Has(key) || radio.isTaken(there) {
			continue
		}
		isFreeToMove := layout.Rotated || key.Keyset == p25.ActiveKeyset
		if wanted := layout.Slots[there]; isFreeToMove && (wanted == nil || wanted == key) {
			carried = append(carried, Placed(key, to))
		}
	}
	return carried
}

func (r Radio) isTaken(slot p25.Slot) bool {
	return slices.ContainsFunc(r.Holdings, func(h store.Holding) bool {
		return h.Slot() == slot && h.Evidence != store.Missing
	})
}

// With returns the radio as it will be once it has some more keys.
func (r Radio) With(keys []store.PlacedKey) Radio {
	r.Holdings = slices.Clone(r.Holdings)
	for _, key := range keys {
		r.Holdings = slices.DeleteFunc(r.Holdings, func(h store.Holding) bool { return h.Slot() == key.Slot() })
		if key.Key != 0 {
			r.Holdings = append(r.Holdings, store.Holding{PlacedKey: key, Evidence: store.Acknowledged})
		}
	}
	return r
}

// Switch is what a changeover does to one radio's SLNs.
type Switch struct {
	To p25.Keyset
	// Bare have a key in the active keyset, and none in the next.
	Bare []p25.SLN
	// Weaker go to a weaker algorithm.
	Weaker []p25.SLN
	radio  store.RadioRef
	// next maps each key in use to another that takes over from it.
	next map[store.KeyRef]store.KeyRef
}

// Switch compares a radio's active keyset with another.
func (r Radio) Switch(to p25.Keyset) Switch {
	s := Switch{To: to, radio: r.Ref, next: map[store.KeyRef]store.KeyRef{}}
	from := r.ActiveKeysets().Before(to)
	coming := map[p25.SLN]store.Holding{}
	for _, h := range r.Holdings {
		if h.Keyset == to && IsThere(h) {
			coming[h.SLN] = h
		}
	}
	for _, h := range r.Holdings {
		if h.Keyset != from || !IsThere(h) {
			continue
		}
		next, has := coming[h.SLN]
		if !has {
			s.Bare = append(s.Bare, h.SLN)
			continue
		}
		if Strength(next.Algorithm) < Strength(h.Algorithm) {
			s.Weaker = append(s.Weaker, h.SLN)
		}
		if h.Key != 0 && next.Key != 0 && h.Key != next.Key {
			s.next[h.Key] = next.Key
		}
	}
	return s
}

// Warnings words what the radio itself would lose.
func (s Switch) Warnings() (warnings []message.Item) {
	if len(s.Bare) > 0 {
		warnings = append(warnings, message.Itemf(message.Mutes,
			"keyset %d has no key for SLN/CKR %s, so this radio could not transmit there",
			s.To, text.Some(s.Bare)))
	}
	if len(s.Weaker) > 0 {
		warnings = append(warnings, message.Itemf(message.Weakens,
			"WEAKENS PRIVACY: keyset %d has a weaker algorithm for SLN/CKR %s",
			s.To, text.Some(s.Weaker)))
	}
	return warnings
}

// CutOff names the other radios in service that would no longer hear this
// one: they may hold its present key, or are planned to, and lack its next.
func (r *Ring) CutOff(s Switch, fleet Fleet) (deaf []string) {
	if len(s.next) == 0 {
		return nil
	}
	for other := range fleet {
		if other.Ref != s.radio && IsWorking(other.Radio) && r.wouldBeDeaf(other, s) {
			deaf = append(deaf, other.Name)
		}
	}
	return deaf
}

func (r *Ring) wouldBeDeaf(other Radio, s Switch) bool {
	suspected := r.suspected(other)
	for present, next := range s.next {
		listens := slices.Contains(suspected, present) || InGroups(*r.Key(present), other.Plan.Groups)
		if listens && !other.Holds(next) {
			return true
		}
	}
	return false
}

// DescribeCutOff words CutOff's result, which must not be empty.
func DescribeCutOff(deaf []string) message.Item {
	return message.Itemf(message.CutsOff, "%s would be cut off, lacking the new keys: %s", text.Count(len(deaf), "radio"),
		text.Some(deaf))
}

// ChangeoverWarnings words all that a changeover of one radio would cost.
func (r *Ring) ChangeoverWarnings(radio Radio, to p25.Keyset, fleet Fleet) []message.Item {
	s := radio.Switch(to)
	warnings := s.Warnings()
	if deaf := r.CutOff(s, fleet); len(deaf) > 0 {
		warnings = append(warnings, DescribeCutOff(deaf))
	}
	return warnings
}

// Presume returns a radio as it should be by now. If its user was to change it
// over on a date that has passed, and it has not been seen since, that is declared,
// unless its calls since the date show which keyset it is on.
func (r *Ring) Presume(radio Radio) Radio {
	if len(r.dates) == 0 || IsBarred(radio.Radio) {
		return radio
	}
	active := radio.ActiveKeysets()
	var to p25.Keyset
	for _, h := range radio.Holdings {
		if !r.dates[h.Key] || !IsHeld(h) || active.Has(h.Slot()) {
			continue
		}
		key := r.Key(h.Key)
		if key.Status != store.Active || !radio.Seen.KeysetAt.Before(key.Rotation.On) {
			continue
		}
		if h.Keyset != key.Rotation.Choose {
			return radio
		}
		to = h.Keyset
	}
	heard := r.heardSinceDate(&radio)
	if to != 0 && heard != heardOnOld && r.couldFollow(radio, to) {
		active.After(to).Record(&radio.Seen)
		radio.Declared = heard == notHeard
	}
	return radio
}

// couldFollow is false for a radio whose user was told to leave its keyset alone.
func (r *Ring) couldFollow(radio Radio, to p25.Keyset) bool {
	isOthers := func(h store.Holding) bool { return !IsOurs(h) && isOccupied(h) && h.Keyset != p25.KEKKeyset }
	isExcepted := radio.Seen.Unlisted || radio.Seen.KeysetUnsaid || r.Abilities(&radio.Radio).NoCopies
	return !isExcepted && !slices.ContainsFunc(radio.Holdings, isOthers) && len(radio.Switch(to).Bare) == 0
}

// InService yields the radios that are in service, each as Presume has it.
func (r *Ring) InService(fleet Fleet) Fleet {
	return func(yield func(Radio) bool) {
		for radio := range fleet {
			if IsWorking(radio.Radio) && !yield(r.Presume(radio)) {
				return
			}
		}
	}
}
