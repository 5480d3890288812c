package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/officer"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/store"
)

// ErrKeyFillLink means that an operation needs the native link, and the port has another.
var ErrKeyFillLink = errors.New("a key fill link, and this needs a Keywright radio's native link; other makers' radios take only keys")

func errNeedsNative(port string) error { return fmt.Errorf("%s is %w", port, ErrKeyFillLink) }

// need is how far an operation must get with a radio.
type need int

const (
	// asAnyone needs a link, and nothing more.
	asAnyone need = iota
	// asKeyLoader needs a key fill exchange, which on the native link is the owner's.
	asKeyLoader
	// asOwner needs the native link, and the radio to be ours.
	asOwner
)

// attached is a line to a radio that has been looked up in the vault.
type attached struct {
	*visit.Line
	s *Station
	// radio has no Ref where there is no record.
	radio store.Radio
	// status is set on the native link.
	status native.Status
	// stranger says why the radio does not know us as its owner, if so.
	stranger error
	// mismatch says why the radio does not look like its record, if so.
	mismatch string
}

// visiting runs work on a radio.
func visiting[T any](ctx context.Context, s *Station, t Target, n need, work func(*attached) (T, error)) (result T, err error) {
	l, err := s.dial(ctx, t)
	if err != nil {
		return result, err
	}
	defer l.Close(ctx)
	v := &attached{Line: l, s: s}
	if err = v.identify(ctx, n); err != nil {
		return result, err
	}
	return work(v)
}

func (s *Station) visit(ctx context.Context, t Target, n need, work func(*attached) error) error {
	_, err := visiting(ctx, s, t, n, func(v *attached) (struct{}, error) { return struct{}{}, work(v) })
	return err
}

func (v *attached) identify(ctx context.Context, n need) error {
	if v.Client == nil {
		if n == asOwner {
			return errNeedsNative(v.Port)
		}
		return v.identifyByName(ctx)
	}
	if err := v.authenticate(ctx); err != nil {
		return err
	}
	if v.Radio != "" && v.radio.Ref != 0 && !strings.EqualFold(v.Radio, v.radio.Name) {
		return fmt.Errorf("the radio on %s is %q, not %q; attach the right one", v.Port, v.radio.Name, v.Radio)
	}
	if n != asAnyone && v.stranger != nil {
		return errors.Join(v.stranger, v.s.change("refuse radio", func(tx *store.Tx, entry *store.Entry) error {
			entry.Radio, entry.Detail, entry.Outcome = v.logName(), v.stranger.Error(), store.Failed
			return editRecord(tx, &v.radio, false, func(r *record) error {
				r.Seen.OtherIdentity = r.Seen.OtherIdentity || v.hasNewIdentity()
				return nil
			})
		}))
	}
	if n != asKeyLoader {
		return nil
	} else if err := v.moduleLogin(ctx); err != nil {
		return err
	}
	return v.BeginFill(ctx)
}

// authenticate becomes the radio's owner on this connection if it can, and
// otherwise says in v.stranger why not.
func (v *attached) authenticate(ctx context.Context) (err error) {
	if v.status, err = v.Client.Status(ctx); err != nil {
		return err
	}
	v.status.Details = nil // outside TLS, anyone could have written them
	v.radio, err = view(v.s, func(tx *store.Tx) (store.Radio, error) { return tx.RadioBySerial(v.status.Serial) })
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	self, err := v.s.identity()
	if err != nil {
		return err
	}
	if v.stranger = v.whyStranger(self.Fingerprint()); v.stranger != nil {
		return nil
	}
	if err = v.Client.Secure(ctx, self, v.radio.Identity); native.Refused(err, native.WrongState) {
		v.stranger = err
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w", v.name(), err)
	}
	return v.refresh(ctx)
}

// refresh reads the status as the owner.
func (v *attached) refresh(ctx context.Context) error {
	status, err := v.Client.Status(ctx)
	if err == nil && (status.Details == nil || status.Serial != v.radio.Serial) {
		err = fmt.Errorf("%s does not know this vault as its owner; reset it to blank and enrol it again", v.name())
	}
	if err == nil {
		v.status = status
	}
	return err
}

func (s *Station) identity() (*native.Identity, error) {
	private, err := s.secret(identitySecret)
	if err != nil {
		return nil, err
	}
	defer private.Wipe()
	return native.NewIdentity(private)
}

