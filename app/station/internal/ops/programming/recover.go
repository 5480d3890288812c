package programming

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

const (
	// powerUpTime is for the officer to switch the radio on, and for it to boot.
	powerUpTime = 5 * time.Minute
	// factoryTime is for the factory image to be checked, and to test itself.
	factoryTime = 2 * time.Minute
)

// Recover has a radio that is switched off start its factory image, in
// update-only, when it is switched on. Code that was pushed to it then has no
// say in a reset or an update. Nothing in the radio is changed.
func Recover(ctx context.Context, env base.Env, t visit.Target) (Info, error) {
	_, isUDP := visit.UDPAddress(t.Port)
	if isUDP || !slices.Contains([]visit.Link{"", visit.Auto, visit.Native}, t.Link) {
		return Info{}, visit.NeedsNative(t.Port)
	}
	if strings.HasPrefix(t.Port, visit.SimPrefix) {
		return Info{}, errors.New("a simulated radio never runs the code in its slots, so it needs no recovery; " +
			"reset it, or push to it")
	}
	if err := recall(ctx, t); err != nil {
		return Info{}, err
	}
	t.Link = visit.Native
	info, err := awaitFactoryImage(ctx, env, t)
	if err != nil {
		return info, err
	}
	if info.State != native.UpdateOnly && info.State != native.Error {
		return info, fmt.Errorf("the radio is %s, so its factory image is not what answers; "+
			"switch it off, and start again", info.State)
	}
	if info.Owned {
		message.Tell(t.Officer, message.Note, "%s", env.Wording.Say(remedy.RollBack))
	}
	name := visit.LogName(info.Name, info.Serial)
	return info, env.Note("recover", name, "it runs its factory image until it restarts")
}

func awaitFactoryImage(ctx context.Context, env base.Env, t visit.Target) (Info, error) {
	deadline := time.Now().Add(factoryTime)
	for {
		info, err := ReadInfo(ctx, env, t)
		isSilent := errors.Is(err, native.ErrNoAnswer) || errors.Is(err, native.ErrLost)
		if !isSilent || time.Now().After(deadline) {
			return info, err
		}
	}
}

func recall(ctx context.Context, t visit.Target) error {
	p, err := port.Open(t.Port)
	if err != nil {
		return err
	}
	defer func() { _ = p.Close() }()
	message.Tell(t.Officer, message.Waiting, "switch the radio on now; it must have been off when this began")
	message.Step(t.Officer, "Waiting for the radio to be switched on")
	silence := errors.New("no boot stage answered; check the cable, and switch the radio on only after starting this")
	ctx, cancel := context.WithTimeoutCause(ctx, powerUpTime, silence)
	defer cancel()
	return native.Recall(ctx, p)
}
