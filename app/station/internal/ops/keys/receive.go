package keys

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/importing"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/serialproto/threewire"
	"keywright/store"
)

// Reception shapes the taking of keys from another key loader.
type Reception struct {
	Groups []string
	// Issuer is the agency that issued the keys. Their successors are imported, never generated.
	Issuer    string
	FixParity bool
}

// Receipt is what became of a key that another key loader sent.
type Receipt string

// The receipts. All but the last were acknowledged.
const (
	KeyAdded Receipt = "added"
	// KeyUpdated is a key that the vault had, and that gained a group or an issuer.
	KeyUpdated Receipt = "updated"
	KeyPresent Receipt = "present"
	KeyRefused Receipt = "refused"
)

// ReceivedKey is one key that another key loader sent.
type ReceivedKey struct {
	Name string `json:"name"`
	p25.KeyInfo
	CheckValue keyloader.CheckValue `json:"check_value"`
	Result     Receipt              `json:"result"`
	// Reason says why it was refused.
	Reason string `json:"reason,omitempty"`
	// Warnings are about a key that was stored: that it is weak, or in the way of another.
	Warnings []string `json:"warnings,omitempty"`

	// status is what the loader is told.
	status kmm.Status
}

// ReceiveKeys plays a radio on a key fill adapter until another key loader has
// ended its exchange. Each key has an import's checks, and is acknowledged only
// once it is stored. The results are returned even with an error.
func ReceiveKeys(ctx context.Context, env base.Env, t visit.Target, reception Reception) ([]ReceivedKey, error) {
	if err := keyloader.CheckGroups(reception.Groups); err != nil {
		return nil, err
	}
	if err := checkIssuer(reception.Issuer); err != nil {
		return nil, err
	}
	errNoAdapter := fmt.Errorf("%s is not a key fill adapter; choose the port of the one that the loader is on", t.Port)
	if _, isUDP := visit.UDPAddress(t.Port); isUDP || strings.HasPrefix(t.Port, visit.SimPrefix) {
		return nil, errNoAdapter
	}
	conn, err := visit.Dial(ctx, t, env.Sims.Any)
	if err != nil {
		return nil, err
	}
	defer conn.Close(ctx)
	if conn.Adapter == nil {
		return nil, errNoAdapter
	}
	r := &receiver{Reception: reception, env: env, target: t}
	radio := kmm.Handler(keyloader.Receiver(r.take))
	if t.Trace != nil {
		radio = kmm.TraceHandler(radio, t.Trace)
	}
	message.Tell(t.Officer, message.Waiting,
		"waiting for the other key loader; have it load keys as it would into a radio")
	err = threewire.Answer(ctx, conn.Adapter, radio)
	return r.results, errors.Join(err, r.shortfall())
}

// receiver is one reception under way.
type receiver struct {
	Reception
	env     base.Env
	target  visit.Target
	results []ReceivedKey
}

func (r *receiver) shortfall() error {
	refused := slices.DeleteFunc(slices.Clone(r.results), func(k ReceivedKey) bool { return k.Result != KeyRefused })
	if len(refused) == 0 {
		return nil
	}
	var slots []string
	for _, key := range refused {
		slots = append(slots, key.Slot().String())
	}
	return fmt.Errorf("refused %d of %s: %s", len(refused), text.Count(len(r.results), "key"), text.Some(slots))
}

// take stores the keys of one message in one transaction, and only then gives their statuses.
func (r *receiver) take(offers []keyloader.Offer) (statuses []kmm.Status) {
	results, notes, err := r.store(offers)
	if err != nil {
		notes = nil
		results = nil
		for _, offer := range offers {
			results = append(results, r.refuse(offer, kmm.ModuleFailure, err))
		}
	}
	message.TellAll(r.target.Officer, message.Note, notes)
	for _, result := range results {
		statuses = append(statuses, result.status)
	}
	r.results = append(r.results, results...)
	message.Step(r.target.Officer, "Received "+text.Count(len(r.results), "key"))
	return statuses
}

func (r *receiver) store(offers []keyloader.Offer) (results []ReceivedKey, notes []string, err error) {
	err = r.env.Change(importAction, func(tx *store.Tx, entry *store.Entry) error {
		imported := importing.NewImported()
		im, err := newKeyImporter(tx, &imported)
		if err != nil {
			return err
		}
		for _, offer := range offers {
			result, err := r.admit(im, offer)
			if err != nil {
				return err
			}
			results = append(results, result)
		}
		notes = im.notes
		err = importing.FinishImport(imported, entry, false)
		entry.Detail += ", received from a key loader on " + r.target.Port
		return err
	})
	return results, notes, err
}

// admit returns an error only where the vault fails.
func (r *receiver) admit(im *keyImporter, offer keyloader.Offer) (ReceivedKey, error) {
	switch {
	case offer.Erase:
		return r.refuse(offer, kmm.NotDone, errors.New("it is an erasure, and a key loader erases nothing here")), nil
	case offer.Wrapped:
		return r.refuse(offer, kmm.CannotDecrypt, errors.New("it is wrapped under a KEK; send it without one")), nil
	}
	key := store.Key{Key: offer.Key, Issuer: r.Issuer}
	key.Name = offeredName(offer)
	key.Groups = slices.Clone(r.Groups)
	if r.FixParity && key.Algorithm.HasParity() && p25.EvenParityByte(key.Material) >= 0 {
		p25.FixParity(key.Material)
		im.note("the parity of key %q was fixed", key.Name)
	}
	warnings, err := key.Check()
	if err == nil {
		err = im.checkReceived(key)
	}
	if err != nil {
		return r.refuse(offer, kmm.NotDone, err), nil
	}
	im.notes = append(im.notes, warnings...)
	name, receipt, err := im.addAs(key, isInSamePlace)
	if receipt == KeyAdded {
		warnings = append(warnings, im.lastClashes...)
	}
	result := ReceivedKey{Name: name, KeyInfo: key.KeyInfo, CheckValue: key.Key.CheckValue(), Result: receipt}
	result.Warnings = warnings
	return result, err
}

// offeredName is the loader's name for a key, if it gave one that is safe to show.
func offeredName(offer keyloader.Offer) string {
	named := keyloader.Key{Name: text.Tidy(strings.TrimRight(offer.Name, "\x00"))}
	if !utf8.ValidString(offer.Name) || named.CheckNames() != nil || text.HoldsKey(named.Name) {
		return fmt.Sprint("SLN ", offer.SLN)
	}
	return named.Name
}

func (r *receiver) refuse(offer keyloader.Offer, status kmm.Status, reason error) ReceivedKey {
	return ReceivedKey{
		Name:    offeredName(offer),
		KeyInfo: offer.KeyInfo,
		Result:  KeyRefused,
		Reason:  r.env.Wording.Explain(reason),
		status:  status,
	}
}
