package programming

import (
	"context"
	"crypto/rand"
	"fmt"
	"math/big"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// GeneratePassword makes a random password of a kind.
func GeneratePassword(kind native.Password) p25.Secret {
	length, alphabet := kind.Form()
	value := make([]byte, length)
	for i := range value {
		n, _ := rand.Int(rand.Reader, big.NewInt(int64(len(alphabet)))) // the system's generator never fails
		value[i] = alphabet[n.Int64()]
	}
	return secret.New(value)
}

// Login presents a password over the cable, and keeps it in the vault if it
// is right. An empty value presents the vault's. The zone password lifts the
// keypad's lock-out.
func Login(ctx context.Context, env base.Env, t visit.Target, kind native.Password, value p25.Secret) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		p, err := v.Env.Password(v.Record.Ref, kind)
		if err != nil {
			return err
		}
		defer p.Wipe()
		intent := visit.Intent{Action: "log in", Detail: string(kind), Secrets: &visit.Secrets{}}
		try := func(value p25.Secret) error { return v.Conn.Client.Login(ctx, kind, value) }
		if value.Len() == 0 {
			return v.Perform(ctx, intent, func(*visit.Operation) error { return v.Present(p, try) }, nil)
		}
		known := p
		known.Wanted = value
		return v.Perform(ctx, intent, func(*visit.Operation) error { return try(value) }, known.Arrived)
	})
}

// SetPassword changes a radio's password now, and keeps it in the vault. An
// empty value removes it.
func SetPassword(ctx context.Context, env base.Env, t visit.Target, kind native.Password, value p25.Secret) error {
	return visit.Do(ctx, env, t, visit.AsOwner, func(v *visit.Visit) error {
		p, err := v.Env.Password(v.Record.Ref, kind)
		if err != nil {
			return err
		}
		defer p.Wipe()
		if value.Len() == 0 {
			if err := v.Confirm(ctx, message.Erases, "Remove the %s password of %s", kind, v.Name()); err != nil {
				return err
			}
			return SendPassword(ctx, v, p, value)
		}
		normal, err := kind.Normalize(value)
		if err != nil {
			return err
		}
		defer normal.Wipe()
		return SendPassword(ctx, v, p, normal)
	})
}

// SendPassword replaces a password in the attached radio.
func SendPassword(ctx context.Context, v *visit.Visit, p records.Password, value p25.Secret) error {
	next := p
	next.Wanted = value
	intent := visit.Intent{Action: "set password", Detail: string(p.Kind), Secrets: &visit.Secrets{}}
	intent.Prepare = func(r *records.Record, _ *visit.Operation) error { return next.Save(r.Tx) }
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return err
	}
	set := func(old p25.Secret) error { return v.Module(ctx).SetPassword(ctx, p.Kind, old, value) }
	var failure error
	if p.Kind == native.UserPassword {
		failure = set(p25.Secret{})
	} else {
		failure = v.Present(p, set)
	}
	isFresh := failure == nil && v.Refresh(ctx) == nil
	return op.End(failure, intent.Detail, func(r *records.Record) error {
		if visit.Declined(failure) {
			return p.Save(r.Tx)
		}
		if failure != nil {
			return nil
		}
		if err := next.Arrived(r); err != nil || !isFresh {
			return err
		}
		return v.NoteStatus(r)
	})
}

// takesPassword reports whether a profile has a user or zone password. One
// that is not known yet may.
func takesPassword(name profile.Name, kind native.Password) bool {
	limits, err := profile.Lookup(name)
	switch {
	case err != nil:
		return true
	case kind == native.UserPassword:
		return limits.UserPassword != profile.Absent
	}
	return limits.ZonePassword != profile.Absent
}

// PlanPassword keeps a user or zone password for the radio's next personality
// write, which a sync then makes.
func PlanPassword(env base.Env, name string, kind native.Password, value p25.Secret) error {
	if kind == native.ModulePassword {
		return fmt.Errorf("the module password is changed over the cable, %w", remedy.ChangeOverCable)
	}
	value, err := kind.Normalize(value)
	if err != nil {
		return err
	}
	defer value.Wipe()
	return env.Change("plan password", func(tx *store.Tx, entry *store.Entry) error {
		radio, err := tx.Radio(name)
		if err != nil {
			return err
		}
		if !takesPassword(radio.Profile, kind) {
			return fmt.Errorf("radio %q has the %s profile, which has no %s password", radio.Name, radio.Profile, kind)
		}
		if !slices.Contains(radio.PasswordsDue, kind) {
			radio.PasswordsDue = append(radio.PasswordsDue, kind)
		}
		entry.Radio = radio.Name
		entry.Detail = string(kind)
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
		return records.Password{Radio: radio.Ref, Kind: kind, Wanted: value}.SaveWanted(tx)
	})
}

// RevealPassword returns the password that a radio has, and any other that it
// will get, to hand to its user. It logs that. Either may be empty.
func RevealPassword(env base.Env, name string, kind native.Password) (held, pending p25.Secret, err error) {
	env, err = env.Seconded(roles.ShowSecrets, fmt.Sprintf("show the %s password of radio %q", kind, name))
	if err != nil {
		return p25.Secret{}, p25.Secret{}, err
	}
	radio, err := records.View(env.Book, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
	if err != nil {
		return held, pending, err
	}
	p, err := env.Password(radio.Ref, kind)
	if err != nil {
		return held, pending, err
	}
	defer p.Wipe()
	if p.Wanted.Len()+p.Held.Len() == 0 {
		return held, pending, fmt.Errorf("the vault has no %s password for radio %q; set one first", kind, radio.Name)
	}
	if err := env.Note("reveal password", radio.Name, string(kind)); err != nil {
		return held, pending, err
	}
	if !p.Wanted.Equal(p.Held) {
		pending = p.Wanted.Clone()
	}
	return p.Held.Clone(), pending, nil
}
