package port

import (
	"os"
	"path/filepath"
	"strings"
)

// list reads sysfs itself, because the library's enumerator opens every
// built-in port to see if it is real.
func list() ([]Info, error) {
	links, err := filepath.Glob("/sys/class/tty/*/device")
	ports := []Info{}
	for _, link := range links {
		tty := filepath.Dir(link)
		const noUART = "0"
		if attribute(tty, "type") == noUART {
			continue
		}
		info := Info{Name: "/dev/" + filepath.Base(tty)}
		folder, _ := filepath.EvalSymlinks(link)
		for ; strings.Contains(folder, "/usb"); folder = filepath.Dir(folder) {
			if vendor := attribute(folder, "idVendor"); vendor != "" {
				info.USBID = strings.ToUpper(vendor + ":" + attribute(folder, "idProduct"))
				info.Product = strings.TrimSpace(attribute(folder, "manufacturer") + " " + attribute(folder, "product"))
				info.Serial = attribute(folder, "serial")
				break
			}
		}
		ports = append(ports, info)
	}
	return ports, err
}

func attribute(folder, name string) string {
	text, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text))
}
