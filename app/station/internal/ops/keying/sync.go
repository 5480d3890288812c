package keying

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// Synced is a radio's distance from its plan, before a sync and after.
type Synced struct {
	// Cannot says in plain words what the radio cannot do, now that it has all that it can take.
	Cannot []string    `json:"cannot,omitempty"`
	Before audit.Audit `json:"before"`
	// Steps are what the sync set out to do.
	Steps []string `json:"steps"`
	// Withheld are those that a bench left undone, since they need a question.
	Withheld []string    `json:"withheld,omitempty"`
	Keys     []KeyResult `json:"keys"`
	// IsShareable is set if a keying line could be allowed one of those for any radio.
	IsShareable bool `json:"-"`
	// Incidents names the vault's keys that it held, and was never to have.
	Incidents []string `json:"incidents,omitempty"`
	// Notes say which unknown or compromised keys it still holds.
	Notes []string `json:"notes,omitempty"`
	// After is nil after a dry run, or a failure that left no last audit.
	After *audit.Audit `json:"after"`
}

// Sync shows the officer a radio's distance from its plan, closes it, and
// audits the result. It does only what is still needed, so running it again
// resumes it.
func Sync(ctx context.Context, env base.Env, t visit.Target, options SyncOptions) (Synced, error) {
	return visit.Get(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) (Synced, error) {
		result, err := SyncVisit(ctx, v, options, nil)
		return result.Synced, err
	})
}

// SyncOptions shape one radio's sync.
type SyncOptions struct {
	DryRun bool
	// UnknownKeys is what becomes of those about which the officer has yet to decide.
	UnknownKeys keyring.UnknownPolicy
}

// SyncResult is a sync, and whether it left anything to do.
type SyncResult struct {
	Synced
	// Settled is set where the radio has a plan, and all that a sync can give it.
	Settled bool
}

// SyncVisit is Sync, for a radio that is connected already. On a keying line, consent takes the place of questions.
func SyncVisit(ctx context.Context, v *visit.Visit, options SyncOptions, consent steps.Consent) (SyncResult, error) {
	v.Unknown = options.UnknownKeys
	run := &syncRun{visit: v, dryRun: options.DryRun, consent: consent}
	err := run.sync(ctx)
	if after := run.result.After; after != nil {
		run.result.Cannot = slices.Concat(after.Cannot, after.CannotHear)
		run.result.Notes = describeKept(*after, v.Env.Wording)
	}
	if err != nil {
		return SyncResult{Synced: run.result}, err
	}
	isSettled := !run.last.Audit.NoPlan && steps.IsSettled(run.last.ring, run.last.Result)
	return SyncResult{Synced: run.result, Settled: isSettled}, nil
}

// syncRun is one radio's sync.
type syncRun struct {
	visit  *visit.Visit
	result Synced
	dryRun bool
	// consent is set at a bench, where it takes the place of questions.
	consent steps.Consent
	// agreed are the concerns that the officer has said yes to.
	agreed []steps.Concern
	// last is the latest audit.
	last radioAudit
	// round is what the radio has refused since the keys were last planned.
	round    round
	failures []error
}

func (run *syncRun) sync(ctx context.Context) error {
	run.result.Steps = []string{}
	run.result.Keys = []KeyResult{}
	if err := identifyRadio(ctx, run.visit); err != nil {
		return err
	}
	if err := run.visit.LearnKeysets(ctx); err != nil {
		return err
	}
	// A name may be the wrong one, so nothing is kept under it until the officer says yes.
	look := previewAudit
	if run.visit.IsCertain() {
		look = auditAttached
	}
	if err := run.look(ctx, look); err != nil {
		return err
	}
	run.result.Before = run.last.Audit
	if run.last.Damage != nil {
		return run.last.Damage
	}
	if err := RefuseGone(run.visit, run.dryRun); err != nil {
		return err
	}
	if run.visit.Record.Status == store.InRepair {
		return fmt.Errorf("%s %w, so it gets no keys; %w", run.visit.Name(), ErrInRepair, remedy.ReturnRadio)
	}
	plan, work, err := run.plan(ctx)
	run.result.Steps = append(run.result.Steps, message.Texts(plan.Steps)...)
	if err != nil || run.dryRun {
		return err
	}
	if err := run.agree(ctx, plan); err != nil {
		return err
	}
	if !run.visit.IsCertain() {
		if err := run.look(ctx, auditAttached); err != nil {
			return err
		}
	}
	return run.carryOut(ctx, plan, work)
}

func (run *syncRun) look(ctx context.Context, how func(context.Context, *visit.Visit) (radioAudit, error)) error {
	found, err := how(ctx, run.visit)
	if err != nil {
		return err
	}
	run.last = found
	for _, incident := range found.incidents {
		if !slices.Contains(run.result.Incidents, incident.Key) {
			run.result.Incidents = append(run.result.Incidents, incident.Key)
			run.visit.Notify(message.OfKey(incident.Key, message.Itemf(message.Incident, "%s", incident.Text)))
		}
	}
	return nil
}

// ErrInRepair means that a radio was not synced, since it would take its keys to the shop.
var ErrInRepair = errors.New("is in repair")

