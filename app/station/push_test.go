package station_test

import (
	"context"
	"testing"

	"keywright/app/station"
	"keywright/firmware"
	. "keywright/internal/testkit"
)

func TestAnAuditSettlesAPushThatWasCutOffInItsTrial(t *testing.T) {
	s := newStation(t)
	target := enrolled(t, s, "r")
	sign := func(version firmware.Version) *firmware.Package {
		return Must(s.SignFirmware(firmware.Release{Version: version, Control: []byte(version)}))(t)
	}
	Must(s.PushFirmware(ctx, target, sign("1.2.0")))(t)

	interrupted, interrupt := context.WithCancel(ctx)
	defer interrupt()
	impatient := target
	impatient.Progress = func(p station.Progress) {
		if p.Step == "Waiting for the trial boot" {
			interrupt()
		}
	}
	_, err := s.PushFirmware(interrupted, impatient, sign("1.3.0"))
	ErrorHas(t, err, "trial boot was not seen")
	OK(t, s.Desk.Close())

	audit := Must(s.AuditRadio(ctx, target))(t)
	Equal(t, "1.3.0", audit.Firmware)
	Equal(t, nil, audit.Differences)
	Equal(t, nil, Must(s.Sync(ctx, target, false))(t).Steps)
	Equal(t, "1.2.0", Must(s.RollBackFirmware(ctx, target, nil))(t).Version)
}
