package devicefw_test

import (
	"bytes"
	"regexp"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/keywrap"
	"keywright/devicefw/otar"
	"keywright/devicefw/selftest"
	"keywright/devicefw/voice"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func TestServicesThatNeedNoLogin(t *testing.T) {
	for _, kind := range []profile.Name{profile.Subscriber, profile.Console} {
		r := readyRig(t, kind)
		OK(t, r.ChangeModulePassword(pw(native.DefaultModulePassword), pw(modulePassword)))
		r.damage(selftest.AESEncrypt)
		Must(r.SelfTest())(t)
		r.damage("")
		OK(t, r.Restart())
		Equal(t, native.Locked, r.Status().State)

		Equal(t, []p25.Algorithm{p25.DES, p25.AES256}, r.Algorithms())
		Equal(t, 102, Must(r.CheckKey(devicefw.KeyChoice{SLN: 2}))(t).KeyID)
		is(t, only(r.CheckKey(devicefw.KeyChoice{SLN: 3})), devicefw.ErrNoKey)

		OK(t, r.RestoreDefaultPassword())
		r.logIn()
		Equal(t, 0, r.Status().Keys)
	}
}

func TestTheThreeLevelsOfZeroize(t *testing.T) {
	base, _ := rekeyRig(t, profile.Standard)
	storageSeed := regexp.MustCompile(`"storage_seed":"[^"]+"`).Find(base.flash.Dump())
	type kept struct{ StorageKey, RSI bool }
	for level, want := range map[devicefw.ZeroizeLevel]kept{
		devicefw.KeysOnly:          {StorageKey: true, RSI: true},
		devicefw.KeysAndStorageKey: {RSI: true},
		devicefw.Everything:        {},
	} {
		r := base.twin()
		OK(t, r.ZeroizeTo(level))
		Equal(t, 0, r.twin().Status().Keys)
		Equal(t, want, kept{
			StorageKey: bytes.Contains(r.flash.Dump(), storageSeed),
			RSI:        r.Status().Security.RSIs[0].RSI == 77,
		})
		OK(t, r.Keys().Set(key(1, p25.AES256)))
		Must(r.twin().talk())(t)
	}
	ErrorHas(t, base.ZeroizeTo(3), "no zeroize level 3")
}

func TestAChannelTakesTheHostsMessageIndicatorOnce(t *testing.T) {
	r := readyRig(t, profile.Standard)
	choice := devicefw.KeyChoice{SLN: 1}
	mi := p25.MI{1, 2, 3}
	want := bytes.Clone(speech)
	Must(voice.New(p25.AES256, key(1, p25.AES256).Material))(t).Packet(want, mi)

	channel := Must(r.OpenChannelAt(devicefw.PacketData, choice, mi))(t)
	Equal(t, p25.AES256, channel.Algorithm())
	Equal(t, want, Must(channel.Encrypt(speech))(t).Data)
	Equal(t, false, Must(channel.Encrypt(speech))(t).MI == mi)
	ErrorHas(t, only(r.OpenChannelAt(devicefw.Voice, choice, p25.MI{})), "all zero")
}

func TestAOneShotMAC(t *testing.T) {
	r := readyRig(t, profile.Standard)
	want := Must(otar.ComputeMAC(otar.CMAC, key(1, p25.AES256).Material, speech))(t)
	for range r.Profile().Streams + 1 {
		Equal(t, want, Must(r.MAC(devicefw.KeyChoice{SLN: 1}, otar.CMAC, speech))(t))
	}
}

func TestAHostsWrappedKeyKeysetAlgorithmAndKeyStatus(t *testing.T) {
	r := readyRig(t, profile.Standard)
	kek := key(61440, p25.AES256)
	kekName := kmm.KeyName{Algorithm: kek.Algorithm, KeyID: kek.KeyID}
	plain := key(5, p25.AES256)
	wrapped := plain
	wrapped.Material = secret.New(Must(keywrap.Wrap(kek.Material, plain.Material))(t))
	ErrorHas(t, r.Keys().SetWrapped(wrapped, kekName), "lacks the KEK")
	OK(t, r.Keys().Set(kek))
	OK(t, r.Keys().SetWrapped(wrapped, kekName))
	want := Must(otar.ComputeMAC(otar.CMAC, plain.Material, speech))(t)
	Equal(t, want, Must(r.MAC(devicefw.KeyChoice{SLN: 5}, otar.CMAC, speech))(t))

	OK(t, r.Keys().DescribeKeyset(2, "Spring", p25.DES))
	r = r.twin()
	r.damage(selftest.WrappedKey)
	listing := Must(r.Keys().List())(t)
	Equal(t, map[p25.Keyset]p25.Algorithm{2: p25.DES}, listing.KeysetAlgorithms)
	Equal(t, devicefw.KeyDamaged, listing.Keys[0].Status)
}
