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
	c, err := readPeer(env, r.Radio, r.Format)
	if err != nil {
		return nil, err
	}
	defer c.wipe()
	carrier, err := openTransport(ctx, env.Sims, t)
	if err != nil {
		return nil, err
	}
	defer carrier.hangUp()
	isReverse, err := c.greet(t.Officer, carrier)
	if err != nil {
		return nil, err
	}
	post, err := beginRekey(env, t.Officer, c, rekeyOrder{Rekey: r, renewsTEK: isReverse || r.WarmStart})
	if err != nil {
		return nil, err
	}
	outcomes, failure := c.deliver(ctx, t.Officer, carrier, post.messages)
	for i, l := range post.messages {
		results = append(results, c.results(l.message, outcomes[i])...)
	}
	if failure == nil {
		failure = rekeyShortfall(results)
	}
	return results, post.End(failure, post.detail, func(r *records.Record) error {
		for i, l := range post.messages {
			r.Settle(l.message, outcomes[i])
		}
		return nil
	})
}

// greet says hello, and reports whether that brought a reverse warm start.
func (c *otarPeer) greet(o message.Officer, carrier transport) (isReverse bool, err error) {
	hello, err := carrier.deliver(c.Hello())
	if err != nil {
		return false, fmt.Errorf("radio %q (RSI %d) does not answer: %w", c.record.Name, c.RSI, err)
	}
	isReverse, err = c.ReadHello(hello)
	if isReverse {
		message.Tell(o, message.Note, "radio %q had lost its own TEK, and made a reverse warm start", c.record.Name)
	}
	return isReverse, err
}

// deliver returns the outcomes of each letter, even with a failure.
func (c *otarPeer) deliver(ctx context.Context, o message.Officer, carrier transport, letters []sealedMessage,
) (outcomes [][]ledger.Outcome, failure error) {
	isWhole := true
	for i, l := range letters {
		message.Report(o, message.Progress{Step: "Rekeying", Done: i, Total: len(letters)})
		if failure == nil {
			failure = ctx.Err()
		}
		answered := ledger.Without(l.message, ledger.Outcome{Result: keyloader.NotSent, Reason: "an earlier message failed"})
		// A changeover to keys that did not all arrive would cut the radio off.
		if failure == nil && (isWhole || l.message.Keyset == 0) {
			answered, failure = c.exchange(carrier, l)
		}
		for _, outcome := range answered {
			isWhole = isWhole && outcome.Result == keyloader.Loaded
		}
		outcomes = append(outcomes, answered)
	}
	return outcomes, failure
}

func (c *otarPeer) exchange(carrier transport, l sealedMessage) ([]ledger.Outcome, error) {
	unanswered := ledger.Without(l.message, ledger.Outcome{
		Result: keyloader.Unknown,
		Reason: "no verified answer came; audit the radio, or send it again",
	})
	packet, err := carrier.deliver(l.packet)
	if err != nil {
		return unanswered, fmt.Errorf("%w; if the radio has lost its own TEK, send again with a warm start", err)
	}
	answer, err := c.ReadAnswer(packet)
	if err != nil {
		return unanswered, err
	}
	if !ledger.Fits(l.message, answer) {
		return unanswered, errors.New("the answer is to another message")
	}
	return ledger.Read(l.message, answer), nil
}
