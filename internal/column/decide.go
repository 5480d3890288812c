package column

import (
	"fmt"
	"slices"
	"strings"

	"keywright/internal/table"
	"keywright/internal/text"
)

// apply puts the officer's choices in place of what the columns claim.
func (l *layout) apply(choices []Choice) error {
	for _, choice := range choices {
		indexes := l.chosen(choice)
		label := text.Excerpt(choice.Column, maxHeader)
		if len(indexes) > 1 && choice.Meaning != Ignore {
			return fmt.Errorf("%d of its columns are headed %q; give the number of one", len(indexes), label)
		}
		for _, i := range indexes {
			chosen := []claim{{meaning: choice.Meaning, notation: choice.Notation, basis: ByChoice}}
			if c := l.columns[i]; c.isChosen() && !slices.Equal(c.claims, chosen) {
				return fmt.Errorf("column %d is given two meanings; choose one", i+1)
			}
			if choice.Notation == "" {
				_, chosen[0].notation = withoutNotation(headerWords(text.Shorten(l.columns[i].header, maxHeader)))
			}
			if !slices.Contains(choice.Meaning.Notations(), chosen[0].notation) {
				chosen[0].notation = ""
			}
			l.columns[i].claims = chosen
		}
	}
	return nil
}

func (c candidate) isChosen() bool { return len(c.claims) > 0 && c.claims[0].basis == ByChoice }

// where reports whether any column has a claim that passes a test.
func (l *layout) where(test func(candidate, claim) bool) bool {
	return slices.ContainsFunc(l.columns, func(c candidate) bool {
		return slices.ContainsFunc(c.claims, func(found claim) bool { return test(c, found) })
	})
}

// says reports whether any of the meanings has a column that leaves no doubt.
func (l *layout) says(meanings ...Meaning) bool {
	return l.where(func(_ candidate, found claim) bool {
		return slices.Contains(meanings, found.meaning) && !found.loose && found.basis != ByValues
	})
}

// shows reports whether a column that may have the meaning also has values of the shape.
func (l *layout) shows(meaning Meaning, s shape) bool {
	return l.where(func(c candidate, found claim) bool {
		return found.meaning == meaning && len(c.sample) > 0 && s(c.sample)
	})
}

func (l *layout) heads(header string) bool {
	return slices.ContainsFunc(l.columns, func(c candidate) bool { return fold(c.header) == header })
}

// isBareID is a header that does not say what its numbers stand for.
func isBareID(header string) bool {
	bare, _ := withoutNotation(headerWords(text.Shorten(header, maxHeader)))
	return slices.Equal(bare, []string{"id"})
}

// kind decides what the table lists. The rules go from the surest sign to the weakest.
func (l *layout) kind() Kind {
	aboutKeys := l.says(KeyID, SLN, Algorithm, Keyset)
	headsKeys := l.says(KeyID) && l.says(Key)
	aboutRadios := l.says(Serial, RSI, Profile, Personality, Firmware, Model, Holder)
	aboutAddresses := aboutRadios || l.says(UnitID, Talkgroup)
	aboutOthers := aboutAddresses || l.says(RX, TX, Input)
	keysByHeader := l.where(func(c candidate, found claim) bool {
		return found.meaning == Key && found.basis != ByValues && some(mayBeKey)(c.sample)
	})
	groupsByHeader := l.where(func(c candidate, found claim) bool {
		return found.meaning == Talkgroup && !isBareID(c.header) && len(c.sample) > 0
	})
	switch {
	case l.heads("checkvalue") && l.heads("finding"):
		return "" // one of our own reports
	case keysByHeader:
		return Keys
	case l.shows(Key, most(isKey)) && (aboutKeys || !aboutOthers):
		return Keys
	case l.says(Frequencies) && l.shows(Site, most(isInteger)):
		return Sites
	case l.shows(RX, some(isFrequency)) && (l.says(RX) || !aboutAddresses):
		return Channels
	case l.shows(CallType, some(isGroupCall)):
		return Talkgroups
	case l.says(Serial, RSI), l.says(UnitID) && (aboutRadios || l.says(Groups, Status)):
		return Radios
	case l.says(UnitID):
		return Units
	case l.says(RX, TX, Input):
		return Channels
	case l.says(Talkgroup), groupsByHeader && !headsKeys && !aboutRadios:
		return Talkgroups
	case aboutRadios:
		return Radios
	case l.says(Mode, Privacy) && l.shows(Talkgroup, most(isInteger)):
		return Talkgroups
	case l.says(Tone, RXTone, TXTone, Duplex, Offset, NAC, Bandwidth, Mode, Privacy) && !l.says(Key):
		return Channels
	case aboutKeys:
		return Keys
	case l.says(Name) && l.shows(Talkgroup, most(isInteger)) && !l.says(Groups, Status):
		return Units
	case l.says(Name):
		return Radios
	}
	return ""
}

