package keyloader

import "keywright/serialproto/p25"

// Key is a key as an officer knows it.
type Key struct {
	Name string `json:"name"`
	// KeyInfo's keyset may be p25.ActiveKeyset.
	p25.KeyInfo
	// KEK is set for a key encryption key, and clear for a traffic key.
	KEK    bool     `json:"kek"`
	Groups []string `json:"groups"`
	// Material is the key itself.
	Material p25.Secret `json:"-"`
}
