package station_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"keywright/app/station"
	"keywright/app/station/internal/message"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// shop is a vault, and unlike radios of another maker that take turns on one cable.
// What it says of the radios comes from them, and never from the vault's records.
type shop struct {
	t      *testing.T
	s      *station.Station
	cable  BenchCable
	radios []string
	quirks map[string][]string
	visits map[string]int
	// shown has every item of the questions and notices so far.
	shown []station.Item
}

func newShop(t *testing.T, flags ...string) *shop {
	return &shop{
		t:      t,
		s:      newStation(t),
		cable:  StartBenchCable(t, flags...),
		quirks: map[string][]string{},
		visits: map[string]int{},
	}
}

func (h *shop) officer() station.Officer {
	return station.Officer{
		Confirm: func(q station.Question) bool {
			h.shown = append(h.shown, q.Items...)
			return true
		},
		Notify: func(item station.Item) { h.shown = append(h.shown, item) },
	}
}

func (h *shop) wasShown(kind message.Kind) bool {
	return slices.ContainsFunc(h.shown, func(item station.Item) bool { return item.Kind == kind })
}

func (h *shop) rsi(radio string) int { return firstRSI + slices.Index(h.radios, radio) }

func (h *shop) addRadio(name string, quirks ...string) {
	h.radios = append(h.radios, name)
	h.quirks[name] = quirks
	Must(h.s.EditRadio(name, true, station.RadioEdit{RSI: new(p25.RSI(h.rsi(name))), Groups: &[]string{"All"}}))(h.t)
}

// addKey generates one whose key ID is its SLN, unless that is given.
func (h *shop) addKey(name string, info p25.KeyInfo) {
	if info.KeyID == 0 {
		info.KeyID = p25.KeyID(info.SLN)
	}
	if info.Algorithm == 0 {
		info.Algorithm = p25.AES256
	}
	Must(h.s.AddKey(h.officer(), keyloader.Key{Name: name, KeyInfo: info, Groups: []string{"All"}}, 0))(h.t)
}

func (h *shop) addKeys(count int) {
	for i := range count {
		h.addKey(fmt.Sprint("K", i+1), p25.KeyInfo{SLN: p25.SLN(101 + i)})
	}
}

const stateSLN = 500

// importFromState returns the key's bytes.
func (h *shop) importFromState(name string, id p25.KeyID) (string, station.Imported) {
	bytes := fmt.Sprintf("%X", secret.Random(32).Reveal())
	table := fmt.Sprintf("Name,SLN,Key ID,Algorithm,Key,Group\n%s,%d,%d,AES-256,%s,All\n", name, stateSLN, id, bytes)
	return bytes, Must(h.s.ImportKeys([]byte(table), station.KeyImport{Issuer: "State"}))(h.t)
}

func (h *shop) attach(radio string) { OK(h.t, h.cable.Attach(radio, h.rsi(radio), h.quirks[radio]...)) }

// sync takes a radio's refusals for a result, and fails on any other trouble.
func (h *shop) sync(radio string) station.Synced {
	h.t.Helper()
	h.attach(radio)
	h.visits[radio]++
	target := station.Target{Port: h.cable.Address, Link: station.KFDshield, Officer: h.officer()}
	synced, err := h.s.Sync(ctx, target, false)
	if err != nil && (synced.After == nil || len(synced.Cannot) == 0) {
		h.t.Fatalf("%s: %v", radio, err)
	}
	return synced
}

func (h *shop) syncAll() {
	h.t.Helper()
	for _, radio := range h.radios {
		if Must(h.s.Radio(radio))(h.t).Status == store.InService {
			h.sync(radio)
		}
	}
}

func (h *shop) rotate(staging station.Staging, names ...string) station.Rotated {
	h.t.Helper()
	rotation := station.Rotation{Selection: station.Selection{Names: names, All: len(names) == 0}, Staging: staging}
	return Must(h.s.StartRotation(h.officer(), rotation))(h.t)
}

func (h *shop) lose(radio string) station.Loss {
	h.t.Helper()
	return Must(h.s.ReportLoss(h.officer(), station.LossReport{Radio: radio}))(h.t)
}

// follow does what a job advises, until it is done or waits for something.
// It calls watch after each round of visits.
func (h *shop) follow(id string, watch func()) station.Job {
	h.t.Helper()
	const mostSteps = 10
	for range mostSteps {
		switch job := Must(h.s.Job(id))(h.t); job.Advice {
		case station.KeyRadios:
			for _, radio := range job.Left {
				h.sync(radio)
			}
			watch()
		case station.AdvanceIt:
			Must(h.s.AdvanceJob(h.officer(), id))(h.t)
		case station.CloseIt:
			Must(h.s.CloseJob(h.officer(), id, job.Behind()))(h.t)
		default:
			return job
		}
	}
	h.t.Fatalf("%s does not end: %+v", id, Must(h.s.Job(id))(h.t))
	return station.Job{}
}

func (h *shop) finish(id string) {
	h.t.Helper()
	Equal(h.t, station.JobDone, h.follow(id, func() {}).Stage)
}

func (h *shop) state(radio string) BenchState { return h.cable.State(h.t).Radios[radio] }

// active has the bytes of the vault's active keys, by SLN.
func (h *shop) active() map[p25.SLN]string {
	bytes := map[p25.SLN]string{}
	for _, key := range exported(h.t, h.s) {
		if _, isTwice := bytes[key.SLN]; isTwice {
			h.t.Fatalf("SLN/CKR %d has two active keys", key.SLN)
		}
		bytes[key.SLN] = fmt.Sprintf("%X", key.Material.Reveal())
	}
	return bytes
}

// wantTalking wants each radio to talk with the vault's keys, and to be on record as planned.
func (h *shop) wantTalking(radios ...string) {
	h.t.Helper()
	want := h.active()
	states := h.cable.State(h.t).Radios
	for _, radio := range radios {
		if got := talksWith(states[radio]); !maps.Equal(want, got) {
			h.t.Errorf("%s %v talks with %v, not %v", radio, h.quirks[radio], got, want)
		}
		if audit := Must(h.s.AuditRecord(radio))(h.t); !audit.OK {
			h.t.Errorf("%s %v is %s: %+v", radio, h.quirks[radio], audit.Standing(), audit.Gaps())
		}
	}
}

// wantHearing wants each radio to hold every key that any of them talks with.
func (h *shop) wantHearing(radios ...string) {
	h.t.Helper()
	states := h.cable.State(h.t).Radios
	talkers := map[string]string{}
	for _, radio := range radios {
		for _, bytes := range talksWith(states[radio]) {
			talkers[bytes] = radio
		}
	}
	for _, radio := range radios {
		for bytes, talker := range talkers {
			if !slices.ContainsFunc(states[radio].Keys, func(key BenchKey) bool { return key.Key == bytes }) {
				h.t.Fatalf("%s %v cannot hear %s %v", radio, h.quirks[radio], talker, h.quirks[talker])
			}
		}
	}
}

// wantNoClash wants no radio to have two keys under one algorithm and key ID.
func (h *shop) wantNoClash() {
	h.t.Helper()
	for radio, state := range h.cable.State(h.t).Radios {
		for _, a := range state.Keys {
			isClash := func(b BenchKey) bool { return a.AlgID == b.AlgID && a.KeyID == b.KeyID && a.Key != b.Key }
			if slices.ContainsFunc(state.Keys, isClash) {
				h.t.Errorf("%s has two keys of ID %d", radio, a.KeyID)
			}
		}
	}
}
