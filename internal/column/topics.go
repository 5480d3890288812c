package column

import (
	"regexp"
	"slices"
	"strings"
)

// The reasons for which a column, a heading or a comment must not be passed over without the officer's word.
const (
	bearsOnPrivacy      = "it may bear on privacy"
	bearsOnStatus       = "it may bear on a status"
	bearsOnTransmitting = "it may bear on what a radio transmits"
	bearsOnKeyPlace     = "it may bear on where a key goes, or on what it is"
)

// phrase is a text's words in lower case, with a space before and after each.
func phrase(s string) string { return " " + strings.Join(wordsOf(s), " ") + " " }

// anyOf tests a phrase for whole words.
func anyOf(pattern string) func(phrase string) bool {
	return regexp.MustCompile(` (?:` + pattern + `) `).MatchString
}

// encryptionWord has each word that says encrypted wherever it stands.
var encryptionWord = like(`encrypt\w*|encr?|encry\w*|secured?|strapped|scrambled|p25e|crypto|comsec|keyed|` +
	`aes(128|256)?|adp|desofb|desxl|sln\d*|ckr\d*`)

// MentionsEncryption reports whether free text says that something is encrypted.
func MentionsEncryption(s string) bool {
	previous := ""
	for _, word := range wordsOf(s) {
		if (previous == "key" || previous == "kid") && isInteger(word) {
			return true
		}
		isDenied := slices.Contains([]string{"no", "not", "non", "un", "without", "never"}, previous)
		previous = word
		// In lower case, des is more often Des Moines.
		if !isDenied && (encryptionWord(word) || word == "des" && strings.Contains(s, "DES")) {
			return true
		}
	}
	return false
}

var forbidsTransmitting = anyOf(`(rx|receive|listen|listening|monitor|monitoring|scan) ?only|` +
	`(not?|never|don t) (tx|transmit\w*|ptt|key up)|(tx|transmit) (inhibit|prohibit|disabl|forbid)\w*`)

// MentionsReceiveOnly reports whether free text forbids transmitting.
func MentionsReceiveOnly(s string) bool { return s != "" && forbidsTransmitting(phrase(s)) }

func restricts(remark string) bool { return MentionsEncryption(remark) || MentionsReceiveOnly(remark) }

const (
	doNotUse = `(not|don t|never|no longer) (be |to be |in |for )?(use|used|load|loaded|program|issue|valid|active)|` +
		`retired|obsolete|decommissioned|discontinued|out of (service|use)|inactive`
	keyIsUnsafe = `compromis\w*|revoked|expired|destroyed|superseded|zeroi[sz]ed|withdrawn|exposed|leaked|lost|stolen`
	radioIsGone = `lost|stolen|missing|unaccounted|destroyed|disposed|surplus\w*|compromis\w*|written off`
)

// outOfUse tests a heading's phrase for words that take the rows under it out of use.
var outOfUse = map[Kind]func(phrase string) bool{
	Keys: anyOf(doNotUse + `|` + keyIsUnsafe + `|old|former|previous|prior|void\w*|cancell?ed|deleted|removed|` +
		`replaced|rescinded|disabled|deprecated|archived?|suspect\w*|suspended|burned|burnt|bad|invalid|missing|` +
		`pulled|historical|legacy|unused|future|pending|not yet|(last|next) (year|quarter|month|period)`),
	Radios: anyOf(doNotUse + `|` + radioIsGone + `|theft|mia|repairs?|broken|damaged|dead|scrap\w*|sold|archived?|` +
		`inhibited|disabled|stunned|killed|(un)?returned|turned in|no longer`),
}

// saysOutOfUse is outOfUse for free text in a row. Of a radio, a word such as "damaged" means less there.
var saysOutOfUse = map[Kind]func(text string) bool{
	Keys:   func(text string) bool { return outOfUse[Keys](phrase(text)) },
	Radios: func(text string) bool { return isRadioAway(phrase(text)) },
}

var isRadioAway = anyOf(doNotUse + `|` + radioIsGone + `|revoked|expired|superseded|(in|for) repairs?`)

