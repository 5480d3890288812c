package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/dli"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) authCommands() *cobra.Command {
	return group("auth", "Manage radios' authentication keys for a trunked system",
		a.loadAuthKey(), a.listSUIDs(), a.eraseAuthKeys(),
		a.addAuthKey(), a.listAuthKeys(), a.exportAuthKeys(), a.forgetSUID(),
	)
}

var authWording = remedy.Wording{
	remedy.GiveSUID:       "choose a trunked channel on it, or give --suid",
	remedy.ListAuthKeys:   "see `kwctl auth keys`",
	remedy.LoadAuthKey:    "run `kwctl auth load`",
	remedy.ExportAuthKeys: "export it for the authentication center with `kwctl auth export`",
	remedy.ForgetSUID:     "free it with `kwctl auth forget`",
	remedy.CorrectUnitID:  "correct that record with `kwctl fleet edit --unit-id`",
}

var suidFlag = parser[p25.SUID]{kind: "W.S.U", parse: p25.ParseSUID}

const authRadioHelp = "the `NAME` or serial number of a radio that its SUID does not name; a new name makes a record"

// authCommand is a command that needs the vault and a radio's authentication port.
func (a *app) authCommand(use, short string, run func(*station.Station, station.Target) error) *cobra.Command {
	var flags targetFlags
	c := a.vaultCommand(use, short, func(s *station.Station, _ []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		return run(s, t)
	})
	c.Flags().StringVar(&flags.Port, "port", "",
		fmt.Sprintf("the radio's IP `ADDRESS` (an APX over USB is %s), or HOST:PORT if its port is not %d",
			station.APXAddress, dli.AuthPort))
	flags.addLink(c, false)
	c.Flags().StringVar(&flags.Radio, "radio", "", authRadioHelp)
	return require(c, "port")
}

const authKeyHeaders = "SUID|RADIO|CHECK|STATE|SINCE|EXPORTED"

func authKeyRow(key station.AuthKey) []any {
	return []any{key.SUID, key.RadioName, key.CheckValue, authState(key.AuthKey), when(key.Changed), when(key.Exported)}
}

func authState(key store.AuthKey) string {
	if key.Exposed {
		return string(key.State) + ", exposed"
	}
	return string(key.State)
}

func (a *app) showAuthKey(key station.AuthKey, err error) error {
	if err != nil {
		return err
	}
	return a.show(key, func() { printTable(&a.console, authKeyHeaders, []station.AuthKey{key}, authKeyRow) })
}

func (a *app) loadAuthKey() *cobra.Command {
	var load station.AuthLoad
	run := func(s *station.Station, t station.Target) error {
		return a.showAuthKey(s.LoadAuthKey(a.ctx, t, load))
	}
	c := a.authCommand("load", "Load a radio's own authentication key, and make one if the vault has none", run)
	suidFlag.flag(c, &load.SUID, "suid", "the SUID to key, in hex (default: the radio's active one)")
	c.Flags().BoolVar(&load.Renew, "new", false, "make a new key even if the vault has one for this SUID")
	return c
}

const suidHeaders = "SUID|ACTIVE|HAS A KEY|RADIO|VAULT'S KEY|STATE"

func suidRow(s station.SUIDStatus) []any {
	return []any{s.SUID, yesOrNo(s.Active), yesOrNo(s.HasKey), s.Radio, s.CheckValue, s.State}
}

func yesOrNo(isSo bool) string {
	if isSo {
		return "yes"
	}
	return "no"
}

func (a *app) listSUIDs() *cobra.Command {
	var only p25.SUID
	run := func(s *station.Station, t station.Target) error {
		statuses, err := s.ListSUIDs(a.ctx, t, only)
		return showTable(&a.console, statuses, err, suidHeaders, suidRow)
	}
	c := a.authCommand("list", "List a radio's SUIDs, and which of them have a key", run)
	suidFlag.flag(c, &only, "suid", "only this SUID, in hex")
	return c
}

