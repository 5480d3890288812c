//go:build darwin && !cgo

package port

import "go.bug.st/serial"

// list has only names, because the library's enumerator needs cgo on macOS.
func list() ([]Info, error) {
	names, err := serial.GetPortsList()
	ports := []Info{}
	for _, name := range names {
		ports = append(ports, Info{Name: name})
	}
	return ports, err
}
