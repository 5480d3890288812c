package wording_test

import (
	"testing"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/keyloader"
)

func TestAnItemsSignFollowsItsSeverityAndNotItsWords(t *testing.T) {
	q := station.Question{Items: []station.Item{
		{Severity: station.SeverityDanger, Text: "take the State's slot"},
		{Severity: station.SeverityCaution, Text: "leave a key out"},
		{Severity: station.SeverityInfo, Text: "load key WEAKENS erase"},
	}}
	asked := wording.Question(q)
	var moods []ui.Mood
	for _, mark := range asked.Details {
		moods = append(moods, mark.Mood)
	}
	Equal(t, []ui.Mood{ui.Bad, ui.Doubtful, ui.Neutral}, moods)
	Equal(t, true, asked.Dangerous)
	q.Routine = true
	Equal(t, false, wording.Question(q).Dangerous)
}

func TestOnlyWhatWasCheckedLooksGood(t *testing.T) {
	for verdict, isGood := range map[station.Verdict]bool{
		station.Proven: true, station.Confirmed: true, station.Listed: true, station.Acknowledged: true,
		station.Missing: false, station.Stale: false, station.OtherBytes: false, station.Unexpected: false,
		station.Unknown: false, station.OtherOwner: false, "declared": false, "a verdict of a later release": false,
	} {
		if got := wording.Status(verdict).Mood == ui.Good; got != isGood {
			t.Errorf("%s looks good: %t", verdict, got)
		}
	}
	for _, outcome := range []station.BenchOutcome{
		station.Differs, station.SetAside, station.Unrecognised, station.Barred, station.Failed, "a later one",
	} {
		Equal(t, false, wording.Outcome(outcome).Mood == ui.Good)
	}
	Equal(t, ui.Good, wording.Outcome(station.Keyed).Mood)
}

func TestALoadIsGoodOnlyIfEveryKeyWentIn(t *testing.T) {
	for result, want := range map[keyloader.Result]ui.Mood{
		keyloader.Loaded: ui.Good, station.Unchanged: ui.Good,
		keyloader.Refused: ui.Bad, keyloader.Unknown: ui.Bad, keyloader.NotSent: ui.Bad,
	} {
		results := make([]station.KeyResult, 2)
		results[0].Result = keyloader.Loaded
		results[1].Result = result
		Equal(t, want, wording.Load(results).Mood)
	}
}

func TestAResultSaysFirstWhatTheRadioCannotDo(t *testing.T) {
	after := station.Audit{Counts: map[station.Verdict]int{station.Listed: 2}}
	synced := station.Synced{Cannot: []string{"it has no key to talk with"}, After: &after}
	Equal(t, "It has no key to talk with. "+wording.Assurance(after), wording.Keyed(synced))
}

func TestARekeyIsToldAsAGainAndNotALoss(t *testing.T) {
	key := func(name string, generation int, verdict station.Verdict) station.KeyFinding {
		return station.KeyFinding{Name: name, Generation: generation, Verdict: verdict}
	}
	before := station.Audit{Keys: []station.KeyFinding{
		key("SO DISP", 1, station.Stale), key("SO DISP", 2, station.Missing), key("SWAT", 1, station.Unexpected),
		key("Fire", 1, station.Listed), key("Only said to be there", 1, station.Declared),
	}}
	after := station.Audit{
		Keys:   []station.KeyFinding{key("SO DISP", 2, station.Listed), key("Fire", 1, station.Listed)},
		Counts: map[station.Verdict]int{station.Listed: 2},
	}
	want := "It now has SO DISP gen 2. " + wording.Assurance(after) +
		" The old key was erased: SO DISP. The unplanned key was erased: SWAT."
	Equal(t, want, wording.Keyed(station.Synced{Before: before, After: &after}))
}

func TestAKeyIDIsShownInBothBases(t *testing.T) {
	Equal(t, "6673 (0x1A11)", wording.KeyID(6673))
}
