// Command kwctl is Keywright's command line.
package main

import (
	"os"

	"keywright/app/cli"
)

func main() { os.Exit(cli.Main()) }
