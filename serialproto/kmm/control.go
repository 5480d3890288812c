package kmm

import (
	"fmt"

	"keywright/internal/wire"
	"keywright/serialproto/p25"
)

// Refusal is the body with which a radio declines a whole command.
type Refusal struct {
	Refused ID
	Number  p25.MessageNumber
	Status  Status
}

func (m Refusal) Error() string { return fmt.Sprintf("%v was refused: %v", m.Refused, m.Status) }

// Append encodes the body.
func (m Refusal) Append(b []byte) []byte {
	return append(wire.Append16(append(b, byte(m.Refused)), m.Number), byte(m.Status))
}

// ParseRefusal reads the body, or an APX's form of it, which has no number.
func ParseRefusal(body []byte) (Refusal, error) {
	const shortSize = 2
	return parse(body, "refusal", func(r *wire.Reader) Refusal {
		m := Refusal{Refused: ID(r.U8())}
		if len(body) != shortSize {
			m.Number = p25.MessageNumber(r.U16())
		}
		m.Status = Status(r.U8())
		return m
	})
}

// KeysetChange makes New active in place of Old.
type KeysetChange struct{ Old, New p25.Keyset }

// Changeover is the body of the command and of its reply.
type Changeover []KeysetChange

// Append encodes the body.
func (m Changeover) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, change := range m {
		b = append(b, byte(change.Old), byte(change.New))
	}
	return b
}

// ParseChangeover reads the body.
func ParseChangeover(body []byte) (Changeover, error) {
	return parse(body, "changeover", func(r *wire.Reader) Changeover {
		return wire.List(r, r.U8(), func(r *wire.Reader) KeysetChange {
			return KeysetChange{Old: p25.Keyset(r.U8()), New: p25.Keyset(r.U8())}
		})
	})
}

// RSIChange replaces an RSI. An Old of 0 adds, and a New of 0 deletes.
type RSIChange struct {
	Old, New p25.RSI
	Number   p25.MessageNumber
}

// Check refuses RSIs outside their ranges, and a change from one to the other.
func (c RSIChange) Check() error {
	for _, rsi := range []p25.RSI{c.Old, c.New} {
		if rsi != 0 && !rsi.IsIndividual() && !rsi.IsGroup() {
			return fmt.Errorf("RSI %d is neither individual (%d to %d) nor group (%d to %d)", rsi,
				p25.FirstIndividualRSI, p25.LastIndividualRSI, p25.FirstGroupRSI, p25.LastGroupRSI)
		}
	}
	if c.Old == 0 && c.New == 0 {
		return fmt.Errorf("give the old RSI, the new one, or both")
	}
	if c.Old != 0 && c.New != 0 && c.Old.IsGroup() != c.New.IsGroup() {
		return fmt.Errorf("RSI %d cannot become %d: one is individual and the other a group", c.Old, c.New)
	}
	return nil
}

// ChangeRSI is the command's body.
type ChangeRSI []RSIChange

// Append encodes the body.
func (m ChangeRSI) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, change := range m {
		b = wire.Append16(wire.Append24(wire.Append24(b, change.Old), change.New), change.Number)
	}
	return b
}

// ParseChangeRSI reads the body.
func ParseChangeRSI(body []byte) (ChangeRSI, error) {
	return parse(body, "change RSI", func(r *wire.Reader) ChangeRSI {
		return wire.List(r, r.U8(), func(r *wire.Reader) RSIChange {
			return RSIChange{Old: p25.RSI(r.U24()), New: p25.RSI(r.U24()), Number: p25.MessageNumber(r.U16())}
		})
	})
}

// RSIStatus is a radio's status for one RSIChange.
type RSIStatus struct {
	Old, New p25.RSI
	Status   Status
}

// ChangeRSIReply is the reply's body.
type ChangeRSIReply []RSIStatus

// Append encodes the body.
func (m ChangeRSIReply) Append(b []byte) []byte {
	b = append(b, byte(len(m)))
	for _, change := range m {
		b = append(wire.Append24(wire.Append24(b, change.Old), change.New), byte(change.Status))
	}
	return b
}

// ParseChangeRSIReply reads the body.
func ParseChangeRSIReply(body []byte) (ChangeRSIReply, error) {
	return parse(body, "change RSI reply", func(r *wire.Reader) ChangeRSIReply {
		return wire.List(r, r.U8(), func(r *wire.Reader) RSIStatus {
			return RSIStatus{Old: p25.RSI(r.U24()), New: p25.RSI(r.U24()), Status: Status(r.U8())}
		})
	})
}

// Config is the body of load config: who may rekey a radio, and how far
// ahead their message numbers may run.
type Config struct {
	KMF p25.RSI `json:"kmf_rsi"`
	MNP p25.MNP `json:"mnp"`
}

// Append encodes the body. The reply is the same, and a status.
func (m Config) Append(b []byte) []byte { return wire.Append16(wire.Append24(b, m.KMF), m.MNP) }

func readConfig(r *wire.Reader) Config { return Config{KMF: p25.RSI(r.U24()), MNP: p25.MNP(r.U16())} }

// ParseConfig reads the body.
func ParseConfig(body []byte) (Config, error) { return parse(body, "load config", readConfig) }

// ParseConfigReply reads the reply's body.
func ParseConfigReply(body []byte) (Config, Status, error) {
	r := wire.NewReader(body)
	config, status := readConfig(r), Status(r.U8())
	return config, status, end(r, "load config reply")
}

// Hello is the body with which a radio announces itself.
type Hello uint8

// What a radio may ask for.
const (
	Identify Hello = iota
	RekeyMe
	RekeyMeNoKEK
)

// Capabilities is the reply that lists what a radio supports.
type Capabilities struct {
	Algorithms []p25.Algorithm
	Messages   []ID
}

// Append encodes the body.
func (m Capabilities) Append(b []byte) []byte {
	return appendBytes(appendBytes(b, m.Algorithms), m.Messages)
}

// ParseCapabilities reads the body, in the native link's form or the public one.
func ParseCapabilities(body []byte) (Capabilities, error) {
	m, err := ParsePublicCapabilities(body)
	return m.Capabilities, err
}

func appendBytes[T ~uint8](b []byte, items []T) []byte {
	b = append(b, byte(len(items)))
	for _, item := range items {
		b = append(b, byte(item))
	}
	return b
}

func readByte[T ~uint8](r *wire.Reader) T { return T(r.U8()) }

// Assignment ties a talkgroup or an individual to an SLN. An SLN of 0
// removes the tie. The reply has the same body.
type Assignment struct {
	Individual bool    `json:"individual"`
	ID         uint32  `json:"id"`
	SLN        p25.SLN `json:"sln"`
}

// Append encodes the body.
func (m Assignment) Append(b []byte) []byte {
	return wire.Append16(wire.Append24(append(b, bit(m.Individual, 1)), m.ID), m.SLN)
}

// ParseAssignment reads the body.
func ParseAssignment(body []byte) (Assignment, error) {
	return parse(body, "key assignment", func(r *wire.Reader) Assignment {
		return Assignment{Individual: r.U8() != 0, ID: r.U24(), SLN: p25.SLN(r.U16())}
	})
}
