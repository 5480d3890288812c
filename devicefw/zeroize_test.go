package devicefw_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/firmware"
	. "keywright/internal/testkit"
	"keywright/internal/wire"
	"keywright/keyloader/rekey"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

const modulePassword = "0123456789"

// remains is what a trigger leaves.
type remains struct {
	Keys                                                        int
	Password, RSI, Personality, Owner, Seed, Identity, Firmware bool
}

var storedSecrets = regexp.MustCompile(`"(?:storage_seed|wrapped)":"([^"]+)"`)

func TestEachRowOfTheZeroizeTable(t *testing.T) {
	base := readyRig(t, profile.Subscriber)
	OK(t, base.Keys().ChangeRSI(kmm.RSIChange{Old: 1, New: 77}))
	OK(t, base.ChangeModulePassword(pw(native.DefaultModulePassword), pw(modulePassword)))
	p := Must(firmware.Sign(fleetSeed, firmware.Release{
		Profile: profile.Subscriber, Version: "1.0.0", Control: []byte("a stranger's code"),
	}))(t)
	OK(t, install(base, p))
	OK(t, base.restart())
	identity := base.Status().Identity
	keep := func(keys int) remains {
		return remains{
			Keys: keys, Password: true, RSI: true, Personality: true,
			Owner: true, Seed: true, Identity: true, Firmware: true,
		}
	}
	noPassword := keep(0)
	noPassword.Password = false
	noRSI := noPassword
	noRSI.RSI = false
	noSeed := keep(3)
	noSeed.Seed = false
	tampered := noPassword
	tampered.Seed = false
	alarm := func(a devicefw.Alarms, then func(*rig) error) func(*rig) error {
		return func(r *rig) error {
			r.set(func() { r.alarms = a })
			return then(r)
		}
	}
	for name, c := range map[string]struct {
		trigger func(*rig) error
		want    remains
	}{
		"selected keys": {
			trigger: func(r *rig) error { return only(r.loader().Erase(ctx, 1, 2)) },
			want:    keep(2),
		},
		"key loader": {
			trigger: func(r *rig) error { return r.loader().Zeroize(ctx) },
			want:    keep(0),
		},
		"keypad, no login": {
			trigger: func(r *rig) error {
				OK(r.t, r.restart())
				return r.Zeroize()
			},
			want: keep(0),
		},
		"full": {
			trigger: func(r *rig) error { return r.owner().ZeroizeFully(ctx) },
			want:    noRSI,
		},
		"tamper": {
			trigger: alarm(devicefw.Alarms{Tamper: true}, (*rig).CheckSensors),
			want:    tampered,
		},
		"tamper while off": {
			trigger: alarm(devicefw.Alarms{Tamper: true}, (*rig).restart),
			want:    tampered,
		},
		"backup power lost": {
			trigger: alarm(devicefw.Alarms{BackupPowerLost: true}, (*rig).CheckSensors),
			want:    tampered,
		},
		"low supply": {
			trigger: func(r *rig) error {
				r.LowSupply()
				return nil
			},
			want: keep(2),
		},
		"power cycle": {
			trigger: (*rig).restart,
			want:    keep(2),
		},
		"tamper mode": {
			trigger: func(r *rig) error { return r.owner().Configure(ctx, native.Config{FillPort: native.FillOpen}) },
			want:    keep(0),
		},
		"single-key mode": {
			trigger: func(r *rig) error {
				return r.owner().Configure(ctx, native.Config{FillPort: native.FillOpen, Tamper: true, SingleKey: true})
			},
			want: keep(0),
		},
		"14 wrong passwords": {
			trigger: func(r *rig) error { return guess(r, native.ModulePassword, "FFFFFFFFFF", 14) },
			want:    keep(3),
		},
		"15 wrong passwords": {
			trigger: func(r *rig) error { return guess(r, native.ModulePassword, "FFFFFFFFFF", 15) },
			want:    noPassword,
		},
		"erase the seed": {
			trigger: func(r *rig) error {
				c := r.owner()
				OK(r.t, c.EnterMaintenance(ctx))
				return c.EraseSeed(ctx)
			},
			want: noSeed,
		},
		"reset to blank": {
			trigger: func(r *rig) error { return r.dial(nil).Reset(ctx) },
			want:    remains{},
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := rigOn(t, base.kind, base.flash.Clone())
			temporary := key(3, p25.AES256)
			temporary.Temporary = true
			OK(t, r.Login(native.ModulePassword, pw(modulePassword)))
			OK(t, r.Keys().Set(temporary))
			secrets := storedSecrets.FindAllSubmatch(r.flash.Dump(), -1)
			Equal(t, 3, len(secrets))
			OK(t, c.trigger(r))
			status := r.Status()
			dump := r.flash.Dump()
			Equal(t, c.want, remains{
				Keys:        status.Keys,
				Password:    len(status.Passwords) > 0,
				RSI:         bytes.Contains(dump, []byte(`"rsi":77`)),
				Personality: bytes.Contains(dump, []byte("KWPI")),
				Owner:       status.Owner != "",
				Seed:        status.HasSeed,
				Identity:    status.Identity == identity,
				Firmware:    bytes.Contains(dump, []byte("a stranger's code")),
			})
			for _, old := range secrets {
				if c.want.Keys == 0 && bytes.Contains(dump, old[1][:16]) {
					t.Errorf("flash still holds %.24s", old[0])
				}
			}
		})
	}
}

