//go:build !windows

package sound

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
)

// players are those of PipeWire, PulseAudio, ALSA and macOS. Each takes a file's name.
var players = []string{"pw-play", "paplay", "aplay", "afplay"}

// play tries each in turn, since one may be installed without its server running.
func play(ctx context.Context, wav []byte) error {
	file, err := os.CreateTemp("", "keywright-*.wav")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, writeErr := file.Write(wav)
	if err := errors.Join(writeErr, file.Close()); err != nil {
		return err
	}
	failure := errors.New("no player is installed; install pw-play, paplay or aplay")
	for _, player := range players {
		err := exec.CommandContext(ctx, player, file.Name()).Run()
		if err == nil {
			return nil
		}
		if !errors.Is(err, exec.ErrNotFound) {
			failure = fmt.Errorf("%s failed (%w); check the computer's sound settings", player, err)
		}
	}
	return failure
}
