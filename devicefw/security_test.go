package devicefw_test

import (
	"bytes"
	"fmt"
	"regexp"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/drbg"
	"keywright/devicefw/otar"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader/rekey"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func TestATemporaryTEKEndsWithTheKeysThatItStoodFor(t *testing.T) {
	base, kmf := rekeyRig(t, profile.Standard)
	newKEK := key(65000, p25.AES256)
	newKEK.Material = secret.Random(32)
	newTEK := key(otar.TEKSlot.SLN, p25.AES256)
	newTEK.Keyset = otar.TEKSlot.Keyset
	newTEK.Material = secret.Random(32)
	erase := func(sln p25.SLN) func(*rig, rekey.Radio) {
		return func(r *rig, _ rekey.Radio) { Must(r.loader().Erase(ctx, p25.KEKKeyset, sln))(r.t) }
	}
	overTheAir := func(k devicefw.Key) func(*rig, rekey.Radio) {
		return func(r *rig, warm rekey.Radio) { tell(r, warm, Must(warm.Load(placed(k)))(r.t)[0], 2) }
	}
	for name, c := range map[string]struct {
		change     func(r *rig, warm rekey.Radio)
		stillWorks bool
	}{
		"a new KEK":              {change: func(r *rig, _ rekey.Radio) { r.load(nil, newKEK) }},
		"a new TEK":              {change: func(r *rig, _ rekey.Radio) { r.load(nil, newTEK) }},
		"no KEK":                 {change: erase(newKEK.SLN)},
		"no TEK":                 {change: erase(newTEK.SLN)},
		"a new KEK over the air": {change: overTheAir(newKEK)},
		"the lasting TEK in use": {change: func(r *rig, _ rekey.Radio) { tell(r, kmf, rekey.Changeover(1, 2), 2) }},
		"its own TEK restored":   {change: overTheAir(newTEK), stillWorks: true},
		"a traffic key":          {change: overTheAir(key(5, p25.AES256)), stillWorks: true},
	} {
		t.Run(name, func(t *testing.T) {
			r := rigOn(t, base.kind, base.flash.Clone())
			warm := kmf
			start := Must(warm.WarmStart())(t)
			tell(r, warm, start, 1)
			c.change(r, warm)
			answer := r.Rekey(Must(warm.Seal(rekey.Zeroize(), 3))(t))
			Equal(t, c.stillWorks, answer != nil)
		})
	}
}

func TestTheOwnersModuleLoginEndsWithItsLink(t *testing.T) {
	defaultPassword := pw(native.DefaultModulePassword)
	for name, logIn := range map[string]func(*native.Client) error{
		"login": func(c *native.Client) error { return c.Login(ctx, native.ModulePassword, defaultPassword) },
		"a new password": func(c *native.Client) error {
			return c.SetPassword(ctx, native.ModulePassword, defaultPassword, pw(modulePassword))
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := readyRig(t, profile.Subscriber).twin()
			c := r.owner()
			OK(t, logIn(c))
			Must(c.Prove(ctx, native.Nonce{}))(t)
			ErrorHas(t, only(r.loader().Inventory(ctx)), "refused")

			// The radio takes a new connection only once it has closed the last.
			OK(t, c.Redial(ctx))
			OK(t, c.Secure(ctx, fleet, r.Status().Identity))
			refusedFor(t, only(c.Prove(ctx, native.Nonce{})), native.NeedsLogin)
			Equal(t, native.Locked, r.Status().State)
		})
	}
}

func TestAKeypadLoginOutlastsTheOwnersLink(t *testing.T) {
	r := readyRig(t, profile.Subscriber)
	c := r.owner()
	OK(t, c.Login(ctx, native.ModulePassword, pw(native.DefaultModulePassword)))
	OK(t, c.Redial(ctx))
	Must(c.Status(ctx))(t)
	Must(r.talk())(t)
}

