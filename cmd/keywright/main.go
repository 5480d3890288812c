// Command keywright is the desktop program.
package main

import (
	"keywright/app/gui"
	"keywright/internal/coredump"
)

func main() {
	coredump.Disable()
	gui.Main()
}