// columnClaim is a column's claim, with the column's index.
type columnClaim struct {
	claim
	column int
}

// assign gives each meaning to the column with the strongest claim on it.
func (l *layout) assign(kind Kind) ([]Column, error) {
	var claims []columnClaim
	columns := make([]Column, len(l.columns))
	for i, c := range l.columns {
		columns[i] = Column{Number: i + 1, Header: shownHeader(c.header)}
		for _, found := range c.claims {
			switch {
			case found.isFor(kind):
				claims = append(claims, columnClaim{claim: found, column: i})
			case found.basis == ByChoice:
				return nil, fmt.Errorf("it lists %s, where no column can mean %s; the meanings are %s",
					kind, found.meaning, list(Meanings(kind)))
			}
		}
	}
	slices.SortStableFunc(claims, func(a, b columnClaim) int { return a.compare(b.claim) })
	winners := map[Meaning]columnClaim{}
	for _, b := range claims {
		column := &columns[b.column]
		e := b.meaning.entry()
		winner, taken := winners[b.meaning]
		_, supported := winners[e.needs]
		switch {
		case column.Meaning != "":
		case e.needs != "" && !supported && b.basis != ByChoice:
		case !taken, e.several, b.meaning == Ignore:
			winners[b.meaning] = b
			*column = Column{Number: column.Number, Header: column.Header}
			column.Meaning = b.meaning
			column.Notation = b.notation
			column.Basis = b.basis
		case b.basis == ByChoice:
			return nil, fmt.Errorf("columns %d and %d are both given as %s; choose one",
				winner.column+1, b.column+1, b.meaning)
		case l.addsNothing(b, winner):
			l.columns[b.column].harmless = true
		case winner.basis == ByChoice, b.loose, b.basis == ByValues, e.yields && b.compare(winner.claim) != 0:
		default:
			column.Concern = fmt.Sprintf("it could be the %s, as column %d could", b.meaning, winner.column+1)
			column.Suggested = []Meaning{b.meaning}
		}
	}
	return columns, nil
}

// addsNothing reports whether a column only repeats another, perhaps in hex, or is empty.
func (l *layout) addsNothing(b, other columnClaim) bool {
	isInHex := b.notation == Hex && other.notation != Hex
	if isInHex && (b.meaning == Talkgroup || b.meaning == Site) {
		return true // spreadsheets spoil these lists' hex, such as 1e5, so it is not compared
	}
	for _, line := range l.data {
		cell := line.Cell(b.column)
		otherCell := line.Cell(other.column)
		if cell != "" && cell != otherCell && (!isInHex || !sameNumber(cell, otherCell)) {
			return false
		}
	}
	return true
}

func sameNumber(hex, decimal string) bool {
	a, hexErr := table.ParseInt(hex, true)
	b, decimalErr := table.ParseInt(decimal, false)
	return hexErr == nil && decimalErr == nil && a == b
}

func shownHeader(header string) string {
	const most = 60
	shown := strings.Join(strings.Fields(text.Excerpt(header, most)), " ")
	if mayBeKey(header) {
		return ""
	}
	return text.Printable(shown)
}
