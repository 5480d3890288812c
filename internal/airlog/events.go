package airlog

import (
	"encoding/csv"
	"hash/maphash"
	"strconv"
	"strings"

	"keywright/serialproto/p25"
)

// This file reads SDRTrunk's call events.

// The columns. Releases before 0.6.1 lack the last.
const (
	timeColumn = iota
	_          // the duration
	protocolColumn
	eventColumn
	fromColumn
	toColumn
	channelColumn
	_ // the frequency
	timeslotColumn
	detailsColumn
	idColumn
	columns
)

// OpenEvents is how many later events may start before an event's last row.
const OpenEvents = 1 << 13

// eventID tells one event's rows from all others.
type eventID struct {
	second int64
	hash   uint64
}

type openEvent struct {
	id   eventID
	call Call
}

// eventWindow holds the latest events, since each is written again whenever it learns more.
type eventWindow struct {
	ring   []openEvent
	oldest int
	places map[eventID]int
	seed   maphash.Seed
}

func (w *eventWindow) add(id eventID, call *Call, emit func(*Call) error) error {
	if i, isOpen := w.places[id]; isOpen {
		open := &w.ring[i]
		if open.call.From == 0 || call.From == 0 || open.call.From == call.From || open.call.Visitor != call.Visitor {
			open.call.update(call)
			return nil
		}
		open.id = eventID{} // a new talker is a new event
	}
	if len(w.ring) < OpenEvents {
		w.places[id] = len(w.ring)
		w.ring = append(w.ring, openEvent{id: id, call: *call})
		return nil
	}
	oldest := &w.ring[w.oldest]
	err := emit(&oldest.call)
	delete(w.places, oldest.id)
	*oldest = openEvent{id: id, call: *call}
	w.places[id] = w.oldest
	w.oldest = (w.oldest + 1) % OpenEvents
	return err
}

func (r *Reader) readCallEvents() error {
	if r.events == nil {
		r.events = &eventWindow{places: map[eventID]int{}, seed: maphash.MakeSeed()}
	}
	w := r.events
	w.ring, w.oldest = w.ring[:0], 0
	clear(w.places)
	clock := r.clock("2006:01:02:15:04:05")
	cells := make([]string, 0, columns)
	err := r.eachLine(func(line string) (err error) {
		if strings.HasPrefix(line, "TIMESTAMP,") {
			return nil
		}
		cells, err = splitRow(line, cells[:0])
		if err != nil {
			return err
		}
		call := Call{Format: CallEvents}
		call.Time, _, err = clock.cut(cells[timeColumn])
		if err != nil {
			return err
		}
		if isCall, err := parseEvent(&call, cells); err != nil || !isCall {
			return err
		}
		return w.add(eventID{second: call.Time.Unix(), hash: maphash.String(w.seed, eventName(cells))}, &call, r.Call)
	})
	for i := 0; i < len(w.ring) && err == nil; i++ {
		err = r.Call(&w.ring[(w.oldest+i)%len(w.ring)].call)
	}
	return err
}

// eventName goes by the channel where there is no event ID, since a channel carries one call at a time.
func eventName(cells []string) string {
	if len(cells) > idColumn && cells[idColumn] != "" {
		return cells[idColumn]
	}
	return cells[channelColumn] + "/" + cells[timeslotColumn]
}

// splitRow takes one line, so that a stray quote cannot swallow the lines after it.
func splitRow(line string, cells []string) ([]string, error) {
	cells, isPlain := splitQuoted(line, cells)
	if !isPlain {
		var err error
		cells, err = csv.NewReader(strings.NewReader(line)).Read()
		if err != nil {
			return nil, badLine("its quotes do not pair up")
		}
	}
	if len(cells) < idColumn {
		return cells, badLine("it has " + strconv.Itoa(len(cells)) + " cells, and a call event has at least 10")
	}
	return cells, nil
}

// splitQuoted is for a row as SDRTrunk writes nearly all: every cell quoted, with no quote inside it.
func splitQuoted(line string, cells []string) (_ []string, isPlain bool) {
	for strings.HasPrefix(line, `"`) {
		end := strings.IndexByte(line[1:], '"') + 1
		if end == 0 {
			break
		}
		cells = append(cells, line[1:end])
		if end == len(line)-1 {
			return cells, true
		}
		if line[end+1] != ',' {
			break
		}
		line = line[end+2:]
	}
	return cells, false
}

