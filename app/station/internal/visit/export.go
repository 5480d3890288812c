package visit

import (
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/text"
	"keywright/store"
)

// allowExport clears secrets for the far end, if that is another key loader.
// It returns the book to log them in, which names any second officer.
func (v *Visit) allowExport(secrets *Secrets) (records.Book, error) {
	if secrets == nil || v.Conn.Session == nil || !v.Conn.Session.Peer().KeyLoader {
		return v.Env.Book, nil
	}
	ring, err := records.View(v.Env.Book, records.Ring)
	if err != nil {
		return records.Book{}, err
	}
	keys := secrets.in(ring)
	var names []string
	for _, key := range keys {
		names = append(names, key.Name)
	}
	work := fmt.Sprintf("export to another key loader %s: %s", text.Count(len(names), "key"), text.Some(names))
	env, err := v.Env.Export(keys, roles.ToKeyLoader, work)
	secrets.isExport = true
	return env.Book, err
}

// in finds the keys' records. One that has none is left for [keyring.Ring.Permit] to refuse.
func (s Secrets) in(ring *keyring.Ring) (keys []store.Key) {
	for _, placed := range append([]store.PlacedKey{{Key: s.KEK}}, s.Keys...) {
		if key := ring.Key(placed.Key); key != nil {
			keys = append(keys, *key)
		}
	}
	return keys
}

// checkRoute asks the rule on keys leaving the vault, in the transaction that unseals them.
func (s Secrets) checkRoute(r *records.Record, ring *keyring.Ring) error {
	route := roles.RouteTo(r.Ref, ring.Kits())
	if s.isExport {
		route = roles.ToKeyLoader
	}
	if _, err := roles.ToSend(s.in(ring), route); err != nil {
		return err
	}
	return roles.Check(r.Tx.Officer(), roles.ToLoad(s.AllowCompromised))
}
