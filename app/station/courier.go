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
	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/dli"
	"keywright/store"
)

// delivery takes a rekey packet to a radio, and brings back its answer.
type delivery func(packet []byte) ([]byte, error)

func (d *Desk) courier(ctx context.Context, t Target) (_ delivery, hangUp func(), err error) {
	if address, isUDP := visit.UDPAddress(t.Port); isUDP {
		return func(packet []byte) ([]byte, error) { return dli.Send(ctx, address, packet) }, func() {}, nil
	}
	if name, isSim := strings.CutPrefix(t.Port, SimPrefix); isSim && cmp.Or(t.Link, Auto) == Auto {
		_, err := d.Sim(name, "")
		return func(packet []byte) ([]byte, error) {
			if answer := d.Air.Rekey(packet); answer != nil {
				return answer, nil
			}
			return nil, errors.New("nothing on the air answered")
		}, func() {}, err
	}
	l, err := d.dial(ctx, t)
	if err != nil {
		return nil, nil, err
	}

	if l.Client != nil {
		err = errors.New("rekey messages go to a radio's key fill port, through an adapter, and this is its native port")
	} else {
		err = l.BeginFill(ctx)
	}
	if err != nil {
		l.Close(ctx)
		return nil, nil, err
	}
	return func(packet []byte) ([]byte, error) { return l.Session.Forward(ctx, packet) }, func() { l.Close(ctx) }, nil
}

// StoreRekey builds a radio's messages for someone else to forward. Its keys
// count as unknown until RecordRekey gets the answers.
func (s *Station) StoreRekey(o Officer, r Rekey) (bundle rekey.Bundle, err error) {
	if r.WarmStart {
		return bundle, errors.New("a warm start's key is not kept, so its answers could not be checked later; send it directly")
	}
	c, err := s.correspondent(r.Radio, r.Format)
	if err != nil {
		return bundle, err
	}
	defer c.wipe()
	letters, overrides, err := s.compose(o, c, r, false)
	var risks []string
	if r.Changeover != 0 && !r.IsEmpty() {
		risks = append(risks, "the carrier cannot read a refusal, so the changeover goes ahead even if a key is refused; it is safer to store it once the keys are acknowledged")
	}
	if err == nil {
		err = s.confirmRekey(o, c.record, r, letters, risks...)
	}
	if err != nil {
		return bundle, err
	}
	op, err := s.post(c, letters, c.describe(letters)+overrides)
	if err != nil {
		return bundle, err
	}
	bundle.RSI = c.RSI
	for _, l := range letters {
		bundle.Parcels = append(bundle.Parcels, rekey.Parcel{Packet: l.packet})
	}
	return bundle, op.end(nil, text.Count(len(letters), "message")+" stored for forwarding, and not yet delivered", func(*record) error { return nil })
}

// Forward delivers a bundle's unanswered messages, and puts the answers in
// it. It needs no vault, and can read neither.
func (d *Desk) Forward(ctx context.Context, t Target, bundle *rekey.Bundle) error {
	deliver, hangUp, err := d.courier(ctx, t)
	if err != nil {
		return err
	}
	defer hangUp()
	for i := range bundle.Parcels {
		officer.Report(t.Officer, Progress{Step: "Forwarding", Done: i, Total: len(bundle.Parcels)})
		if parcel := &bundle.Parcels[i]; parcel.Answer == nil {
			if parcel.Answer, err = deliver(parcel.Packet); err != nil {
				return fmt.Errorf("message %d: %w; check that this is the radio with RSI %d", i+1, err, bundle.RSI)
			}
		}
	}
	return nil
}

// RecordRekey verifies the answers in a forwarded bundle, and records them.
func (s *Station) RecordRekey(bundle rekey.Bundle) (results []RekeyResult, err error) {
	radios, err := s.Radios()
	i := slices.IndexFunc(radios, func(r store.Radio) bool { return r.RSI == bundle.RSI && len(r.Rekey.Pending) > 0 })
	if err != nil || i < 0 {
		return nil, cmp.Or(err, fmt.Errorf("no radio with RSI %d awaits answers; they were recorded already, or the file is another vault's", bundle.RSI))
	}
	c, err := s.correspondent(radios[i].Name, 0)
	if err != nil {
		return nil, err
	}
	defer c.wipe()
	var faults []error
	err = s.change("record rekey answers", func(tx *store.Tx, entry *store.Entry) error {
		return editRecord(tx, &c.record, true, func(r *record) error {
			for n, parcel := range bundle.Parcels {
				answer, err := c.ReadAnswer(parcel.Answer)
				if parcel.Answer == nil {
					err = errors.New("it has no answer yet; forward the file first")
				}
				if err != nil {
					faults = append(faults, fmt.Errorf("message %d: %w", n+1, err))
				} else if i := slices.IndexFunc(r.Rekey.Pending, func(m store.PendingMessage) bool { return m.Number == answer.Number }); i >= 0 {
					m := r.Rekey.Pending[i]
					outcomes := c.results(m, &answer, keyloader.Unknown, "the answer does not fit the message")
					settleMessage(r, m, outcomes)
					results = append(results, outcomes...)
				}
			}
			if len(results)+len(faults) == 0 {
				return errors.New("the answers in this file were recorded already")
			}
			entry.Radio, entry.Detail = r.Name, text.Count(len(results), "result")
			if failure := errors.Join(append(faults, rekeyShortfall(results))...); failure != nil {
				entry.Outcome, entry.Detail = store.Failed, entry.Detail+"; "+failure.Error()
			}
			return nil
		})
	})
	return results, errors.Join(append(faults, rekeyShortfall(results), err)...)
}
