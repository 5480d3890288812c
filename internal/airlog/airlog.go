// Package airlog reads what monitoring programs record of a P25 system: SDRTrunk's .mbe
// recordings and call events, the event logs of DSD-FME and dsd-neo, and that of DSDPlus.
//
// P25 sends a call's source, talkgroup, algorithm and key ID unencrypted. None of that is
// authenticated, and any of it may be missing, so a [Call] says only what its file says.
// A log is read a line at a time, in the same memory whatever its size.
package airlog

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"time"

	"keywright/serialproto/p25"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	Recording  Format = "SDRTrunk recording"
	CallEvents Format = "SDRTrunk call events"
	DSDFME     Format = "DSD-FME log"
	DSDPlus    Format = "DSDPlus log"
)

// Protection is what a file shows of a call's encryption. A later one outweighs an earlier.
type Protection uint8

// The protections.
const (
	Unknown Protection = iota
	// Unmarked is a line that lacks the mark of encryption, which its program also leaves out when it decoded nothing.
	Unmarked
	// SignaledClear is a control channel's one bit, which has been seen wrong.
	SignaledClear
	// Clear is from the voice channel itself.
	Clear
	// Encrypted is under a key that the file does not name, and Keyed under one that it does.
	Encrypted
	Keyed
)

// KeyName is how a call names its key.
type KeyName struct {
	Algorithm p25.Algorithm
	ID        p25.KeyID
}

// Network is a WACN and a system, within which a unit ID means something. Its zero value is unknown.
type Network struct {
	WACN   uint32 `json:"wacn"`
	System uint16 `json:"system"`
}

func (n Network) String() string { return fmt.Sprintf("%05X.%03X", n.WACN, n.System) }

// IsKnown is false for the zero value.
func (n Network) IsKnown() bool { return n != Network{} }

// Call is one talker's transmission, or a radio's registration.
type Call struct {
	Format Format
	Time   time.Time
	// From is 0 if it was never decoded, or is the system's own.
	From p25.UnitID
	// Network is the one in which From has its meaning. For a Visitor that is its home, and not the one recorded.
	Network Network
	Visitor bool
	// Registration is set where the radio only showed that it is on.
	Registration bool
	// Talkgroup is 0 unless it is known to be a group call. For a Patch it is the supergroup of Members.
	Talkgroup  p25.TalkgroupID
	Patch      bool
	Members    []p25.TalkgroupID
	Protection Protection
	Key        KeyName
	// Voice is set for a Phase 1 recording that names its key.
	Voice *Voice
}

// firstSystemUnit starts the IDs that a system uses for itself.
const firstSystemUnit = 16777212

func (c *Call) setFrom(unit uint32) {
	if unit < firstSystemUnit {
		c.From = p25.UnitID(unit)
	}
}

// setKey takes algorithm 0 for one that was not decoded.
func (c *Call) setKey(algorithm p25.Algorithm, id p25.KeyID) {
	switch algorithm {
	case 0:
	case p25.Clear:
		c.Protection = Clear
	default:
		c.Protection = Keyed
		c.Key = KeyName{Algorithm: algorithm, ID: id}
	}
}

// update takes in what another line says of the same call.
func (c *Call) update(later *Call) {
	if later.From != 0 {
		c.From, c.Network, c.Visitor = later.From, later.Network, later.Visitor
	}
	if later.Talkgroup != 0 {
		c.Talkgroup = later.Talkgroup
	}
	if later.Members != nil {
		c.Members = later.Members
	}
	c.Patch = c.Patch || later.Patch
	if later.Protection >= c.Protection {
		c.Protection, c.Key = later.Protection, later.Key
	}
}

// Reader reads files, one at a time.
type Reader struct {
	// Zone is that of the times in logs. If it is nil they are this computer's.
	Zone *time.Location
	// Call gets each call, which it must not keep. Its error ends the reading.
	Call func(*Call) error
	// BadLine gets each line that cannot be read. The error never quotes the line, which could hold anything.
	BadLine func(line int, err error)

	in     *bufio.Reader
	whole  bytes.Buffer
	events *eventWindow
}

