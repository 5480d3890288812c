package air_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/airlog"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/calls"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// morning is an hour before the samples' calls.
var morning = time.Date(2026, 12, 1, 8, 0, 0, 0, time.UTC)

// county is the vault of the samples: key 6672 is retired, and radio 7004 is lost.
type county struct {
	keys   []store.Key
	radios []store.Radio
	// own is the personality of radio 7002.
	own       air.Talkgroups
	network   airlog.Network
	strangers []store.Stranger
	unsealed  []string
}

func newCounty() *county {
	c := &county{network: airlog.Network{WACN: 0xBEE00, System: 0x123}}
	c.addKey("Patrol", p25.AES256, 6673)
	old := c.addKey("Old", p25.AES256, 6672)
	old.Status = store.Retired
	old.Ended = morning
	for id := p25.UnitID(7001); id <= 7005; id++ {
		c.addRadio(id)
	}
	c.radios[3].Status = store.Lost
	c.radios[3].Losses = []store.Loss{{At: morning}}
	return c
}

func (c *county) addKey(name string, algorithm p25.Algorithm, id p25.KeyID) *store.Key {
	key := store.Key{Ref: store.KeyRef(len(c.keys) + 1), Status: store.Active, Created: morning.AddDate(1, 0, 0)}
	key.Name = name
	key.KeyInfo = p25.KeyInfo{Algorithm: algorithm, KeyID: id}
	c.keys = append(c.keys, key)
	return &c.keys[len(c.keys)-1]
}

func (c *county) addRadio(id p25.UnitID) {
	radio := store.Radio{Name: fmt.Sprint("r", id), Status: store.InService}
	radio.ID = id
	c.radios = append(c.radios, radio)
}

// hear imports calls, and words all that the vault then keeps.
func (c *county) hear(t *testing.T, each func(use func(*airlog.Call))) (said []string) {
	ring := keyring.New(c.keys, nil)
	a := air.NewAuditor(ring, c.strangers)
	a.Network = c.network
	a.Talkgroups = air.Talkgroups{101: model.Forced, 102: model.Selectable, 945: model.Forced, 2541: model.Forced}
	a.Cipher = func(key *store.Key) air.Cipher {
		c.unsealed = append(c.unsealed, key.Name)
		return Must(air.NewCipher(key.Algorithm, p25.NewSecret(sampleKey)))(t)
	}
	for i := range c.radios {
		a.AddRadio(&c.radios[i], map[p25.UnitID]air.Talkgroups{7002: c.own}[c.radios[i].ID])
	}
	each(a.Audit)
	var findings []air.Finding
	for i := range c.radios {
		radio := &c.radios[i]
		radio.Heard = air.Keep(store.RadioHistory{Radio: *radio}, a.Radios[i].Tallies)
		findings = append(findings, air.Findings(ring, radio)...)
	}
	c.strangers, _ = a.Strangers(c.strangers)
	for _, stranger := range c.strangers {
		findings = append(findings, air.OfStranger(stranger))
	}
	for _, f := range findings {
		words := fmt.Sprint(f.Radio, " ", f.Kind, " ", f.Basis, " ", f.Calls)
		if f.Note {
			words += " note"
		}
		if f.Outdated {
			words += " outdated"
		}
		said = append(said, words)
	}
	return said
}

func (c *county) hearFile(t *testing.T, path string) []string {
	return c.hear(t, func(use func(*airlog.Call)) { read(t, path, use) })
}

func (c *county) hearCalls(t *testing.T, all ...airlog.Call) []string {
	return c.hear(t, func(use func(*airlog.Call)) {
		for i := range all {
			use(&all[i])
		}
	})
}

