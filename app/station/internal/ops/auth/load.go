package auth

import (
	"context"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AuthLoad shapes the load of an authentication key.
type AuthLoad struct {
	// SUID is 0 for the radio's active one.
	SUID p25.SUID
	// Renew makes a new key even where the vault has one for the SUID.
	Renew bool
}

// LoadAuthKey gives one of an attached radio's SUIDs its own key: the one that
// the vault has for it, or else a new one, which is stored before it is sent.
func LoadAuthKey(ctx context.Context, env base.Env, t visit.Target, load AuthLoad) (AuthKey, error) {
	return visitingAuth(ctx, env, t, func(v authVisit) (AuthKey, error) {
		item, err := v.Choose(load.SUID)
		if err != nil {
			return AuthKey{}, err
		}
		// The door asks again. This is so that a radio that gets no key gets no record either.
		shown := v.Shown(load.SUID)
		if err := v.fleet.Bar(append(shown.SUIDs, item.SUID)...); err != nil {
			return AuthKey{}, err
		}
		if err := v.identify(ctx, shown); err != nil {
			return AuthKey{}, err
		}
		if err := v.confirmOverwrite(ctx, item); err != nil {
			return AuthKey{}, err
		}
		mayGenerate := roles.Check(env.Vault.Officer(), roles.ManageKeys)
		loading := &authLoading{visit: v, load: load, suid: item.SUID, mayGenerate: mayGenerate}
		if err := loading.run(ctx); err != nil {
			return AuthKey{}, err
		}
		loading.advise()
		return AuthKey{AuthKey: loading.key, RadioName: v.Record.Name}, nil
	})
}

func (v authVisit) confirmOverwrite(ctx context.Context, item kmm.SUIDItem) error {
	if !item.HasKey || v.fleet.History(v.Record.Ref, item.SUID).Explains(item.SUID) {
		return nil
	}
	return v.Ask(ctx, message.Question{
		Kind:   message.Overwrites,
		Action: fmt.Sprintf("Replace the authentication key of SUID %v in %s", item.SUID, v.Name()),
		Items: message.Items(message.Overwrites,
			"this vault did not load the one that it has, and cannot put it back",
			"the system will turn the radio away until its authentication center has the new one",
		),
	})
}

// authLoading is one load under way.
type authLoading struct {
	visit authVisit
	load  AuthLoad
	// suid is never kmm.ActiveSUID.
	suid     p25.SUID
	key      store.AuthKey
	material p25.Secret
	isNew    bool
	// mayGenerate is the refusal, for an officer who may only load a key that is there.
	mayGenerate error
	// before is the history to go back to, if the radio refuses.
	before authkey.History
}

func (l *authLoading) run(ctx context.Context) error {
	defer func() { l.material.Wipe() }()
	intent := visit.Intent{Action: "load authentication key", Secrets: &visit.Secrets{}, Prepare: l.prepare}
	intent.Detail = fmt.Sprint("SUID ", l.suid)
	op, err := l.visit.Begin(intent)
	if err != nil {
		return err
	}
	detail := describeAuthKey(l.key)
	taker, err := l.visit.Session.Load(ctx, kmm.LoadAuthKey{SUID: l.load.SUID, Key: l.material})
	switch {
	case visit.Declined(err):
		return op.End(fmt.Errorf("SUID %v: %w", l.suid, err), detail, l.undo)
	case err != nil:
		err = fmt.Errorf("%w, so which key SUID %v has is unknown, and the vault keeps each; %w again",
			err, l.suid, remedy.LoadAuthKey)
		return op.End(err, detail, nil)
	case taker != l.suid:
		err = fmt.Errorf("the key for SUID %v was taken by SUID %v, so the radio or its channel was changed; "+
			"that key will not be used again, and each SUID needs a new load", l.suid, taker)
		return op.End(err, detail, func(r *records.Record) error { return l.stray(r, taker) })
	}
	return op.End(nil, detail, l.settle)
}

// prepare runs in the door's transaction.
func (l *authLoading) prepare(r *records.Record, _ *visit.Operation) error {
	fleet, err := records.AuthFleet(r.Tx)
	if err != nil {
		return err
	}
	if err := fleet.Permit(*r.Radio, l.suid, l.visit.Shown(l.load.SUID)); err != nil {
		return err
	}
	l.before = fleet.History(r.Ref, l.suid).Observed(l.visit.Items, records.Now())
	current, isUsable := l.before.Current(l.suid)
	l.key = current
	l.isNew = l.load.Renew || !isUsable
	if l.isNew {
		if err := l.generate(r); err != nil {
			return err
		}
	}
	l.material, err = r.Tx.UnsealAuthKey(l.key)
	if err != nil {
		return err
	}
	return records.SaveAuthKeys(r.Tx, l.before.Sending(l.key, records.Now()))
}

func (l *authLoading) generate(r *records.Record) error {
	if l.mayGenerate != nil {
		return fmt.Errorf("SUID %v needs a new key, and %w", l.suid, l.mayGenerate)
	}
	material, err := keyloader.Generate(p25.AES128)
	if err != nil {
		return err
	}
	defer material.Wipe()
	l.key = newAuthKey(r.Tx, l.suid, r.Ref, material)
	l.key.State = store.AuthUnknown
	err = r.Tx.SaveAuthKey(&l.key)
	l.key.Material = p25.Secret{}
	return err
}

func (l *authLoading) settle(r *records.Record) error {
	l.key.State = store.AuthAcknowledged
	l.key.Changed = records.Now()
	return editHistory(r, []p25.SUID{l.suid}, func(h authkey.History) authkey.History {
		return h.Loaded(l.key, l.key.Changed)
	})
}

// undo also drops a key that was made for this load, so that a mistyped SUID leaves no trace.
func (l *authLoading) undo(r *records.Record) error {
	if l.isNew {
		if err := r.Tx.RemoveAuthKey(l.key); err != nil {
			return err
		}
	}
	return editHistory(r, []p25.SUID{l.suid}, func(h authkey.History) authkey.History { return h.Undone(l.before) })
}

func (l *authLoading) stray(r *records.Record, taker p25.SUID) error {
	keys, err := r.Tx.AuthKeys()
	if err != nil {
		return err
	}
	return records.SaveAuthKeys(r.Tx, authkey.Stray(keys, l.key, taker, records.Now()))
}

func (l *authLoading) advise() {
	if l.visit.Record.Ref == 0 {
		message.Tell(l.visit.Target.Officer, message.Warning,
			"no record has this SUID or its Radio ID, so the key is kept under the SUID alone; "+
				"to put it on a record, %s", l.visit.Book.Wording.Say(remedy.NameRadio))
	}
	if l.isNew {
		message.Tell(l.visit.Target.Officer, message.Note, "the key is new, and the system must have it too; %s",
			l.visit.Book.Wording.Say(remedy.ExportAuthKeys))
	}
}
