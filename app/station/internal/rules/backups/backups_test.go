package backups_test

import (
	"testing"
	"time"

	"keywright/app/station/internal/rules/backups"
	. "keywright/internal/testkit"
	"keywright/store"
)

const day = 24 * time.Hour

var (
	noon                = time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)
	same, synced, keyed = store.Digests{}, store.Digests{All: "a"}, store.Digests{Vital: "v", All: "a"}
)

func TestWhenABackupIsDue(t *testing.T) {
	const small, large = 1 << 20, 100 << 20
	r := backups.Record{Folder: "backups", Automatic: backups.Made{At: noon}}
	Equal(t, false, r.IsDue(same, small, noon.Add(30*day)))
	Equal(t, true, r.IsDue(synced, small, noon))
	Equal(t, false, r.IsDue(synced, large, noon.Add(time.Minute)))
	Equal(t, true, r.IsDue(synced, large, noon.Add(time.Hour)))
	Equal(t, true, r.IsDue(keyed, large, noon))
	Equal(t, false, backups.Record{}.IsDue(keyed, small, noon))
}

func TestWhenTheLastIsTooOld(t *testing.T) {
	r := backups.Record{Any: backups.Made{At: noon}}
	Equal(t, false, r.IsOverdue(synced, noon, noon.Add(6*day)))
	Equal(t, true, r.IsOverdue(synced, noon, noon.Add(8*day)))
	Equal(t, false, r.IsOverdue(same, noon, noon.Add(80*day)))
	Equal(t, true, backups.Record{}.IsOverdue(keyed, noon, noon.Add(8*day)))
	Equal(t, false, backups.Record{}.IsOverdue(keyed, time.Time{}, noon))
}

func TestABusyDayDoesNotPushOutEarlierDays(t *testing.T) {
	var kept []time.Time
	for days := range 10 {
		for minutes := range 20 {
			kept = backups.Keep(append(kept, noon.Add(time.Duration(days)*day+time.Duration(minutes)*time.Minute)))
		}
	}
	var got []string
	for _, at := range kept {
		got = append(got, at.Format("2 15:04"))
	}
	Equal(t, []string{"19 12:19", "19 12:18", "19 12:17", "18 12:19", "17 12:19", "16 12:19", "15 12:19"}, got)
}
