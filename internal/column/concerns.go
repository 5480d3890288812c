package column

import (
	"regexp"
	"slices"
	"strings"

	"keywright/internal/text"
)

// concern is a reason for which a column must not go unread without the officer's word.
type concern struct {
	reason string
	kinds  []Kind
	// header is matched against the header's words, with a space round each.
	header *regexp.Regexp
	// shape looks at the column as a whole, and cell at each value.
	shape shape
	cell  func(string) bool
	// prose is cell for free text. It counts only where no column states each row's privacy.
	prose     func(string) bool
	suggested []Meaning
}

var concerns = []concern{
	{reason: "it holds what looks like a key", kinds: ofAll, cell: holdsKey, suggested: []Meaning{Key}},
	{
		reason: "it may bear on privacy", kinds: ofCalls,
		header: regexp.MustCompile(`crypt|secur|priva|strap|scrambl|cipher|key|algo| (en[ck]r?|sln|ckr|kid|alg|algid|` +
			`aes|des|adp|clear|coded|protected|protection|mode|sec) `),
		shape: hasPrivateModes,
		cell: like(`encrypted|enc|secure|private|strapped|forced|selectable|` +
			`p25 ?e|[adtm] enc|(aes|des|adp)[ -]?(256|ofb|xl)?`),
		prose: MentionsEncryption, suggested: []Meaning{Privacy, Mode, SLN, Remarks},
	},
	{
		reason: "it may bear on which keys a radio gets", kinds: ofRadios,
		header:    regexp.MustCompile(`crypt|key| (enc|sln|slns|ckr|ckrs) `),
		suggested: []Meaning{Groups},
	},
	{
		reason: "it may bear on where a key goes, or on what it is", kinds: ofKeys,
		header:    regexp.MustCompile(`keyset|wrap|crypt|algo| (set|kset|ks|kek|slot|sln|ckr|kid|alg|bank) `),
		suggested: []Meaning{Keyset, SLN, KeyID, Algorithm, KeyType},
	},
	{
		reason: "it may bear on a status", kinds: []Kind{Keys, Radios},
		header: regexp.MustCompile(`status|activ|lost|stolen|missing|retir|compromis|revok|expir|destroy|disposition|` +
			`decommission|disabled|enabled|inhibit|supersed|obsolete| (valid|in service|in use|current) `),
		cell:      mentionsStatus,
		suggested: []Meaning{Status},
	},
	{
		reason: "it may bear on the transmit frequency", kinds: ofChannels,
		header: regexp.MustCompile(`offset|duplex|uplink| (shift|split|input|dup) |` +
			` (tx|transmit|xmit|ptt) (.* )?(freq\w*|mhz|only|inhibit|\w*abled?|allowed|permit|ok) |^ (tx|transmit) $`),
		shape:     tellsTransmitSide,
		cell:      like(`dup[+-]|plus|minus|(rx|receive)[ -]only`),
		suggested: []Meaning{TX, Offset, Duplex, ReceiveOnly},
	},
	{
		reason: "it may hold tones", kinds: ofChannels,
		header:    regexp.MustCompile(`ctcss|dt?cs| (tone|pl|dpl|nac) `),
		shape:     most(isTone),
		suggested: []Meaning{TXTone, RXTone, Tone, NAC},
	},
}

func holdsKey(cell string) bool { return text.HoldsKey(cell) && !isGUID(cell) }

var isUsualOffset = like(`\+|[+-](0?[.,]60*|(3|5|30|45)([.,]0*)?)( ?mhz)?`)

func tellsTransmitSide(values []string) bool {
	return tellsFrequency(values) || some(isUsualOffset)(values)
}

// hasPrivateModes finds RadioReference's letters, with one for encryption among them.
func hasPrivateModes(values []string) bool {
	isPrivate := func(cell string) bool { return isGroupMode(cell) && strings.ContainsAny(cell, "eE") }
	return most(isGroupMode)(values) && some(isPrivate)(values)
}

func mentionsStatus(cell string) bool {
	return slices.ContainsFunc(wordsOf(cell), func(word string) bool {
		switch word {
		case "lost", "stolen", "missing", "retired", "compromised", "revoked", "expired", "destroyed", "inactive",
			"decommissioned", "superseded":
			return true
		}
		return false
	})
}

// raiseConcerns marks the unread columns about which the officer must decide.
func (l *layout) raiseConcerns(kind Kind, columns []Column) {
	has := func(meaning Meaning) bool {
		return slices.ContainsFunc(columns, func(c Column) bool { return c.Meaning == meaning })
	}
	statesPrivacy := has(Privacy) || kind == Talkgroups && has(Mode)
	for i := range columns {
		column := &columns[i]
		if column.Meaning != "" || column.Concern != "" || len(l.columns[i].sample) == 0 {
			continue
		}
		if kind == Units && !has(UnitID) && l.columns[i].mayMean(Talkgroup) {
			column.Concern = "its IDs could be of talkgroups or of radios"
			column.Suggested = []Meaning{Talkgroup, UnitID}
			continue
		}
		values := l.distinctValues(i)
		for _, c := range concerns {
			if slices.Contains(c.kinds, kind) && c.isRaised(l.columns[i], values, statesPrivacy) {
				column.Concern = c.reason
				column.Suggested = slices.DeleteFunc(slices.Clone(c.suggested), func(m Meaning) bool {
					return !slices.Contains(Meanings(kind), m)
				})
				break
			}
		}
	}
}

func (c candidate) mayMean(meaning Meaning) bool {
	return slices.ContainsFunc(c.claims, func(found claim) bool { return found.meaning == meaning })
}

func (c concern) isRaised(column candidate, values []string, statesPrivacy bool) bool {
	if c.cell != nil && slices.ContainsFunc(values, c.cell) {
		return true
	}
	if c.prose != nil && !statesPrivacy && slices.ContainsFunc(values, c.prose) {
		return true
	}
	if column.harmless {
		return false
	}
	words := " " + strings.Join(headerWords(text.Shorten(column.header, maxHeader)), " ") + " "
	return c.header != nil && c.header.MatchString(words) || c.shape != nil && c.shape(column.sample)
}

// distinctValues covers every row, since one lost radio may be the last.
func (l *layout) distinctValues(column int) (values []string) {
	seen := map[string]bool{"": true}
	for _, line := range l.data {
		if cell := line.Cell(column); !seen[cell] {
			seen[cell] = true
			values = append(values, cell)
		}
	}
	return values
}
