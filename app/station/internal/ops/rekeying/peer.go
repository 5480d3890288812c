package rekeying

import (
	"cmp"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/devicefw/otar"
	"keywright/internal/remedy"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
	"keywright/store"
)

// otarPeer is one radio's side of the vault. It has the radio's own keys
// unsealed, to read its answers; no key is wrapped for it but at the door.
type otarPeer struct {
	rekey.Radio
	record   store.Radio
	ring     *keyring.Ring
	kek, tek *store.Key
	// lasting is the TEK's material, which a warm start puts aside.
	lasting p25.Secret
}

func (c *otarPeer) wipe() {
	c.KEK.Material.Wipe()
	c.TEK.Key.Wipe()
	c.lasting.Wipe()
}

// readPeer takes a lost radio's compromised keys too, so that it can be zeroized.
func readPeer(env base.Env, name string, format otar.MACFormat) (*otarPeer, error) {
	return records.View(env.Book, func(tx *store.Tx) (c *otarPeer, err error) {
		c = &otarPeer{}
		c.record, err = tx.Radio(name)
		if err != nil {
			return nil, err
		}
		c.ring, err = records.Ring(tx)
		if err != nil {
			return nil, err
		}
		c.kek, c.tek = c.ring.LatestOwn(c.record.Ref)
		if c.kek == nil || c.tek == nil || c.record.RSI == 0 || c.record.Rekey.KMF == 0 {
			return nil, fmt.Errorf("radio %q is not set up for rekeying; attach it, and %w", c.record.Name, remedy.SetUpRekey)
		}
		c.Radio = rekey.Radio{RSI: c.record.RSI, KMF: c.record.Rekey.KMF, KEK: c.kek.Key, Format: cmp.Or(format, otar.CMAC)}
		return c, c.unseal(tx)
	})
}

func (c *otarPeer) unseal(tx *store.Tx) (err error) {
	c.lasting, err = tx.Unseal(*c.tek)
	if err != nil {
		return err
	}
	c.TEK = otar.TEK{ID: c.tek.KeyID, Key: c.lasting}
	if c.kek.Status == store.Active {
		c.KEK.Material, err = tx.Unseal(*c.kek)
	}
	return err
}

// subjects words what a message is about: each of its keys, or itself.
func (c *otarPeer) subjects(m store.PendingMessage) (subjects []string) {
	for _, placed := range m.Keys {
		if key := c.ring.Key(placed.Key); key != nil {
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

func (c *otarPeer) results(m store.PendingMessage, outcomes []ledger.Outcome) (results []RekeyResult) {
	for i, subject := range c.subjects(m) {
		outcome := outcomes[i]
		result := RekeyResult{Number: m.Number, What: subject, Result: outcome.Result, Reason: outcome.Reason}
		results = append(results, result)
	}
	return results
}
