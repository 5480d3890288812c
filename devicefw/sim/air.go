package sim

import (
	"cmp"
	"slices"
	"sync"

	"keywright/devicefw"
	"keywright/internal/airlog"
	"keywright/personality/model"
)

// Air carries bursts between the radios that have joined it. It stands in
// for the RF, repeaters and trunking controllers.
type Air struct {
	mu        sync.Mutex
	radios    []*Radio
	overheard []devicefw.Burst
	calls     []airlog.Call
}

// Join puts a radio on this air.
func (a *Air) Join(r *Radio) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.radios = append(a.radios, r)
	r.Panel.air.Store(a)
}

// Overheard returns the latest bursts, as a listener with no key gets them.
func (a *Air) Overheard() []devicefw.Burst {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.overheard)
}

func (a *Air) listeners() []*Radio {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.radios)
}

// Rekey sends a packet to every radio, and returns the first answer, or nil.
func (a *Air) Rekey(packet []byte) (answer []byte) {
	for _, r := range a.listeners() {
		reply := r.Module.Rekey(packet)
		if answer == nil {
			answer = reply
		}
	}
	return answer
}

func (a *Air) send(from *Radio, tuning model.Entry, bursts []devicefw.Burst) {
	a.mu.Lock()
	a.overheard = latest(append(a.overheard, bursts...))
	a.mu.Unlock()
	for _, r := range a.listeners() {
		if r != from && reaches(tuning, r.Module.Indicators().Entry, bursts[0].Voice) {
			r.Panel.hear(bursts)
		}
	}
}

func latest[T any](items []T) []T {
	const most = 200
	return items[max(0, len(items)-most):]
}

// reaches reports whether a radio on one entry picks up a call sent on another.
func reaches(sent, tuned model.Entry, voice model.Voice) bool {
	if tuned.System == nil {
		return false
	}
	a := sent.Channel
	b := tuned.Channel
	if a == nil || b == nil {
		return sent.System.Name == tuned.System.Name && (a == b || sent.Unit != 0)
	}
	// Radios with the same pair of frequencies share a repeater, which also
	// turns one tone into the other.
	repeated := a.TX != a.RX && a.TX == b.TX && a.RX == b.RX
	if !repeated && a.TX != b.RX {
		return false
	}
	if voice == model.Clear {
		return repeated || b.RXTone == "" || b.RXTone == a.TXTone
	}
	return *cmp.Or(a.NAC, new(model.DefaultNAC)) == *cmp.Or(b.NAC, new(model.DefaultNAC))
}
