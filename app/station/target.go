package station

import "keywright/app/station/internal/visit"

type (
	// Link is a way of reaching a radio.
	Link = visit.Link
	// Target says where a radio is, and how to talk to the officer meanwhile.
	// Its Port is a serial device, an IP address or HOST:PORT, or sim:NAME.
	Target = visit.Target
)

// The links. Auto is also the zero value's meaning.
const (
	Auto        = visit.Auto
	Native      = visit.Native
	KFDshield   = visit.KFDshield
	KFD100      = visit.KFD100
	DLI         = visit.DLI
	DLIMotorola = visit.DLIMotorola
)

// Links lists them all.
func Links() []Link { return visit.Links() }

// SimPrefix starts the port name of a built-in radio.
const SimPrefix = visit.SimPrefix

// APXAddress is where a Motorola APX is on its USB cable. It is there for a
// front to offer, and is never contacted unless it is given as a port.
const APXAddress = "192.168.128.1"

// IsNetworkPort reports whether a port is an address, which is the only kind that carries authentication keys.
func IsNetworkPort(port string) bool {
	_, isUDP := visit.UDPAddress(port)
	return isUDP
}
