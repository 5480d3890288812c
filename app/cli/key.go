package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) keyCommands() *cobra.Command {
	return group("key", "Make, import, load and retire keys",
		a.generateKey(), a.addKey(), a.listKeys(), a.editKey(),
		a.importKeys(), a.receiveKeys(), a.exportKeys(), a.transferKeys(),
		a.loadKeys(), a.holders(), a.rotateKeys(), a.rollout(), a.keyIDRange(),
		a.endKeys("retire", "Take keys out of use", store.Retired),
		a.endKeys("compromise", "Mark keys as compromised, so that they are not loaded again", store.Compromised),
		a.endKeys("destroy", "Erase keys' bytes from the vault permanently, and keep their history", store.Destroyed),
	)
}

const keyHeaders = "NAME|KEYSET|SLN/CKR|KEY ID|ALGORITHM|TYPE|CHECK|GROUPS|STATUS|PERIOD ENDS"

func keyRow(k store.Key) []any {
	lastDay, _, _ := strings.Cut(when(k.Expires), " ")
	return []any{
		k.Label(), k.KeysetIn(p25.ActiveKeyset), k.SLN, k.KeyID, k.Algorithm, keyType(k.KEK),
		k.CheckValue, strings.Join(k.Groups, ", "), k.Status, lastDay,
	}
}

func keyType(isKEK bool) string {
	if isKEK {
		return "KEK"
	}
	return "TEK"
}

func (a *app) showKey(key store.Key, err error) error {
	if err != nil {
		return err
	}
	return a.show(key, func() { printTable(&a.console, keyHeaders, []store.Key{key}, keyRow) })
}

// newKeyFlags describe a key that is generated or typed in.
type newKeyFlags struct {
	key    keyloader.Key
	period station.Days
}

func (f *newKeyFlags) add(c *cobra.Command) {
	f.key.Algorithm = p25.AES256
	f.period = station.DefaultPeriod
	c.Flags().StringVar(&f.key.Name, "name", "", "the key's `NAME`")
	slnFlag.flag(c, &f.key.SLN, "sln", "its storage location number; from 61440 it is a KEK")
	keyIDFlag.flag(c, &f.key.KeyID, "key-id", "its key ID")
	algorithmFlag.flag(c, &f.key.Algorithm, "algorithm", "its algorithm, by name or number")
	keysetFlag.flag(c, &f.key.Keyset, "keyset", "its keyset (default: whichever is active)")
	c.Flags().StringArrayVar(&f.key.Groups, "group", nil, "a `GROUP` to put it in; may be repeated")
	daysFlag.flag(c, &f.period, "days", "its crypto period, or 0 for none")
	require(c, "name", "sln", "key-id")
}

func (a *app) generateKey() *cobra.Command {
	var flags newKeyFlags
	run := func(s *station.Station, _ []string) error {
		return a.showKey(s.AddIssuedKey(a.officer(), flags.key, flags.period, ""))
	}
	c := a.vaultCommand("generate", "Generate a random key", run)
	flags.add(c)
	return c
}

func (a *app) addKey() *cobra.Command {
	var flags newKeyFlags
	var fixParity bool
	var issuer string
	run := func(s *station.Station, _ []string) error {
		material, err := a.typedKey()
		if err != nil {
			return err
		}
		defer material.Wipe()
		if fixParity && flags.key.Algorithm.HasParity() {
			p25.FixParity(material)
		}
		flags.key.Material = material
		return a.showKey(s.AddIssuedKey(a.officer(), flags.key, flags.period, issuer))
	}
	c := a.vaultCommand("add", "Type in a key, at a hidden prompt or on standard input", run)
	flags.add(c)
	c.Flags().BoolVar(&fixParity, "fix-parity", false, "set a DES key's parity bits instead of refusing it")
	c.Flags().StringVar(&issuer, "issuer", "",
		"the `AGENCY` that issued it; its successor is imported, never generated")
	return c
}

func (a *app) typedKey() (p25.Secret, error) {
	line, err := a.secretLine("Key, in hex")
	defer line.Wipe()
	if err != nil {
		return p25.Secret{}, err
	}
	return keyloader.ParseHex(line.Reveal())
}

// keyFilter chooses the keys to list.
type keyFilter struct {
	destroyed bool
	groups    []string
}

func (f keyFilter) takes(key store.Key) bool {
	if key.Status == store.Destroyed && !f.destroyed {
		return false
	}
	return len(f.groups) == 0 || station.InGroups(key, f.groups)
}

func (a *app) listKeys() *cobra.Command {
	var filter keyFilter
	run := func(s *station.Station, _ []string) error {
		all, err := s.Keys()
		var keys []store.Key
		for _, key := range all {
			if filter.takes(key) {
				keys = append(keys, key)
				a.note(station.ExpiryWarning(key))
			}
		}
		return showTable(&a.console, keys, err, keyHeaders, keyRow)
	}
	c := a.vaultCommand("list", "List the vault's keys", run)
	c.Flags().BoolVar(&filter.destroyed, "destroyed", false, "list destroyed keys too")
	c.Flags().StringArrayVar(&filter.groups, "group", nil, "only the keys of a `GROUP`")
	return c
}

func (a *app) editKey() *cobra.Command {
	var edit station.KeyEdit
	run := func(s *station.Station, args []string) error {
		return a.showKey(s.EditKey(args[0], edit))
	}
	c := a.vaultCommand("edit NAME", "Change a key's name, groups, keyset, crypto period or issuer", run)
	words[string]().optional(c, &edit.Name, "name", "its new name")
	listFlag(c, &edit.Groups, "groups", "all its groups")
	daysFlag.optional(c, &edit.Period, "days", "its crypto period from its creation, or 0 for none")
	number[p25.Keyset](0, p25.KEKKeyset-1).optional(c, &edit.Keyset, "keyset",
		"the keyset that it goes into, or 0 for whichever is active")
	words[string]().optional(c, &edit.Issuer, "issuer", "the agency that issued it, or '' for your own")
	c.MarkFlagsOneRequired("name", "groups", "keyset", "days", "issuer")
	return c
}

func (a *app) endKeys(verb, short string, status store.KeyStatus) *cobra.Command {
	run := func(s *station.Station, names []string) error {
		err := s.EndKeys(a.officer(), names, status)
		return a.done(err, "Marked %s %s.", text.Count(len(names), "key"), status)
	}
	return a.vaultCommand(verb+" NAME...", short, run)
}
