package programming

import (
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/builds"
	"keywright/app/station/internal/visit"
	"keywright/firmware"
	"keywright/store"
)

// RollBackFirmware installs a package that the radio's security counter may
// refuse, and keeps its keys. With a nil package that is the last good one
// that the radio ran. The image is signed again under the radio's counter, for
// this push alone, and what it replaces is set aside.
func RollBackFirmware(ctx context.Context, env base.Env, t visit.Target, p *firmware.Package) (Pushed, error) {
	return visit.Get(ctx, env, t, visit.AsOwner, func(v *visit.Visit) (pushed Pushed, err error) {
		radio := v.Record
		builds.Settle(&radio, v.Status)
		if p == nil {
			p, err = lastGood(env, radio)
		} else {
			err = VerifyFirmware(env, p)
		}
		if err != nil {
			return Pushed{}, err
		}
		signed, err := signAtLeast(env, p, counterOf(v))
		if err != nil {
			return Pushed{}, err
		}
		sent := sendingOf(v, signed)
		sent.Package = p.Signed.Hash()
		sent.Abandons = builds.IsBack(radio, packageInfo(p))
		if err := v.Ask(ctx, rollBackQuestion(v.Name(), radio, sent)); err != nil {
			return Pushed{}, err
		}
		pushed, err = install(ctx, v, "roll back firmware", signed, sent)
		if planned := radio.Plan.Firmware; err == nil && planned != "" && planned != sent.Version {
			v.Tell(message.Warning, "its plan still says firmware %s; change that, or audits will report the difference",
				planned)
		}
		return pushed, err
	})
}

func rollBackQuestion(name string, radio store.Radio, sent store.Sending) message.Question {
	q := message.Question{Kind: message.Programs, Action: fmt.Sprintf("Install firmware %s (package %.16s) in %s",
		sent.Version, sent.Package,
		name)}
	if sent.As != sent.Package {
		message.Add(&q, message.Warning,
			"it is signed again under the radio's security counter, %d, which would otherwise refuse it", sent.Counter)
	}
	if sent.Abandons {
		message.Add(&q, message.Warning,
			"firmware %s is set aside, and keying the radio will ask before it installs that again", radio.Pushed)
	}
	return q
}

func lastGood(env base.Env, radio store.Radio) (*firmware.Package, error) {
	library, err := Library(env)
	if err != nil {
		return nil, err
	}
	info, found := builds.Library(library).LastGood(radio)
	if !found {
		return nil, fmt.Errorf("the library has no earlier firmware for radio %q that is not set aside; "+
			"push a corrected image under a later version", radio.Name)
	}
	return Firmware(env, string(info.Hash), radio.Profile)
}

// signAtLeast returns a package with the same images, and a counter no lower than floor.
func signAtLeast(env base.Env, p *firmware.Package, floor firmware.Counter) (*firmware.Package, error) {
	if p.Manifest.Counter >= floor {
		return p, nil
	}
	seed, err := env.Secret(records.SeedSecret)
	if err != nil {
		return nil, err
	}
	defer seed.Wipe()
	if err := p.Verify(seed); err != nil {
		return nil, err
	}
	release := p.Release()
	release.Counter = floor
	return firmware.Sign(seed, release)
}
