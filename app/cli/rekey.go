package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/devicefw/otar"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
)

func (a *app) rekeyCommands() *cobra.Command {
	return group("rekey", "Rekey radios over the air", a.setUpRekey(), a.sendRekey(), a.forward(), a.recordRekey())
}

const rekeyHeaders = "MESSAGE|WHAT|RESULT|DETAIL"

func rekeyRow(r station.RekeyResult) []any {
	return []any{r.Number, r.What, r.Words(), r.Reason}
}

var macFormats = map[string]otar.MACFormat{"cmac": otar.CMAC, "cbc": otar.CBCMAC}

func (a *app) sendRekey() *cobra.Command {
	var r station.Rekey
	var flags targetFlags
	var erase []p25.SLN
	var eraseFrom p25.Keyset
	var out string
	mac := "cmac"
	run := func(s *station.Station, args []string) error {
		r.Radio = args[0]
		r.Names = args[1:]
		r.Format = macFormats[mac]
		r.Erase = slotsIn(eraseFrom, erase)
		if out != "" {
			return a.storeRekey(s, r, out)
		}
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		results, err := s.SendRekey(a.ctx, t, r)
		return showTable(&a.console, results, err, rekeyHeaders, rekeyRow)
	}
	c := a.vaultCommand("send RADIO [KEY...]", "Build a radio's messages, and deliver or store them", run)
	addLoadFlags(c, &r.Load)
	flags.add(c, false)
	c.Flags().StringVar(&out, "out", "", "store the messages in `FILE`, for someone to forward")
	slnFlag.repeated(c, &erase, "erase", "erase the key of this SLN; may be repeated")
	keysetFlag.flag(c, &eraseFrom, "keyset", "the keyset to erase from (default: the active one)")
	tekKeysetFlag.flag(c, &r.Changeover, "changeover", "then make this keyset active")
	c.Flags().BoolVar(&r.Zeroize, "zeroize", false, "erase all its keys")
	c.Flags().BoolVar(&r.WarmStart, "warm-start", false, "start under a temporary TEK, and give it its own again")
	choice("cmac", "cbc").flag(c, &mac, "mac", "the MAC format")
	c.MarkFlagsOneRequired("port", "out")
	c.MarkFlagsMutuallyExclusive("port", "out")
	return c
}

func (a *app) storeRekey(s *station.Station, r station.Rekey, path string) error {
	if err := a.checkOutput(path, true); err != nil {
		return err
	}
	r.File, _ = filepath.Abs(path) // without it, a recall names only the messages
	bundle, err := s.StoreRekey(a.officer(), r)
	if err != nil {
		return err
	}
	err = writeBundle(path, bundle)
	return a.done(err, "Stored %s in %s. Forward it, then record its answers.", countMessages(bundle), path)
}

func (a *app) forward() *cobra.Command {
	var flags targetFlags
	run := func(args []string) error {
		path := args[0]
		bundle, err := readBundle(path)
		if err != nil {
			return err
		}
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		// A file that cannot take the answers would lose them.
		if err := writeBundle(path, bundle); err != nil {
			return err
		}
		failure := a.desk().Forward(a.ctx, t, &bundle)
		// The answers that came before a failure are kept too.
		if err := writeBundle(path, bundle); err != nil {
			return err
		}
		return a.done(failure, "The radio answered %s. Take the file back to the vault.", countMessages(bundle))
	}
	c := a.command("forward FILE", "Deliver stored messages, and put the answers in the file; needs no vault", run)
	flags.add(c, false)
	return require(c, "port")
}

func (a *app) recordRekey() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		bundle, err := readBundle(args[0])
		if err != nil {
			return err
		}
		results, err := s.RecordRekey(bundle)
		return showTable(&a.console, results, err, rekeyHeaders, rekeyRow)
	}
	return a.vaultCommand("record FILE", "Verify and record the answers in a forwarded file", run)
}

func countMessages(bundle rekey.Bundle) string { return text.Count(len(bundle.Parcels), "message") }

func readBundle(path string) (rekey.Bundle, error) {
	data, err := files.Read(path, rekey.MaxBundleSize)
	if err != nil {
		return rekey.Bundle{}, err
	}
	bundle, err := rekey.ParseBundle(data)
	return bundle, inFile(path, station.ExplainFile(data, station.RekeyBundle, err))
}

func writeBundle(path string, bundle rekey.Bundle) error {
	data, err := bundle.Encode()
	if err != nil {
		return err
	}
	return files.Write(path, data)
}
