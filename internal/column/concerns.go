package column

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/text"
)

// concern is a reason for which a column must not go unread, or be read on a guess, without the officer's word.
type concern struct {
	reason string
	kinds  []Kind
	// header is matched against the header as a phrase.
	header *regexp.Regexp
	// shape looks at the column as a whole, and cell at each value.
	shape shape
	cell  func(string) bool
	// prose is cell for free text. It counts only where no column states each row's privacy.
	prose func(string) bool
	// suggested are the likeliest meanings. A column that is read as one of them, or of related, raises no concern.
	suggested, related []Meaning
}

var concerns = []concern{
	{reason: "it holds what looks like a key", kinds: ofAll, cell: holdsKey, suggested: []Meaning{Key}},
	{
		reason: bearsOnPrivacy, kinds: ofCalls,
		header: regexp.MustCompile(`crypt|secur|priva|strap|scrambl|cipher|key|algo|covert|comsec| (en[ck]r?|sln|ckr|` +
			`kid|alg|algid|aes\d*|des|adp|clear|coded|protected|protection|mode|sec|tek|otar|e2ee?) `),
		shape: hasPrivateModes,
		cell: like(`encrypted|enc|secure|private|strapped|forced|selectable|coded|` +
			`p25 ?e|[adtm] enc|(aes|des|adp)[ -]?(256|ofb|xl)?`),
		prose: MentionsEncryption, suggested: []Meaning{Privacy, Mode, SLN, Remarks},
		related: []Meaning{Emission, ToneMode, CrossMode, CallType},
	},
	{
		reason: "it may bear on which keys a radio gets", kinds: ofRadios,
		header:    regexp.MustCompile(`crypt|key| (enc|sln|slns|ckr|ckrs) `),
		suggested: []Meaning{Groups},
	},
	{
		reason: bearsOnKeyPlace, kinds: ofKeys,
		header:    regexp.MustCompile(`keyset|wrap|crypt|algo| (set|kset|ks|kek|slot|sln|ckr|kid|alg|bank) `),
		suggested: []Meaning{Keyset, SLN, KeyID, Algorithm, KeyType},
	},
	{
		reason: "it may hold the keys' check values", kinds: ofKeys,
		header:    regexp.MustCompile(`kcv|check ?(sum|val|dig|code)|fingerprint`),
		suggested: []Meaning{CheckValue},
	},
	{
		reason: bearsOnStatus, kinds: []Kind{Keys, Radios},
		header: regexp.MustCompile(`status|activ|lost|stolen|missing|retir|compromis|revok|expir|destroy|disposition|` +
			`decommission|disabled|enabled|inhibit|supersed|obsolete| (valid|in service|in use|current|do not) `),
		suggested: []Meaning{Status, Expires},
	},
	{reason: bearsOnStatus, kinds: ofKeys, cell: saysOutOfUse[Keys], suggested: []Meaning{Status}},
	{reason: bearsOnStatus, kinds: ofRadios, cell: saysOutOfUse[Radios], suggested: []Meaning{Status}},
	{
		reason: "it may bear on the transmit frequency", kinds: ofChannels,
		header: regexp.MustCompile(`offset|duplex|uplink| (shift|split|input|dup) | (rx|receive|listen|monitor) only |` +
			` (tx|transmit|xmit|ptt) (.* )?(freq\w*|mhz|only|inhibit|\w*abled?|allowed|permit|ok) |^ (tx|transmit) $`),
		shape:     tellsTransmitSide,
		cell:      func(cell string) bool { return isShiftWord(cell) || MentionsReceiveOnly(cell) },
		suggested: []Meaning{TX, Offset, Duplex, ReceiveOnly}, related: []Meaning{Input, Direction, TXTone},
	},
	{
		reason: "it may hold NACs, which Motorola writes in decimal under that name and others in hex; " +
			"choose nac-decimal or nac-hex",
		kinds: []Kind{Channels, Sites}, header: regexp.MustCompile(` net(work)? ?id `),
		suggested: []Meaning{NAC, RXNAC, TXNAC},
	},
	{
		reason: "it may hold tones", kinds: ofChannels,
		header: regexp.MustCompile(`ctcss|dt?cs|sub ?audible| (tones?|t?pl|dpl|nac|d?qt|cg|guard|cdcss|encode|decode) |` +
			`^ ((rx|tx|sq\w*|access) )*code $`),
		shape:     holdsCodes,
		suggested: []Meaning{TXTone, RXTone, Tone, NAC},
		related:   []Meaning{DCS, RXDCS, TXDCS, RXNAC, TXNAC, ToneMode, RXSquelch, RepeaterTone, SquelchTone, Polarity},
	},
	{
		reason: "it may mark rows as DMR or NXDN", kinds: ofChannels,
		header: regexp.MustCompile(`colou?r code|time ?slot| (dmr|nxdn|cc) `),
		cell:   like(`dmr|nxdn\d*|mototrbo|cc ?\d{1,2}|ts ?[12]`), suggested: []Meaning{Mode, ColorCode},
	},
}

