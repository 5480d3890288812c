package p25

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// SUID is a subscriber unit's identity on a trunked system. From its top, its
// 56 bits are the WACN (20), the system (12) and the unit (24). It is text in JSON.
type SUID uint64

// The widths of a SUID's parts, in bits.
const (
	wacnBits   = 20
	systemBits = 12
	unitBits   = 24
)

// Unit is the radio's address within its system.
func (s SUID) Unit() UnitID { return UnitID(s & (1<<unitBits - 1)) }

// String is the form that people write, as A4398.F10.99B584.
func (s SUID) String() string {
	wacn := uint64(s) >> (systemBits + unitBits)
	system := uint64(s) >> unitBits & (1<<systemBits - 1)
	return fmt.Sprintf("%05X.%03X.%06X", wacn, system, uint32(s.Unit()))
}

// The text is not quoted: typed in the wrong place, it could be a key.
var errSUID = errors.New("a SUID is WACN.SYSTEM.UNIT in hex, of at most 5, 3 and 6 digits, as in A4398.F10.99B584")

// ParseSUID undoes String. Leading zeros may be left out.
func ParseSUID(text string) (SUID, error) {
	widths := []int{wacnBits, systemBits, unitBits}
	parts := strings.Split(strings.TrimSpace(text), ".")
	if len(parts) != len(widths) {
		return 0, errSUID
	}
	var suid SUID
	for i, width := range widths {
		part, err := strconv.ParseUint(parts[i], 16, width)
		if err != nil {
			return 0, errSUID
		}
		suid = suid<<width | SUID(part)
	}
	if suid == 0 {
		return 0, errors.New("a SUID of all zeros names no radio")
	}
	return suid, nil
}

// MarshalText implements encoding.TextMarshaler.
func (s SUID) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *SUID) UnmarshalText(text []byte) (err error) {
	*s, err = ParseSUID(string(text))
	return err
}
