package column

import "slices"

// Meaning is what a column holds. Its text is what the officer chooses it by.
type Meaning string

// The meanings. docs/importing.md says what each takes.
const (
	Ignore      Meaning = "ignore"
	Name        Meaning = "name"
	Description Meaning = "description"
	Status      Meaning = "status"
	Groups      Meaning = "groups"

	Key       Meaning = "key"
	KeyID     Meaning = "key-id"
	SLN       Meaning = "sln"
	Keyset    Meaning = "keyset"
	Algorithm Meaning = "algorithm"
	KeyType   Meaning = "key-type"

	CheckValue Meaning = "check-value"
	Expires    Meaning = "expires"
	Issuer     Meaning = "issuer"

	Mode    Meaning = "mode"
	Privacy Meaning = "privacy"
	Remarks Meaning = "remarks"
	Zone    Meaning = "zone"

	Emission  Meaning = "emission"
	ColorCode Meaning = "color-code"
	CallType  Meaning = "call-type"

	RX             Meaning = "rx-frequency"
	TX             Meaning = "tx-frequency"
	Input          Meaning = "input-frequency"
	Duplex         Meaning = "duplex"
	Direction      Meaning = "offset-direction"
	Offset         Meaning = "offset"
	ReceiveOnly    Meaning = "receive-only"
	RecorderNumber Meaning = "recorder-number"
	Bandwidth      Meaning = "bandwidth"
	Narrow         Meaning = "narrow"
	Power          Meaning = "power"

	ToneMode     Meaning = "tone-mode"
	RXSquelch    Meaning = "rx-squelch"
	RepeaterTone Meaning = "repeater-tone"
	SquelchTone  Meaning = "squelch-tone"
	CrossMode    Meaning = "cross-mode"
	Polarity     Meaning = "dcs-polarity"
	Tone         Meaning = "tone"
	RXTone       Meaning = "rx-tone"
	TXTone       Meaning = "tx-tone"
	DCS          Meaning = "dcs"
	RXDCS        Meaning = "rx-dcs"
	TXDCS        Meaning = "tx-dcs"
	NAC          Meaning = "nac"
	RXNAC        Meaning = "rx-nac"
	TXNAC        Meaning = "tx-nac"

	Talkgroup   Meaning = "talkgroup"
	Site        Meaning = "site"
	RFSS        Meaning = "rfss"
	Frequencies Meaning = "frequencies"

	UnitID      Meaning = "unit-id"
	RSI         Meaning = "rsi"
	Serial      Meaning = "serial"
	Alias       Meaning = "alias"
	Model       Meaning = "model"
	Holder      Meaning = "holder"
	Profile     Meaning = "profile"
	Personality Meaning = "personality"
	Firmware    Meaning = "firmware"
	Notes       Meaning = "notes"
	// Own is a roster's column that is kept under its own header.
	Own Meaning = "own"
)

// entry is all that is known of a meaning. A header matches a spelling in any
// case and word order, with the synonyms of header.go, and with a notation.
type entry struct {
	meaning Meaning
	kinds   []Kind
	// spellings have commas between, and the best comes first.
	spellings string
	// loose spellings count only where the values have the shape.
	loose string
	shape shape
	// guessFrom is the shape of values that have this meaning even under a header that we do not know.
	guessFrom shape
	notations []Notation
	// needs is a meaning without which this one has no sense.
	needs Meaning
	// Where two columns have the meaning, yields leaves the one with the worse spelling unread, and several
	// reads both. With neither, the officer is asked.
	yields, several bool
}

var (
	ofKeys       = []Kind{Keys}
	ofChannels   = []Kind{Channels}
	ofTalkgroups = []Kind{Talkgroups}
	ofSites      = []Kind{Sites}
	ofRadios     = []Kind{Radios}
	ofUnits      = []Kind{Radios, Units}
	ofCalls      = []Kind{Channels, Talkgroups, Units}
	ofEntries    = []Kind{Channels, Talkgroups, Units, Sites}
	ofAll        = []Kind{Keys, Channels, Talkgroups, Sites, Units, Radios}

	bases = []Notation{Hex, Decimal}
	// ids are the meanings whose numbers are decimal unless something says hex.
	ids   = []Meaning{KeyID, SLN, Keyset, Talkgroup, UnitID, RSI, Site, RFSS}
	hertz = []Notation{MHz, KHz, Hz}
)

