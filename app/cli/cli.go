// Package cli is kwctl: a thin front on package station. Results go to
// standard output, as text or as one JSON value; progress, questions and
// errors go to standard error.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/version"
	"keywright/serialproto/p25"
)

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitUsage
	exitDifference
)

var errDifference = errors.New("the audit found a difference")

// usageError is a mistake in the command line itself.
type usageError struct{ error }

func usage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// app is one run of kwctl.
type app struct {
	console
	ctx context.Context

	vault, passphraseFile, operator string
	// started is set once the command line has been accepted.
	started bool
	cleanup []func() error
}

// Main runs kwctl with the process's arguments, and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait
	a := &app{ctx: ctx, console: console{interrupted: ctx.Done()}}
	command, err := a.root().ExecuteC()
	a.endProgress()
	for _, clean := range a.cleanup {
		if cleanErr := clean(); cleanErr != nil {
			err = errors.Join(err, cleanErr)
		}
	}
	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil && a.outputErr != nil:
		a.warn("kwctl: the output could not be written: %v", a.outputErr)
	case err == nil:
		return exitDone
	case errors.Is(err, errDifference):
		return exitDifference
	case misused || !a.started:
		a.warn("kwctl: %v\nSee `%s --help`.", err, command.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		a.warn("kwctl: interrupted (%v)", err)
	case errors.Is(err, station.ErrDeclined) && !a.interactive():
		a.warn("kwctl: %v; with no terminal to ask on, confirm with --yes", err)
	default:
		a.warn("kwctl: %s", wording.Explain(err))
	}
	return exitFailed
}

func (a *app) root() *cobra.Command {
	root := group("kwctl", "Program, key, update and audit two-way radios",
		a.initCommand(), a.demoCommand(), a.portsCommand(), a.keyCommands(), a.radioCommands(), a.adapterCommands(),
		a.personalityCommands(), a.firmwareCommands(), a.auditCommands(), a.fleetCommands(), a.syncCommand(),
		a.rekeyCommands(), a.reportCommands(), a.vaultCommands(), a.simCommands(), a.manualCommand())
	root.Long = root.Short + ".\n\nExit status: 0 done, 1 failed in whole or part, 2 wrong usage, 3 an audit found a difference."
	root.Version, root.SilenceErrors, root.SilenceUsage, root.DisableAutoGenTag = version.Number, true, true, true
	flags := root.PersistentFlags()
	flags.StringVar(&a.vault, "vault", "", "the vault's `FILE` (default: $KEYWRIGHT_VAULT, or in your config folder)")
	flags.StringVar(&a.passphraseFile, "passphrase-file", "", "read the passphrase from the first line of `FILE` (default: $KEYWRIGHT_PASSPHRASE_FILE, or ask)")
	flags.StringVar(&a.operator, "operator", "", "the `NAME` for the audit log (default: $KEYWRIGHT_OPERATOR, or your login)")
	flags.BoolVarP(&a.yes, "yes", "y", false, "answer yes to every confirmation")
	flags.BoolVar(&a.json, "json", false, "print one JSON value")
	refuseRepeats(root)
	return root
}

func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{Use: name, Short: short, SuggestionsMinimumDistance: 2, Args: cobra.ArbitraryArgs}
	c.RunE = func(c *cobra.Command, args []string) error {
		if len(args) == 0 {
			_, _ = fmt.Fprint(os.Stderr, c.UsageString(), "\n")
			return usage("a command is needed")
		} else if near := c.SuggestionsFor(args[0]); len(near) > 0 {
			return usage("there is no command %q; did you mean %s?", args[0], strings.Join(near, " or "))
		}
		return usage("there is no command %q", args[0])
	}
	c.AddCommand(commands...)
	return c
}

// command takes its number of arguments from its usage line: NAME is
// required, [NAME] optional, and ... repeats.
func (a *app) command(use, short string, run func(args []string) error) *cobra.Command {
	least, most := 0, 0
	for _, word := range strings.Fields(use)[1:] {
		if most++; !strings.HasPrefix(word, "[") {
			least++
		}
		if strings.Contains(word, "...") {
			most = math.MaxInt
		}
	}
	return &cobra.Command{
		Use: use, Short: short,
		Args: func(c *cobra.Command, args []string) error {
			if len(args) < least || len(args) > most {
				return usage("the form is: %s %s", c.Parent().CommandPath(), use)
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			a.started = true
			return run(args)
		},
	}
}

// vaultCommand is a command that needs the vault unlocked.
func (a *app) vaultCommand(use, short string, run func(s *station.Station, args []string) error) *cobra.Command {
	return a.command(use, short, func(args []string) error {
		s, err := a.unlock()
		if err != nil {
			return err
		}
		return run(s, args)
	})
}

// radioCommand is a command that needs the vault and a radio.
func (a *app) radioCommand(use, short string, run func(s *station.Station, t station.Target, args []string) error) *cobra.Command {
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

func (a *app) vaultPath() string { return cmp.Or(a.vault, station.DefaultVault()) }

func (a *app) operatorName() string { return cmp.Or(a.operator, station.DefaultOperator()) }

func (a *app) passphrasePath() string {
	return cmp.Or(a.passphraseFile, os.Getenv("KEYWRIGHT_PASSPHRASE_FILE"))
}

func (a *app) unlock() (*station.Station, error) {
	var passphrase p25.Secret
	// With no vault there is nothing to ask for, and Open says so.
	if _, err := os.Stat(a.vaultPath()); err == nil {
		if passphrase, err = a.passphrase(a.passphrasePath(), "--passphrase-file", "Vault passphrase", false); err != nil {
			return nil, err
		}
	}
	defer passphrase.Wipe()
	s, err := station.Open(a.vaultPath(), passphrase, a.operatorName())
	if err == nil {
		s.Wording = wording
		a.cleanup = append(a.cleanup, s.Close)
	}
	return s, err
}

func (a *app) desk() *station.Desk {
	desk := station.NewDesk(a.vaultPath())
	desk.Wording = wording
	a.cleanup = append(a.cleanup, desk.Close)
	return desk
}
