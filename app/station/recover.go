package station

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"keywright/app/station/internal/officer"
	"keywright/app/station/internal/visit"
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
func (s *Station) Recover(ctx context.Context, t Target) (info Info, err error) {
	if _, isUDP := visit.UDPAddress(t.Port); isUDP || t.Link != "" && t.Link != Auto && t.Link != Native {
		return info, visit.NeedsNative(t.Port)
	} else if strings.HasPrefix(t.Port, SimPrefix) {
		return info, errors.New("a simulated radio never runs the code in its slots, so it needs no recovery; reset it, or push to it")
	}
	if err := recall(ctx, t); err != nil {
		return info, err
	}
	t.Link = Native
	for deadline := time.Now().Add(factoryTime); ; {
		info, err = s.Info(ctx, t)
		if silent := errors.Is(err, native.ErrNoAnswer) || errors.Is(err, native.ErrLost); !silent || time.Now().After(deadline) {
			break
		}
	}
	if err != nil {
		return info, err
	} else if info.State != native.UpdateOnly && info.State != native.Error {
		return info, fmt.Errorf("the radio is %s, so its factory image is not what answers; switch it off, and start again", info.State)
	}
	return info, s.book().Note("recover", visit.LogName(info.Name, info.Serial), "it runs its factory image until it restarts")
}

func recall(ctx context.Context, t Target) error {
	p, err := port.Open(t.Port)
	if err != nil {
		return err
	}
	defer func() { _ = p.Close() }()
	officer.Tell(t.Officer, "switch the radio on now; it must have been off when this began")
	officer.Step(t.Officer, "Waiting for the radio to be switched on")
	ctx, cancel := context.WithTimeoutCause(ctx, powerUpTime, errors.New("no boot stage answered; check the cable, and switch the radio on only after starting this"))
	defer cancel()
	return native.Recall(ctx, p)
}
