package devicefw_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/selftest"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// eachCallingProfile runs a test on every profile that makes calls of its own.
func eachCallingProfile(t *testing.T, test func(t *testing.T, r *rig)) {
	for _, kind := range profile.Names() {
		if Must(profile.Lookup(kind))(t).Personality {
			t.Run(string(kind), func(t *testing.T) { test(t, userRig(t, kind)) })
		}
	}
}

const userPassword = "12345678"

// userRig is a readyRig that its user can talk on, whatever the profile.
func userRig(t tester, kind profile.Name) *rig {
	r := readyRig(t, kind)
	if r.Profile().UserPassword == profile.Required {
		OK(t, r.owner().SetPassword(ctx, native.UserPassword, pw(""), pw(userPassword)))
	}
	r.unlock()
	return r
}

// unlock gives whatever passwords the radio is waiting for.
func (r *rig) unlock() *rig {
	if r.Status().NeedsModuleLogin {
		r.logIn()
	}
	if r.Status().State == native.Locked {
		OK(r.t, r.Login(native.UserPassword, pw(userPassword)))
	}
	return r
}

// desk is another radio with the same keys, as unit 9.
func (r *rig) desk(p *model.Personality) *rig {
	desk := r.twin().unlock()
	OK(r.t, desk.program(p, 9))
	return desk
}

// openFirst is basic with its open channels before its private ones.
func openFirst() *model.Personality {
	p := basic()
	slices.Reverse(p.Systems[0].Channels)
	return p
}

func TestTheSelectionOutlastsPowerAndANewPersonality(t *testing.T) {
	eachCallingProfile(t, func(t *testing.T, r *rig) {
		// The user has never turned the knob, and is on the forced channel.
		OK(t, r.program(openFirst(), 7))
		r = r.twin().unlock()
		Equal(t, model.Private, Must(r.talk())(t).Voice)

		OK(t, r.Select("S/select"))
		OK(t, r.SelectUnit(55))
		OK(t, r.program(basic(), 7))
		burst := Must(r.twin().unlock().talk())(t)
		Equal(t, 55, burst.To)
		Equal(t, 102, burst.Key.KeyID)
	})
}

func TestNothingGoesOutUnencryptedInPlaceOfALostPrivateEntry(t *testing.T) {
	for name, lose := range map[string]func(*rig){
		"a new personality lacks it": func(r *rig) {
			p := openFirst()
			p.Systems[0].Channels[3].Name = "renamed"
			OK(t, r.program(p, 7))
		},
		"its record is damaged": func(r *rig) {
			for page := range firstLogPage {
				OK(t, r.flash.Erase(page))
				OK(t, r.flash.Write(page, []byte("noise")))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := readyRig(t, profile.Standard)
			OK(t, r.program(openFirst(), 7))
			lose(r)
			r = r.twin()
			is(t, only(r.talk()), devicefw.ErrNotChosen)
			is(t, r.SelectUnit(55), devicefw.ErrNotChosen)
			Equal(t, model.Clear, Must(r.talkOn("S/clear"))(t).Voice)
		})
	}
}

func TestAPowerCutLeavesTheOldSelectionOrTheNew(t *testing.T) {
	base := readyRig(t, profile.Standard)
	OK(t, base.program(openFirst(), 7))
	seen := map[string]bool{}
	eachPowerCut(t, base, func(r *rig) { _ = r.SelectUnit(model.MaxUnitID) }, func(r *rig) {
		seen[r.twin().Indicators().Entry.Name] = true
	})
	Equal(t, map[string]bool{"forced": true, "Unit 16777211": true}, seen)

	renamed := openFirst()
	renamed.Name = "Another"
	eachPowerCut(t, readyRig(t, profile.Standard), func(r *rig) { _ = r.program(renamed, 7) }, func(r *rig) {
		Equal(t, model.Private, Must(r.talk())(t).Voice)
	})
}

func TestAPrivateIndividualCallIsAnsweredPrivately(t *testing.T) {
	eachCallingProfile(t, func(t *testing.T, r *rig) {
		desk := r.desk(basic())
		OK(t, desk.SelectUnit(7))
		OK(t, r.Select("S/digital"))
		Must(r.Receive(Must(desk.talk())(t)))(t)

		r.wait(2 * time.Second)
		Equal(t, 9, r.Indicators().ReplyTo)
		reply := Must(r.talk())(t)
		Equal(t, model.Private, reply.Voice)
		Equal(t, speech, Must(desk.Receive(reply))(t).Data)
		Equal(t, 9, reply.To)

		r.wait(2 * time.Second)
		Equal(t, 0, Must(r.talk())(t).To)
		Equal(t, 9, r.Indicators().LastCaller)
	})
}