// entries is in order of precedence, for a header that two meanings share.
var entries = []entry{
	{
		meaning: Key, kinds: ofKeys, notations: bases, shape: most(mayBeKey), guessFrom: most(isKey),
		spellings: "key, key value, key material, key data, key bytes, key variable, key string, encryption key, " +
			"traffic key, secret key",
		loose: "keys, value, tek, kek, secret, data, variable, hex, aes key, des key, adp key, key number or value",
	},
	{
		meaning: KeyID, kinds: ofKeys, notations: bases, shape: most(isInteger),
		spellings: "key id, kid, kid key id, key id or tg id, lid",
		loose:     "id, key number",
	},
	{
		meaning: SLN, kinds: []Kind{Keys, Channels, Talkgroups, Units}, notations: bases,
		spellings: "sln, ckr, sln ckr, sln number, ckr number, key sln, key ckr, key slot, " +
			"storage location number, common key reference",
	},
	{
		meaning: Keyset, kinds: ofKeys, notations: bases, shape: most(isInteger),
		spellings: "keyset, key set, keyset id, key set id, keyset number, key set number, kset, kset id, ksid",
		loose:     "ks, set",
	},
	{
		meaning: Algorithm, kinds: ofKeys, notations: bases, shape: most(isAlgorithm), guessFrom: most(isAlgorithm),
		spellings: "algorithm, algid, algorithm id, alg id, algo id, algo, alg, cipher, key algorithm, " +
			"encryption algorithm, algorithm type",
		loose: "type, key type, encryption, encryption type",
	},
	{
		meaning: KeyType, kinds: ofKeys, shape: most(isKeyType),
		spellings: "key type, tek kek",
		loose:     "type, use, usage",
	},
	{
		meaning: CheckValue, kinds: ofKeys, shape: most(isCheckValue), guessFrom: tellsCheckValues,
		spellings: "check value, key check value, kcv, key check, kvc, key verification code",
		loose:     "check, cv, checksum, check digits",
	},
	{
		meaning: Expires, kinds: ofKeys, notations: []Notation{MonthFirst, DayFirst},
		spellings: "expires, expires on, expiry, expiry date, expiration, expiration date, expire date, exp, exp date, " +
			"key expiry, key expiration, valid until, valid to, valid through, good until, not after, end date, " +
			"period ends, crypto period end, crypto period ends",
	},
	{
		meaning: Issuer, kinds: ofKeys,
		spellings: "issuer, key issuer, issued by, issuing agency, issuing authority",
	},

	{
		meaning: Site, kinds: ofSites, notations: bases, shape: most(isInteger),
		spellings: "site id, site number",
		loose:     "site",
	},
	{meaning: RFSS, kinds: ofSites, notations: bases, spellings: "rfss, rfss id"},
	{meaning: Frequencies, kinds: ofSites, spellings: "frequencies, freqs"},

	{
		meaning: RX, kinds: ofChannels, notations: hertz, shape: most(isFrequency), guessFrom: tellsFrequency,
		spellings: "rx frequency, rx freq, frequency output, output frequency, output freq, downlink frequency, " +
			"repeater output, mobile rx frequency, subscriber rx frequency, frequency, freq, channel frequency, " +
			"frequencies",
		loose: "rx, output, out, downlink, mobile rx, subscriber rx, rx channel, frequency out",
	},
	{
		meaning: TX, kinds: ofChannels, notations: hertz, shape: most(isFrequency),
		spellings: "tx frequency, tx freq, mobile tx frequency, subscriber tx frequency",
		loose:     "tx, mobile tx, subscriber tx, tx channel",
	},
	{
		meaning: Input, kinds: ofChannels, notations: hertz, shape: most(isFrequency),
		spellings: "frequency input, input frequency, input freq, uplink frequency, repeater input",
		loose:     "input, in, uplink, frequency in",
	},
	{meaning: Duplex, kinds: ofChannels, spellings: "duplex"},
	{
		meaning: Direction, kinds: ofChannels, shape: most(isDirection),
		spellings: "offset direction, dup, shift direction, repeater direction, duplex direction, offset dir",
		loose:     "shift, direction, offset, repeater shift",
	},
	{
		meaning: Offset, kinds: ofChannels, notations: hertz,
		spellings: "offset, offset frequency, tx offset, repeater offset, shift, repeater shift",
	},
	{
		meaning: ReceiveOnly, kinds: ofChannels,
		spellings: "rx only, receive only, tx inhibit, tx prohibit, ptt prohibit, tx disabled, listen only, " +
			"monitor only",
	},
	{meaning: RecorderNumber, kinds: ofChannels, spellings: "tg number"},
	{
		meaning: Bandwidth, kinds: ofChannels, several: true, shape: most(isWidth), guessFrom: tellsWidth,
		spellings: "bandwidth, band width, bw, width, channel width, channel spacing, spacing, n w, n or w, w n, " +
			"narrow wide, narrow or wide, rx n w, tx n w, rx bandwidth, tx bandwidth",
	},
	{
		meaning: Emission, kinds: ofChannels, shape: most(isEmission), guessFrom: most(isEmission),
		spellings: "emission designator, emission designators",
		loose:     "emission, emissions, designator",
	},
	{
		meaning: ColorCode, kinds: ofChannels, several: true, shape: most(isInteger),
		spellings: "color code, rx color code, tx color code, dmr color code, timeslot, time slot, repeater slot, " +
			"ran, rx ran, tx ran",
		loose: "cc",
	},
	{meaning: ColorCode, kinds: ofChannels, several: true, shape: areTimeSlots, loose: "slot"},
	{meaning: Narrow, kinds: ofChannels, spellings: "narrow, narrowband, tx narrow, half dev, half deviation"},
	{meaning: Power, kinds: ofChannels, yields: true, spellings: "power, tx power, power level, pwr"},

	{
		meaning: RXSquelch, kinds: ofChannels, shape: all(isRXSquelch),
		loose: "squelch mode, squelch type, rx squelch, rx squelch mode, rx squelch type",
	},
	{
		meaning: ToneMode, kinds: ofChannels, shape: areToneModes,
		spellings: "tone mode, tmode, tone type",
		loose:     "tone, squelch type, squelch mode",
	},
	{meaning: RepeaterTone, kinds: ofChannels, needs: ToneMode, spellings: "r tone freq, repeater tone"},
	{meaning: SquelchTone, kinds: ofChannels, needs: ToneMode, spellings: "c tone freq, tsql frequency"},
	{meaning: CrossMode, kinds: ofChannels, needs: ToneMode, spellings: "cross mode"},
	{meaning: Polarity, kinds: ofChannels, spellings: "dtcs polarity, dcs polarity, polarity"},
	{
		meaning: RXTone, kinds: ofChannels,
		spellings: "rx tone, rx ctcss, rx pl, rx tone nac, rx tone dcs, rx tone dcs nac, rx tone frequency, " +
			"output tone, pl output tone, downlink tone, tone out, decode, decode tone, decode tone dcs, " +
			"rx tone cc ts tg, rx cg, rx channel guard",
	},
	{
		meaning: TXTone, kinds: ofChannels,
		spellings: "tx tone, tx ctcss, tx pl, tx tone nac, tx tone dcs, tx tone dcs nac, tx tone frequency, " +
			"input tone, pl input tone, uplink tone, tone in, encode, encode tone, encode tone dcs, " +
			"tx tone cc ts tg, tx cg, tx channel guard, repeater tone, access tone, tone enc",
	},
	{
		meaning: Tone, kinds: ofChannels, shape: areTones, guessFrom: most(isMarkedTone),
		spellings: "tone, ctcss, pl, pl tone, tone freq, ctcss frequency, tone dcs, tone nac, tone dcs nac",
		loose:     "squelch, squelch tone, code, cg",
	},
	{meaning: DCS, kinds: ofChannels, spellings: "dcs, dtcs code, dcs code"},
	{meaning: RXDCS, kinds: ofChannels, spellings: "rx dcs, rx dtcs code, rx dcs code"},
	{meaning: TXDCS, kinds: ofChannels, spellings: "tx dcs, tx dcs code"},
	{
		meaning: NAC, kinds: []Kind{Channels, Sites}, notations: bases,
		spellings: "nac, site nac, p25 nac, network access code",
	},
	{meaning: RXNAC, kinds: ofChannels, notations: bases, spellings: "rx nac"},
	{meaning: TXNAC, kinds: ofChannels, notations: bases, spellings: "tx nac"},

	{
		meaning: Talkgroup, kinds: []Kind{Talkgroups}, notations: bases, shape: most(isInteger),
		spellings: "decimal, dec, tgid, tg id, talkgroup id, talk group id, tg number, talkgroup number, gid, hex",
		loose:     "talkgroup, talk group, tg, group id, call id, id",
	},
	{
		meaning: CallType, kinds: []Kind{Talkgroups, Units}, shape: all(isCallType),
		guessFrom: all(like(`(group|private|individual|all) call`)),
		loose:     "call type, contact type, id type, type",
	},
	{
		meaning: Mode, kinds: ofCalls, shape: most(isMode),
		spellings: "mode, operating mode, modulation, voice, voice mode, channel mode, tx mode, mode a d or m, " +
			"mode a d m, mode a or d, analog digital",
		loose: "type, channel type, signal type, emission",
	},
	{
		meaning: Privacy, kinds: ofCalls,
		spellings: "encrypted, encryption, enc, encrypt, is encrypted, encr, secure, secured, privacy, private, " +
			"strapping, secure clear, secure clear strapping, encryption mode, crypto, " +
			"encryption required, encryption enabled, secure voice, voice privacy",
	},
	{
		meaning: Remarks, kinds: ofCalls, several: true, shape: some(restricts),
		loose: "remarks, remark, comment, comments, notes, note",
	},
	{
		meaning: Zone, kinds: []Kind{Channels, Talkgroups}, yields: true,
		spellings: "zone, zone name, zone grp, zone group",
	},

	{
		meaning: UnitID, kinds: ofUnits, notations: bases, shape: most(isInteger),
		spellings: "unit id, radio id, rid, uid, suid, subscriber id, p25 id, individual id, unit id number, " +
			"radio id number",
		loose: "lid",
	},
	{meaning: RSI, kinds: ofRadios, notations: bases, spellings: "rsi, individual rsi, radio set identifier"},
	{
		meaning: Serial, kinds: ofRadios,
		spellings: "serial, serial number, radio serial, radio serial number, sn, s n, ser number",
	},
	{meaning: Profile, kinds: ofRadios, spellings: "profile"},
	{meaning: Personality, kinds: ofRadios, spellings: "personality"},
	{meaning: Firmware, kinds: ofRadios, spellings: "firmware"},
	{meaning: Notes, kinds: ofRadios, yields: true, spellings: "notes, note, comments, comment, remarks, remark"},
	{meaning: Own, kinds: ofRadios, several: true},
	{
		meaning: Model, kinds: ofRadios, yields: true,
		spellings: "model, radio model, model name, make model, make and model, model number, radio type",
	},
	{
		meaning: Holder, kinds: ofRadios, yields: true,
		spellings: "assigned to, holder, issued to, assignee, checked out to, assigned user, assigned, user, " +
			"user name, radio user, officer, officer name, custodian, employee, owner",
	},
	{
		meaning: Groups, kinds: []Kind{Keys, Radios}, yields: true,
		spellings: "key groups, key group, groups, group, group name, keys, key, encryption groups, encryption keys",
	},
	{
		meaning: Status, kinds: []Kind{Keys, Radios}, shape: most(isStatus),
		spellings: "status, key status, radio status, asset status, status label, device status",
		loose:     "state, disposition",
	},

	// A list's own name comes first, and then any name. Another thing's name serves only where there is neither.
	{meaning: Name, kinds: ofKeys, yields: true, spellings: "key name"},
	{meaning: Name, kinds: ofUnits, yields: true, spellings: "radio name, unit name, asset name, device name"},
	{meaning: Name, kinds: ofTalkgroups, yields: true, spellings: "talkgroup name, talk group name"},
	{meaning: Name, kinds: ofSites, yields: true, spellings: "site name"},
	{meaning: Name, kinds: ofAll, yields: true, spellings: "alpha tag, name, display name"},
	{
		meaning: Name, kinds: []Kind{Channels, Talkgroups}, yields: true,
		spellings: "channel name trunked radio system talkgroup, channel name",
	},
	{meaning: Name, kinds: ofUnits, yields: true, spellings: "radio"},
	{meaning: Name, kinds: ofAll, yields: true, spellings: "alpha, short name, label"},
	{meaning: Name, kinds: ofChannels, yields: true, spellings: "channel label, channel alias"},
	{meaning: Name, kinds: ofTalkgroups, yields: true, spellings: "talkgroup alias, group name, group alias"},
	{meaning: Name, kinds: []Kind{Talkgroups, Units}, yields: true, spellings: "contact name, call alias"},
	{meaning: Name, kinds: ofKeys, yields: true, spellings: "key alias, key label"},
	{meaning: Name, kinds: ofUnits, yields: true, spellings: "unit alias, radio alias"},
	{meaning: Name, kinds: ofAll, yields: true, spellings: "alias"},
	{
		meaning: Name, kinds: ofChannels, yields: true, shape: most(isWord),
		spellings: "channel repeater name", loose: "channel, memory name",
	},
	{meaning: Name, kinds: ofTalkgroups, yields: true, shape: most(isWord), loose: "talkgroup, talk group, tg, channel"},
	{meaning: Name, kinds: ofUnits, yields: true, shape: most(isWord), loose: "unit"},
	{meaning: Name, kinds: ofSites, yields: true, shape: most(isWord), loose: "site"},
	{meaning: Name, kinds: []Kind{Channels, Units, Radios}, yields: true, spellings: "callsign, call sign"},
	{
		meaning: Name, kinds: []Kind{Channels, Keys}, yields: true, shape: most(isWord),
		spellings: "talkgroup name, talk group name, talkgroup alias, channel name",
		loose:     "talkgroup, talk group, tg, channel",
	},
	{meaning: Name, kinds: ofChannels, yields: true, shape: most(isWord), spellings: "site name", loose: "site"},
	{
		meaning: Description, kinds: append([]Kind{Keys}, ofEntries...), yields: true,
		spellings: "description, desc, long name, full name, channel repeater name",
	},
}

