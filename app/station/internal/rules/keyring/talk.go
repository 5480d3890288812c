package keyring

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"keywright/serialproto/p25"
	"keywright/store"
)

// Talk is who talks with which key on one SLN, among the radios in service.
// Lists that are alike are shared, and are not to be edited.
type Talk struct {
	SLN p25.SLN `json:"sln"`
	// Sides has the largest first.
	Sides []Side `json:"sides"`
	// Mute names the radios that should talk on it, and have no key to.
	Mute []string `json:"mute"`
	// Unchecked names those that should, and of which it is not known what they talk with, or hear.
	Unchecked []string `json:"unchecked"`
}

// Side is the radios that talk with one key.
type Side struct {
	Algorithm p25.Algorithm `json:"algid"`
	KeyID     p25.KeyID     `json:"key_id"`
	// Key is the vault's name for it, and is empty for another owner's.
	Key string `json:"key"`
	// Label is what people read for it.
	Label  string   `json:"-"`
	Radios []string `json:"radios"`
	// Unconfirmed names those of Radios that are only taken to be on this side: their
	// changeover is declared, they do not name their keyset, or another loader gave them a key under these IDs.
	Unconfirmed []string `json:"unconfirmed"`
	// Deaf names the radios on the SLN that lack the key, and so cannot hear this side.
	Deaf []string `json:"cannot_hear"`
}

// IsSplit reports whether some radio cannot hear one of the sides.
func (t Talk) IsSplit() bool {
	return slices.ContainsFunc(t.Sides, func(side Side) bool { return len(side.Deaf) > 0 })
}

// OK reports whether the SLN has neither a split nor a mute radio.
func (t Talk) OK() bool { return len(t.Mute) == 0 && !t.IsSplit() }

// airKey tells keys apart as a call does: by their IDs, and then by their bytes where those are known.
type airKey struct {
	airID
	// key is the oldest of the vault's with those bytes, or nil.
	key *store.Key
}

// slnCount is one SLN's lists, while they are gathered.
type slnCount struct {
	// listeners are the radios whose keys are known.
	listeners, mute, unchecked radioSet
	sides                      map[airKey]*sideCount
}

type holderCount struct{ sure, possible radioSet }

type sideCount struct{ radios, unconfirmed radioSet }

// talkCount gathers the whole fleet's. It keeps a bit for each radio in each list.
type talkCount struct {
	ring    *Ring
	layouts Layouts
	names   []string
	slns    map[p25.SLN]*slnCount
	// holders are those that have a key in any slot, or may.
	holders map[airKey]*holderCount
	oldest  map[store.KeyRef]*store.Key
	inUse   map[p25.SLN]bool
}

// Talk goes through the fleet once, and returns each SLN of traffic keys in order.
func (r *Ring) Talk(fleet Fleet) []Talk {
	c := talkCount{ring: r, slns: map[p25.SLN]*slnCount{}, holders: map[airKey]*holderCount{}, inUse: map[p25.SLN]bool{}}
	c.findTwins()
	for radio := range r.InService(fleet) {
		c.add(radio)
	}
	lists := nameLists{names: c.names, made: map[string][]string{}}
	all := []Talk{}
	for _, sln := range slices.Sorted(maps.Keys(c.slns)) {
		all = append(all, c.result(sln, lists))
	}
	return all
}

func (c *talkCount) findTwins() {
	c.oldest = map[store.KeyRef]*store.Key{}
	byID := map[airID][]*store.Key{}
	for _, key := range c.ring.keys {
		if key.Radio != 0 {
			continue
		}
		id := airIDOf(key.KeyInfo)
		byID[id] = append(byID[id], key)
		i := slices.IndexFunc(byID[id], func(other *store.Key) bool { return isSameBytes(other, key) })
		c.oldest[key.Ref] = byID[id][i]
	}
}

