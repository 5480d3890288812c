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
	Equal(t, []Request{
		{Words: string(SameIDs), Topics: []Topic{SameIDs}},
		{Words: "erase active key Fire where it is not planned", Topics: topics[:1]},
		{Words: "erase 2 compromised keys where they are not planned: Pol 9, Pol 10", Topics: []Topic{topics[2], topics[1]}},
	}, Requests(topics))
}