func TestTheOwnerLearnsTheSeedsNameAndTheRSIs(t *testing.T) {
	r, _ := rekeyRig(t, profile.Standard)
	Equal(t, &native.Security{
		Seed:        fmt.Sprintf("%x", drbg.DeriveKey(fleetSeed, "keywright seed name 1").Reveal()[:4]),
		RSIs:        []kmm.RSIItem{{RSI: 77}},
		Edition:     1,
		KMF:         42,
		TamperInput: true,
	}, Must(r.owner().Status(ctx))(t).Security)
}

func TestAnAlarmStandsUntilTheOwnerAcknowledgesIt(t *testing.T) {
	for name, c := range map[string]struct {
		response bool
		alarms   devicefw.Alarms
		want     native.Alarms
		erases   bool
	}{
		"tamper": {
			response: true, alarms: devicefw.Alarms{Tamper: true}, want: native.Alarms{Tampered: true}, erases: true,
		},
		"tamper with no response": {alarms: devicefw.Alarms{Tamper: true}, want: native.Alarms{Tampered: true}},
		"backup power": {
			alarms: devicefw.Alarms{BackupPowerLost: true}, want: native.Alarms{BackupPowerLost: true}, erases: true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := readyRig(t, profile.Standard)
			OK(t, r.owner().Configure(ctx, native.Config{FillPort: native.FillOpen, Tamper: c.response}))
			OK(t, r.trip(c.alarms))
			OK(t, r.Keys().Set(key(1, p25.AES256)))
			OK(t, r.ClearErrorLog())
			r = r.twin()
			refusedFor(t, r.dial(outsider).AcknowledgeAlarms(ctx), native.Denied)
			Equal(t, c.want, r.Status().Security.Alarms)
			Equal(t, c.erases, r.Status().Security.Seed == "")

			OK(t, r.owner().AcknowledgeAlarms(ctx))
			Equal(t, native.Alarms{}, r.twin().Status().Security.Alarms)
		})
	}
}

func (r *rig) trip(alarms devicefw.Alarms) error {
	r.set(func() { r.alarms = alarms })
	return r.CheckSensors()
}

func TestARadioWithNoTamperInputSaysSo(t *testing.T) {
	r := readyRig(t, profile.Standard)
	r.Module = Must(devicefw.New(devicefw.Hardware{Serial: "TEST-1", Flash: r.flash}))(t)
	OK(t, r.PowerUp())
	status := r.Status()
	Equal(t, false, status.Tamper || status.Security.TamperInput)

	// A laptop sends back the settings that it read.
	OK(t, r.owner().Configure(ctx, status.Config))
	Equal(t, 2, r.Status().Keys)
}

// fuses is hardware with a secret.
type fuses byte

func (f fuses) DeviceSecret() (p25.Secret, error) {
	return secret.New(bytes.Repeat([]byte{byte(f)}, 32)), nil
}

func TestTheHardwaresSecretSealsExistingFlashThroughAnyPowerCut(t *testing.T) {
	base := readyRig(t, profile.Standard)
	plain := base.flash.Dump()
	anySecret := regexp.MustCompile(`"(?:identity|firmware_seed|storage_seed|wrapped)":"(.{16})`)
	secrets := anySecret.FindAllSubmatch(plain, -1)
	Equal(t, 5, len(secrets))

	eachPowerCut(t, base, func(r *rig) {
		r.secret = fuses(1)
		r.assemble()
		_ = r.restart()
	}, func(r *rig) {
		Must(r.talk())(t)
		Equal(t, true, r.Status().Security.Sealed)
		for _, found := range secrets {
			if bytes.Contains(r.flash.Dump(), found[1]) {
				t.Fatalf("flash still holds %.20s", found[0])
			}
		}
	})
}

func TestSealedFlashIsUselessAndUnharmedInOtherHardware(t *testing.T) {
	r := readyRig(t, profile.Standard)
	r.secret = fuses(1)
	r.assemble()
	OK(t, r.restart())
	for _, other := range []devicefw.SecretSource{nil, fuses(2)} {
		r.secret = other
		r.assemble()
		ErrorHas(t, r.restart(), "sealed")
		Equal(t, 0, r.Status().Keys)
	}
	r.secret = fuses(1)
	Must(r.twin().talk())(t)
}
