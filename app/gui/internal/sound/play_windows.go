package sound

import (
	"context"
	"errors"
	"unsafe"

	"golang.org/x/sys/windows"
)

var playSound = windows.NewLazySystemDLL("winmm.dll").NewProc("PlaySoundW")

// PlaySound's flags. Without SND_ASYNC, it returns when the sound has ended.
const (
	sndNoDefault = 0x2
	sndMemory    = 0x4
)

func play(_ context.Context, wav []byte) error {
	if err := playSound.Find(); err != nil {
		return err
	}
	played, _, _ := playSound.Call(uintptr(unsafe.Pointer(&wav[0])), 0, sndMemory|sndNoDefault)
	if played == 0 {
		return errors.New("it could not be played; check the computer's sound settings")
	}
	return nil
}