func (c *talkCount) of(sln p25.SLN) *slnCount {
	if c.slns[sln] == nil {
		c.slns[sln] = &slnCount{sides: map[airKey]*sideCount{}}
	}
	return c.slns[sln]
}

func (c *talkCount) add(radio Radio) {
	place := len(c.names)
	c.names = append(c.names, radio.Name)
	active := radio.ActiveKeysets()
	clear(c.inUse)
	// A radio may have erased its idle keyset at a changeover, and only a list would show that.
	mayHaveErased := radio.Seen.Unlisted || radio.Declared && c.ring.Abilities(&radio.Radio).ErasesOld
	for _, h := range radio.Holdings {
		if !isOccupied(h) || h.Keyset == p25.KEKKeyset || h.SLN.IsKEK() {
			continue
		}
		key := airKey{airID: airIDOf(h.KeyInfo)}
		if h.Evidence != store.OtherBytes && !radio.HasHeard(store.AirOtherBytes, h.Key) {
			key.key = c.oldest[h.Key]
		}
		if c.holders[key] == nil {
			c.holders[key] = new(holderCount)
		}
		c.holders[key].possible.add(place)
		if h.Evidence != store.Unknown && !h.Unanswered && (!mayHaveErased || active.Has(h.Slot())) {
			c.holders[key].sure.add(place)
		}
		if active.Has(h.Slot()) {
			c.inUse[h.SLN] = true
			c.of(h.SLN).addTalker(place, key, h, &radio)
		}
	}
	layout := c.layouts.Of(c.ring, radio)
	mute := layout.Mute(&radio)
	for _, sln := range layout.SLNs() {
		switch _, isMute := slices.BinarySearch(mute, sln); {
		case c.inUse[sln]:
		case isMute:
			c.of(sln).mute.add(place)
		default:
			c.of(sln).unchecked.add(place)
		}
	}
}

func (s *slnCount) addTalker(place int, key airKey, h store.Holding, radio *Radio) {
	if h.Evidence == store.Unknown || h.Unanswered {
		s.unchecked.add(place)
		return
	}
	if s.sides[key] == nil {
		s.sides[key] = &sideCount{}
	}
	s.sides[key].radios.add(place)
	if radio.Declared || h.Declared || radio.Seen.KeysetUnsaid || key.key != nil && !IsOurs(h) {
		s.sides[key].unconfirmed.add(place)
	}
	s.listeners.add(place)
}

func (c *talkCount) result(sln p25.SLN, lists nameLists) Talk {
	s := c.slns[sln]
	talk := Talk{SLN: sln, Sides: []Side{}, Mute: lists.of(s.mute)}
	for key, count := range s.sides {
		side := Side{Algorithm: key.algorithm, KeyID: key.id}
		if key.key != nil {
			side.Key = key.key.Name
			side.Label = key.key.Label()
		}
		side.Radios = lists.of(count.radios)
		side.Unconfirmed = lists.of(count.unconfirmed)
		deaf := s.listeners.without(c.holders[key].possible)
		s.unchecked.addAll(s.listeners.without(c.holders[key].sure, deaf))
		side.Deaf = lists.of(deaf)
		talk.Sides = append(talk.Sides, side)
	}
	talk.Unchecked = lists.of(s.unchecked)
	slices.SortFunc(talk.Sides, func(a, b Side) int {
		return cmp.Or(len(b.Radios)-len(a.Radios), cmp.Compare(a.KeyID, b.KeyID), cmp.Compare(a.Key, b.Key))
	})
	return talk
}

// Words names the side's key, and says how many of its radios are only taken to be on it.
func (s Side) Words() string {
	words := fmt.Sprintf("%s, key ID %d", cmp.Or(s.Label, "another owner's "+s.Algorithm.String()), s.KeyID)
	if len(s.Unconfirmed) > 0 {
		words += fmt.Sprintf(" (%d unconfirmed)", len(s.Unconfirmed))
	}
	return words
}