// describeKept words the keys that a sync has left in a radio, and that the officer should know of.
func describeKept(after audit.Audit, wording remedy.Wording) (notes []string) {
	var unknown, compromised []string
	for _, f := range after.Keys {
		if f.IsUndecided() {
			unknown = append(unknown, keyring.DescribeUnknown(keyring.UnknownKeyOf(f.KeyInfo)))
		} else if f.Compromised {
			compromised = append(compromised, cmp.Or(f.Resembles, f.Label()))
		}
	}
	if len(compromised) > 0 {
		notes = append(notes, fmt.Sprintf("it still holds %s (%s), so it must come back when its job says so",
			text.Count(len(compromised), "compromised key"), text.Some(compromised)))
	}
	if len(unknown) > 0 {
		notes = append(notes, fmt.Sprintf("it keeps %s (%s); %s",
			text.Count(len(unknown), "unknown key"), text.Some(unknown), wording.Say(remedy.DecideKeys)))
	}
	return notes
}

func (run *syncRun) planner() *steps.Planner {
	if run.consent == nil {
		return steps.NewPlanner(run.last.ring, run.last.Result, steps.Ask)
	}
	return steps.NewPlanner(run.last.ring, run.last.Result, run.consent)
}

func (run *syncRun) plan(ctx context.Context) (_ steps.Plan, work moduleWork, err error) {
	planner := run.planner()
	if run.visit.Owned() {
		work, err = run.planModule(ctx, planner)
		if err != nil {
			return steps.Plan{}, work, err
		}
	}
	plan, err := run.planKeys(planner)
	return plan, work, err
}

func (run *syncRun) planKeys(planner *steps.Planner) (steps.Plan, error) {
	if usesNoKeys(run.visit) {
		return planner.Plan, nil
	}
	return records.View(run.visit.Env.Book, func(tx *store.Tx) (steps.Plan, error) {
		fleet := records.NewFleet(tx)
		planner.PlanKeys(fleet.All)
		return planner.Plan, fleet.Err()
	})
}

// agree shows the officer a plan, and asks if it has a concern that is new.
func (run *syncRun) agree(ctx context.Context, plan steps.Plan) error {
	run.result.IsShareable = run.result.IsShareable || plan.IsShareable
	for _, step := range message.Texts(plan.Withheld) {
		if !slices.Contains(run.result.Withheld, step) {
			run.result.Withheld = append(run.result.Withheld, step)
		}
	}
	if run.consent != nil || len(plan.Steps) == 0 {
		return nil
	}
	isNew := func(c steps.Concern) bool { return !slices.ContainsFunc(run.agreed, c.Is) }
	q := message.Question{Kind: message.SyncsRadio, Action: "Key " + run.visit.Name(), Items: plan.Steps}
	q.Routine = !slices.ContainsFunc(plan.Concerns, isNew)
	run.agreed = append(run.agreed, plan.Concerns...)
	return run.visit.Ask(ctx, q)
}

// goesOn keeps a failure. A sync goes on past a step that the radio declines,
// and stops when the link fails.
func (run *syncRun) goesOn(err error) bool {
	if err != nil {
		run.failures = append(run.failures, err)
	}
	return err == nil || visit.Declined(err) || errors.Is(err, errShortfall)
}

func (run *syncRun) carryOut(ctx context.Context, plan steps.Plan, work moduleWork) error {
	touched := steps.Work{Changeover: len(plan.Changeovers) > 0}
	if slots := plan.Touched(); len(slots) > 0 {
		touched.Slots = ledger.At(slots...)
	}
	pending := len(run.visit.Record.Rekey.Pending)
	if err := run.visit.Recall(ctx, touched); err != nil {
		return err
	}
	if len(plan.Steps) == 0 && len(run.visit.Record.Rekey.Pending) == pending {
		run.result.After = &run.last.Audit
		return nil
	}
	if run.mendModule(ctx, plan.Module, work) && run.mendKeys(ctx, plan, work.changesKeys(plan.Module)) {
		run.finish()
	}
	return errors.Join(run.failures...)
}

// finish weighs each acknowledgment against the last audit.
func (run *syncRun) finish() {
	run.result.After = &run.last.Audit
	tellIfUnlisted(run.visit, run.last.Radio.Seen.Unlisted)
	for i := range run.result.Keys {
		result := &run.result.Keys[i]
		isThis := func(f audit.KeyFinding) bool { return f.KeyInfo == result.KeyInfo && f.Name == result.Name }
		if found := slices.IndexFunc(run.result.After.Keys, isThis); found >= 0 {
			result.confirm(run.result.After.Keys[found].Verdict)
		}
	}
	run.goesOn(shortfall(run.result.Keys))
}

// RefuseGone returns an error for a lost or retired radio, and logs that it has turned up.
func RefuseGone(v *visit.Visit, dryRun bool) error {
	refusal := keyring.MayHaveSecrets(v.Record)
	if refusal == nil || dryRun {
		return refusal
	}
	err := v.Env.Change("sync", func(_ *store.Tx, entry *store.Entry) error {
		entry.Radio = v.Record.Name
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("refused: it is marked %s, and was on the cable", v.Record.Status)
		if !v.IsCertain() {
			entry.Detail = fmt.Sprintf("refused: it is marked %s; a radio on the cable was said to be it, "+
				"and showed nothing to confirm that", v.Record.Status)
		}
		return nil
	})
	return cmp.Or(err, refusal)
}
