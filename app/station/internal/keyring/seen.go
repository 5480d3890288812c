package keyring

import (
	"iter"

	"keywright/store"
)

// SeenBy names the keys that an officer who is not an auditor could open, and
// of those the traffic keys that are in use and have no next generation yet.
//
// A destroyed key counts if it was made in their time. An older one may have
// been destroyed before they came, and a sync erases it from the radios anyway.
func (r *Ring) SeenBy(officer store.Officer) (seen, toRotate []string) {
	for _, key := range r.keys {
		isGone := key.Status == store.Destroyed && key.Created.Before(officer.Added)
		if isGone || key.IsWithheld() {
			continue
		}
		seen = append(seen, key.Name)
		if IsShared(*key) && !key.KEK && key.Loan == nil && !r.WasRotated(key.Ref) {
			toRotate = append(toRotate, key.Name)
		}
	}
	return seen, toRotate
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