func TestEverySampleGivesItsReading(t *testing.T) {
	for name, want := range map[string][]string{
		"right-key.mbe":   {"r7001 confirmed recorded 1"},
		"unversioned.mbe": {"r7001 confirmed recorded 1"},
		"late-entry.mbe":  {"r7001 confirmed recorded 1"},
		"other-bytes.mbe": {"r7005 other-bytes recorded 1"},
		"clear.mbe":       {"r7002 clear recorded 1"},
		"20261201_085900.000_0_Hz_Control_call_events.log": {
			"r7001 key-id signaled 2 note", "r7002 clear signaled 2", "r7002 clear-selectable signaled 1 note",
			"r7003 old-key signaled 1", "r7004 lost-radio signaled 2",
		},
		"dsd-events.log": {
			"r7001 key-id signaled 1 note", "r7002 clear inferred 1 note", "r7003 old-key signaled 1",
			"r7004 lost-radio signaled 1",
		},
		"DSDPlus.event": {
			"r7001 key-id signaled 1 note", "r7002 clear signaled 1", "r7003 old-key signaled 1",
			"r7004 lost-radio signaled 1",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCounty()
			Equal(t, want, c.hearFile(t, Path("air/"+name)))
			Equal(t, want, c.hearFile(t, Path("air/"+name)))
		})
	}
}

func TestARealLogGivesItsReading(t *testing.T) {
	c := newCounty()
	c.addKey("ADP", p25.ADP, 16387)
	c.addKey("AES", p25.AES256, 41445)
	for _, id := range []p25.UnitID{4305126, 4045224, 4051605, 45304} {
		c.addRadio(id)
	}
	want := []string{
		"r4305126 clear signaled 1", "r4045224 clear signaled 1",
		"45021 stranger signaled 2", "5007859 stranger signaled 1 note",
	}
	Equal(t, want, c.hearFile(t, Interop(t, "samples/air/real/sdrtrunk_call_events.log")))
}

func keyed(from p25.UnitID, id p25.KeyID, minute int) airlog.Call {
	call := clearOn(from, 101, minute)
	call.Protection = airlog.Keyed
	call.Key = airlog.KeyName{Algorithm: p25.AES256, ID: id}
	return call
}

func clearOn(from p25.UnitID, talkgroup p25.TalkgroupID, minute int) airlog.Call {
	at := morning.Add(time.Duration(minute) * time.Minute)
	return airlog.Call{Time: at, From: from, Talkgroup: talkgroup, Protection: airlog.SignaledClear}
}

func recorded(from p25.UnitID, key []byte) airlog.Call {
	call := keyed(from, 6673, 5)
	call.Format = airlog.Recording
	call.Voice = calls.Call{Time: call.Time, KeyID: 6673, Key: key}.Voice(4)
	return call
}

func with(call airlog.Call, change func(*airlog.Call)) airlog.Call {
	change(&call)
	return call
}

func TestWhatACallShows(t *testing.T) {
	elsewhere := func(c *airlog.Call) { c.Network = airlog.Network{WACN: 1, System: 2} }
	visiting := func(c *airlog.Call) { elsewhere(c); c.Visitor = true }
	patched := func(c *airlog.Call) { c.Patch = true }
	unmarked := func(c *airlog.Call) { c.Protection = airlog.Unmarked }
	wrongKey := make([]byte, 32)
	for name, c := range map[string]struct {
		vault func(*county)
		calls []airlog.Call
		want  []string
	}{
		"a key before it was retired": {
			calls: []airlog.Call{keyed(7001, 6672, -1)}, want: []string{"r7001 key-id signaled 1 note"},
		},
		"another key on a patch": {
			calls: []airlog.Call{with(keyed(7001, 6672, 1), patched), with(recorded(7001, wrongKey), patched)},
		},
		"another system's radio of the same ID": {calls: []airlog.Call{with(clearOn(7001, 101, 1), elsewhere)}},
		"a visitor under our key": {
			calls: []airlog.Call{with(keyed(7001, 6673, 1), visiting), with(keyed(7001, 6673, 9), visiting)},
			want:  []string{"7001@00001.002 stranger signaled 2"},
		},
		"a stranger's one call in two files": {
			calls: []airlog.Call{keyed(9, 6673, 5), recorded(9, sampleKey)}, want: []string{"9 stranger recorded 1 note"},
		},
		"a stranger with its own key of our ID": {calls: []airlog.Call{recorded(9, wrongKey)}},
		"a stranger on another agency's key": {
			vault: func(c *county) { c.keys[0].Issuer = "State" },
			calls: []airlog.Call{keyed(9, 6673, 1), keyed(9, 6673, 9)},
		},
		"two calls with no mark": {
			calls: []airlog.Call{with(clearOn(7001, 101, 1), unmarked), with(clearOn(7001, 101, 9), unmarked)},
			want:  []string{"r7001 clear inferred 2"},
		},
		"its own personality comes first": {
			vault: func(c *county) { c.own = air.Talkgroups{101: air.NotPrivate, 5: model.Forced} },
			calls: []airlog.Call{clearOn(7002, 101, 1), clearOn(7001, 5, 1), clearOn(7002, 102, 1)},
			want:  []string{"r7002 clear-selectable signaled 1 note"},
		},
		"two records with one ID": {
			vault: func(c *county) { c.addRadio(7001) },
			calls: []airlog.Call{recorded(7001, sampleKey)},
		},
		"a lost radio's ID, passed on": {
			vault: func(c *county) { c.addRadio(7004) },
			calls: []airlog.Call{recorded(7004, sampleKey)}, want: []string{"r7004 confirmed recorded 1"},
		},
		"before and after a loss was reported": {
			calls: []airlog.Call{clearOn(7004, 7, -9), clearOn(7004, 7, -5), clearOn(7004, 7, 5)},
			want:  []string{"r7004 lost-radio signaled 1", "r7004 lost-radio inferred 2"},
		},
		"while it was in safe hands": {
			vault: func(c *county) { c.radios[3].Losses[0].Since = morning },
			calls: []airlog.Call{clearOn(7004, 7, -5)},
		},
		"before a visit": {
			vault: func(c *county) { c.radios[0].Seen.At = morning },
			calls: []airlog.Call{clearOn(7001, 101, -5)}, want: []string{"r7001 clear signaled 1 outdated"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			vault := newCounty()
			if c.vault != nil {
				c.vault(vault)
			}
			Equal(t, c.want, vault.hearCalls(t, c.calls...))
		})
	}
}

