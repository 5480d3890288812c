package station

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

// weakenings finds what a comparison of two personalities cannot: settings
// that the radio was given by other means, and the algorithms of the keys.
func (v *attached) weakenings(w pendingWrite) ([]personality.Change, error) {
	next := w.document.Personality
	var has, gets model.Personality
	has.FillPort, gets.FillPort, gets.Tamper = v.status.FillPort, cmp.Or(next.FillPort, native.FillOpen), next.Tamper
	if has.Tamper = model.Off; v.status.Tamper {
		has.Tamper = model.On
	}
	found := slices.DeleteFunc(personality.Diff(&has, &gets), func(c personality.Change) bool {
		setting, _, _ := strings.Cut(c.What, " ")
		return !c.Weakens || slices.ContainsFunc(w.changes, func(told personality.Change) bool {
			return told.Weakens && told.Place == c.Place && strings.HasPrefix(told.What, setting)
		})
	})
	if w.old == nil {
		return found, nil
	}
	keys, err := v.s.Keys()
	return append(found, weakerKeys(w.old, next, keys)...), err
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
	strong, strongAt := map[model.Ref]bool{}, map[reach]bool{}
	existed := map[model.Ref]bool{}
	for e := range old.Entries() {
		existed[e.Ref()] = true
		if algorithm, known := algorithmOf(old, e); known && algorithm == p25.AES256 {
			strong[e.Ref()], strongAt[reachOf(e)] = true, true
		}
	}
	for e := range next.Entries() {
		wasStrong := strong[e.Ref()] || !existed[e.Ref()] && strongAt[reachOf(e)]
		if algorithm, known := algorithmOf(next, e); known && wasStrong && algorithm != p25.AES256 {
			changes = append(changes, personality.Change{Place: string(e.Ref()), What: fmt.Sprintf("%v → %v", p25.AES256, algorithm), Weakens: true})
		}
	}
	return changes
}
