// Package keyring holds the rules about keys: what follows what, where each
// belongs in a radio, what may go to which radio, what a loss exposes, and
// how far a rotation has got. They are functions of records alone.
//
// A rotation gives a key a next generation, in the same SLN and the other
// keyset. A compromised key gets a stand-in, which takes its place in its
// generation:
//
//	generation 1        generation 2
//	Patrol ───────────► Patrol (2)
//	  └ Patrol (3)        └ Patrol (4)     stand-ins, after a loss
//
// A [Ring] works that out once, and everything else asks it.
package keyring

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/message"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Ring is a vault's keys, and the marks that say which are other owners'.
type Ring struct {
	Settings
	keys        []*store.Key
	byRef       map[store.KeyRef]*store.Key
	generations map[store.KeyRef]*generation
	own         map[store.RadioRef][]*store.Key
	marks       []store.Mark
	kits        []store.Kit
	// lines counts the first generations.
	lines int
	// lapsed are the generations whose key is compromised, and that the fleet still talks with.
	lapsed []*generation
	// sharesIDs is set if two different keys that radios may hold have one algorithm and key ID.
	sharesIDs bool
	// dates are the keys whose users have been told to change over by now.
	dates map[store.KeyRef]bool
	// grouped caches the keys of each list of groups.
	grouped map[string][]*store.Key
}

// Settings are the vault's, and the time.
type Settings struct {
	Models map[string]store.Abilities
	Notes  map[string]store.JobNote
	KeyIDs store.KeyIDRange
	// ToErase are the unknown keys that go wherever they are found.
	ToErase []store.UnknownKey
	Now     time.Time
}

// generation is a key and its stand-ins, oldest first.
type generation struct {
	keys          []*store.Key
	before, after *generation
	// successors are after, and any before it that were called off.
	successors []*generation
	// line is the first generation, from which number counts.
	line   *generation
	number int
	// length counts, in a line's first generation, all the keys of the line.
	length int
	// lineIndex counts the ring's lines from 0.
	lineIndex int
}

// New takes keys oldest first.
func New(keys []store.Key, marks []store.Mark) *Ring {
	r := &Ring{
		byRef:       make(map[store.KeyRef]*store.Key, len(keys)),
		generations: make(map[store.KeyRef]*generation, len(keys)),
		own:         map[store.RadioRef][]*store.Key{},
		marks:       marks,
		grouped:     map[string][]*store.Key{},
	}
	for i := range keys {
		r.add(&keys[i])
	}
	for _, key := range r.keys {
		if g := r.generations[key.Ref]; g.key() == key && key.Radio == 0 && g.hasLapsed() {
			r.lapsed = append(r.lapsed, g)
		}
	}
	r.sharesIDs = r.findSharedID()
	return r
}

// With gives the ring the vault's settings. A rotation by date counts as changed over from its date on.
func (r *Ring) With(settings Settings) *Ring {
	r.Settings = settings
	r.dates = map[store.KeyRef]bool{}
	for _, key := range r.keys {
		rotation := &key.Rotation
		if rotation.Method == store.ByDate && !rotation.CalledOff && !settings.Now.Before(rotation.On) {
			rotation.ChangedOver = true
			r.dates[key.Ref] = true
		}
	}
	return r
}

func (r *Ring) add(key *store.Key) {
	r.keys = append(r.keys, key)
	r.byRef[key.Ref] = key
	if key.Radio != 0 {
		r.own[key.Radio] = append(r.own[key.Radio], key)
	}
	g := r.generations[key.Replaces]
	switch {
	case g == nil:
		g = &generation{lineIndex: r.lines}
		g.line = g
		r.lines++
	case !key.InPlace:
		g.after = &generation{before: g, line: g.line, lineIndex: g.lineIndex, number: g.number + 1}
		g.successors = append(g.successors, g.after)
		g = g.after
	}
	g.keys = append(g.keys, key)
	g.line.length++
	r.generations[key.Ref] = g
}

// key is the one that stands for the generation now.
func (g *generation) key() *store.Key { return g.keys[len(g.keys)-1] }

func (g *generation) isActive() bool { return g.key().Status == store.Active }

// hasLapsed reports whether the generation's key is compromised, and radios are
// to go on using it: nothing follows it yet, or its loss is being staged.
func (g *generation) hasLapsed() bool {
	key := g.key()
	if next := g.next(); next != nil {
		return key.Status == store.Compromised && next.before == g && next.isStaged()
	}
	isAwaited := key.Exposed && key.Awaits != nil
	return (key.Status == store.Compromised || isAwaited) && !key.Rotation.CalledOff && !g.isFollowed()
}

// isStaged reports whether the generation follows a compromised one that is not to be erased yet.
func (g *generation) isStaged() bool {
	rotation := g.key().Rotation
	return rotation.ForLoss && !rotation.OldRetired
}

// isFollowed reports whether the fleet has gone on to a later generation, whatever has become of that.
func (g *generation) isFollowed() bool {
	for later := g.after; later != nil; later = later.after {
		if later.key().Rotation.ChangedOver {
			return true
		}
	}
	return false
}

// isInUse reports whether radios are to talk with the generation's key, or to hear it.
func (g *generation) isInUse() bool { return g.isActive() || g.hasLapsed() }

// activeFrom is the first generation from g on that is active, or nil.
func (g *generation) activeFrom() *generation {
	for g != nil && !g.isActive() {
		g = g.after
	}
	return g
}

// next is the first later generation that is active, or nil.
func (g *generation) next() *generation { return g.after.activeFrom() }

