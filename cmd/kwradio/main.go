// Command kwradio is the radio's side: the board's only program, and the simulator.
package main

import (
	"os"

	"keywright/devicefw/kwradio"
)

func main() { os.Exit(kwradio.Main()) }
