package steps

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/text"
	"keywright/store"
)

func unplannedTopic(status store.KeyStatus, key string) Topic {
	return Topic(fmt.Sprintf("erase %s key %s where it is not planned", status, key))
}

var unplanned = regexp.MustCompile(`^erase (\w+) key (.*) where it is not planned$`)

// Request is one line of a question, and the topics that a yes to it allows.
type Request struct {
	Words  string
	Topics []Topic
}

// Requests words topics for a question. Those that differ only in the key to
// erase share a line, so that a loss of many keys hides no other topic.
func Requests(topics []Topic) (requests []Request) {
	keys := map[store.KeyStatus][]string{}
	for _, topic := range topics {
		if parts := unplanned.FindStringSubmatch(string(topic)); parts != nil {
			status := store.KeyStatus(parts[1])
			keys[status] = append(keys[status], parts[2])
		} else {
			requests = append(requests, Request{Words: string(topic), Topics: []Topic{topic}})
		}
	}
	for _, status := range slices.Sorted(maps.Keys(keys)) {
		request := Request{Words: describeUnplanned(status, keys[status])}
		for _, key := range keys[status] {
			request.Topics = append(request.Topics, unplannedTopic(status, key))
		}
		requests = append(requests, request)
	}
	return requests
}

func describeUnplanned(status store.KeyStatus, keys []string) string {
	if len(keys) == 1 {
		return string(unplannedTopic(status, keys[0]))
	}
	slices.SortFunc(keys, text.Naturally)
	return fmt.Sprintf("erase %d %s keys where they are not planned: %s", len(keys), status, strings.Join(keys, ", "))
}