var isShiftWord = like(`dup[+-]|plus|minus`)

func holdsKey(cell string) bool { return text.HoldsKey(cell) && !isGUID(cell) }

var isUsualOffset = like(`\+|[+-](0?[.,]60*|(3|5|30|45)([.,]0*)?)( ?mhz)?`)

func tellsTransmitSide(values []string) bool {
	values = withoutBlanks(values)
	return len(values) > 0 && tellsFrequency(values) || some(isUsualOffset)(values)
}

// holdsCodes finds tones or NACs, however few of the rows have one.
func holdsCodes(values []string) bool {
	values = withoutBlanks(values)
	areNACs := most(mayBeNAC)(values) && some(isTellingNAC)(values)
	return len(values) > 0 && (most(isTone)(values) || all(IsStandardTone)(values)) || areNACs
}

var (
	mayBeNAC     = like(`(\$|0x)?[0-9a-f]{3}`)
	isTellingNAC = like(`(\$|0x)[0-9a-f]{3}|293|659|f7[ef]|\d[a-f]\d`)
	isNoCode     = like(`0+([.,]0+)?|off|no|csq|carrier|no tone`)
)

func withoutBlanks(values []string) []string {
	return slices.DeleteFunc(slices.Clone(values), func(cell string) bool { return IsBlank(cell) || isNoCode(cell) })
}

// hasPrivateModes finds RadioReference's letters, with one for encryption among them.
func hasPrivateModes(values []string) bool {
	isPrivate := func(cell string) bool { return isGroupMode(cell) && strings.ContainsAny(cell, "eE") }
	return most(isGroupMode)(values) && some(isPrivate)(values)
}

func hasMeaning(columns []Column, meanings ...Meaning) bool {
	return slices.ContainsFunc(columns, func(c Column) bool { return slices.Contains(meanings, c.Meaning) })
}

// statesPrivacy reports whether a table has a column that is meant to say which rows are private.
// A list of talkgroups does so by its modes, once any of them has an E.
func (l *layout) statesPrivacy(kind Kind, columns []Column) bool {
	return (kind == Talkgroups || hasMeaning(columns, Privacy)) && l.marksPrivacy(columns)
}

// raiseConcerns marks the columns about which the officer must decide: those
// that are unread, and those that would be read on a guess. Neither is read until then.
func (l *layout) raiseConcerns(kind Kind, columns []Column) {
	read := slices.Clone(columns)
	for i := range columns {
		column := &columns[i]
		if column.Concern != "" || column.Basis == ByChoice || len(l.columns[i].sample) == 0 {
			continue
		}
		var c concern
		if column.Meaning == "" || column.Meaning == Notes {
			c = l.concernOfUnread(kind, i, read)
		} else {
			c = l.concernOfRead(kind, *column, read)
		}
		if c.reason == "" {
			continue
		}
		isForeign := func(m Meaning) bool { return !slices.Contains(Meanings(kind), m) }
		if kind == Radios {
			c.suggested = append(slices.Clone(c.suggested), cmp.Or(column.Meaning, Own))
		}
		*column = Column{Number: column.Number, Header: column.Header, Concern: c.reason}
		column.Suggested = slices.Compact(slices.DeleteFunc(slices.Clone(c.suggested), isForeign))
	}
}

