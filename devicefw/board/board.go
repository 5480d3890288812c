// Package board runs the module on a Raspberry Pi 2 Model B, as the only
// program under Linux.
//
// The kernel starts the factory image as init. That is the boot stage: it
// loads the drivers, chooses the code to run, and starts it as its child,
// again each time that it ends. The child is the radio. It is a slot's control
// element, or the factory image itself. It runs without privileges, so it can
// reach the UART and its own partition, and not the factory image.
package board

import "os"

// radioArgument is how the boot stage starts any firmware. With it comes a
// pipe on descriptor 3, to write a byte to once the firmware has confirmed.
const radioArgument = "board-radio"

// setAsideVariable tells the factory image why it was started in place of a slot.
const setAsideVariable = "KWRADIO_SET_ASIDE"

// IsStage reports whether this process is the board's boot stage or its radio.
func IsStage(firstArgument string) bool {
	return os.Getpid() == 1 && exists(nameplatePath) || firstArgument == radioArgument && os.Getppid() == 1
}

const nameplatePath = "/radio.json"

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
