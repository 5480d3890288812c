package store

import (
	"encoding/hex"
	"slices"

	"keywright/serialproto/p25"
)

// generation names a data key, and so the list of officers that came with it.
//
// Each envelope lists the generations before its own. Only someone who held a
// data key can work out its name, so a former officer cannot write an envelope
// that claims to follow their removal, as they could with a counter.
type generation string

func generationOf(key p25.Secret) generation {
	const size = 16
	return generation(hex.EncodeToString(derive(key, "keywright vault generation 4").Reveal()[:size]))
}

// lineage lists generations of the two data keys.
type lineage struct {
	records, secrets []generation
}

func (l lineage) join(other lineage) lineage {
	union := func(a, b []generation) []generation {
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	}
	return lineage{records: union(l.records, other.records), secrets: union(l.secrets, other.secrets)}
}

// lineage has the present generations and all before them. Format 3 listed none, but kept the log's former keys.
func (a *access) lineage() lineage {
	own := lineage{records: []generation{generationOf(a.signing)}}
	for _, former := range a.formerLogs {
		own.records = append(own.records, generationOf(former.signing))
	}
	if a.sealing.Len() > 0 {
		own.secrets = []generation{generationOf(a.sealing)}
	}
	return own.join(a.ancestors)
}

// descendsFrom is also true of the same data keys. It needs both lines where
// both were kept, since an auditor can write the envelope of records.
func (a *access) descendsFrom(other *access) bool {
	ours := a.lineage()
	if len(other.ancestors.secrets) > 0 && !slices.Contains(ours.secrets, generationOf(other.sealing)) {
		return false
	}
	return slices.Contains(ours.records, generationOf(other.signing))
}
