package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
)

const receiveHeaders = "KEY|KEYSET|SLN/CKR|KEY ID|ALGORITHM|CHECK|RESULT|DETAIL"

func receiveRow(k station.ReceivedKey) []any {
	return []any{k.Name, k.Keyset, k.SLN, k.KeyID, k.Algorithm, k.CheckValue, k.Result, k.Reason}
}

func (a *app) receiveKeys() *cobra.Command {
	var flags targetFlags
	var reception station.Reception
	run := func(s *station.Station, _ []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		results, err := s.ReceiveKeys(a.ctx, t, reception)
		return showTable(&a.console, results, err, receiveHeaders, receiveRow)
	}
	c := a.vaultCommand("receive", "Take keys from another key loader, through an adapter, into the vault", run)
	c.Flags().StringVar(&flags.Port, "port", "", "the adapter's serial `DEVICE`")
	flags.addLink(c, false)
	c.Flags().StringArrayVar(&reception.Groups, "group", nil, "a `GROUP` to put them in; may be repeated")
	c.Flags().BoolVar(&reception.FixParity, "fix-parity", false, "set DES parity bits instead of refusing the key")
	c.Flags().StringVar(&reception.Issuer, "issuer", "",
		"the `AGENCY` that issued these keys; their successors are imported, never generated")
	return require(c, "port")
}
