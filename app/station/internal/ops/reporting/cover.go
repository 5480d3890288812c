package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/store"
)

// cover is the compliance report's first page.
func (c *compliance) cover() *report.Cover {
	s := c.summary
	cover := &report.Cover{
		Totals: []report.Total{
			{Label: "radios", Count: s.Radios},
			{Label: "as planned", Count: s.AsPlanned},
			{Label: "checked, not as planned", Count: c.checkedAmiss},
			{Label: "never checked", Count: c.neverChecked},
			{Label: "lost", Count: s.Statuses[store.Lost], IsAlarm: true},
			{Label: "with compromised keys", Count: c.compromised, IsAlarm: true},
			{Label: "more may hold one", Count: len(c.mayBeExposed), IsAlarm: true},
		},
		Sections: []report.Section{c.causes(), c.losses(), c.jobsSection()},
	}
	if len(c.risks.Rows) > 0 {
		cover.Sections = append(cover.Sections, c.risks)
	}
	if !c.heard.isEmpty() {
		cover.Sections = append(cover.Sections, c.heard.section())
	}
	if len(s.Warnings) > 0 {
		warnings := report.Section{Title: "Warnings", Columns: []report.Column{{Width: 1}}}
		for _, warning := range s.Warnings {
			warnings.AddRow(report.Text(warning))
		}
		cover.Sections = append(cover.Sections, warnings)
	}
	return cover
}

// acceptedRisks lists the keys that were kept in use, though a lost radio held them.
func acceptedRisks(ring *keyring.Ring) report.Section {
	s := report.Section{Title: "Accepted risks", Columns: []report.Column{
		{Title: "Key kept in use", Width: 120}, {Title: "Now", Width: 70}, {Title: "Lost radio", Width: 90},
		{Title: "Accepted by", Width: 80}, {Title: "On", Width: 62}, {Title: "Reason", Width: 290},
	}}
	for _, key := range ring.Keys() {
		for _, risk := range key.Risks {
			s.AddRow(report.Text(key.Label()), report.Text(key.Status), report.Text(risk.Radio), report.Text(risk.By),
				dayIfAny(risk.At), report.Text(risk.Reason))
		}
	}
	return s
}

const mostInACell = 2

// few names the first few, for a cell of one line.
func few(names []string) string {
	if len(names) <= mostInACell {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:mostInACell], ", "), len(names)-mostInACell)
}

func (c *compliance) causes() report.Section {
	s := report.Section{Title: "What needs doing", Columns: []report.Column{
		{Title: "Cause", Width: 245}, {Title: "Radios", Width: 44}, {Title: "Keys", Width: 233},
		{Title: "What to do", Width: 190},
	}}
	for _, cause := range c.summary.Causes {
		title := report.Text(cause.Kind.Title())
		if cause.Kind.IsUrgent() {
			title = report.Alarm(cause.Kind.Title())
		}
		keys := report.Text(few(c.labels(cause.Keys)))
		s.AddRow(title, report.Number(len(cause.Radios)), keys, report.Text(cause.Kind.ToDo()))
	}
	return s
}

// losses has those that are still open first, and then the latest.
func (c *compliance) losses() report.Section {
	s := report.Section{Title: "Losses", Columns: []report.Column{
		{Title: "Radio", Width: 80}, {Title: "Radio ID", Width: 52}, {Title: "Serial", Width: 74},
		{Title: "Holder", Width: 80}, {Title: "Last safe", Width: 62}, {Title: "Reported", Width: 62},
		{Title: "Case", Width: 70}, {Title: "Standing", Width: 232},
	}}
	type line struct {
		cells []report.Cell
		// rank is 0 for a loss that is dealt with.
		rank int
		at   int64
	}
	var lines []line
	for _, radio := range c.lost {
		losses := radio.Losses
		if radio.Status == store.Lost && (len(losses) == 0 || losses[len(losses)-1].Found) {
			losses = append(slices.Clone(losses), store.Loss{})
		}
		for _, loss := range losses {
			standing, isOpen := c.standingOf(radio, loss)
			l := line{at: loss.At.Unix()}
			cell := report.Text(standing)
			if isOpen {
				l.rank = 1
				cell = report.Alarm(standing)
			}
			l.cells = []report.Cell{
				report.Text(radio.Name), report.Text(text.NonZero(radio.ID)), report.Text(radio.Serial),
				report.Text(radio.Holder), dayIfAny(loss.Since), dayIfAny(loss.At), report.Text(loss.Case), cell,
			}
			lines = append(lines, l)
		}
	}
	slices.SortStableFunc(lines, func(a, b line) int { return cmp.Or(b.rank-a.rank, cmp.Compare(b.at, a.at)) })
	for _, l := range lines {
		s.AddRow(l.cells...)
	}
	return s
}

func dayIfAny(t time.Time) report.Cell {
	if t.IsZero() {
		return report.Text("")
	}
	return report.Text(message.Day(t))
}

