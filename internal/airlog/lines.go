package airlog

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

// badLine is a fault that costs only its line.
type badLine string

func (b badLine) Error() string { return string(b) }

// eachLine gives read every line that is not blank.
func (r *Reader) eachLine(read func(line string) error) error {
	for number := 1; ; number++ {
		line, err := r.in.ReadSlice('\n')
		var fault error
		for errors.Is(err, bufio.ErrBufferFull) {
			fault = badLine(fmt.Sprintf("it is longer than %d KiB", MaxLine>>10))
			_, err = r.in.ReadSlice('\n')
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if line = bytes.TrimRight(line, " \r\n"); fault == nil && len(line) > 0 {
			fault = read(string(line))
		}
		if bad, isBad := errors.AsType[badLine](fault); isBad {
			r.BadLine(number, bad)
		} else if fault != nil {
			return fault
		}
		if err != nil {
			return nil
		}
	}
}

// clock reads one log's times. Many lines share a minute, so it keeps the last.
type clock struct {
	// layout ends in the seconds.
	layout string
	zone   *time.Location
	minute string
	start  time.Time
}

func (r *Reader) clock(layout string) *clock {
	return &clock{layout: layout, zone: cmp.Or(r.Zone, time.Local)}
}

const errTime = badLine("it does not start with a date and time")

// cut reads the time that a line starts with.
func (c *clock) cut(line string) (at time.Time, rest string, err error) {
	end := len(c.layout)
	if len(line) < end {
		return at, "", errTime
	}
	if minute := line[:end-2]; minute != c.minute {
		start, err := time.ParseInLocation(c.layout, minute+"00", c.zone)
		if err != nil {
			return at, "", errTime
		}
		c.minute, c.start = minute, start.UTC()
	}
	seconds, err := strconv.ParseUint(line[end-2:end], 10, 8)
	if err != nil || seconds > 60 {
		return at, "", errTime
	}
	return c.start.Add(time.Duration(seconds) * time.Second), line[end:], nil
}

// numbers reads a line's numbers, and keeps the first fault.
type numbers struct{ err error }

func (n *numbers) read(what, digits string, base, bits int) uint32 {
	value, err := strconv.ParseUint(digits, base, bits)
	if err == nil {
		return uint32(value)
	}
	if n.err == nil {
		n.err = badLine(fmt.Sprintf("its %s is not a number of %d bits or fewer", what, bits))
	}
	return 0
}

func (n *numbers) unit(digits string) uint32 { return n.read("radio ID", digits, 10, 24) }

// network reads a WACN, a separator and a system, and returns what follows another separator.
func (n *numbers) network(text, separator string, base int) (_ Network, rest string) {
	wacn, rest, _ := strings.Cut(text, separator)
	system, rest, _ := strings.Cut(rest, separator)
	return Network{WACN: n.read("WACN", wacn, base, 20), System: uint16(n.read("system", system, base, 12))}, rest
}

// ParseNetwork reads a WACN and a system in hex. With neither, the network is unknown.
func ParseNetwork(wacn, system string) (Network, error) {
	if wacn == "" && system == "" {
		return Network{}, nil
	}
	digits := func(s string) string { return strings.TrimPrefix(strings.ToLower(strings.TrimSpace(s)), "0x") }
	var n numbers
	network := Network{WACN: n.read("", digits(wacn), 16, 20), System: uint16(n.read("", digits(system), 16, 12))}
	if n.err != nil {
		return Network{}, errors.New("give both the WACN and the system in hex, as BEE00 and 123")
	}
	return network, nil
}
