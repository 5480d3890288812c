package keyring

import (
	"slices"

	"keywright/devicefw/otar"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// OwnKEKSlot is where a radio keeps the KEK that is its alone.
var OwnKEKSlot = p25.Slot{Keyset: p25.KEKKeyset, SLN: 0xFFFF}

// LatestOwn returns a radio's newest own KEK and TEK, whatever their status, or nil.
func (r *Ring) LatestOwn(radio store.RadioRef) (kek, tek *store.Key) {
	for _, key := range r.own[radio] {
		if key.KEK {
			kek = key
		} else {
			tek = key
		}
	}
	return kek, tek
}

// OwnKeysFor returns the KEK and the TEK that a radio is to have. One with no
// Ref has yet to be generated.
func (r *Ring) OwnKeysFor(radio store.Radio) (keys []store.Key) {
	kek, tek := r.LatestOwn(radio.Ref)
	id := r.freeOwnID(radio)
	for _, own := range []struct {
		latest *store.Key
		label  string
		slot   p25.Slot
		id     p25.KeyID
	}{
		{latest: kek, label: " own KEK", slot: OwnKEKSlot, id: id},
		{latest: tek, label: " own TEK", slot: otar.TEKSlot, id: id - 1},
	} {
		if own.latest != nil && own.latest.Status == store.Active {
			keys = append(keys, *own.latest)
			continue
		}
		key := store.Key{Radio: radio.Ref}
		key.Name = r.freeName(radio.Name, own.label)
		key.KEK = own.slot.SLN.IsKEK()
		key.KeyInfo = p25.KeyInfo{Keyset: own.slot.Keyset, SLN: own.slot.SLN, Algorithm: p25.AES256, KeyID: own.id}
		keys = append(keys, key)
	}
	return keys
}

func (r *Ring) freeName(radio, label string) string {
	const roomForLabel = 12
	var names text.Names
	for _, key := range r.keys {
		names.Take(key.Name)
	}
	return names.Distinct(text.Shorten(radio, keyloader.MaxNameLength-roomForLabel)+label, keyloader.MaxNameLength)
}

// freeOwnID and the one below it differ from those of the radio's earlier keys.
// Other radios may use the same, since only the radio itself looks for them.
func (r *Ring) freeOwnID(radio store.Radio) p25.KeyID {
	id := otar.WarmStartKeyID - 1 - 2*p25.KeyID(len(r.own[radio.Ref]))
	for slices.Contains(radio.ForeignIDs, id) || slices.Contains(radio.ForeignIDs, id-1) {
		id -= 2
	}
	return id
}

// RetireOwn retires a radio's own keys, as after a reset.
func (r *Ring) RetireOwn(radio store.RadioRef) (c Change) {
	for _, key := range r.own[radio] {
		if key.Status == store.Active {
			key.Status = store.Retired
			c.edit(key)
		}
	}
	return c
}
