package keyring

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/keyloader"
	"keywright/store"
)

// Succession is a key, and the one that follows it.
type Succession struct {
	Old store.Key `json:"old"`
	New store.Key `json:"new"`
}

// Change is a decision about keys, which an operation then stores. The rules
// that make one edit the ring's records as they go.
type Change struct {
	// Edited are to be saved.
	Edited []*store.Key
	// Successions have new keys that are to be generated.
	Successions []Succession
	Notes       []string
	// Job is the ID of the rotation that it starts, if it does.
	Job string
}

func (c *Change) edit(key *store.Key) {
	if !slices.Contains(c.Edited, key) {
		c.Edited = append(c.Edited, key)
	}
}

func (c *Change) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// canGenerateNext is false for another agency's key, whose next only its issuer can make.
func canGenerateNext(key *store.Key) bool { return key.Issuer == "" && key.Algorithm.KeySize() != 0 }

// follow plans the key after old, in a place, or else awaits it.
func (c *Change) follow(old *store.Key, place store.Awaited, alloc *Allocator) (err error) {
	place.Since = alloc.now
	if !canGenerateNext(old) {
		old.Awaits = &place
		c.edit(old)
		c.note("%s", describeWait(old))
		return nil
	}
	next := store.Key{Key: old.Key}
	next.Name = alloc.names.Distinct(old.PlainName(), keyloader.MaxNameLength)
	if id, isChosen := alloc.Chosen[old.Ref]; isChosen {
		next.KeyID = id
	} else if next.KeyID, err = alloc.KeyID(); err != nil {
		return err
	}
	next.Expires = alloc.now.Add(periodOf(old))
	alloc.ring.link(&next, old, place)
	c.Successions = append(c.Successions, Succession{Old: *old, New: next})
	return nil
}

// DefaultPeriod is a key's crypto period, in days, unless the officer gives another.
const DefaultPeriod = 365

// periodOf is the default for a key that came with none, or came after its end.
func periodOf(key *store.Key) time.Duration {
	if key.Expires.After(key.Created) {
		return key.Expires.Sub(key.Created)
	}
	return DefaultPeriod * 24 * time.Hour
}

func (r *Ring) link(next, old *store.Key, place store.Awaited) {
	line := r.generations[old.Ref].line
	line.length++
	next.Generation = line.length
	next.Replaces = old.Ref
	next.Keyset = place.Keyset
	next.InPlace = place.Rotation == ""
	next.Rotation = store.Rotation{ID: place.Rotation, Schedule: place.Schedule}
	next.Rotation.ChangedOver = place.Method == store.AtOnce
	if next.InPlace {
		next.Rotation = old.Rotation
	}
}

func describeWait(key *store.Key) string {
	if key.Issuer == "" {
		return fmt.Sprintf("a key for %v cannot be generated; type in a replacement for %q", key.Algorithm, key.Label())
	}
	if key.Exposed {
		return fmt.Sprintf("tell %s that key %q is compromised, and import the key that they issue for SLN/CKR %d",
			key.Issuer, key.Label(), key.SLN)
	}
	return fmt.Sprintf("ask %s for the key after %q, and import it for SLN/CKR %d", key.Issuer, key.Label(), key.SLN)
}

// Receive makes a new key the successor of one that awaits it in its SLN, and
// returns that one, or nil.
func (r *Ring) Receive(key *store.Key) *store.Key {
	for _, old := range r.keys {
		if old.Awaits == nil || old.SLN != key.SLN || old.KEK != key.KEK {
			continue
		}
		isOtherGroup := len(key.Groups) > 0 && len(old.Groups) > 0 && !InGroups(*old, key.Groups)
		if isOtherGroup && key.Issuer != old.Issuer {
			continue
		}
		place := *old.Awaits
		if place.Method == store.ByDate && !r.Now.Before(place.On) {
			place.Method = store.ByCable // no radio had it on the date
			place.On = time.Time{}
		}
		r.link(key, old, place)
		switch {
		case key.InPlace:
		case place.Method == store.AtOnce:
			old.Status = later(old.Status, store.Retired)
		default:
			old.Keyset = cmp.Or(old.Keyset, otherKeyset(key.Keyset))
		}
		key.Issuer = old.Issuer
		for _, group := range old.Groups {
			if !HasName(key.Groups, group) {
				key.Groups = append(key.Groups, group)
			}
		}
		old.Awaits = nil
		return old
	}
	return nil
}

