package keyring

import (
	"iter"

	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Seen is the keys that an officer could open.
type Seen struct {
	Keys []string
	// ToRotate are the traffic keys in use that a rotation can replace now.
	ToRotate []string
	// Notes say what to do about the others.
	Notes []string
}

// SeenBy is for an officer who is not an auditor.
//
// A destroyed key counts if it was made in their time. An older one may have
// been destroyed before they came, and a sync erases it from the radios anyway.
func (r *Ring) SeenBy(officer store.Officer, wording remedy.Wording) (seen Seen) {
	var own, keks, lent, later []string
	for _, key := range r.keys {
		isGone := key.Status == store.Destroyed && key.Created.Before(officer.Added)
		if isGone || key.IsWithheld() {
			continue
		}
		seen.Keys = append(seen.Keys, key.Name)
		g := r.generations[key.Ref]
		switch {
		case key.Status != store.Active, g.after != nil:
		case key.Loan != nil:
			lent = append(lent, key.Label())
		case key.Radio != 0:
			own = append(own, key.Label())
		case key.KEK:
			keks = append(keks, key.Label())
		case g.previous() != nil, key.Awaits != nil:
			later = append(later, key.Label())
		default:
			seen.ToRotate = append(seen.ToRotate, key.Name)
		}
	}
	for _, kit := range r.kits {
		if kit.State == store.KitReturned && !kit.Returned.Before(officer.Added) {
			lent = append(lent, kit.Had...)
		}
	}
	seen.advise(later, "these are in a rotation, so finish that and then rotate them again")
	seen.advise(keks, "they could read what is wrapped under these KEKs, so generate others and load those by cable")
	seen.advise(own, "they could read what goes over the air under these, so first mark them compromised, and "+
		wording.Say(remedy.SetUpRekey))
	seen.advise(lent, "these came in kits, so tell the vault that issued them")
	return seen
}

func (s *Seen) advise(keys []string, advice string) {
	if len(keys) > 0 {
		s.Notes = append(s.Notes, advice+": "+text.Some(keys))
	}
}

// HasEnrolled reports whether any radio knows the vault as its owner.
func HasEnrolled(roster iter.Seq[store.Radio]) bool {
	for radio := range roster {
		if radio.Identity != "" {
			return true
		}
	}
	return false
}
