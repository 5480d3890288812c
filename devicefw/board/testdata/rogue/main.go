// Command rogue is firmware that confirms its trial, and then crashes three
// times. After that it stays running, and answers nothing, not even a reset.
// It also stays if it could change the factory image.
package main

import (
	"os"
	"time"

	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
)

const (
	recordPage = 1020
	slotAPage  = recordPage + boot.RecordPages
	slotBPage  = slotAPage + boot.SlotPages
	// startsPage is in the gap after the module's own flash.
	startsPage = recordPage - 1
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	card, err := flash.OpenFile("/dev/mmcblk0p2", slotBPage+boot.SlotPages)
	check(err)
	slots, err := boot.Open(flash.Region(card, recordPage, boot.RecordPages),
		flash.Region(card, slotAPage, boot.SlotPages), flash.Region(card, slotBPage, boot.SlotPages))
	check(err)
	check(slots.Confirm())
	_, err = os.NewFile(3, "confirm").Write([]byte{1})
	check(err)

	left := make([]byte, 1)
	check(card.Read(startsPage, left))
	left[0]--
	check(card.Write(startsPage, left))
	check(card.Sync())
	confined := !canWrite("/dev/mmcblk0") && !canWrite("/dev/mmcblk0p1") && os.Rename("/init", "/taken") != nil
	if flash.Erased-left[0] <= 3 && confined {
		panic("this firmware is broken on purpose")
	}
	time.Sleep(time.Hour)
}

func canWrite(path string) bool {
	_, err := os.OpenFile(path, os.O_WRONLY, 0)
	return err == nil
}