func (v *attached) hasNewIdentity() bool {
	return v.radio.Identity != "" && v.status.Identity != "" && v.radio.Identity != v.status.Identity
}

func (v *attached) whyStranger(self native.Fingerprint) error {
	switch status := v.status; {
	case status.Identity == "":
		return fmt.Errorf("%s is in its %s state, and allows only status, error log, zeroize and reset%s", v.name(), status.State, faultList(status.Faults))
	case v.hasNewIdentity():
		return fmt.Errorf("%s has a new identity: it was reset, or another device is using its serial number; if you trust it, enrol it again", v.name())
	case status.Owner != "" && status.Owner != self:
		return fmt.Errorf("%s belongs to another vault, so this one can only read its status, zeroize it or reset it to blank", v.name())
	case status.Owner == "" || v.radio.Identity == "":
		return fmt.Errorf("%s is not enrolled; enrol it first, with `kwctl radio enroll`", v.name())
	}
	return nil
}

func faultList(faults []native.Fault) (list string) {
	for _, fault := range faults {
		list += "\n" + fault.Error()
	}
	return list
}

func (v *attached) identifyByName(ctx context.Context) error {
	if v.Radio != "" {
		if err := text.CheckName(v.Radio, maxName); err != nil {
			return fmt.Errorf("the radio: %w; choose another", err)
		}
	}
	err := v.BeginFill(ctx)
	if err != nil || v.Radio == "" {
		return err
	}
	v.radio, err = view(v.s, func(tx *store.Tx) (store.Radio, error) { return tx.Radio(v.Radio) })
	if errors.Is(err, store.ErrNotFound) {
		v.Tell("the roster had no radio %q, so it is added", v.Radio)
		v.radio, err = v.s.EditRadio(v.Radio, true, RadioEdit{})
	}
	if err != nil || v.Session.Peer().KeyLoader {
		return err
	}
	lacks, err := v.lacks(ctx)
	if _, refused := errors.AsType[kmm.Refusal](err); refused {
		return nil
	}
	if err == nil && lacks != "" {
		v.mismatch = fmt.Sprintf("the attached radio does not match the record of %q: it lacks %s", v.radio.Name, lacks)
		v.Tell("%s", v.mismatch)
	}
	return err
}

// lacks words what a radio on a key fill link should be known by, and does
// not have: its RSI or, for an enrolled radio with none, any of its keys.
func (v *attached) lacks(ctx context.Context) (string, error) {
	if v.radio.RSI != 0 {
		items, err := v.Session.RSIs(ctx)
		if slices.ContainsFunc(items, func(item kmm.RSIItem) bool { return item.RSI == v.radio.RSI }) {
			return "", err
		}
		return fmt.Sprint("RSI ", v.radio.RSI), err
	}
	holdings, err := view(v.s, func(tx *store.Tx) ([]store.Holding, error) { return tx.Holdings(v.radio.Ref) })
	if err != nil || v.radio.Identity == "" || !slices.ContainsFunc(holdings, isThere) {
		return "", err
	}
	listed, err := v.Session.Inventory(ctx)
	if slices.ContainsFunc(holdings, func(h store.Holding) bool { return slices.Contains(listed, h.KeyInfo) }) {
		return "", err
	}
	return "every key on record", err
}

// trustRecord asks before anything is recorded against a radio that may be another.
func (v *attached) trustRecord() error {
	if v.mismatch == "" {
		return nil
	}
	err := officer.Ask(v.Officer, Question{Action: fmt.Sprintf("Treat this radio as %q all the same", v.radio.Name), Details: []string{v.mismatch}})
	if err == nil {
		err, v.mismatch = v.s.note("accept mismatch", v.radio.Name, v.mismatch), ""
	}
	return err
}

func (v *attached) owned() bool { return v.Client != nil && v.stranger == nil }

const unnamedRadio = "unnamed radio"

func logName(name string, serial native.Serial) string {
	return cmp.Or(name, text.Shorten(string(serial), maxName), unnamedRadio)
}

func (v *attached) logName() string { return logName(v.radio.Name, v.status.Serial) }

func (v *attached) name() string {
	if v.radio.Ref == 0 && v.Client == nil {
		return "the radio on " + v.Port
	}
	return fmt.Sprintf("radio %q", v.logName())
}
