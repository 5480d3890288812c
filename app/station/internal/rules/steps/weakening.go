package steps

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	for _, change := range weakerSettings(config, next) {
		if !isTold(changes, change) {
			changes = append(changes, change)
		}
	}
	if old != nil {
		changes = append(changes, weakerKeys(old, next, keys)...)
	}
	return changes
}

func weakerSettings(config native.Config, next *model.Personality) []personality.Change {
	var has, gets model.Personality
	has.FillPort = config.FillPort
	has.Tamper = model.Off
	if config.Tamper {
		has.Tamper = model.On
	}
	gets.FillPort = cmp.Or(next.FillPort, native.FillOpen)
	gets.Tamper = next.Tamper
	return slices.DeleteFunc(personality.Diff(&has, &gets), func(c personality.Change) bool { return !c.Weakens })
}

func isTold(changes []personality.Change, change personality.Change) bool {
	setting, _, _ := strings.Cut(change.What, " ")
	return slices.ContainsFunc(changes, func(told personality.Change) bool {
		return told.Weakens && told.Place == change.Place && strings.HasPrefix(told.What, setting)
	})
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
