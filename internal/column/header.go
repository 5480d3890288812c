package column

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"keywright/internal/text"
)

// No header that we know is longer.
const maxHeader = 100

// synonyms make one word of the ways in which headers say a thing.
var synonyms = map[string]string{
	"receive": "rx", "receiver": "rx", "receiving": "rx", "recv": "rx", "rcv": "rx",
	"transmit": "tx", "transmitter": "tx", "transmitting": "tx", "xmit": "tx", "xmt": "tx",
	"freq": "frequency", "frq": "frequency",
	"ctcss": "tone", "pl": "tone", "tpl": "tone", "qt": "tone",
	"dtcs": "dcs", "dpl": "dcs", "dqt": "dcs", "cdcss": "dcs",
	"colour": "color",
	"no":     "number", "num": "number", "nr": "number", "nbr": "number",
	"ch": "channel", "chan": "channel",
	"tg": "talkgroup", "tgrp": "talkgroup",
	"identifier": "id",
	"rpt":        "repeater", "rptr": "repeater",
}

var notationWords = map[string]Notation{
	"hex": Hex, "hexadecimal": Hex, "dec": Decimal, "decimal": Decimal, "mhz": MHz, "khz": KHz, "hz": Hz,
	"0x": Hex, "monthfirst": MonthFirst, "dayfirst": DayFirst,
}

var (
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// These are words even where they are run together with another.
	joinedWords = regexp.MustCompile(`(?i)\b(rx|tx)|(mhz|khz|hex|decimal|dec)\b`)
	// The forms' frequency columns also hold the width.
	widthSuffix = regexp.MustCompile(`(?i)(freq\w*\W*(?:mhz\W*)?)n\W*(?:or\W*)?w\W*$`)
	aside       = regexp.MustCompile(`\([^)]*\)|\[[^]]*\]`)
)

// shorthands are the short ways in which a header gives a notation, or hints at its values.
var shorthands = []struct {
	pattern *regexp.Regexp
	word    string
}{
	{pattern: regexp.MustCompile(`(?i)[(\[] *(h|x|\$) *[)\]]|[-_ /]h$|\$$|\bbase[ -]?16\b`), word: " hex "},
	{pattern: regexp.MustCompile(`(?i)[(\[] *d *[)\]]|[-_]d$|\bbase[ -]?10\b`), word: " dec "},
	{pattern: regexp.MustCompile(`(?i)\bmm?[/.-]dd?[/.-]y+\b`), word: " monthfirst "},
	{pattern: regexp.MustCompile(`(?i)\bdd?[/.-]mm?[/.-]y+\b`), word: " dayfirst "},
	{pattern: regexp.MustCompile(`(?i)\by(es)? ?(/|or) ?no?\b`), word: " "},
}

// qualifiers add nothing to a header. Most say whose side it speaks of, where that is the side that is taken anyway.
var qualifiers = []string{"or", "mobile", "portable", "subscriber", "authorized", "authorised"}

// fold keeps only letters and digits, in lower case.
func fold(s string) string { return strings.Join(wordsOf(s), "") }

// isSameText compares two texts as fold has them, or exactly where they have no letter or digit.
func isSameText(a, b string) bool {
	if fold(a) == "" {
		return a != "" && a == b
	}
	return fold(a) == fold(b)
}

// wordsOf splits any text into its words, in lower case.
func wordsOf(s string) []string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToLower(s), isGap)
}

// headerWords also splits words that are run together, as in RxFreqMHz.
func headerWords(header string) []string {
	header = widthSuffix.ReplaceAllString(header, "$1")
	for _, short := range shorthands {
		header = short.pattern.ReplaceAllString(header, short.word)
	}
	header = strings.ReplaceAll(header, "_", " ")
	apart := func(word string) string { return " " + strings.ToLower(word) + " " }
	header = joinedWords.ReplaceAllStringFunc(header, apart)
	header = strings.ReplaceAll(header, "Hz", " hz")
	return wordsOf(wordBreak.ReplaceAllString(header, "$1 $2"))
}

// headerPhrase is a header's words as a phrase.
func headerPhrase(header string) string {
	return " " + strings.Join(headerWords(text.Shorten(header, maxHeader)), " ") + " "
}

func usualWord(word string) string { return cmp.Or(synonyms[word], word) }

// forms are the two keys under which a spelling is known: its letters, and its set of words.
func forms(words []string) []string {
	set := make([]string, len(words))
	for i, word := range words {
		set[i] = usualWord(word)
	}
	slices.Sort(set)
	return []string{strings.Join(words, ""), " " + strings.Join(slices.Compact(set), " ")}
}

// claim is a meaning that a column could have.
type claim struct {
	meaning  Meaning
	notation Notation
	basis    Basis
	// order is the meaning's place in the table, and rank the spelling's among its own.
	order, rank int
	loose       bool
}

// isFor reports whether a claim counts in a kind of table.
func (c claim) isFor(kind Kind) bool {
	if c.basis == ByHeader && kind != "" {
		return slices.Contains(entries[c.order].kinds, kind)
	}
	return slices.Contains(Meanings(kind), c.meaning)
}

// looseRank is where the ranks of loose spellings start.
const looseRank = 1000

// index has the claims that each form of each spelling makes. Harmless headers claim Ignore.
var index = sync.OnceValue(func() map[string][]claim {
	all := map[string][]claim{}
	add := func(spellings string, c claim) {
		for spelling := range strings.SplitSeq(spellings, ", ") {
			if spelling == "" {
				continue
			}
			c.rank++
			for _, form := range forms(strings.Fields(spelling)) {
				all[form] = append(all[form], c)
			}
		}
	}
	for order, e := range entries {
		add(e.spellings, claim{meaning: e.meaning, basis: ByHeader, order: order})
		add(e.loose, claim{meaning: e.meaning, basis: ByHeader, order: order, rank: looseRank, loose: true})
	}
	add(harmless, claim{meaning: Ignore, order: len(entries), loose: true})
	return all
})

