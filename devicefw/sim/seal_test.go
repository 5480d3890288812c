package sim_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/drbg"
	"keywright/devicefw/sim"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

var ctx = context.Background()

// own enrols a radio, and returns the owner's link.
func own(t *testing.T, radio *sim.Radio) *native.Client {
	fleet := Must(native.NewIdentity(secret.New(bytes.Repeat([]byte{1}, 32))))(t)
	c := Must(native.Dial(ctx, radio.Connect(sim.Cable{})))(t)
	t.Cleanup(func() { _ = c.Close() })
	OK(t, c.Secure(ctx, fleet, radio.Module.Status().Identity))
	OK(t, c.Enroll(ctx, secret.Random(drbg.SeedSize)))
	return c
}

// enrol gives a radio a seed, a password and a key, on a link that it returns.
func enrol(t *testing.T, radio *sim.Radio) *native.Client {
	c := own(t, radio)
	OK(t, c.SetPassword(ctx, native.UserPassword, p25.Secret{}, secret.FromString("12345678")))
	OK(t, radio.Module.Keys().Set(devicefw.Key{
		KeyInfo:  p25.KeyInfo{SLN: 1, KeyID: 1, Algorithm: p25.AES256},
		Material: secret.Random(32),
	}))
	return c
}

func contents(t *testing.T, folder string) (all []byte) {
	for _, entry := range Must(os.ReadDir(folder))(t) {
		all = append(all, Must(os.ReadFile(filepath.Join(folder, entry.Name())))(t)...)
	}
	return all
}

var storedSecret = regexp.MustCompile(`"(?:identity|firmware_seed|storage_seed|wrapped|hash)":"(.{16})`)

func TestASealedRadiosFolderGivesUpNothing(t *testing.T) {
	key := secret.Random(sim.KeySize)
	for _, when := range []string{"at opening", "while it runs", "while it is off"} {
		t.Run(when, func(t *testing.T) {
			folder := t.TempDir()
			radio := Must(sim.Open(folder, ""))(t)
			link := enrol(t, radio)
			secrets := storedSecret.FindAllSubmatch(contents(t, folder), -1)
			Equal(t, 5, len(secrets))

			switch when {
			case "at opening":
				OK(t, radio.Close())
				radio = Must(sim.OpenSealed(folder, "", key))(t)
			case "while it runs":
				OK(t, radio.Seal(key))
				OK(t, link.SetSeed(ctx, secret.Random(drbg.SeedSize)))
			case "while it is off":
				OK(t, radio.Panel.Power(false))
				OK(t, radio.Seal(key))
			}
			OK(t, radio.Close())
			sealed := contents(t, folder)
			Equal(t, false, storedSecret.Match(sealed))
			for _, found := range secrets {
				Equal(t, false, bytes.Contains(sealed, found[1]))
			}

			_, err := sim.Open(folder, "")
			Equal(t, true, errors.Is(err, sim.ErrSealed))
			_, err = sim.OpenSealed(folder, "", secret.Random(sim.KeySize))
			Equal(t, true, errors.Is(err, sim.ErrWrongKey))

			radio = Must(sim.OpenSealed(folder, "", key))(t)
			OK(t, radio.Seal(key))
			OK(t, radio.Module.Keys().Validate(devicefw.KeyChoice{SLN: 1}))
			OK(t, radio.Close())
		})
	}
}

func TestARadioMovesUnderAnotherKeyEvenAcrossACrash(t *testing.T) {
	old, next := secret.Random(sim.KeySize), secret.Random(sim.KeySize)
	for _, crash := range []string{"none", "before the flash", "after the flash"} {
		t.Run(crash, func(t *testing.T) {
			folder := t.TempDir()
			plate, flash := filepath.Join(folder, "radio.json"), filepath.Join(folder, "module.flash")
			radio := Must(sim.OpenSealed(folder, "", old))(t)
			enrol(t, radio)
			oldPlate, oldFlash := Must(os.ReadFile(plate))(t), Must(os.ReadFile(flash))(t)
			OK(t, radio.Seal(next))
			OK(t, radio.Close())

			right, wrong := next, old
			if crash != "none" {
				seal := regexp.MustCompile(`"seal":"\w+"`).Find(Must(os.ReadFile(plate))(t))
				both := bytes.Replace(oldPlate, []byte("}"), []byte(`,"next_`+string(seal[1:])+"}"), 1)
				OK(t, os.WriteFile(plate, both, 0o600))
			}
			if crash == "before the flash" {
				OK(t, os.WriteFile(flash, oldFlash, 0o600))
				right, wrong = old, next
			}
			_, err := sim.OpenSealed(folder, "", wrong)
			Equal(t, true, errors.Is(err, sim.ErrWrongKey))
			radio = Must(sim.OpenSealed(folder, "", right))(t)
			OK(t, radio.Module.Keys().Validate(devicefw.KeyChoice{SLN: 1}))
			OK(t, radio.Close())
		})
	}
}
