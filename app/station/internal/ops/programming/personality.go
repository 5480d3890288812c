package programming

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/steps"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// ReadPersonality reads a radio's personality. Its passwords cannot be read.
func ReadPersonality(ctx context.Context, env base.Env, t visit.Target) (*model.Personality, error) {
	return visitToProgram(ctx, env, t, func(v *visit.Visit) (*model.Personality, error) {
		p, err := readPersonality(ctx, v)
		if err != nil {
			return nil, err
		}
		return p, v.Env.Note("read personality", v.LogName(), p.Name)
	})
}

func readPersonality(ctx context.Context, v *visit.Visit) (*model.Personality, error) {
	v.Step("Reading the personality")
	encoded, err := v.Module(ctx).ReadPersonality(ctx)
	if err != nil {
		return nil, err
	}
	return image.Decode(encoded)
}

// KnownPersonality is the radio's own, or else its plan's, or nil.
func KnownPersonality(ctx context.Context, v *visit.Visit) (*model.Personality, error) {
	if v.Owned() && v.Status.Personality != "" {
		return readPersonality(ctx, v)
	}
	if v.Record.Plan.Personality == "" {
		return nil, nil
	}
	d, err := Personality(v.Env, v.Record.Plan.Personality, 0)
	if err != nil {
		return nil, err
	}
	return d.Personality, nil
}

// Written is the result of a personality write.
type Written struct {
	Radio       string               `json:"radio"`
	Personality string               `json:"personality"`
	Revision    int                  `json:"revision"`
	Changes     []personality.Change `json:"changes"`
}

// WritePersonality shows the officer what would change, then writes the
// personality with the radio's own unit ID, alias and passwords, and reads it
// back. The vault keeps it, and what it replaced.
func WritePersonality(ctx context.Context, env base.Env, t visit.Target, d *personality.Document) (Written, error) {
	findings, err := CheckPersonality(env, d)
	if err != nil {
		return Written{}, err
	}
	if err := findings.Err(); err != nil {
		return Written{}, fmt.Errorf("the personality is not valid, so nothing was written:\n%w", err)
	}
	tellFindings(env, t.Officer, findings)
	return visitToProgram(ctx, env, t, func(v *visit.Visit) (Written, error) {
		if err := keyring.MayHaveSecrets(v.Record); err != nil {
			return Written{}, err
		}
		w, err := PrepareWrite(ctx, v, d)
		if err != nil {
			return Written{}, err
		}
		err = v.Ask(ctx, message.Question{
			Action:  fmt.Sprintf("Write personality %q to %s", d.Name, v.Name()),
			Kind:    message.Programs,
			Items:   slices.Concat(w.Warnings, w.Changes),
			Routine: len(w.Warnings) == 0,
		})
		if err != nil {
			return Written{}, err
		}
		if err := saveSharedChanges(v.Env, t.Officer, d); err != nil {
			return Written{}, err
		}
		return SendPersonality(ctx, v, w)
	})
}

func tellFindings(env base.Env, o message.Officer, findings model.Findings) {
	for _, f := range findings {
		problem := strings.TrimPrefix(f.Place+": "+f.Problem, ": ")
		message.Tell(o, message.Warning, "%s; %s", problem, env.Wording.Reword(f.Remedy, f))
	}
}

// PendingWrite is a personality, and what writing it would do.
type PendingWrite struct {
	steps.Write
	document *personality.Document
	// old is nil where the radio has none that can be read.
	old     *model.Personality
	changes []personality.Change
	// edition is the one that the radio took when the changes were shown.
	edition    model.Edition
	ErasesKeys bool
}

// PrepareWrite compares a personality with what the radio has.
func PrepareWrite(ctx context.Context, v *visit.Visit, d *personality.Document) (w PendingWrite, err error) {
	if string(d.Profile) != v.Status.Profile {
		return w, fmt.Errorf("personality %q is for the %s profile, and %s is %s; use one for that profile",
			d.Name, d.Profile, v.Name(), v.Status.Profile)
	}
	w.document = d
	tellFindings(v.Env, v.Officer(), d.CheckLicence(v.Status.Options))
	if v.Status.Personality != "" {
		w.old, err = readPersonality(ctx, v)
		if err != nil {
			return w, err
		}
	}
	keys, err := keys.ListKeys(v.Env)
	if err != nil {
		return w, err
	}
	w.edition = audit.EditionOf(v.Status.Security)
	taken, omitted := d.For(w.edition)
	w.changes = steps.Changes(w.old, taken, v.Status.Config, keys)
	_, w.ErasesKeys = applyConfig(ConfigChange{Tamper: d.Tamper, SingleKey: d.SingleKey}, v.Status.Details)
	w.describe(v.Status.Keys)
	for _, omission := range omitted {
		if omission.Restricts {
			w.Warnings = append(w.Warnings, message.Itemf(message.Weakens, "OLDER FIRMWARE: %v", omission))
		} else {
			w.Changes = append(w.Changes, message.Itemf(message.Note, "older firmware: %v", omission))
		}
	}
	return w, nil
}

func (w *PendingWrite) describe(keys int) {
	if w.ErasesKeys && keys > 0 {
		w.Warnings = append(w.Warnings, message.Itemf(message.Erases,
			"ERASES KEYS: the tamper or single-key mode changes, which erases its %s", text.Count(keys, "key")))
	}
	if w.old == nil {
		w.Changes = message.Items(message.Note, "the radio has no personality yet")
	} else if len(w.changes) == 0 {
		w.Changes = message.Items(message.Note, "the radio already has this personality")
	}
	for _, change := range w.changes {
		if change.Weakens {
			w.Warnings = append(w.Warnings, message.Itemf(message.Weakens, "WEAKENS PRIVACY: %v", change))
		} else {
			w.Changes = append(w.Changes, message.Itemf(message.Programs, "%v", change))
		}
	}
}

