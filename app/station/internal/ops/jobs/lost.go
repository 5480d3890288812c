package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/auth"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Loss is what a lost radio exposes, and what to do about it.
type Loss struct {
	Radio string `json:"radio"`
	// Kit is set in its place where a kit's laptop was lost.
	Kit          store.KitID          `json:"kit,omitempty"`
	Exposed      []string             `json:"exposed"`
	Replacements []keyring.Succession `json:"replacements"`
	// Visit names the other radios that hold an exposed key, may, or are planned to.
	Visit []string `json:"visit"`
	// Urgent names those of Visit that hold one, or may.
	Urgent []string `json:"urgent,omitempty"`
	Notes  []string `json:"notes"`
	// Job is the ID of its job, and Kept names the exposed keys that stay in use.
	Job  string   `json:"job,omitempty"`
	Kept []string `json:"kept_keys,omitempty"`
	// Forecast says what the job will cost.
	Forecast []message.Item `json:"-"`
	// ExposedLabels are Exposed as people read them.
	ExposedLabels []string `json:"-"`
}

// LossReport says which radio is lost.
type LossReport struct {
	Radio string
	// Since is when it was last in safe hands. If it is zero, that is the last
	// time that it was on the cable.
	Since time.Time
	// Case is the agency's own number for the loss, if it has one.
	Case   string
	DryRun bool
	// Plan is nil for a loss whose keys are all replaced at once.
	Plan *LossPlan
}

// LossPlan is a loss in proportion.
type LossPlan struct {
	Staging
	// Keep names exposed keys that stay in use, and Reason says why that risk is accepted.
	Keep   []string
	Reason string
}

const longestCase, longestReason = 64, 200

func (r LossReport) plan() LossPlan { return *cmp.Or(r.Plan, &LossPlan{}) }

// IsUsual reports whether a report replaces every key at once, as whoever may report a loss can.
func IsUsual(r LossReport) bool {
	plan := r.plan()
	return cmp.Or(plan.Method, store.AtOnce) == store.AtOnce && len(plan.Keep)+len(plan.KeyIDs) == 0
}

func (p LossPlan) check() error {
	if len(p.Keep) == 0 && p.Reason != "" {
		return errors.New("a reason is for keeping a key in use; name the key, or leave the reason out")
	}
	if len(p.Keep) > 0 && strings.TrimSpace(p.Reason) == "" {
		return errors.New("keeping an exposed key in use needs a reason, which an auditor will read; give one")
	}
	if err := text.CheckName(p.Reason, longestReason); err != nil && p.Reason != "" {
		return fmt.Errorf("the reason: %w; correct it", err)
	}
	return p.Staging.check()
}

// ReportLoss starts a job. It marks a radio lost and every key that it may hold
// compromised, and generates their stand-ins, in the same slots and groups.
// Reporting it again changes nothing, unless it gives an earlier date or another case number.
func ReportLoss(env base.Env, o message.Officer, report LossReport) (Loss, error) {
	if report.Since.After(records.Now()) {
		return Loss{}, errors.New("the date of the loss is in the future; correct it, or the clock")
	}
	if report.Case != "" {
		if err := text.CheckName(report.Case, longestCase); err != nil {
			return Loss{}, fmt.Errorf("the case number: %w; correct it", err)
		}
	}
	if err := report.plan().check(); err != nil {
		return Loss{}, err
	}
	census := &records.Census{CountsUsage: cmp.Or(report.plan().Method, store.AtOnce) != store.AtOnce}
	loss, isNews, err := recordLoss(env, census, report, true)
	if err != nil || report.DryRun || !isNews {
		return loss, err
	}
	keys := text.Count(len(loss.Exposed), "key")
	action := fmt.Sprintf("Mark radio %q lost, and %s compromised permanently", loss.Radio, keys)
	q := message.Question{Kind: message.Compromises, Action: action, Radio: loss.Radio}
	q.Items = append(Consequences(loss, "other radio"), loss.Forecast...)
	if len(loss.Kept) > 0 {
		message.Add(&q, message.Weakens, "these stay in use, and whoever has the radio can listen: %s", text.Some(loss.Kept))
	}
	if err := message.Ask(o, q); err != nil {
		return Loss{}, err
	}
	loss, _, err = recordLoss(env, census, report, false)
	return loss, err
}

