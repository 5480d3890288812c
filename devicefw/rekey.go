package devicefw

import (
	"slices"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/keywrap"
	"keywright/devicefw/otar"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Rekey answers an over-the-air packet: the UDP preamble, and a message. It
// returns nil for one that is not for this radio.
func (m *Module) Rekey(packet []byte) []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.rekey(keyLoader, packet)
}

// Hello returns the packet with which the radio asks its KMF for keys. If it
// has a KEK and no TEK for rekeying, that is a reverse warm start.
func (m *Module) Hello() []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.takesRekeying() {
		return nil
	}
	return m.hello(keyLoader, kmm.RekeyMe, unableToDecrypt)
}

func (m *Module) takesRekeying() bool {
	return m.permit(greet, keyLoader) == nil && m.state.Config.Rekey
}

func (m *Module) addressed(message kmm.Message) kmm.Message {
	message.Source = m.state.IndividualRSI()
	message.Destination = m.state.KMF.KMF
	return message
}

func (m *Module) plainPacket(message kmm.Message) []byte {
	return otar.Plain(m.addressed(message).Append(nil))
}

// rekey answers a packet that came over the air, or that someone forwarded.
func (m *Module) rekey(carrier role, packet []byte) []byte {
	preamble, message, err := dli.ParsePreamble(packet)
	if err != nil || !m.takesRekeying() {
		return nil
	}
	unlocked := m.permit(manageKeys, carrier) == nil
	encrypted := preamble.Algorithm != p25.Clear
	if encrypted && !unlocked {
		return nil
	}
	if encrypted {
		message, err = m.decryptPacket(preamble, message)
		if err != nil {
			return nil
		}
	}
	request, trailer, err := otar.Parse(message)
	rsi := slices.IndexFunc(m.state.RSIs, func(item kmm.RSIItem) bool { return item.RSI == request.Destination })
	if err != nil || rsi < 0 {
		return nil
	}
	var tek otar.TEK
	genuine := false
	if unlocked {
		tek, genuine = m.authenticate(message, request, trailer)
		defer tek.Key.Wipe()
	}
	switch {
	case encrypted && !genuine:
		// Any answer would tell whoever altered the packet how it decrypted.
		return nil
	case request.ID == kmm.HelloID:
		return m.hello(carrier, kmm.Identify, offerFormFor(request))
	case request.ID == kmm.CapabilitiesID:
		return m.plainPacket(m.applyMessage(m.state, keyLoader, request))
	case !unlocked:
		return m.plainPacket(refuse(request, kmm.NotDone))
	case !genuine:
		return m.plainPacket(refuse(request, kmm.BadMAC))
	}

	// The answer goes out under the RSIs that the message came in under.
	answer := m.addressed(kmm.Message{Numbered: true, Number: request.Number})
	reply := m.applyFromKMF(request, rsi, tek)
	answer.ID = reply.ID
	answer.Body = reply.Body
	signed, err := otar.Sign(answer, tek, trailer.Format)
	if err != nil || !encrypted {
		return otar.Plain(signed)
	}
	mi, err := m.freshMI()
	if err != nil {
		return nil
	}
	sealed, _ := otar.Encrypt(signed, tek, mi) // the same key has just decrypted
	return sealed
}

func (m *Module) decryptPacket(preamble dli.Preamble, payload []byte) ([]byte, error) {
	tek, found := m.rekeyTEK(preamble.KeyID)
	if !found {
		return nil, ErrNoKey
	}
	defer tek.Key.Wipe()
	return otar.Decrypt(preamble, payload, tek)
}

// rekeyTEK returns a copy of the TEK that is this radio's alone, or of a
// warm start's.
func (m *Module) rekeyTEK(id p25.KeyID) (otar.TEK, bool) {
	if m.warmTEK.Key.Len() > 0 && m.warmTEK.ID == id {
		return otar.TEK{ID: id, Key: m.warmTEK.Key.Clone()}, true
	}
	stored, found := m.state.Key(otar.TEKSlot)
	if !found || stored.KeyID != id {
		return otar.TEK{}, false
	}
	material, err := m.unwrap(stored)
	return otar.TEK{ID: id, Key: material}, err == nil
}

func (m *Module) uniqueKEK() (kmm.KeyName, p25.Secret, bool) {
	stored, found := m.state.WarmStartKEK()
	if !found {
		return kmm.KeyName{}, p25.Secret{}, false
	}
	material, err := m.unwrap(stored)
	return stored.KeyName(), material, err == nil
}

func (m *Module) authenticate(message []byte, request kmm.Message, trailer otar.Trailer) (otar.TEK, bool) {
	if request.Source != m.state.KMF.KMF || !request.Numbered {
		return otar.TEK{}, false
	}
	if request.ID != kmm.WarmStartID {
		tek, found := m.rekeyTEK(trailer.KeyID)
		return tek, found && otar.Verify(message, tek) == nil
	}
	name, kek, found := m.uniqueKEK()
	defer kek.Wipe()
	tek, err := otar.ReadWarmStart(message, name, kek)
	return tek, found && err == nil
}

