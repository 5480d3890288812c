package steps

import (
	"testing"

	"keywright/app/station/internal/message"
	. "keywright/internal/testkit"
	"keywright/store"
)

func TestErasuresOfManyKeysShareALine(t *testing.T) {
	topics := []Topic{
		{Kind: message.Erases, Status: store.Active, Unplanned: "Fire"},
		{Kind: message.Erases, Status: store.Compromised, Unplanned: "Pol 10"},
		{Kind: message.Erases, Status: store.Compromised, Unplanned: "Pol 9"},
		SameIDs,
	}
	Equal(t, []Request{
		{Item: message.Itemf(message.Overwrites, "%s", SameIDs.Text), Topics: []Topic{SameIDs}},
		{
			Item:   message.OfKey("Fire", message.Itemf(message.Erases, "erase active key Fire where it is not planned")),
			Topics: topics[:1],
		},
		{
			Item:   message.Itemf(message.Erases, "erase 2 compromised keys where they are not planned: Pol 9, Pol 10"),
			Topics: topics[1:3],
		},
	}, Requests(topics))
}
