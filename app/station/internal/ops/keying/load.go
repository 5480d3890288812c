package keying

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/ops/programming"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Load says which keys go into a radio, and how.
type Load struct {
	keys.Selection
	// WrapWith names a KEK that the radio already holds.
	WrapWith string
	// Changed skips keys that this vault loaded, and the radio still has.
	Changed bool
	// AllowCompromised lets a compromised key be loaded by name. It is logged.
	AllowCompromised bool
}

// Unchanged is the result of a key that Load.Changed skipped.
const Unchanged keyloader.Result = "unchanged"

// KeyResult is what became of one key.
type KeyResult struct {
	keyloader.Outcome
	// Checked is Proven or Listed where the radio showed the key afterwards,
	// and otherwise Acknowledged for a key that was loaded.
	Checked audit.Verdict `json:"checked,omitempty"`
}

// LoadKeys loads keys in one exchange, and checks them. One refused key stops
// no other. Once any key was sent there is a result for each, even with an error.
func LoadKeys(ctx context.Context, env base.Env, t visit.Target, load Load) ([]KeyResult, error) {
	if err := checkLoad(env, load); err != nil {
		return nil, err
	}
	options := visit.Options{Role: visit.KeyLoader, Brief: true}
	return visit.Get(ctx, env, t, options, func(v *visit.Visit) (skipped []KeyResult, err error) {
		secrets, err := chooseKeys(ctx, v, load)
		if err != nil {
			return nil, err
		}
		if load.Changed {
			skipped, err = dropUnchanged(ctx, v, &secrets)
		}
		if err != nil || len(secrets.Keys) == 0 {
			return skipped, err
		}
		if err := confirmLoad(ctx, v, secrets); err != nil {
			return skipped, err
		}
		tellHowSure(v)
		sent, err := LoadAndCheck(ctx, v, secrets)
		return append(skipped, sent...), err
	})
}

// checkLoad refuses what the vault alone can, before the radio is woken.
func checkLoad(env base.Env, load Load) error {
	right := roles.KeyRadios
	if load.AllowCompromised {
		right = roles.ManageKeys
	}
	if err := env.Allow(right); err != nil {
		return err
	}
	if load.Bank != "" {
		return nil
	}
	return env.Vault.View(func(tx *store.Tx) error {
		picked, err := keys.Pick(tx, load.Selection, message.Officer{})
		if err == nil {
			_, err = keyloader.Place(keys.Bare(picked), p25.ActiveKeyset)
		}
		return err
	})
}

// chooseKeys picks the keys, and gives each its slot in this radio.
func chooseKeys(ctx context.Context, v *visit.Visit, load Load) (secrets visit.Secrets, err error) {
	if load.Bank != "" && load.Personality == nil {
		load.Personality, err = programming.KnownPersonality(ctx, v)
		if err != nil {
			return secrets, err
		}
	}
	radio := v.Record
	active, err := v.ActiveKeysets(ctx)
	if err != nil {
		return secrets, err
	}
	active.Record(&radio.Seen)
	return records.View(v.Env.Book, func(tx *store.Tx) (visit.Secrets, error) {
		return PlaceLoad(tx, load, v.Officer(), radio)
	})
}

// PlaceLoad takes the radio to be on the keyset that its record has.
func PlaceLoad(tx *store.Tx, load Load, o message.Officer, radio store.Radio) (secrets visit.Secrets, err error) {
	secrets.AllowCompromised = load.AllowCompromised
	picked, err := keys.Pick(tx, load.Selection, o)
	if err != nil {
		return secrets, err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return secrets, err
	}
	known, err := withHoldings(tx, radio)
	if err != nil {
		return secrets, err
	}
	secrets.Keys, err = ring.Place(picked, known)
	if err != nil || load.WrapWith == "" {
		return secrets, err
	}
	kek, err := tx.Key(load.WrapWith)
	if err == nil && (!kek.KEK || kek.Algorithm != p25.AES256) {
		err = fmt.Errorf("key %q is not an AES-256 KEK, so it cannot wrap keys; choose one that is", kek.Name)
	}
	secrets.KEK = kek.Ref
	return secrets, err
}