// LossAction is the log's action for a loss.
const LossAction = "report radio lost"

// recordLoss undoes a dry run, which has then shown all that the real one will do.
func recordLoss(env base.Env, census *records.Census, report LossReport, dryRun bool,
) (loss Loss, isNews bool, err error) {
	err = env.Change(LossAction, func(tx *store.Tx, entry *store.Entry) error {
		c, err := ReadCase(tx, report)
		if err != nil {
			return err
		}
		loss, isNews, err = LoseRadio(env, tx, census, c, report)
		if err != nil {
			return err
		}
		if dryRun || !isNews {
			return records.ErrNoChange
		}
		entry.Radio = c.Name
		entry.Detail = report.describe() + DescribeLoss(loss)
		return nil
	})
	return loss, isNews, err
}

// describe comes before the keys, whose list is long.
func (r LossReport) describe() (words string) {
	if r.Case != "" {
		words = fmt.Sprintf("case %q; ", r.Case)
	}
	if !r.Since.IsZero() {
		words += "last in safe hands " + message.Stamp(r.Since) + "; "
	}
	plan := r.plan()
	if len(plan.Keep) > 0 {
		words += fmt.Sprintf("accepted risk: kept %q, because %q; ", plan.Keep, plan.Reason)
	}
	return words + plan.describe()
}

// DescribeLoss is the log's detail for a loss.
func DescribeLoss(loss Loss) string {
	return fmt.Sprintf("compromised %q; %s", loss.Exposed, describeSuccessions(loss.Replacements))
}

// ReadCase reads all that decides what a lost radio exposes.
func ReadCase(tx *store.Tx, report LossReport) (c keyring.Case, err error) {
	c.Since = report.Since
	c.Radio, err = records.Named(tx, report.Radio)
	if err != nil {
		return c, err
	}
	c.Custody, err = tx.Custody(c.Ref)
	c.Reported = roster.OpenLoss(&c.Radio.Radio) != nil
	if err != nil || c.Status != store.Lost || len(c.Losses) > 0 {
		return c, err
	}
	// Format 1 kept a loss only in the log.
	entries, err := records.ReadLog(tx, records.LogFilter{Radio: c.Name})
	c.Reported = slices.ContainsFunc(entries, func(e store.Entry) bool { return e.Action == LossAction })
	return c, err
}

// LoseRadio marks a radio lost and its keys compromised. isNews is false if that changed nothing.
func LoseRadio(env base.Env, tx *store.Tx, census *records.Census, c keyring.Case, report LossReport,
) (loss Loss, isNews bool, err error) {
	d, err := census.ReadKeyState(tx, env.Watch)
	if err != nil {
		return loss, false, err
	}
	radio := c.Radio.Radio
	roster.Lose(&radio, nil, records.Now())
	open := roster.OpenLoss(&radio)
	isFirst := roster.OpenLoss(&c.Radio.Radio) == nil
	if isFirst {
		open.Number = d.Allocator.JobNumber(keyring.LossJob)
	}
	exposure := d.Ring.Exposure(c, env.Wording)
	risk := store.AcceptedRisk{Loss: open.Number, Radio: radio.Name, By: env.Vault.Operator(), At: records.Now()}
	refs, change, err := report.plan().replace(tx, d, exposure.Keys, risk, isFirst)
	if err != nil {
		return loss, false, err
	}
	isNews = !c.Reported || len(change.Edited) > 0 || c.Status != store.Lost
	exposed := roster.Lose(&radio, refs, records.Now())
	if roster.DescribeLoss(roster.OpenLoss(&radio), c.Since, report.Case) {
		isNews = true
	}
	if err := tx.SaveRadio(&radio); err != nil {
		return loss, false, err
	}
	loss = NewLoss(d.Ring, exposed, change)
	loss.Radio = radio.Name
	authNotes, err := auth.LoseAuthKeys(tx, radio)
	if err != nil {
		return loss, false, err
	}
	loss.Notes = slices.Concat(exposure.Notes, change.Notes, d.Recalls(), otherSecretsLost(env, radio), authNotes)
	if !isNews {
		loss.Notes = append(loss.Notes, "its loss was reported already, so nothing is changed")
	}
	loss.Notes = append([]string{}, loss.Notes...)
	job, err := loss.findJob(env, tx, radio, exposed)
	if err != nil {
		return loss, false, err
	}
	return loss, isNews, report.plan().setDue(tx, job.ID)
}

