package steps

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/internal/text"
	"keywright/store"
)

// Topic is a concern that many radios can share, so that a keying line can ask about it once.
type Topic struct {
	Kind message.Kind
	// Unplanned is set, with its Status, for the erasure of a key that no plan calls for.
	Unplanned string
	Status    store.KeyStatus
	// Text words any other topic.
	Text string
}

var (
	// Unshareable is for a concern that is asked about one radio, or not at all.
	Unshareable = Topic{}
	// SameIDs is for keys that another loader put under the IDs of this vault's.
	SameIDs = Topic{
		Kind: message.Overwrites,
		Text: "load our keys in place of those that another loader put there with the same SLN and key ID",
	}
	// Strays is for such keys in a radio whose plan does not allow them.
	Strays = Topic{
		Kind: message.Erases,
		Text: "erase one of our keys from a radio whose plan does not allow it, and log that as an incident",
	}
	// ErasesUnknown is for a sync that is told to.
	ErasesUnknown = Topic{
		Kind: message.Overwrites,
		Text: "erase every key that is neither ours nor marked as another owner's; it cannot be reloaded from here",
	}
	// undecided is for an unknown key that is to be kept, and has the slot of one of ours. No yes allows that step.
	undecided = Topic{Kind: message.LeftOut}
)

func topicf(kind message.Kind, format string, args ...any) Topic {
	return Topic{Kind: kind, Text: fmt.Sprintf(format, args...)}
}

func unplannedTopic(key *store.Key) Topic {
	return Topic{Kind: message.Erases, Unplanned: key.Name, Status: key.Status}
}

// Request is one line of a question, and the topics that a yes to it allows.
type Request struct {
	message.Item
	Topics []Topic
}

// Requests orders topics for a question. Those that differ only in the key to
// erase share a line, so that a loss of many keys hides no other topic.
func Requests(topics []Topic) (requests []Request) {
	unplanned := map[store.KeyStatus][]Topic{}
	for _, topic := range topics {
		if topic.Unplanned != "" {
			unplanned[topic.Status] = append(unplanned[topic.Status], topic)
		} else {
			requests = append(requests, Request{Item: message.Itemf(topic.Kind, "%s", topic.Text), Topics: []Topic{topic}})
		}
	}
	slices.SortFunc(requests, func(a, b Request) int { return strings.Compare(a.Text, b.Text) })
	for _, status := range slices.Sorted(maps.Keys(unplanned)) {
		requests = append(requests, Request{Item: describeUnplanned(status, unplanned[status]), Topics: unplanned[status]})
	}
	return requests
}

func describeUnplanned(status store.KeyStatus, topics []Topic) message.Item {
	var keys []string
	for _, topic := range topics {
		keys = append(keys, topic.Unplanned)
	}
	if len(keys) == 1 {
		item := message.Itemf(message.Erases, "erase %s key %s where it is not planned", status, keys[0])
		return message.OfKey(keys[0], item)
	}
	slices.SortFunc(keys, text.Naturally)
	return message.Itemf(message.Erases, "erase %d %s keys where they are not planned: %s",
		len(keys), status, strings.Join(keys, ", "))
}
