package board

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/firmware"
	"keywright/internal/version"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

const (
	uartPath  = "/dev/ttyAMA0"
	flashPath = "/dev/mmcblk0p2"

	// The layout of the card's second partition, in pages. The module's area has room to grow.
	modulePage = 0
	recordPage = 1020
	slotAPage  = recordPage + boot.RecordPages
	slotBPage  = slotAPage + boot.SlotPages
	cardPages  = slotBPage + boot.SlotPages
)

type card struct {
	file  *flash.File
	slots *boot.Slots
}

func openCard() (c card, err error) {
	c.file, err = flash.OpenFile(flashPath, cardPages)
	if err != nil {
		return c, err
	}
	c.slots, err = boot.Open(flash.Region(c.file, recordPage, boot.RecordPages),
		flash.Region(c.file, slotAPage, boot.SlotPages), flash.Region(c.file, slotBPage, boot.SlotPages))
	return c, err
}

// runRadio is the boot stage's child. It powers the module up and serves the UART. When it returns,
// the boot stage starts the firmware again.
func runRadio() error {
	var plate struct {
		Serial  native.Serial `json:"serial"`
		Profile profile.Name  `json:"profile"`
	}
	text, err := os.ReadFile(nameplatePath)
	if err == nil {
		err = json.Unmarshal(text, &plate)
	}
	if err != nil {
		return fmt.Errorf("the nameplate: %w", err)
	}
	card, err := openCard()
	if err != nil {
		return err
	}
	setAside := os.Getenv(setAsideVariable)
	if setAside != "" {
		card.slots.SetAside(errors.New(setAside))
	}
	uart, err := port.Open(uartPath)
	if err != nil {
		return err
	}
	ended := make(chan error, 2)
	module, err := devicefw.New(devicefw.Hardware{
		Serial:   plate.Serial,
		Profile:  plate.Profile,
		Flash:    flash.Region(card.file, modulePage, recordPage),
		Firmware: card.slots,
		Version:  firmware.Version(version.Number),
		Restart:  func() { ended <- nil },
	})
	if err != nil {
		return err
	}
	defer module.Shutdown()
	fault := module.PowerUp()
	if card.slots.Info().OnTrial && setAside == "" {
		return errors.Join(errors.New("the trial boot failed"), fault)
	}
	const confirmPipe = 3
	if _, err := os.NewFile(confirmPipe, "confirm").Write([]byte{1}); err != nil {
		return err
	}
	go func() { ended <- module.Serve(uart, native.FastBaud) }()
	return <-ended
}
