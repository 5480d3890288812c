package devicefw_test

import (
	"bytes"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"keywright/devicefw"
	"keywright/devicefw/otar"
	"keywright/devicefw/selftest"
	"keywright/devicefw/voice"
	. "keywright/internal/testkit"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func TestWhoHearsWhat(t *testing.T) {
	sender := readyRig(t, profile.Standard)
	for _, c := range []struct {
		entry                   model.Ref
		off                     bool
		clear, digital, private string
	}{
		{entry: "S/clear", off: false, clear: "yes", digital: "no", private: "no"},
		{entry: "S/digital", off: false, clear: "yes", digital: "yes", private: "no"},
		{entry: "S/forced", off: false, clear: "warning", digital: "no", private: "yes"},
		{entry: "S/forced", off: true, clear: "warning", digital: "no", private: "yes"},
		{entry: "S/select", off: false, clear: "yes", digital: "no", private: "yes"},
		{entry: "S/select", off: true, clear: "yes", digital: "yes", private: "yes"},
	} {
		r := sender.twin()
		if c.off {
			OK(t, r.Select("S/select"))
			OK(t, r.PressPrivate())
		}
		OK(t, r.Select(c.entry))
		// The private call is under SLN 1, which is not the selectable entry's own key.
		wanted := map[model.Ref]string{"S/clear": c.clear, "S/digital": c.digital, "S/forced": c.private}
		for sent, want := range wanted {
			heard, err := r.Receive(Must(sender.talkOn(sent))(t))
			got := "no"
			if err == nil && bytes.Equal(heard.Data, speech) {
				got = "yes"
			}
			if heard.Warning {
				got = "warning"
			}
			if got != want {
				t.Errorf("%s (private off: %t) hearing %s: %s, want %s", c.entry, c.off, sent, got, want)
			}
		}
	}
}

func TestPrivateButton(t *testing.T) {
	r := readyRig(t, profile.Standard)
	is(t, r.PressPrivate(), devicefw.ErrForced)
	if got := r.Indicators().Padlock; got != "A" {
		t.Errorf("padlock %q", got)
	}
	OK(t, r.Select("S/digital"))
	is(t, r.PressPrivate(), devicefw.ErrNotPrivate)
	OK(t, r.Select("S/select"))
	if r.Indicators().Padlock != "D" || r.Indicators().KeyIndex != 2 {
		t.Errorf("indicators %+v", r.Indicators())
	}
	OK(t, r.PressPrivate())
	OK(t, r.restart())
	if burst := Must(r.talkOn("S/select"))(t); burst.Voice != model.Digital {
		t.Error("the switch did not survive power-off")
	}
}

func TestRepliesInTheHangTimeArePrivate(t *testing.T) {
	caller := readyRig(t, profile.Standard)
	r := caller.twin()
	OK(t, r.Select("S/select"))
	OK(t, r.PressPrivate())
	Must(r.Receive(Must(caller.talkOn("S/select"))(t)))(t)
	for _, want := range []model.Voice{model.Private, model.Digital} {
		r.wait(2 * time.Second)
		if Must(r.talk())(t).Voice != want {
			t.Errorf("the reply was not %s", want)
		}
	}

	p := Must(image.Decode(Must(r.owner().ReadPersonality(ctx))(t)))(t)
	p.HangTime = new(model.Seconds(0))
	OK(t, r.program(p, 2))
	Equal(t, model.Digital, Must(r.talkOn("S/select"))(t).Voice)
	Must(r.Receive(Must(caller.talkOn("S/select"))(t)))(t)
	Equal(t, model.Digital, Must(r.talk())(t).Voice)
}

func TestLateEntryAndTheEndOfACall(t *testing.T) {
	sender := readyRig(t, profile.Standard)
	r := sender.twin()
	call := Must(sender.Transmit(devicefw.Voice))(t)
	first := Must(call.Send(speech))(t)
	second := Must(call.Send(speech))(t)
	if second.MI != voice.NextMI(first.MI) || first.MI == (p25.MI{}) ||
		!bytes.Equal(Must(r.Receive(second))(t).Data, speech) {
		t.Error("the second superframe does not stand alone")
	}
	sender.wait(time.Minute)
	is(t, only(call.Send(speech)), devicefw.ErrTimedOut)

	call = Must(sender.Transmit(devicefw.Voice))(t)
	OK(t, sender.Keys().Delete(devicefw.KeyChoice{SLN: 1}))
	is(t, only(call.Send(speech)), devicefw.ErrNoKey)

	OK(t, sender.Select("S/clear"))
	call = Must(sender.Transmit(devicefw.Voice))(t)
	OK(t, sender.Select("S/forced"))
	is(t, only(call.Send(speech)), devicefw.ErrEnded)
}

func TestIndividualsAssignmentsAndUserChoices(t *testing.T) {
	r := readyRig(t, profile.Standard)
	is(t, r.SelectKey(2), devicefw.ErrNotAllowed)
	is(t, r.Retune(156*model.MHz, 0), devicefw.ErrNotAllowed)
	p := basic()
	p.SelectKey = true
	p.EditChannels = true
	p.Systems[0].DefaultVoice = model.Private
	p.Systems[0].DefaultKey = 2
	OK(t, r.program(p, 7))
	desk := r.twin()
	OK(t, desk.program(p, 9))
	for unit, want := range map[p25.UnitID]p25.KeyID{9: 101, 55: 102} {
		OK(t, r.SelectUnit(unit))
		burst := Must(r.talk())(t)
		if _, err := desk.Receive(burst); burst.To != unit || burst.Key.KeyID != want || (err == nil) != (unit == 9) {
			t.Errorf("calling %d: %+v, %v", unit, burst.Key, err)
		}
	}
	OK(t, r.Keys().Assign(kmm.Assignment{Individual: true, ID: 9, SLN: 2}))
	if Must(r.talkOn("S/Desk"))(t).Key.KeyID != 102 {
		t.Error("the assignment was not used")
	}
	OK(t, r.Select("S/forced"))
	OK(t, r.SelectKey(2))
	if Must(r.talk())(t).Key.KeyID != 102 {
		t.Error("the user's key was not used")
	}
	ErrorHas(t, r.Retune(90*model.MHz, 0), "outside the bands")
	OK(t, r.Retune(156*model.MHz, 0))
	is(t, only(r.twin().talk()), devicefw.ErrReceiveOnly)
}

func TestConsoleRunsSixtyStreams(t *testing.T) {
	r := readyRig(t, profile.Console)
	refusedFor(t, only(r.Transmit(devicefw.Voice)), native.Unsupported)
	var channels []*devicefw.Channel
	for i := range 60 {
		kind := []devicefw.Kind{devicefw.Voice, devicefw.PacketData, devicefw.ShortMessage, devicefw.Position}[i%4]
		channels = append(channels, Must(r.OpenChannel(kind, devicefw.KeyChoice{SLN: p25.SLN(1 + i%2)}))(t))
	}
	is(t, only(r.OpenChannel(devicefw.Voice, devicefw.KeyChoice{SLN: 1})), devicefw.ErrBusy)
	var streams sync.WaitGroup
	for _, c := range channels {
		streams.Go(func() {
			defer c.Close()
			for range 20 {
				sealed, err := c.Encrypt(speech)
				plain, _ := c.Decrypt(sealed)
				if err != nil || bytes.Equal(sealed.Data, speech) || !bytes.Equal(plain, speech) {
					t.Errorf("a stream failed: %v", err)
				}
			}
		})
	}
	streams.Wait()
	mac := Must(Must(r.OpenChannel(devicefw.MAC, devicefw.KeyChoice{SLN: 1}))(t).MAC(otar.CBCMAC, speech))(t)
	if mac != Must(otar.ComputeMAC(otar.CBCMAC, key(1, p25.AES256).Material, speech))(t) {
		t.Error("the MAC channel used another key")
	}
}

// The test keeps its own account of what the user has set, and so of which
// calls are meant to be private.
func TestNothingPrivateGoesOutClear(t *testing.T) {
	base := readyRig(t, profile.Standard)
	modes := rapid.SampledFrom([]model.Mode{
		forced, selectable, selectable, {Voice: model.Digital}, {Voice: model.Clear},
	})
	points := []selftest.Point{
		"", "", selftest.BypassPermit, selftest.BypassChoice, selftest.PrivateSwitch, selftest.WrappedKey,
	}
	sent := map[model.Voice]int{}
	rapid.Check(t, func(t *rapid.T) {
		r := rigOn(t, base.kind, base.flash.Clone())
		p := basic()
		channels := p.Systems[0].Channels
		for i := range channels {
			channels[i].Mode = modes.Draw(t, "mode")
		}
		OK(t, r.program(p, 7))
		selected := channels[0]
		off := false
		var call *devicefw.Transmission
		send := func(t *rapid.T) {
			if call == nil {
				return
			}
			burst, err := call.Send(speech)
			if err != nil && burst.Data != nil {
				t.Fatalf("a refused call gave data: %v", err)
			} else if err != nil {
				return
			}
			sent[burst.Voice]++
			meantPrivate := selected.Privacy == model.Forced || selected.Privacy == model.Selectable && !off
			if meantPrivate && (burst.Voice != model.Private || bytes.Contains(burst.Data, speech[:7])) {
				t.Fatalf("%+v with private off %t went out %s", selected.Mode, off, burst.Voice)
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"select": func(t *rapid.T) {
				selected = rapid.SampledFrom(channels).Draw(t, "channel")
				OK(t, r.Select(model.Ref("S/"+selected.Name)))
			},
			"private button": func(*rapid.T) {
				_ = r.PressPrivate()
				off = off != (selected.Privacy == model.Selectable)
			},
			"lose a key": func(t *rapid.T) {
				_ = r.Keys().Delete(devicefw.KeyChoice{SLN: p25.SLN(rapid.IntRange(1, 2).Draw(t, "SLN"))})
			},
			"change over": func(t *rapid.T) {
				OK(t, r.Keys().Changeover(p25.Keyset(rapid.IntRange(1, 2).Draw(t, "keyset"))))
			},
			"load keys": func(t *rapid.T) {
				OK(t, r.Keys().Set(key(1, p25.AES256)))
				OK(t, r.Keys().Set(key(2, p25.DES)))
			},
			"zeroize": func(t *rapid.T) { OK(t, r.Zeroize()) },
			"corrupt": func(t *rapid.T) { r.damage(rapid.SampledFrom(points).Draw(t, "point")) },
			"restart": func(t *rapid.T) { OK(t, r.restart()) },
			"push to talk": func(*rapid.T) {
				if call != nil {
					call.Close()
				}
				call, _ = r.Transmit(devicefw.Voice)
			},
			"": send,
		})
	})
	if len(sent) != 3 {
		t.Errorf("some voice mode was never sent: %v", sent)
	}
}

func TestEitherCorruptFlagInhibitsAClearCall(t *testing.T) {
	for _, point := range []selftest.Point{selftest.BypassPermit, selftest.BypassChoice} {
		r := readyRig(t, profile.Standard)
		r.damage(point)
		ErrorHas(t, only(r.talkOn("S/clear")), "bypass test")
	}
}

func TestACallOnAnotherEntryDoesNotEndTheHangTime(t *testing.T) {
	r := readyRig(t, profile.Standard)
	private := Must(r.talkOn("S/select"))(t)
	OK(t, r.PressPrivate())
	Must(r.Receive(private))(t)
	is(t, only(r.Receive(devicefw.Burst{
		Kind: devicefw.Voice, Voice: model.Private, From: 9, To: 7,
	})), devicefw.ErrNoKey)
	Equal(t, model.Private, Must(r.talk())(t).Voice)
}

func TestTheOwnerSeesAKeyAssignmentAndAWriteClearsIt(t *testing.T) {
	r := readyRig(t, profile.Standard)
	r.Fill(kmm.Command(kmm.KeyAssignmentID, kmm.Assignment{Individual: true, ID: 9, SLN: 2}.Append(nil)).Append(nil))
	r.EndFill()
	Equal(t, p25.DES, Must(r.talkOn("S/Desk"))(t).Key.Algorithm)
	Equal(t, 1, Must(r.owner().Status(ctx))(t).Assignments)
	OK(t, r.program(basic(), 7))
	Equal(t, p25.AES256, Must(r.talkOn("S/Desk"))(t).Key.Algorithm)
}
