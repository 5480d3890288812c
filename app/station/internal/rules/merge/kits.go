package merge

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/store"
)

func kitOf(key store.Key) store.KitID {
	if key.Loan == nil {
		return ""
	}
	return key.Loan.Kit
}

// radiosInKits marks the other's radios that are in a kit which is out, or open there.
func (m *merger) radiosInKits() map[store.RadioRef]bool {
	isInKit := map[store.RadioRef]bool{}
	for _, kit := range m.other.Kits {
		for _, radio := range kit.Radios {
			isInKit[radio.Ref] = isInKit[radio.Ref] || kit.State == store.KitOut || kit.State == store.KitOpen
		}
	}
	return isInKit
}

// kitStates is the order of states, in either vault. A kit never goes back.
var kitStates = []store.KitState{
	store.KitOut, store.KitWithdrawn, store.KitMerged, store.KitLost, store.KitOpen, store.KitReturned,
}

func (m *merger) mergeKits(ours []store.Kit) {
	for _, theirs := range m.other.Kits {
		i := slices.IndexFunc(ours, func(kit store.Kit) bool { return kit.ID == theirs.ID })
		if i < 0 {
			kit := m.Kit(theirs)
			// The base has neither its marks nor its part of the log.
			kit.Row = 0
			kit.Marks = nil
			kit.LogFrom = 0
			m.Kits = append(m.Kits, kit)
			continue
		}
		kit := ours[i]
		if slices.Index(kitStates, theirs.State) > slices.Index(kitStates, kit.State) {
			kit.State = theirs.State
		}
		kit.Lost = cmp.Or(kit.Lost, theirs.Lost)
		kit.Merged = union(kit.Merged, theirs.Merged, equal)
		m.Kits = append(m.Kits, kit)
	}
}

// SeenBy is who has seen a radio since its kit was issued.
type SeenBy string

// Those who may have.
const (
	NotSeen   SeenBy = "not-seen"
	SeenThere SeenBy = "seen"
	// SeenByBoth is a conflict, since two laptops' clocks cannot say which was the later.
	SeenByBoth SeenBy = "conflict"
)

// Returned is a radio's record at home, after the return of its kit.
type Returned struct {
	store.RadioHistory
	SeenBy SeenBy
	// Doubted are the holdings on which the two laptops differ.
	Doubted []store.Holding
	Notes   []string
}

// BringHome merges the record that a kit's laptop kept, already renumbered.
// It takes only what a key fill link can show, since that laptop owns no radio
// of ours. A record that is not trusted is taken as a conflict. Losses are left
// to the caller, who has keys to generate for them.
func BringHome(ours, theirs store.RadioHistory, issued store.KitRadio, isTrusted bool) Returned {
	v := Returned{RadioHistory: ours, SeenBy: NotSeen}
	v.Notes = describeEdits(ours.Radio, theirs.Radio)
	takeMissing(&v.Radio, theirs.Radio)
	if theirs.Contact.Equal(issued.Contact) {
		return v
	}
	if limited, wasLimited := limitEvidence(ours, theirs); wasLimited {
		theirs = limited
		v.Notes = append(v.Notes, fmt.Sprintf("the other laptop says that it checked the bytes of keys in radio %q, "+
			"which only this vault can do; they count as listed at most", ours.Name))
	}
	take(accumulated, fromKit, &v.Radio, theirs.Radio)
	if isTrusted && isNewRSI(ours.Radio, theirs.Radio) {
		v.Notes = append(v.Notes, fmt.Sprintf("radio %q now has RSI %d", ours.Name, theirs.RSI))
		v.RSI = theirs.RSI
		roster.Remember(&v.Radio, ours.Radio)
	}
	// Contact always moves forward, so that another kit's return sees that the record has changed.
	v.Contact = theirs.Contact
	if !theirs.Contact.After(ours.Contact) {
		v.Contact = ours.Contact.Add(1)
	}
	if isTrusted && ours.Contact.Equal(issued.Contact) {
		v.SeenBy = SeenThere
		takeObserved(fromKit, &v.RadioHistory, theirs)
		keepUnexplained(&v.RadioHistory, ours)
		v.Heard = air.WithOutdated(air.AfterVisits(v.RadioHistory), theirs.Heard)
		return v
	}
	v.SeenBy = SeenByBoth
	v.takeSafer(theirs)
	return v
}

// describeEdits words what the other laptop's officer wrote, which only this vault's may decide.
func describeEdits(ours, theirs store.Radio) (notes []string) {
	isTaken := theirs.Status == store.Lost || theirs.Status == store.MissingRadio
	if theirs.Status != ours.Status && !isTaken && theirs.Status != store.InService {
		notes = append(notes, fmt.Sprintf("radio %q is %s there, and stays %s here", ours.Name, theirs.Status, ours.Status))
	}
	if theirs.Holder != ours.Holder {
		notes = append(notes, fmt.Sprintf("the holder of radio %q is %q there, and stays %q here",
			ours.Name, theirs.Holder, ours.Holder))
	}
	return notes
}

func isNewRSI(ours, theirs store.Radio) bool {
	return roster.HasRSI(theirs) && theirs.RSI != ours.RSI && !slices.Contains(ours.FormerRSIs, theirs.RSI)
}

