package rekeying

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/store"
)

// rekeyOrder is a Rekey, with the slots and keys that it comes to.
type rekeyOrder struct {
	Rekey
	// renewsTEK ends the keys with the radio's lasting TEK.
	renewsTEK bool
	// risks are more reasons to ask first.
	risks []string

	erasures []store.PlacedKey
	secrets  visit.Secrets
}

// sealedMessage is one sealed message, and what its answer will settle.
type sealedMessage struct {
	message store.PendingMessage
	packet  []byte
}

// pendingRekey is an order whose intent is logged, and which awaits its outcome.
type pendingRekey struct {
	*visit.Operation
	messages []sealedMessage
	detail   string
}

// beginRekey asks the officer, and then seals the messages in the transaction that
// authorizes the keys and logs the intent. So the message numbers are stored
// before any packet leaves.
func beginRekey(env base.Env, o message.Officer, peer *otarPeer, ord rekeyOrder) (*pendingRekey, error) {
	q, err := records.View(env.Book, func(tx *store.Tx) (message.Question, error) {
		if err := ord.resolve(tx, o, peer); err != nil {
			return message.Question{}, err
		}
		return ord.question(tx, peer)
	})
	if err != nil {
		return nil, err
	}
	if err := message.Ask(o, q); err != nil {
		return nil, err
	}
	p := &pendingRekey{detail: ord.describe(peer)}
	intent := visit.Intent{Action: "rekey", Detail: p.detail}
	if len(ord.secrets.Keys) > 0 {
		intent.Secrets = &ord.secrets
	}
	intent.Prepare = func(r *records.Record, op *visit.Operation) (err error) {
		p.messages, err = ord.write(peer, r, op)
		return err
	}
	p.Operation, err = visit.Begin(env.Book, &peer.record, peer.record.Name, intent)
	if err != nil {
		return nil, err
	}
	message.Notify(o, p.Permit.Notices...)
	p.detail = strings.Join(append([]string{p.detail}, p.Permit.Overrides...), "; ")
	return p, nil
}

// resolve finds the slots and the keys.
func (ord *rekeyOrder) resolve(tx *store.Tx, o message.Officer, peer *otarPeer) (err error) {
	for _, slot := range keying.PlaceSlots(ord.Erase, keyring.Presumed(peer.record)) {
		ord.erasures = append(ord.erasures, ledger.Vacancy(slot))
	}
	if !ord.IsEmpty() {
		load := keying.Load{Selection: ord.Selection, AllowCompromised: ord.AllowCompromised}
		ord.secrets, err = keying.PlaceLoad(tx, load, o, peer.record)
		if err != nil {
			return err
		}
	}
	lasting := keyring.Placed(peer.tek, peer.tek.Keyset)
	if ord.renewsTEK && !ord.Zeroize && !slices.Contains(ord.secrets.Keys, lasting) {
		ord.secrets.Keys = append(ord.secrets.Keys, lasting)
	}
	ord.secrets.KEK = peer.kek.Ref
	return ord.check(peer)
}

func (ord *rekeyOrder) check(peer *otarPeer) error {
	hasKeys := len(ord.secrets.Keys) > 0
	isOnlyZeroize := !hasKeys && len(ord.erasures) == 0 && ord.Changeover == 0
	switch {
	case isOnlyZeroize && !ord.Zeroize:
		return errors.New("there is nothing to send; choose keys, or an erase, a changeover or a zeroize")
	case hasKeys && keyring.IsBarred(peer.record):
		return keyring.MayHaveSecrets(peer.record)
	case (hasKeys || ord.WarmStart) && peer.kek.Status != store.Active:
		return fmt.Errorf("the own KEK of radio %q is not active; attach the radio, and %w",
			peer.record.Name, remedy.SetUpRekey)
	case peer.record.Rekey.Unsure && !isOnlyZeroize:
		return fmt.Errorf("a restore may have forgotten message numbers that radio %q was sent, "+
			"so it can only be zeroized over the air; attach it, and %w", peer.record.Name, remedy.SetUpRekey)
	case ord.Changeover != 0:
		return keys.CheckTrafficKeyset(ord.Changeover)
	}
	return nil
}

