package help

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"keywright/internal/text"
)

// section is a heading, and what stands under it as far as the next.
type section struct {
	place string
	// title is the page's, and then the heading.
	title    passage
	passages []passage
}

// passage is a block's text, and that text as words to search.
type passage struct {
	text  string
	words []string
}

func newPassage(words string) passage { return passage{text: words, words: splitWords(words)} }

// hit is a section that answers a search.
type hit struct {
	*section
	excerpt string
	// found counts the search's words that are in the section, and inTitle those in its title.
	found, inTitle int
}

func readSections(withCommands bool) []*section {
	var sections []*section
	for _, name := range pages {
		if isAboutCommands(name) && !withCommands {
			continue
		}
		var current *section
		for _, b := range readBlocks(name, withCommands) {
			if b.anchor == "" {
				current.passages = append(current.passages, newPassage(b.String()))
				continue
			}
			title := titleOf(name)
			if current != nil {
				title += " › " + b.String()
			}
			current = &section{place: name + "#" + b.anchor, title: newPassage(title)}
			sections = append(sections, current)
		}
	}
	return sections
}

func splitWords(words string) []string {
	isBetween := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(text.Fold(words), isBetween)
}

// stemsOf drops common endings, so that "rotating" finds "rotation".
func stemsOf(typed string) []string {
	const shortest = 3
	stems := splitWords(typed)
	for i, word := range stems {
		for _, ending := range []string{"ing", "ion", "ed", "es", "e", "s"} {
			if stem, ok := strings.CutSuffix(word, ending); ok && len(stem) >= shortest {
				stems[i] = stem
				break
			}
		}
	}
	return stems
}

// countStems counts those that begin a word of some passage. So "RSI" is not found in "version".
func countStems(stems []string, passages ...passage) int {
	count := 0
	for _, stem := range stems {
		begins := func(word string) bool { return strings.HasPrefix(word, stem) }
		if slices.ContainsFunc(passages, func(p passage) bool { return slices.ContainsFunc(p.words, begins) }) {
			count++
		}
	}
	return count
}

// search returns the sections that have the most of the typed words. Those with
// the words in their title come first, and otherwise the manual's order stands.
func search(sections []*section, typed string) []hit {
	stems := stemsOf(typed)
	var hits []hit
	most := 1
	for _, s := range sections {
		h := hit{section: s, inTitle: countStems(stems, s.title)}
		h.found = countStems(stems, append([]passage{s.title}, s.passages...)...)
		if h.found >= most {
			most = h.found
			h.excerpt = s.bestPassage(stems)
			hits = append(hits, h)
		}
	}
	hits = slices.DeleteFunc(hits, func(h hit) bool { return h.found < most })
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.inTitle, a.inTitle) })
	return hits
}

// bestPassage gives the first of those that have the most stems.
func (s *section) bestPassage(stems []string) string {
	if len(s.passages) == 0 {
		return ""
	}
	byStems := func(a, b passage) int { return cmp.Compare(countStems(stems, a), countStems(stems, b)) }
	return strings.ReplaceAll(slices.MaxFunc(s.passages, byStems).text, "\n", " · ")
}

// abridge cuts a long passage after a whole word, and shows that it goes on.
func abridge(passage string, most int) string {
	start := text.Shorten(passage, most)
	if start == strings.TrimSpace(passage) {
		return start
	}
	if end := strings.LastIndex(start, " "); end > 0 {
		start = start[:end]
	}
	return start + "…"
}
