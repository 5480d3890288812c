package keying

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/store"
)

// Enroll makes a radio this vault's, under a name. A roster's record of that
// name or serial number is used.
//
// A Keywright radio must be blank, and is zeroized. A radio on a key fill link
// keeps its keys, which are listed, and any RSI of its own. Without one it is
// given one, by which it is known from then on.
func Enroll(ctx context.Context, env base.Env, t visit.Target, name string) (store.Radio, error) {
	if err := text.CheckName(name, roster.MaxName); err != nil {
		return store.Radio{}, fmt.Errorf("the radio: %w; choose another", err)
	}
	conn, err := visit.Dial(ctx, t, env.Sims.Any)
	if err != nil {
		return store.Radio{}, err
	}
	defer conn.Close(ctx)
	if conn.Client == nil {
		conn.Target.Radio = name
	}
	v, err := visit.Start(ctx, conn, env, visit.Options{Role: visit.Anyone, Renumbers: true})
	switch {
	case err != nil:
	case conn.Client == nil:
		err = enrollByRSI(ctx, v)
	case v.Owned() && strings.EqualFold(name, v.Record.Name):
		v.Tell(message.Note, "%s is already enrolled", v.Name())
	default:
		err = enrollOwn(ctx, v, name)
	}
	return v.Record, err
}

func enrollByRSI(ctx context.Context, v *visit.Visit) error {
	if v.Conn.Session.Peer().KeyLoader {
		return errors.New("this is another key loader, which has no identity to enroll; attach a radio")
	}
	if err := keyring.MayHaveSecrets(v.Record); err != nil {
		return err
	}
	if err := v.Trust(ctx); err != nil {
		return err
	}
	switch shown := v.Shown(); {
	case !shown.Listed:
		v.Tell(message.Unchecked, "it cannot be recognized, so its serial number must be scanned at each visit")
	case shown.RSI() == 0:
		if err := GiveRSI(ctx, v); err != nil {
			return err
		}
	}
	_, err := v.Check(ctx, "enrol", func(r *records.Record, entry *store.Entry) error {
		entry.Detail = fmt.Sprintf("RSI %s; %s", cmp.Or(text.NonZero(r.RSI), "unknown"), entry.Detail)
		return nil
	})
	return err
}

// GiveRSI is for a radio with none of its own, on which no KMF can rely.
func GiveRSI(ctx context.Context, v *visit.Visit) error {
	radios, err := records.View(v.Env.Book, (*store.Tx).Radios)
	if err != nil {
		return err
	}
	items, err := v.Conn.Session.RSIs(ctx)
	if err != nil {
		return err
	}
	change := kmm.RSIChange{New: roster.ChooseRSI(radios, v.Record)}
	for _, item := range items {
		if item.RSI == roster.FactoryRSI {
			change.Old = item.RSI
			change.Number = item.Number
		}
	}
	return ChangeRSI(ctx, v, change)
}

func enrollOwn(ctx context.Context, v *visit.Visit, name string) error {
	self, err := v.Env.Identity()
	if err != nil {
		return err
	}
	claimed := v.Status
	if claimed.Identity == "" || claimed.Owner != "" && claimed.Owner != self.Fingerprint() {
		return v.Stranger
	}
	if err := chooseRecord(v, name); err != nil {
		return err
	}
	detail := fmt.Sprintf("serial %s, identity %.16s", claimed.Serial, claimed.Identity)
	intent := visit.Doubting("enrol", detail, ledger.Everywhere)
	intent.Secrets = &visit.Secrets{Seed: true}
	wasResetByOthers := v.HasNewIdentity()
	if wasResetByOthers {
		intent.Detail += fmt.Sprintf(", on purpose in place of identity %.16s", v.Record.Identity)
	}
	if err := confirmEnrolment(ctx, v); err != nil {
		return err
	}
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return err
	}
	seedName := firmware.SeedName(op.Seed)
	if err := pairRadio(ctx, v, op); err != nil {
		return op.End(err, intent.Detail, nil)
	}
	return op.End(nil, intent.Detail, func(r *records.Record) error {
		if wasResetByOthers {
			r.Unaccounted()
		}
		r.Erased(ledger.Everywhere)
		r.ForgetContents()
		r.Serial = claimed.Serial
		r.Identity = claimed.Identity
		r.Profile = profile.Name(v.Status.Profile)
		r.Seed = seedName
		r.Seen.At = r.Now
		if err := forgetOwnSecrets(r); err != nil {
			return err
		}
		return v.NoteStatus(r)
	})
}

func confirmEnrolment(ctx context.Context, v *visit.Visit) error {
	if v.HasNewIdentity() {
		action := fmt.Sprintf("Enroll %s again, trusting its new identity", v.Name())
		return v.Ask(ctx, message.Question{Kind: message.Warning, Action: action,
			Items: message.Items(message.DoubtsIdentity, v.Env.Wording.Explain(v.Stranger))})
	}
	if v.Status.Keys > 0 {
		return v.Confirm(ctx, message.Erases, "Enroll %s, erasing the %s in it", v.Name(), text.Count(v.Status.Keys, "key"))
	}
	return nil
}

// pairRadio makes the radio this vault's, and gives it a record if it has none.
func pairRadio(ctx context.Context, v *visit.Visit, op *visit.Operation) error {
	v.Step("Enrolling")
	self, err := v.Env.Identity()
	if err != nil {
		return err
	}
	if err := v.Conn.Client.Secure(ctx, self, v.Status.Identity); err != nil {
		return err
	}
	if err := v.Conn.Client.Enroll(ctx, op.Seed); err != nil {
		return err
	}
	v.Record.Serial = v.Status.Serial
	if err := v.Refresh(ctx); err != nil {
		return err
	}
	v.Stranger = nil
	if v.Record.Ref != 0 {
		return nil
	}
	return v.Env.Vault.Update(func(tx *store.Tx) error { return tx.SaveRadio(&v.Record) })
}

// chooseRecord finds the record for a name, and refuses one that is another radio's.
func chooseRecord(v *visit.Visit, name string) error {
	serial := v.Status.Serial
	if err := text.CheckName(string(serial), roster.MaxName); err != nil {
		return fmt.Errorf("the radio's serial number cannot be used (%w); have the radio serviced", err)
	}
	named, err := records.View(v.Env.Book, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
	switch {
	case err != nil && !errors.Is(err, store.ErrNotFound):
		return err
	case v.Record.Ref != 0 && v.Record.Ref != named.Ref:
		return fmt.Errorf("the vault knows serial number %s as %q; enroll it under that name, or %w",
			serial, v.Record.Name, remedy.RenameRadio)
	case named.Serial != "" && named.Serial != serial:
		return fmt.Errorf("the name %q is that of the radio with serial number %s, and this is %s; choose another",
			name, named.Serial, serial)
	}
	v.Record = named
	v.Record.Name = cmp.Or(named.Name, name)
	return nil
}
