// Package kwradio is the command line of the radio's program.
package kwradio

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"keywright/devicefw/board"
	"keywright/devicefw/sim"
	"keywright/internal/fips"
	"keywright/internal/flagonce"
	"keywright/internal/version"
	"keywright/personality/profile"
	"keywright/serialproto/port"
)

const help = `Usage: kwradio sim --state DIR [--profile P] [--baud N] [--usb-delay D]
       kwradio --version

sim runs a simulated radio, prints its ports as one line of JSON, and serves
until it is stopped. On the target board, kwradio is init and takes no arguments.
`

var errUsage = errors.New("wrong usage")

// Main runs kwradio with the process's arguments, and returns its exit status.
func Main() int {
	err := run(os.Args[1:])
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
		return 0
	case errors.Is(err, errUsage):
		fmt.Fprintf(os.Stderr, "kwradio: %v\n%s", err, help)
		return 2
	}
	fmt.Fprintln(os.Stderr, "kwradio:", err)
	return 1
}

func run(args []string) error {
	if err := fips.Check(); err != nil {
		return err
	}
	var command string
	if len(args) > 0 {
		command = args[0]
	}
	if board.IsStage(command) {
		return board.Run(command)
	}
	switch command {
	case "--version", "version":
		fmt.Println("kwradio version", version.Number)
		fmt.Println(fips.Describe())
		return nil
	case "--help", "-h", "help":
		fmt.Print(help)
		return nil
	case "sim":
		return simulate(args[1:])
	}
	return errUsage
}

const slowestBaud = 9600

// simOptions are the flags of kwradio sim.
type simOptions struct {
	folder  string
	profile profile.Name
	cable   sim.Cable
}

func parseSimOptions(args []string) (simOptions, error) {
	var options simOptions
	flags := flag.NewFlagSet("kwradio sim", flag.ContinueOnError)
	flags.StringVar(&options.folder, "state", "", "the `folder` that keeps the radio's flash")
	kind := flags.String("profile", "", fmt.Sprint("a new radio's `profile`, of ", profile.Names()))
	baud := flags.Int("baud", 0, "make the native port a cable of this fixed `speed`")
	flags.DurationVar(&options.cable.Delay, "usb-delay", 0,
		"delay the native port's bytes each way by this `time`, such as 16ms")
	flags.VisitAll(func(f *flag.Flag) {
		f.Value = flagonce.Wrap(f.Value)
		f.DefValue = "" // each is zero, which the help need not say
	})

	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		return options, err
	}
	if err != nil || options.folder == "" || flags.NArg() > 0 {
		return options, errUsage
	}
	options.profile = profile.Name(*kind)
	if options.profile != "" {
		if _, err := profile.Lookup(options.profile); err != nil {
			return options, fmt.Errorf("%w: %w", errUsage, err)
		}
	}
	if *baud != 0 && *baud < slowestBaud {
		return options, fmt.Errorf("%w: the link needs at least %d baud", errUsage, slowestBaud)
	}
	options.cable.Baud = port.Baud(*baud)
	return options, nil
}

func simulate(args []string) error {
	options, err := parseSimOptions(args)
	if err != nil {
		return err
	}
	stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	radio, err := sim.Open(options.folder, options.profile)
	if err != nil {
		return err
	}
	if err := announce(radio, options.cable); err != nil {
		return errors.Join(err, radio.Close())
	}
	<-stopped.Done()
	return radio.Close()
}

// announce opens the radio's ports, and prints where they are.
func announce(radio *sim.Radio, cable sim.Cable) error {
	var ports struct {
		Native string `json:"native"`
		Fill   string `json:"fill"`
		DLI    string `json:"dli"`
	}
	var err error
	ports.Native, err = radio.Terminal(radio.Connect(cable))
	if err != nil {
		return err
	}
	ports.Fill, err = radio.Terminal(radio.ConnectFill(sim.Cable{}))
	if err != nil {
		return err
	}
	ports.DLI, err = radio.ListenUDP()
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(ports)
}