// question is about what destroys keys or cuts radios off, and any other risks.
func (ord *rekeyOrder) question(tx *store.Tx, peer *otarPeer) (message.Question, error) {
	q := message.Question{Kind: message.Loads, Radio: peer.record.Name}
	q.Action = fmt.Sprintf("Rekey radio %q over the air", peer.record.Name)
	q.Items = message.Items(message.Warning, ord.risks...)
	for _, slot := range ord.Erase {
		message.Add(&q, message.Erases, "erase the key in %v", slot)
	}
	if ord.Zeroize {
		message.Add(&q, message.Erases, "erase all its keys; it will then need the cable")
	}
	if ord.Changeover != 0 {
		radio, err := records.Named(tx, peer.record.Name)
		if err != nil {
			return message.Question{}, err
		}
		after := radio.With(slices.Concat(ord.erasures, ord.secrets.Keys))
		warnings, err := keying.ChangeoverWarnings(tx, peer.ring, after, ord.Changeover)
		if err != nil {
			return message.Question{}, err
		}
		q.Items = append(q.Items, warnings...)
	}
	q.Routine = len(q.Items) == 0
	return q, nil
}

func (ord *rekeyOrder) describe(peer *otarPeer) string {
	var subjects []string
	if ord.WarmStart {
		subjects = append(subjects, kmm.WarmStartID.String())
	}
	if keys := slices.Concat(ord.erasures, ord.secrets.Keys); len(keys) > 0 {
		subjects = append(subjects, peer.subjects(store.PendingMessage{Keys: keys})...)
	}
	if ord.Changeover != 0 {
		subjects = append(subjects, kmm.ChangeoverID.String())
	}
	if ord.Zeroize {
		subjects = append(subjects, kmm.ZeroizeID.String())
	}
	return strings.Join(subjects, ", ")
}

// draft is a message that has no number yet.
type draft struct {
	command rekey.Command
	message store.PendingMessage
}

func (ord *rekeyOrder) drafts(peer *otarPeer, r *records.Record, op *visit.Operation) (drafts []draft, err error) {
	if ord.WarmStart {
		start, err := peer.WarmStart()
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, draft{command: start})
	}
	for _, erasure := range ord.erasures {
		message := store.PendingMessage{Keys: []store.PlacedKey{erasure}}
		drafts = append(drafts, draft{command: peer.Erase(erasure.Slot()), message: message})
	}
	commands, err := peer.Load(op.Keys)
	if err != nil {
		return nil, err
	}
	keys := ord.secrets.Keys
	for _, command := range commands {
		drafts = append(drafts, draft{command: command, message: store.PendingMessage{Keys: keys[:command.Keys]}})
		keys = keys[command.Keys:]
	}
	if ord.Changeover != 0 {
		command := rekey.Changeover(r.Value().Active(), ord.Changeover)
		drafts = append(drafts, draft{command: command, message: store.PendingMessage{Keyset: ord.Changeover}})
	}
	if ord.Zeroize {
		drafts = append(drafts, draft{command: rekey.Zeroize()})
	}
	return drafts, nil
}

// write numbers and seals the messages, and marks the slots that they touch as unknown.
func (ord *rekeyOrder) write(peer *otarPeer, r *records.Record, op *visit.Operation) ([]sealedMessage, error) {
	var sealed []sealedMessage
	drafts, err := ord.drafts(peer, r, op)
	if err != nil {
		return nil, err
	}
	for _, d := range drafts {
		m := d.message
		m.ID = d.command.ID
		m.Number = r.NextNumber()
		m.Built = r.Now
		m.File = ord.File
		packet, err := peer.Seal(d.command, m.Number)
		if err != nil {
			return nil, err
		}
		m.Digest = digestOf(packet)
		r.Post(m)
		sealed = append(sealed, sealedMessage{message: m, packet: packet})
	}
	return sealed, nil
}

func digestOf(packet []byte) string {
	const size = 8
	sum := sha256.Sum256(packet)
	return hex.EncodeToString(sum[:size])
}
