package keyloader

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/devicefw/keywrap"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Result is what became of one key.
type Result string

// The results.
const (
	// Loaded means that the radio acknowledged the key.
	Loaded Result = "loaded"
	// Refused means that the slot holds what it held before.
	Refused Result = "refused"
	// Unknown means that the key was sent, and no answer settles it.
	Unknown Result = "unknown"
	// NotSent means that the load ended before the key's turn.
	NotSent Result = "not-sent"
)

// Outcome is one key's result, and why.
type Outcome struct {
	Name string `json:"name"`
	p25.KeyInfo
	Result Result `json:"result"`
	Reason string `json:"reason,omitempty"`
	// Status is the radio's answer, for a key that it refused.
	Status kmm.Status `json:"-"`
}

func (o *Outcome) set(result Result, reason string) {
	o.Result = result
	o.Reason = reason
}

// Place gives each key the keyset that it takes in a radio with that active
// keyset, and refuses two keys that want one slot. With p25.ActiveKeyset it
// finds the clashes that need no radio to tell.
func Place(keys []Key, active p25.Keyset) ([]Key, error) {
	placed := slices.Clone(keys)
	taken := map[p25.Slot]string{}
	var clashes []error
	for i := range placed {
		key := &placed[i]
		key.Keyset = key.KeysetIn(active)
		if other, clash := taken[key.Slot()]; clash {
			clashes = append(clashes, fmt.Errorf("keys %q and %q both want %v; load only one of them, or move one",
				other, key.Name, key.Slot()))
		}
		taken[key.Slot()] = key.Name
	}
	return placed, errors.Join(clashes...)
}

// KeysetIn is the keyset that the key takes in a radio with that active one.
func (k Key) KeysetIn(active p25.Keyset) p25.Keyset {
	if k.KEK {
		active = p25.KEKKeyset
	}
	return cmp.Or(k.Keyset, active)
}

// LoadOptions shape a load.
type LoadOptions struct {
	// KEK, if set, wraps each key. The radio must already hold it.
	KEK *Key
	// Progress, if set, gets the number of keys that are settled.
	Progress func(done int)
}

// batch is one message's keys, and their places in the load.
type batch struct {
	kmm.KeyBlock
	indexes []int
	size    int
}

// Load sends placed keys in as few messages as fit. A refused key stops no
// other. Even with an error there is an outcome for each key, in their order.
func (s *Session) Load(ctx context.Context, keys []Key, options LoadOptions) ([]Outcome, error) {
	outcomes := make([]Outcome, len(keys))
	for i, key := range keys {
		outcomes[i] = Outcome{Name: key.Name, KeyInfo: key.KeyInfo}
		outcomes[i].set(NotSent, "the load stopped before this key; load it again")
	}
	kek := kmm.NoKEK
	if options.KEK != nil {
		if !options.KEK.KEK || options.KEK.Algorithm != p25.AES256 {
			return outcomes, fmt.Errorf("key %q is not an AES-256 KEK, so it cannot wrap keys; choose one that is",
				options.KEK.Name)
		}
		kek = kmm.KeyName{Algorithm: p25.AES256, KeyID: options.KEK.KeyID}
	}
	done := 0
	for _, b := range s.pack(keys, options.KEK, outcomes) {
		settle := func(item int, a answer) { outcomes[b.indexes[item]].settle(a) }
		if err := s.modify(ctx, kmm.ModifyKey{KEK: kek, KeyBlock: b.KeyBlock}, settle); err != nil {
			return outcomes, err
		}
		done += len(b.indexes)
		if options.Progress != nil {
			options.Progress(done)
		}
	}
	return outcomes, nil
}

func (o *Outcome) settle(a answer) {
	switch {
	case a.isLost:
		o.set(Unknown, "no answer came; audit the radio, or load the key again")
	case a.status == kmm.Done:
		o.set(Loaded, "")
	case a.wasRepeated || a.status == kmm.ModuleFailure:
		o.set(Unknown, "it may have been stored before this: "+a.status.String())
	default:
		o.set(Refused, a.status.String())
		o.Status = a.status
	}
}

// pack fills messages, each with one keyset, algorithm, size and key type.
func (s *Session) pack(keys []Key, kek *Key, outcomes []Outcome) (batches []*batch) {
	type kind struct {
		keyset    p25.Keyset
		algorithm p25.Algorithm
		size      int
		kek       bool
	}
	filling := map[kind]*batch{}
	order := map[p25.Algorithm]int{}
	for i, key := range keys {
		item, err := s.item(key, kek)
		if err != nil {
			outcomes[i].set(Refused, err.Error())
			continue
		}
		k := kind{keyset: key.Keyset, algorithm: key.Algorithm, size: item.Key.Len(), kek: key.KEK}
		size := kmm.ItemOverhead + item.Key.Len() + len(item.Name)
		b := filling[k]
		if b == nil || b.size+size > s.peer.MaxMessage {
			b = &batch{KeyBlock: kmm.KeyBlock{Keyset: key.Keyset, Algorithm: key.Algorithm}, size: kmm.ModifyKeyOverhead}
			filling[k] = b
			batches = append(batches, b)
			order[key.Algorithm] = cmp.Or(order[key.Algorithm], len(batches))
		}
		b.Items = append(b.Items, item)
		b.indexes = append(b.indexes, i)
		b.size += size
	}
	rank := func(b *batch) int {
		if kek != nil && b.Items[0].KEK {
			return len(batches) + 1 // it may replace the KEK that the others need
		}
		return order[b.Algorithm]
	}
	slices.SortStableFunc(batches, func(a, b *batch) int { return rank(a) - rank(b) })
	return batches
}

func (s *Session) item(key Key, kek *Key) (kmm.KeyItem, error) {
	item := kmm.KeyItem{SLN: key.SLN, KeyID: key.KeyID, KEK: key.KEK, Key: key.Material}
	if s.peer.Keywright && len(key.Name) <= kmm.MaxKeyName {
		item.Name = key.Name
	}
	if kek == nil {
		return item, nil
	}
	wrapped, err := keywrap.Wrap(kek.Material, key.Material)
	if err != nil || key.Material.Len() < 16 && !s.peer.Keywright {
		return item, fmt.Errorf("a key of %d bytes cannot be wrapped for this radio; load it without a KEK",
			key.Material.Len())
	}
	item.Key = p25.NewSecret(wrapped)
	return item, nil
}
