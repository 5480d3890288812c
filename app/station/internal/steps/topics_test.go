package steps

import (
	"testing"

	. "keywright/internal/testkit"
	"keywright/store"
)

func TestErasuresOfManyKeysShareALine(t *testing.T) {
	topics := []Topic{
		unplannedTopic(store.Active, "Fire"),
		unplannedTopic(store.Compromised, "Pol 10"),
		unplannedTopic(store.Compromised, "Pol 9"),
		SameIDs,
	}
	Equal(t, []string{
		string(SameIDs),
		"erase active key Fire where it is not planned",
		"erase 2 compromised keys where they are not planned: Pol 9, Pol 10",
	}, Describe(topics))
}
