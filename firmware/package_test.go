package firmware_test

import (
	"bytes"
	"testing"

	"keywright/firmware"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/personality/profile"
)

var seed = secret.New(bytes.Repeat([]byte{7}, 55))

func small(t testing.TB) []byte {
	return Must(firmware.Sign(seed, firmware.Release{
		Version: "1.2.3", Control: []byte("control"), DSP: []byte("dsp"),
	}))(t).Append(nil)
}

func verify(file []byte) error {
	p, err := firmware.Parse(file)
	if err != nil {
		return err
	}
	return p.Verify(seed)
}

func TestAnyChangeToAPackageIsCaught(t *testing.T) {
	file := small(t)
	OK(t, verify(file))
	for i := range file {
		changed := bytes.Clone(file)
		changed[i] ^= 1
		if verify(changed) == nil || verify(file[:i]) == nil {
			t.Errorf("a change or a cut at byte %d went unseen", i)
		}
	}
	ErrorHas(t, verify(append(file, 0)), "left over")
}

func TestWhatCannotBeSigned(t *testing.T) {
	Equal(t, 1_002_003, Must(firmware.Parse(small(t)))(t).Manifest.Counter)
	for want, release := range map[string]firmware.Release{
		"MAJOR.MINOR.PATCH": {Version: "1.2", Control: []byte{1}},
		"empty":             {Version: "1.0.0"},
		"16 MiB":            {Version: "1.0.0", Control: make([]byte, firmware.MaxSize), DSP: []byte{1}},
	} {
		_, err := firmware.Sign(seed, release)
		ErrorHas(t, err, want)
	}
}

func TestBlocksAreCompressedInTransit(t *testing.T) {
	block := Must(firmware.Sign(seed, firmware.Release{
		Version: "1.0.0", Control: make([]byte, firmware.BlockSize),
	}))(t).Blocks[0]
	encoded := block.Append(nil)
	Equal(t, block, Must(firmware.ParseBlock(encoded))(t))
	Equal(t, true, len(encoded) < 200)
	block.Data = make([]byte, 1<<20)
	_, err := firmware.ParseBlock(block.Append(nil))
	ErrorHas(t, err, "malformed")
}

func FuzzPackage(f *testing.F) {
	genuine := small(f)
	f.Add(genuine)
	f.Fuzz(func(t *testing.T, file []byte) {
		block, _ := firmware.ParseBlock(file)
		if verify(file) == nil && !bytes.Equal(file, genuine) || len(block.Data) > firmware.BlockSize {
			t.Fatal("a forgery got through")
		}
	})
}

func TestAPackageGivesBackItsRelease(t *testing.T) {
	release := firmware.Release{
		Product: "other",
		Profile: profile.Banked,
		Version: "1.2.3",
		Counter: 7,
		Control: bytes.Repeat([]byte("control"), firmware.BlockSize),
		DSP:     []byte("dsp"),
	}
	Equal(t, release, Must(firmware.Sign(seed, release))(t).Release())
}
