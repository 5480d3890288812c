package devicefw_test

import (
	"bytes"
	"cmp"
	"strings"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/flash"
	"keywright/devicefw/selftest"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/personality/image"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func only[V any](_ V, err error) error { return err }

// linkServices are tried as each role, in each state.
var linkServices = map[string]func(*native.Client) error{
	"status":     func(c *native.Client) error { return only(c.Status(ctx)) },
	"error log":  func(c *native.Client) error { return only(c.ErrorLog(ctx)) },
	"zeroize":    func(c *native.Client) error { return c.Zeroize(ctx) },
	"reset":      func(c *native.Client) error { return c.Reset(ctx) },
	"clear log":  func(c *native.Client) error { return c.ClearErrorLog(ctx) },
	"self-test":  func(c *native.Client) error { return only(c.SelfTest(ctx)) },
	"enrol":      func(c *native.Client) error { return c.Enroll(ctx, fleetSeed) },
	"seed":       func(c *native.Client) error { return c.SetSeed(ctx, fleetSeed) },
	"prove":      func(c *native.Client) error { return only(c.Prove(ctx, native.Nonce{})) },
	"read":       func(c *native.Client) error { return only(c.ReadPersonality(ctx)) },
	"full":       func(c *native.Client) error { return c.ZeroizeFully(ctx) },
	"options":    func(c *native.Client) error { return c.SetOptions(ctx, nil) },
	"erase seed": func(c *native.Client) error { return c.EraseSeed(ctx) },
	"configure":  func(c *native.Client) error { return c.Configure(ctx, native.Config{FillPort: native.FillOpen}) },
	"password":   func(c *native.Client) error { return c.SetPassword(ctx, native.ZonePassword, pw(""), pw("12345")) },
	"keys": func(c *native.Client) error {
		return only(c.Carrier().Exchange(ctx, kmm.Command(kmm.InventoryID, []byte{byte(kmm.ListKMF)}).Append(nil)))
	},
	"write": func(c *native.Client) error {
		encoded, _ := image.Encode(basic())
		return c.WritePersonality(ctx, native.Programming{Image: encoded})
	},
	"update": func(c *native.Client) error {
		p, _ := firmware.Sign(fleetSeed, firmware.Release{Version: "9.0.0", Control: []byte{1}})
		return only(c.BeginUpdate(ctx, p.Signed))
	},
}

var hostServices = map[string]func(*rig) error{
	"status":  func(r *rig) error { return only(r.ErrorLog()) },
	"zeroize": func(r *rig) error { return r.Zeroize() },
	"test":    func(r *rig) error { return only(r.SelfTest()) },
	"select":  func(r *rig) error { return r.Select("S/clear") },
	"clear":   func(r *rig) error { return only(r.talkOn("S/clear")) },
	"private": func(r *rig) error { return only(r.talk()) },
	"channel": func(r *rig) error { return only(r.Encrypt(devicefw.PacketData, devicefw.KeyChoice{SLN: 1}, speech)) },
	"keys":    func(r *rig) error { return only(r.Keys().List()) },
	"fill":    func(r *rig) error { return only(r.loader().Inventory(ctx)) },
}

// enter puts a radio in a state, and runs try while it is there.
var enter = map[native.State]func(r *rig, try func()){
	native.Operational: func(_ *rig, try func()) { try() },
	native.Off: func(r *rig, try func()) {
		r.Shutdown()
		try()
	},
	native.Locked: func(r *rig, try func()) {
		OK(r.t, r.owner().SetPassword(ctx, native.UserPassword, pw(""), pw("12345678")))
		try()
	},
	native.KeyLoading: func(r *rig, try func()) {
		Must(r.loader().Inventory(ctx))(r.t)
		try()
	},
	native.Error: func(r *rig, try func()) {
		r.damage(selftest.AESEncrypt)
		Must(r.SelfTest())(r.t)
		try()
	},
	native.UpdateOnly: func(r *rig, try func()) {
		OK(r.t, r.flash.Erase(slotAPage))
		Must(r.SelfTest())(r.t)
		try()
	},
	native.SelfTest: func(r *rig, try func()) {
		r.set(func() {
			r.probe = func(point selftest.Point, _ []byte) {
				if point == selftest.SHA256 {
					r.damage("")
					try()
				}
			}
		})
		Must(r.SelfTest())(r.t)
	},
}

func updatedRig(t *testing.T) *rig {
	r := readyRig(t, profile.Standard)
	OK(t, install(r, release(t, "1.0.0")))
	OK(t, r.restart())
	return r
}

func checkCell(t *testing.T, r *rig, state native.State, allowed, service string, try func() error) {
	ran := false
	enter[state](r, func() {
		if got := r.Status().State; got != state {
			t.Fatalf("the radio is %s, not %s", got, state)
		}
		err := try()
		ran = true
		if (err == nil) != strings.Contains(","+allowed+",", ","+service+",") {
			t.Errorf("%s in the %s state: %v", service, state, err)
		}
	})
	if !ran {
		t.Errorf("%s was never tried in the %s state", service, state)
	}
}

func TestLinkServicesByStateAndRole(t *testing.T) {
	const (
		open    = "status,error log,zeroize,reset"
		mending = open + ",clear log,self-test,enrol,seed,update"
		working = mending + ",prove,read,full,configure,password,keys,write"
	)
	officer := map[native.State]string{
		native.Off: "", native.SelfTest: open, native.Error: open, native.UpdateOnly: mending,
		native.Locked: working, native.Operational: working, native.KeyLoading: working,
	}
	base := updatedRig(t)
	identities := map[string]*native.Identity{"another fleet": outsider, "officer": fleet, "maintenance": fleet}
	for state, allowed := range officer {
		for _, role := range []string{"stranger", "another fleet", "officer", "maintenance"} {
			t.Run(string(state)+"/"+role, func(t *testing.T) {
				t.Parallel()
				allowed := allowed
				if role == "maintenance" && strings.Contains(allowed, "update") {
					allowed += ",options,erase seed"
				} else if role != "officer" && role != "maintenance" && state != native.Off {
					allowed = open
				}
				for service, try := range linkServices {
					r := rigOn(t, base.kind, base.flash.Clone())
					c := r.dial(identities[role])
					if role == "maintenance" {
						OK(t, c.EnterMaintenance(ctx))
					}
					checkCell(t, r, state, allowed, service, func() error { return try(c) })
				}
			})
		}
	}
}

func TestHostServicesByState(t *testing.T) {
	base := updatedRig(t)
	for state, allowed := range map[native.State]string{
		native.Off: "", native.SelfTest: "status,zeroize", native.Error: "status,zeroize",
		native.UpdateOnly:  "status,zeroize,test",
		native.Locked:      "status,zeroize,test,keys,fill",
		native.KeyLoading:  "status,zeroize,test,keys,fill,select",
		native.Operational: "status,zeroize,test,keys,fill,select,clear,private,channel",
	} {
		for service, try := range hostServices {
			r := base.twin()
			checkCell(t, r, state, allowed, service, func() error { return try(r) })
		}
	}
}

func TestModulePasswordGatesKeysAndCiphersOnly(t *testing.T) {
	base := readyRig(t, profile.Subscriber)
	for service, try := range hostServices {
		want := strings.Contains("status zeroize test select clear", service)
		if err := try(base.twin()); (err == nil) != want {
			t.Errorf("%s before login: %v", service, err)
		}
	}
}

func TestOnlyTheOwnerGetsDetails(t *testing.T) {
	r := readyRig(t, profile.Standard)
	if Must(r.dial(outsider).Status(ctx))(t).Details != nil || Must(r.owner().Status(ctx))(t).Unit.ID != 7 {
		t.Error("the wrong side got the details")
	}
	is(t, r.dial(nil).Secure(ctx, fleet, outsider.Fingerprint()), native.ErrIdentity)
}

func TestEachSelfTestCatchesItsFault(t *testing.T) {
	base := readyRig(t, profile.Standard)
	c := base.owner()
	OK(t, c.EnterMaintenance(ctx))
	OK(t, c.SetOptions(ctx, []native.Option{native.OptionAES}))
	results := Must(base.SelfTest())(t)
	if len(results) != 17 {
		t.Errorf("there are %d tests: %v", len(results), results)
	}
	for _, result := range results {
		point := selftest.Point(result.Name)
		if !result.Passed {
			t.Errorf("%s fails with no fault", point)
		}
		if point == selftest.Firmware {
			continue // TestDamagedFirmwareIsRecoveredOverTheCable
		}
		r := base.twin()
		r.damage(point)
		_ = r.restart()
		want := map[selftest.Point]native.FaultCode{
			selftest.Memory: native.MemoryFault, selftest.Bypass: native.BypassFault,
			selftest.Personality: native.DamagedPersonality, selftest.Options: native.DamagedOptions,
		}[point]
		halts := point != selftest.Personality && point != selftest.Options
		halted := r.Status().State == native.Error
		if !r.hasFault(cmp.Or(want, native.CipherFault)) || halted != halts || only(r.talk()) == nil {
			t.Errorf("a fault in %s: %+v", point, r.Status())
		}
		if clear := only(r.talkOn("S/clear")); (clear == nil) != (point == selftest.Options) {
			t.Errorf("a clear call after a fault in %s: %v", point, clear)
		}
		if keyed := r.Keys().Set(key(5, p25.AES256)); (keyed == nil) != (point == selftest.Personality) {
			t.Errorf("keying after a fault in %s: %v", point, keyed)
		}
		r.damage("")
		OK(t, r.restart())
		if !r.hasFault(cmp.Or(want, native.CipherFault)) {
			t.Errorf("the log lost the fault in %s", point)
		}
		OK(t, r.ClearErrorLog())
		if len(Must(r.twin().ErrorLog())(t)) > 0 {
			t.Error("the log was not cleared")
		}
	}
}

func TestBankedKeepsClearChannelsAfterACipherFault(t *testing.T) {
	r := readyRig(t, profile.Banked)
	r.damage(selftest.DESDecrypt)
	OK(t, r.restart())
	ErrorHas(t, only(r.talkOn("S/forced")), "DSP ERR")
	Must(r.talkOn("S/clear"))(t)
	if r.Status().Faults[0].Display() != "DSP ERR 860" {
		t.Errorf("faults: %v", r.Status().Faults)
	}
}

func TestChecksOnEachUse(t *testing.T) {
	r := readyRig(t, profile.Standard)
	r.damage(selftest.WrappedKey)
	is(t, only(r.talk()), devicefw.ErrNoKey)
	if !r.hasFault(native.DamagedKeys) {
		t.Error("a damaged key was not logged")
	}
	r.set(func() {
		r.probe = func(point selftest.Point, value []byte) {
			if point == selftest.RandomBlock {
				copy(value, speech)
			}
		}
	})
	Must(r.talk())(t)
	ErrorHas(t, only(r.talk()), "repeated itself")
	if r.Status().State != native.Error {
		t.Error("a stuck generator did not stop the module")
	}
	stuck := Must(devicefw.New(devicefw.Hardware{
		Serial: "X", Flash: flash.NewMemory(devicefw.FlashPages), Entropy: bytes.NewReader(make([]byte, 999)),
	}))(t)
	ErrorHas(t, stuck.PowerUp(), "entropy source repeated")
}
