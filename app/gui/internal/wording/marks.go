package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
)

// moods rates the words that station uses for results. Any other is bad.
var moods = map[string]ui.Mood{
	"": ui.Plain,

	"as planned":   ui.Good,
	"proven":       ui.Good,
	"confirmed":    ui.Good,
	"listed":       ui.Good,
	"acknowledged": ui.Good,
	"loaded":       ui.Good,
	"erased":       ui.Good,
	"unchanged":    ui.Good,
	"active":       ui.Good,
	"done":         ui.Good,
	"passed":       ui.Good,

	"unchecked": ui.Neutral,
	"in repair": ui.Neutral,
	"declared":  ui.Neutral,
	"retired":   ui.Neutral,
	"destroyed": ui.Neutral,
	"empty":     ui.Neutral,
	"gone":      ui.Neutral,
	"started":   ui.Neutral,

	"other-owner": ui.Neutral,
	"idle":        ui.Neutral,

	"unknown":  ui.Doubtful,
	"stale":    ui.Doubtful,
	"not-sent": ui.Doubtful,
	"no plan":  ui.Doubtful,
}

// plainer has the words that do not explain themselves. Those that reports
// also use are kept, with their meaning beside them.
var plainer = map[string]string{
	"other-owner": "another owner's",
	"proven":      "proven: key matches",
	"confirmed":   "confirmed by a call",
	"listed":      "listed: ID matches",
	"declared":    "declared, not checked",
	"stale":       "stale: an old key",
	"idle":        "idle: an old key",
	"contested":   "slot needed by another key",
	"other-bytes": "wrong key, same ID",
	"differs":     "not as planned",
	"unchecked":   "never checked",
}

// Status gives one of the station's words for a result its mood.
func Status[T ~string](word T) ui.Mark {
	mood, known := moods[string(word)]
	if !known {
		mood = ui.Bad
	}
	words := cmp.Or(plainer[string(word)], strings.ReplaceAll(string(word), "-", " "))
	return mood.Mark(ui.Sentence(words))
}

var outcomes = map[station.BenchOutcome]ui.Mark{
	station.Keyed:        ui.Good.Mark("Keyed"),
	station.Differs:      ui.Bad.Mark("Not as planned"),
	station.SetAside:     ui.Doubtful.Mark("Set aside"),
	station.Unrecognised: ui.Doubtful.Mark("Unknown"),
	station.Barred:       ui.Bad.Mark("Refused"),
	station.Failed:       ui.Bad.Mark("Failed"),
}

// Outcome says how a radio's turn on the bench ended.
func Outcome(o station.BenchOutcome) ui.Mark { return cmp.Or(outcomes[o], Status(o)) }

// Result is Outcome, but a radio that is keyed is green only if the officer need know no more.
func Result(r *station.BenchResult) ui.Mark {
	isCompromised := func(f station.KeyFinding) bool { return f.Compromised }
	switch {
	case r.Outcome != station.Keyed:
	case len(r.Incidents) > 0:
		return ui.Bad.Mark("Keyed, with an incident")
	case slices.ContainsFunc(r.After.Keys, isCompromised):
		return ui.Doubtful.Mark("Keyed, but still compromised")
	}
	return Outcome(r.Outcome)
}

// Failure says an error, with its remedies in the window's words.
func Failure(err error) ui.Mark {
	return ui.Bad.Mark(ui.Sentence(Explain(err)))
}

// Progress says how far an operation has got, and gives that as a fraction.
func Progress(p station.Progress) (ui.Mark, float64) {
	words := p.Step
	if p.Left > time.Second {
		words = fmt.Sprintf("%s, %v left", p.Step, p.Left.Round(time.Second))
	}
	return ui.Neutral.Mark(words), float64(p.Done) / float64(max(1, p.Total))
}

// Question words a question for a dialog. Each item's sign shows its severity.
func Question(q station.Question) ui.Question {
	asked := ui.Question{Action: q.Action, Dangerous: !q.Routine}
	switch q.Kind {
	case station.KindAdvancesJob:
		asked.Verb = "Continue"
	case station.KindSyncsRadio:
		asked.Action = fmt.Sprintf("Key radio %q", q.Radio)
		asked.Verb = "Key it"
	case station.KindOutsidePlan:
		asked.Dangerous = true // it is routine only so that released scripts need no --yes
	case station.KindDoubtsIdentity:
		asked.Action = fmt.Sprintf("Is this radio really %q", q.Radio)
		asked.Verb = "Yes, it is"
	}
	for _, item := range q.Items {
		asked.Details = append(asked.Details, Item(item))
	}
	if len(q.Items) == 0 { // the window's own questions have only details
		asked.Details = ui.Neutral.Marks(q.Details)
	}
	return asked
}

var severities = map[station.Severity]ui.Mood{
	station.SeverityInfo:    ui.Neutral,
	station.SeverityCaution: ui.Doubtful,
	station.SeverityDanger:  ui.Bad,
}

// Item words a notice, or a line of a question.
func Item(item station.Item) ui.Mark {
	return severities[item.Severity].Mark(item.String())
}

// actions has the log's names, which never change, where the window has other words.
var actions = map[string]string{
	"sync":                  "Key radio",
	"enrol":                 "Enroll or assign RSI",
	"recognise radio":       "Recognize radio",
	"tick checklist":        "Update checklist",
	"give firmware seed":    "Give signing key",
	"erase firmware seed":   "Erase signing key",
	"replace firmware seed": "Replace signing key",
}

// Action is a log entry's, in the window's words.
func Action(action string) string { return cmp.Or(actions[action], ui.Sentence(action)) }

var gapWords = []struct {
	verdict station.Verdict
	words   string
}{
	{verdict: station.Missing, words: "missing"},
	{verdict: station.Stale, words: "old"},
	{verdict: station.OtherBytes, words: "wrong"},
	{verdict: station.Unexpected, words: "unexpected"},
	{verdict: station.Unknown, words: "unknown"},
}

// Gaps counts an audit's keys that are not as planned, as in "3 missing keys, 1 old key".
func Gaps(a station.Audit) string {
	var parts []string
	for _, gap := range gapWords {
		if count := a.Counts[gap.verdict]; count > 0 {
			parts = append(parts, text.Count(count, gap.words+" key"))
		}
	}
	return strings.Join(parts, ", ")
}
