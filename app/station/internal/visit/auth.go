package visit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/version"
	"keywright/keyloader"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AuthVisit is a meeting at a radio's authentication port, where it shows its
// SUIDs and no RSI.
type AuthVisit struct {
	Target  Target
	Book    records.Book
	Session *keyloader.AuthSession
	// Items are the SUIDs that it told of.
	Items []kmm.SUIDItem
	// Record has no Ref where there is none.
	Record store.Radio

	// isWhole is set where it listed all its SUIDs.
	isWhole bool
}

// authAddress gives a bare IP address the authentication port.
func authAddress(t Target) (string, error) {
	if ip, err := netip.ParseAddr(strings.Trim(t.Port, "[]")); err == nil {
		t.Port = netip.AddrPortFrom(ip, dli.AuthPort).String()
	}
	address, isUDP := UDPAddress(t.Port)
	if !isUDP {
		return "", fmt.Errorf("%s is not a network address, and authentication keys go over the radio's "+
			"programming cable; give its IP address, or HOST:PORT", t.Port)
	}
	if t.Link != "" && udpLinks(t.Link, address) == nil {
		return "", fmt.Errorf("the %s link carries no authentication keys; leave the link out", t.Link)
	}
	return address, nil
}

// DialAuth reads a radio's SUIDs. Close must follow a success.
func DialAuth(ctx context.Context, t Target, book records.Book) (*AuthVisit, error) {
	address, err := authAddress(t)
	if err != nil {
		return nil, err
	}
	message.Step(t.Officer, "Connecting")
	trace(t, "Keywright %s, authentication port", version.Number)
	carrier := dli.NewAuthCarrier(address)
	if t.Trace != nil {
		carrier = kmm.Trace(carrier, t.Trace)
	}
	v := &AuthVisit{Target: t, Book: book}
	v.Session, err = keyloader.OpenAuth(ctx, carrier)
	if err != nil {
		return nil, err
	}
	err = v.survey(ctx)
	if err == nil {
		return v, nil
	}
	v.Close(ctx)
	if errors.Is(err, kmm.ErrReplyLost) {
		err = fmt.Errorf("%w at %s; check the address, the programming cable, and that the radio is on",
			dli.ErrNoRadio, address)
	}
	return nil, err
}

// Close closes the socket.
func (v *AuthVisit) Close(ctx context.Context) { _ = v.Session.Close(ctx) }

// survey makes do with the active SUID, where the radio will not list the rest.
func (v *AuthVisit) survey(ctx context.Context) error {
	active, activeErr := v.Session.Active(ctx)
	if activeErr != nil && !IsRefusal(activeErr) {
		return activeErr
	}
	items, err := v.Session.SUIDs(ctx)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil && refusesPort(activeErr) {
		return fmt.Errorf("%s: %w; check that this is the radio's authentication port", v.Target.Port, activeErr)
	}
	v.isWhole = err == nil
	v.Items = items
	if activeErr != nil {
		return nil
	}
	// The list's flags are the less sure.
	v.Items = []kmm.SUIDItem{{SUID: active.SUID, Active: true, HasKey: active.HasKey}}
	for _, item := range items {
		if item.SUID != active.SUID {
			item.Active = false
			v.Items = append(v.Items, item)
		}
	}
	return nil
}

// refusesPort tells a radio that does not know the question from one with no active SUID.
func refusesPort(err error) bool {
	refusal, _ := errors.AsType[kmm.Refusal](err)
	return refusal.Status == kmm.BadMessageID
}

// Shown is the SUIDs that it told of. Where those may not be all, the officer's
// word counts for one that was chosen.
func (v *AuthVisit) Shown(chosen p25.SUID) authkey.Shown {
	shown := authkey.Shown{Whole: v.isWhole}
	for _, item := range v.Items {
		shown.SUIDs = append(shown.SUIDs, item.SUID)
	}
	if !v.isWhole && chosen != kmm.ActiveSUID && !slices.Contains(shown.SUIDs, chosen) {
		shown.SUIDs = append(shown.SUIDs, chosen)
	}
	return shown
}

// Choose returns what the radio told of a SUID, or of its active one.
func (v *AuthVisit) Choose(suid p25.SUID) (kmm.SUIDItem, error) {
	for _, item := range v.Items {
		if item.SUID == suid || suid == kmm.ActiveSUID && item.Active {
			return item, nil
		}
	}
	if suid == kmm.ActiveSUID {
		return kmm.SUIDItem{}, fmt.Errorf("the radio names no active SUID; %w", remedy.GiveSUID)
	}
	return kmm.SUIDItem{SUID: suid}, nil // it is for the radio to refuse
}

// Ask puts a question to the officer, and then makes sure that the radio is still the same.
func (v *AuthVisit) Ask(ctx context.Context, q message.Question) error {
	q.Radio = cmp.Or(q.Radio, v.Record.Name)
	if err := message.Ask(v.Target.Officer, q); err != nil {
		return err
	}
	before := v.Items
	if err := v.survey(ctx); err != nil {
		return err
	}
	if !slices.Equal(before, v.Items) {
		return ErrSwapped
	}
	return nil
}

// Trust takes a match for the radio's record, and asks first if it is in doubt.
func (v *AuthVisit) Trust(ctx context.Context, match authkey.Match) error {
	if match.Doubt != "" {
		action := fmt.Sprintf("Treat this radio as %q all the same", match.Radio.Name)
		if err := v.Ask(ctx, doubtQuestion(action, match.Radio, match.Doubt)); err != nil {
			return err
		}
		if err := v.Book.Note("accept mismatch", match.Radio.Name, match.Doubt); err != nil {
			return err
		}
	}
	v.Record = match.Radio
	return AddIfNew(v.Book, v.Target.Officer, &v.Record)
}

// AddIfNew makes a record for a name that the roster lacks.
func AddIfNew(book records.Book, o message.Officer, radio *store.Radio) error {
	if radio.Ref != 0 || radio.Name == "" {
		return nil
	}
	if err := roster.Check(*radio); err != nil {
		return err
	}
	message.Tell(o, message.Note, "the roster had no radio %q, so it is added", radio.Name)
	return book.Change("add radio", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = radio.Name
		return tx.SaveRadio(radio)
	})
}

// LogName is what the log calls the radio.
func (v *AuthVisit) LogName() string { return LogName(v.Record.Name, "") }

// Name is what a message calls it.
func (v *AuthVisit) Name() string {
	if v.Record.Ref == 0 {
		return "the radio on " + v.Target.Port
	}
	return fmt.Sprintf("radio %q", v.Record.Name)
}

// Begin starts an operation on the radio.
func (v *AuthVisit) Begin(intent Intent) (*Operation, error) {
	return Begin(v.Book, &v.Record, v.LogName(), intent)
}
