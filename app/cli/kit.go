package cli

import (
	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

func (a *app) kitCommands() *cobra.Command {
	return group("kit", "Lend radios and their keys to another laptop",
		a.issueKit(), a.openKit(), a.returnKit(), a.mergeKit(), a.listKits(), a.withdrawKit(), a.lostKit())
}

func writerOf(path string) func([]byte) error {
	return func(file []byte) error { return files.Write(path, file) }
}

func (a *app) showKit(kit station.Kit, format string, args ...any) error {
	return a.show(kit, func() {
		a.say(format, args...)
		a.field("Holder", kit.Holder)
		a.field("Radios", text.Some(kit.Radios))
		a.field("Keys", text.Some(kit.Keys))
		if kit.State != store.KitReturned {
			a.field("Expires", when(kit.Expires))
		}
		a.field("Signed by", kit.Signer)
		a.bullets("note", kit.Notes)
	})
}

func (a *app) issueKit() *cobra.Command {
	var order station.KitOrder
	var days uint16
	run := func(s *station.Station, args []string) error {
		path := args[0]
		order.Radios = args[1:]
		order.Days = station.Days(days)
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		kit, err := s.IssueKit(order, writerOf(path))
		if err != nil {
			return err
		}
		return a.showKit(kit, "Wrote kit %s to %s.", kit.ID, path)
	}
	const about = "Write a kit: the radios' records and plans, and the keys that they need"
	c := a.vaultCommand("issue FILE RADIO...", about, run)
	c.Flags().StringVar(&order.To, "to", "", "the other vault's `RECIPIENT`, which its vault recipient command prints")
	c.Flags().StringVar(&order.Holder, "holder", "", "the `NAME` of whoever has that laptop")
	c.Flags().Uint16Var(&days, "days", uint16(station.DefaultKitDays), "the kit expires after `N` days")
	return require(c, "to")
}

func (a *app) openKit() *cobra.Command {
	var signer string
	run := func(s *station.Station, args []string) error {
		file, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		kit, err := s.OpenKit(a.officer(), file, signer)
		if err != nil {
			return inFile(args[0], err)
		}
		return a.showKit(kit, "Opened kit %s. Key its radios with `kwctl sync`, then run `kwctl kit return`.", kit.ID)
	}
	c := a.vaultCommand("open FILE", "Open a kit that another vault issued to this one", run)
	c.Flags().StringVar(&signer, "signer", "",
		"accept only the `FINGERPRINT` that its issuer gave (default: ask if it is new)")
	return c
}

func (a *app) returnKit() *cobra.Command {
	var id string
	run := func(s *station.Station, args []string) error {
		path := args[0]
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		kit, err := s.ReturnKit(a.officer(), store.KitID(id), writerOf(path))
		if err != nil {
			return err
		}
		return a.showKit(kit, "Wrote the return of kit %s to %s. Its keys and radios have left this vault.", kit.ID, path)
	}
	c := a.vaultCommand("return FILE", "Write the kit's results and log, and remove its keys and radios from here", run)
	c.Flags().StringVar(&id, "kit", "", "write the return of an earlier kit's `ID` again")
	return c
}

func (a *app) mergeKit() *cobra.Command {
	var evidenceOnly bool
	run := func(s *station.Station, args []string) error {
		file, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		merged, err := s.MergeReturn(a.officer(), station.MergeOptions{File: file, EvidenceOnly: evidenceOnly})
		if err != nil {
			return inFile(args[0], err)
		}
		return a.show(merged, func() { a.printMerge(merged) })
	}
	c := a.vaultCommand("merge FILE", "Merge the records and log of a kit's return into this vault", run)
	c.Flags().BoolVar(&evidenceOnly, "evidence-only", false, "leave out whatever would need a question")
	return c
}

func (a *app) withdrawKit() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		kit, err := s.WithdrawKit(a.officer(), store.KitID(args[0]))
		if err != nil {
			return err
		}
		return a.showKit(kit, "Withdrew kit %s. Its radios can go in a new one.", kit.ID)
	}
	return a.vaultCommand("withdraw KIT", "Close a kit that was never opened, such as one whose file is damaged", run)
}

func (a *app) printMerge(merged station.KitMerge) {
	if merged.Again {
		a.say("This return of kit %s was merged already, so nothing was changed.", merged.Kit)
		return
	}
	a.say("Merged kit %s.", merged.Kit)
	for _, conflict := range merged.Conflicts {
		a.say("conflict: %s", conflict.Describe())
	}
	a.field("Seen there", text.Some(merged.Seen))
	a.field("Not seen there", text.Some(merged.NotSeen))
	a.field("Log entries", merged.Entries)
	for _, loss := range merged.Losses {
		a.field("Lost radio", loss.Radio)
		a.printLoss(loss, false)
	}
	a.bullets("note", merged.Notes)
}

func (a *app) listKits() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		kits, err := s.Kits()
		return showTable(&a.console, kits, err, "KIT|STATE|HOLDER|ISSUED|EXPIRES|KEYS|RADIOS", func(k station.Kit) []any {
			return []any{k.ID, k.State, k.Holder, when(k.Issued), when(k.Expires), len(k.Keys), text.Some(k.Radios)}
		})
	}
	return a.vaultCommand("list", "List the kits that this vault has issued or opened", run)
}

func (a *app) lostKit() *cobra.Command {
	var dryRun bool
	run := func(s *station.Station, args []string) error {
		loss, err := s.ReportKitLost(a.officer(), store.KitID(args[0]), dryRun)
		if err != nil {
			return err
		}
		return a.show(loss, func() { a.printLoss(loss, dryRun) })
	}
	c := a.vaultCommand("lost KIT", "Report a kit's laptop lost, replace its keys, and list the radios to visit", run)
	c.Flags().BoolVar(&dryRun, "dry-run", false, "say what it exposes, and change nothing")
	return c
}
