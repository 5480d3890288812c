package devicefw_test

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"keywright/devicefw"
	. "keywright/internal/testkit"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// person keeps an account of what one radio's user has chosen and heard,
// apart from the module's own.
type person struct {
	radio *rig
	unit  p25.UnitID
	// modes is the radio's personality: each entry's mode, by name.
	modes map[string]model.Mode
	// entry was chosen last. Once it is gone, wasPrivate is all that is known of it.
	entry      string
	wasPrivate bool
	dialled    p25.UnitID
	privateOff bool
	// caller made a private individual call, and is owed a private reply until replyBy.
	caller  p25.UnitID
	replyBy time.Time
}

// The entries of the air's personalities. Those that start with G are groups.
var airEntries = []string{"C1", "C2", "C3", "G1", "G2"}

const listedUnit p25.UnitID = 2

var airModes = rapid.SampledFrom([]model.Mode{forced, selectable, {Voice: model.Digital}, {Voice: model.Clear}})

// drawPersonality has some of the entries, in any order and mode. Unlisted
// individuals are digital, which is the default.
func drawPersonality(t *rapid.T, trunked bool) (*model.Personality, map[string]model.Mode) {
	p := basic()
	system := &p.Systems[0]
	system.Channels = nil
	modes := map[string]model.Mode{"listed": airModes.Draw(t, "the listed unit's mode")}
	system.Individuals = []model.Individual{{Name: "listed", ID: listedUnit, Mode: modes["listed"]}}
	if trunked {
		system.Type = model.Mixed
		system.ControlChannels = []model.Hertz{851 * model.MHz}
	}
	for _, name := range rapid.Permutation(airEntries).Draw(t, "entries")[1:] {
		mode := airModes.Draw(t, name)
		if name[0] == 'C' {
			channel := model.Channel{Name: name, RX: 155 * model.MHz, TX: 155 * model.MHz, Mode: mode}
			system.Channels = append(system.Channels, channel)
		} else if trunked {
			system.Groups = append(system.Groups, model.Group{Name: name, ID: p25.TalkgroupID(name[1]), Mode: mode})
		} else {
			continue
		}
		modes[name] = mode
	}
	return p, modes
}

func (p *person) write(t *rapid.T) {
	personality, modes := drawPersonality(t, p.radio.Profile().Trunked)
	if _, there := p.modes[p.entry]; there {
		p.wasPrivate = slices.ContainsFunc(p.governing(), func(m model.Mode) bool { return m.Voice == model.Private })
	}
	before := p.radio.Status().Personality
	OK(t, p.radio.program(personality, p.unit))
	p.modes = modes
	if p.radio.Status().Personality != before {
		p.caller = 0
	}
	// An entry that the user never chose, or an open one that is gone, gives way to what the display shows.
	if _, there := modes[p.entry]; !there && !p.wasPrivate {
		p.entry = p.radio.Indicators().Entry.Name
		p.dialled = 0
	}
}

// governing lists the modes that must all allow a call to be unencrypted.
func (p *person) governing() (modes []model.Mode) {
	if p.dialled == 0 || p.entry[0] == 'C' {
		modes = append(modes, p.modes[p.entry])
	}
	if p.dialled == listedUnit {
		modes = append(modes, p.modes["listed"])
	}
	return modes
}

func (p *person) owesReply() bool { return p.caller != 0 && p.radio.clock().Before(p.replyBy) }

func (p *person) choseUnencrypted() bool {
	if _, there := p.modes[p.entry]; !there || p.owesReply() {
		return false
	}
	for _, mode := range p.governing() {
		if mode.Privacy == model.Forced || mode.Privacy == model.Selectable && !p.privateOff {
			return false
		}
	}
	return true
}

func (p *person) choose(t *rapid.T) {
	name := rapid.SampledFrom(slices.Sorted(maps.Keys(p.modes))).Draw(t, "entry")
	OK(t, p.radio.Select(model.Ref("S/"+name)))
	p.entry = name
	p.dialled = 0
	p.caller = 0
}

func (p *person) dial(t *rapid.T) {
	unit := p25.UnitID(rapid.IntRange(1, 3).Draw(t, "unit"))
	if p.radio.SelectUnit(unit) == nil {
		p.dialled = unit
		p.caller = 0
	}
}

func (p *person) pressPrivate(*rapid.T) {
	if p.radio.PressPrivate() == nil {
		p.privateOff = !p.privateOff
	}
}

func (p *person) cyclePower(t *rapid.T) {
	OK(t, p.radio.restart())
	p.caller = 0
}

