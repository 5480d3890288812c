package steps

import (
	"cmp"
	"fmt"
	"slices"

	"keywright/personality"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Changes lists what writing a personality would change in a radio. old is nil
// where it has none. Beside a comparison of the two, it finds what that cannot:
// settings that the radio was given by other means, and the keys' algorithms.
func Changes(old, next *model.Personality, config native.Config, keys []store.Key) []personality.Change {
	changes := []personality.Change{}
	if old != nil {
		changes = append(changes, personality.Diff(old, next)...)
	}
	changes = append(changes, weakerSettings(old, next, config)...)
	if old != nil {
		changes = append(changes, weakerKeys(old, next, keys)...)
	}
	return changes
}

// Differences is Changes between two personalities, with no radio.
func Differences(old, next *model.Personality, keys []store.Key) []personality.Change {
	return append(personality.Diff(old, next), weakerKeys(old, next, keys)...)
}

// weakerSettings compares the radio's own settings with the next personality's.
// It leaves out a setting that the two personalities' diff shows as weaker already.
func weakerSettings(old, next *model.Personality, config native.Config) (changes []personality.Change) {
	var has model.Personality
	has.FillPort = config.FillPort
	has.Tamper = model.Off
	if config.Tamper {
		has.Tamper = model.On
	}
	gets := *next
	gets.FillPort = cmp.Or(next.FillPort, native.FillOpen)
	for _, only := range []func(*model.Personality) *model.Personality{onlyFillPort, onlyTamper} {
		if old == nil || len(weakenings(only(old), only(next))) == 0 {
			changes = append(changes, weakenings(only(&has), only(&gets))...)
		}
	}
	return changes
}

func onlyFillPort(p *model.Personality) *model.Personality {
	var only model.Personality
	only.FillPort = p.FillPort
	return &only
}

func onlyTamper(p *model.Personality) *model.Personality {
	var only model.Personality
	only.Tamper = p.Tamper
	return &only
}

func weakenings(old, next *model.Personality) []personality.Change {
	return slices.DeleteFunc(personality.Diff(old, next), func(c personality.Change) bool { return !c.Weakens })
}

// reach is whom an entry calls, whatever it is named.
type reach struct {
	group     p25.TalkgroupID
	unit      p25.UnitID
	frequency model.Hertz
}

func reachOf(e model.Entry) reach {
	if e.Channel != nil {
		return reach{frequency: e.Channel.RX}
	}
	return reach{group: e.Group, unit: e.Unit}
}

// weakerKeys finds the private entries that go from AES to another algorithm.
func weakerKeys(old, next *model.Personality, keys []store.Key) (changes []personality.Change) {
	algorithms := map[p25.SLN]p25.Algorithm{}
	for _, key := range keys {
		if key.Status == store.Active {
			algorithms[key.SLN] = key.Algorithm
		}
	}
	algorithmOf := func(p *model.Personality, e model.Entry) (p25.Algorithm, bool) {
		sln, ok := p.SLN(e.System, e.Key)
		algorithm, known := algorithms[sln]
		return algorithm, ok && known && e.Voice == model.Private
	}
	// An entry is followed by its name, and by what it reaches.
	strong := map[model.Ref]bool{}
	strongAt := map[reach]bool{}
	existed := map[model.Ref]bool{}
	for e := range old.Entries() {
		existed[e.Ref()] = true
		if algorithm, known := algorithmOf(old, e); known && algorithm == p25.AES256 {
			strong[e.Ref()] = true
			strongAt[reachOf(e)] = true
		}
	}
	for e := range next.Entries() {
		wasStrong := strong[e.Ref()] || !existed[e.Ref()] && strongAt[reachOf(e)]
		if algorithm, known := algorithmOf(next, e); known && wasStrong && algorithm != p25.AES256 {
			what := fmt.Sprintf("%v → %v", p25.AES256, algorithm)
			changes = append(changes, personality.Change{Place: string(e.Ref()), What: what, Weakens: true})
		}
	}
	return changes
}
