// Command keywright is the desktop program.
package main

import "keywright/app/gui"

func main() { gui.Main() }