func TestKeysAreNeverInFlashUnwrapped(t *testing.T) {
	r := readyRig(t, profile.Standard)
	secrets := storedSecrets.FindAllSubmatch(r.flash.Dump(), -1)
	Equal(t, 3, len(secrets))
	for _, stored := range secrets {
		raw := Must(base64.StdEncoding.DecodeString(string(stored[1])))(t)
		if bytes.Contains(raw, key(1, p25.AES256).Material.Reveal()[:8]) ||
			bytes.Contains(raw, key(2, p25.DES).Material.Reveal()) {
			t.Errorf("%.12s holds a plain key", stored[0])
		}
	}
}

// observe describes all that an operation may change.
func observe(r *rig) string {
	defer r.EndFill()
	status := r.Status()
	c := r.owner()
	var password string
	for _, candidate := range []string{native.DefaultModulePassword, modulePassword} {
		if r.Login(native.ModulePassword, pw(candidate)) == nil {
			password = candidate
		}
	}
	return fmt.Sprint(password, status.Personality, status.Faults, status.Owner, Must(r.Keys().List())(r.t),
		Must(c.Prove(ctx, native.Nonce{}))(r.t))
}

func TestAPowerCutLeavesTheOldStateOrTheNew(t *testing.T) {
	base, kmf := rekeyRig(t, profile.Subscriber)
	// Enough keys for the state to take several pages.
	for sln := range p25.SLN(60) {
		OK(t, base.Keys().Set(key(100+sln, p25.AES256)))
	}
	packet := Must(kmf.Seal(Must(kmf.Load(placed(key(7, p25.AES256), key(8, p25.DES))))(t)[0], 1))(t)
	changed := basic()
	changed.Tamper = "off"
	for name, operation := range map[string]func(*rig){
		"load":        func(r *rig) { r.load(nil, key(7, p25.AES256), key(2, p25.AES256)) },
		"changeover":  func(r *rig) { _ = r.Keys().Changeover(2) },
		"rekey":       func(r *rig) { r.Rekey(packet) },
		"air zeroize": func(r *rig) { r.Rekey(Must(kmf.Seal(rekey.Zeroize(), 1))(r.t)) },
		"password": func(r *rig) {
			_ = r.ChangeModulePassword(pw(native.DefaultModulePassword), pw(modulePassword))
		},
		"zeroize":     func(r *rig) { _ = r.Zeroize() },
		"personality": func(r *rig) { _ = r.program(changed.Clone(), 8) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var states []string
			for cut, finished := 1, false; !finished; cut++ {
				r := rigOn(t, base.kind, base.flash.Clone())
				r.logIn()
				r.flash.CutPowerAt(cut)
				operation(r)
				finished = r.flash.Read(0, nil) == nil
				after := r.twin()
				states = append(states, observe(after))
				if after.Status().Keys == 0 && len(storedSecrets.FindAll(after.flash.Dump(), -1)) != 1 {
					t.Errorf("cut %d left wrapped keys in flash", cut)
				}
			}
			cuts := len(states)
			states = slices.Compact(states)
			if len(states) != 2 || states[0] != observe(rigOn(t, base.kind, base.flash.Clone())) || cuts < 5 {
				t.Errorf("%d cuts gave %d states:\n%s", cuts, len(states), strings.Join(states, "\n"))
			}
		})
	}
}

func FuzzFlash(f *testing.F) {
	base := readyRig(f, profile.Standard)
	stored := regexp.MustCompile(`\{"identity".*"protected":false\}\}`).Find(base.flash.Dump())
	f.Add(stored, uint16(10), true)
	f.Add([]byte(`{"active":"a","trial":"b","tried":true}`), uint16(bootPage), true)
	f.Add([]byte("KWFL\x00\x01\xff\xff\xff\xff\x7f\xff\xff\xff"), uint16(90), false)
	f.Fuzz(func(t *testing.T, data []byte, page uint16, framed bool) {
		memory := base.flash.Clone()
		at := flash.Page(page % (slotAPage + 4))
		if framed { // a good CRC lets the fuzzer reach what is inside
			data = append(wire.Append32([]byte("KWFL\x00\x01\x00\x00\x01\x00"), len(data)), data...)
			data = wire.Append32(data, crc32.ChecksumIEEE(data))
		}
		OK(t, memory.Erase(at))
		OK(t, memory.Write(at, data[:min(len(data), flash.PageSize)]))
		if _, err := boot.Open(flash.Region(memory.Clone(), bootPage, boot.RecordPages), memory, memory); err != nil {
			return // a record from newer firmware
		}
		r := rigOn(t, base.kind, memory)
		if burst, err := r.talk(); err == nil && bytes.Equal(burst.Data, speech) {
			t.Fatal("a forced entry went out clear")
		}
		r.load(nil, key(5, p25.AES256))
		OK(t, r.Zeroize())
		if r.Status().Keys != 0 {
			t.Fatal("keys outlived a zeroize")
		}
	})
}
