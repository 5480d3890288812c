package snapshot

import (
	"slices"
	"strings"
)

// RadioCalled finds a radio by its whole name, or else its whole serial number, in any case.
func (r *Records) RadioCalled(words string) (Radio, bool) {
	i := slices.IndexFunc(r.Radios, func(radio Radio) bool { return strings.EqualFold(radio.Name, words) })
	if i < 0 {
		i = slices.IndexFunc(r.Radios, func(radio Radio) bool { return strings.EqualFold(string(radio.Serial), words) })
	}
	if i < 0 || words == "" {
		return Radio{}, false
	}
	return r.Radios[i], true
}
