// Package voice is the P25 Phase 1 keystream, for voice and packet data.
//
// The cipher runs in OFB mode from a message indicator (MI) that travels with
// the traffic. Every superframe carries its own MI, so a receiver can join at
// any of them. Encryption and decryption are the same operation.
package voice

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"math/bits"

	"keywright/serialproto/p25"
)

// A superframe is 360 ms of speech.
const (
	FrameSize      = 11
	SuperframeSize = 18 * FrameSize
)

// Superframe is 18 voice frames, back to back.
type Superframe [SuperframeSize]byte

// The keystream of each half of a superframe: link control, eight frames,
// two bytes of low-speed data, and the ninth frame.
const (
	eightFrames  = 8 * FrameSize
	lowSpeedData = 2
	halfStream   = 9*FrameSize + lowSpeedData
	streamSize   = FrameSize + 2*halfStream
)

// Cipher applies one key's keystream. It is not safe for concurrent use.
type Cipher struct {
	block  cipher.Block
	size   int
	iv     [aes.BlockSize]byte
	stream [15 * aes.BlockSize]byte
}

// New takes an AES-256 or DES key.
func New(algorithm p25.Algorithm, key p25.Secret) (*Cipher, error) {
	newBlock := aes.NewCipher
	if algorithm == p25.DES {
		newBlock = des.NewCipher
	} else if algorithm != p25.AES256 {
		return nil, fmt.Errorf("traffic cannot be encrypted with %v", algorithm)
	}
	if key.Len() != algorithm.KeySize() {
		return nil, fmt.Errorf("a key for %v has %d bytes, not %d", algorithm, algorithm.KeySize(), key.Len())
	}
	block, err := newBlock(key.Reveal())
	if err != nil {
		return nil, err
	}
	return &Cipher{block: block, size: block.BlockSize()}, nil
}

// start sets the IV; DES uses only its first half.
func (c *Cipher) start(mi p25.MI) (next p25.MI) {
	next = NextMI(mi)
	copy(c.iv[:8], mi[:8])
	copy(c.iv[8:], next[:8])
	return next
}

// Superframe encrypts or decrypts in place, and returns the next one's MI.
func (c *Cipher) Superframe(frames *Superframe, mi p25.MI) p25.MI {
	next := c.start(mi)
	previous := c.iv[:c.size]
	for at := 0; at < c.size+streamSize; at += c.size {
		c.block.Encrypt(c.stream[at:], previous)
		previous = c.stream[at:]
	}
	stream := c.stream[c.size+FrameSize:]
	out := frames[:]
	for range 2 {
		subtle.XORBytes(out, out[:eightFrames], stream)
		ninth := out[eightFrames : eightFrames+FrameSize]
		subtle.XORBytes(ninth, ninth, stream[eightFrames+lowSpeedData:])
		stream = stream[halfStream:]
		out = out[9*FrameSize:]
	}
	return next
}

// Packet encrypts or decrypts packet data in place. Each packet needs a
// fresh MI.
func (c *Cipher) Packet(data []byte, mi p25.MI) {
	c.start(mi)
	state := c.iv[:c.size]
	c.block.Encrypt(state, state)
	for len(data) > 0 {
		c.block.Encrypt(state, state)
		data = data[subtle.XORBytes(data, data, state):]
	}
}

// Wipe clears the keystream and drops the key schedule, which the standard
// library gives no way to overwrite. The Cipher cannot be used again.
func (c *Cipher) Wipe() { *c = Cipher{} }

const lfsrTaps uint64 = 1<<63 | 1<<61 | 1<<45 | 1<<37 | 1<<26 | 1<<14

// The LFSR is linear, so 64 steps of a value are the XOR of 64 steps of each
// of its bytes.
var lfsrTable = func() (table [8][256]uint64) {
	for position := range table {
		for b := range table[position] {
			v := uint64(b) << (56 - 8*position)
			for range 64 {
				v = v<<1 | uint64(bits.OnesCount64(v&lfsrTaps)&1)
			}
			table[position][b] = v
		}
	}
	return table
}()

// NextMI is the MI of the superframe that follows.
func NextMI(mi p25.MI) (next p25.MI) {
	var v uint64
	for position := range lfsrTable {
		v ^= lfsrTable[position][mi[position]]
	}
	binary.BigEndian.PutUint64(next[:], v)
	return next
}
