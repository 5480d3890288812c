//go:build !windows

package sound_test

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"testing"

	"keywright/app/gui/internal/sound"
	. "keywright/internal/testkit"
)

// pitch measures a WAV file's mean frequency, from how often its wave rises through zero.
func pitch(t *testing.T, wav []byte) float64 {
	le := binary.LittleEndian
	Equal(t, "RIFF", string(wav[:4]))
	Equal(t, len(wav)-8, int(le.Uint32(wav[4:])))
	Equal(t, "WAVEfmt ", string(wav[8:16]))
	pcm := wav[44:]
	Equal(t, len(pcm), int(le.Uint32(wav[40:])))
	rises := 0.0
	for i := 2; i < len(pcm); i += 2 {
		if int16(le.Uint16(pcm[i-2:])) < 0 && int16(le.Uint16(pcm[i:])) >= 0 {
			rises++
		}
	}
	seconds := float64(len(pcm)) / float64(le.Uint32(wav[28:]))
	return rises / seconds
}

func TestTheFirstPlayerThatWorksGetsASoundThatDiffersForFailure(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("PATH", folder)
	install := func(name, script string) {
		OK(t, os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	}
	ErrorHas(t, sound.Play(t.Context(), sound.Success), "no player is installed")
	install("pw-play", "exit 1")
	ErrorHas(t, sound.Play(t.Context(), sound.Success), "pw-play failed")

	install("aplay", `/bin/cp "$1" "$0.wav"`)
	heard := func(s sound.Sound) float64 {
		OK(t, sound.Play(t.Context(), s))
		return pitch(t, Must(os.ReadFile(filepath.Join(folder, "aplay.wav")))(t))
	}
	failure := heard(sound.Failure)
	Equal(t, true, math.Abs(failure-330) < 10)
	Equal(t, true, heard(sound.Success) > 2*failure)
}