// dropUnchanged takes out of the secrets what the radio already has from us.
func dropUnchanged(ctx context.Context, v *visit.Visit, secrets *visit.Secrets) (skipped []KeyResult, err error) {
	if v.Record.Ref == 0 || v.Conn.Session.Peer().KeyLoader {
		return nil, fmt.Errorf("only a named radio with an inventory can be given just the changed keys; "+
			"%w, or load them all", remedy.NameRadio)
	}
	if err := v.Trust(ctx); err != nil {
		return nil, err
	}
	_, err = v.Check(ctx, "inventory", func(r *records.Record, _ *store.Entry) error {
		ring, err := records.Ring(r.Tx)
		if err != nil || r.Seen.Unlisted {
			return err
		}
		secrets.Keys = slices.DeleteFunc(secrets.Keys, func(key store.PlacedKey) bool {
			verdict := verdictOn(r, key)
			if audit.IsLoaded(verdict) {
				outcome := keyloader.Outcome{Name: ring.Key(key.Key).Name, KeyInfo: key.KeyInfo, Result: Unchanged}
				skipped = append(skipped, KeyResult{Outcome: outcome, Checked: verdict})
			}
			return audit.IsLoaded(verdict)
		})
		return nil
	})
	return skipped, err
}

func verdictOn(r *records.Record, key store.PlacedKey) audit.Verdict {
	if h := r.Find(key); h != nil {
		return audit.WithHeard(audit.VerdictOn(*h), r.Radio, key.Key)
	}
	return audit.Missing
}

// confirmLoad asks before a load that could cost the radio a key, and warns of keys outside its plan.
func confirmLoad(ctx context.Context, v *visit.Visit, secrets visit.Secrets) error {
	q, err := records.View(v.Env.Book, func(tx *store.Tx) (q message.Question, err error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return q, err
		}
		radio, err := withHoldings(tx, v.Record)
		return loadQuestion(v.Name(), ring, radio, secrets.Keys), err
	})
	if err != nil || len(q.Items) == 0 {
		return err
	}
	return v.Ask(ctx, q)
}

func loadQuestion(name string, ring *keyring.Ring, radio keyring.Radio, keys []store.PlacedKey) message.Question {
	q := message.Question{Kind: message.OutsidePlan, Routine: true}
	if outside := ring.OutsidePlan(keys, radio); len(outside) > 0 {
		q.Action = fmt.Sprintf("Load %s outside the plan of %s", text.Count(len(outside), "key"), name)
		message.Add(&q, message.OutsidePlan, "not in its plan: %s", text.Some(outside))
		message.Add(&q, message.Note, "until its plan has them, an audit will find fault with the radio")
	}
	if warnings := slices.Concat(ring.Rivalries(keys, radio), ring.BeyondKeysets(keys, radio)); len(warnings) > 0 {
		q.Kind = message.CutsOff
		q.Action = fmt.Sprintf("Load %s into %s", text.Count(len(keys), "key"), name)
		q.Items = append(warnings, q.Items...)
		q.Routine = false
	}
	if trespasses := ring.Trespasses(keys, radio); len(trespasses) > 0 {
		q.Kind = message.Overwrites
		q.Action = "Load keys into another owner's slots of " + name
		q.Items = append(trespasses, q.Items...)
		q.Routine = false
	}
	return q
}

// withHoldings takes a radio that may have no record.
func withHoldings(tx *store.Tx, radio store.Radio) (known keyring.Radio, err error) {
	known.Radio = radio
	if radio.Ref != 0 {
		known.Holdings, err = tx.Holdings(radio.Ref)
	}
	return known, err
}

// tellHowSure says so when nothing but the officer's word ties the keys to a record.
func tellHowSure(v *visit.Visit) {
	switch {
	case v.IsCertain(), v.Conn.Session.Peer().KeyLoader:
	case v.Record.Ref == 0:
		v.Tell(message.Unchecked, "the radio is not named, so its identity was not checked, and no record will show "+
			"that it holds these keys; %s", v.Env.Wording.Say(remedy.NameRadio))
	case v.Shown().RSI() == 0 && !v.IsAnonymous():
		v.Tell(message.Unchecked, "the radio is known only by the name that you gave, so its identity was not checked")
	}
}

// sending is a load that awaits its outcome.
type sending struct {
	*visit.Operation
	keys     []store.PlacedKey
	outcomes []keyloader.Outcome
	failure  error
}

