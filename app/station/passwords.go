package station

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"keywright/app/station/internal/officer"
	"keywright/internal/secret"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// password is the vault's two memories of one of a radio's passwords. The
// wanted one is saved before it is sent, so a crash loses neither.
type password struct {
	radio        store.RadioRef
	kind         native.Password
	held, wanted p25.Secret
}

func (p password) name(which string) store.SecretName {
	return store.SecretName(fmt.Sprintf("%s %s password of radio %d", which, p.kind, p.radio))
}

func (s *Station) password(radio store.RadioRef, kind native.Password) (password, error) {
	return view(s, func(tx *store.Tx) (p password, err error) {
		p = password{radio: radio, kind: kind}
		if p.held, err = tx.Secret(p.name("held")); err == nil {
			p.wanted, err = tx.Secret(p.name("wanted"))
		}
		return p, err
	})
}

func (p password) save(tx *store.Tx) error {
	return cmp.Or(tx.SetSecret(p.name("held"), p.held), tx.SetSecret(p.name("wanted"), p.wanted))
}

// arrived records that the radio now holds the wanted password.
func (p password) arrived(r *record) error {
	p.held = p.wanted
	r.PasswordsDue = slices.DeleteFunc(r.PasswordsDue, func(kind native.Password) bool { return kind == p.kind })
	return p.save(r.tx)
}

func (p password) wipe() {
	p.held.Wipe()
	p.wanted.Wipe()
}

// present tries what the radio should hold, and then what a cut-off change
// may have left in it.
func (p password) present(status native.Status, try func(p25.Secret) error) error {
	if !slices.Contains(status.Passwords, p.kind) {
		if p.kind == native.ModulePassword {
			return try(secret.FromString(native.DefaultModulePassword))
		}
		return try(p25.Secret{})
	}
	if p.held.Len() == 0 {
		return native.Refuse(native.NeedsLogin, "the vault does not know this radio's %s password; give it with `kwctl radio login --kind %[1]s`", p.kind)
	}
	err := try(p.held)
	if native.Refused(err, native.WrongPassword) && p.wanted.Len() > 0 && !p.wanted.Equal(p.held) {
		err = try(p.wanted)
	}
	return err
}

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

// moduleLogin forgets a password that the radio refuses: trying it at every
// visit would end by erasing the radio's keys.
func (v *attached) moduleLogin(ctx context.Context) error {
	if !v.status.NeedsModuleLogin || v.status.State == native.UpdateOnly {
		return nil
	}
	p, err := v.s.password(v.radio.Ref, native.ModulePassword)
	if err != nil {
		return err
	}
	defer p.wipe()
	known := p
	err = p.present(v.status, func(value p25.Secret) error {
		known.held = value
		return v.Client.Login(ctx, p.kind, value)
	})
	if native.Refused(err, native.WrongPassword) {
		known.held = p25.Secret{}
		err = fmt.Errorf("%s refused the vault's module password (%w); give the right one with `kwctl radio login --kind module`", v.name(), err)
	} else if err != nil {
		return err
	}
	if !known.held.Equal(p.held) {
		err = errors.Join(err, v.s.vault.Update(known.save))
	}
	if err != nil {
		return err
	}
	return v.refresh(ctx)
}

// Login presents a password over the cable, and keeps it in the vault if it
// is right. An empty value presents the vault's. The zone password lifts the
// keypad's lock-out.
func (s *Station) Login(ctx context.Context, t Target, kind native.Password, value p25.Secret) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		p, err := s.password(v.radio.Ref, kind)
		if err != nil {
			return err
		}
		defer p.wipe()
		try := func(value p25.Secret) error { return v.Client.Login(ctx, kind, value) }
		if value.Len() == 0 {
			return v.perform("log in", string(kind), func() error { return p.present(v.status, try) }, nil)
		}
		known := p
		known.wanted = value
		return v.perform("log in", string(kind), func() error { return try(value) }, known.arrived)
	})
}

// SetPassword changes a radio's password now, and keeps it in the vault. An
// empty value removes it.
func (s *Station) SetPassword(ctx context.Context, t Target, kind native.Password, value p25.Secret) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		p, err := s.password(v.radio.Ref, kind)
		if err != nil {
			return err
		}
		defer p.wipe()
		next := p
		if value.Len() == 0 {
			next.wanted, err = value, officer.Confirm(t.Officer, "Remove the %s password of %s", kind, v.name())
		} else {
			next.wanted, err = kind.Normalize(value)
		}
		if err != nil {
			return err
		}
		defer next.wanted.Wipe()
		set := func(old p25.Secret) error { return v.Client.SetPassword(ctx, kind, old, next.wanted) }
		op, err := v.begin("set password", string(kind), func(r *record) error { return next.save(r.tx) })
		if err != nil {
			return err
		}
		if kind == native.UserPassword {
			err = set(p25.Secret{})
		} else {
			err = p.present(v.status, set)
		}
		return op.end(err, string(kind), func(r *record) error {
			if declined(err) {
				return p.save(r.tx)
			} else if err != nil {
				return nil
			}
			return next.arrived(r)
		})
	})
}

// takesPassword reports whether a profile has a user or zone password. One
// that is not known yet may.
func takesPassword(name profile.Name, kind native.Password) bool {
	limits, err := profile.Lookup(name)
	need := map[native.Password]profile.Need{native.UserPassword: limits.UserPassword, native.ZonePassword: limits.ZonePassword}[kind]
	return err != nil || need != profile.Absent
}

// PlanPassword keeps a user or zone password for the radio's next personality
// write, which a sync then makes.
func (s *Station) PlanPassword(name string, kind native.Password, value p25.Secret) error {
	if kind == native.ModulePassword {
		return errors.New("the module password is changed over the cable, with `kwctl radio password`")
	}
	value, err := kind.Normalize(value)
	if err != nil {
		return err
	}
	defer value.Wipe()
	return s.change("plan password", func(tx *store.Tx, entry *store.Entry) error {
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
		entry.Radio, entry.Detail = radio.Name, string(kind)
		return cmp.Or(tx.SaveRadio(&radio), tx.SetSecret(password{radio: radio.Ref, kind: kind}.name("wanted"), value))
	})
}

// RevealPassword returns the password that a radio has, and any other that it
// will get, to hand to its user. It logs that. Either may be empty.
func (s *Station) RevealPassword(name string, kind native.Password) (held, pending p25.Secret, err error) {
	radio, err := s.Radio(name)
	if err != nil {
		return held, pending, err
	}
	p, err := s.password(radio.Ref, kind)
	if err == nil && p.wanted.Len()+p.held.Len() == 0 {
		err = fmt.Errorf("the vault has no %s password for radio %q; set one first", kind, radio.Name)
	}
	defer p.wipe()
	if err == nil {
		err = s.note("reveal password", radio.Name, string(kind))
	}
	if err != nil {
		return held, pending, err
	}
	if !p.wanted.Equal(p.held) {
		pending = p.wanted.Clone()
	}
	return p.held.Clone(), pending, nil
}
