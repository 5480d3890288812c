package keyring

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/internal/text"
	"keywright/store"
)

// WithKits tells the ring of the vault's kits.
func (r *Ring) WithKits(kits []store.Kit) *Ring {
	r.kits = kits
	return r
}

// Kits lists them, oldest first.
func (r *Ring) Kits() []store.Kit { return r.kits }

// IsKit takes an ID in any case.
func IsKit(kit store.Kit, id store.KitID) bool { return strings.EqualFold(string(kit.ID), string(id)) }

// IsBorrowed reports whether another vault issued a kit.
func IsBorrowed(kit store.Kit) bool {
	return kit.State == store.KitOpen || kit.State == store.KitReturned
}

// IsPending reports whether a radio is in a kit that is out, or open here.
func IsPending(kit store.Kit, radio store.RadioRef) bool {
	isThat := func(other store.KitRadio) bool { return other.Ref == radio }
	return (kit.State == store.KitOut || kit.State == store.KitOpen) && slices.ContainsFunc(kit.Radios, isThat)
}

// KitOf names a pending kit that has a radio, or is empty.
func (r *Ring) KitOf(radio store.RadioRef) store.KitID {
	for _, kit := range r.kits {
		if IsPending(kit, radio) {
			return kit.ID
		}
	}
	return ""
}

// Lent lists the keys whose bytes are in a kit, oldest first.
func Lent(kit store.Kit) (refs []store.KeyRef) {
	for _, radio := range kit.Radios {
		refs = append(refs, radio.Keys...)
	}
	slices.Sort(refs)
	return slices.Compact(refs)
}

// MayChange refuses to edit, rotate or pass on another vault's key.
func MayChange(key store.Key) error {
	if key.Loan != nil {
		return fmt.Errorf("key %q came in kit %s, and is only for loading; only its own vault can change or export it",
			key.Label(), key.Loan.Kit)
	}
	return nil
}

// checkLoan keeps a kit's keys to the radios and the time that its issuer counts on.
func checkLoan(key *store.Key, request Request) error {
	loan := key.Loan
	switch {
	case loan == nil:
		return nil
	case !request.Now.Before(loan.Expires):
		return fmt.Errorf("kit %s expired on %s, so key %q is no longer loaded; return it, and ask for another",
			loan.Kit, loan.Expires.Local().Format(time.DateOnly), key.Label())
	case !slices.Contains(loan.Radios, request.Radio.Ref):
		return fmt.Errorf("kit %s did not bring key %q for this radio; ask for a kit that does", loan.Kit, key.Label())
	}
	return nil
}

// lentTo covers what a kit's laptop may have given a radio, and has not told.
func (r *Ring) lentTo(c Case, e *Exposure) (refs []store.KeyRef) {
	for _, kit := range r.kits {
		i := slices.IndexFunc(kit.Radios, func(radio store.KitRadio) bool { return radio.Ref == c.Ref })
		if kit.State != store.KitOut || i < 0 {
			continue
		}
		refs = append(refs, kit.Radios[i].Keys...)
		e.Notes = append(e.Notes, fmt.Sprintf("kit %s has not come back, so its keys for this radio count too", kit.ID))
	}
	return refs
}

// loan is what one kit has for one radio.
type loan struct {
	keys []store.KeyRef
	// lost is when the kit was reported so, and is zero while it is out.
	lost time.Time
}

// untoldLoans are those of the kits whose work has not come home.
func (r *Ring) untoldLoans() map[store.RadioRef][]loan {
	loans := map[store.RadioRef][]loan{}
	for _, kit := range r.kits {
		if kit.State != store.KitOut && kit.State != store.KitLost {
			continue
		}
		for _, radio := range kit.Radios {
			loans[radio.Ref] = append(loans[radio.Ref], loan{keys: radio.Keys, lost: kit.Lost})
		}
	}
	return loans
}

