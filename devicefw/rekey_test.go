package devicefw_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/otar"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader/rekey"
	"keywright/personality/profile"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func rekeyRig(t *testing.T, kind profile.Name) (*rig, rekey.Radio) {
	r := readyRig(t, kind)
	kek := key(65000, p25.AES256)
	tek := key(otar.TEKSlot.SLN, p25.AES256)
	tek.Keyset = otar.TEKSlot.Keyset
	OK(t, r.Keys().Set(kek))
	OK(t, r.Keys().Set(tek))
	OK(t, r.Keys().ChangeRSI(kmm.RSIChange{Old: 1, New: 77}))
	OK(t, r.Keys().SetKMF(kmm.Config{KMF: 42, MNP: 10}))
	return r, rekey.Radio{
		RSI: 77, KMF: 42, KEK: placed(kek)[0], TEK: otar.TEK{ID: tek.KeyID, Key: tek.Material}, Format: otar.CMAC,
	}
}

func tell(r *rig, kmf rekey.Radio, c rekey.Command, number p25.MessageNumber) rekey.Answer {
	r.t.Helper()
	return Must(kmf.ReadAnswer(r.Rekey(Must(kmf.Seal(c, number))(r.t))))(r.t)
}

func TestRekeyingUnderBothMACs(t *testing.T) {
	for _, format := range []otar.MACFormat{otar.CBCMAC, otar.CMAC} {
		r, kmf := rekeyRig(t, profile.Standard)
		kmf.Format = format
		next := key(1, p25.AES256)
		next.Keyset = 2
		next.KeyID = 900
		commands := append(Must(kmf.Load(placed(next, key(5, p25.DES))))(t), rekey.Changeover(1, 2),
			kmf.Erase(p25.Slot{Keyset: 1, SLN: 1}),
			rekey.Command{ID: kmm.DeleteKeyID, Body: kmm.DeleteKeys{{Algorithm: p25.DES, KeyID: 102}}.Append(nil)},
			rekey.Command{ID: kmm.NameKeysetID, Body: kmm.KeysetInfo{Keyset: 2, Name: "New"}.Append(nil)},
			rekey.Command{ID: kmm.KeyAssignmentID, Body: kmm.Assignment{ID: 5, SLN: 1}.Append(nil)})
		for i, c := range commands {
			answer := tell(r, kmf, c, p25.MessageNumber(i+1))
			if answer.Refusal != kmm.Done || slices.Max(answer.Statuses) != kmm.Done {
				t.Errorf("%v: %+v", c.ID, answer)
			}
		}
		Equal(t, 4, r.Status().Keys)
		Equal(t, 900, Must(r.talk())(t).Key.KeyID)
		tell(r, kmf, rekey.Command{ID: kmm.DeleteKeysetID, Body: []byte{1}}, 10)
		Equal(t, 3, r.Status().Keys)
		tell(r, kmf, rekey.Zeroize(), 11)
		Equal(t, 0, r.Status().Keys)
		ErrorHas(t, only(kmf.ReadHello(r.Rekey(kmf.Hello()))), "no KEK")
	}
}

func TestTheStandardsRekeyMessageLoadsItsKey(t *testing.T) {
	r := blankRig(t, profile.Standard)
	kek := key(65000, p25.AES256)
	tek := key(otar.TEKSlot.SLN, p25.AES256)
	kek.KeyID = 0x50BC
	kek.Material = secret.New(Hex("494002BF163132A421FBEF117F985A0CAADDC250A4C21947D593E6C067DE402C"))
	tek.Keyset = 255
	tek.KeyID = 0x2F62
	tek.Material = secret.New(Hex("168562453B3E7F618D68B387E0B997E1FB0F264FA83B74E43B172917BD39339F"))
	OK(t, r.Keys().Set(kek))
	OK(t, r.Keys().Set(tek))
	OK(t, r.Keys().ChangeRSI(kmm.RSIChange{Old: 1, New: 0x643BA8, Number: 0x1771}))
	OK(t, r.Keys().SetKMF(kmm.Config{KMF: 0x712B1D, MNP: 1}))
	for _, tail := range []string{"42A09156F0D4721C 08842F62 40", "2185223341D98A97 08842F62 41"} {
		fresh := r.twin()
		fresh.Rekey(otar.Plain(Hex("1E004DA8643BA8712B1D1772008450BC0100018428010000004983" +
			"80289CF635FB68D345D34F62EF063BA4E05CAE4756E7D30446D1F07C6EB4E9E0840945372372FB80" + tail)))
		Equal(t, p25.KeyInfo{
			Keyset: 1, KeyID: 0x4983, Algorithm: p25.AES256,
		}, Must(fresh.Keys().List())(t).Keys[0].KeyInfo)
	}
}