// concernOfUnread returns the zero concern for a column that may be left out.
func (l *layout) concernOfUnread(kind Kind, index int, columns []Column) concern {
	column := l.columns[index]
	if kind == Units && !hasMeaning(columns, UnitID) && column.mayMean(Talkgroup) {
		return concern{reason: "its IDs could be of talkgroups or of radios", suggested: []Meaning{Talkgroup, UnitID}}
	}
	values := l.distinctValues(index)
	isStated := l.statesPrivacy(kind, columns)
	header := headerPhrase(column.header)
	// A radio's software exports a column for each of its features, and most are off in every row.
	isUnused := kind == Channels && all(isOff)(values) && !isInverted(header)
	isAboutOther := isOtherFeature(header) && !isAlwaysWeighty(header)
	for _, c := range concerns {
		switch {
		case !slices.Contains(c.kinds, kind):
		case c.cell != nil && slices.ContainsFunc(values, c.cell):
			return c
		case c.prose != nil && !isStated && slices.ContainsFunc(values, c.prose):
			return c
		case column.harmless:
		case c.header != nil && !isUnused && !isAboutOther && c.header.MatchString(header):
			return c
		case c.shape != nil && c.shape(column.sample):
			return c
		}
	}
	areBits := slices.Equal(slices.Sorted(slices.Values(values)), []string{"0", "1"})
	if column.harmless || !areBits && !all(isFlag)(values) {
		return concern{}
	}
	return l.concernOfFlags(kind, header, values, columns)
}

var (
	isFlag = like(`y|n|yes|no|true|false|x|✓|✔|on|off|[-–]|n/a|ja|nein|oui|non|s[ií]`)
	isOff  = like(`no?|false|off|none|0|disabled?|[-–]|n/a|nein|non`)
	// isInverted finds the headers under which "no" is the answer that matters.
	isInverted = anyOf(`clear|plain|open|unenc\w*|(tx|transmit|xmit|ptt)( (\w*enabled?|allowed|permit\w*|ok))?`)
	// isOtherFeature finds the headers of features that no personality has, whatever other words they have.
	isOtherFeature  = anyOf(`aprs|busy|dtmf|r?[25] ?tone|roaming|scan|dmr|tdma|through|talker|gps|vox|keypad|mdc\d*`)
	isAlwaysWeighty = regexp.MustCompile(`crypt|secur|priva|aes|only|inhibit|lost|stolen|status|^ dmr $`).MatchString
	isOrdinaryFlag  = anyOf(`skip|priority|pri|talk ?around|repeater|simplex|lock ?out|fav\w*|show|display|beep|` +
		`alert|record\w*|stream\w*|tot|compand\w*|reverse|licensed|verified|tested|checked|programmed|interop\w*|` +
		`enabled?|active|in use|used|rx|receive|bank|emergency|backlight|detector|loaded|signed|printed|calls?|` +
		`notes?|comments?|remarks?|no|number`)
)

// concernOfFlags judges a column of yes and no under a header that no list of words has. No list can
// have every word for encrypted or revoked, so here the header must be known to be harmless.
func (l *layout) concernOfFlags(kind Kind, header string, values []string, columns []Column) concern {
	switch {
	case kind == Talkgroups && isInverted(header):
		if some(isOff)(values) {
			return concern{reason: bearsOnTransmitting}
		}
	case all(isOff)(values), isOtherFeature(header), isOrdinaryFlag(header):
	case kind == Keys:
		return concern{reason: "it marks some keys, so " + bearsOnStatus, suggested: []Meaning{Status}}
	case slices.Contains(ofCalls, kind) && !l.statesPrivacy(kind, columns) && l.mayBeDigital(kind, columns):
		return concern{reason: "it marks some rows, so " + bearsOnPrivacy, suggested: []Meaning{Privacy, ReceiveOnly}}
	}
	return concern{}
}