// passwordToWrite makes a password that the write needs and the vault lacks.
// It sends one only where the radio does not hold it.
func passwordToWrite(v *visit.Visit, kind native.Password, needed bool,
) (p records.Password, send p25.Secret, err error) {
	if !takesPassword(v.Record.Profile, kind) {
		// Any was planned before the radio's profile was known.
		return records.Password{Radio: v.Record.Ref, Kind: kind}, send, nil
	}
	p, err = v.Env.Password(v.Record.Ref, kind)
	if err != nil {
		return p, send, err
	}
	isInRadio := slices.Contains(v.Status.Passwords, kind)
	if needed && !isInRadio && p.Wanted.Len() == 0 {
		p.Wanted = GeneratePassword(kind)
		v.Tell(message.Note, "a %s password was generated for %s; %s",
			kind, v.Name(), v.Env.Wording.Say(remedy.ShowPassword, v.Record.Name, string(kind)))
	}
	if !isInRadio || !p.Wanted.Equal(p.Held) {
		send = p.Wanted
	}
	return p, send, nil
}

// programming is all that goes to the radio in one write.
type programming struct {
	native.Programming
	user, zone records.Password
}

func (p *programming) wipe() {
	p.user.Wipe()
	p.zone.Wipe()
}

func assembleWrite(v *visit.Visit, d *model.Personality) (p programming, err error) {
	limits, _ := profile.Lookup(d.Profile) // the personality is valid
	p.Unit = audit.UnitFor(v.Record)
	p.Image, err = image.Encode(d)
	if err != nil {
		return p, err
	}
	p.user, p.User, err = passwordToWrite(v, native.UserPassword, limits.UserPassword == profile.Required)
	if err != nil {
		return p, err
	}
	p.zone, p.Zone, err = passwordToWrite(v, native.ZonePassword, d.HasProtectedZone())
	return p, err
}

// SendPersonality writes a prepared personality, and reads it back.
func SendPersonality(ctx context.Context, v *visit.Visit, w PendingWrite) (Written, error) {
	// A sync may have changed the firmware since the write was prepared.
	edition := audit.EditionOf(v.Status.Security)
	taken, omitted := w.document.For(edition)
	if edition < w.edition && len(omitted) > 0 {
		return Written{}, fmt.Errorf("%s now has firmware that is too old for all of %q; write it again, to see what "+
			"would be left out", v.Name(), w.document.Name)
	}
	digest := image.Digest(taken)
	p, err := assembleWrite(v, taken)
	defer p.wipe()
	if err != nil {
		return Written{}, err
	}
	var revision store.Revision
	intent := visit.Intent{Action: "write personality", Detail: w.document.Name, Secrets: &visit.Secrets{}}
	intent.Prepare = func(r *records.Record, _ *visit.Operation) (err error) {
		r.Doubt(slotsIf(w.ErasesKeys))
		r.Seen.StatusAt = time.Time{}
		revision, err = keepRevisions(v, r.Tx, w)
		if err != nil {
			return err
		}
		if err := p.user.Save(r.Tx); err != nil {
			return err
		}
		return p.zone.Save(r.Tx)
	}
	op, err := v.Begin(ctx, intent)
	if err != nil {
		return Written{}, err
	}
	failure := programAndVerify(ctx, v, p, digest)
	err = op.End(failure, audit.RevisionName(revision), func(r *records.Record) error {
		if visit.Declined(failure) {
			r.Unchanged(slotsIf(w.ErasesKeys))
			return v.NoteStatus(r)
		}
		if failure != nil {
			return nil
		}
		r.Erased(slotsIf(w.ErasesKeys))
		r.Written = digest
		return settleWrite(v, r, p)
	})
	return Written{Radio: v.Record.Name, Personality: revision.Name, Revision: revision.Number, Changes: w.changes}, err
}

// keepRevisions keeps what the radio had too, and returns what it gets.
func keepRevisions(v *visit.Visit, tx *store.Tx, w PendingWrite) (store.Revision, error) {
	if w.old != nil {
		if err := keepReplaced(tx, w.old, "read from "+v.Name()); err != nil {
			return store.Revision{}, err
		}
	}
	return keepWritten(tx, w.document, "for "+v.Name())
}

func settleWrite(v *visit.Visit, r *records.Record, p programming) error {
	if err := p.user.Arrived(r); err != nil {
		return err
	}
	if err := p.zone.Arrived(r); err != nil {
		return err
	}
	return v.NoteStatus(r)
}

// programAndVerify writes, and verifies by reading back.
func programAndVerify(ctx context.Context, v *visit.Visit, p programming, digest string) (err error) {
	v.Step("Writing the personality")
	write := func(current p25.Secret) error {
		p.CurrentZone = current
		return v.Module(ctx).WritePersonality(ctx, p.Programming)
	}
	if v.Status.ZoneProtected || p.Zone.Len() > 0 {
		err = v.Present(p.zone, write)
	} else {
		err = write(p25.Secret{})
	}
	if err != nil {
		return err
	}
	back, err := readPersonality(ctx, v)
	if err != nil || image.Digest(back) != digest {
		cause := cmp.Or(err, image.ErrDamaged)
		return fmt.Errorf("the personality did not read back as written; write it again (%v)", cause)
	}
	return v.Refresh(ctx)
}
