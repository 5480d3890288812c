package visit

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/sims"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Intent is an operation that is about to change a radio.
type Intent struct {
	Action string
	// Detail defaults to a list of the keys in Secrets.
	Detail string
	// Secrets is nil for an operation that sends no secret.
	Secrets *Secrets
	// Work is what it changes of the radio's keys.
	Work steps.Work
	// Prepare, if set, doubts what the operation will touch. It runs in the
	// intent's transaction, once the secrets are unsealed.
	Prepare func(*records.Record, *Operation) error
}

// Secrets names what one operation sends. The zero value stands for a secret that the
// operation already has, such as a password or a signed package.
type Secrets struct {
	Keys []store.PlacedKey
	// KEK, unless 0, wraps them.
	KEK              store.KeyRef
	AllowCompromised bool
	Seed             bool
	// Recipient is where the keys go, for a radio with no record.
	Recipient string

	// isExport is set once they are cleared to go to another key loader.
	isExport bool
}

// Operation is an intent in the log, awaiting its outcome.
type Operation struct {
	// Keys, KEK and Seed are the secrets, unsealed until End.
	Keys []keyloader.Key
	KEK  *keyloader.Key
	Seed p25.Secret
	// Permit has the overrides that were used, and notices for the officer.
	Permit keyring.Permit

	book   records.Book
	radio  *store.Radio
	intent store.Entry
}

// Begin checks that the secrets may go to the radio, unseals them, and logs the intent, in one transaction.
// logName is what the log calls the radio.
func Begin(book records.Book, radio *store.Radio, logName string, intent Intent) (*Operation, error) {
	op := &Operation{book: book, radio: radio}
	op.intent = store.Entry{Action: intent.Action, Radio: logName, Detail: intent.Detail, Outcome: store.Started}
	err := book.Vault.Update(func(tx *store.Tx) error {
		err := records.Doubt(tx, radio, func(r *records.Record) error { return op.prepare(r, intent) })
		if err != nil {
			return err
		}
		op.intent.Seq, err = tx.Log(book.Seconded(op.intent))
		return err
	})
	if err != nil {
		op.wipe()
		return nil, err
	}
	return op, nil
}

func (op *Operation) prepare(r *records.Record, intent Intent) error {
	if intent.Secrets != nil {
		if err := op.authorize(r, *intent.Secrets); err != nil {
			return err
		}
	}
	if intent.Prepare == nil {
		return nil
	}
	return intent.Prepare(r, op)
}

// authorize asks the rule with the records as they are now, not as they were when
// the officer chose the keys or answered a question.
func (op *Operation) authorize(r *records.Record, secrets Secrets) error {
	ring, err := records.Ring(r.Tx)
	if err != nil {
		return err
	}
	request := keyring.Request{Radio: *r.Radio, AllowCompromised: secrets.AllowCompromised}
	request.Now = records.NotBefore(r.Tx)
	for _, key := range secrets.Keys {
		request.Keys = append(request.Keys, key.Key)
	}
	if secrets.KEK != 0 {
		request.Keys = append(request.Keys, secrets.KEK)
	}
	op.Permit, err = ring.Permit(request)
	if err != nil {
		return err
	}
	if err := secrets.checkRoute(r, ring); err != nil {
		return err
	}
	if err := op.unseal(r.Tx, ring, secrets); err != nil {
		return err
	}
	if op.intent.Detail == "" {
		op.intent.Detail = describeKeys(secrets.Keys, ring, r.Holdings)
	}
	op.intent.Detail = strings.Join(append([]string{op.intent.Detail}, op.Permit.Overrides...), "; ")
	if r.Ref != 0 && !secrets.isExport {
		return nil
	}
	for _, key := range secrets.Keys {
		if err := records.HandOut(r.Tx, ring.Key(key.Key), secrets.Recipient); err != nil {
			return err
		}
	}
	return nil
}

func (op *Operation) unseal(tx *store.Tx, ring *keyring.Ring, secrets Secrets) (err error) {
	open := func(ref store.KeyRef) (keyloader.Key, error) {
		key := ring.Key(ref).Key
		material, err := tx.Unseal(*ring.Key(ref))
		key.Material = material
		return key, err
	}
	for _, placed := range secrets.Keys {
		key, err := open(placed.Key)
		if err != nil {
			return err
		}
		key.Keyset = placed.Keyset
		op.Keys = append(op.Keys, key)
	}
	if secrets.KEK != 0 {
		kek, err := open(secrets.KEK)
		if err != nil {
			return err
		}
		op.KEK = &kek
	}
	if secrets.Seed {
		op.Seed, err = records.FleetSecret(tx, records.SeedSecret)
	}
	return err
}

