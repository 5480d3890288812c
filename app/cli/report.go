package cli

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
)

func (a *app) reportCommands() *cobra.Command {
	return group("report", "Write reports for an auditor, as PDF, CSV, xlsx or JSON",
		a.report(station.InventoryReport, "RADIO", "A radio's keys"),
		a.report(station.HandReceipt, "RADIO", "A hand receipt to sign"),
		a.report(station.ComplianceReport, "", "Every radio against its plan"),
		a.report(station.CustodyReport, "KEY", "The radios that ever held a key"),
		a.report(station.KeyRegister, "", "A register of all keys, with their holders"),
		a.report(station.DestructionCertificate, "[KEY]", "A certificate of the destroyed keys, to sign"),
		a.report(station.LossNotice, "RADIO", "A lost radio's keys, to send to their issuer"),
		a.report(station.LogReport, "[RADIO]", "The audit log"),
		a.report(station.VisitReport, "[JOB]", "The radios that a rotation or a loss has yet to reach"),
	)
}

func (a *app) report(kind station.ReportKind, argument, short string) *cobra.Command {
	var flags reportFlags
	run := func(s *station.Station, args []string) error {
		order := station.ReportOrder{Kind: kind, Format: flags.format, Issuer: flags.issuer}
		order.Subject = strings.Join(args, "") // there is one at most
		write := func(w io.Writer) error { return s.WriteOrdered(w, order) }
		if flags.out == "" {
			return write(a)
		}
		if err := a.checkOutput(flags.out, false); err != nil {
			return err
		}
		return a.done(files.WriteFrom(flags.out, write), "Wrote %s.", flags.out)
	}
	c := a.vaultCommand(strings.TrimSpace(string(kind)+" "+argument), short, run)
	c.PreRunE = func(*cobra.Command, []string) error { return flags.settleFormat(a.json) }
	c.Flags().StringVar(&flags.out, "out", "", "the `FILE` to write, whose ending gives the format")
	choice(station.ReportFormats()...).flag(c, &flags.format, "format",
		"the format; csv and json can go to standard output")
	if kind == station.LossNotice {
		c.Flags().StringVar(&flags.issuer, "issuer", "", "only the keys of this `AGENCY`, and addressed to it")
	}
	return c
}

// reportFlags say where a report goes, and in what form.
type reportFlags struct {
	out, issuer string
	format      station.ReportFormat
}

// settleFormat fills in a format that the other flags imply, and refuses one
// that cannot go where it is sent.
func (f *reportFlags) settleFormat(wantJSON bool) error {
	formats := station.ReportFormats()
	if f.out == "" {
		formats = []station.ReportFormat{"json", "csv"}
		if wantJSON {
			f.format = "json"
		}
	}
	if f.format == "" {
		f.format = formatOf(f.out)
	}
	if !slices.Contains(formats, f.format) {
		return usage("give --out a file that ends in one of %v", station.ReportFormats())
	}
	return nil
}

func formatOf(path string) station.ReportFormat {
	return station.ReportFormat(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
}
