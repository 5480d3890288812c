// Command kwradio is the radio's side: the board's only program, and the simulator.
package main

import (
	"os"

	"keywright/devicefw/kwradio"
	"keywright/internal/coredump"
)

func main() {
	coredump.Disable()
	os.Exit(kwradio.Main())
}
