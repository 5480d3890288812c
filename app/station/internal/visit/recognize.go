package visit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/store"
)

// ErrUnknown means that no record is known to be the attached radio's.
var ErrUnknown = errors.New("this radio is not recognized")

// Unknown is an ErrUnknown with its reason.
type Unknown struct {
	Why    string
	Remedy remedy.Remedy
}

func (u Unknown) Error() string { return fmt.Sprintf("%v: %s; %v", ErrUnknown, u.Why, u.Remedy) }

// Unwrap returns ErrUnknown and the remedy.
func (u Unknown) Unwrap() []error { return []error{ErrUnknown, u.Remedy} }

// recognize finds the record of a radio on a key fill link.
func (v *Visit) recognize(ctx context.Context) error {
	if v.Conn.Target.Radio != "" {
		if err := text.CheckName(v.Conn.Target.Radio, 2*roster.MaxName); err != nil {
			return fmt.Errorf("the radio: %w; choose another", err)
		}
	}
	if v.Conn.Session == nil {
		if err := v.Conn.BeginFill(ctx); err != nil {
			return err
		}
	}
	canRecognize, err := records.View(v.Env.Book, (*store.Tx).HasNumberedRadio)
	if err != nil {
		return err
	}
	if v.Conn.shown == nil && (!v.options.Brief || canRecognize) {
		if err := v.Conn.askRSIs(ctx); err != nil {
			return err
		}
	}
	if v.IsAnonymous() {
		v.Tell(message.Unchecked, "the radio refuses to list its RSIs, so its identity was not checked")
	}
	return v.useRecord(v.Conn.Target.Radio, !v.options.Unattended)
}

// Shown is what the radio said of its RSIs.
func (v *Visit) Shown() roster.Shown { return v.Conn.Shown() }

// IsAnonymous reports whether it refused to say.
func (v *Visit) IsAnonymous() bool { return v.Conn.shown != nil && !v.Conn.shown.Listed }

func (v *Visit) useRecord(name string, mayCreate bool) error {
	radios, err := records.View(v.Env.Book, func(tx *store.Tx) ([]store.Radio, error) {
		return tx.RadiosLike(store.Clues{Text: name, RSIs: v.Shown().RSIs})
	})
	if err != nil {
		return err
	}
	if _, isKnown := roster.Find(radios, name); name != "" && !isKnown && !mayCreate {
		return v.useLabeled(name)
	}
	match, err := roster.Recognize(radios, name, v.Shown())
	disagreement, disagrees := errors.AsType[roster.Disagreement](err)
	switch {
	case disagrees && v.options.Renumbers:
		match.Doubt = disagreement.Cause() + "; if it is another radio, give it a record of its own, " +
			"or the keys in the first will be on no record"
	case err != nil && name == "" && v.options.Role == Anyone && !v.options.NeedsOneRecord:
		v.Tell(message.Warning, "%s", v.Env.Wording.Explain(err)) // any radio can be zeroized
	case err != nil:
		return err
	}
	v.match = match
	v.Record = match.Radio
	return AddIfNew(v.Env.Book, v.Officer(), &v.Record)
}

// useLabeled takes a scan that is no record's name or serial number.
func (v *Visit) useLabeled(label string) error {
	radios, err := records.View(v.Env.Book, (*store.Tx).Radios)
	if err != nil {
		return err
	}
	found := slices.DeleteFunc(radios, func(r store.Radio) bool { return !roster.HasLabel(r, label) })
	if len(found) == 1 {
		return v.useRecord(found[0].Name, false)
	}
	why := fmt.Sprintf("no record has the name or serial number %q, nor that asset tag or Radio ID", label)
	if len(found) > 1 {
		why = fmt.Sprintf("%q is the asset tag or Radio ID of both %q and %q", label, found[0].Name, found[1].Name)
	}
	return Unknown{Why: why, Remedy: remedy.ListRadios}
}

// NeedRecord has the officer scan a radio that was not recognised.
func (v *Visit) NeedRecord() error {
	if v.Record.Ref != 0 {
		return nil
	}
	scanned := ""
	if v.Conn.Target.Scan != nil {
		scanned = v.Conn.Target.Scan()
	}
	if scanned == "" {
		return Unknown{Why: v.whyUnknown(), Remedy: remedy.NameRadio}
	}
	return v.useRecord(scanned, false)
}

func (v *Visit) whyUnknown() string {
	switch shown := v.Shown(); {
	case !shown.Listed:
		return "it does not list its RSIs"
	case shown.RSI() == 0:
		return "it has only RSI 1, which identifies no particular radio"
	default:
		return fmt.Sprintf("no record has its RSI, %d", shown.RSI())
	}
}

// Basis is what ties a radio on a key fill link to its record.
func (v *Visit) Basis() roster.Basis { return v.match.Basis }

// IsCertain reports whether the radio's identity rests on more than the officer's word.
func (v *Visit) IsCertain() bool { return v.Conn.Client != nil || v.match.Basis == roster.ByRSI }

// Doubt says why the radio may be another than its record's, or is empty.
func (v *Visit) Doubt(ctx context.Context) (string, error) {
	if v.trusted || v.match.Doubt != "" || v.match.Basis != roster.ByName || v.Conn.Session.Peer().KeyLoader {
		return v.match.Doubt, nil
	}
	holdings, err := records.View(v.Env.Book, func(tx *store.Tx) ([]store.Holding, error) {
		return tx.Holdings(v.Record.Ref)
	})
	if err != nil || !slices.ContainsFunc(holdings, keyring.IsHeld) {
		return "", err
	}
	survey, err := v.Survey(ctx)
	if err == nil && !survey.Refused && roster.LacksEveryKey(holdings, survey.Listed()) {
		v.match.Doubt = fmt.Sprintf("the attached radio does not match the record of %q: it lacks every key on record",
			v.Record.Name)
	}
	return v.match.Doubt, err
}

// ErrInDoubt wraps the officer's no to a radio that may be another.
var ErrInDoubt = errors.New("its identity is in doubt")

// Trust asks before anything is recorded against a radio that may be another.
func (v *Visit) Trust(ctx context.Context) error {
	doubt, err := v.Doubt(ctx)
	if err != nil || doubt == "" {
		v.trusted = err == nil
		return err
	}
	action := fmt.Sprintf("Treat this radio as %q", v.Record.Name)
	if v.match.Basis != roster.ByUnitID {
		action += " all the same"
	}
	if err := v.Ask(ctx, doubtQuestion(action, v.Record, doubt)); err != nil {
		if v.options.Unattended {
			return fmt.Errorf("%w: %s", ErrInDoubt, doubt)
		}
		return err
	}
	return v.Accept()
}

func doubtQuestion(action string, record store.Radio, doubt string) message.Question {
	q := message.Question{Kind: message.DoubtsIdentity, Action: action, Radio: record.Name}
	message.Add(&q, message.DoubtsIdentity, "%s", doubt)
	return q
}

// Accept logs the officer's yes to a doubt.
func (v *Visit) Accept() error {
	action := "accept mismatch"
	if v.match.Basis == roster.ByUnitID {
		action = "recognise radio"
	}
	doubt := v.match.Doubt
	v.match.Doubt = ""
	v.trusted = true
	return v.Env.Note(action, v.Record.Name, doubt)
}

// learn gives a trusted record the RSI that its radio showed.
func (v *Visit) learn(r *records.Record) {
	if v.match.Learn != 0 && r.Ref != 0 {
		r.RSI = v.match.Learn
		v.match.Learn = 0
	}
}
