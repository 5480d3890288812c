package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/officer"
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
func (s *Station) ReadPersonality(ctx context.Context, t Target) (*model.Personality, error) {
	return visiting(ctx, s, t, asOwner, func(v *attached) (*model.Personality, error) {
		p, err := v.readPersonality(ctx)
		if err != nil {
			return nil, err
		}
		return p, s.note("read personality", v.logName(), p.Name)
	})
}

func (v *attached) readPersonality(ctx context.Context) (*model.Personality, error) {
	v.Step("Reading the personality")
	encoded, err := v.Client.ReadPersonality(ctx)
	if err != nil {
		return nil, err
	}
	return image.Decode(encoded)
}

// knownPersonality is the radio's own, or else its plan's, or nil.
func (v *attached) knownPersonality(ctx context.Context) (*model.Personality, error) {
	if v.owned() && v.status.Personality != "" {
		return v.readPersonality(ctx)
	} else if v.radio.Plan.Personality == "" {
		return nil, nil
	}
	d, err := v.s.Personality(v.radio.Plan.Personality, 0)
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
func (s *Station) WritePersonality(ctx context.Context, t Target, d *personality.Document) (Written, error) {
	findings, err := s.CheckPersonality(d)
	if err != nil {
		return Written{}, err
	} else if err := findings.Err(); err != nil {
		return Written{}, fmt.Errorf("the personality is not valid, so nothing was written:\n%w", err)
	}
	for _, warning := range findings {
		officer.Tell(t.Officer, "%s; %s", strings.TrimPrefix(warning.Place+": "+warning.Problem, ": "), warning.Remedy)
	}
	return visiting(ctx, s, t, asOwner, func(v *attached) (Written, error) {
		w, err := v.prepareWrite(ctx, d)
		if err == nil {
			err = officer.Ask(t.Officer, w.question)
		}
		if err != nil {
			return Written{}, err
		}
		return v.write(ctx, w)
	})
}

// pendingWrite is a personality, and what writing it would do.
type pendingWrite struct {
	document *personality.Document
	// old is nil where the radio has none that can be read.
	old      *model.Personality
	changes  []personality.Change
	erases   bool
	question Question
}

func (v *attached) prepareWrite(ctx context.Context, d *personality.Document) (w pendingWrite, err error) {
	if string(d.Profile) != v.status.Profile {
		return w, fmt.Errorf("personality %q is for the %s profile, and %s is %s; use one for that profile", d.Name, d.Profile, v.name(), v.status.Profile)
	}
	w = pendingWrite{document: d, changes: []personality.Change{}}
	q := Question{Action: fmt.Sprintf("Write personality %q to %s", d.Name, v.name()), Routine: true}
	if v.status.Personality == "" {
		q.Details = []string{"the radio has no personality yet"}
	} else if w.old, err = v.readPersonality(ctx); err != nil {
		return w, err
	} else if w.changes = personality.Diff(w.old, d.Personality); len(w.changes) == 0 {
		q.Details = []string{"the radio already has this personality"}
	}
	unseen, err := v.weakenings(w)
	if err != nil {
		return w, err
	}
	w.changes = append(w.changes, unseen...)
	var warnings []string
	if _, w.erases = (ConfigChange{Tamper: d.Tamper, SingleKey: d.SingleKey}).apply(v.status.Config); w.erases && v.status.Keys > 0 {
		warnings = append(warnings, fmt.Sprintf("ERASES KEYS: the tamper or single-key mode changes, which erases its %s", text.Count(v.status.Keys, "key")))
	}
	for _, change := range w.changes {
		if change.Weakens {
			warnings = append(warnings, "WEAKENS PRIVACY: "+change.String())
		} else {
			q.Details = append(q.Details, change.String())
		}
	}
	q.Details, q.Routine = append(warnings, q.Details...), len(warnings) == 0
	w.question = q
	return w, nil
}

// unitFor fills in what is one radio's alone. The alias defaults to its name.
func unitFor(radio store.Radio) native.Unit {
	limits, _ := profile.Lookup(radio.Profile) // an unknown profile gives no alias
	return native.Unit{ID: radio.ID, Alias: text.Shorten(cmp.Or(radio.Alias, radio.Name), limits.NameLength)}
}

// passwordToWrite makes a password that the write needs and the vault lacks.
// It sends one only where the radio does not hold it.
func (v *attached) passwordToWrite(kind native.Password, needed bool) (p password, send p25.Secret, err error) {
	inRadio := slices.Contains(v.status.Passwords, kind)
	if p, err = v.s.password(v.radio.Ref, kind); err != nil {
		return p, send, err
	}
	if !takesPassword(v.radio.Profile, kind) {
		p.wipe() // it was planned before the radio's profile was known
		return password{radio: p.radio, kind: kind}, send, nil
	}
	if needed && !inRadio && p.wanted.Len() == 0 {
		p.wanted = GeneratePassword(kind)
		v.Tell("a %s password was generated for %s; see it with `kwctl fleet password %q --kind %[1]s --show`", kind, v.name(), v.radio.Name)
	}
	if !inRadio || !p.wanted.Equal(p.held) {
		send = p.wanted
	}
	return p, send, nil
}

func (v *attached) write(ctx context.Context, w pendingWrite) (Written, error) {
	d := w.document
	limits, _ := profile.Lookup(d.Profile) // the personality is valid
	programming := native.Programming{Unit: unitFor(v.radio)}
	var user, zone password
	var imageErr, userErr, zoneErr error
	programming.Image, imageErr = image.Encode(d.Personality)
	user, programming.User, userErr = v.passwordToWrite(native.UserPassword, limits.UserPassword == profile.Required)
	zone, programming.Zone, zoneErr = v.passwordToWrite(native.ZonePassword, d.HasProtectedZone())
	defer user.wipe()
	defer zone.wipe()
	if err := errors.Join(imageErr, userErr, zoneErr); err != nil {
		return Written{}, err
	}
	var revision store.Revision
	op, err := v.begin("write personality", d.Name, func(r *record) (err error) {
		r.Doubt(slotsIf(w.erases))
		r.Seen.StatusAt = time.Time{}
		if w.old != nil {
			_, _, err = addRevision(r.tx, personality.NewDocument(w.old), store.Revision{Replaced: true, Note: "read from " + v.name()}, true)
		}
		if err == nil {
			revision, _, err = addRevision(r.tx, d, store.Revision{Note: "for " + v.name()}, true)
		}
		return cmp.Or(err, user.save(r.tx), zone.save(r.tx))
	})
	if err != nil {
		return Written{}, err
	}
	failure := v.program(ctx, programming, zone, revision.Digest)
	err = op.end(failure, revisionName(revision), func(r *record) error {
		if declined(failure) {
			r.Unchanged(slotsIf(w.erases))
			return v.noteStatus(r)
		} else if failure != nil {
			return nil
		}
		r.Erased(slotsIf(w.erases))
		r.Written = revision.Digest
		return cmp.Or(v.noteStatus(r), user.arrived(r), zone.arrived(r))
	})
	return Written{v.radio.Name, revision.Name, revision.Number, w.changes}, err
}

// program writes, and verifies by reading back.
func (v *attached) program(ctx context.Context, p native.Programming, zone password, digest string) (err error) {
	v.Step("Writing the personality")
	write := func(current p25.Secret) error {
		p.CurrentZone = current
		return v.Client.WritePersonality(ctx, p)
	}
	if v.status.ZoneProtected || p.Zone.Len() > 0 {
		err = zone.present(v.status, write)
	} else {
		err = write(p25.Secret{})
	}
	if err != nil {
		return err
	}
	back, err := v.readPersonality(ctx)
	if err != nil || image.Digest(back) != digest {
		return fmt.Errorf("the personality did not read back as written; write it again (%v)", cmp.Or(err, image.ErrDamaged))
	}
	return v.refresh(ctx)
}
