package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/port"
)

const portHeaders = "PORT|DEVICE|USB ID|SERIAL"

func portRow(p port.Info) []any {
	return []any{p.Name, p.Product, p.USBID, p.Serial}
}

func (a *app) portsCommand() *cobra.Command {
	run := func([]string) error {
		ports, err := a.desk().Ports()
		return showTable(&a.console, ports, err, portHeaders, portRow)
	}
	return a.command("ports", "List serial ports and simulated radios, opening none", run)
}

func (a *app) doctorCommand() *cobra.Command {
	run := func(t station.Target, _ []string) error {
		checkup, err := a.desk().Doctor(a.ctx, t)
		if err != nil {
			return err
		}
		if err := a.showLine(checkup, "%v", checkup); err != nil {
			return err
		}
		if !checkup.OK {
			return errors.New("a check failed; the report says what to try")
		}
		return nil
	}
	c := a.portCommand("doctor", "Check the port, the adapter and the radio, and say what to try", run)
	c.Long = c.Short + `.

It needs no vault and changes nothing. It stops at the first check that fails, and then exits with status 1.
Keys can still be loaded past a check that is limited. The report holds no key, so it can go in a bug report.`
	return c
}

func (a *app) adapterCommands() *cobra.Command {
	return group("adapter", "Check a key fill adapter", a.adapterInfo(), a.adapterTest())
}

func (a *app) adapterInfo() *cobra.Command {
	run := func(t station.Target, _ []string) error {
		details, err := a.desk().Adapter(a.ctx, t, false)
		if err != nil {
			return err
		}
		return a.show(details, func() {
			a.field("Model", details.Model)
			a.field("Link", details.Family)
			a.field("Protocol", details.Protocol)
			a.field("Firmware", details.Firmware)
			a.field("Hardware", details.Hardware)
			a.field("Unique ID", details.UniqueID)
			a.field("Serial", details.Serial)
		})
	}
	return a.portCommand("info", "Show an adapter's model and versions", run)
}

func (a *app) adapterTest() *cobra.Command {
	run := func(t station.Target, _ []string) error {
		details, err := a.desk().Adapter(a.ctx, t, true)
		return a.done(err, "The %s passed its self-test.", details.Model)
	}
	return a.portCommand("test", "Test an adapter's wiring, with the radio detached", run)
}