// topic is something that words outside a row's cells may say of the row.
type topic struct {
	reason string
	kinds  []Kind
	// isMentioned is given the words as they are written, and as a phrase.
	isMentioned func(words, phrase string) bool
	// agrees reports whether a row's own cells say it too, or say the matter exactly, so that nothing is lost.
	agrees func(Row) bool
	// isInEveryRow, if set, reports whether the table has a column for the matter. A title then only describes it.
	isInEveryRow func(*rowReader) bool
	// marks is the meaning that an answer can give the rows, if any.
	marks Meaning
}

func (t topic) answers(kind Kind) []Answer {
	if t.marks == "" {
		return nil
	}
	return slices.DeleteFunc(marksOf(kind, t.marks), func(a Answer) bool { return a == MarkActive })
}

func inPhrase(test func(string) bool) func(words, phrase string) bool {
	return func(_, phrase string) bool { return test(phrase) }
}

// fills makes a test for a row that has a value under any of the meanings.
func fills(meanings ...Meaning) func(Row) bool {
	return func(row Row) bool {
		return slices.ContainsFunc(meanings, func(m Meaning) bool { return !IsBlank(row.Text(m)) })
	}
}

func never(Row) bool { return false }

var topics = []topic{
	{
		reason: bearsOnPrivacy, kinds: ofCalls, marks: Privacy, isMentioned: headsPrivateRows, agrees: saysPrivate,
		isInEveryRow: func(r *rowReader) bool { return r.layout.marksPrivacy(r.Columns) },
	},
	{reason: bearsOnStatus, kinds: ofKeys, isMentioned: inPhrase(outOfUse[Keys]), agrees: never},
	{
		reason: bearsOnStatus, kinds: ofRadios, marks: Status, isMentioned: inPhrase(outOfUse[Radios]),
		agrees:       saysOutOfService,
		isInEveryRow: func(r *rowReader) bool { return r.Has(Status) },
	},
	{
		reason: bearsOnTransmitting, kinds: ofChannels, marks: ReceiveOnly,
		isMentioned: inPhrase(forbidsTransmitting), agrees: saysReceiveOnly,
	},
	{
		reason: bearsOnTransmitting, kinds: []Kind{Talkgroups},
		isMentioned: inPhrase(forbidsTransmitting), agrees: never,
	},
	{reason: bearsOnStatus, kinds: ofCalls, isMentioned: inPhrase(anyOf(doNotUse)), agrees: never},
	{
		reason: bearsOnTransmitting, kinds: ofChannels, isMentioned: inPhrase(anyOf(`offsets?|duplex|inputs?|shift \d+`)),
		agrees: func(row Row) bool { return row.Has(TX, Input, Offset) },
	},
	{
		reason: bearsOnTransmitting, kinds: ofChannels,
		isMentioned: inPhrase(anyOf(`(t?pl|ctcss|tones?|dpl|dcs|nac)( \pL+){0,3} (0x|d)?\d\w*|\d+ (hz|t?pl|dpl|nac)`)),
		agrees:      fills(Tone, RXTone, TXTone, ToneMode, DCS, RXDCS, TXDCS, NAC, RXNAC, TXNAC),
	},
	{reason: bearsOnTransmitting, kinds: ofChannels, isMentioned: headsNarrowRows, agrees: saysWidth},
	{
		reason: bearsOnTransmitting, kinds: ofChannels, isMentioned: inPhrase(anyOf(`p ?25|digital|astro`)),
		agrees: fills(Mode, Emission, NAC, RXNAC, TXNAC, Tone, RXTone, TXTone),
	},
	{
		reason: bearsOnTransmitting, kinds: ofChannels, isMentioned: inPhrase(anyOf(`dmr|nxdn|mototrbo|trbo`)),
		agrees: func(row Row) bool {
			return fills(Mode, Emission)(row) && !isPlainDigital(row.Text(Mode)) || fills(ColorCode, NAC, TXNAC)(row)
		},
	},
	{
		reason: bearsOnKeyPlace, kinds: ofKeys, isMentioned: inPhrase(anyOf(`(key ?set|kset|set|bank) ?\d+`)),
		agrees: fills(Keyset),
	},
	{
		reason: bearsOnKeyPlace, kinds: ofKeys, isMentioned: inPhrase(anyOf(`u?keks?|key encryption keys?`)),
		agrees: fills(KeyType, SLN),
	},
	{reason: bearsOnKeyPlace, kinds: ofKeys, isMentioned: inPhrase(anyOf(`wrapped`)), agrees: never},
}