// applyFromKMF checks an authenticated message's number, applies the message, and returns the reply.
// It stores the number in the same write as the effect, so that a power cut allows no replay.
func (m *Module) applyFromKMF(request kmm.Message, rsi int, tek otar.TEK) kmm.Message {
	ahead := request.Number - m.state.RSIs[rsi].Number
	if ahead == 0 || ahead > p25.MessageNumber(m.state.KMF.MNP) {
		return refuse(request, kmm.BadMessageNumber)
	}
	count := func(next *state.State) { next.RSIs[rsi].Number = request.Number }
	if request.ID == kmm.ZeroizeID {
		if m.zeroize(count) != nil {
			return refuse(request, kmm.ModuleFailure)
		}
		return kmm.Reply(kmm.ZeroizeReplyID, nil)
	}
	next := m.state.Clone()
	count(next)
	reply := refuse(request, kmm.NotDone)
	if request.ID == kmm.WarmStartID {
		done := kmm.KeyStatus{KeyName: kmm.KeyName{Algorithm: p25.AES256, KeyID: tek.ID}}
		ack := kmm.RekeyAck{Answers: request.ID, Keys: []kmm.KeyStatus{done}}
		reply = kmm.Reply(kmm.RekeyAckID, ack.Append(nil))
	} else if !carriesPlainKeys(request) {
		reply = m.applyMessage(next, keyLoader, request)
	}
	if reply.ID == kmm.RefusalID {
		// The number is spent all the same, or a replay might succeed later.
		next = m.state.Clone()
		count(next)
	}
	// A KMF restores the lasting TEK under the temporary one, and then goes on
	// under that. Any other change of the rekeying keys ends the temporary TEK.
	staysWarm := tek.Key.Equal(m.warmTEK.Key) && next.HasSameKEK(m.state)
	if m.commit(next) != nil {
		return refuse(request, kmm.ModuleFailure)
	}
	m.dropWarmTEK()
	if request.ID == kmm.WarmStartID || staysWarm {
		m.warmTEK = otar.TEK{ID: tek.ID, Key: tek.Key.Clone()}
	}
	return reply
}

func carriesPlainKeys(request kmm.Message) bool {
	switch request.ID {
	case kmm.RekeyID:
		body, _ := kmm.ParseRekey(request.Body) // its handler refuses a bad one
		return body.KEK.Algorithm == p25.Clear
	case kmm.ModifyKeyID:
		body, _ := kmm.ParseModifyKey(request.Body)
		setsKeys := slices.ContainsFunc(body.Items, func(item kmm.KeyItem) bool { return !item.Erase })
		return body.KEK.Algorithm == p25.Clear && setsKeys
	}
	return false
}

func (m *Module) hello(carrier role, wish kmm.Hello, form offerForm) []byte {
	_, hasTEK := m.state.Key(otar.TEKSlot)
	_, hasKEK := m.state.WarmStartKEK()
	if !hasKEK {
		wish = kmm.RekeyMeNoKEK
	} else if !hasTEK && m.permit(manageKeys, carrier) == nil {
		return m.reverseWarmStart(form)
	}
	return m.plainPacket(kmm.Reply(kmm.HelloID, []byte{byte(wish)}))
}

// offerForm encodes the body of a reverse warm start.
type offerForm func(kmm.OfferedKey) []byte

// offerFormFor knows a laptop of release 0.1.0 by its hello, which has no
// number. That laptop reads only a body like a rekey message's.
func offerFormFor(hello kmm.Message) offerForm {
	if hello.Numbered {
		return unableToDecrypt
	}
	return likeRekey
}

func unableToDecrypt(key kmm.OfferedKey) []byte {
	body := kmm.UnableToDecrypt{Lacks: kmm.KeyName{Algorithm: p25.AES256}, Status: kmm.CannotDecrypt, Offer: &key}
	return body.Append(nil)
}

func likeRekey(key kmm.OfferedKey) []byte {
	block := kmm.KeyBlock{Keyset: otar.TEKSlot.Keyset, Algorithm: key.Algorithm, Items: []kmm.KeyItem{key.KeyItem}}
	return kmm.Rekey{KEK: key.KEK, Keysets: []kmm.KeyBlock{block}}.Append(nil)
}

// reverseWarmStart offers the same temporary TEK each time, so that a
// stranger's hello cannot break a rekeying that is under way.
func (m *Module) reverseWarmStart(form offerForm) []byte {
	name, kek, found := m.uniqueKEK()
	defer kek.Wipe()
	if m.warmTEK.Key.Len() == 0 {
		material, err := m.generate(p25.AES256.KeySize())
		if err != nil {
			return nil
		}
		m.warmTEK = otar.TEK{ID: otar.WarmStartKeyID, Key: p25.NewSecret(material)}
	}
	wrapped, err := keywrap.Wrap(kek, m.warmTEK.Key)
	if !found || err != nil {
		return nil
	}
	body := form(kmm.OfferedKey{
		KEK:       name,
		Algorithm: p25.AES256,
		KeyItem:   kmm.KeyItem{SLN: otar.TEKSlot.SLN, KeyID: m.warmTEK.ID, Key: p25.NewSecret(wrapped)},
	})
	signed, err := otar.Sign(m.addressed(kmm.Reply(kmm.UnableToDecryptID, body)), m.warmTEK, otar.CMAC)
	if err != nil {
		return nil
	}
	return otar.Plain(signed)
}
