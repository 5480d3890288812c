package store

import (
	"encoding/json"

	"keywright/serialproto/p25"
)

// Abilities is what a radio can do with keys, as it has shown or an officer has
// said. The zero value limits nothing.
type Abilities struct {
	// Keysets are those that it has for traffic keys, and nil while that is not known.
	Keysets []p25.Keyset `json:"keysets,omitempty"`
	// NoChangeover is set if it refuses to change its active keyset over the cable.
	NoChangeover bool `json:"no_changeover,omitempty"`
	// NoCopies is set if it refuses one key in two keysets.
	NoCopies bool `json:"no_copies,omitempty"`
	// ErasesOld is set if it erases the keyset that it leaves at a changeover.
	ErasesOld bool `json:"erases_old_keyset,omitempty"`
	// Room is how many keys it holds in all, and 0 while that is not known.
	Room int `json:"room,omitempty"`
	// Refuses are the algorithms that it does not take.
	Refuses Algorithms `json:"refuses,omitempty"`
	// LeftOut are the SLNs that it is not to have, though its key groups call for them.
	LeftOut []p25.SLN `json:"left_out,omitempty"`
}

// Algorithms is a list that JSON shows as numbers, and not as base64.
type Algorithms []p25.Algorithm

// MarshalJSON implements json.Marshaler.
func (list Algorithms) MarshalJSON() ([]byte, error) {
	numbers := []int{}
	for _, algorithm := range list {
		numbers = append(numbers, int(algorithm))
	}
	return json.Marshal(numbers)
}

// ModelAbilities has what an officer has said of each model, by its name in lower case.
const ModelAbilities Setting[map[string]Abilities] = "abilities by model"
