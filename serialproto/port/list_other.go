//go:build !linux && (cgo || !darwin)

package port

import "go.bug.st/serial/enumerator"

func list() ([]Info, error) {
	details, err := enumerator.GetDetailedPortsList()
	ports := []Info{}
	for _, d := range details {
		info := Info{Name: d.Name, Product: d.Product, Serial: d.SerialNumber}
		if d.IsUSB {
			info.USBID = d.VID + ":" + d.PID
		}
		ports = append(ports, info)
	}
	return ports, err
}
