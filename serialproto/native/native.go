// Package native is the link between Keywright and a radio that runs its
// module.
//
// A reliable stream runs over the serial cable. On it anyone may make a few
// plain requests: status, error log, zeroize and reset. Everything else
// follows a switch to TLS 1.3, in which each end is known by a pinned P-256
// key. [Client] is the laptop's end, and [Serve] the radio's.
package native

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"keywright/internal/remedy"
	"keywright/internal/wire"
	"keywright/serialproto/native/internal/link"
)

// The ways in which a link fails while its port still works.
var (
	ErrNoAnswer = link.ErrNoAnswer
	ErrLost     = link.ErrLost
)

// FastBaud is the speed that a link steps up to when both ends can.
const FastBaud = link.FastBaud

// Probe returns bytes that make a radio show itself.
func Probe() []byte { return link.Probe() }

// Recognize looks for a radio's answer to Probe.
func Recognize(received []byte) bool { return link.Recognize(received) }

// request is what a message asks for. Numbers are never reused.
type request uint8

const (
	getStatus request = iota + 1
	getErrorLog
	zeroize
	reset
	startTLS
	enroll
	keyMessage
	endFill
	prove
	readPersonality
	writePersonality
	runSelfTest
	clearErrorLog
	login
	setPassword
	configure
	zeroizeFully
	enterMaintenance
	setOptions
	setSeed
	eraseSeed
	beginUpdate
	updateBlock
	finishUpdate
	acknowledgeAlarms
)

// Reason says why a radio refused a request.
type Reason uint8

// The reasons. Numbers are never reused.
const (
	succeeded Reason = iota
	// Unsupported is an unknown request or version, or a service that the
	// radio's profile lacks.
	Unsupported
	// Denied means that the caller's role may not use the service.
	Denied
	// WrongState means that the radio's state does not allow the service.
	WrongState
	// NeedsLogin means that a password must be given first.
	NeedsLogin
	WrongPassword
	// LockedOut means that too many wrong passwords were tried.
	LockedOut
	// Invalid is a request whose contents the radio does not accept.
	Invalid
	// Failed is a fault in the radio. The request may have taken effect.
	Failed
)

// Refusal is a radio's answer to a request that it did not carry out.
type Refusal struct {
	Reason Reason
	Text   string
}

func (r *Refusal) Error() string { return r.Text }

// Unwrap returns the remedy that the radio's text ends in, where it is one
// that each front words for itself.
func (r *Refusal) Unwrap() error {
	if strings.HasSuffix(r.Text, "; "+string(remedy.GiveSeed)) {
		return remedy.GiveSeed
	}
	return nil
}

// Refuse makes a Refusal.
func Refuse(reason Reason, format string, args ...any) error {
	return &Refusal{Reason: reason, Text: fmt.Sprintf(format, args...)}
}

// Refused reports whether err is a Refusal for that reason.
func Refused(err error, reason Reason) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.Reason == reason
}

// A message is version(1) code(1) length(4) and its parts, each of them
// length(3) and bytes. The code is a request, or in a reply a Reason. Parts
// that a reader does not know are ignored, and those it misses are empty.
const (
	protocolVersion = 1
	maxMessage      = 2 << 20
	maxParts        = 16
)

type parts [][]byte

func (p parts) at(i int) []byte {
	if i < len(p) {
		return p[i]
	}
	return nil
}

func (p parts) wipe() {
	for _, part := range p {
		clear(part)
	}
}

func writeMessage(w io.Writer, code uint8, body parts) error {
	size := 0
	for _, part := range body {
		size += 3 + len(part)
	}
	b := wire.Append32(append(make([]byte, 0, size+6), protocolVersion, code), size)
	for _, part := range body {
		b = append(wire.Append24(b, uint32(len(part))), part...)
	}
	defer clear(b)
	_, err := w.Write(b)
	return err
}

var errVersion = Refuse(Unsupported, "unsupported protocol version; update Keywright or the radio's firmware")

func readMessage(r io.Reader) (code uint8, body parts, err error) {
	var head [6]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return 0, nil, err
	}
	size := binary.BigEndian.Uint32(head[2:])
	if size > maxMessage {
		return 0, nil, fmt.Errorf("a message of %d bytes is over the link's limit", size)
	}
	b := make([]byte, size)
	if _, err := io.ReadFull(r, b); err != nil {
		return 0, nil, err
	}
	if head[0] != protocolVersion {
		return 0, nil, errVersion
	}
	fields := wire.NewReader(b)
	for len(body) < maxParts && errors.Is(fields.End(), wire.ErrLong) {
		body = append(body, fields.Bytes(int(fields.U24())))
	}
	if err := fields.Err(); err != nil {
		return 0, nil, fmt.Errorf("a malformed message: %w", err)
	}
	return head[1], body, nil
}
