package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func (a *app) login() *cobra.Command {
	var kind native.Password
	var stored bool
	run := func(s *station.Station, t station.Target, _ []string) error {
		var password p25.Secret // left empty, it stands for the vault's
		if !stored {
			typed, err := a.secretLine("The " + string(kind) + " password")
			if err != nil {
				return err
			}
			password = typed
		}
		defer password.Wipe()
		return a.done(s.Login(a.ctx, t, kind, password), "The radio accepted the %s password.", kind)
	}
	c := a.radioCommand("login", "Present a password, from a hidden prompt or standard input", run)
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&stored, "from-vault", false, "present the one that the vault holds")
	return require(c, "kind")
}

func (a *app) password() *cobra.Command {
	var kind native.Password
	var generate, remove bool
	run := func(s *station.Station, t station.Target, _ []string) error {
		if remove {
			return a.done(s.SetPassword(a.ctx, t, kind, p25.Secret{}), "Removed the %s password.", kind)
		}
		password, err := a.newPassword(kind, generate)
		if err != nil {
			return err
		}
		defer password.Wipe()
		err = s.SetPassword(a.ctx, t, kind, password)
		return a.done(err, "Set the %s password. `kwctl fleet password --show` reveals it.", kind)
	}
	c := a.radioCommand("password", "Change a radio's password now, and keep it in the vault", run)
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&generate, "generate", false, "make a random one instead of asking")
	c.Flags().BoolVar(&remove, "remove", false, "remove it; the module password returns to its default")
	c.MarkFlagsMutuallyExclusive("generate", "remove")
	return require(c, "kind")
}

func (a *app) plannedPassword() *cobra.Command {
	var kind native.Password
	var generate, reveal bool
	run := func(s *station.Station, args []string) error {
		if reveal {
			return a.revealPassword(s, args[0], kind)
		}
		password, err := a.newPassword(kind, generate)
		if err != nil {
			return err
		}
		defer password.Wipe()
		err = s.PlanPassword(args[0], kind, password)
		return a.done(err, "The radio gets this %s password the next time that it is keyed or programmed.", kind)
	}
	const short = "Keep a password for the next time that a radio is keyed or programmed, or reveal one"
	c := a.vaultCommand("password RADIO", short, run)
	passwordFlag.flag(c, &kind, "kind", "which password")
	c.Flags().BoolVar(&generate, "generate", false, "make a random one instead of asking")
	c.Flags().BoolVar(&reveal, "show", false, "print it, to hand to the radio's user; this is logged")
	c.MarkFlagsMutuallyExclusive("generate", "show")
	return require(c, "kind")
}

func (a *app) newPassword(kind native.Password, generate bool) (p25.Secret, error) {
	if generate {
		return station.GeneratePassword(kind), nil
	}
	typed, err := a.secretLine("The new " + string(kind) + " password")
	if err != nil {
		return typed, err
	}
	defer typed.Wipe()
	return kind.Normalize(typed)
}

type revealedPassword struct {
	Password string `json:"password"`
	Pending  string `json:"pending"`
}

func (a *app) revealPassword(s *station.Station, radio string, kind native.Password) error {
	held, pending, err := s.RevealPassword(radio, kind)
	if err != nil {
		return err
	}
	defer held.Wipe()
	defer pending.Wipe()
	shown := revealedPassword{Password: string(held.Reveal()), Pending: string(pending.Reveal())}
	if shown.Pending == "" {
		return a.showLine(shown, "%s", shown.Password)
	}
	return a.show(shown, func() {
		a.field("Now", cmp.Or(shown.Password, "none"))
		a.field("Once it is next keyed", shown.Pending)
	})
}