func sendKeys(ctx context.Context, v *visit.Visit, secrets visit.Secrets) (*sending, error) {
	var slots []p25.Slot
	for _, key := range secrets.Keys {
		slots = append(slots, key.Slot())
	}
	secrets.Recipient = recipientOf(v)
	op, err := v.Begin(ctx, visit.Intent{
		Action:  "load keys",
		Secrets: &secrets,
		Work:    steps.Work{Slots: ledger.At(slots...)},
		Prepare: func(r *records.Record, _ *visit.Operation) error {
			for _, key := range secrets.Keys {
				r.Sending(key)
			}
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	progress := func(done int) { v.Report(message.Progress{Step: "Loading keys", Done: done, Total: len(op.Keys)}) }
	progress(0)
	outcomes, failure := v.Conn.Session.Load(ctx, op.Keys, keyloader.LoadOptions{KEK: op.KEK, Progress: progress})
	return &sending{Operation: op, keys: secrets.Keys, outcomes: outcomes, failure: failure}, nil
}

// recipientOf is where keys go, if the radio has no record.
func recipientOf(v *visit.Visit) string {
	switch {
	case v.Conn.Session.Peer().KeyLoader:
		return "another key loader"
	case v.Shown().RSI() != 0:
		return keyring.StrangeRadio
	}
	return keyring.UnnamedRadio
}

// end records the acknowledgments, and then what inspect adds, if it is set.
func (s *sending) end(inspect records.Edit) ([]KeyResult, error) {
	results := make([]KeyResult, len(s.outcomes))
	for i, outcome := range s.outcomes {
		results[i].Outcome = outcome
	}
	err := s.Conclude(visit.Outcome{Failure: s.failure}, func(r *records.Record, outcome *visit.Outcome) error {
		for i, key := range s.keys {
			r.Answered(key, s.outcomes[i].Result)
		}
		if inspect != nil {
			if err := inspect(r); err != nil {
				return err
			}
		}
		for i, key := range s.keys {
			results[i].confirm(verdictOn(r, key))
		}
		outcome.Detail = Summarize(results)
		if outcome.Failure == nil {
			outcome.Failure = shortfall(results)
		}
		return nil
	})
	return results, err
}

// LoadAndCheck sends keys, and checks them against the radio's list.
func LoadAndCheck(ctx context.Context, v *visit.Visit, secrets visit.Secrets) ([]KeyResult, error) {
	s, err := sendKeys(ctx, v, secrets)
	if err != nil {
		return nil, err
	}
	if s.failure != nil || v.Conn.Session.Peer().KeyLoader {
		return s.end(nil)
	}
	survey, err := v.Survey(ctx)
	if err == nil && v.Owned() && len(v.Status.Faults) > 0 {
		err = v.Refresh(ctx) // new keys mend some faults
	}
	if err != nil {
		s.failure = fmt.Errorf("the load could not be checked: %w", err)
		return s.end(nil)
	}
	tellIfUnlisted(v, survey.Refused)
	return s.end(func(r *records.Record) error { return v.Inspect(r, survey) })
}

func tellIfUnlisted(v *visit.Visit, isUnlisted bool) {
	const notice = "the radio refuses to list its keys, so they are only acknowledged"
	if isUnlisted && v.IsCertain() {
		v.Tell(message.Unchecked, notice)
	} else if isUnlisted {
		v.Tell(message.Unchecked, notice+", and its identity was not checked")
	}
}

// confirm weighs an acknowledgment against what the radio showed afterwards.
func (r *KeyResult) confirm(verdict audit.Verdict) {
	switch {
	case r.Result != keyloader.Loaded:
	case audit.IsLoaded(verdict):
		r.Checked = verdict
	case verdict == audit.OtherBytes:
		r.doubt("the radio acknowledged the key but cannot prove it; load it again")
	default:
		r.doubt("the radio acknowledged the key but does not list it; load it again")
	}
}

func (r *KeyResult) doubt(reason string) {
	r.Result = keyloader.Unknown
	r.Reason = reason
	r.Checked = ""
}

// Summarize counts the keys that were loaded, and names the rest.
func Summarize(results []KeyResult) string {
	names := map[keyloader.Result][]string{}
	for _, r := range results {
		names[r.Result] = append(names[r.Result], fmt.Sprintf("%q", r.Name))
	}
	summary := text.Count(len(names[keyloader.Loaded]), "key") + " loaded"
	for _, result := range []keyloader.Result{keyloader.Refused, keyloader.Unknown, keyloader.NotSent} {
		if len(names[result]) > 0 {
			summary += fmt.Sprintf("; %s: %s", result, strings.Join(names[result], ", "))
		}
	}
	return summary
}

// errShortfall marks a load that the radio answered, and did not take whole.
var errShortfall = errors.New("not loaded")

func shortfall(results []KeyResult) error {
	failed := slices.DeleteFunc(slices.Clone(results), func(r KeyResult) bool { return r.Result == keyloader.Loaded })
	if len(failed) == 0 {
		return nil
	}
	return fmt.Errorf("%d of %s %w; the first, %q: %s",
		len(failed), text.Count(len(results), "key"), errShortfall, failed[0].Name, failed[0].Reason)
}
