package devicefw_test

import (
	"fmt"
	"testing"
	"time"

	. "keywright/internal/testkit"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// guess fails unless every try is answered as wrong.
func guess(r *rig, kind native.Password, wrong string, times int) error {
	for range times {
		if err := r.Login(kind, pw(wrong)); !native.Refused(err, native.WrongPassword) {
			return fmt.Errorf("a wrong password got: %w", err)
		}
	}
	return nil
}

func TestUserPassword(t *testing.T) {
	r := readyRig(t, profile.Zoned)
	user := native.UserPassword
	refusedFor(t, only(r.talk()), native.NeedsLogin)
	OK(t, r.owner().SetPassword(ctx, user, pw(""), pw("12345678")))
	OK(t, guess(r, user, "00000000", 5))
	r.wait(time.Hour)
	ErrorHas(t, r.Login(user, pw("12345678")), "off and on")
	OK(t, r.restart())
	for _, wait := range []string{"6s", "11s", "21s"} {
		ErrorHas(t, r.Login(user, pw("12345678")), "try again in "+wait)
		r.wait(Must(time.ParseDuration(wait))(t))
		OK(t, guess(r, user, "00000000", 1))
	}
	OK(t, r.owner().SetPassword(ctx, user, pw(""), pw("87654321")))
	OK(t, r.Login(user, pw("87654321")))
	OK(t, only(r.talk()))
	OK(t, r.restart())
	refusedFor(t, only(r.talk()), native.NeedsLogin)
}

func TestATryIsCountedBeforeItIsAnswered(t *testing.T) {
	r := readyRig(t, profile.Subscriber)
	r.flash.CutPowerAt(1)
	err := r.Login(native.ModulePassword, pw("FFFFFFFFFF"))
	if err == nil || native.Refused(err, native.WrongPassword) {
		t.Errorf("a try that was not counted was answered: %v", err)
	}
}

func TestZonePassword(t *testing.T) {
	r := readyRig(t, profile.Standard)
	zone := native.ZonePassword
	p := basic()
	p.EditChannels = true
	p.Zones = []model.Zone{{Name: "Z", Protected: true, Members: []model.Ref{"S/forced"}}}
	write := func(current, next string) error {
		return r.owner().WritePersonality(ctx, native.Programming{
			Image: Must(image.Encode(p))(t), CurrentZone: pw(current), Zone: pw(next),
		})
	}
	ErrorHas(t, write("", ""), "needs a zone password")
	OK(t, write("", "11111"))
	refusedFor(t, write("", ""), native.NeedsLogin)
	refusedFor(t, write("22222", "22222"), native.WrongPassword)
	refusedFor(t, r.Retune(156*model.MHz, 0), native.NeedsLogin)

	OK(t, guess(r, zone, "00000", 2))
	OK(t, r.restart())
	OK(t, guess(r, zone, "00000", 2))
	OK(t, r.restart())
	ErrorHas(t, write("11111", ""), "try again in")
	r.wait(time.Hour)
	ErrorHas(t, r.Login(zone, pw("11111")), "owner must present it")
	OK(t, r.owner().Login(ctx, zone, pw("11111")))
	OK(t, r.Login(zone, pw("11111")))
	OK(t, r.Retune(156*model.MHz, 0))
}
