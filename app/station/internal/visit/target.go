package visit

import (
	"io"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/sims"
	"keywright/devicefw/sim"
	"keywright/serialproto/adapter"
	"keywright/serialproto/dli"
)

// Link is a way of reaching a radio.
type Link string

// The links. Auto is also the zero value's meaning.
const (
	Auto        Link = "auto"
	Native      Link = "native"
	KFDshield        = Link(adapter.KFDshield)
	KFD100           = Link(adapter.KFD100)
	DLI         Link = "dli"
	DLIMotorola Link = "dli-motorola"
)

// Links lists them all.
func Links() []Link { return []Link{Auto, Native, KFDshield, KFD100, DLI, DLIMotorola} }

// SimPrefix starts the port name of a built-in radio.
const SimPrefix = sims.Prefix

// Target says where a radio is.
type Target struct {
	// Port is a serial device, an IP address or HOST:PORT for UDP, or sim:NAME.
	Port string
	Link Link
	// Radio is the name or serial number of the radio's record, for a radio
	// that cannot be recognised. A new name makes a new record.
	Radio string
	// Trace, if set, gets each key management message, with keys blanked.
	Trace io.Writer
	// Cable shapes the cable to a simulated radio.
	Cable sim.Cable
	// Scan, if set, asks for the serial number of a radio that is not
	// recognised. It returns "" for none.
	Scan func() string
	message.Officer
}

// UDPAddress returns HOST:PORT for a port that is on the network. A bare IP
// address gets the port on which Motorola's radios listen.
func UDPAddress(port string) (address string, ok bool) {
	if ip, err := netip.ParseAddr(strings.Trim(port, "[]")); err == nil {
		return netip.AddrPortFrom(ip, dli.MotorolaPort).String(), true
	}
	if strings.HasPrefix(port, SimPrefix) || strings.HasPrefix(port, "/") {
		return "", false
	}
	_, digits, err := net.SplitHostPort(port)
	if err != nil {
		return "", false
	}
	_, err = strconv.Atoi(digits)
	return port, err == nil
}

// udpLinks lists the UDP links to try at an address, the likeliest first.
func udpLinks(link Link, address string) []Link {
	switch {
	case link == DLI, link == DLIMotorola:
		return []Link{link}
	case link != Auto:
		return nil
	case strings.HasSuffix(address, ":"+strconv.Itoa(dli.MotorolaPort)):
		return []Link{DLIMotorola, DLI}
	}
	return []Link{DLI, DLIMotorola}
}
