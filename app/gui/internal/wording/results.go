package wording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
)

// Explain is an error in the window's words, and empty for none.
func Explain(err error) string {
	if err == nil {
		return ""
	}
	return Remedies.Explain(err)
}

// Load sums a load up. It is good only if every key went in, and claims no more than the radio showed.
func Load(results []station.KeyResult) ui.Mark {
	counts := map[keyloader.Result]int{}
	unlisted := 0
	firstReason := ""
	for _, r := range results {
		counts[r.Result]++
		firstReason = cmp.Or(firstReason, r.Reason)
		if r.Checked == station.Acknowledged {
			unlisted++
		}
	}
	var faults []string
	add := func(result keyloader.Result, words string) {
		if counts[result] > 0 {
			faults = append(faults, fmt.Sprint(counts[result], " ", words))
		}
	}
	add(keyloader.Refused, "refused by the radio")
	add(keyloader.Unknown, "not confirmed")
	add(keyloader.NotSent, "not sent")

	all := text.Count(len(results), "key")
	loaded := counts[keyloader.Loaded] + counts[station.Unchanged]
	switch {
	case loaded < len(results):
		words := fmt.Sprintf("%d of %s did not load: %s.", len(results)-loaded, all, strings.Join(faults, ", "))
		if firstReason != "" {
			words += " " + ui.Sentence(firstReason) + "."
		}
		return ui.Bad.Mark(words)
	case unlisted > 0:
		return ui.Good.Mark("The radio has acknowledged " + text.Count(unlisted, "key") + " that it did not list")
	}
	return ui.Good.Mark("Loaded and checked " + all)
}

// Keyed says how keying ended: any trouble first, then what the radio holds now, and last what changed.
func Keyed(synced station.Synced) string {
	before, after := synced.Before, *cmp.Or(synced.After, &synced.Before)
	var sentences []string
	if len(synced.Incidents) > 0 {
		sentences = append(sentences, Incident(synced))
	}
	sentences = append(sentences, asSentences(synced.Cannot)...)
	if loaded := onlyIn(after, before, isHeld); len(loaded) > 0 {
		sentences = append(sentences, "It now has "+Keys(loaded)+".")
	}
	if before.ActiveKeyset != 0 && before.ActiveKeyset != after.ActiveKeyset {
		sentences = append(sentences, fmt.Sprintf("It has changed over to keyset %d.", after.ActiveKeyset))
	}
	sentences = append(sentences, Assurance(after))
	sentences = append(sentences, erased("old", onlyIn(before, after, isOld))...)
	sentences = append(sentences, erased("unplanned", onlyIn(before, after, isUnplanned))...)
	return strings.Join(append(sentences, asSentences(synced.Notes)...), " ")
}

// Incident names the keys that a radio held, and was never to have.
func Incident(synced station.Synced) string {
	return "INCIDENT: it came with " + Keys(synced.Incidents) + ", which its plan does not allow. " +
		"That is in the log. Find out who has had the radio."
}

func asSentences(clauses []string) (sentences []string) {
	for _, clause := range clauses {
		sentences = append(sentences, ui.Sentence(clause)+".")
	}
	return sentences
}

func erased(kind string, names []string) []string {
	switch len(names) {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("The %s key was erased: %s.", kind, names[0])}
	}
	return []string{fmt.Sprintf("The %s keys were erased: %s.", kind, Keys(names))}
}

func isUnplanned(f station.KeyFinding) bool { return f.Verdict == station.Unexpected }

func isOld(f station.KeyFinding) bool { return isHeld(f) && !isUnplanned(f) }

// isHeld is true for a key that the radio itself was known to have.
func isHeld(f station.KeyFinding) bool {
	return f.Verdict != station.Missing && f.Verdict != station.Unknown && f.Verdict != station.Declared
}

// onlyIn names the vault's keys of some kind that one audit found, and the other rules out.
func onlyIn(one, other station.Audit, isOfKind func(station.KeyFinding) bool) (names []string) {
	for _, f := range one.Keys {
		isSame := func(g station.KeyFinding) bool { return g.Verdict != station.Missing && g.Label() == f.Label() }
		isNamed := f.Name != "" && !slices.Contains(names, f.Label())
		if isNamed && isOfKind(f) && !slices.ContainsFunc(other.Keys, isSame) {
			names = append(names, f.Label())
		}
	}
	return names
}

// Assurance says in sentences how far a radio has shown that it holds its keys.
func Assurance(a station.Audit) string {
	var sentences []string
	add := func(count int, format string) {
		if count > 0 {
			sentences = append(sentences, fmt.Sprintf(format, text.Count(count, "key")))
		}
	}
	add(a.Counts[station.Proven], "It has proved that it holds the right %s.")
	add(a.Counts[station.Confirmed], "Its recorded calls confirm %s.")
	add(a.Counts[station.Listed], "It lists its %s by key ID, which is as much as a key loader can check.")
	add(a.Counts[station.Acknowledged], "It acknowledged %s, but does not report its inventory.")
	add(a.Counts[station.OtherOwner], "It keeps %s that this vault did not load.")
	if len(sentences) == 0 {
		return "Its plan calls for no key."
	}
	return strings.Join(sentences, " ")
}