func TestADialledCallInheritsItsChannelsLock(t *testing.T) {
	eachCallingProfile(t, func(t *testing.T, r *rig) {
		desk := r.desk(basic())
		OK(t, r.SelectUnit(55))
		is(t, r.PressPrivate(), devicefw.ErrForced)
		Equal(t, model.Private, Must(r.talk())(t).Voice)

		// From an open channel the call is open, and a receiver on the forced one is warned.
		OK(t, r.Select("S/digital"))
		OK(t, r.SelectUnit(55))
		open := Must(r.talk())(t)
		open.To = 9
		Equal(t, devicefw.Heard{Data: speech, Warning: true}, Must(desk.Receive(open))(t))
		Equal(t, "", desk.Indicators().Padlock)
	})
}

func TestThePadlockDescribesTheCallInProgress(t *testing.T) {
	r := readyRig(t, profile.Standard)
	sender := r.twin()
	for entry, want := range map[model.Ref]string{"S/clear": "", "S/select": "D", "S/forced": "A"} {
		Must(r.Receive(Must(sender.talkOn(entry))(t)))(t)
		Equal(t, want, r.Indicators().Padlock)
		Equal(t, devicefw.Receiving, r.Indicators().Call)
		r.wait(time.Second)
		Equal(t, "A", r.Indicators().Padlock)
	}

	// A private call that comes in does not lock an open one that is going out.
	OK(t, r.Select("S/select"))
	OK(t, r.PressPrivate())
	Must(r.Transmit(devicefw.Voice))(t)
	Must(r.Receive(Must(sender.talkOn("S/forced"))(t)))(t)
	Equal(t, "", r.Indicators().Padlock)
}

func TestBankedReceivesOnlyWithItsSystemsBank(t *testing.T) {
	p := basic()
	p.Keybanks = []model.Keybank{{Bank: 1, Keys: []p25.SLN{1, 3}}, {Bank: 2, Keys: []p25.SLN{2, 4}}}
	other := basic().Systems[0]
	other.Name = "T"
	other.Keybank = 2
	p.Systems = append(p.Systems, other)
	for kind, hears := range map[profile.Name]bool{profile.Banked: false, profile.Standard: true} {
		r := readyRig(t, kind)
		OK(t, r.program(p, 7))
		call := Must(r.talkOn("S/forced"))(t)
		Must(r.Receive(call))(t)
		OK(t, r.Select("T/forced"))
		Equal(t, hears, only(r.Receive(call)) == nil)

		// Banked alone tests DES again at a change of system, and before a load.
		loaded := r.twin()
		loaded.damage(selftest.DESEncrypt)
		Equal(t, hears, loaded.Keys().Set(key(3, p25.DES)) == nil)
		r.damage(selftest.DESEncrypt)
		Must(r.talkOn("T/forced"))(t)
		Equal(t, hears, only(r.talkOn("S/forced")) == nil)
	}
}

func TestTheSelfTestsDrawFromTheGeneratorAndOpenTheKeys(t *testing.T) {
	base := readyRig(t, profile.Standard)
	stuck := Must(devicefw.New(devicefw.Hardware{
		Serial:  "TEST-1",
		Flash:   base.flash.Clone(),
		Entropy: bytes.NewReader(make([]byte, 999)),
	}))(t)
	ErrorHas(t, stuck.PowerUp(), "HARDWARE 901")

	base.damage(selftest.WrappedKey)
	failed := native.TestResult{Name: string(selftest.KeyUnwrap)}
	Equal(t, true, slices.Contains(Must(base.SelfTest())(t), failed))
	OK(t, base.restart())
	Equal(t, "SOFTWARE 808", base.Status().Faults[0].Display())
}

func TestKeyLoadingSuspendsAllElse(t *testing.T) {
	for _, kind := range []profile.Name{profile.Zoned, profile.Subscriber, profile.Console} {
		base := readyRig(t, kind)
		for service, try := range linkServices {
			r := base.twin()
			r.logIn()
			Must(r.loader().Inventory(ctx))(t)
			err := try(r.owner())
			if slices.Contains([]string{"status", "error log", "zeroize", "reset", "keys", "prove"}, service) {
				OK(t, err)
			} else if !native.Refused(err, native.WrongState) && !native.Refused(err, native.Denied) {
				t.Errorf("%s: %s during key loading: %v", kind, service, err)
			}
		}
		Must(base.loader().Inventory(ctx))(t)
		refusedFor(t, base.ChangeModulePassword(pw(native.DefaultModulePassword), pw(modulePassword)),
			native.WrongState)
	}
}

