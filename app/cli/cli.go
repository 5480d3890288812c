// Package cli is kwctl: a thin front on package station. Results go to
// standard output, as text or as one JSON value; progress, questions and
// errors go to standard error.
//
// Each command is a method of app in three parts: the variables that its flags
// set, a function that calls the station and shows the result, and the flags.
// The constructors in command.go open the vault or name the radio for it.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/fips"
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

const exitStatuses = "Exit status: 0 done, 1 failed in whole or part, 2 wrong usage, 3 an audit found a difference."

var errDifference = errors.New("the audit found a difference")

// usageError is a mistake in the command line itself.
type usageError struct{ error }

func usage(format string, args ...any) error {
	return usageError{error: fmt.Errorf(format, args...)}
}

// app is one run of kwctl.
type app struct {
	console
	ctx context.Context

	vault, passphraseFile, identityFile, operator string
	// These are the second officer's, under the two-person rule.
	secondOperator, secondPassphraseFile, secondIdentityFile string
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
	if err := fips.Check(); err != nil {
		a.warn("kwctl: %v", err)
		return exitFailed
	}
	command, err := a.root().ExecuteC()
	a.endProgress()
	for _, clean := range a.cleanup {
		if cleanErr := clean(); cleanErr != nil {
			err = errors.Join(err, cleanErr)
		}
	}
	return a.finish(command, err)
}

// finish says why a command failed, if it did, and returns the exit status.
func (a *app) finish(command *cobra.Command, err error) int {
	_, misused := errors.AsType[usageError](err)
	switch {
	case a.outputErr != nil && (err == nil || errors.Is(err, errDifference)):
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
		a.initCommand(), a.demoCommand(), a.vaultCommands(), a.officerCommands(), a.sheetCommands(),
		a.portsCommand(), a.doctorCommand(), a.adapterCommands(),
		a.keyCommands(), a.radioCommands(), a.rekeyCommands(), a.authCommands(),
		a.personalityCommands(), a.firmwareCommands(),
		a.fleetCommands(), a.syncCommand(), a.jobCommands(), a.auditCommands(), a.airCommands(), a.reportCommands(),
		a.mappingCommands(), a.kitCommands(), a.simCommands(), a.manualCommand(),
	)
	root.Long = root.Short + ".\n\n" + exitStatuses
	root.Version = version.Number + "\n" + fips.Describe()
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.DisableAutoGenTag = true

	flags := root.PersistentFlags()
	flags.StringVar(&a.vault, "vault", "", "the vault's `FILE` (default: $KEYWRIGHT_VAULT, or in your config folder)")
	flags.StringVar(&a.passphraseFile, "passphrase-file", "",
		"read the passphrase from the first line of `FILE` (default: $KEYWRIGHT_PASSPHRASE_FILE, or ask)")
	flags.StringVar(&a.identityFile, "identity-file", "",
		"the age identity `FILE` of your second factor, if you have one (default: $KEYWRIGHT_IDENTITY_FILE)")
	flags.StringVar(&a.operator, "operator", "",
		"the `NAME` to sign in with, and for the audit log (default: $KEYWRIGHT_OPERATOR, or your login)")
	flags.StringVar(&a.secondOperator, "second-operator", "", "the second officer's `NAME`, under the two-person rule")
	flags.StringVar(&a.secondPassphraseFile, "second-passphrase-file", "", "read their passphrase from `FILE`")
	flags.StringVar(&a.secondIdentityFile, "second-identity-file", "", "the age identity `FILE` of their second factor")
	flags.BoolVarP(&a.yes, "yes", "y", false, "answer yes to every confirmation")
	flags.BoolVar(&a.json, "json", false, "print one JSON value")
	refuseRepeats(root)
	return root
}

func (a *app) vaultPath() string { return cmp.Or(a.vault, station.DefaultVault()) }

func (a *app) operatorName() string { return cmp.Or(a.operator, station.DefaultOperator()) }

func (a *app) passphrasePath() string {
	return cmp.Or(a.passphraseFile, os.Getenv("KEYWRIGHT_PASSPHRASE_FILE"))
}

// unlock opens the vault until the command ends.
func (a *app) unlock() (*station.Station, error) {
	passphrase, err := a.vaultPassphrase()
	if err != nil {
		return nil, err
	}
	defer passphrase.Wipe()
	return a.unlockWith(passphrase)
}

func (a *app) unlockWith(passphrase p25.Secret) (*station.Station, error) {
	s, err := station.OpenAs(a.vaultPath(), a.signIn(passphrase))
	if err != nil {
		return nil, err
	}
	s.Wording = wording
	s.AskSecond = a.askSecond
	a.cleanup = append(a.cleanup, func() error {
		a.backUpIfDue(s)
		return s.Close()
	})
	a.note(s.ClockWarning())
	return s, nil
}

func (a *app) vaultPassphrase() (p25.Secret, error) {
	if !exists(a.vaultPath()) {
		// There is nothing to ask for, and Open says so.
		return p25.Secret{}, nil
	}
	return a.passphrase(a.passphrasePath(), "--passphrase-file", "Vault passphrase", false)
}

// desk is the part of the station that needs no vault.
func (a *app) desk() *station.Desk {
	desk := station.NewDesk(a.vaultPath())
	desk.Wording = wording
	desk.Unlock = a.unlock
	a.cleanup = append(a.cleanup, desk.Close)
	return desk
}
