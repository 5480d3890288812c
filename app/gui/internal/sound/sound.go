// Package sound tells an officer whose eyes are on a radio how its keying ended.
//
// Fyne has no sound, and the audio libraries need C. So this package makes a
// small WAV file, and has the system play it.
package sound

import (
	"context"
	"encoding/binary"
	"math"
	"sync"
	"time"
)

// Sound is one of the two.
type Sound int

// They differ in pitch and in rhythm, so that neither need be heard well.
const (
	// Success is two quick, rising notes.
	Success Sound = iota
	// Failure is three long, low ones.
	Failure
)

type note struct {
	hertz  float64
	length time.Duration
}

func (s Sound) notes() []note {
	if s == Success {
		return []note{{hertz: 880, length: 110 * time.Millisecond}, {hertz: 1320, length: 160 * time.Millisecond}}
	}
	low := note{hertz: 330, length: 260 * time.Millisecond}
	return []note{low, low, low}
}

// turn keeps two radios' sounds apart.
var turn sync.Mutex

// Play returns when the sound has ended.
func Play(ctx context.Context, s Sound) error {
	turn.Lock()
	defer turn.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	const patience = 5 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return play(ctx, wav(s.samples()))
}

const (
	sampleRate = 22050
	sampleSize = 2
)

// samples fades each note in and out, since a sudden edge clicks.
func (s Sound) samples() (pcm []byte) {
	const loudness = 0.6 * math.MaxInt16
	for _, n := range s.notes() {
		count := n.length.Seconds() * sampleRate
		for i := 0.0; i < count; i++ {
			fade := math.Sin(math.Pi * i / count)
			level := loudness * fade * math.Sin(2*math.Pi*n.hertz*i/sampleRate)
			pcm = binary.LittleEndian.AppendUint16(pcm, uint16(int16(level)))
		}
	}
	return pcm
}

func wav(pcm []byte) []byte {
	const (
		linearPCM = 1
		channels  = 1
	)
	le := binary.LittleEndian
	format := le.AppendUint16(nil, linearPCM)
	format = le.AppendUint16(format, channels)
	format = le.AppendUint32(format, sampleRate)
	format = le.AppendUint32(format, sampleRate*sampleSize)
	format = le.AppendUint16(format, sampleSize)
	format = le.AppendUint16(format, 8*sampleSize)

	body := appendChunk([]byte("WAVE"), "fmt ", format)
	body = appendChunk(body, "data", pcm)
	return appendChunk(nil, "RIFF", body)
}

func appendChunk(to []byte, name string, data []byte) []byte {
	to = append(to, name...)
	to = binary.LittleEndian.AppendUint32(to, uint32(len(data)))
	return append(to, data...)
}