// limitEvidence allows a kit's laptop only what a key fill link can show. Stronger evidence
// stands only where it went out in the kit, and came back unchanged.
func limitEvidence(ours, theirs store.RadioHistory) (limited store.RadioHistory, wasLimited bool) {
	ofKeyFill := []store.Evidence{store.Unknown, store.Acknowledged, store.Listed, store.Missing}
	theirs.Holdings = slices.Clone(theirs.Holdings)
	for i, h := range theirs.Holdings {
		here := holdingAt(ours, h.PlacedKey)
		if slices.Contains(ofKeyFill, h.Evidence) || here.Evidence == h.Evidence && here.At.Equal(h.At) {
			continue
		}
		wasLimited = true
		theirs.Holdings[i].Evidence = store.Unknown
		if h.Evidence == store.Proven {
			theirs.Holdings[i].Evidence = store.Listed
		}
	}
	for i, h := range theirs.Holdings {
		if h.Before == store.Proven {
			theirs.Holdings[i].Before = store.Listed
		}
	}
	return theirs, wasLimited
}

// takeSafer keeps what both laptops saw, and doubts what only one did.
func (v *Returned) takeSafer(theirs store.RadioHistory) {
	ours := v.RadioHistory
	isOnOneKeyset := cmp.Or(ours.Seen.ActiveKeyset, 1) == cmp.Or(theirs.Seen.ActiveKeyset, 1)
	isSamePlace := func(a, b store.Holding) bool { return a.PlacedKey == b.PlacedKey }
	v.Holdings = nil
	for _, h := range union(ours.Holdings, theirs.Holdings, isSamePlace) {
		here := holdingAt(ours, h.PlacedKey)
		there := holdingAt(theirs, h.PlacedKey)
		safer, isAgreed := saferHolding(here, there)
		if safer.MayBeThere() && (!isAgreed || !isOnOneKeyset) {
			safer.Evidence = store.Unknown
			safer.Before = store.Unknown
			v.Doubted = append(v.Doubted, safer)
		}
		v.Holdings = append(v.Holdings, safer)
	}
	if ours.Seen.At.IsZero() || theirs.Seen.At.Before(ours.Seen.At) {
		v.Seen.At = theirs.Seen.At
	}
	v.Seen.Unlisted = ours.Seen.Unlisted || theirs.Seen.Unlisted
	v.Custody = longerSpans(ours.Custody, theirs.Custody)
	keepNumbers(&v.Rekey, theirs.Rekey)
}

// holdingAt returns a record's holding of a key, or a missing one if it has none.
func holdingAt(r store.RadioHistory, place store.PlacedKey) store.Holding {
	i := slices.IndexFunc(r.Holdings, func(h store.Holding) bool { return h.PlacedKey == place })
	if i < 0 {
		return store.Holding{PlacedKey: place, Evidence: store.Missing, Foreign: true}
	}
	return r.Holdings[i]
}

// saferHolding picks the weaker evidence that the key is there. The key counts as
// ours if either laptop loaded it, so that a loss counts it and a sync mends it.
func saferHolding(a, b store.Holding) (safer store.Holding, isAgreed bool) {
	isAgreed = a.MayBeThere() == b.MayBeThere() && keyring.IsOurs(a) == keyring.IsOurs(b)
	safer = a
	if b.MayBeThere() && (!a.MayBeThere() || b.Evidence < a.Evidence) {
		safer = b
	}
	safer.Foreign = a.Foreign && b.Foreign
	safer.Declared = a.Declared || b.Declared
	safer.Unanswered = a.Unanswered || b.Unanswered
	return safer, isAgreed
}

// longerSpans has every span of either record, until the later of its ends.
func longerSpans(ours, theirs []store.Span) []store.Span {
	all := union(ours, theirs, isSameSpan)
	for i, span := range all {
		j := slices.IndexFunc(theirs, func(other store.Span) bool { return isSameSpan(span, other) })
		if j < 0 || span.Until.IsZero() || span.Ended == store.EndedUnexplained {
			continue
		}
		if other := theirs[j]; other.Until.IsZero() || other.Until.After(span.Until) {
			all[i] = other
		}
	}
	return all
}

// WithoutReturned leaves out of a copy the keys and radios of kits that the other copy has since sent home.
func WithoutReturned(s store.Snapshot, others []store.Kit) store.Snapshot {
	for _, kit := range s.Kits {
		isReturned := func(other store.Kit) bool { return other.ID == kit.ID && other.State == store.KitReturned }
		if kit.State != store.KitOpen || !slices.ContainsFunc(others, isReturned) {
			continue
		}
		s.Keys = slices.DeleteFunc(slices.Clone(s.Keys), func(key store.Key) bool { return kitOf(key) == kit.ID })
		s.Radios = slices.DeleteFunc(slices.Clone(s.Radios), func(r store.RadioHistory) bool {
			return keyring.IsPending(kit, r.Ref)
		})
		s.Marks = slices.DeleteFunc(slices.Clone(s.Marks), func(m store.Mark) bool {
			return slices.Contains(kit.Marks, m.Ref)
		})
	}
	return s
}
