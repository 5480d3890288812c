package devicefw_test

import (
	"bytes"
	"slices"
	"testing"

	"keywright/devicefw/boot"
	"keywright/devicefw/drbg"
	"keywright/devicefw/flash"
	"keywright/devicefw/selftest"
	"keywright/firmware"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func release(t *testing.T, version firmware.Version) *firmware.Package {
	return Must(firmware.Sign(fleetSeed, firmware.Release{
		Version: version, Control: bytes.Repeat([]byte(version), firmware.BlockSize/2), DSP: []byte("filters"),
	}))(t)
}

// install pushes a package as it is, with none of the laptop's own checks.
func install(r *rig, p *firmware.Package) error {
	c := r.owner()
	next, err := c.BeginUpdate(ctx, p.Signed)
	if err != nil {
		return err
	}
	var blocks [][]byte
	for _, block := range p.Blocks[next:] {
		blocks = append(blocks, block.Append(nil))
	}
	if err := c.SendBlocks(ctx, slices.Values(blocks), func() {}); err != nil {
		return err
	}
	return c.FinishUpdate(ctx)
}

func TestTheRadioChecksAPackageItself(t *testing.T) {
	base := updatedRig(t)
	resign := func(seed p25.Secret, r firmware.Release) func(*firmware.Package) {
		r.Control = []byte{1}
		return func(p *firmware.Package) { *p = *Must(firmware.Sign(seed, r))(t) }
	}
	for name, c := range map[string]struct {
		spoil func(*firmware.Package)
		want  string
	}{
		"changed block": {
			spoil: func(p *firmware.Package) { p.Blocks[1].Data[9] ^= 1 },
			want:  "block 1 of the package is damaged",
		},
		"reordered": {
			spoil: func(p *firmware.Package) { p.Blocks[0], p.Blocks[1] = p.Blocks[1], p.Blocks[0] },
			want:  "block 1 came where block 0",
		},
		"renumbered": {
			spoil: func(p *firmware.Package) {
				p.Blocks[0].Data, p.Blocks[0].MAC = p.Blocks[1].Data, p.Blocks[1].MAC
			},
			want: "block 0 of the package",
		},
		"missing block": {
			spoil: func(p *firmware.Package) { p.Blocks = slices.Delete(p.Blocks, 1, 2) },
			want:  "where block 1 was due",
		},
		"missing end": {
			spoil: func(p *firmware.Package) { p.Blocks = p.Blocks[:3] },
			want:  "only 3 of",
		},
		"spliced block": {
			spoil: func(p *firmware.Package) { p.Blocks[3] = release(t, "3.0.0").Blocks[3] },
			want:  "block 3 of the package",
		},
		"changed manifest": {
			spoil: func(p *firmware.Package) {
				p.Signed = bytes.Replace(p.Signed, []byte("2.0.0"), []byte("2.0.1"), 1)
			},
			want: "not signed",
		},
		"another fleet": {
			spoil: resign(secret.Random(drbg.SeedSize), firmware.Release{Version: "2.0.0"}),
			want:  "not signed",
		},
		"older": {
			spoil: resign(fleetSeed, firmware.Release{Version: "0.9.9"}),
			want:  "older",
		},
		"another profile": {
			spoil: resign(fleetSeed, firmware.Release{Version: "2.0.0", Profile: profile.Banked}),
			want:  "banked profile",
		},
		"another product": {
			spoil: resign(fleetSeed, firmware.Release{Version: "2.0.0", Product: "toaster"}),
			want:  "toaster",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := rigOn(t, base.kind, base.flash.Clone())
			p := release(t, "2.0.0")
			c.spoil(p)
			ErrorHas(t, install(r, p), c.want)
			OK(t, r.restart())
			Equal(t, "1.0.0", r.Status().Version)
			Equal(t, true, r.hasFault(native.UpdateRefused))
		})
	}
}

func TestAFailedTrialBringsTheOldCodeBack(t *testing.T) {
	r := updatedRig(t)
	OK(t, install(r, release(t, "2.0.0")))
	r.damage(selftest.HMAC)
	ErrorHas(t, r.restart(), "HMAC")
	r.damage("")
	OK(t, r.restart())
	Equal(t, native.Firmware{
		Version: "1.0.0", Package: string(release(t, "1.0.0").Signed.Hash()), Counter: 1_000_000, RolledBack: true,
	}, r.Status().Firmware)
}

func TestAPowerCutAtAnyWriteOfAnUpdateLeavesARadioThatBoots(t *testing.T) {
	base := updatedRig(t)
	p := release(t, "2.0.0")
	seen := map[string]int{}
	resumed := false
	for cut, finished := 1, false; !finished; cut++ {
		r := base.twin()
		r.flash.CutPowerAt(cut)
		if install(r, p) == nil && only(r.slots.Boot()) == nil {
			_ = r.PowerUp()
		}
		finished = r.flash.Read(0, nil) == nil
		after := r.twin()
		status := after.Status()
		seen[status.Version]++
		if status.State != native.Operational || only(after.talk()) != nil {
			t.Fatalf("cut %d: %+v", cut, status)
		}
		resumed = resumed || Must(after.owner().BeginUpdate(ctx, p.Signed))(t) == 2
		OK(t, install(after, p))
		OK(t, after.restart())
		Equal(t, "2.0.0", after.Status().Version)
	}
	if len(seen) != 2 || seen["1.0.0"] < 20 || !resumed {
		t.Errorf("versions %v; resumed part way: %t", seen, resumed)
	}
}

func TestTheSecurityCounterOutlivesTheBootRecord(t *testing.T) {
	for name, spoil := range map[string][]byte{"erased": nil, "damaged": []byte("noise")} {
		t.Run(name, func(t *testing.T) {
			r := updatedRig(t)
			for page := range flash.Page(boot.RecordPages) {
				OK(t, r.flash.Erase(bootPage+page))
				OK(t, r.flash.Write(bootPage+page, spoil))
			}
			r = r.twin()
			ErrorHas(t, install(r, release(t, "0.9.9")), "older")
			OK(t, install(r, release(t, "1.0.0")))
			OK(t, r.restart())
		})
	}
}

func TestDamagedFirmwareIsRecoveredOverTheCable(t *testing.T) {
	r := updatedRig(t)
	OK(t, r.flash.Erase(slotAPage+1))
	ErrorHas(t, r.restart(), "HARDWARE 4")
	Equal(t, native.UpdateOnly, r.Status().State)
	c := r.owner()
	OK(t, c.EnterMaintenance(ctx))
	OK(t, c.EraseSeed(ctx))
	ErrorHas(t, install(r, release(t, "1.0.0")), "signing key was erased")
	OK(t, c.SetSeed(ctx, fleetSeed))
	OK(t, install(r, release(t, "1.0.0")))
	OK(t, r.restart())
	OK(t, only(r.talk()))
}
