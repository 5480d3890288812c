package snapshot_test

import (
	"testing"

	"keywright/app/gui/internal/snapshot"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/store"
)

func TestAKeyIsOfferedByItsLabelUnlessAnotherHasThat(t *testing.T) {
	key := func(name string, generation int) store.Key {
		return store.Key{Key: keyloader.Key{Name: name}, Generation: generation}
	}
	keys := []store.Key{key("Fire", 1), key("Fire (2)", 2), key("Tac (2)", 2), key("Tac (3)", 2)}
	records := snapshot.Records{Keys: keys}
	Equal(t, []string{"Fire", "Fire gen 2", "Tac (2)", "Tac (3)"}, records.KeyNames(func(store.Key) bool { return true }))
}
