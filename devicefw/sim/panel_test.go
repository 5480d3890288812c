package sim_test

import (
	"testing"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/sim"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// radioOf is a programmed radio with a DES key in SLN 1, on a forced channel.
func radioOf(t *testing.T, kind profile.Name, unit p25.UnitID) *sim.Radio {
	radio := Must(sim.Open(t.TempDir(), kind))(t)
	t.Cleanup(func() { _ = radio.Close() })
	p := model.New("Test", kind)
	p.EditChannels = true
	p.Keybanks = []model.Keybank{{Bank: 1, Keys: []p25.SLN{1}}}
	forced := model.Mode{Voice: model.Private, Privacy: model.Forced, Key: 1}
	p.Systems = []model.System{{Name: "S", Type: model.Conventional, Keybank: 1, Channels: []model.Channel{
		{Name: "forced", RX: 155 * model.MHz, TX: 155 * model.MHz, Mode: forced},
		{Name: "analog", RX: 155 * model.MHz, TX: 155 * model.MHz, Mode: model.Mode{Voice: model.Clear}},
	}}}
	programming := native.Programming{Image: Must(image.Encode(p))(t), Unit: native.Unit{ID: unit}}
	password := secret.FromString("12345678")
	if kind == profile.Zoned {
		programming.User = password
	}
	OK(t, own(t, radio).WritePersonality(ctx, programming))
	if kind == profile.Zoned {
		OK(t, radio.Panel.Enter(native.UserPassword, password))
	}
	OK(t, radio.Module.Keys().Set(devicefw.Key{
		KeyInfo:  p25.KeyInfo{SLN: 1, KeyID: 1, Algorithm: p25.DES},
		Material: secret.New(Hex("0123456789ABCDEF")),
	}))
	radio.Panel.Events()
	return radio
}

func TestTheBankedPanelsCues(t *testing.T) {
	panel := radioOf(t, profile.Banked, 1).Panel
	OK(t, panel.HoldWithClear("option", 2*time.Second))
	OK(t, panel.Power(true))
	want := []sim.Event{{Tone: sim.WarningTone}, {Tone: sim.ZeroizeTone}, {Tone: sim.PowerUpTone}}
	Equal(t, want, panel.Events())
	Equal(t, "NO KEY 1", panel.Display().Message)
	ErrorHas(t, panel.Transmit(devicefw.Voice, "hello"), "NO KEY 1")
}

func TestTheZonedPanelsMenu(t *testing.T) {
	radio := radioOf(t, profile.Zoned, 1)
	panel := radio.Panel
	OK(t, panel.ShowVersion())
	Equal(t, "FW 0.1.0", panel.Display().Message)
	OK(t, panel.SelfTest())
	Equal(t, "TEST PASSED", panel.Display().Message)
	OK(t, panel.Retune(156*model.MHz, 0))
	OK(t, panel.Power(true))
	Equal(t, "TEST PASSED", panel.Display().Message)
	Equal(t, 156*model.MHz, radio.Module.Indicators().Entry.Channel.RX)
}

func TestThePanelShowsTheCallThatPlaysAndItsCaller(t *testing.T) {
	var air sim.Air
	one := radioOf(t, profile.Banked, 1)
	two := radioOf(t, profile.Banked, 2)
	air.Join(one)
	air.Join(two)
	ErrorHas(t, two.Panel.CallBack(), "NO CALLER")

	OK(t, one.Panel.Select("S/analog"))
	OK(t, one.Panel.Transmit(devicefw.Voice, "in the open"))
	want := sim.Display{State: native.Operational, Entry: "S/forced", Light: sim.Receiving}
	Equal(t, want, two.Panel.Display())

	OK(t, one.Panel.Select("S/forced"))
	OK(t, one.Panel.Dial(2))
	OK(t, one.Panel.Transmit(devicefw.Voice, "for you"))
	want.Private = true
	want.Padlock = "D"
	want.LastCaller = 1
	Equal(t, want, two.Panel.Display())

	one.Panel.Events()
	OK(t, two.Panel.CallBack())
	OK(t, two.Panel.Transmit(devicefw.Voice, "go ahead"))
	Equal(t, []sim.Event{{Kind: devicefw.Voice, Text: "go ahead", From: 2, Padlock: "D"}}, one.Panel.Events())
}