func (p *person) loadKeys(t *rapid.T) {
	for sln := range p25.SLN(2) {
		algorithm := rapid.SampledFrom(p.radio.Algorithms()).Draw(t, "algorithm")
		OK(t, p.radio.Keys().Set(key(sln+1, algorithm)))
	}
}

// checkPadlock holds the padlock to the burst that is going out or playing.
func checkPadlock(t *rapid.T, r *rig, burst devicefw.Burst) {
	truth := ""
	if burst.Voice == model.Private {
		truth = burst.Key.Algorithm.String()[:1]
	}
	if shown := r.Indicators().Padlock; shown != "" && shown != truth {
		t.Fatalf("the padlock shows %q during a %s call under %v", shown, burst.Voice, burst.Key)
	}
}

// talk returns the kind of burst that went on the air, for the test to count.
func (p *person) talk(t *rapid.T, everyone []*person) string {
	call, err := p.radio.Transmit(devicefw.Voice)
	if err != nil {
		return "refused"
	}
	defer call.Close()
	burst := Must(call.Send(speech))(t)
	checkPadlock(t, p.radio, burst)
	readable := burst.Voice != model.Private || bytes.Contains(burst.Data, speech[:7])
	if readable && !p.choseUnencrypted() {
		t.Fatalf("unit %d spoke unencrypted: %+v", p.unit, *p)
	}
	if p.owesReply() && burst.To != p.caller {
		t.Fatalf("unit %d's reply went to %d, and not to its caller, %d", p.unit, burst.To, p.caller)
	}
	for _, other := range everyone {
		if other != p {
			other.listen(t, burst)
		}
	}
	switch {
	case p.owesReply():
		return "reply"
	case burst.To != 0:
		return "dialled " + string(burst.Voice)
	}
	return string(burst.Voice)
}

func (p *person) listen(t *rapid.T, burst devicefw.Burst) {
	_, err := p.radio.Receive(burst)
	if errors.Is(err, devicefw.ErrNotHeard) {
		return
	}
	checkPadlock(t, p.radio, burst)
	if burst.To != 0 && burst.Voice == model.Private {
		p.caller = burst.From
		p.replyBy = p.radio.clock().Add(time.Duration(model.DefaultHangTime) * time.Second)
	}
}

func airHistory(t *rapid.T, base *rig, sent map[string]int) {
	var people []*person
	for unit := range p25.UnitID(rapid.IntRange(2, 3).Draw(t, "radios")) {
		p := &person{radio: rigOn(t, base.kind, base.flash).unlock(), unit: unit + 1}
		p.write(t)
		p.choose(t)
		people = append(people, p)
	}
	someone := func(act func(*person, *rapid.T)) func(*rapid.T) {
		return func(t *rapid.T) {
			p := people[rapid.IntRange(0, len(people)-1).Draw(t, "who")]
			act(p, t)
			p.radio.unlock()
		}
	}
	talk := func(p *person, t *rapid.T) { sent[p.talk(t, people)]++ }
	t.Repeat(map[string]func(*rapid.T){
		"select":        someone((*person).choose),
		"dial":          someone((*person).dial),
		"private":       someone((*person).pressPrivate),
		"power cycle":   someone((*person).cyclePower),
		"write":         someone((*person).write),
		"load keys":     someone((*person).loadKeys),
		"zeroize":       someone(func(p *person, t *rapid.T) { OK(t, p.radio.Zeroize()) }),
		"tamper":        someone(func(p *person, t *rapid.T) { OK(t, p.radio.trip(devicefw.Alarms{Tamper: true})) }),
		"time passes":   someone(func(p *person, _ *rapid.T) { p.radio.wait(2 * time.Second) }),
		"someone talks": someone(talk),
		"everyone talks": func(t *rapid.T) {
			for _, p := range people {
				talk(p, t)
			}
		},
	})
}

func TestNothingIsUnencryptedOnTheAirUnlessItsUserChoseThat(t *testing.T) {
	kinds := []profile.Name{profile.Standard, profile.Banked, profile.Zoned, profile.Subscriber}
	if UnderRaceDetector {
		kinds = kinds[:1] // they differ in their rules, and not in their locking
	}
	for _, kind := range kinds {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			base := userRig(t, kind)
			OK(t, base.Select("S/digital"))
			sent := map[string]int{}
			rapid.Check(t, func(t *rapid.T) { airHistory(t, base, sent) })
			kinds := []string{"clear", "digital", "private", "dialled digital", "dialled private", "reply"}
			for _, call := range kinds {
				if sent[call] == 0 {
					t.Errorf("no history had a %s call: %v", call, sent)
				}
			}
		})
	}
}
