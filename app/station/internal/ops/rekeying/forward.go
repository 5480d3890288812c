package rekeying

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/sims"
	"keywright/app/station/internal/visit"
	"keywright/devicefw/sim"
	"keywright/internal/text"
	"keywright/keyloader/rekey"
	"keywright/serialproto/dli"
	"keywright/store"
)

// transport takes rekey packets to a radio, and brings back its answers.
type transport struct {
	deliver func(packet []byte) (answer []byte, err error)
	hangUp  func()
}

func openTransport(ctx context.Context, simulated *sims.Set, t visit.Target) (transport, error) {
	if address, isUDP := visit.UDPAddress(t.Port); isUDP {
		overUDP := func(packet []byte) ([]byte, error) { return dli.Send(ctx, address, packet) }
		return transport{deliver: overUDP, hangUp: func() {}}, nil
	}
	if name, isSim := strings.CutPrefix(t.Port, visit.SimPrefix); isSim && cmp.Or(t.Link, visit.Auto) == visit.Auto {
		_, err := simulated.Any(name)
		overTheAir := func(packet []byte) ([]byte, error) { return broadcast(simulated.Air(), packet) }
		return transport{deliver: overTheAir, hangUp: func() {}}, err
	}
	conn, err := visit.Dial(ctx, t, simulated.Any)
	if err != nil {
		return transport{}, err
	}
	if conn.Client != nil {
		err = errors.New("rekey messages go to a radio's key fill port, through an adapter, and this is its native port")
	} else {
		err = conn.BeginFill(ctx)
	}
	if err != nil {
		conn.Close(ctx)
		return transport{}, err
	}
	byCable := func(packet []byte) ([]byte, error) { return conn.Session.Forward(ctx, packet) }
	return transport{deliver: byCable, hangUp: func() { conn.Close(ctx) }}, nil
}

func broadcast(air *sim.Air, packet []byte) ([]byte, error) {
	if answer := air.Rekey(packet); answer != nil {
		return answer, nil
	}
	return nil, errors.New("nothing on the air answered")
}

// StoreRekey builds a radio's messages for someone else to forward. Its keys
// count as unknown until RecordRekey gets the answers.
func StoreRekey(env base.Env, o message.Officer, r Rekey) (bundle rekey.Bundle, err error) {
	if r.WarmStart {
		return bundle, errors.New("a warm start's key is not kept, so its answers could not be checked later; " +
			"send it directly")
	}
	peer, err := readPeerFor(env, r)
	if err != nil {
		return bundle, err
	}
	defer peer.wipe()
	ord := rekeyOrder{Rekey: r}
	if r.Changeover != 0 && !r.IsEmpty() {
		ord.risks = []string{"the carrier cannot read a refusal, so the changeover goes ahead even if a key is refused; " +
			"it is safer to store it once the keys are acknowledged"}
	}
	pending, err := beginRekey(env, o, peer, ord)
	if err != nil {
		return bundle, err
	}
	bundle.RSI = peer.RSI
	for _, m := range pending.messages {
		bundle.Parcels = append(bundle.Parcels, rekey.Parcel{Packet: m.packet})
	}
	detail := text.Count(len(pending.messages), "message") + " stored for forwarding, and not yet delivered"
	return bundle, pending.End(nil, detail, nil)
}

// Forward delivers a bundle's unanswered messages, and puts the answers in
// it. It needs no vault, and can read neither.
func Forward(ctx context.Context, simulated *sims.Set, t visit.Target, bundle *rekey.Bundle) error {
	carrier, err := openTransport(ctx, simulated, t)
	if err != nil {
		return err
	}
	defer carrier.hangUp()
	if err := simulated.SealListenersIfUnlocked(); err != nil {
		return err
	}
	for i := range bundle.Parcels {
		message.Report(t.Officer, message.Progress{Step: "Forwarding", Done: i, Total: len(bundle.Parcels)})
		parcel := &bundle.Parcels[i]
		if parcel.Answer != nil {
			continue
		}
		parcel.Answer, err = carrier.deliver(parcel.Packet)
		if err != nil {
			return fmt.Errorf("message %d: %w; check that this is the radio with RSI %d", i+1, err, bundle.RSI)
		}
	}
	return nil
}

// RecordRekey verifies the answers in a forwarded bundle, and records them.
func RecordRekey(env base.Env, bundle rekey.Bundle) (results []RekeyResult, err error) {
	peer, err := bundlePeer(env, bundle)
	if err != nil {
		return nil, err
	}
	defer peer.wipe()
	var failure error
	err = env.Change("record rekey answers", func(tx *store.Tx, entry *store.Entry) error {
		return records.Settle(tx, &peer.record, func(r *records.Record) error {
			results, failure = peer.settleBundle(r, bundle)
			if len(results) == 0 && failure == nil {
				return errors.New("the answers in this file were recorded already, or a cable visit has overtaken them")
			}
			entry.Radio = r.Name
			entry.Detail = text.Count(len(results), "result")
			if failure != nil {
				entry.Outcome = store.Failed
				entry.Detail += "; " + failure.Error()
			}
			return nil
		})
	})
	return results, errors.Join(failure, err)
}

func bundlePeer(env base.Env, bundle rekey.Bundle) (*otarPeer, error) {
	radios, err := fleet.Radios(env)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(radios, func(r store.Radio) bool { return r.RSI == bundle.RSI && len(r.Rekey.Pending) > 0 })
	if i < 0 {
		return nil, fmt.Errorf("no radio with RSI %d awaits answers; they were recorded already, "+
			"a cable visit has overtaken them, or the file is another vault's", bundle.RSI)
	}
	return readPeer(env, radios[i].Name, 0)
}

func (peer *otarPeer) settleBundle(r *records.Record, bundle rekey.Bundle) (results []RekeyResult, failure error) {
	var faults []error
	for n, parcel := range bundle.Parcels {
		answer, err := peer.ReadAnswer(parcel.Answer)
		if parcel.Answer == nil {
			err = errors.New("it has no answer yet; forward the file first")
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("message %d: %w", n+1, err))
			continue
		}
		i := slices.IndexFunc(r.Rekey.Pending, func(m store.PendingMessage) bool {
			isThisPacket := m.Digest == "" || m.Digest == digestOf(parcel.Packet)
			return isThisPacket && ledger.Fits(m, answer)
		})
		if i < 0 {
			continue
		}
		m := r.Rekey.Pending[i]
		outcomes := ledger.Read(m, answer)
		r.Settle(m, outcomes)
		results = append(results, peer.results(m, outcomes)...)
	}
	return results, errors.Join(append(faults, rekeyShortfall(results))...)
}
