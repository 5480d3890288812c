package rekeying

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/visit"
	"keywright/devicefw/otar"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// Rekey is what to tell one radio over the air, in this order.
type Rekey struct {
	Radio string
	// WarmStart gives it a temporary TEK first, and a lasting one last.
	WarmStart bool
	Erase     []p25.Slot
	keying.Load
	// Changeover, unless 0, is the keyset to make active.
	Changeover p25.Keyset
	Zeroize    bool
	// Format defaults to CMAC.
	Format otar.MACFormat
	// File is where stored messages will be kept, so that they can be recalled.
	File string
}

// RekeyResult is what became of one key, or of a command.
type RekeyResult struct {
	Number p25.MessageNumber `json:"message_number"`
	What   string            `json:"what"`
	// Result is Loaded for anything that was done.
	Result keyloader.Result `json:"result"`
	Reason string           `json:"reason,omitempty"`
}

// Words says the result as an officer should read it.
func (r RekeyResult) Words() string {
	if r.Result == keyloader.Loaded {
		return "acknowledged"
	}
	return string(r.Result)
}

func rekeyShortfall(results []RekeyResult) error {
	i := slices.IndexFunc(results, func(r RekeyResult) bool { return r.Result != keyloader.Loaded })
	if i < 0 {
		return nil
	}
	return fmt.Errorf("%s: %s: %s", results[i].What, results[i].Result, results[i].Reason)
}

// SendRekey delivers a radio's messages over UDP, a cable, or for sim:NAME
// the simulator's air, and records its acknowledgments.
func SendRekey(ctx context.Context, env base.Env, t visit.Target, r Rekey) (results []RekeyResult, err error) {
	peer, err := readPeerFor(env, r)
	if err != nil {
		return nil, err
	}
	defer peer.wipe()
	carrier, err := openTransport(ctx, env.Sims, t)
	if err != nil {
		return nil, err
	}
	defer carrier.hangUp()
	if err := env.Sims.SealListeners(env.Book); err != nil {
		return nil, err
	}
	isReverse, err := peer.greet(t.Officer, carrier)
	if err != nil {
		return nil, err
	}
	pending, err := beginRekey(env, t.Officer, peer, rekeyOrder{Rekey: r, renewsTEK: isReverse || r.WarmStart})
	if err != nil {
		return nil, err
	}
	outcomes, failure := peer.deliver(ctx, t.Officer, carrier, pending.messages)
	for i, m := range pending.messages {
		results = append(results, peer.results(m.message, outcomes[i])...)
	}
	if failure == nil {
		failure = rekeyShortfall(results)
	}
	return results, pending.End(failure, pending.detail, func(r *records.Record) error {
		for i, m := range pending.messages {
			r.Settle(m.message, outcomes[i])
		}
		return nil
	})
}

// greet sends a hello, and reports whether that brought a reverse warm start.
func (peer *otarPeer) greet(o message.Officer, carrier transport) (isReverse bool, err error) {
	hello, err := carrier.deliver(peer.Hello())
	if err != nil {
		return false, fmt.Errorf("radio %q (RSI %d) does not answer: %w", peer.record.Name, peer.RSI, err)
	}
	isReverse, err = peer.ReadHello(hello)
	if isReverse {
		message.Tell(o, message.Note, "radio %q had lost its own TEK, and made a reverse warm start",
			peer.record.Name)
	}
	return isReverse, err
}

// deliver returns the outcomes of each message, even with a failure.
func (peer *otarPeer) deliver(ctx context.Context, o message.Officer, carrier transport, sealed []sealedMessage,
) (outcomes [][]ledger.Outcome, failure error) {
	isWhole := true
	for i, m := range sealed {
		message.Report(o, message.Progress{Step: "Rekeying", Done: i, Total: len(sealed)})
		if failure == nil {
			failure = ctx.Err()
		}
		answered := ledger.Without(m.message, ledger.Outcome{Result: keyloader.NotSent, Reason: "an earlier message failed"})
		// A changeover to keys that did not all arrive would cut the radio off.
		if failure == nil && (isWhole || m.message.Keyset == 0) {
			answered, failure = peer.exchange(carrier, m)
		}
		for _, outcome := range answered {
			isWhole = isWhole && outcome.Result == keyloader.Loaded
		}
		outcomes = append(outcomes, answered)
	}
	return outcomes, failure
}

func (peer *otarPeer) exchange(carrier transport, m sealedMessage) ([]ledger.Outcome, error) {
	unanswered := ledger.Without(m.message, ledger.Outcome{
		Result: keyloader.Unknown,
		Reason: "no verified answer came; audit the radio, or send it again",
	})
	packet, err := carrier.deliver(m.packet)
	if err != nil {
		return unanswered, fmt.Errorf("%w; if the radio has lost its own TEK, send again with a warm start", err)
	}
	answer, err := peer.ReadAnswer(packet)
	if err != nil {
		return unanswered, err
	}
	if !ledger.Fits(m.message, answer) {
		return unanswered, errors.New("the answer is to another message")
	}
	return ledger.Read(m.message, answer), nil
}
