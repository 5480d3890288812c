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
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/store"
)

// Enroll zeroizes a blank radio, and makes it this vault's under a name. A
// roster's record of that name or serial number is used.
func (s *Station) Enroll(ctx context.Context, t Target, name string) (store.Radio, error) {
	if err := text.CheckName(name, maxName); err != nil {
		return store.Radio{}, fmt.Errorf("the radio: %w; choose another", err)
	}
	return visiting(ctx, s, t, asAnyone, func(v *attached) (store.Radio, error) {
		if v.Client == nil {
			return store.Radio{}, errNeedsNative(t.Port)
		}
		if v.owned() && strings.EqualFold(name, v.radio.Name) {
			officer.Tell(t.Officer, "%s is already enrolled", v.name())
			return v.radio, nil
		}
		err := v.enroll(ctx, name)
		return v.radio, err
	})
}

func (v *attached) enroll(ctx context.Context, name string) error {
	self, err := v.s.identity()
	if err != nil {
		return err
	}
	if v.status.Identity == "" || v.status.Owner != "" && v.status.Owner != self.Fingerprint() {
		return v.stranger
	}
	if err := v.chooseRecord(name); err != nil {
		return err
	}
	detail := fmt.Sprintf("serial %s, identity %.16s", v.status.Serial, v.status.Identity)
	if v.hasNewIdentity() {
		detail += fmt.Sprintf(", on purpose in place of identity %.16s", v.radio.Identity)
		err = officer.Ask(v.Officer, Question{Action: fmt.Sprintf("Enrol %s again, trusting its new identity", v.name()), Details: []string{v.stranger.Error()}})
	} else if v.status.Keys > 0 {
		err = officer.Confirm(v.Officer, "Enrol %s, erasing the %s in it", v.name(), text.Count(v.status.Keys, "key"))
	}
	if err != nil {
		return err
	}
	seed, err := v.s.secret(seedSecret)
	if err != nil {
		return err
	}
	defer seed.Wipe()
	op, err := v.begin("enrol", detail, func(r *record) error {
		r.Doubt(ledger.Everywhere)
		return nil
	})
	if err != nil {
		return err
	}
	v.Step("Enrolling")
	claimed := v.status
	if err = v.Client.Secure(ctx, self, claimed.Identity); err == nil {
		err = v.Client.Enroll(ctx, seed)
	}
	if v.radio.Serial = claimed.Serial; err == nil {
		err = v.refresh(ctx)
	}
	if err != nil {
		return op.end(err, detail, nil)
	}
	v.stranger = nil
	if v.radio.Ref == 0 {
		if err := v.s.vault.Update(func(tx *store.Tx) error { return tx.SaveRadio(&v.radio) }); err != nil {
			return op.end(err, detail, nil)
		}
	}
	return op.end(nil, detail, func(r *record) error {
		r.Erased(ledger.Everywhere)
		forgetContents(r)
		r.Serial, r.Identity, r.Profile, r.Seed = claimed.Serial, claimed.Identity, profile.Name(v.status.Profile), seedID(seed)
		r.Seen.At = r.Now
		return v.noteStatus(r)
	})
}

// chooseRecord finds the record for a name, and refuses one that is another radio's.
func (v *attached) chooseRecord(name string) error {
	if err := text.CheckName(string(v.status.Serial), maxName); err != nil {
		return fmt.Errorf("the radio's serial number cannot be used (%w); have the radio serviced", err)
	}
	named, err := view(v.s, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(name) })
	switch {
	case err != nil && !errors.Is(err, store.ErrNotFound):
		return err
	case v.radio.Ref != 0 && v.radio.Ref != named.Ref:
		return fmt.Errorf("the vault knows serial number %s as %q; enrol it under that name, or rename it with `kwctl fleet edit`", v.status.Serial, v.radio.Name)
	case named.Serial != "" && named.Serial != v.status.Serial:
		return fmt.Errorf("the name %q is that of the radio with serial number %s, and this is %s; choose another", name, named.Serial, v.status.Serial)
	}
	v.radio, v.radio.Name = named, cmp.Or(named.Name, name)
	return nil
}

// Info is a Keywright radio's status, and what the vault knows it as.
type Info struct {
	native.Status
	Name string `json:"name"`
	// Owned says that the radio proved its identity, and knows this vault as
	// its owner. Otherwise Stranger says why not, and the rest is only its claim.
	Owned    bool   `json:"owned"`
	Stranger string `json:"not_owned_because,omitempty"`
	// Revision names its personality, where the vault has it.
	Revision string `json:"personality,omitempty"`
}

// Info reads a radio's status.
func (s *Station) Info(ctx context.Context, t Target) (Info, error) {
	return visiting(ctx, s, t, asAnyone, func(v *attached) (Info, error) {
		if v.Client == nil {
			return Info{}, errNeedsNative(t.Port)
		}
		info := Info{Status: v.status, Name: v.radio.Name, Owned: v.owned()}
		if !info.Owned {
			info.Stranger = v.stranger.Error()
			return info, nil
		}
		revisions, err := view(s, func(tx *store.Tx) ([]store.Revision, error) { return tx.Revisions("") })
		info.Revision = newCatalog(revisions).name(v.status.Personality)
		return info, err
	})
}

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Facts words the status for an officer.
func (i Info) Facts() []Fact {
	list := []Fact{
		{"Name", i.Name}, {"Serial", string(i.Serial)}, {"Profile", i.Profile}, {"State", string(i.State)},
		{"Firmware", i.Version}, {"Keys", fmt.Sprint(i.Keys)}, {"Not verified", i.Stranger},
	}
	if i.Owned {
		words := func(list any) string { return cmp.Or(strings.Trim(fmt.Sprint(list), "[]"), "none") }
		list = append(list, []Fact{
			{"Active keyset", i.ActiveKeyset.String()}, {"Personality", i.Revision}, {"Unit ID", text.NonZero(i.ID)}, {"Alias", i.Alias},
			{"Settings", i.Config.String()}, {"Options", words(i.Options)}, {"Passwords", words(i.Passwords)},
		}...)
	}
	for _, fault := range i.Faults {
		list = append(list, Fact{"Fault", fault.Error()})
	}
	return slices.DeleteFunc(list, func(f Fact) bool { return f.Value == "" })
}
