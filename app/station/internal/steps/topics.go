package steps

import (
	"fmt"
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

// Describe words topics for a question. Those that differ only in the key to
// erase share a line, so that a loss of many keys hides no other topic.
func Describe(topics []Topic) (lines []string) {
	var statuses []string
	keys := map[string][]string{}
	for _, topic := range topics {
		parts := unplanned.FindStringSubmatch(string(topic))
		if parts == nil {
			lines = append(lines, string(topic))
			continue
		}
		status, key := parts[1], parts[2]
		if keys[status] == nil {
			statuses = append(statuses, status)
		}
		keys[status] = append(keys[status], key)
	}
	for _, status := range statuses {
		lines = append(lines, describeUnplanned(store.KeyStatus(status), keys[status]))
	}
	return lines
}

func describeUnplanned(status store.KeyStatus, keys []string) string {
	if len(keys) == 1 {
		return string(unplannedTopic(status, keys[0]))
	}
	slices.SortFunc(keys, text.Naturally)
	return fmt.Sprintf("erase %d %s keys where they are not planned: %s", len(keys), status, strings.Join(keys, ", "))
}