// DeclareRosterField gives rosters a meaning for one more field of a radio, by its
// headers, with commas between. It is for an init function, before any table is read.
func DeclareRosterField(meaning Meaning, headers string) {
	entries = append(entries, entry{meaning: meaning, kinds: ofRadios, yields: true, spellings: headers})
}

// harmless are headers that no import needs, though their words or their numbers look like those of one.
const harmless = "step, tstep, ts, tuning step, fine step, clock shift, utc offset, auto mode, user ctcss, lat, " +
	"latitude, lon, long, longitude, range, distance, altitude, elevation, location, index, channel, " +
	"channel number, cost, price, purchase price, key length, key size, keypad, state, squelch, custom ctcss"

func (m Meaning) entry() entry {
	for _, e := range entries {
		if e.meaning == m {
			return e
		}
	}
	return entry{meaning: m}
}

// Notations lists the ways in which a meaning's numbers may be written.
func (m Meaning) Notations() []Notation { return m.entry().notations }

// IsShared reports whether several columns may have a meaning.
func (m Meaning) IsShared() bool { return m == Ignore || m == Frequencies || m.entry().several }

// In names a meaning with its notation, as a choice gives it.
func (m Meaning) In(notation Notation) string {
	if notation == "" {
		return string(m)
	}
	return string(m) + "-" + string(notation)
}

// Meanings lists what a column may mean in a kind of table, or with "" in any.
func Meanings(kind Kind) (meanings []Meaning) {
	for _, e := range entries {
		if (kind == "" || slices.Contains(e.kinds, kind)) && !slices.Contains(meanings, e.meaning) {
			meanings = append(meanings, e.meaning)
		}
	}
	return append(meanings, Ignore)
}
