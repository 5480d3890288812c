package devicefw

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"keywright/devicefw/drbg"
	"keywright/devicefw/selftest"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// generator is the DRBG, and what its continuous tests compare with.
type generator struct {
	drbg *drbg.DRBG
	// These are hashes, so that no copy of a seed stays behind.
	lastEntropy, lastBlock [sha256.Size]byte
}

func (g *generator) wipe() {
	if g.drbg != nil {
		g.drbg.Wipe()
	}
}

// repeats is the continuous test.
func repeats(last *[sha256.Size]byte, value []byte) bool {
	previous := *last
	*last = sha256.Sum256(value)
	return previous == *last
}

func (m *Module) reseed() error {
	g := &m.random
	entropy := make([]byte, drbg.SeedSize)
	defer clear(entropy)
	if _, err := io.ReadFull(m.hw.Entropy, entropy); err != nil {
		return fmt.Errorf("the entropy source failed: %w", err)
	}
	if repeats(&g.lastEntropy, entropy) {
		return errors.New("the entropy source repeated itself")
	}
	if g.drbg != nil {
		g.drbg.Reseed(entropy, nil)
		return nil
	}
	// The first sample and the first block are only for comparing with.
	g.drbg = drbg.New(entropy, nil, []byte(m.hw.Serial))
	if _, err := m.randomBlock(); err != nil {
		return err
	}
	return m.reseed()
}

func (m *Module) randomBlock() ([]byte, error) {
	block := make([]byte, sha256.Size)
	m.random.drbg.Generate(block, nil)
	if repeats(&m.random.lastBlock, m.hw.Probe.Touch(selftest.RandomBlock, block)) {
		return nil, errors.New("the random generator repeated itself")
	}
	return block, nil
}

// generate reseeds for every request, which costs little at a radio's pace.
func (m *Module) generate(size int) ([]byte, error) {
	out := make([]byte, size)
	if err := m.reseed(); err != nil {
		return nil, m.halt(native.RandomFault, err)
	}
	for chunk := range slices.Chunk(out, sha256.Size) {
		block, err := m.randomBlock()
		if err != nil {
			return nil, m.halt(native.RandomFault, err)
		}
		copy(chunk, block)
		clear(block)
	}
	return out, nil
}

func (m *Module) freshMI() (p25.MI, error) {
	var mi p25.MI
	for mi == (p25.MI{}) {
		random, err := m.generate(8)
		if err != nil {
			return p25.MI{}, err
		}
		copy(mi[:], random)
	}
	return mi, nil
}
