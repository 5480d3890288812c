package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/devicefw/otar"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
)

func (a *app) rekeyCommands() *cobra.Command {
	var rsi, kmf p25.RSI
	setup := a.radioCommand("setup", "Give an attached radio its own KEK, TEK and RSI", func(s *station.Station, t station.Target, _ []string) error {
		radio, err := s.SetUpRekeying(a.ctx, t, rsi, kmf)
		return a.done(err, "Radio %q can be rekeyed over the air, as RSI %d.", radio.Name, radio.RSI)
	})
	number(1, p25.LastIndividualRSI).flag(setup, &rsi, "rsi", "its individual RSI (default: its record's, or its unit ID)")
	number(1, p25.DefaultKMFRSI).flag(setup, &kmf, "kmf-rsi", "this laptop's RSI (default 9999999)")

	record := a.vaultCommand("record FILE", "Verify and record the answers in a forwarded file", func(s *station.Station, args []string) error {
		bundle, err := readBundle(args[0])
		if err != nil {
			return err
		}
		return a.showRekey(s.RecordRekey(bundle))
	})
	return group("rekey", "Rekey radios over the air", setup, a.sendRekey(), a.forward(), record)
}

func (a *app) showRekey(results []station.RekeyResult, err error) error {
	return showTable(&a.console, results, err, "MESSAGE|WHAT|RESULT|DETAIL", func(r station.RekeyResult) []any {
		return []any{r.Number, r.What, r.Words(), r.Reason}
	})
}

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

func (a *app) sendRekey() *cobra.Command {
	var r station.Rekey
	var flags targetFlags
	var erase []p25.SLN
	var eraseFrom p25.Keyset
	out, mac := "", "cmac"
	c := a.vaultCommand("send RADIO [KEY...]", "Build a radio's messages, and deliver or store them", func(s *station.Station, args []string) error {
		r.Radio, r.Names, r.Format = args[0], args[1:], map[string]otar.MACFormat{"cmac": otar.CMAC, "cbc": otar.CBCMAC}[mac]
		for _, sln := range erase {
			r.Erase = append(r.Erase, p25.Slot{Keyset: eraseFrom, SLN: sln})
		}
		if out == "" {
			t, err := a.target(flags)
			if err != nil {
				return err
			}
			return a.showRekey(s.SendRekey(a.ctx, t, r))
		}
		if err := a.checkOutput(out, true); err != nil {
			return err
		}
		bundle, err := s.StoreRekey(a.officer(), r)
		if err == nil {
			err = writeBundle(out, bundle)
		}
		return a.done(err, "Stored %s in %s. Forward it, then record its answers.", text.Count(len(bundle.Parcels), "message"), out)
	})
	addLoadFlags(c, &r.Load)
	flags.add(c, false)
	c.Flags().StringVar(&out, "out", "", "store the messages in `FILE`, for someone to forward")
	slnFlag.repeated(c, &erase, "erase", "erase the key of this SLN; may be repeated")
	number[p25.Keyset](1, p25.KEKKeyset).flag(c, &eraseFrom, "keyset", "the keyset to erase from (default: the active one)")
	number[p25.Keyset](1, p25.KEKKeyset-1).flag(c, &r.Changeover, "changeover", "then make this keyset active")
	c.Flags().BoolVar(&r.Zeroize, "zeroize", false, "erase all its keys")
	c.Flags().BoolVar(&r.WarmStart, "warm-start", false, "start under a temporary TEK, and give it its own again")
	choice("cmac", "cbc").flag(c, &mac, "mac", "the MAC format")
	c.MarkFlagsOneRequired("port", "out")
	c.MarkFlagsMutuallyExclusive("port", "out")
	return c
}

func (a *app) forward() *cobra.Command {
	var flags targetFlags
	c := a.command("forward FILE", "Deliver stored messages, and put the answers in the file; needs no vault", func(args []string) error {
		bundle, err := readBundle(args[0])
		if err != nil {
			return err
		}
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		// A file that cannot take the answers would lose them.
		if err := writeBundle(args[0], bundle); err != nil {
			return err
		}
		err = a.desk().Forward(a.ctx, t, &bundle)
		return a.done(cmp.Or(writeBundle(args[0], bundle), err), "The radio answered %s. Take the file back to the vault.", text.Count(len(bundle.Parcels), "message"))
	})
	flags.add(c, false)
	return require(c, "port")
}
