// Package kwradio is the command line of the radio's program.
package kwradio

import (
	"cmp"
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
	"keywright/internal/version"
	"keywright/personality/profile"
	"keywright/serialproto/port"
)

const help = `Usage: kwradio sim --state DIR [--profile P] [--baud N] [--usb-delay D]
       kwradio --version

sim runs a simulated radio, prints its ports as one line of JSON, and serves
until it is stopped. On the target board, kwradio is init and takes no arguments.
`

// Main runs kwradio with the process's arguments, and returns its exit status.
func Main() int {
	var err error
	switch args := append(os.Args[1:], ""); {
	case board.IsStage(args[0]):
		err = board.Run(args[0])
	case args[0] == "--version" || args[0] == "version":
		fmt.Println("kwradio version", version.Number)
	case args[0] == "--help" || args[0] == "-h" || args[0] == "help":
		fmt.Print(help)
	case args[0] == "sim":
		err = simulate(os.Args[2:])
	default:
		err = errUsage
	}
	if errors.Is(err, errUsage) {
		fmt.Fprintf(os.Stderr, "kwradio: %v\n%s", err, help)
		return 2
	} else if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "kwradio:", err)
		return 1
	}
	return 0
}

var errUsage = errors.New("wrong usage")

const slowestBaud = 9600

func simulate(args []string) error {
	var cable sim.Cable
	flags := flag.NewFlagSet("kwradio sim", flag.ContinueOnError)
	folder := flags.String("state", "", "the `folder` that keeps the radio's flash")
	kind := flags.String("profile", "", fmt.Sprint("a new radio's profile, of ", profile.Names()))
	baud := flags.Int("baud", 0, "make the native port a cable of this fixed speed")
	flags.DurationVar(&cable.Delay, "usb-delay", 0, "delay the native port's bytes each way, such as 16ms")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return err
	} else if err != nil || *folder == "" || flags.NArg() > 0 {
		return errUsage
	}
	if _, err := profile.Lookup(profile.Name(*kind)); *kind != "" && err != nil {
		return fmt.Errorf("%w: %w", errUsage, err)
	}
	if cable.Baud = port.Baud(*baud); *baud != 0 && *baud < slowestBaud {
		return fmt.Errorf("%w: the link needs at least %d baud", errUsage, slowestBaud)
	}
	stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	radio, err := sim.Open(*folder, profile.Name(*kind))
	if err != nil {
		return err
	}
	if err = announce(radio, cable); err == nil {
		<-stopped.Done()
	}
	return errors.Join(err, radio.Close())
}

func announce(radio *sim.Radio, cable sim.Cable) error {
	native, nativeErr := radio.Terminal(radio.Connect(cable))
	fill, fillErr := radio.Terminal(radio.ConnectFill(sim.Cable{}))
	udp, udpErr := radio.ListenUDP()
	if err := cmp.Or(nativeErr, fillErr, udpErr); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(struct {
		Native string `json:"native"`
		Fill   string `json:"fill"`
		DLI    string `json:"dli"`
	}{native, fill, udp})
}
