package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/ledger"
	"keywright/app/station/internal/officer"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Load says which keys go into a radio, and how.
type Load struct {
	Selection
	// WrapWith names a KEK that the radio already holds.
	WrapWith string
	// Changed skips keys that this vault loaded, and the radio still has.
	Changed bool
	// AllowCompromised lets a compromised key be loaded by name. It is logged.
	AllowCompromised bool
}

// Unchanged is the result of a key that Load.Changed skipped.
const Unchanged keyloader.Result = "unchanged"

const loadAction = "load keys"

// KeyResult is what became of one key.
type KeyResult struct {
	keyloader.Outcome
	// Checked is Proven or Listed where the radio showed the key afterwards,
	// and otherwise Acknowledged for a key that was loaded.
	Checked Verdict `json:"checked,omitempty"`
}

// LoadKeys loads keys in one exchange, and checks them. One refused key stops
// no other. Once any key was sent there is a result for each, even with an error.
func (s *Station) LoadKeys(ctx context.Context, t Target, load Load) ([]KeyResult, error) {
	if load.Bank == "" {
		// What the vault alone can refuse is refused before the radio is woken.
		_, err := view(s, func(tx *store.Tx) (struct{}, error) {
			keys, err := load.pick(tx, Officer{})
			if err == nil {
				_, err = keyloader.Place(bare(keys), p25.ActiveKeyset)
			}
			return struct{}{}, err
		})
		if err != nil {
			return nil, err
		}
	}
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (_ []KeyResult, err error) {
		if load.Bank != "" && load.Personality == nil {
			if load.Personality, err = v.knownPersonality(ctx); err != nil {
				return nil, err
			}
		}
		keys, err := view(s, func(tx *store.Tx) ([]store.Key, error) { return load.pick(tx, t.Officer) })
		if err != nil {
			return nil, err
		}
		return v.load(ctx, keys, load)
	})
}

func bare(records []store.Key) (keys []keyloader.Key) {
	for _, record := range records {
		keys = append(keys, record.Key)
	}
	return keys
}

// vet refuses keys that must not go into a radio, and names the overrides.
func vet(radio store.Radio, keys []store.Key, allowCompromised bool, o Officer) (overrides string, err error) {
	if radio.Status == store.Lost || radio.Status == store.RetiredRadio {
		return "", fmt.Errorf("radio %q is marked %s, and gets no keys; put it back in service first", radio.Name, radio.Status)
	}
	for _, key := range keys {
		switch {
		case key.Radio != 0 && key.Radio != radio.Ref:
			return "", fmt.Errorf("key %q is another radio's own; leave it out", key.Name)
		case key.Status == store.Compromised && !allowCompromised:
			return "", fmt.Errorf("key %q is compromised; load its replacement, or override with --allow-compromised, which is logged", key.Name)
		case key.Status == store.Compromised:
			overrides += fmt.Sprintf("; override: compromised key %q", key.Name)
		case key.Status == store.Retired:
			officer.Tell(o, "key %q is retired", key.Name)
		case key.Status == store.Active && expired(key):
			officer.Tell(o, "the crypto period of key %q has ended; rotate it", key.Name)
		}
	}
	return overrides, nil
}

// cargo is keys on their way to one radio.
type cargo struct {
	keys      []keyloader.Key
	placed    []store.PlacedKey
	kek       *keyloader.Key
	overrides string
}

func (c *cargo) wipe() {
	if keyloader.Wipe(c.keys); c.kek != nil {
		c.kek.Material.Wipe()
	}
}

func (s *Station) pack(radio store.Radio, keys []store.Key, active p25.Keyset, load Load, o Officer) (c cargo, err error) {
	err = s.vault.View(func(tx *store.Tx) error {
		used := keys
		if load.WrapWith != "" {
			kek, err := tx.Key(load.WrapWith)
			if err != nil {
				return err
			}
			if !kek.KEK || kek.Algorithm != p25.AES256 {
				return fmt.Errorf("key %q is not an AES-256 KEK, so it cannot wrap keys; choose one that is", kek.Name)
			}
			c.kek, used = &kek.Key, append(slices.Clone(keys), kek)
			if c.kek.Material, err = tx.Unseal(kek); err != nil {
				return err
			}
		}
		if c.overrides, err = vet(radio, used, load.AllowCompromised, o); err != nil {
			return err
		}
		if c.keys, err = unseal(tx, keys); err != nil {
			return err
		}
		c.keys, err = keyloader.Place(c.keys, active)
		return err
	})
	for i, key := range c.keys {
		c.placed = append(c.placed, store.PlacedKey{KeyInfo: key.KeyInfo, Key: keys[i].Ref})
	}
	return c, err
}

