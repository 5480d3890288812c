package visit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (v *Visit) startNative(ctx context.Context) error {
	if err := v.Authenticate(ctx); err != nil {
		return err
	}
	name := v.Conn.Target.Radio
	isAsNamed := strings.EqualFold(name, v.Record.Name) || strings.EqualFold(name, string(v.Record.Serial))
	if name != "" && v.Record.Ref != 0 && !isAsNamed {
		return fmt.Errorf("the radio on %s is %q, not %q; attach the right one", v.Port(), v.Record.Name, name)
	}
	if v.options.Role != Anyone && v.Stranger != nil {
		return errors.Join(v.Stranger, v.logRefusal())
	}
	if v.options.Role != KeyLoader {
		return nil
	}
	if err := v.LogIn(ctx); err != nil {
		return err
	}
	return v.Conn.BeginFill(ctx)
}

func (v *Visit) logRefusal() error {
	return v.Env.Change("refuse radio", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = v.LogName()
		entry.Detail = v.Env.Wording.Explain(v.Stranger)
		entry.Outcome = store.Failed
		return records.Doubt(tx, &v.Record, func(r *records.Record) error {
			r.Seen.OtherIdentity = r.Seen.OtherIdentity || v.HasNewIdentity()
			return nil
		})
	})
}

// Authenticate becomes the radio's owner on this connection if it can, and
// otherwise says in Stranger why not.
func (v *Visit) Authenticate(ctx context.Context) (err error) {
	v.forget()
	v.Status, err = v.Conn.Client.Status(ctx)
	if err != nil {
		return err
	}
	v.Status.Details = nil // outside TLS, anyone could have written them
	v.Record, err = records.View(v.Env.Book, func(tx *store.Tx) (store.Radio, error) {
		return tx.RadioBySerial(v.Status.Serial)
	})
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	self, err := v.Env.Identity()
	if err != nil {
		return err
	}
	v.Stranger = v.whyStranger(self.Fingerprint())
	if v.Stranger != nil {
		return nil
	}
	err = v.Conn.Client.Secure(ctx, self, v.Record.Identity)
	if native.Refused(err, native.WrongState) {
		v.Stranger = err
		return nil
	}
	if err != nil {
		return fmt.Errorf("%s: %w", v.Name(), err)
	}
	return v.Refresh(ctx)
}

// Refresh reads the status as the owner.
func (v *Visit) Refresh(ctx context.Context) error {
	status, err := v.Module(ctx).Status(ctx)
	if err != nil {
		return err
	}
	if status.Details == nil || status.Serial != v.Record.Serial {
		return fmt.Errorf("%s does not know this vault as its owner; reset it to blank and enroll it again", v.Name())
	}
	v.Status = status
	return nil
}

// Module returns the native link with key loading ended, since some profiles
// take no other request during that.
func (v *Visit) Module(ctx context.Context) *native.Client {
	v.Conn.EndFill(ctx)
	return v.Conn.Client
}

// HasNewIdentity reports whether a known serial number has come with another identity.
func (v *Visit) HasNewIdentity() bool {
	return v.Record.Identity != "" && v.Status.Identity != "" && v.Record.Identity != v.Status.Identity
}

func (v *Visit) whyStranger(self native.Fingerprint) error {
	switch status := v.Status; {
	case status.Identity == "":
		return WithFaults(status.Faults,
			"%s is in its %s state, and allows only status, error log, zeroize and reset", v.Name(), status.State)
	case v.HasNewIdentity():
		return fmt.Errorf("%s has a new identity: it was reset, or another device is using its serial number; "+
			"if you trust it, enroll it again", v.Name())
	case status.Owner != "" && status.Owner != self:
		return fmt.Errorf("%s belongs to another vault, "+
			"so this one can only read its status, zeroize it or reset it to blank", v.Name())
	case status.Owner == "" || v.Record.Identity == "":
		return fmt.Errorf("%s is not enrolled; %w", v.Name(), remedy.Enroll)
	}
	return nil
}