// parseEvent reports whether a row is of a P25 voice call or registration.
func parseEvent(call *Call, cells []string) (isCall bool, err error) {
	if !strings.HasPrefix(cells[protocolColumn], "APCO-25") {
		return false, nil
	}
	var n numbers
	details := cells[detailsColumn]
	event, isEncrypted := strings.CutPrefix(cells[eventColumn], "Encrypted ")
	switch event {
	case "Response":
		if !strings.Contains(details, "AFFILIATION") {
			return false, nil
		}
		fallthrough
	case "Register", "Deregister":
		call.Registration = true
		n.parseUnit(call, withoutAliases(cells[toColumn]))
		return true, n.err
	case "Group Call", "Patch Call":
		call.Patch = event == "Patch Call"
		n.parseGroup(call, withoutAliases(cells[toColumn]))
	case "Unit To Unit Call", "Telephone Call", "Call":
	default:
		return false, nil
	}
	n.parseUnit(call, cells[fromColumn])
	n.parseDetails(call, details, isEncrypted)
	return true, n.err
}

// withoutAliases returns what is in the last parentheses. It goes from the right, since an alias is any text.
func withoutAliases(to string) string {
	if !strings.HasSuffix(to, ")") {
		return to
	}
	depth := 0
	for i := len(to) - 1; i >= 0; i-- {
		switch to[i] {
		case ')':
			depth++
		case '(':
			depth--
		}
		if depth == 0 {
			return to[i+1 : len(to)-1]
		}
	}
	return to
}

func (n *numbers) parseUnit(call *Call, text string) {
	home, isVisitor := strings.CutPrefix(text, "ISSI ")
	if strings.HasPrefix(text, "ROAM ") {
		home, isVisitor = withoutAliases(text), true
	}
	switch {
	case isVisitor:
		call.Visitor = true
		call.Network, text = n.network(home, ".", 10)
	case text == "", strings.Count(text, ".") == 3: // an IP address
		return
	}
	call.setFrom(n.unit(text))
}

func (n *numbers) parseGroup(call *Call, text string) {
	// A group of another system has a number that means nothing in this one.
	if text == "" || strings.HasPrefix(text, "ISSI ") || strings.HasPrefix(text, "ROAM ") {
		return
	}
	talkgroup := func(digits string) p25.TalkgroupID {
		return p25.TalkgroupID(n.read("talkgroup", strings.TrimSpace(digits), 10, 16))
	}
	if patch, isPatch := strings.CutPrefix(text, "P:"); isPatch {
		call.Patch = true
		var members string
		text, members, _ = strings.Cut(patch, "[")
		members, _, _ = strings.Cut(members, "]")
		for member := range strings.FieldsFuncSeq(members, func(r rune) bool { return r == ',' || r == ' ' }) {
			call.Members = append(call.Members, talkgroup(member))
		}
	}
	call.Talkgroup = talkgroup(text)
}

var eventAlgorithms = map[string]p25.Algorithm{
	"ACCORDIAN 3":             0, //nolint:misspell // SDRTrunk's spelling
	"UNENCRYPTED":             p25.Clear,
	"DES OFB":                 p25.DES,
	"2-KEY TRIPLE DES":        0x82,
	"3-KEY TRIPLE DES":        p25.TripleDES,
	"AES-256":                 p25.AES256,
	"AES-128":                 p25.AES128,
	"MOTOROLA DES-XL":         p25.DESXL,
	"MOTOROLA ADP 40-BIT RC4": p25.ADP,
}

func (n *numbers) parseDetails(call *Call, details string, isEncrypted bool) {
	before, id, hasKey := strings.Cut(details, "KEY:")
	switch {
	case isEncrypted, strings.Contains(details, " ENCRYPTED"), strings.HasPrefix(details, "ENCRYPTED"):
		call.Protection = Encrypted
	case !hasKey && hasPriority(details):
		call.Protection = SignaledClear
	}
	if !hasKey {
		return
	}
	var algorithm p25.Algorithm
	colon := strings.LastIndexByte(before, ':') + 1
	switch label, value := before[:colon], strings.TrimSuffix(before[colon:], " "); {
	case strings.HasSuffix(label, "ENCRYPTION:"):
		known, isKnown := eventAlgorithms[value]
		if !isKnown {
			call.Protection = Encrypted
		}
		algorithm = known
	case strings.HasSuffix(label, "ALGORITHM ID:"):
		algorithm = p25.Algorithm(n.read("algorithm", value, 10, 8))
	}
	id, _, _ = strings.Cut(id, " ")
	call.setKey(algorithm, p25.KeyID(n.read("key ID", id, 10, 16)))
}

// hasPriority reports whether the service options were decoded, of which the priority is always written.
func hasPriority(details string) bool {
	for {
		_, after, found := strings.Cut(details, "PRI")
		if !found || after == "" {
			return false
		}
		if '0' <= after[0] && after[0] <= '9' {
			return true
		}
		details = after
	}
}