func releaseFor(t *testing.T, kind profile.Name) *firmware.Package {
	return Must(firmware.Sign(fleetSeed, firmware.Release{Profile: kind, Version: "1.0.0", Control: []byte("code")}))(t)
}

func TestALockedConsoleTakesAnUpdateOnlyInUpdateOnly(t *testing.T) {
	r := readyRig(t, profile.Console).twin()
	p := releaseFor(t, profile.Console)
	refusedFor(t, install(r, p), native.NeedsLogin)
	r.logIn()
	OK(t, install(r, p))
	OK(t, r.restart())

	OK(t, r.flash.Erase(slotAPage))
	ErrorHas(t, r.restart(), "HARDWARE 4")
	OK(t, install(r, p))
}

func TestAConsoleStopsAtALowSupply(t *testing.T) {
	r := readyRig(t, profile.Console)
	encrypt := func() error { return only(r.Encrypt(devicefw.Voice, devicefw.KeyChoice{SLN: 1}, speech)) }
	r.LowSupply()
	refusedFor(t, encrypt(), native.WrongState)
	OK(t, r.restart())
	refusedFor(t, encrypt(), native.NeedsLogin)
	r.logIn()
	OK(t, encrypt())
}

func TestAnEntryCanDemandAnAlgorithm(t *testing.T) {
	r := readyRig(t, profile.Standard)
	p := basic()
	p.SelectKey = true
	p.Systems[0].Channels[0].Algorithm = model.AES256
	OK(t, r.program(p, 7))
	Must(r.talk())(t)
	OK(t, r.SelectKey(2))
	is(t, only(r.talk()), devicefw.ErrNoKey)

	OK(t, r.Keys().Set(key(1, p25.DES)))
	is(t, only(r.talkOn("S/forced")), devicefw.ErrNoKey)
	Equal(t, "", r.Indicators().Padlock)
	OK(t, r.SelectUnit(9))
	is(t, only(r.talk()), devicefw.ErrNoKey)
}

func TestKeyChoiceInAProtectedZoneNeedsItsPassword(t *testing.T) {
	r := readyRig(t, profile.Standard)
	p := basic()
	p.SelectKey = true
	p.Zones = []model.Zone{{Name: "Z", Protected: true, Members: []model.Ref{"S/forced"}}}
	OK(t, r.owner().WritePersonality(ctx, native.Programming{Image: Must(image.Encode(p))(t), Zone: pw("11111")}))
	refusedFor(t, r.SelectKey(2), native.NeedsLogin)
	OK(t, r.SelectUnit(55))
	refusedFor(t, r.SelectKey(2), native.NeedsLogin)
	OK(t, r.Login(native.ZonePassword, pw("11111")))
	OK(t, r.SelectKey(2))
}

func TestZonedHearsDigitalOnAPrivateChannel(t *testing.T) {
	r := userRig(t, profile.Zoned)
	open := Must(r.talkOn("S/digital"))(t)
	for entry, warning := range map[model.Ref]bool{"S/forced": true, "S/select": false} {
		OK(t, r.Select(entry))
		Equal(t, devicefw.Heard{Data: speech, Warning: warning}, Must(r.Receive(open))(t))
	}
}

func TestAnUnlicensedAlgorithmHasNoPadlock(t *testing.T) {
	r := userRig(t, profile.Zoned)
	c := r.owner()
	OK(t, c.EnterMaintenance(ctx))
	OK(t, c.SetOptions(ctx, []native.Option{native.OptionDES}))
	Equal(t, "", r.Indicators().Padlock)
	Equal(t, devicefw.KeyNotLicensed, Must(r.Keys().List())(t).Keys[0].Status)

	p := basic()
	p.Systems[0].Channels[0].Algorithm = model.AES256
	warnings := p.CheckLicence(r.Status().Options)
	Equal(t, 2, len(warnings))
	ErrorHas(t, warnings[0], "S/forced", "AES-256", "no license")
	Equal(t, nil, p.CheckLicence([]native.Option{native.OptionAES}))
}

func TestAnUpdateCanMendDSPERR(t *testing.T) {
	r := readyRig(t, profile.Banked)
	r.damage(selftest.DESEncrypt)
	OK(t, r.restart())
	Equal(t, "", r.Indicators().Padlock)
	OK(t, r.program(basic(), 8))
	OK(t, install(r, releaseFor(t, profile.Banked)))
	r.damage("")
	OK(t, r.restart())
	Equal(t, "1.0.0", r.Status().Version)
	Must(r.talk())(t)

	// An HMAC that has failed its test cannot vouch for a package.
	r.damage(selftest.HMAC)
	OK(t, r.restart())
	refusedFor(t, r.dial(nil).Secure(ctx, fleet, ""), native.WrongState)
}