func (a *app) eraseAuthKeys() *cobra.Command {
	var erasure station.AuthErasure
	run := func(s *station.Station, t station.Target) error {
		erased, err := s.EraseAuthKeys(a.ctx, t, erasure)
		if err != nil {
			return err
		}
		return a.showLine(erased, "The radio erased %s.", text.Count(erased.Erased, "authentication key"))
	}
	c := a.authCommand("erase", "Erase an authentication key from a radio", run)
	suidFlag.flag(c, &erasure.SUID, "suid", "the SUID whose key to erase, in hex (default: the radio's active one)")
	c.Flags().BoolVar(&erasure.All, "all", false, "erase the keys of all its SUIDs")
	c.MarkFlagsMutuallyExclusive("suid", "all")
	return c
}

func (a *app) addAuthKey() *cobra.Command {
	var radio string
	var suid p25.SUID
	run := func(s *station.Station, _ []string) error {
		material, err := a.typedKey()
		if err != nil {
			return err
		}
		defer material.Wipe()
		return a.showAuthKey(s.AddAuthKey(a.officer(), radio, suid, material))
	}
	c := a.vaultCommand("add", "Type in a given key, at a hidden prompt or on standard input, for the next load", run)
	suidFlag.flag(c, &suid, "suid", "the SUID that it is for, in hex")
	c.Flags().StringVar(&radio, "radio", "", authRadioHelp)
	return require(c, "suid")
}

func (a *app) listAuthKeys() *cobra.Command {
	var past bool
	run := func(s *station.Station, _ []string) error {
		keys, err := s.AuthKeys(past)
		return showTable(&a.console, keys, err, authKeyHeaders, authKeyRow)
	}
	c := a.vaultCommand("keys", "List the vault's authentication keys", run)
	c.Flags().BoolVar(&past, "past", false, "list those that were replaced, erased or forgotten too")
	return c
}

func (a *app) exportAuthKeys() *cobra.Command {
	var export station.AuthExport
	var passphraseFile string
	run := func(s *station.Station, args []string) (err error) {
		path := args[0]
		export.Radios = args[1:]
		if err := a.checkOutput(path, true); err != nil {
			return err
		}
		if !export.Plain && export.Recipient == "" {
			const prompt = "A passphrase for the file"
			export.Passphrase, err = a.passphrase(passphraseFile, "--file-passphrase-file", prompt, true)
			defer export.Passphrase.Wipe()
			if err != nil {
				return err
			}
		}
		file, keys, err := s.ExportAuthKeys(a.officer(), export)
		if err != nil {
			return err
		}
		defer clear(file)
		err = files.WritePrivate(path, file)
		return a.done(err, "Wrote %s to %s.", text.Count(len(keys), "authentication key"), path)
	}
	const short = "Write authentication keys for the system's center, as a CSV table that is encrypted with age"
	c := a.vaultCommand("export FILE [RADIO...]", short, run)
	c.Flags().StringVar(&passphraseFile, "file-passphrase-file", "", "read the file's passphrase from `FILE`")
	c.Flags().StringVar(&export.Recipient, "to", "", "encrypt to this age `ADDRESS` instead")
	c.Flags().BoolVar(&export.Plain, "plain", false, "do not encrypt it; this is confirmed and logged")
	c.MarkFlagsMutuallyExclusive("file-passphrase-file", "to", "plain")
	return c
}

func (a *app) forgetSUID() *cobra.Command {
	var suid p25.SUID
	run := func(s *station.Station, _ []string) error {
		return a.done(s.ForgetSUID(a.officer(), suid), "The vault has forgotten SUID %v.", suid)
	}
	c := a.vaultCommand("forget", "Destroy the vault's keys for a SUID, and free it for another radio", run)
	suidFlag.flag(c, &suid, "suid", "the SUID, in hex")
	return require(c, "suid")
}
