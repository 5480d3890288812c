package wording

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
	"keywright/internal/text"
)

// moods rates the words that station uses for results. Any other is bad.
var moods = map[string]kit.Mood{
	"": kit.Plain,

	"as planned":   kit.Good,
	"proven":       kit.Good,
	"listed":       kit.Good,
	"acknowledged": kit.Good,
	"loaded":       kit.Good,
	"erased":       kit.Good,
	"unchanged":    kit.Good,
	"active":       kit.Good,
	"done":         kit.Good,
	"passed":       kit.Good,

	"unchecked": kit.Neutral,
	"retired":   kit.Neutral,
	"destroyed": kit.Neutral,
	"empty":     kit.Neutral,
	"gone":      kit.Neutral,
	"started":   kit.Neutral,

	"other-owner": kit.Neutral,

	"unknown":  kit.Doubtful,
	"stale":    kit.Doubtful,
	"not-sent": kit.Doubtful,
	"no plan":  kit.Doubtful,
}

// plainer has the words that do not explain themselves. Those that reports
// also use are kept, with their meaning beside them.
var plainer = map[string]string{
	"other-owner": "another owner's",
	"proven":      "proven: key matches",
	"listed":      "listed: ID matches",
	"stale":       "stale: an old key",
	"contested":   "another key wants its slot",
	"other-bytes": "wrong key, same ID",
	"differs":     "not as planned",
	"unchecked":   "never checked",
}

// Status gives one of the station's words for a result its mood.
func Status[T ~string](word T) kit.Mark {
	mood, known := moods[string(word)]
	if !known {
		mood = kit.Bad
	}
	words := cmp.Or(plainer[string(word)], strings.ReplaceAll(string(word), "-", " "))
	return mood.Mark(kit.Sentence(words))
}

var outcomes = map[station.BenchOutcome]kit.Mark{
	station.Keyed:        kit.Good.Mark("Keyed"),
	station.Differs:      kit.Bad.Mark("Not as planned"),
	station.SetAside:     kit.Doubtful.Mark("Set aside"),
	station.Unrecognised: kit.Doubtful.Mark("Unknown"),
	station.Barred:       kit.Bad.Mark("Refused"),
	station.Failed:       kit.Bad.Mark("Failed"),
}

// Outcome says how a radio's turn on the bench ended.
func Outcome(o station.BenchOutcome) kit.Mark { return cmp.Or(outcomes[o], Status(o)) }

// Failure says an error, with its remedies in the window's words.
func Failure(err error) kit.Mark {
	return kit.Bad.Mark(kit.Sentence(Explain(err)))
}

// Progress says how far an operation has got, and gives that as a fraction.
func Progress(p station.Progress) (kit.Mark, float64) {
	words := p.Step
	if p.Left > time.Second {
		words = fmt.Sprintf("%s, %v left", p.Step, p.Left.Round(time.Second))
	}
	return kit.Neutral.Mark(words), float64(p.Done) / float64(max(1, p.Total))
}

// Question puts a warning sign on each detail that erases or weakens something.
func Question(q station.Question) kit.Question {
	asked := kit.Question{Action: TheirWords(q.Action), Dangerous: !q.Routine}
	if strings.HasPrefix(q.Action, "Have ") {
		asked.Verb = "Go on"
	}
	if radio, isSync := strings.CutPrefix(q.Action, "Sync "); isSync {
		asked.Action = "Key " + radio
		asked.Verb = "Key it"
	}
	if radio, isDoubt := strings.CutPrefix(q.Action, "Treat this radio as "); isDoubt {
		asked.Action = "Is this radio really " + strings.TrimSuffix(radio, " all the same")
		asked.Verb = "Yes, it is"
	}
	for _, detail := range q.Details {
		asked.Details = append(asked.Details, detailMood(detail).Mark(TheirWords(detail)))
	}
	return asked
}

// Action is a log entry's, in the window's words.
func Action(action string) string {
	if action == "sync" {
		return "Key radio"
	}
	return kit.Sentence(action)
}

var slotWords = regexp.MustCompile(`(keyset \d+) SLN (\d)`)

// TheirWords gives the standard's terms the names that radios' programming software has for them.
func TheirWords(sentence string) string {
	sentence = slotWords.ReplaceAllString(sentence, "$1 "+SLNLabel+" $2")
	return strings.ReplaceAll(sentence, " unit ID", " "+RadioIDLabel)
}

func detailMood(detail string) kit.Mood {
	if strings.Contains(detail, " would be cut off") {
		return kit.Doubtful
	}
	for _, warning := range []string{"WEAKENS", "ERASES", "erase"} {
		if strings.HasPrefix(strings.TrimSpace(detail), warning) {
			return kit.Doubtful
		}
	}
	return kit.Neutral
}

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
