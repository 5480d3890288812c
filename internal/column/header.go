package column

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// No header that we know is longer.
const maxHeader = 100

// synonyms make one word of the ways in which headers say a thing.
var synonyms = map[string]string{
	"receive": "rx", "receiver": "rx", "receiving": "rx", "recv": "rx", "rcv": "rx",
	"transmit": "tx", "transmitter": "tx", "transmitting": "tx", "xmit": "tx", "xmt": "tx",
	"freq": "frequency", "frq": "frequency",
	"ctcss": "tone", "pl": "tone", "tpl": "tone",
	"dtcs": "dcs", "dpl": "dcs",
	"no": "number", "num": "number", "nr": "number", "nbr": "number",
	"ch": "channel", "chan": "channel",
	"tg": "talkgroup", "tgrp": "talkgroup",
	"identifier": "id",
	"rpt":        "repeater", "rptr": "repeater",
}

var notationWords = map[string]Notation{
	"hex": Hex, "hexadecimal": Hex, "dec": Decimal, "decimal": Decimal, "mhz": MHz, "khz": KHz, "hz": Hz,
}

var (
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// These are words even where they are run together with another.
	joinedWords = regexp.MustCompile(`(?i)\b(rx|tx)|(mhz|khz|hex|decimal|dec)\b`)
	// The forms' frequency columns also hold the width.
	widthSuffix = regexp.MustCompile(`(?i)(freq\w*\W*(?:mhz\W*)?)n\W*(?:or\W*)?w\W*$`)
	aside       = regexp.MustCompile(`\([^)]*\)|\[[^]]*\]`)
)

// fold keeps only letters and digits, in lower case.
func fold(s string) string { return strings.Join(wordsOf(s), "") }

// wordsOf splits any text into its words, in lower case.
func wordsOf(s string) []string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToLower(s), isGap)
}

// headerWords also splits words that are run together, as in RxFreqMHz.
func headerWords(header string) []string {
	header = widthSuffix.ReplaceAllString(header, "$1")
	header = strings.ReplaceAll(header, "_", " ")
	apart := func(word string) string { return " " + strings.ToLower(word) + " " }
	header = joinedWords.ReplaceAllStringFunc(header, apart)
	header = strings.ReplaceAll(header, "Hz", " hz")
	return wordsOf(wordBreak.ReplaceAllString(header, "$1 $2"))
}

// forms are the two keys under which a spelling is known: its letters, and its set of words.
func forms(words []string) []string {
	set := make([]string, len(words))
	for i, word := range words {
		set[i] = word
		if usual, ok := synonyms[word]; ok {
			set[i] = usual
		}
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
// whole, then without its notation, then without what it has in brackets.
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
	return slices.CompactFunc(claims, func(a, b claim) bool { return a.meaning == b.meaning })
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