// topicsIn lists the topics that some words mention, in this kind of table.
func (r *rowReader) topicsIn(words string) (found []topic) {
	asPhrase := phrase(words)
	for _, t := range topics {
		if slices.Contains(t.kinds, r.Kind) && t.isMentioned(words, asPhrase) {
			found = append(found, t)
		}
	}
	return found
}

var (
	// An SLN with no number is only explained, as at the foot of our own ICS-205.
	bareSLN        = regexp.MustCompile(`(?i)\b(sln|ckr)\b\W*(\pL|$)`)
	hintsAtPrivacy = anyOf(`private|privacy|coded|covert|cipher\w*|protected|key id \d+`)
	saysNarrow     = anyOf(`narrow\w*|nfm|fmn|12 5`)
	saysWide       = anyOf(`wide\w*`)
	isPlainDigital = like(`d|(d-)?digital`)
	isNo           = like(`no?|f|false|off|0([.,]0+)?|clear|open|plain|never|(un|not )encrypted`)
	isPrivateMode  = like(`([adtm]|p25|digital)?\W*(e|enc|encrypted|secure|private)\)?`)
	endsInWidth    = like(`.*\d\W*(n|w|narrow|wide)\)?`)
	isNarrowMode   = like(`.*(nfm|nbfm|fm\W*n|narrow|p25|digital).*|[dt]`)
)

func headsPrivateRows(words, phrase string) bool {
	return MentionsEncryption(bareSLN.ReplaceAllString(words, "$2")) || hintsAtPrivacy(phrase)
}

// headsNarrowRows passes over a legend, which names both widths.
func headsNarrowRows(_, phrase string) bool { return saysNarrow(phrase) && !saysWide(phrase) }

func saysWidth(row Row) bool {
	return fills(Bandwidth, Narrow, Emission, NAC)(row) || endsInWidth(row.Text(RX)) || isNarrowMode(row.Text(Mode))
}

func saysPrivate(row Row) bool {
	if stated := row.Text(Privacy); stated != "" {
		return !IsBlank(stated) && !isNo(stated)
	}
	return hasSLN(row) || isPrivateMode(row.Text(Mode)) || slices.ContainsFunc(row.All(Remarks), isPlainRemark)
}

func hasSLN(row Row) bool { return !IsBlank(row.Text(SLN)) && row.Text(SLN) != "0" }

func saysReceiveOnly(row Row) bool {
	hasNoTX := row.Has(TX) && IsBlank(row.Text(TX)) && !fills(Offset, Input)(row)
	isForbidden := !IsBlank(row.Text(ReceiveOnly)) && !isNo(row.Text(ReceiveOnly))
	return hasNoTX || isForbidden || strings.EqualFold(row.Text(Duplex), "off") || MentionsReceiveOnly(row.Text(TX))
}

// saysOutOfService also holds for a status that is not known, since the officer is asked about that.
func saysOutOfService(row Row) bool {
	status := row.Text(Status)
	return row.marks[Status] != "" && !isInUse(Answer(status)) ||
		status != "" && !isInUse(knownStatus(Radios, status))
}

// marksPrivacy reports whether a column says of each row whether it is private.
func (l *layout) marksPrivacy(columns []Column) bool {
	return slices.ContainsFunc(columns, func(c Column) bool {
		sample := l.columns[c.Number-1].sample
		return c.Meaning == Privacy && len(sample) > 0 || c.Meaning == Mode && some(isPrivateMode)(sample)
	})
}
