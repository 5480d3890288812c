package rekeying

import (
	"cmp"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roles"
	"keywright/devicefw/otar"
	"keywright/internal/remedy"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
	"keywright/store"
)

// otarPeer is the radio at the far end of a rekey, with its own keys unsealed to
// read its answers. The keys that it is sent come only from [visit.Begin].
type otarPeer struct {
	rekey.Radio
	record   store.Radio
	ring     *keyring.Ring
	kek, tek *store.Key
	// lasting is the TEK's material, which a warm start replaces for a time.
	lasting p25.Secret
}

func (peer *otarPeer) wipe() {
	peer.KEK.Material.Wipe()
	peer.TEK.Key.Wipe()
	peer.lasting.Wipe()
}

// readPeerFor first checks that the officer may send the rekey.
func readPeerFor(env base.Env, r Rekey) (*otarPeer, error) {
	if err := env.Allow(roles.ToLoad(r.AllowCompromised)); err != nil {
		return nil, err
	}
	return readPeer(env, r.Radio, r.Format)
}

// readPeer takes a lost radio's compromised keys too, so that it can be zeroized.
func readPeer(env base.Env, name string, format otar.MACFormat) (*otarPeer, error) {
	return records.View(env.Book, func(tx *store.Tx) (peer *otarPeer, err error) {
		peer = &otarPeer{}
		peer.record, err = tx.Radio(name)
		if err != nil {
			return nil, err
		}
		peer.ring, err = records.Ring(tx)
		if err != nil {
			return nil, err
		}
		peer.kek, peer.tek = peer.ring.LatestOwn(peer.record.Ref)
		if peer.kek == nil || peer.tek == nil || peer.record.RSI == 0 || peer.record.Rekey.KMF == 0 {
			return nil, fmt.Errorf("radio %q is not set up for rekeying; attach it, and %w", peer.record.Name, remedy.SetUpRekey)
		}
		peer.Radio = rekey.Radio{RSI: peer.record.RSI, KMF: peer.record.Rekey.KMF, KEK: peer.kek.Key}
		peer.Format = cmp.Or(format, otar.CMAC)
		return peer, peer.unseal(tx)
	})
}

func (peer *otarPeer) unseal(tx *store.Tx) (err error) {
	peer.lasting, err = tx.Unseal(*peer.tek)
	if err != nil {
		return err
	}
	peer.TEK = otar.TEK{ID: peer.tek.KeyID, Key: peer.lasting}
	if peer.kek.Status == store.Active {
		peer.KEK.Material, err = tx.Unseal(*peer.kek)
	}
	return err
}

// subjects words what a message is about: each of its keys, or itself.
func (peer *otarPeer) subjects(m store.PendingMessage) (subjects []string) {
	for _, placed := range m.Keys {
		if key := peer.ring.Key(placed.Key); key != nil {
			subjects = append(subjects, fmt.Sprintf("key %q", key.Name))
		} else {
			subjects = append(subjects, fmt.Sprint("erase ", placed.Slot()))
		}
	}
	if subjects == nil {
		return []string{m.ID.String()}
	}
	return subjects
}

func (peer *otarPeer) results(m store.PendingMessage, outcomes []ledger.Outcome) (results []RekeyResult) {
	for i, subject := range peer.subjects(m) {
		outcome := outcomes[i]
		result := RekeyResult{Number: m.Number, What: subject, Result: outcome.Result, Reason: outcome.Reason}
		results = append(results, result)
	}
	return results
}
