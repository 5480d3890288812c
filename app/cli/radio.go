package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) radioCommands() *cobra.Command {
	return group("radio", "Work on the attached radio",
		a.enroll(), a.info(), a.reset(), a.recover(),
		a.inventory(), a.erase(), a.zeroize(), a.keysets(), a.changeover(),
		a.rsi(), a.kmf(),
		a.selfTest(), a.errorLog(), a.login(), a.password(), a.config(), a.options(), a.seed(),
	)
}

func (a *app) enroll() *cobra.Command {
	var name string
	run := func(s *station.Station, t station.Target, _ []string) error {
		radio, err := s.Enroll(a.ctx, t, name)
		if err != nil {
			return err
		}
		return a.show(radio, func() { a.printEnrolled(s, radio) })
	}
	c := a.radioCommand("enroll", "Assign an RSI to another maker's radio, or enroll a blank Keywright radio", run)
	c.Aliases = []string{"enrol"}
	c.Flags().StringVar(&name, "name", "", "the radio's `NAME` in the vault")
	return require(c, "name")
}

func (a *app) printEnrolled(s *station.Station, radio store.Radio) {
	if radio.Identity != "" {
		a.say("Enrolled %q, serial number %s.", radio.Name, radio.Serial)
		return
	}
	a.say("Enrolled %q, RSI %s. Its keys were left as they are.", radio.Name, cmp.Or(text.NonZero(radio.RSI), "unknown"))
	if audit, err := s.AuditRecord(radio.Name); err == nil {
		a.printAudit(audit)
	}
}

func (a *app) info() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		info, err := s.Info(a.ctx, t)
		if err != nil {
			return err
		}
		return a.show(info, func() {
			for _, fact := range info.Facts() {
				a.field(fact.Label, fact.Value)
			}
		})
	}
	c := a.radioCommand("info", "Show which radio is attached, and its status", run)
	c.Aliases = []string{"status"}
	return c
}

func (a *app) reset() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		return a.done(s.Reset(a.ctx, t), "The radio is blank, and can be enrolled.")
	}
	return a.radioCommand("reset", "Reset a Keywright radio to blank", run)
}

func (a *app) recover() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		info, err := s.Recover(a.ctx, t)
		if err != nil {
			return err
		}
		return a.showLine(info, "The radio runs its factory image until it restarts. Reset it, or push firmware to it.")
	}
	return a.radioCommand("recover", "Have a board that is off start its factory image when you switch it on", run)
}

const inventoryHeaders = "KEYSET|SLN/CKR|KEY ID|ALGORITHM"

func inventoryRow(k p25.KeyInfo) []any {
	return []any{k.Keyset, k.SLN, k.KeyID, k.Algorithm}
}

func (a *app) inventory() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		keys, err := s.Inventory(a.ctx, t)
		return showTable(&a.console, keys, err, inventoryHeaders, inventoryRow)
	}
	return a.radioCommand("inventory", "List the keys in a radio", run)
}

const keysetHeaders = "KEYSET|NAME|HOLDS|ACTIVE"

func keysetRow(k station.Keyset) []any {
	active := ""
	if k.Active {
		active = "yes"
	}
	return []any{k.Keyset, k.Name, keyType(k.KEK) + "s", active}
}

func (a *app) keysets() *cobra.Command {
	run := func(s *station.Station, t station.Target, _ []string) error {
		keysets, err := s.Keysets(a.ctx, t)
		return showTable(&a.console, keysets, err, keysetHeaders, keysetRow)
	}
	return a.radioCommand("keysets", "List a radio's keysets", run)
}

func (a *app) changeover() *cobra.Command {
	var to p25.Keyset
	run := func(s *station.Station, t station.Target, _ []string) error {
		return a.done(s.Changeover(a.ctx, t, to), "Keyset %d is active.", to)
	}
	c := a.radioCommand("changeover", "Make another keyset the active one", run)
	tekKeysetFlag.flag(c, &to, "to", "the keyset")
	return require(c, "to")
}
