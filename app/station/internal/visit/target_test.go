package visit

import (
	"testing"

	. "keywright/internal/testkit"
)

func TestWhereAPortLeads(t *testing.T) {
	for _, c := range []struct {
		port, address string
		link          Link
		tried         []Link
	}{
		{port: "127.0.0.1", link: Auto, address: "127.0.0.1:49644", tried: []Link{DLIMotorola, DLI}},
		{port: "127.0.0.1", link: DLI, address: "127.0.0.1:49644", tried: []Link{DLI}},
		{port: "::1", link: Auto, address: "[::1]:49644", tried: []Link{DLIMotorola, DLI}},
		{port: "[::1]", link: Auto, address: "[::1]:49644", tried: []Link{DLIMotorola, DLI}},
		{port: "localhost:4000", link: Auto, address: "localhost:4000", tried: []Link{DLI, DLIMotorola}},
		{port: "127.0.0.1", link: KFD100, address: "127.0.0.1:49644"},
	} {
		address, isUDP := UDPAddress(c.port)
		Equal(t, true, isUDP)
		Equal(t, c.address, address)
		Equal(t, c.tried, udpLinks(c.link, address))
	}
	for _, port := range []string{"COM3", "sim:7", "/dev/serial/by-path/pci-0000:00", "ttyUSB0"} {
		_, isUDP := UDPAddress(port)
		Equal(t, false, isUDP)
	}
}
