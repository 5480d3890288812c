// Package rekey builds one radio's over-the-air rekeying messages, and reads
// its answers.
//
// Keys are wrapped under the radio's own KEK. Each message is numbered, and
// authenticated and encrypted under a traffic key that is the radio's alone,
// so whoever carries it can neither read it nor change it.
package rekey

import (
	"cmp"
	"errors"
	"fmt"

	"keywright/devicefw/keywrap"
	"keywright/devicefw/otar"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// maxBody lets a packet fit inside one forwarded key fill message.
const maxBody = kmm.MaxSize - 2*kmm.HeaderSize - dli.PreambleSize - 2 - otar.TrailerSize

// Radio is what the laptop shares with one radio.
type Radio struct {
	RSI, KMF p25.RSI
	KEK      keyloader.Key
	TEK      otar.TEK
	Format   otar.MACFormat
}

// Command is a message that has no number yet.
type Command struct {
	ID   kmm.ID
	Body []byte
	// Keys counts the keys that it sets.
	Keys int
}

func (r Radio) kekName() kmm.KeyName {
	return kmm.KeyName{Algorithm: r.KEK.Algorithm, KeyID: r.KEK.KeyID}
}

// Load wraps placed keys into as few commands as fit, keeping their order.
func (r Radio) Load(keys []keyloader.Key) (commands []Command, err error) {
	const blockOverhead = 5
	body := kmm.Rekey{KEK: r.kekName()}
	room := 0
	for _, key := range keys {
		wrapped, err := keywrap.Wrap(r.KEK.Material, key.Material)
		if err != nil {
			return nil, fmt.Errorf("key %q cannot be sent over the air: %w; load it by cable", key.Name, err)
		}
		if blockOverhead+kmm.ItemOverhead+len(wrapped) > room {
			commands = append(commands, Command{ID: kmm.RekeyID})
			body.Keysets = nil
		}
		if !joinsLastBlock(body, key, len(wrapped)) {
			body.Keysets = append(body.Keysets, kmm.KeyBlock{Keyset: key.Keyset, Algorithm: key.Algorithm})
		}
		item := kmm.KeyItem{SLN: key.SLN, KeyID: key.KeyID, KEK: key.KEK, Key: p25.NewSecret(wrapped)}
		block := &body.Keysets[len(body.Keysets)-1]
		block.Items = append(block.Items, item)

		command := &commands[len(commands)-1]
		command.Body = body.Append(nil)
		command.Keys++
		room = maxBody - len(command.Body)
	}
	return commands, nil
}

func joinsLastBlock(body kmm.Rekey, key keyloader.Key, wrappedSize int) bool {
	if len(body.Keysets) == 0 {
		return false
	}
	last := body.Keysets[len(body.Keysets)-1]
	return last.Keyset == key.Keyset && last.Algorithm == key.Algorithm && last.Items[0].Key.Len() == wrappedSize
}

// Erase empties a slot.
func (r Radio) Erase(slot p25.Slot) Command {
	body := kmm.ModifyKey{KEK: r.kekName(), KeyBlock: kmm.EraseBlock(slot.Keyset, slot.SLN)}
	return Command{ID: kmm.ModifyKeyID, Body: body.Append(nil)}
}

// Changeover makes another keyset active.
func Changeover(from, to p25.Keyset) Command {
	return Command{ID: kmm.ChangeoverID, Body: kmm.Changeover{{Old: from, New: to}}.Append(nil)}
}

// Zeroize erases all keys, those for rekeying too.
func Zeroize() Command { return Command{ID: kmm.ZeroizeID} }

// WarmStart makes a temporary TEK the radio's for the messages that follow,
// and returns the command that gives it.
func (r *Radio) WarmStart() (Command, error) {
	key := keyloader.Key{Material: secret.Random(p25.AES256.KeySize())}
	key.KeyInfo = p25.KeyInfo{
		Keyset:    otar.TEKSlot.Keyset,
		SLN:       otar.TEKSlot.SLN,
		Algorithm: p25.AES256,
		KeyID:     otar.WarmStartKeyID,
	}
	commands, err := r.Load([]keyloader.Key{key})
	if err != nil {
		return Command{}, err
	}
	r.TEK = otar.TEK{ID: key.KeyID, Key: key.Material}
	return Command{ID: kmm.WarmStartID, Body: commands[0].Body}, nil
}

func (r Radio) message(id kmm.ID, body []byte) kmm.Message {
	return kmm.Message{ID: id, ReplyNow: true, Destination: r.RSI, Source: r.KMF, Body: body}
}

// Seal makes a command's packet. A warm start alone is not encrypted, since
// the radio does not have its TEK yet; the key in it is wrapped.
func (r Radio) Seal(c Command, number p25.MessageNumber) ([]byte, error) {
	m := r.message(c.ID, c.Body)
	m.Numbered = true
	m.Number = number
	signed, err := otar.Sign(m, r.TEK, r.Format)
	if err != nil || c.ID == kmm.WarmStartID {
		return otar.Plain(signed), err
	}
	var mi p25.MI
	for mi == (p25.MI{}) {
		copy(mi[:], secret.Random(8).Reveal())
	}
	return otar.Encrypt(signed, r.TEK, mi)
}

// Hello returns the packet that asks a radio to identify itself, and to say whether it has its
// rekeying keys. It needs no key.
func (r Radio) Hello() []byte {
	m := r.message(kmm.HelloID, []byte{byte(kmm.Identify)})
	// The radio does not check the number. Without one, it would offer a reverse warm start in the form of
	// release 0.1.0.
	m.Numbered = true
	return otar.Plain(m.Append(nil))
}

// ReadHello reads the answer to Hello. A radio with no TEK offers a temporary
// one (a reverse warm start), which becomes r's.
func (r *Radio) ReadHello(packet []byte) (reverseWarmStart bool, err error) {
	_, message, err := dli.ParsePreamble(packet)
	if err != nil {
		return false, err
	}
	m, _, err := otar.Parse(message)
	switch {
	case err != nil:
		return false, err
	case m.ID == kmm.HelloID && len(m.Body) == 1 && kmm.Hello(m.Body[0]) == kmm.RekeyMeNoKEK:
		return false, errors.New("the radio has no KEK, as after a zeroize; set up its rekeying again by cable")
	case m.ID == kmm.HelloID:
		return false, nil
	}
	tek, err := otar.ReadWarmStart(message, r.kekName(), r.KEK.Material)
	if err != nil || m.ID != kmm.UnableToDecryptID {
		return false, errors.New("the radio's answer is not under its KEK; set up its rekeying again by cable")
	}
	r.TEK = tek
	return true, nil
}

// Answer is a radio's authenticated reply to a message.
type Answer struct {
	Number p25.MessageNumber
	// Statuses has one for each key, or one for a command without keys.
	Statuses []kmm.Status
	// Refusal is set where the whole message was declined.
	Refusal kmm.Status

	// ID is the kind of reply.
	ID kmm.ID
	// Answers is the command that a refusal or a key acknowledgment names.
	Answers kmm.ID
	// Keys are those of a key acknowledgment, in the order of Statuses.
	Keys []kmm.KeyName
	// Changeover is the body of a changeover's reply.
	Changeover kmm.Changeover
}

// ReadAnswer fails unless the packet verifies as this radio's.
func (r Radio) ReadAnswer(packet []byte) (Answer, error) {
	preamble, payload, err := dli.ParsePreamble(packet)
	if err != nil {
		return Answer{}, err
	}
	message, err := otar.Decrypt(preamble, payload, r.TEK)
	if err != nil {
		return Answer{}, err
	}
	m, _, _ := otar.Parse(message) // Verify fails too if this does
	refusal, notRefusal := kmm.ParseRefusal(m.Body)
	refused := m.ID == kmm.RefusalID && notRefusal == nil
	if err := otar.Verify(message, r.TEK); err != nil || m.Source != r.RSI || !m.Numbered {
		if refused {
			return Answer{}, fmt.Errorf("an answer that could not be verified says: %v", refusal.Status)
		}
		return Answer{}, errors.New("the answer could not be verified as this radio's")
	}
	answer := Answer{Number: m.Number, ID: m.ID}
	switch {
	case refused:
		answer.Refusal = cmp.Or(refusal.Status, kmm.NotDone)
		answer.Answers = refusal.Refused
	case m.ID == kmm.RekeyAckID:
		ack, err := kmm.ParseRekeyAck(m.Body)
		answer.Answers = ack.Answers
		for _, key := range ack.Keys {
			answer.Keys = append(answer.Keys, key.KeyName)
			answer.Statuses = append(answer.Statuses, key.Status)
		}
		return answer, err
	case m.ID == kmm.ChangeoverReplyID:
		answer.Statuses = []kmm.Status{kmm.Done}
		answer.Changeover, err = kmm.ParseChangeover(m.Body)
		return answer, err
	default:
		answer.Statuses = itemStatuses(m)
	}
	return answer, nil
}

// itemStatuses reads the replies that have a status for each key or keyset.
// Any other reply says that all was done.
func itemStatuses(m kmm.Message) (statuses []kmm.Status) {
	switch m.ID {
	case kmm.DeleteKeyReplyID:
		keys, err := kmm.ParseKeyStatuses(m.Body)
		if err != nil {
			ack, _ := kmm.ParseRekeyAck(m.Body) // as a radio of release 0.1.0 answers
			keys = ack.Keys
		}
		for _, key := range keys {
			statuses = append(statuses, key.Status)
		}
		return statuses
	case kmm.DeleteKeysetReplyID, kmm.NameKeysetReplyID:
		keysets, err := kmm.ParseKeysetStatuses(m.Body)
		if err != nil {
			break // one keyset with no count, which is named only when done
		}
		for _, keyset := range keysets {
			statuses = append(statuses, keyset.Status)
		}
		return statuses
	}
	return []kmm.Status{kmm.Done}
}
