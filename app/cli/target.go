package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"keywright/app/station"
)

// targetFlags are the flags that say how to reach a radio.
type targetFlags struct {
	station.Target
	trace string
}

// add gives c all of them. With named, that includes the radio's record.
func (f *targetFlags) add(c *cobra.Command, named bool) {
	c.Flags().StringVar(&f.Port, "port", "",
		"a serial `DEVICE`, an IP address or HOST:PORT for UDP (an APX over USB is "+
			station.APXAddress+"), or sim:NAME")
	f.addLink(c, named)
}

// addLink is for a command that has a --port of its own.
func (f *targetFlags) addLink(c *cobra.Command, named bool) {
	f.Link = station.Auto
	choice(station.Links()...).flag(c, &f.Link, "link", "how to reach the radio")
	c.Flags().StringVar(&f.trace, "trace", "", "write the key management messages to `FILE`, with keys blanked")
	if named {
		c.Flags().StringVar(&f.Radio, "radio", "",
			"the `NAME` or serial number of a radio that its RSI does not name; a new name makes a record")
	}
}

// target adds the officer to what the flags gave, and opens the trace.
func (a *app) target(f targetFlags) (station.Target, error) {
	t := f.Target
	t.Officer = a.officer()
	t.Scan = a.scan
	if f.trace == "" {
		return t, nil
	}
	if err := a.checkOutput(f.trace, false); err != nil {
		return t, err
	}
	file, err := os.OpenFile(f.trace, os.O_CREATE|os.O_TRUNC|os.O_WRONLY, 0o600)
	if err != nil {
		return t, fmt.Errorf("the trace cannot be written: %w; choose another file", err)
	}
	a.cleanup = append(a.cleanup, file.Close)
	t.Trace = file
	return t, nil
}
