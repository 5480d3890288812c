package station_test

import (
	"strings"
	"testing"
	"testing/synctest"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
	"keywright/store"
)

// The mishaps that need no second officer and no other clock are scripts in app/cli.

func TestALossWhileAQuestionWaitsStopsTheKey(t *testing.T) {
	t.Parallel()
	rekey := station.Rekey{Radio: "c", Erase: []p25.Slot{{SLN: 1}}}
	rekey.Names = []string{"New"}
	for name, send := range map[string]func(*station.Station, station.Target) error{
		"over the air": func(s *station.Station, target station.Target) error {
			_, err := s.SendRekey(ctx, target, rekey)
			return err
		},
		"stored": func(s *station.Station, target station.Target) error {
			_, err := s.StoreRekey(target.Officer, rekey)
			return err
		},
		"synced": func(s *station.Station, target station.Target) error {
			_, err := s.Sync(ctx, target, false)
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStation(t)
			generate(t, s, "Patrol", 1, "Police")
			target := enrolled(t, s, "c")
			Must(s.SetUpRekeying(ctx, target, 7003, 0))(t)
			Must(s.LoadKeys(ctx, target, everything))(t)
			generate(t, s, "New", 2, "Fire")
			Must(s.EditRadio("c", false, station.RadioEdit{Groups: &[]string{"Fire"}}))(t)

			elsewhere := Must(station.Open(s.Path(), passphrase, "another"))(t)
			defer func() { OK(t, elsewhere.Close()) }()
			target.Confirm = func(station.Question) bool {
				Must(elsewhere.ReportLost(agreeable, "c", false))(t)
				return true
			}
			ErrorHas(t, send(s, target), "marked lost")
			Equal(t, store.Lost, Must(s.Radio("c"))(t).Status)
			for _, key := range Must(Must(s.Sim("c", ""))(t).Module.Keys().List())(t).Keys {
				Equal(t, false, key.SLN == 2)
			}
		})
	}
}

func TestAClockBehindTheLogIsWarnedOf(t *testing.T) {
	t.Parallel()
	s := newStation(t)
	Equal(t, "", s.ClockWarning())
	// A bubble's clock starts in 2000.
	synctest.Test(t, func(t *testing.T) {
		late := Must(station.Open(s.Path(), passphrase, "tester"))(t)
		defer func() { OK(t, late.Close()) }()
		generate(t, late, "Patrol", 1, "Police")
		warning := late.ClockWarning()
		Equal(t, true, strings.Contains(warning, "2000") && strings.Contains(warning, "behind the log"))
	})
}
