package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/store"
)

// VisitReport lists the radios that a job has yet to reach, to tick off by hand. Its subject is the job's ID.
const VisitReport ReportKind = "visits"

var visitColumns = []report.Column{
	{Title: "Radio", Width: 2.6},
	{Title: "Radio ID", Width: 1.5},
	{Title: "Serial", Width: 2.2},
	{Title: "Holder", Width: 3},
	{Title: "Why", Width: 4.8},
	{Title: "Done, by and when", Width: 3},
}

var visitReasons = map[keyring.Stage]string{
	"load":       "needs the new keys",
	"changeover": "needs to change over",
	"erase":      "needs the old keys erased",
}

func visitReport(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	job, err := jobs.Read(env, tx, order.subject)
	if err != nil {
		return err
	}
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	r.Title = "Radios to visit"
	r.Columns = visitColumns
	r.AddFact("Job", job.ID)
	r.AddFact("Stage", string(job.Stage))
	r.AddFact("Lost radio", job.Radio)
	r.AddFact("Case number", job.Case)
	if !job.Since.IsZero() {
		r.AddFact("Last in safe hands", job.Since.Local().Format(time.DateOnly))
	}
	old, next := job.Old, job.New
	if order.format == "pdf" || order.format == "xlsx" {
		old, next = job.OldLabels, job.NewLabels
	}
	r.AddFact("Old keys", text.Some(old))
	r.AddFact("New keys", text.Some(next))
	r.AddFact("In repair", text.Some(job.InRepair))
	r.AddFact("To visit", fmt.Sprintf("%d of %d", len(job.Left), job.Radios))
	r.AddFact("Urgent", text.NonZero(len(job.Urgent)))

	// One holder's radios are likely to be in one place.
	slices.SortFunc(radios, func(a, b store.Radio) int {
		return cmp.Or(text.Naturally(a.Holder, b.Holder), text.Naturally(a.Name, b.Name))
	})
	consoles := slices.DeleteFunc(slices.Clone(radios), func(r store.Radio) bool { return r.Kind != store.Console })
	radios = slices.DeleteFunc(radios, func(r store.Radio) bool { return r.Kind == store.Console })
	addVisits(r, consoles, job.Left, report.Alarm("FIRST: a console must hear every radio"))
	addVisits(r, radios, job.Urgent, report.Alarm("URGENT: may hold a compromised key"))
	addVisits(r, radios, job.Later(), report.Text(cmp.Or(visitReasons[job.Stage], "needs the new keys")))
	return nil
}

func addVisits(r *report.Report, radios []store.Radio, names []string, why report.Cell) {
	named := map[string]bool{}
	for _, name := range names {
		named[name] = true
	}
	for _, radio := range radios {
		if named[radio.Name] {
			r.AddRow(
				report.Text(radio.Name),
				report.Text(text.NonZero(radio.ID)),
				report.Text(radio.Serial),
				report.Text(radio.Holder),
				why,
				report.Text(""),
			)
		}
	}
}