// spelled lists what a header could mean, by precedence. It tries the header
// whole, then without its notation, then without what it has in brackets, then without qualifiers.
func spelled(header string) []claim {
	if len(header) > maxHeader {
		return nil
	}
	words := headerWords(header)
	bare, notation := withoutNotation(words)
	tries := [][]string{words, bare}
	if strings.Contains(header, "#") {
		tries = slices.Insert(tries, 0, append(slices.Clone(bare), "number"))
	}
	if asides := strings.Join(aside.FindAllString(header, -1), " "); asides != "" && !changesMeaning(asides) {
		short, _ := withoutNotation(headerWords(aside.ReplaceAllString(header, " ")))
		tries = append(tries, short)
	}
	isQualifier := func(word string) bool { return slices.Contains(qualifiers, word) }
	unqualified := slices.DeleteFunc(slices.Clone(bare), isQualifier)
	if len(unqualified) < len(bare) {
		tries = append(tries, unqualified)
	}
	if len(bare) == 0 && slices.Contains(hertz, notation) {
		tries = append(tries, []string{"rx"})
	}
	for _, try := range tries {
		if claims := lookUp(try, notation); len(claims) > 0 {
			return claims
		}
	}
	return nil
}

// changesMeaning finds the asides that are more than a hint at the values, as in Key (wrapped).
var changesMeaning = like(`(?s).*(wrap|crypt|old|prev|next|new|\b(rx|tx|in|out)\b|input|base|repeater).*`)

// vocabulary has, for each word of any spelling, the meanings that it helps to spell.
var vocabulary = sync.OnceValue(func() map[string][]Meaning {
	all := map[string][]Meaning{}
	for _, e := range append(slices.Clone(entries), entry{meaning: Ignore, spellings: harmless}) {
		for _, word := range wordsOf(e.spellings + " " + e.loose) {
			all[usualWord(word)] = append(all[usualWord(word)], e.meaning)
		}
	}
	return all
})

// isVague knows the words that say nothing of what a column holds.
var isVague = like(`.|\d+|or|and|of|to|by|on|is|type|number|id|value|code|channel|radio|data|optional|required`)

// contradicts reports whether a header has a word for something other than the meaning that its values suggest.
func contradicts(header string, meaning Meaning) bool {
	if (meaning == RX || meaning == Tone) && namesASide(header) || isOfAnother(headerPhrase(header)) {
		return true
	}
	words := strings.Fields(headerPhrase(header))
	return isOtherFeature(headerPhrase(header)) || slices.ContainsFunc(words, func(word string) bool {
		meanings := vocabulary()[usualWord(word)]
		return len(meanings) > 0 && !slices.Contains(meanings, meaning) && !isVague(word) && notationWords[word] == ""
	})
}

// isOfAnother finds the words that make a value another station's, or another period's.
var isOfAnother = anyOf(`base|repeater|rptr?|old|former|prev\w*|next|new`)

var namesASide = like(`(?s).*(tx|trans|xmit|send|input|uplink|direct|talk|encode|\bin\b|\bta\b).*`)

// isOnlyAHint reports whether the brackets of a number's header say nothing of its base,
// as in SLN (CKR) or SLN (1-4095).
func isOnlyAHint(asides string, meaning Meaning) bool {
	words := wordsOf(decimalRange.ReplaceAllString(asides, " "))
	return !slices.ContainsFunc(words, func(word string) bool {
		return !slices.Contains(vocabulary()[usualWord(word)], meaning) && !isPlainWord(word)
	})
}

var (
	decimalRange = regexp.MustCompile(`\b[01] ?(-|–|to) ?[1-9][\d,]*\b`)
	// isPlainWord is too long to be an abbreviation of a base, and is not a number in hex.
	isPlainWord = like(`p25|or|[a-z]{0,20}[g-z][a-z]{3,20}|[a-z]{3,20}[g-z][a-z]{0,20}`)
)

func namesBothBases(header string) bool {
	var found []Notation
	for _, word := range strings.Fields(headerPhrase(header)) {
		found = append(found, notationWords[word])
	}
	return slices.Contains(found, Hex) && slices.Contains(found, Decimal)
}

func withoutNotation(words []string) (bare []string, notation Notation) {
	for _, word := range words {
		if found, ok := notationWords[word]; ok {
			notation = found
		} else {
			bare = append(bare, word)
		}
	}
	return bare, notation
}

func lookUp(words []string, notation Notation) (claims []claim) {
	for _, form := range forms(words) {
		for _, c := range index()[form] {
			if slices.Contains(c.meaning.Notations(), notation) {
				c.notation = notation
			}
			claims = append(claims, c)
		}
	}
	slices.SortFunc(claims, claim.compare)
	return slices.CompactFunc(claims, func(a, b claim) bool { return a.order == b.order })
}

// compare puts the stronger claim first. Of two columns for one number, the decimal decides.
func (c claim) compare(other claim) int {
	strength := func(c claim) []int {
		basis := slices.Index([]Basis{ByChoice, ByPosition, ByHeader, ByValues, ""}, c.basis)
		inHex := slices.Index([]Notation{Hex}, c.notation)
		return []int{basis, c.order, c.rank / looseRank, inHex, c.rank}
	}
	return slices.Compare(strength(c), strength(other))
}