// KitExposure is all that a kit's laptop has, and every other key of the same bytes.
func (r *Ring) KitExposure(kit store.Kit) (refs []store.KeyRef) {
	for _, key := range r.withTwins(Lent(kit)) {
		refs = append(refs, key.Ref)
	}
	return refs
}

// KitRecalls words the kits that could still load a compromised key.
func (r *Ring) KitRecalls() (notes []string) {
	for _, kit := range r.kits {
		if names := r.stillLent(kit, func(key *store.Key) bool { return key.Exposed }); len(names) > 0 {
			notes = append(notes, fmt.Sprintf("recall kit %s, which would load compromised key %s",
				kit.ID, text.Some(names)))
		}
	}
	return notes
}

// KitsWith words the kits that could still load some keys.
func (r *Ring) KitsWith(refs []store.KeyRef) (notes []string) {
	for _, kit := range r.kits {
		if names := r.stillLent(kit, func(key *store.Key) bool { return slices.Contains(refs, key.Ref) }); len(names) > 0 {
			notes = append(notes, fmt.Sprintf("kit %s is still out with key %s", kit.ID, text.Some(names)))
		}
	}
	return notes
}

func (r *Ring) stillLent(kit store.Kit, counts func(*store.Key) bool) (names []string) {
	if kit.State != store.KitOut {
		return nil
	}
	for _, ref := range Lent(kit) {
		if key := r.Key(ref); key != nil && counts(key) {
			names = append(names, fmt.Sprintf("%q", key.Label()))
		}
	}
	return names
}

// awaitKits keeps a job from ending while another laptop could put its old keys back.
func (r *Ring) awaitKits(job *Job) {
	if len(job.Left) > job.idle || len(job.Waiting) > 0 || job.isStaging() {
		return
	}
	var old []store.KeyRef
	for _, p := range job.pairs {
		for _, key := range p.old {
			old = append(old, key.Ref)
		}
	}
	job.Waiting = append(job.Waiting, r.KitsWith(old)...)
	job.AwaitsKit = len(job.Waiting) > 0
}

func (r *Ring) lostKitJobs() (jobs []Job) {
	for _, kit := range r.kits {
		if kit.State != store.KitLost {
			continue
		}
		job := newJob(LossJob, 0, fmt.Sprintf("%s-%s", LossJob, kit.ID))
		r.addExposed(job, r.KitExposure(kit))
		job.Kit = kit.ID
		job.Started = kit.Lost
		job.closed = len(job.undestroyed()) == 0
		jobs = append(jobs, *job)
	}
	return jobs
}

// Needs lists the keys that a sync could give a radio, whatever it finds there.
func (r *Ring) Needs(radio Radio) (refs []store.KeyRef) {
	for _, key := range slices.Concat(r.own[radio.Ref], r.Grouped(radio.Plan.Groups...)) {
		if key.Status == store.Active && len(radio.Plan.Groups) > 0 {
			refs = append(refs, key.Ref)
		}
	}
	for _, key := range r.Layout(radio).Slots {
		refs = append(refs, key.Ref)
	}
	slices.Sort(refs)
	return slices.Compact(refs)
}

// WithLines lists keys, and all that they follow or are followed by, oldest first.
func (r *Ring) WithLines(refs []store.KeyRef) (keys []*store.Key) {
	lines := map[*generation]bool{}
	for _, ref := range refs {
		if g := r.generations[ref]; g != nil {
			lines[g.line] = true
		}
	}
	for _, key := range r.keys {
		if lines[r.generations[key.Ref].line] {
			keys = append(keys, key)
		}
	}
	return keys
}

// OtherKitsOf words the other kits that went to a lost kit's laptop.
func (r *Ring) OtherKitsOf(lost store.Kit) (notes []string) {
	for _, kit := range r.kits {
		if kit.Peer == lost.Peer && kit.State != store.KitLost && !IsBorrowed(kit) {
			notes = append(notes, fmt.Sprintf("kit %s went to the same laptop; unless it was returned "+
				"and its file deleted, report it lost too", kit.ID))
		}
	}
	return notes
}