// life is the order of statuses. A key never goes back.
var life = []store.KeyStatus{store.Active, store.Retired, store.Compromised, store.Destroyed}

func later(a, b store.KeyStatus) store.KeyStatus {
	return life[max(slices.Index(life, a), slices.Index(life, b))]
}

// End retires keys, marks them compromised, or destroys them. A compromise
// reaches every key of the same bytes.
func (r *Ring) End(refs []store.KeyRef, status store.KeyStatus, alloc *Allocator) (c Change, err error) {
	if slices.Index(life, status) < 1 {
		return c, errors.New("a key can be retired, compromised or destroyed")
	}
	for _, ref := range refs {
		key := r.Key(ref)
		// The bytes of a destroyed key may be in radios, and may come back.
		isLateNews := status == store.Compromised && key.Status == store.Destroyed
		if slices.Index(life, key.Status) > slices.Index(life, status) && !isLateNews {
			return c, fmt.Errorf("key %q is already %s, and cannot go back", key.Label(), key.Status)
		}
	}
	if status == store.Compromised {
		err = r.compromise(&c, refs, alloc)
		return c, err
	}
	for _, ref := range refs {
		key := r.Key(ref)
		key.Status = status
		if !key.Exposed {
			key.Awaits = nil
		}
		c.edit(key)
	}
	return c, nil
}

func (r *Ring) compromise(c *Change, refs []store.KeyRef, alloc *Allocator) error {
	for _, key := range r.withTwins(refs) {
		if !slices.Contains(refs, key.Ref) {
			c.note("key %q has the same bytes, so it is compromised too", key.Label())
		}
		wasShared := IsShared(*key)
		if !key.Exposed && key.Radio == 0 {
			key.Compromise = alloc.JobNumber(CompromiseJob)
		}
		c.expose(key)
		if !wasShared || key.Issuer == "" {
			continue
		}
		if err := c.follow(key, store.Awaited{Keyset: key.Keyset}, alloc); err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) expose(key *store.Key) {
	key.Exposed = true
	if key.Status != store.Destroyed {
		key.Status = store.Compromised
	}
	c.edit(key)
	for _, handout := range key.Handouts {
		if handout.To != UnnamedRadio && handout.To != StrangeRadio {
			c.note("key %q also went to %s; tell whoever has that", key.Label(), handout.To)
		}
	}
}

// withTwins lists keys, and all others of the same bytes, oldest first.
func (r *Ring) withTwins(refs []store.KeyRef) (keys []*store.Key) {
	named := map[store.KeyRef]bool{}
	tags := map[store.Tag]bool{}
	checks := map[keyloader.CheckValue]bool{}
	for _, ref := range refs {
		key := r.Key(ref)
		named[ref] = true
		if key.Tag != "" {
			tags[key.Tag] = true
		} else if key.CheckValue != "" {
			checks[key.CheckValue] = true
		}
	}
	for _, key := range r.keys {
		if named[key.Ref] || tags[key.Tag] || checks[key.CheckValue] {
			keys = append(keys, key)
		}
	}
	return keys
}

// Merge adds to a decision another about the same ring.
func Merge(c *Change, other Change) {
	for _, key := range other.Edited {
		c.edit(key)
	}
	c.Successions = append(c.Successions, other.Successions...)
	c.Notes = append(c.Notes, other.Notes...)
}