func TestOnlyKeysOfTheCallsAlgorithmAndIDAreTried(t *testing.T) {
	c := newCounty()
	c.addKey("DES", p25.DES, 6673)
	c.addKey("KEK", p25.AES256, 6673).KEK = true
	c.hearCalls(t, recorded(7001, make([]byte, 32)), keyed(7001, 6672, 1))
	Equal(t, []string{"Patrol"}, c.unsealed)
}

func TestAGrowingLogCountsEachCallOnce(t *testing.T) {
	c := newCounty()
	var log []airlog.Call
	for day := range 20 {
		log = append(log, clearOn(7001, 101, day*24*60))
		Equal(t, []string{fmt.Sprint("r7001 clear signaled ", len(log))}, c.hearCalls(t, log...))
		Equal(t, true, len(c.radios[0].Heard[0].Counted) <= 4)
	}
	Equal(t, []string{"r7001 clear signaled 21"}, c.hearCalls(t, clearOn(7001, 101, -60)))
}

func TestBitErrorsCannotCrowdOutAStranger(t *testing.T) {
	c := newCounty()
	log := []airlog.Call{keyed(9, 6673, 1), keyed(9, 6673, 5)}
	for i := range 5 * air.MostStrangers {
		log = append(log, keyed(p25.UnitID(10_000+i), 6673, 10+i))
	}
	said := c.hearCalls(t, log...)
	Equal(t, air.MostStrangers, len(said))
	Equal(t, true, slices.Contains(said, "9 stranger signaled 2"))
	Equal(t, said, c.hearCalls(t, log...))
}

func TestTalkgroupsOfAPersonality(t *testing.T) {
	forced := model.Mode{Voice: model.Private, Privacy: model.Forced}
	open := model.Mode{Voice: model.Digital}
	p := &model.Personality{Systems: []model.System{
		{WACN: 1, ID: 1, Groups: []model.Group{{ID: 101, Mode: open}, {ID: 102, Mode: forced}}},
		{WACN: 1, ID: 2, Groups: []model.Group{{ID: 101, Mode: forced}}},
		{Channels: []model.Channel{{Talkgroup: 1, Mode: forced}, {Talkgroup: 1, Mode: open}, {Talkgroup: 2, Mode: forced}}},
	}}
	want := air.Talkgroups{101: model.Forced, 102: model.Forced, 1: model.Selectable, 2: model.Forced}
	Equal(t, want, air.TalkgroupsOf(p, airlog.Network{}))
	want[101] = air.NotPrivate
	Equal(t, want, air.TalkgroupsOf(p, airlog.Network{WACN: 1, System: 1}))
}