// mayBeDigital is false for a list of channels that are all analog, none of which can be private.
func (l *layout) mayBeDigital(kind Kind, columns []Column) bool {
	hasDigital := func(c Column) bool {
		return c.Meaning == Mode && !all(isAnalogMode)(l.columns[c.Number-1].sample)
	}
	return kind != Channels || hasMeaning(columns, NAC, RXNAC, TXNAC, SLN) || slices.ContainsFunc(columns, hasDigital)
}

var isAnalogMode = like(`a|am|(a-)?analog.*|.*fm.*`)

// concernOfRead tests what was guessed about a column, and the part of its header that was passed over.
func (l *layout) concernOfRead(kind Kind, column Column, columns []Column) concern {
	candidate := l.columns[column.Number-1]
	meaning := column.Meaning
	passedOver := strings.Join(aside.FindAllString(candidate.header, -1), " ")
	if column.Basis == ByValues {
		passedOver = candidate.header
	}
	words := headerPhrase(passedOver)
	for _, c := range concerns {
		isAnswered := slices.Contains(c.suggested, meaning) || slices.Contains(c.related, meaning)
		if slices.Contains(c.kinds, kind) && !isAnswered && c.header != nil && c.header.MatchString(words) {
			c.suggested = append(slices.Clone(c.suggested), meaning)
			return c
		}
	}
	if column.Basis == ByValues && contradicts(candidate.header, meaning) {
		reason := fmt.Sprintf("its values look like the %s, while its header says something else", meaning)
		return concern{reason: reason, suggested: []Meaning{meaning}}
	}
	if source := l.doubtAboutBase(column, passedOver, columns); source != "" {
		reason := fmt.Sprintf("%s may bear on how its numbers are read; choose %s or %s",
			source, meaning.In(Hex), meaning.In(Decimal))
		return concern{reason: reason, suggested: []Meaning{meaning}}
	}
	return concern{}
}

var (
	// dependsOnBase is a number that has another value in hex than in decimal, and does not say which it is.
	dependsOnBase   = like(`0*[1-9]\d+`)
	mentionsHex     = anyOf(`hex|hexadecimal|base 16`)
	mentionsDecimal = anyOf(`nacs?( \pL+){0,3} (dec|decimal|base 10)|decimal nacs?`)
)

// doubtAboutBase names whatever says that a column's numbers may not be in the base that they would be read in.
func (l *layout) doubtAboutBase(column Column, passedOver string, columns []Column) (source string) {
	candidate := l.columns[column.Number-1]
	isNAC := slices.Contains([]Meaning{NAC, RXNAC, TXNAC}, column.Meaning)
	if !isNAC && !slices.Contains(ids, column.Meaning) || !some(dependsOnBase)(candidate.sample) {
		return ""
	}
	if namesBothBases(candidate.header) || column.Notation == "" && !isOnlyAHint(passedOver, column.Meaning) {
		return "its header"
	}
	if column.Notation != "" {
		return ""
	}
	mentions := mentionsHex
	if isNAC {
		mentions = mentionsDecimal
	}
	for _, title := range l.outsideWords() {
		if mentions(phrase(title.words)) && title.row == 0 {
			return "the sheet's name"
		} else if mentions(phrase(title.words)) {
			return fmt.Sprint("row ", title.row)
		}
	}
	for _, line := range l.body {
		isNoEntry := line.Filled() == 1 || l.isComment(line)
		if isNoEntry && mentions(phrase(wordsIn(line))) {
			return fmt.Sprint("row ", line.Number)
		}
	}
	for _, other := range columns {
		isProse := other.Meaning == "" || other.Meaning == Description || other.Meaning == Remarks
		if isProse && some(func(cell string) bool { return mentions(phrase(cell)) })(l.columns[other.Number-1].sample) {
			return fmt.Sprint("column ", other.Number)
		}
	}
	return ""
}

func (c candidate) mayMean(meaning Meaning) bool {
	return slices.ContainsFunc(c.claims, func(found claim) bool { return found.meaning == meaning })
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