// NewLoss names the exposed keys and their replacements.
func NewLoss(ring *keyring.Ring, exposed []store.KeyRef, change keyring.Change) Loss {
	loss := Loss{Exposed: []string{}, Replacements: append([]keyring.Succession{}, change.Successions...)}
	for _, ref := range exposed {
		loss.Exposed = append(loss.Exposed, ring.Key(ref).Name)
		loss.ExposedLabels = append(loss.ExposedLabels, ring.Key(ref).Label())
	}
	return loss
}

// replace compromises the exposed keys that are not kept, and returns those.
func (p LossPlan) replace(tx *store.Tx, d records.KeyState, exposed []store.KeyRef, risk store.AcceptedRisk,
	isFirst bool,
) (refs []store.KeyRef, change keyring.Change, err error) {
	var kept []store.KeyRef
	for _, name := range p.Keep {
		key, err := tx.Key(name)
		if err != nil {
			return nil, change, err
		}
		kept = append(kept, d.Ring.Current(d.Ring.Key(key.Ref)).Ref)
	}
	risk.Reason = p.Reason
	refs, accepted, err := d.Ring.Accept(exposed, kept, risk)
	if err != nil {
		return nil, change, err
	}
	rotation, err := p.prepare(tx, d, store.AtOnce)
	if err != nil {
		return nil, change, err
	}
	// A second report of a staged loss leaves it staged, unless it asks for this method.
	if rotation.Method == store.AtOnce && (isFirst || p.Method != "") {
		keyring.Merge(&accepted, d.Ring.Hasten(refs))
	}
	change, err = d.Ring.Lose(refs, rotation, d.Allocator)
	keyring.Merge(&change, accepted)
	if err := cmp.Or(err, checkChosen(d, change)); err != nil {
		return nil, change, err
	}
	return refs, change, records.Apply(tx, &change)
}

// findJob reads the records afresh, with the successors and the loss in them.
func (l *Loss) findJob(env base.Env, tx *store.Tx, radio store.Radio, exposed []store.KeyRef) (keyring.Job, error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return keyring.Job{}, err
	}
	fleet := env.Watch.Fleet(tx)
	var job keyring.Job
	job, l.Visit, l.Urgent = ring.LossJob(radio, exposed, fleet.All)
	l.Job = job.ID
	l.Kept = job.Kept
	if len(job.New) > 0 {
		l.Forecast = keyring.Forecast(job)
	}
	return job, fleet.Err()
}

// otherSecretsLost words what a radio holds beside its keys.
func otherSecretsLost(env base.Env, radio store.Radio) (notes []string) {
	if radio.Identity != "" && radio.Seed != audit.SeedErased {
		notes = append(notes, "it also holds the fleet's firmware signing key; "+env.Wording.Say(remedy.ReplaceSeed))
	}
	return notes
}

// ToVisit reads the records afresh, with the stand-ins and the loss in them.
func ToVisit(env base.Env, tx *store.Tx, exposed []store.KeyRef) (all, urgent []string, err error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return nil, nil, err
	}
	fleet := env.Watch.Fleet(tx)
	all, urgent = ring.ToVisit(exposed, fleet.All)
	return all, urgent, fleet.Err()
}

// Consequences are the items of the question about a loss. noun is what it calls a radio that needs keys.
func Consequences(loss Loss, noun string) []message.Item {
	items := []message.Item{
		message.Itemf(message.Compromises, "exposed: %s", cmp.Or(text.Some(loss.ExposedLabels), "none")),
		message.Itemf(message.Note, "%s will need new keys", text.Count(len(loss.Visit), noun)),
	}
	return append(items, message.Items(message.Warning, loss.Notes...)...)
}
