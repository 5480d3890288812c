// Package imbe packs and unpacks P25 Phase 1 voice frames, and tells whether frames are speech.
// It has no vocoder, so it can make no audio.
//
// On the air a frame is 144 bits: the vocoder's 88, with error correction, interleaved
// (TIA-102.BABA). Encryption covers the 88.
package imbe

import "math/bits"

// The sizes of a frame in bytes, and of a superframe in frames.
const (
	FrameSize  = 11
	CodedSize  = 18
	Superframe = 18
)

// Frame is the vocoder's 88 bits.
type Frame [FrameSize]byte

// Coded is a frame as it is sent.
type Coded [CodedSize]byte

// words are a coded frame's: four Golay (23,12), three Hamming (15,11), and seven bare bits.
type words [8]uint32

const golayWords = 4

var (
	wordBits = [8]int{23, 23, 23, 23, 15, 15, 15, 7}
	dataBits = [8]int{12, 12, 12, 12, 11, 11, 11, 7}
)

// place is where a bit that is sent belongs.
type place struct{ word, shift uint8 }

var places = func() (places [8 * CodedSize]place) {
	i := 0
	for word, size := range wordBits {
		for shift := size - 1; shift >= 0; shift-- {
			row, column := i/24, i%24
			places[6*column+(row^column&1)] = place{word: uint8(word), shift: uint8(shift)}
			i++
		}
	}
	return places
}()

// nibbleWords has, for each four bits that are sent, their share of the words.
var nibbleWords = func() (table [2 * CodedSize][16][4]uint64) {
	for i, p := range places {
		for nibble := range 16 {
			table[i/4][nibble][p.word/2] |= uint64(nibble>>(3-i%4)&1) << (p.shift + 32*(p.word%2))
		}
	}
	return table
}()

func (c *Coded) deinterleave() (w words) {
	var pairs [4]uint64
	for i, b := range c {
		high, low := &nibbleWords[2*i][b>>4], &nibbleWords[2*i+1][b&0xF]
		for j := range pairs {
			pairs[j] |= high[j] | low[j]
		}
	}
	for i := range w {
		w[i] = uint32(pairs[i/2] >> (32 * (i % 2)))
	}
	return w
}

// scramble XORs words 1 to 6 with the sequence that word 0's data seeds.
func (w *words) scramble(seed uint32) {
	x := uint16(16 * seed)
	for i := 1; i <= 6; i++ {
		var mask uint32
		for range wordBits[i] {
			x = 173*x + 13849
			mask = mask<<1 | uint32(x>>15)
		}
		w[i] ^= mask
	}
}

const golayGenerator = 0xC75

// golayChecks has the 11 check bits of each 12 data bits.
var golayChecks = func() (checks [1 << 12]uint16) {
	for data := range checks {
		rest := data << 11
		for bit := 22; bit >= 11; bit-- {
			rest ^= rest >> bit & 1 * golayGenerator << (bit - 11)
		}
		checks[data] = uint16(rest)
	}
	return checks
}()

func golaySyndrome(word uint32) uint32 { return uint32(golayChecks[word>>11]) ^ word&0x7FF }

// golayErrors has, for each syndrome, its one pattern of three errors or fewer.
var golayErrors = func() (patterns [1 << 11]uint32) {
	for a := range 23 {
		for b := range a + 1 {
			for c := range b + 1 {
				pattern := uint32(1<<a | 1<<b | 1<<c)
				patterns[golaySyndrome(pattern)] = pattern
			}
		}
	}
	return patterns
}()

func hammingSyndrome(word uint32) (syndrome uint32) {
	for _, mask := range [...]uint32{0x7F08, 0x78E4, 0x66D2, 0x55B1} {
		syndrome = syndrome<<1 | uint32(bits.OnesCount32(word&mask)&1)
	}
	return syndrome
}

var hammingErrors = func() (patterns [1 << 4]uint32) {
	for bit := range 15 {
		patterns[hammingSyndrome(1<<bit)] = 1 << bit
	}
	return patterns
}()

// Decode returns the frame, and how many bits it corrected.
func (c *Coded) Decode() (f Frame, corrected int) {
	w := c.deinterleave()
	var pending uint32
	held, out := 0, 0
	for i := range w {
		var wrong uint32
		if i < golayWords {
			wrong = golayErrors[golaySyndrome(w[i])]
		} else if i < len(w)-1 {
			wrong = hammingErrors[hammingSyndrome(w[i])]
		}
		corrected += bits.OnesCount32(wrong)
		data := (w[i] ^ wrong) >> (wordBits[i] - dataBits[i])
		if i == 0 {
			w.scramble(data)
		}
		pending = pending<<dataBits[i] | data
		for held += dataBits[i]; held >= 8; held -= 8 {
			f[out] = byte(pending >> (held - 8))
			out++
		}
	}
	return f, corrected
}

// Encode undoes Decode.
func (f *Frame) Encode() (c Coded) {
	var w words
	at := 0
	for i := range w {
		for range dataBits[i] {
			w[i] = w[i]<<1 | uint32(f[at/8]>>(7-at%8)&1)
			at++
		}
		w[i] <<= wordBits[i] - dataBits[i]
		if i < golayWords {
			w[i] |= golaySyndrome(w[i])
		} else if i < len(w)-1 {
			w[i] |= hammingSyndrome(w[i])
		}
	}
	w.scramble(w[0] >> 11)
	for i, p := range places {
		c[i/8] |= byte(w[p.word]>>p.shift&1) << (7 - i%8)
	}
	return c
}
