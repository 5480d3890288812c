package reporting

import (
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// The compliance report's columns: in full for a spreadsheet or a script, and a line a radio on paper.
var (
	complianceColumns = []report.Column{
		{Title: "Radio", Width: 2.57},
		{Title: "Holder", Width: 2.57},
		{Title: "Status", Width: 1.57},
		{Title: "Result", Width: 1.71},
		{Title: "Proven", Width: 1.14},
		{Title: "Listed", Width: 1.14},
		{Title: "Checked", Width: 3.14},
		{Title: "Differences", Width: 6.14},
		{Title: "Radio ID", Width: 1.14},
		{Title: "Serial", Width: 2},
		{Title: "Compromised", Width: 1.14},
	}
	printedComplianceColumns = []report.Column{
		{Title: "Radio", Width: 110},
		{Title: "Radio ID", Width: 52},
		{Title: "Serial", Width: 74},
		{Title: "Holder", Width: 112},
		{Title: "Result", Width: 76},
		{Title: "Checked", Width: 62},
		{Title: "Findings", Width: 226},
	}
)

// compliance is the fleet's report, as it is gathered.
type compliance struct {
	*report.Report
	isPrinted bool
	summary   audit.Summary
	// lost are the radios that are lost, or once were.
	lost  []store.Radio
	jobs  []keyring.Job
	risks report.Section
	heard heard
	// holders counts, for each compromised key, the radios in hand that have it or may.
	holders map[store.KeyRef]int
	// These count the radios that are neither lost nor retired.
	neverChecked, checkedAmiss, compromised int
	// mayBeExposed names those that were never checked, and whose plan had a key that is now compromised.
	mayBeExposed []string
	weak         map[p25.Algorithm]*weakUse
	ring         *keyring.Ring
}

func complianceReport(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) (err error) {
	r.Title = "Fleet compliance"
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	c := compliance{
		Report: r, ring: ring, isPrinted: order.format == "pdf",
		holders: map[store.KeyRef]int{}, weak: map[p25.Algorithm]*weakUse{},
	}
	c.summary, err = fleet.Summarize(env, tx, c.addRadio)
	if err != nil {
		return err
	}
	c.addWeakKeys()
	r.AddFact("DES and ADP", c.describeWeak())
	fleet := env.Watch.Fleet(tx)
	c.jobs = ring.Jobs(c.lost, fleet.All)
	if err := fleet.Err(); err != nil {
		return err
	}
	c.risks = acceptedRisks(ring)
	strangers, err := records.Strangers(tx)
	if err != nil {
		return err
	}
	c.heard.add(strangers)
	if !c.isPrinted {
		r.Columns = complianceColumns
		c.addFacts()
		return nil
	}
	r.Columns = printedComplianceColumns
	r.Cover = c.cover()
	r.Caption = "Radios"
	if keys := c.compromisedKeys(ring); len(keys.Rows) > 0 {
		r.Annexes = append(r.Annexes, keys)
	}
	if lists := c.wholeLists(); len(lists.Rows) > 0 {
		r.Annexes = append(r.Annexes, lists)
	}
	r.Annexes = append(r.Annexes, complianceLegend())
	r.Signatures = []string{"Prepared by " + env.Vault.Operator(), "Reviewed by"}
	return nil
}

func (c *compliance) addRadio(result *audit.Result) {
	radio := result.Radio.Radio
	a := &result.Audit
	c.heard.add(a.Heard)
	if radio.Status == store.Lost || len(radio.Losses) > 0 {
		c.lost = append(c.lost, radio)
	}
	if !keyring.IsGone(radio) {
		c.count(result)
	}
	if c.isPrinted {
		c.AddRow(
			report.Text(a.Radio),
			report.Text(text.NonZero(radio.ID)),
			report.Text(a.Serial),
			report.Text(a.Holder),
			resultCell(a),
			report.Text(message.Day(a.Checked)),
			report.Text(a.Brief()),
		)
		return
	}
	c.AddRow(
		report.Text(a.Radio),
		report.Text(a.Holder),
		report.Text(a.Status),
		report.Text(a.Standing()),
		report.Number(a.Counts[audit.Proven]),
		report.Number(a.Counts[audit.Listed]),
		report.Text(message.Stamp(a.Checked)),
		report.Text(strings.Join(a.Problems(), "; ")),
		report.Text(text.NonZero(radio.ID)),
		report.Text(a.Serial),
		report.Number(len(result.Compromised)),
	)
}

// count takes a radio that is neither lost nor retired.
func (c *compliance) count(result *audit.Result) {
	a := &result.Audit
	for _, key := range result.Compromised {
		c.holders[key]++
	}
	if len(result.Compromised) > 0 {
		c.compromised++
	} else if unseen := c.ring.UnseenExposed(result.Radio); len(unseen) > 0 {
		c.mayBeExposed = append(c.mayBeExposed, a.Radio)
		for _, key := range unseen {
			c.holders[key]++
		}
	}
	if a.Checked.IsZero() || a.OK && a.Counts[audit.Declared] > 0 {
		c.neverChecked++
	} else if !a.OK || a.NoPlan || a.Status == store.InRepair {
		c.checkedAmiss++
	}
	c.addWeak(a)
}

func resultCell(a *audit.Audit) report.Cell {
	switch {
	case a.Status == store.Lost:
		return report.Alarm("lost")
	case a.Status == store.MissingRadio:
		return report.Alarm("missing")
	case len(a.Mute) > 0:
		return report.Alarm("mute")
	case slices.Contains(a.Causes, audit.HoldsCompromise):
		return report.Alarm("compromised")
	case slices.ContainsFunc(a.Causes, audit.CauseKind.IsUrgent):
		return report.Alarm(a.Standing())
	case slices.Contains(a.Causes, audit.NeverKeyed):
		return report.Text("not keyed")
	}
	return report.Text(a.Standing())
}

func (c *compliance) openJobs() []keyring.Job {
	return slices.DeleteFunc(slices.Clone(c.jobs), func(j keyring.Job) bool { return j.Stage == keyring.Done })
}

// addFacts is the cover, for a format that has none.
func (c *compliance) addFacts() {
	var causes, lost, jobs []string
	for _, cause := range c.summary.Causes {
		causes = append(causes, fmt.Sprintf("%s: %d", cause.Kind.Title(), len(cause.Radios)))
	}
	for _, radio := range c.lost {
		if radio.Status == store.Lost {
			lost = append(lost, radio.Name)
		}
	}
	for _, job := range c.openJobs() {
		jobs = append(jobs, fmt.Sprintf("%s, %s done", job.ID, radiosDone(job)))
	}
	c.AddFact("Radios", fmt.Sprint(c.summary.Radios))
	c.AddFact("Differing", fmt.Sprint(c.summary.Differing))
	c.AddFact("Only declared", text.NonZero(c.summary.Declared))
	c.AddFact("With compromised keys", fmt.Sprint(c.compromised))
	c.AddFact("May hold one", fmt.Sprint(len(c.mayBeExposed)))
	c.AddFact("Causes", strings.Join(causes, "; "))
	c.AddFact("Lost", strings.Join(lost, ", "))
	c.AddFact("Open jobs", strings.Join(jobs, "; "))
	var risks []string
	for _, row := range c.risks.Rows {
		risks = append(risks, fmt.Sprintf("%s (%s), held by lost radio %s, kept by %s on %s: %s",
			row[0].Text, row[1].Text, row[2].Text, row[3].Text, row[4].Text, row[5].Text))
	}
	c.AddFact("Accepted risks", strings.Join(risks, "; "))
	if !c.heard.isEmpty() {
		c.AddFact("On the air", c.heard.fact())
	}
	c.AddFact("Warnings", strings.Join(c.summary.Warnings, "; "))
}

func radiosDone(j keyring.Job) string { return fmt.Sprintf("%d of %d", j.Radios-len(j.Left), j.Radios) }
