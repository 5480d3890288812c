// Package visit is one meeting with a radio: it dials, finds the radio's
// record, and runs logged operations on it.
//
// Every change to a radio starts at [Begin], and no secret is unsealed anywhere else.
// In one transaction it asks whether they may go to this radio now, unseals
// them, marks what they will touch as unknown, and logs the intent.
package visit

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/store"
)

// ErrKeyFillLink means that an operation needs the native link, and the port has another.
var ErrKeyFillLink = errors.New("a key fill link, and this needs a Keywright radio's native link; " +
	"other makers' radios take only keys")

// NeedsNative is the error for such a port.
func NeedsNative(port string) error { return fmt.Errorf("%s is %w", port, ErrKeyFillLink) }

// Role is how far an operation must get with a radio.
type Role int

const (
	// Anyone needs a link, and nothing more.
	Anyone Role = iota
	// KeyLoader needs a key fill exchange, which on the native link is the owner's.
	KeyLoader
	// Owner needs the native link, and the radio to be ours.
	Owner
)

// Options are what an operation asks of a visit.
type Options struct {
	Role Role
	// Renumbers lets the officer confirm a radio that lacks its record's RSI,
	// for an operation that sets that.
	Renumbers bool
	// Brief asks for no RSI where no record could be found by one.
	Brief bool
	// NeedsOneRecord stops even a visit as Anyone where two records fit the radio.
	NeedsOneRecord bool
	// Unattended makes no record for a name that is new.
	Unattended bool
}

// Visit is a line to a radio that has been looked up in the vault.
type Visit struct {
	Conn *Conn
	Env  base.Env
	// Record has no Ref where there is none.
	Record store.Radio
	// Status is set on the native link.
	Status native.Status
	// Stranger says why the radio does not know us as its owner, if so.
	Stranger error

	// Refused are the keys that it has refused in this visit, for no reason that its abilities give.
	Refused []store.PlacedKey
	// Unknown is what a sync does with its unknown keys.
	Unknown keyring.UnknownPolicy

	options Options
	// match is how a radio on a key fill link was tied to its record, and
	// trusted is set once nothing is left to ask about that.
	match   roster.Match
	trusted bool
	// keysets is the radio's list of them, if it was asked.
	keysets *[]kmm.KeysetInfo
	// active and listing are what the radio has already said, until it is changed.
	active  *keyring.Keysets
	listing *Survey
}

// The options of most visits.
var (
	AsAnyone    = Options{Role: Anyone}
	AsKeyLoader = Options{Role: KeyLoader}
	AsOwner     = Options{Role: Owner}
)

// Get connects to the radio at a target, identifies it, runs work on it, and disconnects.
func Get[T any](ctx context.Context, env base.Env, t Target, options Options,
	work func(*Visit) (T, error),
) (result T, err error) {
	conn, err := Dial(ctx, t, env.Sims.Any)
	if err != nil {
		return result, err
	}
	defer conn.Close(ctx)
	v, err := Start(ctx, conn, env, options)
	if err != nil {
		return result, err
	}
	return work(v)
}

// Do is Get, for work with no result.
func Do(ctx context.Context, env base.Env, t Target, options Options, work func(*Visit) error) error {
	_, err := Get(ctx, env, t, options, func(v *Visit) (struct{}, error) { return struct{}{}, work(v) })
	return err
}

// Start identifies the radio on a line. The visit is returned even with an error.
func Start(ctx context.Context, c *Conn, env base.Env, options Options) (*Visit, error) {
	v := &Visit{Conn: c, Env: env, options: options}
	switch {
	case c.Client != nil:
		v.trusted = true
		return v, v.startNative(ctx)
	case options.Role == Owner:
		return v, NeedsNative(c.Target.Port)
	}
	return v, v.recognize(ctx)
}

// Owned reports whether the radio has proven its identity, and knows this vault as its owner.
func (v *Visit) Owned() bool { return v.Conn.Client != nil && v.Stranger == nil }

// UnnamedRadio is what the log calls one that has no record.
const UnnamedRadio = "unnamed radio"

// LogName is what the log calls a radio.
func LogName(name string, serial native.Serial) string {
	return cmp.Or(name, text.Shorten(string(serial), roster.MaxName), UnnamedRadio)
}

// LogName is what the log calls this one.
func (v *Visit) LogName() string { return LogName(v.Record.Name, v.Status.Serial) }

// Name is what a message calls it.
func (v *Visit) Name() string {
	if v.Record.Ref == 0 && v.Conn.Client == nil {
		return "the radio on " + v.Port()
	}
	return fmt.Sprintf("radio %q", v.LogName())
}

// Ask puts a question to the officer. Another radio may be on the cable by the
// time of the answer. On the three-wire line that ends the exchange, and on
// UDP only asking again shows it.
func (v *Visit) Ask(ctx context.Context, q message.Question) error {
	q.Radio = v.Record.Name
	if err := message.Ask(v.Officer(), q); err != nil {
		return err
	}
	if v.Conn.Client != nil || v.Conn.Adapter != nil {
		return nil
	}
	return v.Conn.recheck(ctx)
}

// Confirm asks a question that has no items, and is not routine.
func (v *Visit) Confirm(ctx context.Context, kind message.Kind, format string, args ...any) error {
	return v.Ask(ctx, message.Question{Kind: kind, Action: fmt.Sprintf(format, args...)})
}

// Officer is whoever runs the visit.
func (v *Visit) Officer() message.Officer { return v.Conn.Target.Officer }

// Tell gives the officer a notice about this radio.
func (v *Visit) Tell(kind message.Kind, format string, args ...any) {
	v.Notify(message.Itemf(kind, format, args...))
}

// Notify gives the officer notices about this radio.
func (v *Visit) Notify(notices ...message.Item) {
	for _, notice := range notices {
		notice.Radio = v.Record.Name
		message.Notify(v.Officer(), notice)
	}
}

// Step reports a step that has no measure.
func (v *Visit) Step(name string) { message.Step(v.Officer(), name) }

// Report tells how far a step has got.
func (v *Visit) Report(p message.Progress) { message.Report(v.Officer(), p) }

// Port is where the radio is.
func (v *Visit) Port() string { return v.Conn.Target.Port }