// standingOf takes an empty loss for a radio that is only marked lost.
func (c *compliance) standingOf(radio store.Radio, loss store.Loss) (words string, isOpen bool) {
	if loss.At.IsZero() {
		isExposed := func(cause audit.Cause) bool {
			return cause.Kind == audit.ExposedByLoss && slices.Contains(cause.Radios, radio.Name)
		}
		if slices.ContainsFunc(c.summary.Causes, isExposed) {
			return "not reported, and its keys are still in use", true
		}
		return "marked lost; it holds no key in use", false
	}
	words = text.Count(len(loss.Keys), "key") + " compromised"
	if loss.Found {
		words = "found again; " + words
	} else if radio.Seen.At.After(loss.At) {
		words = "seen again after the report; " + words
	}
	i := slices.IndexFunc(c.jobs, func(j keyring.Job) bool { return j.Radio == radio.Name && j.Started.Equal(loss.At) })
	if i < 0 || c.jobs[i].Stage == keyring.Done {
		return words + "; closed", false
	}
	return fmt.Sprintf("%s; job %s is open", words, c.jobs[i].ID), true
}

func (c *compliance) jobsSection() report.Section {
	s := report.Section{Title: "Open jobs", Columns: []report.Column{
		{Title: "Job", Width: 84}, {Title: "Started", Width: 62}, {Title: "Replaces", Width: 204},
		{Title: "Stage", Width: 62}, {Title: "Radios done", Width: 90}, {Title: "Next", Width: 210},
	}}
	for _, job := range c.openJobs() {
		started := message.Day(job.Started)
		if job.Kind == keyring.CompromiseJob {
			started = "" // the records have the key's date, and not that of its compromise
		}
		s.AddRow(
			report.Text(job.ID), report.Text(started), report.Text(few(job.OldLabels)),
			report.Text(job.Stage), report.Text(radiosDone(job)), report.Text(job.Next()),
		)
	}
	return s
}

// compromisedKeys leaves out those that are destroyed, and in no radio in hand.
func (c *compliance) compromisedKeys(ring *keyring.Ring) report.Section {
	s := report.Section{Title: "Compromised keys", Columns: []report.Column{
		{Title: "Key", Width: 180}, {Title: slnTitle, Width: 60}, {Title: "Key ID", Width: 90},
		{Title: "Algorithm", Width: 70}, {Title: "Check value", Width: 70}, {Title: "Status", Width: 80},
		{Title: "Radios in hand that may hold it", Width: 162},
	}}
	for _, key := range ring.Keys() {
		if !key.Exposed || key.Status == store.Destroyed && c.holders[key.Ref] == 0 {
			continue
		}
		s.AddRow(
			report.Text(key.Label()), report.Number(key.SLN), report.Text(keyIDWords(key.KeyID)),
			report.Text(key.Algorithm.String()), report.Text(key.CheckValue), report.Text(key.Status),
			report.Number(c.holders[key.Ref]),
		)
	}
	return s
}

func complianceLegend() report.Section {
	s := report.Section{Title: "Legend", Columns: []report.Column{{Width: 1}, {Width: 4.6}}}
	for _, entry := range []report.Fact{
		{Label: "as planned, differs", Value: "Whether what the radio last showed matches its plan as that is now. " +
			"Checked is the day that it listed its keys, in UTC."},
		{Label: "unchecked, no plan", Value: "No difference is known, but its keys were never listed, " +
			"or there is nothing to compare it with."},
		{Label: "not keyed", Value: "It has a plan, and has never listed its keys. What it holds is not known."},
		{Label: "compromised", Value: "It holds, or may hold, a key that a loss or a compromise has exposed."},
		{Label: "possibly compromised", Value: "It lists a key under the IDs of a compromised one, " +
			"or was sent one and did not answer."},
		{Label: "proven", Value: "The radio showed that it has that exact key. Only a Keywright radio can."},
		{Label: "confirmed", Value: "A recorded call with the radio's ID decrypts under the key. An ID can be forged."},
		{Label: "listed", Value: "This vault loaded the key, and the radio lists its ID. " +
			"That does not rule out another key under that ID."},
		{Label: "acknowledged", Value: "The radio said that it took the key, and has not listed it since."},
		{Label: "declared", Value: "An officer says that the key came by other means. That counts in a loss, " +
			"and the radio counts as never checked."},
		{Label: "missing", Value: "The key is planned, and the radio is not known to have it."},
		{Label: "stale", Value: "The key is there, and has been replaced, retired or destroyed."},
		{Label: "idle", Value: "A finished change left the key in a keyset that is not in use. The next visit erases it."},
		{Label: "mute", Value: "The radio has no key to talk with on an SLN of its plan."},
		{Label: "unexpected, other-owner", Value: "The key is there, and is not planned or not from this vault; " +
			"or it is marked as another owner's."},
		{Label: "other-bytes, unknown", Value: "The key's ID is right and its proof failed or its call does not decrypt; " +
			"or an operation on it was cut off."},
		{Label: slnTitle + ", Radio ID", Value: "A key's place in a radio, and the radio's address in calls. " +
			"Key IDs are in decimal, then hex."},
		{Label: "More detail", Value: "As xlsx, CSV or JSON this report names each key that differs. " +
			"A radio's inventory report lists all its keys."},
	} {
		s.AddRow(report.Text(entry.Label), report.Text(entry.Value))
	}
	return s
}