// WithFaults makes an error that has a line for each fault.
func WithFaults(faults []native.Fault, format string, args ...any) error {
	lines := []error{fmt.Errorf(format, args...)}
	for _, fault := range faults {
		lines = append(lines, fault)
	}
	return errors.Join(lines...)
}

// NoteStatus records what the radio has told its owner.
func (v *Visit) NoteStatus(r *records.Record) error {
	if !v.Owned() {
		return nil
	}
	r.NoteStatus(v.Status)
	password, err := records.ReadPassword(r.Tx, r.Ref, native.ModulePassword)
	defer password.Wipe()
	isDefault := password.Held.Equal(secret.FromString(native.DefaultModulePassword))
	hasOne := slices.Contains(v.Status.Passwords, native.ModulePassword) || v.Status.State == native.UpdateOnly
	r.Seen.LacksModulePassword = password.Held.Len() > 0 && !isDefault && !hasOne
	return err
}

var passwordRemedies = map[native.Password]remedy.Remedy{
	native.UserPassword:   remedy.GiveUserPassword,
	native.ZonePassword:   remedy.GiveZonePassword,
	native.ModulePassword: remedy.GiveModulePassword,
}

// Present tries what the radio should hold, and then what a cut-off change
// may have left in it.
func (v *Visit) Present(p records.Password, try func(p25.Secret) error) error {
	if !slices.Contains(v.Status.Passwords, p.Kind) {
		if p.Kind == native.ModulePassword {
			return try(secret.FromString(native.DefaultModulePassword))
		}
		return try(p25.Secret{})
	}
	if p.Held.Len() == 0 {
		refusal := native.Refuse(native.NeedsLogin, "the vault does not know this radio's %s password", p.Kind)
		return fmt.Errorf("%w; %w", refusal, passwordRemedies[p.Kind])
	}
	err := try(p.Held)
	if native.Refused(err, native.WrongPassword) && p.Wanted.Len() > 0 && !p.Wanted.Equal(p.Held) {
		err = try(p.Wanted)
	}
	return err
}

// LogIn presents the module password, where the radio waits for it. That
// changes nothing, so it is not logged, but the same rule lets it go.
func (v *Visit) LogIn(ctx context.Context) error {
	if !v.Status.NeedsModuleLogin || v.Status.State == native.UpdateOnly {
		return nil
	}
	p, err := v.Env.Password(v.Record.Ref, native.ModulePassword)
	if err != nil {
		return err
	}
	defer p.Wipe()
	hasOne := slices.Contains(v.Status.Passwords, p.Kind)
	if err := keyring.MayHaveSecrets(v.Record); err != nil && hasOne {
		return err
	}
	known := p
	err = v.Present(p, func(value p25.Secret) error {
		known.Held = value
		return v.Conn.Client.Login(ctx, p.Kind, value)
	})
	if native.Refused(err, native.WrongPassword) {
		// Trying it at every visit would end by erasing the radio's keys.
		known.Held = p25.Secret{}
		err = fmt.Errorf("%s refused the vault's module password (%w); %w", v.Name(), err, remedy.RetryModulePassword)
	} else if err != nil {
		return err
	}
	if hasOne && !known.Held.Equal(p.Held) {
		err = errors.Join(err, v.Env.Vault.Update(known.Save))
	}
	if err != nil {
		return err
	}
	return v.Refresh(ctx)
}

// Reconnect starts afresh after an update that may have left replies unread.
func (v *Visit) Reconnect(ctx context.Context) error {
	if err := v.Conn.Client.Redial(ctx); err != nil {
		return err
	}
	if err := v.Authenticate(ctx); err != nil {
		return err
	}
	if v.Stranger != nil {
		return v.Stranger
	}
	return v.LogIn(ctx)
}
