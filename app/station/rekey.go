package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/ledger"
	"keywright/app/station/internal/officer"
	"keywright/devicefw/otar"
	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Rekey is what to tell one radio over the air, in this order.
type Rekey struct {
	Radio string
	// WarmStart gives it a temporary TEK first, and a lasting one last.
	WarmStart bool
	Erase     []p25.Slot
	Load
	// Changeover, unless 0, is the keyset to make active.
	Changeover p25.Keyset
	Zeroize    bool
	// Format defaults to CMAC.
	Format otar.MACFormat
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

// correspondent is one radio's side of the vault, with its keys unsealed.
type correspondent struct {
	rekey.Radio
	record store.Radio
	ownTEK store.Key
	names  map[store.KeyRef]string
}

func (c *correspondent) wipe() {
	c.KEK.Material.Wipe()
	c.TEK.Key.Wipe()
}

// correspondent takes a lost radio's compromised keys too, so that it can be zeroized.
func (s *Station) correspondent(name string, format otar.MACFormat) (*correspondent, error) {
	return view(s, func(tx *store.Tx) (c *correspondent, err error) {
		c = &correspondent{names: map[store.KeyRef]string{}}
		if c.record, err = tx.Radio(name); err != nil {
			return nil, err
		}
		keys, err := tx.Keys()
		var kek store.Key
		for _, key := range keys {
			if c.names[key.Ref] = key.Name; key.Radio == c.record.Ref && key.KEK {
				kek = key
			} else if key.Radio == c.record.Ref {
				c.ownTEK = key
			}
		}
		if err == nil && (kek.Ref == 0 || c.record.RSI == 0 || c.record.Rekey.KMF == 0) {
			err = fmt.Errorf("radio %q is not set up for rekeying; attach it, and run `kwctl rekey setup`", c.record.Name)
		}
		if err != nil {
			return nil, err
		}
		own, err := unseal(tx, []store.Key{kek, c.ownTEK})
		if err != nil {
			return nil, err
		}
		c.Radio = rekey.Radio{
			RSI: c.record.RSI, KMF: c.record.Rekey.KMF, KEK: own[0], TEK: otar.TEK{ID: own[1].KeyID, Key: own[1].Material}, Format: cmp.Or(format, otar.CMAC),
		}
		if kek.Status != store.Active {
			c.KEK.Material.Wipe()
			c.KEK.Material = p25.Secret{}
		}
		return c, nil
	})
}

// letter is a command, and what its answer will settle.
type letter struct {
	rekey.Command
	store.PendingMessage
	packet []byte
}

func (s *Station) compose(o Officer, c *correspondent, r Rekey, renewTEK bool) (letters []letter, overrides string, err error) {
	active := cmp.Or(c.record.Seen.ActiveKeyset, 1)
	for _, slot := range r.Erase {
		slot.Keyset = keyloader.Key{KEK: slot.SLN.IsKEK(), KeyInfo: p25.KeyInfo{Keyset: slot.Keyset}}.KeysetIn(active)
		erased := store.PlacedKey{KeyInfo: p25.KeyInfo{Keyset: slot.Keyset, SLN: slot.SLN}}
		letters = append(letters, letter{Command: c.Erase(slot), PendingMessage: store.PendingMessage{Keys: []store.PlacedKey{erased}}})
	}
	var keys []store.Key
	if !r.IsEmpty() {
		if keys, err = view(s, func(tx *store.Tx) ([]store.Key, error) { return r.pick(tx, o) }); err != nil {
			return nil, "", err
		}
	}
	if renewTEK && !r.Zeroize {
		keys = append(keys, c.ownTEK)
	}
	if len(keys) > 0 {
		cargo, err := s.pack(c.record, keys, active, Load{AllowCompromised: r.AllowCompromised}, o)
		defer cargo.wipe()
		if err == nil && c.KEK.Material.Len() == 0 {
			err = fmt.Errorf("the own KEK of radio %q is not active; attach the radio, and run `kwctl rekey setup`", c.record.Name)
		}
		if err != nil {
			return nil, "", err
		}
		commands, err := c.Radio.Load(cargo.keys)
		if overrides = cargo.overrides; err != nil {
			return nil, "", err
		}
		for _, command := range commands {
			letters = append(letters, letter{Command: command, PendingMessage: store.PendingMessage{Keys: cargo.placed[:command.Keys]}})
			cargo.placed = cargo.placed[command.Keys:]
		}
	}
	if r.Changeover != 0 {
		letters = append(letters, letter{Command: rekey.Changeover(active, r.Changeover), PendingMessage: store.PendingMessage{Keyset: r.Changeover}})
	}
	if r.Zeroize {
		letters = append(letters, letter{Command: rekey.Zeroize()})
	}
	if len(letters) == 0 {
		return nil, "", errors.New("there is nothing to send; choose keys, or an erase, a changeover or a zeroize")
	}
	return letters, overrides, nil
}

// confirmRekey asks about what destroys keys or cuts radios off, and any other risks.
func (s *Station) confirmRekey(o Officer, radio store.Radio, r Rekey, letters []letter, risks ...string) error {
	q := Question{Action: fmt.Sprintf("Rekey radio %q over the air", radio.Name), Details: risks}
	for _, slot := range r.Erase {
		q.Details = append(q.Details, fmt.Sprintf("erase the key in %v", slot))
	}
	if r.Zeroize {
		q.Details = append(q.Details, "erase all its keys; it will then need the cable")
	}
	if r.Changeover != 0 {
		warnings, err := view(s, func(tx *store.Tx) ([]string, error) {
			holdings, err := tx.Holdings(radio.Ref)
			if err = cmp.Or(err, checkTrafficKeyset(r.Changeover)); err != nil {
				return nil, err
			}
			after := &record{tx, &radio, ledger.Ledger{Holdings: holdings}}
			for _, l := range letters {
				for _, key := range l.PendingMessage.Keys {
					after.Loaded(key)
				}
			}
			return cutOffs(after, r.Changeover)
		})
		if q.Details = append(q.Details, warnings...); err != nil {
			return err
		}
	}
	q.Routine = len(q.Details) == 0
	return officer.Ask(o, q)
}

// post numbers and seals letters, and doubts what they touch. The numbers
// are stored before any packet exists, so none is ever used twice.
func (s *Station) post(c *correspondent, letters []letter, detail string) (*operation, error) {
	return s.begin(&c.record, store.Entry{Action: "rekey", Radio: c.record.Name, Detail: detail}, func(r *record) (err error) {
		for i := range letters {
			l := &letters[i]
			r.Rekey.Number++
			l.Number, l.PendingMessage.ID, l.Built = r.Rekey.Number, l.Command.ID, r.Now
			if l.packet, err = c.Seal(l.Command, l.Number); err != nil {
				return err
			}
			r.Doubt(slotsIf(l.Command.ID == kmm.ZeroizeID))
			for _, key := range l.PendingMessage.Keys {
				if key.Key == 0 {
					r.Doubt(ledger.At(key.Slot()))
				} else {
					r.Sending(key)
				}
			}
			r.Rekey.Pending = append(r.Rekey.Pending, l.PendingMessage)
		}
		// Older messages are outside the radio's window.
		r.Rekey.Pending = r.Rekey.Pending[max(0, len(r.Rekey.Pending)-int(messageNumberPeriod)):]
		return nil
	})
}

// SendRekey delivers a radio's messages over UDP, a cable, or for sim:NAME
// the simulator's air, and records its acknowledgments.
func (s *Station) SendRekey(ctx context.Context, t Target, r Rekey) (results []RekeyResult, err error) {
	c, err := s.correspondent(r.Radio, r.Format)
	if err != nil {
		return nil, err
	}
	defer c.wipe()
	deliver, hangUp, err := s.courier(ctx, t)
	if err != nil {
		return nil, err
	}
	defer hangUp()
	letters, detail, err := s.greet(t.Officer, c, r, deliver)
	if err != nil {
		return nil, err
	}
	op, err := s.post(c, letters, detail)
	if err != nil {
		return nil, err
	}
	outcomes := make([][]RekeyResult, len(letters))
	var failure error
	for i, l := range letters {
		officer.Report(t.Officer, Progress{Step: "Rekeying", Done: i, Total: len(letters)})
		// A changeover to keys that did not all arrive would cut the radio off.
		if failure = cmp.Or(failure, ctx.Err()); failure != nil || l.Keyset != 0 && rekeyShortfall(results) != nil {
			outcomes[i] = c.results(l.PendingMessage, nil, keyloader.NotSent, "an earlier message failed")
		} else {
			var answer *rekey.Answer
			answer, failure = c.exchange(deliver, l)
			outcomes[i] = c.results(l.PendingMessage, answer, keyloader.Unknown, "no verified answer came; audit the radio, or send it again")
		}
		results = append(results, outcomes[i]...)
	}
	return results, op.end(cmp.Or(failure, rekeyShortfall(results)), detail, func(r *record) error {
		for i, l := range letters {
			settleMessage(r, l.PendingMessage, outcomes[i])
		}
		return nil
	})
}

// greet says hello, which may bring a reverse warm start, and composes the letters.
func (s *Station) greet(o Officer, c *correspondent, r Rekey, deliver delivery) (letters []letter, detail string, err error) {
	hello, err := deliver(c.Hello())
	if err != nil {
		return nil, "", fmt.Errorf("radio %q (RSI %d) does not answer: %w", c.record.Name, c.RSI, err)
	}
	ownTEK := c.TEK.Key
	reverse, err := c.ReadHello(hello)
	if err != nil {
		return nil, "", err
	}
	if reverse {
		officer.Tell(o, "radio %q had lost its own TEK, and made a reverse warm start", c.record.Name)
	}
	if reverse || r.WarmStart {
		defer ownTEK.Wipe()
	}
	letters, overrides, err := s.compose(o, c, r, reverse || r.WarmStart)
	if err == nil && r.WarmStart {
		var start rekey.Command
		start, err = c.WarmStart()
		letters = slices.Insert(letters, 0, letter{Command: start})
	}
	if err == nil {
		err = s.confirmRekey(o, c.record, r, letters)
	}
	return letters, c.describe(letters) + overrides, err
}

func (c *correspondent) exchange(deliver delivery, l letter) (*rekey.Answer, error) {
	packet, err := deliver(l.packet)
	if err != nil {
		return nil, fmt.Errorf("%w; if the radio has lost its own TEK, send again with a warm start", err)
	}
	answer, err := c.ReadAnswer(packet)
	if err != nil || answer.Number != l.Number {
		return nil, cmp.Or(err, errors.New("the answer is to another message"))
	}
	return &answer, nil
}