// NotRead says why a file is of no format that is read.
type NotRead string

func (n NotRead) Error() string { return string(n) }

const (
	// MaxLine is the longest line of a log.
	MaxLine = 64 << 10
	// headSize is how much of a file its format is told by.
	headSize      = 16 << 10
	byteOrderMark = "\xEF\xBB\xBF"
)

// Read tells a file's format by its content, and reads it.
func (r *Reader) Read(file io.Reader) error {
	if r.in == nil {
		r.in = bufio.NewReaderSize(file, MaxLine)
	}
	r.in.Reset(file)
	if start, _ := r.in.Peek(len(byteOrderMark)); string(start) == byteOrderMark {
		_, _ = r.in.Discard(len(byteOrderMark)) // they are in the buffer
	}
	head, err := r.in.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	switch formatOf(head) {
	case Recording:
		return r.readRecording()
	case CallEvents:
		return r.readCallEvents()
	case DSDFME:
		return r.readDSD()
	case DSDPlus:
		return r.readDSDPlus()
	}
	for _, other := range leftOut {
		if other.mark.Match(head) {
			return other.why
		}
	}
	return NotRead("it is not an SDRTrunk recording or call event log, nor an event log of DSD-FME, dsd-neo or DSDPlus")
}

// Recognize reports whether a file starts as one that is read.
func Recognize(file io.Reader) bool {
	head, _ := io.ReadAll(io.LimitReader(file, headSize)) // reading it will name any fault
	return formatOf(bytes.TrimPrefix(head, []byte(byteOrderMark))) != ""
}

func formatOf(head []byte) Format {
	has := func(s string) bool { return bytes.Contains(head, []byte(s)) }
	isJSON := bytes.HasPrefix(bytes.TrimSpace(head), []byte("{"))
	switch {
	case isJSON && (has(`"frames"`) || has(`"APCO25-`)):
		return Recording
	case has("TIMESTAMP,DURATION_MS,"), eventsLine.Match(head):
		return CallEvents
	case dsdLine.Match(head):
		return DSDFME
	case dsdPlusLine.Match(head):
		return DSDPlus
	}
	return ""
}

var (
	eventsLine  = regexp.MustCompile(`(?m)^"\d{4}(:\d\d){5}","`)
	dsdLine     = regexp.MustCompile(`(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d .*(TGT: \d+; SRC: |(?i:DSD-FME|DSD-neo))`)
	dsdPlusLine = regexp.MustCompile(`(?m)^\d{4}/\d\d/\d\d  \d\d:\d\d:\d\d  `)
)

// leftOut are the files of other programs, which cannot show what a radio talks with.
var leftOut = []struct {
	mark *regexp.Regexp
	why  NotRead
}{
	{mark: regexp.MustCompile(`\A\z`), why: "it is empty"},
	{
		mark: regexp.MustCompile(`\A\.(imb|amb)`),
		why:  "it is a DSD-FME recording, which lacks the message indicator that decrypting needs; import its event log",
	},
	{
		mark: regexp.MustCompile(`"(srcList|freqList|talkgroup_tag)"|Trunk-Recorder|\(info\) .*TG: `),
		why: "it is Trunk Recorder's, which logs no key ID, and calls every call encrypted on a talkgroup " +
			"that its list says is",
	},
	{
		mark: regexp.MustCompile(`voice update: +tg\(|algid=[0-9a-f]+, keyid=|(?i:\bop25\b)`),
		why:  "it is OP25's, which puts the key ID on lines that lack the radio",
	},
	{
		mark: regexp.MustCompile(`(?m)^[DMIWEA]: \d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+ `),
		why:  "it is dvmhost's, which puts the key ID on lines that lack the radio",
	},
}