// earliestOnAir is the generation before g while the fleet is changing over from that, and otherwise g.
func (g *generation) earliestOnAir() *generation {
	if before := g.previous(); before != nil && before.isActive() && g.isActive() && g.key().Rotation.ChangedOver {
		return before
	}
	return g
}

// isTwoBehind reports whether two later generations have a radio's two slots.
func (g *generation) isTwoBehind() bool { return g.next() != nil && g.next().next() != nil }

// previous is the last earlier generation that is in use, or nil.
func (g *generation) previous() *generation {
	before := g.before
	for before != nil && !before.isInUse() {
		before = before.before
	}
	return before
}

// Keys lists all keys, oldest first.
func (r *Ring) Keys() []*store.Key { return r.keys }

// Key returns nil for a key that the vault does not know.
func (r *Ring) Key(ref store.KeyRef) *store.Key { return r.byRef[ref] }

// Own lists the keys that are, or were, one radio's alone.
func (r *Ring) Own(radio store.RadioRef) []*store.Key { return r.own[radio] }

// IsShared reports whether a key is active, and not one radio's own.
func IsShared(key store.Key) bool { return key.Status == store.Active && key.Radio == 0 }

// HasName reports whether a name is in a list, in any case.
func HasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return n == name || strings.EqualFold(n, name) })
}

// InGroups reports whether a key is in any of the groups.
func InGroups(key store.Key, groups []string) bool { return shareName(key.Groups, groups) }

func shareName(some, others []string) bool {
	return slices.ContainsFunc(others, func(name string) bool { return HasName(some, name) })
}

// Grouped lists the shared keys of some groups.
func (r *Ring) Grouped(groups ...string) []*store.Key {
	name := strings.Join(groups, "\n")
	keys, cached := r.grouped[name]
	if cached {
		return keys
	}
	for _, key := range r.keys {
		if IsShared(*key) && InGroups(*key, groups) {
			keys = append(keys, key)
		}
	}
	r.grouped[name] = keys
	return keys
}

// WasRotated reports whether a key's generation has had a next.
func (r *Ring) WasRotated(key store.KeyRef) bool { return r.generations[key].after != nil }

// Trespasses words each key that would take a slot that is marked as another owner's.
func (r *Ring) Trespasses(keys []store.PlacedKey, radio Radio) (warnings []message.Item) {
	for _, key := range keys {
		owner := r.Owner(radio.Ref, key.KeyInfo)
		for _, h := range radio.Holdings {
			if h.Slot() == key.Slot() && h.MayBeThere() && !IsOurs(h) {
				owner = cmp.Or(owner, r.Owner(radio.Ref, h.KeyInfo))
			}
		}
		if owner != "" {
			name := r.Key(key.Key).Name
			item := message.Itemf(message.Overwrites, "key %q OVERWRITES any key of %s in %v", name, owner, key.Slot())
			warnings = append(warnings, message.OfKey(name, item))
		}
	}
	return warnings
}

// IsSuperseded reports whether the officer has moved the fleet on from a key,
// so that erasing it needs no further question.
func (r *Ring) IsSuperseded(key *store.Key) bool {
	g := r.generations[key.Ref]
	next := g.next()
	isPassed := next != nil && next.key().Rotation.ChangedOver && !g.hasLapsed()
	return key.Status != store.Active && (isPassed || key.Rotation.CalledOff)
}

// IsSpent reports whether a key was never exposed, and the rotation that replaced it is closed.
// Lying in an idle keyset, it does no harm.
func (r *Ring) IsSpent(key *store.Key) bool {
	if key.Exposed || key.Status == store.Active {
		return false
	}
	after := r.generations[key.Ref].after
	return key.Rotation.CalledOff || after != nil && after.key().Rotation.Closed
}

// Owner names the other owner that a mark gives for a key in a radio, or is empty.
func (r *Ring) Owner(radio store.RadioRef, key p25.KeyInfo) string {
	for _, m := range r.marks {
		isThisRadio := m.Radio == 0 || m.Radio == radio
		isThisKeyset := m.Keyset == p25.ActiveKeyset || m.Keyset == key.Keyset
		isThisSLN := m.FirstSLN <= key.SLN && key.SLN <= m.LastSLN
		isThisID := m.KeyID == nil || *m.KeyID == key.KeyID
		if isThisRadio && isThisKeyset && isThisSLN && isThisID {
			return m.Owner
		}
	}
	return ""
}

// Strength ranks algorithms. One that is unknown ranks lowest.
func Strength(a p25.Algorithm) int {
	switch a {
	case p25.AES256:
		return 4
	case p25.AES128:
		return 3
	case p25.TripleDES:
		return 2
	case p25.DES, p25.DESXL:
		return 1
	}
	return 0
}

// OutsidePlan names the keys that a radio's plan does not call for. It is empty for a radio with no plan.
func (r *Ring) OutsidePlan(keys []store.PlacedKey, radio Radio) (names []string) {
	layout := r.Layout(radio)
	for _, placed := range keys {
		if key := r.Key(placed.Key); layout.Planned && !layout.Plans(key) {
			names = append(names, key.Name)
		}
	}
	return names
}

// Current is the active key that has taken over from one that has ended, or else that one.
func (r *Ring) Current(key *store.Key) *store.Key {
	if g := r.generations[key.Ref].activeFrom(); g != nil && key.Status != store.Active {
		return g.key()
	}
	return key
}

// IsLastOfSLN reports whether a key is planned for radios to talk with, and no other active one has its SLN.
func (r *Ring) IsLastOfSLN(key *store.Key) bool {
	isOther := func(other *store.Key) bool { return other != key && IsShared(*other) && other.SLN == key.SLN }
	return IsShared(*key) && !key.KEK && len(key.Groups) > 0 && !slices.ContainsFunc(r.keys, isOther)
}
