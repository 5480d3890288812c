package keyring

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"keywright/devicefw/otar"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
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
}

func (c *Change) edit(key *store.Key) {
	if !slices.Contains(c.Edited, key) {
		c.Edited = append(c.Edited, key)
	}
}

func (c *Change) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// Mint names and numbers new keys.
type Mint struct {
	now   time.Time
	names text.Names
	used  map[p25.KeyID]bool
	last  p25.KeyID
}

// Mint avoids the key IDs that the vault has had, and those seen in any radio.
func (r *Ring) Mint(radios []store.Radio, now time.Time) *Mint {
	m := &Mint{now: now, used: map[p25.KeyID]bool{}}
	for _, key := range r.keys {
		m.names.Take(key.Name)
		m.used[key.KeyID] = true
		if !key.KEK && key.Radio == 0 {
			m.last = key.KeyID
		}
	}
	for _, radio := range radios {
		m.Avoid(radio.ForeignIDs)
	}
	return m
}

// Avoid keeps new keys from more IDs.
func (m *Mint) Avoid(ids []p25.KeyID) {
	for _, id := range ids {
		m.used[id] = true
	}
}

// KeyID returns the next that is free, after that of the newest traffic key.
func (m *Mint) KeyID() p25.KeyID {
	const all = 1 << 16
	for range all {
		if !m.used[m.last] && m.last != 0 && m.last < otar.WarmStartKeyID {
			break
		}
		m.last++
	}
	m.used[m.last] = true
	return m.last
}

// FreeSLN returns the lowest traffic SLN that no active key has.
func (r *Ring) FreeSLN() p25.SLN {
	taken := map[p25.SLN]bool{}
	for _, key := range r.keys {
		taken[key.SLN] = taken[key.SLN] || key.Status == store.Active
	}
	sln := p25.FirstTEKSLN
	for taken[sln] && sln < p25.LastTEKSLN {
		sln++
	}
	return sln
}

var numberSuffix = regexp.MustCompile(` \(\d+\)$`)

// canGenerateNext is false for another agency's key, whose next only its issuer can make.
func canGenerateNext(key *store.Key) bool { return key.Issuer == "" && key.Algorithm.KeySize() != 0 }

// follow plans the key after old, in a place, or else awaits it.
func (c *Change) follow(old *store.Key, place store.Awaited, mint *Mint) {
	place.Since = mint.now
	if !canGenerateNext(old) {
		old.Awaits = &place
		c.edit(old)
		c.note("%s", describeWait(old))
		return
	}
	next := store.Key{Key: old.Key}
	next.Name = mint.names.Distinct(numberSuffix.ReplaceAllString(old.Name, ""), keyloader.MaxNameLength)
	next.KeyID = mint.KeyID()
	if !old.Expires.IsZero() {
		next.Expires = mint.now.Add(old.Expires.Sub(old.Created))
	}
	link(&next, old, place)
	c.Successions = append(c.Successions, Succession{Old: *old, New: next})
}

func link(next, old *store.Key, place store.Awaited) {
	next.Replaces = old.Ref
	next.Keyset = place.Keyset
	next.InPlace = place.Rotation == ""
	next.Rotation = store.Rotation{ID: place.Rotation}
	if next.InPlace {
		next.Rotation = old.Rotation
	}
}

func describeWait(key *store.Key) string {
	if key.Issuer == "" {
		return fmt.Sprintf("a key for %v cannot be generated; type in a replacement for %q", key.Algorithm, key.Name)
	}
	if key.Exposed {
		return fmt.Sprintf("tell %s that key %q is compromised, and import the key that they issue for SLN %d",
			key.Issuer, key.Name, key.SLN)
	}
	return fmt.Sprintf("ask %s for the key after %q, and import it for SLN %d", key.Issuer, key.Name, key.SLN)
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
		link(key, old, *old.Awaits)
		if !key.InPlace {
			old.Keyset = cmp.Or(old.Keyset, key.Keyset%2+1)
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

// End retires keys, marks them compromised, or destroys them. A compromise
// reaches every key of the same bytes.
func (r *Ring) End(refs []store.KeyRef, status store.KeyStatus, mint *Mint) (c Change, err error) {
	if slices.Index(life, status) < 1 {
		return c, errors.New("a key can be retired, compromised or destroyed")
	}
	for _, ref := range refs {
		key := r.Key(ref)
		// The bytes of a destroyed key may be in radios, and may come back.
		isLateNews := status == store.Compromised && key.Status == store.Destroyed
		if slices.Index(life, key.Status) > slices.Index(life, status) && !isLateNews {
			return c, fmt.Errorf("key %q is already %s, and cannot go back", key.Name, key.Status)
		}
	}
	if status == store.Compromised {
		r.compromise(&c, refs, mint)
		return c, nil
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

func (r *Ring) compromise(c *Change, refs []store.KeyRef, mint *Mint) {
	for _, key := range r.withTwins(refs) {
		if !slices.Contains(refs, key.Ref) {
			c.note("key %q has the same bytes, so it is compromised too", key.Name)
		}
		wasShared := IsShared(*key)
		c.expose(key)
		if wasShared && key.Issuer != "" {
			c.follow(key, store.Awaited{Keyset: key.Keyset}, mint)
		}
	}
}

func (c *Change) expose(key *store.Key) {
	key.Exposed = true
	if key.Status != store.Destroyed {
		key.Status = store.Compromised
	}
	c.edit(key)
	for _, handout := range key.Handouts {
		if handout.To != UnnamedRadio && handout.To != StrangeRadio {
			c.note("key %q also went to %s; tell whoever has that", key.Name, handout.To)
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
