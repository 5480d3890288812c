package voice_test

import (
	"bytes"
	"crypto/aes"
	"encoding/json"
	"testing"
	"time"

	"keywright/devicefw/voice"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

func TestOutsideVectors(t *testing.T) {
	var vectors []struct {
		AlgID, Key  string
		Superframes []struct{ MI, Keystream string }
	}
	OK(t, json.Unmarshal(Read(t, "vectors/p25-voice.json"), &vectors))
	if len(vectors) == 0 {
		t.Fatal("no vectors")
	}
	for i, v := range vectors {
		c := Must(voice.New(p25.Algorithm(Hex(v.AlgID)[0]), p25.NewSecret(Hex(v.Key))))(t)
		mi := p25.MI(Hex(v.Superframes[0].MI))
		for _, want := range v.Superframes {
			if mi != p25.MI(Hex(want.MI)) {
				t.Errorf("key %d: MI %X, want %s", i, mi, want.MI)
			}
			// A packet starts 11 bytes earlier in the same keystream.
			packet := make([]byte, 99)
			c.Packet(packet, mi)
			var frames voice.Superframe
			mi = c.Superframe(&frames, mi)
			if !bytes.Equal(frames[:], Hex(want.Keystream)) || !bytes.Equal(packet[11:], Hex(want.Keystream)[:88]) {
				t.Errorf("key %d: wrong keystream for MI %s", i, want.MI)
			}
		}
	}
}

func TestSuperframeDoesNotAllocate(t *testing.T) {
	c := Must(voice.New(p25.AES256, p25.NewSecret(make([]byte, 32))))(t)
	var frames voice.Superframe
	if n := testing.AllocsPerRun(10, func() { c.Superframe(&frames, p25.MI{1}) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkSuperframe(b *testing.B) {
	key := make([]byte, 32)
	c := Must(voice.New(p25.AES256, p25.NewSecret(key)))(b)
	var frames voice.Superframe
	mi := p25.MI{1}
	b.ReportAllocs()
	for b.Loop() {
		mi = c.Superframe(&frames, mi)
	}
	block := Must(aes.NewCipher(key))(b)
	state := make([]byte, aes.BlockSize)
	start := time.Now()
	for range 15 * b.N {
		block.Encrypt(state, state)
	}
	floor := time.Since(start)
	b.ReportMetric(float64(floor.Nanoseconds())/float64(b.N), "floor-ns/op")
	b.ReportMetric(b.Elapsed().Seconds()/floor.Seconds(), "x-floor")
}
