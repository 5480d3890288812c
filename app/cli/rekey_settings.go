package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func (a *app) setUpRekey() *cobra.Command {
	var rsi, kmf p25.RSI
	run := func(s *station.Station, t station.Target, _ []string) error {
		radio, err := s.SetUpRekeying(a.ctx, t, rsi, kmf)
		return a.done(err, "Radio %q can be rekeyed over the air, as RSI %d.", radio.Name, radio.RSI)
	}
	c := a.radioCommand("setup", "Give an attached radio its own KEK, TEK and RSI", run)
	number(1, p25.LastIndividualRSI).flag(c, &rsi, "rsi", "its individual RSI (default: its record's, or its Radio ID)")
	number(1, p25.DefaultKMFRSI).flag(c, &kmf, "kmf-rsi", "this laptop's RSI (default 9999999)")
	return c
}

func (a *app) rsi() *cobra.Command {
	var rsi kmm.RSIChange
	run := func(s *station.Station, t station.Target, _ []string) error {
		var change station.RekeyChange
		if rsi != (kmm.RSIChange{}) {
			change.RSI = &rsi
		}
		return a.showRekeySettings(s.RekeySettings(a.ctx, t, change))
	}
	c := a.radioCommand("rsi", "View a radio's RSIs, or add, replace or delete one", run)
	number(0, p25.LastGroupRSI).flag(c, &rsi.Old, "old", "the RSI to replace, or alone to delete")
	number(0, p25.LastGroupRSI).flag(c, &rsi.New, "new", "its replacement, or alone an RSI to add")
	number[p25.MessageNumber](0, 0xFFFF).flag(c, &rsi.Number, "message-number", "the new RSI's last message number")
	return c
}

func (a *app) kmf() *cobra.Command {
	var change station.RekeyChange
	run := func(s *station.Station, t station.Target, _ []string) error {
		return a.showRekeySettings(s.RekeySettings(a.ctx, t, change))
	}
	c := a.radioCommand("kmf", "View or change the KMF's RSI and the message number period", run)
	number(1, p25.DefaultKMFRSI).optional(c, &change.KMF, "rsi", "the KMF's RSI")
	number[p25.MNP](0, 0xFFFF).optional(c, &change.MNP, "mnp", "the message number period")
	return c
}

func (a *app) showRekeySettings(settings station.RekeySettings, err error) error {
	if err != nil {
		return err
	}
	return a.show(settings, func() {
		for _, item := range settings.RSIs {
			label := "Individual RSI"
			if item.RSI.IsGroup() {
				label = "Group RSI"
			}
			a.field(label, fmt.Sprintf("%d, message number %d", item.RSI, item.Number))
		}
		a.field("KMF RSI", settings.KMF)
		a.field("MNP", settings.MNP)
	})
}
