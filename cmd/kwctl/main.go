// Command kwctl is Keywright's command line.
package main

import (
	"os"

	"keywright/app/cli"
	"keywright/internal/coredump"
)

func main() {
	coredump.Disable()
	os.Exit(cli.Main())
}
