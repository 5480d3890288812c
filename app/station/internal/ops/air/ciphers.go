package air

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/air"
	"keywright/internal/secret"
	"keywright/store"
)

// ciphers unseals a key only when a recording names it.
type ciphers struct {
	env    base.Env
	mayUse bool
	// open has nil for a key that could not be used, and faults says why.
	open   map[store.KeyRef]air.Cipher
	faults []string
	used   []string
}

func (c *ciphers) get(key *store.Key) air.Cipher {
	cipher, isOpen := c.open[key.Ref]
	if isOpen || !c.mayUse {
		return cipher
	}
	cipher, err := c.unseal(key)
	if err != nil {
		c.faults = append(c.faults, fmt.Sprintf("key %q was not tried: %s", key.Label(), c.env.Wording.Explain(err)))
	} else {
		c.used = append(c.used, key.Name)
	}
	if c.open == nil {
		c.open = map[store.KeyRef]air.Cipher{}
	}
	c.open[key.Ref] = cipher
	return cipher
}

func (c *ciphers) unseal(key *store.Key) (air.Cipher, error) {
	material, err := records.View(c.env.Book, func(tx *store.Tx) (secret.Bytes, error) { return tx.Unseal(*key) })
	if err != nil {
		return nil, err
	}
	defer material.Wipe()
	return air.NewCipher(key.Algorithm, material)
}

func (c *ciphers) wipe() {
	for _, cipher := range c.open {
		if cipher != nil {
			cipher.Wipe()
		}
	}
}