func TestReplayedAndForgedMessagesChangeNothing(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	shared := key(61440, p25.AES256)
	OK(t, r.Keys().Set(shared))
	OK(t, r.Keys().ChangeRSI(kmm.RSIChange{Old: 77, New: 77, Number: 65534}))
	accepted := Must(kmf.Seal(rekey.Changeover(1, 2), 3))(t)
	Equal(t, kmm.Done, Must(kmf.ReadAnswer(r.Rekey(accepted)))(t).Refusal)
	OK(t, r.Keys().Changeover(1))
	OK(t, r.restart())

	forge := func(number p25.MessageNumber, change func(*rekey.Radio)) []byte {
		forger := kmf
		change(&forger)
		return Must(forger.Seal(rekey.Zeroize(), number))(t)
	}
	thief := kmf
	thief.KEK = placed(shared)[0]
	warmStart := Must(thief.WarmStart())(t)
	packets := map[string][]byte{
		"a replay":          accepted,
		"an old number":     forge(2, func(*rekey.Radio) {}),
		"beyond the period": forge(14, func(*rekey.Radio) {}),
		"another KMF":       forge(4, func(f *rekey.Radio) { f.KMF = 43 }),
		"for another radio": forge(4, func(f *rekey.Radio) { f.RSI = 78 }),
		"another key":       forge(4, func(f *rekey.Radio) { f.TEK.Key = secret.Random(32) }),
		"a fleet's traffic key": forge(4, func(f *rekey.Radio) {
			f.TEK = otar.TEK{ID: 101, Key: key(1, p25.AES256).Material}
		}),
		"no MAC": otar.Plain(kmm.Message{
			ID: kmm.ZeroizeID, Destination: 77, Source: 42, Numbered: true, Number: 4,
		}.Append(nil)),
		"a shared KEK's start":   Must(thief.Seal(warmStart, 4))(t),
		"after that false start": Must(thief.Seal(rekey.Zeroize(), 5))(t),
	}
	good := forge(4, func(*rekey.Radio) {})
	for i := 2; i < len(good); i++ {
		if packet := bytes.Clone(good); i != 13 { // the maker's byte and the MI's last take no part
			packet[i] ^= 4
			packets[fmt.Sprint("a change in byte ", i)] = packet
		}
	}
	before := r.flash.Dump()
	for name, packet := range packets {
		r.Rekey(packet)
		if !bytes.Equal(r.flash.Dump(), before) {
			t.Fatalf("%s changed the radio", name)
		}
	}
	block := kmm.KeyBlock{Keyset: 1, Algorithm: p25.AES256, Items: []kmm.KeyItem{{SLN: 9, Key: secret.Random(32)}}}
	plain := kmm.Rekey{KEK: kmm.NoKEK, Keysets: []kmm.KeyBlock{block}}
	Equal(t, kmm.NotDone, tell(r, kmf, rekey.Command{ID: kmm.RekeyID, Body: plain.Append(nil)}, 4).Refusal)
	Equal(t, kmm.Done, tell(r, kmf, rekey.Zeroize(), 5).Refusal)
}

func TestWarmStartsAndUnauthenticatedMessages(t *testing.T) {
	base, kmf := rekeyRig(t, profile.Standard)
	Equal(t, false, Must(kmf.ReadHello(base.Hello()))(t))
	request := otar.Plain(kmm.Message{ID: kmm.CapabilitiesID, Destination: 77}.Append(nil))
	reply := Must(kmm.Parse(base.Rekey(request)[dli.PreambleSize:]))(t)
	Equal(t, []p25.Algorithm{p25.DES, p25.AES256}, Must(kmm.ParsePublicCapabilities(reply.Body))(t).Algorithms)

	Must(base.loader().Erase(ctx, otar.TEKSlot.Keyset, otar.TEKSlot.SLN))(t)
	for _, reverse := range []bool{false, true} {
		r := base.twin()
		kmf := kmf
		if reverse {
			Equal(t, true, Must(kmf.ReadHello(r.Rekey(kmf.Hello())))(t))
		} else {
			start := Must(kmf.WarmStart())(t)
			tell(r, kmf, start, 1)
		}
		Equal(t, []kmm.Status{kmm.Done}, tell(r, kmf, Must(kmf.Load(placed(key(5, p25.AES256))))(t)[0], 2).Statuses)
		OK(t, r.restart())
		if r.Rekey(Must(kmf.Seal(rekey.Zeroize(), 3))(t)) != nil {
			t.Error("a temporary TEK outlived the power")
		}
	}
	if readyRig(t, profile.Banked).Hello() != nil {
		t.Error("a banked radio offered to be rekeyed")
	}
}

func TestAnAlteredEncryptedPacketGetsNoAnswer(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	good := Must(kmf.Seal(Must(kmf.Load(placed(key(5, p25.AES256))))(t)[0], 1))(t)
	for at := dli.PreambleSize; at < len(good); at++ {
		for _, flip := range []byte{1, 0x12, 0x80} {
			altered := bytes.Clone(good)
			altered[at] ^= flip
			if r.Rekey(altered) != nil {
				t.Fatalf("a change in byte %d was answered", at)
			}
		}
	}
}

func TestASharedKEKNeverStartsRekeying(t *testing.T) {
	shared := key(61440, p25.AES256)
	neverSetUp := readyRig(t, profile.Standard)
	OK(t, neverSetUp.Keys().Set(shared))
	withoutItsOwn, kmf := rekeyRig(t, profile.Standard)
	keys := withoutItsOwn.Keys()
	OK(t, keys.Set(shared))
	OK(t, keys.Delete(devicefw.KeyChoice{SLN: 65000}))
	OK(t, keys.Set(shared))

	thieves := map[*rig]rekey.Radio{
		withoutItsOwn: kmf,
		neverSetUp:    {RSI: 1, KMF: p25.DefaultKMFRSI, Format: otar.CMAC},
	}
	for r, thief := range thieves {
		thief.KEK = placed(shared)[0]
		ErrorHas(t, only(thief.ReadHello(r.Hello())), "no KEK")
		before := r.flash.Dump()
		start := Must(thief.WarmStart())(t)
		r.Rekey(Must(thief.Seal(start, 1))(t))
		Equal(t, true, bytes.Equal(before, r.flash.Dump()))
	}
}
