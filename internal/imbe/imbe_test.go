package imbe

import (
	"math"
	"math/rand/v2"
	"testing"

	. "keywright/internal/testkit"
)

func TestFrameOfARealCall(t *testing.T) {
	coded := Coded(Hex("6ECBD27A0898E0E52E1822EDD8785722553A"))
	frame, corrected := coded.Decode()
	Equal(t, Frame(Hex("338B693221091716C618F1")), frame)
	Equal(t, 0, corrected)
	Equal(t, coded, frame.Encode())
}

func TestErrorsAreCorrectedAndCounted(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	for range 2000 {
		var frame Frame
		_, _ = source.Read(frame[:])
		coded := frame.Encode()
		room := [8]int{3, 3, 3, 3, 1, 1, 1, 0}
		flipped := 0
		for _, bit := range random.Perm(len(places))[:random.IntN(30)] {
			if word := places[bit].word; room[word] > 0 {
				room[word]--
				flipped++
				coded[bit/8] ^= 0x80 >> (bit % 8)
			}
		}
		got, corrected := coded.Decode()
		Equal(t, frame, got)
		Equal(t, flipped, corrected)
	}
}

// The bound on wrong keys holds if a frame's mean of 2^evidence is at most 1, whatever came before it.
func TestRandomBytesGainNothingOnAverage(t *testing.T) {
	frameOf := func(n int) []byte { return []byte{0: byte(n>>1) & 0xFC, 10: byte(n) & 7} }
	var first float64
	for before := range 512 {
		alone := Speech(frameOf(before))
		first += math.Exp2(float64(alone)) / 512
		var mean float64
		for next := range 512 {
			mean += math.Exp2(float64(Speech(append(frameOf(before), frameOf(next)...))-alone)) / 512
		}
		if mean > 1.0001 {
			t.Fatalf("after frame %X the mean is %f", frameOf(before), mean)
		}
	}
	if first > 1.0001 {
		t.Errorf("a first frame's mean is %f", first)
	}
}
