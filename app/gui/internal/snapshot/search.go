package snapshot

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/text"
	"keywright/store"
)

// Query is what the officer typed into a search.
type Query struct {
	// folded is words, without accents.
	words, folded string
	field         field
	// decimal and hex are its readings as a number, or -1.
	decimal, hex int
	saysHex      bool
	// isNumbered is set for words that end in a number, such as "station 1".
	isNumbered bool
}

// field is the number that a query's label names.
type field int

const (
	anyField field = iota
	slnField
	keyIDField
	radioIDField
)

func (q Query) mayMean(f field) bool { return q.field == f || q.field == anyField }

var labelled = regexp.MustCompile(`^(sln/ckr|sln|ckr|key ?id|kid|radio ?id|unit ?id|rid|rsi)[ :#]*((?:0x)?[0-9a-f]+)$`)

// ParseQuery takes part of a name, a number in decimal or hex, or one with its label, as in "CKR 17".
func ParseQuery(typed string) Query {
	q := Query{words: strings.ToLower(strings.Trim(typed, "\" \t"))}
	q.folded = text.Fold(q.words)
	digits := q.words
	if parts := labelled.FindStringSubmatch(q.words); parts != nil {
		digits = parts[2]
		switch parts[1][0] {
		case 's', 'c':
			q.field = slnField
		case 'k':
			q.field = keyIDField
		default:
			q.field = radioIDField
		}
	}
	digits, q.saysHex = strings.CutPrefix(digits, "0x")
	q.hex = parseNumber(digits, 16)
	q.decimal = parseNumber(digits, 10)
	if q.saysHex {
		q.decimal = q.hex
	}
	stem := strings.TrimRight(q.words, "0123456789")
	q.isNumbered = stem != "" && stem != q.words
	return q
}

func parseNumber(digits string, base int) int {
	n, err := strconv.ParseUint(digits, base, 31)
	if err != nil {
		return -1
	}
	return int(n)
}

// IsEmpty reports whether nothing was typed, which matches everything.
func (q Query) IsEmpty() bool { return q.words == "" }

// Match is how well something answers a query.
type Match int

// The matches, from the worst.
const (
	NoMatch Match = iota
	InPart
	// Wholly is all of a field that ends in a number, so that Station 1 is not Station 10.
	Wholly
	Exactly
)

// Key takes bare digits for a key ID in either base, since radios' software shows hex without saying so.
func (q Query) Key(key *store.Key) Match {
	hasSLN := int(key.SLN) == q.decimal && (q.field == slnField || q.field == anyField && !q.saysHex)
	hasID := (int(key.KeyID) == q.decimal || int(key.KeyID) == q.hex) && q.mayMean(keyIDField)
	isNamed := strings.EqualFold(key.Name, q.words) || strings.EqualFold(string(key.CheckValue), q.words)
	if hasSLN || hasID || isNamed && !q.IsEmpty() {
		return Exactly
	}
	parts := append([]string{key.Name, key.Label(), key.Issuer, string(key.Status)}, key.Groups...)
	if q.decimal < 0 { // or 2 would find every AES-256 key
		parts = append(parts, key.Algorithm.String())
	}
	return q.within(searchable(parts...))
}

// Radio matches any column of the roster.
func (q Query) Radio(r *Radio) Match {
	if q.isRadio(r) {
		return Exactly
	}
	return q.within(r.words)
}

func (q Query) isRadio(r *Radio) bool {
	hasID := q.decimal > 0 && (int(r.ID) == q.decimal || int(r.RSI) == q.decimal) && q.mayMean(radioIDField)
	isNamed := strings.EqualFold(r.Name, q.words) || strings.EqualFold(string(r.Serial), q.words) ||
		strings.EqualFold(r.AssetTag, q.words)
	return hasID || isNamed && !q.IsEmpty()
}

func (q Query) within(words string) Match {
	switch {
	case !strings.Contains(words, q.folded):
		return NoMatch
	case q.isNumbered && strings.Contains("\n"+words+"\n", "\n"+q.folded+"\n"):
		return Wholly
	}
	return InPart
}

func searchable(parts ...string) string { return text.Fold(strings.Join(parts, "\n")) }

// Find returns the items that match, the exact ones first, and how well the first does.
func Find[T any](items []T, match func(*T) Match) (found []*T, best Match) {
	var partial []*T
	for i := range items {
		m := match(&items[i])
		best = max(best, m)
		switch m {
		case Exactly, Wholly:
			found = append(found, &items[i])
		case InPart:
			partial = append(partial, &items[i])
		}
	}
	if best == Wholly {
		return found, best
	}
	return append(found, partial...), best
}

// Identify returns the radio of a name, or else those that have it as their serial or ID.
func (r *Records) Identify(typed string) (radios []*Radio) {
	q := ParseQuery(typed)
	for i := range r.Radios {
		radio := &r.Radios[i]
		if strings.EqualFold(radio.Name, q.words) {
			return []*Radio{radio}
		}
		if q.isRadio(radio) {
			radios = append(radios, radio)
		}
	}
	return radios
}

// Named returns the radios of those names, in the roster's order.
func (r *Records) Named(names []string) (radios []*Radio) {
	wanted := make(map[string]bool, len(names))
	for _, name := range names {
		wanted[name] = true
	}
	for i := range r.Radios {
		if wanted[r.Radios[i].Name] {
			radios = append(radios, &r.Radios[i])
		}
	}
	return radios
}

// Describe says which radio this is, for an officer who must be sure.
func (r *Radio) Describe() string {
	parts := []string{r.Name, r.Holder, string(r.Serial)}
	if r.ID != 0 {
		parts = append(parts, "Radio ID "+text.NonZero(r.ID))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
