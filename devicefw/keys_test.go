package devicefw_test

import (
	"slices"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/otar"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func TestEachProfilesCapacity(t *testing.T) {
	for kind, want := range map[profile.Name][2]int{
		profile.Standard: {1024, 0}, profile.Banked: {0, 56}, profile.Zoned: {48, 48}, profile.Subscriber: {1024, 0},
		profile.Console: {1024, 0},
	} {
		r := blankRig(t, kind)
		r.logIn()
		var got [2]int
		for i, algorithm := range []p25.Algorithm{p25.AES256, p25.DES} {
			var keys []devicefw.Key
			for n := range want[i] + 3 {
				keys = append(keys, key(p25.SLN(2000*i+n+1), algorithm))
			}
			for _, result := range r.load(nil, keys...) {
				if result == keyloader.Loaded {
					got[i]++
				}
			}
		}
		after := r.twin()
		after.logIn()
		if listed := Must(after.loader().Inventory(ctx))(t); got != want || len(listed) != want[0]+want[1] {
			t.Errorf("%s took %v and lists %d, want %v", kind, got, len(listed), want)
		}
	}
}

func TestOneBadKeyRefusesNoOther(t *testing.T) {
	r := blankRig(t, profile.Standard)
	bad := key(2, p25.DES)
	bad.Material.Reveal()[2] ^= 1
	got := r.load(nil, key(1, p25.DES), bad, key(3, p25.DES), key(4, p25.ADP))
	if !slices.Equal(got, []keyloader.Result{
		keyloader.Loaded, keyloader.Refused, keyloader.Loaded, keyloader.Refused,
	}) {
		t.Errorf("results %v", got)
	}
}

func TestKeyServices(t *testing.T) {
	r := readyRig(t, profile.Standard)
	keys := r.Keys()
	next := key(1, p25.AES256)
	next.Keyset = 2
	next.KeyID = 500
	next.Name = "Next"
	OK(t, keys.Set(next))
	OK(t, keys.NameKeyset(2, "Spring"))
	OK(t, keys.Changeover(2))
	OK(t, keys.Validate(devicefw.KeyChoice{SLN: 1}))
	OK(t, keys.ChangeRSI(kmm.RSIChange{Old: 1, New: 77, Number: 5}))
	OK(t, keys.ChangeRSI(kmm.RSIChange{New: 10_000_001}))
	OK(t, keys.SetKMF(kmm.Config{KMF: 42, MNP: 9}))
	is(t, keys.Validate(devicefw.KeyChoice{SLN: 2}), devicefw.ErrNoKey)
	ErrorHas(t, keys.ChangeRSI(kmm.RSIChange{Old: 77, New: 10_000_002}), "refused")
	OK(t, keys.Delete(devicefw.KeyChoice{Name: kmm.KeyName{Algorithm: p25.DES, KeyID: 102}}))
	OK(t, keys.DeleteKeyset(1))
	Equal(t, devicefw.Listing{
		Algorithms: []p25.Algorithm{p25.DES, p25.AES256},
		Keys:       []devicefw.ListedKey{{KeyInfo: next.KeyInfo, Name: "Next"}},
		Keysets:    []kmm.KeysetInfo{{Keyset: 2, Name: "Spring"}}, Active: 2,
		RSIs: []kmm.RSIItem{{RSI: 77, Number: 5}, {RSI: 10_000_001}}, KMF: kmm.Config{KMF: 42, MNP: 9},
	}, Must(r.twin().Keys().List())(t))
}

func TestSingleKeyMode(t *testing.T) {
	r := readyRig(t, profile.Subscriber)
	OK(t, r.owner().Configure(ctx, native.Config{FillPort: native.FillOpen, Tamper: true, SingleKey: true}))
	Equal(t, []keyloader.Result{keyloader.Loaded, keyloader.Refused},
		r.load(nil, key(9, p25.AES256), key(1, p25.AES256)))
	Equal(t, 109, Must(r.talkOn("S/select"))(t).Key.KeyID)
	refusedFor(t, readyRig(t, profile.Standard).owner().Configure(ctx,
		native.Config{FillPort: native.FillOpen, SingleKey: true}), native.Unsupported)
}

func TestFillPortPolicy(t *testing.T) {
	kek := key(61440, p25.AES256)
	for policy, want := range map[native.FillPolicy][5]bool{
		native.FillOpen:        {true, true, true, true, true},
		native.FillWrappedOnly: {false, true, true, false, true},
		native.FillOff:         {false, false, false, false, true},
	} {
		r := readyRig(t, profile.Standard)
		p := basic()
		p.FillPort = policy
		OK(t, r.program(p, 7))
		OK(t, r.Keys().Set(kek))
		Equal(t, want, [5]bool{
			r.load(nil, key(5, p25.AES256))[0] == keyloader.Loaded,
			r.load(&placed(kek)[0], key(6, p25.DES))[0] == keyloader.Loaded,
			only(r.loader().Inventory(ctx)) == nil,
			only(r.loader().Erase(ctx, 1, 1)) == nil,
			r.loader().Zeroize(ctx) == nil,
		})
	}
}

func TestLicensedOptions(t *testing.T) {
	r := readyRig(t, profile.Standard)
	c := r.owner()
	OK(t, c.EnterMaintenance(ctx))
	OK(t, c.SetOptions(ctx, []native.Option{native.OptionAES}))
	OK(t, c.EraseSeed(ctx))
	OK(t, r.restart())
	ErrorHas(t, only(r.talkOn("S/select")), "NO KEY", "FEAT ERR 870")
	Must(r.talkOn("S/forced"))(t)
	Equal(t, []keyloader.Result{keyloader.Refused, keyloader.Loaded}, r.load(nil, key(5, p25.DES), key(6, p25.AES256)))

	OK(t, r.owner().SetSeed(ctx, fleetSeed))
	other := Must(devicefw.New(devicefw.Hardware{Serial: "TEST-2", Flash: r.flash.Clone()}))(t)
	OK(t, other.PowerUp())
	Equal(t, "FEAT ERR 552", other.Status().Faults[0].Display())
}

func FuzzFill(f *testing.F) {
	for _, m := range []kmm.Message{
		kmm.Command(kmm.ModifyKeyID, kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: kmm.EraseBlock(1, 1, 2)}.Append(nil)),
		kmm.Command(kmm.InventoryID, kmm.InventoryRequest{Type: kmm.ListKeys, Most: 5}.Append(nil)),
		kmm.Command(kmm.ChangeRSIID, kmm.ChangeRSI{{Old: 1, New: 2}}.Append(nil)),
		kmm.Command(kmm.ForwardID, otar.Plain(kmm.Message{ID: kmm.HelloID, Destination: 1}.Append(nil))),
	} {
		f.Add(byte(m.ID), m.Body)
	}
	r := readyRig(f, profile.Standard)
	f.Fuzz(func(t *testing.T, id byte, body []byte) {
		_, err := kmm.Parse(r.Fill(kmm.Command(kmm.ID(id), body).Append(nil)))
		if err != nil || r.Status().State == native.Error {
			t.Fatalf("reply: %v; status: %+v", err, r.Status())
		}
	})
}