// describeKeys also says which key each is to overwrite.
func describeKeys(keys []store.PlacedKey, ring *keyring.Ring, holdings []store.Holding) string {
	var parts []string
	for _, key := range keys {
		place := key.Slot().String()
		for _, h := range holdings {
			if h.Slot() == key.Slot() && h.MayBeThere() {
				place += describeOverwritten(h, key, ring)
			}
		}
		parts = append(parts, fmt.Sprintf("%q (%s)", ring.Key(key.Key).Name, place))
	}
	return strings.Join(parts, ", ")
}

func describeOverwritten(h store.Holding, by store.PlacedKey, ring *keyring.Ring) string {
	old := ring.Key(h.Key)
	switch {
	case old == nil || !keyring.IsOurs(h):
		return fmt.Sprint(", over key ID ", h.KeyID)
	case h.Key != by.Key:
		return fmt.Sprintf(", over %q", old.Name)
	}
	return ""
}

func (op *Operation) wipe() {
	keyloader.Wipe(op.Keys)
	op.Seed.Wipe()
	if op.KEK != nil {
		op.KEK.Material.Wipe()
	}
}

// Outcome is how an operation ended.
type Outcome struct {
	Detail  string
	Failure error
}

// End logs the outcome, settles the record, and returns the failure. settle may be nil.
func (op *Operation) End(failure error, detail string, settle records.Edit) error {
	return op.Conclude(Outcome{Detail: detail, Failure: failure}, func(r *records.Record, _ *Outcome) error {
		if settle == nil {
			return nil
		}
		return settle(r)
	})
}

// Conclude is End, for an outcome that shows only once the record is settled.
func (op *Operation) Conclude(outcome Outcome, settle func(*records.Record, *Outcome) error) error {
	op.wipe()
	err := op.book.Vault.Update(func(tx *store.Tx) error {
		err := records.Settle(tx, op.radio, func(r *records.Record) error { return settle(r, &outcome) })
		if err != nil {
			return err
		}
		entry := store.Entry{Action: op.intent.Action, Radio: op.intent.Radio, Intent: op.intent.Seq}
		entry.Detail = outcome.Detail
		if outcome.Failure != nil {
			entry.Outcome = store.Failed
			entry.Detail = strings.TrimPrefix(entry.Detail+"; "+op.book.Wording.Explain(outcome.Failure), "; ")
		}
		_, err = tx.Log(entry)
		return err
	})
	if err != nil {
		err = fmt.Errorf("the outcome could not be recorded, so audit this radio: %w", err)
	}
	return errors.Join(outcome.Failure, err)
}

// Begin starts an operation on the attached radio, once the officer has settled any doubt about its identity.
func (v *Visit) Begin(ctx context.Context, intent Intent) (*Operation, error) {
	if err := v.Trust(ctx); err != nil {
		return nil, err
	}
	book, err := v.allowExport(intent.Secrets)
	if err != nil {
		return nil, err
	}
	if intent.Work.Slots != nil || intent.Work.Changeover {
		if err := v.Recall(ctx, intent.Work); err != nil {
			return nil, err
		}
	}
	if intent.Secrets != nil && v.Conn.Sim != nil {
		if err := sims.Seal(v.Env.Book, v.Conn.Sim); err != nil {
			return nil, err
		}
	}
	prepare := intent.Prepare
	intent.Prepare = func(r *records.Record, op *Operation) error {
		v.learn(r)
		if prepare == nil {
			return nil
		}
		return prepare(r, op)
	}
	v.forgetKeys()
	op, err := Begin(book, &v.Record, v.LogName(), intent)
	if err == nil {
		v.Notify(op.Permit.Notices...)
	}
	return op, err
}

// Perform is the simplest operation: it settles only on success.
func (v *Visit) Perform(ctx context.Context, intent Intent, work func(*Operation) error, settle records.Edit) error {
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return err
	}
	if err := work(op); err != nil {
		return op.End(err, intent.Detail, nil)
	}
	return op.End(nil, intent.Detail, settle)
}

// Declined reports whether a radio answered that it changed nothing.
func Declined(err error) bool {
	if refusal, ok := errors.AsType[kmm.Refusal](err); ok {
		return refusal.Status != kmm.ModuleFailure
	}
	refusal, ok := errors.AsType[*native.Refusal](err)
	return ok && refusal.Reason != native.Failed
}
