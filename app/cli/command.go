package cli

import (
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
)

// What a command does, by what it needs opened for it.
type (
	action      = func(args []string) error
	portAction  = func(t station.Target, args []string) error
	vaultAction = func(s *station.Station, args []string) error
	radioAction = func(s *station.Station, t station.Target, args []string) error
)

// group is a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{
		Use:                        name,
		Short:                      short,
		Args:                       cobra.ArbitraryArgs,
		RunE:                       noSuchCommand,
		SuggestionsMinimumDistance: 2,
	}
	c.AddCommand(commands...)
	return c
}

func noSuchCommand(c *cobra.Command, args []string) error {
	if len(args) == 0 {
		_, _ = fmt.Fprint(os.Stderr, c.UsageString(), "\n")
		return usage("a command is needed")
	}
	if near := c.SuggestionsFor(args[0]); len(near) > 0 {
		return usage("there is no command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usage("there is no command %q", args[0])
}

// command is one that needs nothing opened.
func (a *app) command(use, short string, run action) *cobra.Command {
	c := &cobra.Command{Use: use, Short: short, Args: checkArgumentCount}
	c.RunE = func(_ *cobra.Command, args []string) error {
		a.started = true
		return run(args)
	}
	return c
}

// checkArgumentCount reads the command's usage line: NAME is required, [NAME]
// is optional, and ... repeats.
func checkArgumentCount(c *cobra.Command, args []string) error {
	words := strings.Fields(c.Use)[1:]
	least := 0
	most := len(words)
	for _, word := range words {
		if !strings.HasPrefix(word, "[") {
			least++
		}
		if strings.Contains(word, "...") {
			most = math.MaxInt
		}
	}
	if len(args) < least || len(args) > most {
		return usage("the form is: %s %s", c.Parent().CommandPath(), c.Use)
	}
	return nil
}

// portCommand is a command that needs a port, and no vault.
func (a *app) portCommand(use, short string, run portAction) *cobra.Command {
	var flags targetFlags
	c := a.command(use, short, func(args []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		return run(t, args)
	})
	flags.add(c, false)
	return require(c, "port")
}

// vaultCommand is a command that needs the vault unlocked.
func (a *app) vaultCommand(use, short string, run vaultAction) *cobra.Command {
	return a.command(use, short, func(args []string) error {
		s, err := a.unlock()
		if err != nil {
			return err
		}
		return run(s.Watching(a.ctx, a.officer()), args)
	})
}

// radioCommand is a command that needs the vault and a radio.
func (a *app) radioCommand(use, short string, run radioAction) *cobra.Command {
	var flags targetFlags
	c := a.vaultCommand(use, short, func(s *station.Station, args []string) error {
		t, err := a.target(flags)
		if err != nil {
			return err
		}
		return run(s, t, args)
	})
	flags.add(c, true)
	return require(c, "port")
}

func require(c *cobra.Command, flags ...string) *cobra.Command {
	for _, flag := range flags {
		_ = c.MarkFlagRequired(flag) // only a flag that does not exist fails
	}
	return c
}
