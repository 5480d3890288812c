package cli

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

// signIn is the officer's name and second factor, with a passphrase.
func (a *app) signIn(passphrase p25.Secret) station.SignIn {
	identity := cmp.Or(a.identityFile, os.Getenv("KEYWRIGHT_IDENTITY_FILE"))
	return station.SignIn{
		Operator:   a.operatorName(),
		Passphrase: passphrase,
		Factor:     station.IdentityFile(identity, a.factorPrompts()),
	}
}

// factorPrompts lets an age plugin talk to the officer on the terminal.
func (a *app) factorPrompts() *station.FactorPrompts {
	return &station.FactorPrompts{
		DisplayMessage: func(plugin, message string) error {
			a.warn("%s: %s", plugin, text.Printable(message))
			return nil
		},
		RequestValue: func(_, prompt string, _ bool) (string, error) {
			value, err := a.secretLine(text.Printable(prompt))
			defer value.Wipe()
			return string(value.Reveal()), err
		},
		Confirm: func(plugin, prompt, yes, _ string) (bool, error) {
			// --yes does not answer it, or a plugin that waits for its token would ask for ever.
			question := station.Question{Action: fmt.Sprintf("%s: %s (%s)", plugin, prompt, yes)}
			return !a.yes && a.confirm(question), nil
		},
		WaitTimer: func(plugin string) { a.warn("Waiting for the %s token, which may need a touch.", plugin) },
	}
}

func (a *app) secondFactor() *cobra.Command {
	var remove bool
	run := func(args []string) error {
		if remove == (len(args) > 0) {
			return usage("give an identity FILE, or --remove")
		}
		passphrase, err := a.vaultPassphrase()
		if err != nil {
			return err
		}
		defer passphrase.Wipe()
		s, err := a.unlockWith(passphrase)
		if err != nil {
			return err
		}
		options := station.FactorOptions{Passphrase: passphrase, Prompts: a.factorPrompts()}
		if remove {
			return a.done(s.SetFactor(a.officer(), options), "Removed your second factor.")
		}
		options.File = args[0]
		return a.revoked(s, s.SetFactor(a.officer(), options),
			"From now on, sign in with your passphrase and --identity-file %s.", options.File)
	}
	const short = "Need an age identity as well as your passphrase; a FILE that does not exist gets a new one"
	c := a.command("factor [FILE]", short, run)
	c.Flags().BoolVar(&remove, "remove", false, "go back to the passphrase alone")
	return c
}