func (v *attached) load(ctx context.Context, keys []store.Key, load Load) (results []KeyResult, err error) {
	active, err := v.activeKeyset(ctx)
	if err != nil {
		return nil, err
	}
	c, err := v.s.pack(v.radio, keys, active, load, v.Officer)
	defer c.wipe()
	if err == nil && load.Changed {
		results, err = v.dropUnchanged(ctx, &c)
	}
	if err != nil || len(c.keys) == 0 {
		return results, err
	}
	if v.radio.Ref == 0 && !v.Session.Peer().KeyLoader {
		v.Tell("the radio is not named, so no record will show that it holds these keys; name it with --radio")
	}
	op, err := v.begin(loadAction, describeKeys(c.keys)+c.overrides, func(r *record) error {
		for _, key := range c.placed {
			r.Sending(key)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	progress := func(done int) { v.Report(Progress{Step: "Loading keys", Done: done, Total: len(c.keys)}) }
	progress(0)
	outcomes, failure := v.Session.Load(ctx, c.keys, keyloader.LoadOptions{KEK: c.kek, Progress: progress})
	var found *survey
	if failure == nil && !v.Session.Peer().KeyLoader {
		found, failure = v.surveyAfterLoad(ctx, active)
	}
	sent := make([]KeyResult, len(outcomes))
	for i, outcome := range outcomes {
		sent[i] = found.confirm(outcome, c.keys[i].Material)
	}
	err = op.end(cmp.Or(failure, shortfall(sent)), summarize(sent), func(r *record) error {
		for i, outcome := range outcomes {
			settleKey(&r.Ledger, c.placed[i], outcome.Result)
		}
		if found == nil {
			return nil
		}
		return errors.Join(v.noteStatus(r), found.reconcile(r))
	})
	return append(results, sent...), err
}

func (v *attached) surveyAfterLoad(ctx context.Context, active p25.Keyset) (*survey, error) {
	found, err := v.survey(ctx, active)
	if refusal, ok := errors.AsType[kmm.Refusal](err); ok {
		v.Tell("the radio gives no inventory, so the load rests on its acknowledgments (%v)", refusal.Status)
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("the load could not be checked: %w", err)
	}
	if v.owned() && len(v.status.Faults) > 0 {
		v.EndFill(ctx)
		err = v.refresh(ctx) // new keys mend some faults
	}
	return &found, err
}

// confirm checks an acknowledged key against the inventory, if there is one.
func (s *survey) confirm(outcome keyloader.Outcome, material p25.Secret) KeyResult {
	result := KeyResult{Outcome: outcome}
	if outcome.Result != keyloader.Loaded {
		return result
	}
	if s == nil {
		result.Checked = Acknowledged
		return result
	}
	switch i := slices.IndexFunc(s.keys, func(k native.KeyProof) bool { return k.KeyInfo == outcome.KeyInfo }); {
	case i < 0:
		result.Result, result.Reason = keyloader.Unknown, "the radio acknowledged the key but does not list it; load it again"
	case s.nonce == nil:
		result.Checked = Listed
	case native.Prove(material, *s.nonce, outcome.KeyInfo) == s.keys[i].Proof:
		result.Checked = Proven
	default:
		result.Result, result.Reason = keyloader.Unknown, "the radio acknowledged the key but cannot prove it; load it again"
	}
	return result
}

func settleKey(l *ledger.Ledger, key store.PlacedKey, result keyloader.Result) {
	switch result {
	case keyloader.Loaded:
		l.Loaded(key)
	case keyloader.Refused, keyloader.NotSent:
		l.Unchanged(ledger.At(key.Slot()))
	}
}

// dropUnchanged takes out of the cargo what the radio already has from us.
func (v *attached) dropUnchanged(ctx context.Context, c *cargo) (skipped []KeyResult, err error) {
	if v.radio.Ref == 0 || v.Session.Peer().KeyLoader {
		return nil, errors.New("only a named radio with an inventory can be given just the changed keys; name it with --radio, or load them all")
	}
	if err := v.trustRecord(); err != nil {
		return nil, err
	}
	current := map[store.PlacedKey]Verdict{}
	_, err = v.check(ctx, "inventory", func(r *record, _ *store.Entry) error {
		for _, h := range r.Holdings {
			if h.Evidence == store.Proven || h.Evidence == store.Listed && !h.Foreign && !h.Unanswered {
				current[h.PlacedKey] = verdicts[h.Evidence]
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	all := *c
	c.keys, c.placed = nil, nil
	for i, key := range all.keys {
		if checked, has := current[all.placed[i]]; has {
			skipped = append(skipped, KeyResult{keyloader.Outcome{Name: key.Name, KeyInfo: key.KeyInfo, Result: Unchanged}, checked})
			key.Material.Wipe()
		} else {
			c.keys, c.placed = append(c.keys, key), append(c.placed, all.placed[i])
		}
	}
	return skipped, nil
}

func describeKeys(keys []keyloader.Key) string {
	var parts []string
	for _, key := range keys {
		parts = append(parts, fmt.Sprintf("%q (%v)", key.Name, key.Slot()))
	}
	return strings.Join(parts, ", ")
}

// summarize counts the keys that were loaded, and names the rest.
func summarize(results []KeyResult) string {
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

func shortfall(results []KeyResult) error {
	failed := slices.DeleteFunc(slices.Clone(results), func(r KeyResult) bool { return r.Result == keyloader.Loaded })
	if len(failed) == 0 {
		return nil
	}
	return fmt.Errorf("%d of %s not loaded; the first, %q: %s", len(failed), text.Count(len(results), "key"), failed[0].Name, failed[0].Reason)
}
