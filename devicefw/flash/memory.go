package flash

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// ErrPowerCut is a Memory's error once its power has failed.
var ErrPowerCut = errors.New("the power was cut")

var erasedPage = bytes.Repeat([]byte{Erased}, PageSize)

// Memory is flash in RAM, for tests. Its power can be cut.
type Memory struct {
	mu    sync.Mutex
	size  int
	pages map[Page][]byte // never changed in place, so clones may share them
	cutIn int             // changes until the cut; 0 for never
	dead  bool
}

// NewMemory returns erased flash.
func NewMemory(pages int) *Memory { return &Memory{size: pages, pages: map[Page][]byte{}} }

// Clone returns a powered copy.
func (m *Memory) Clone() *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	return &Memory{size: m.size, pages: maps.Clone(m.pages)}
}

// CutPowerAt makes the nth write or erase from now stop part way, and all
// later use fail.
func (m *Memory) CutPowerAt(n int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.cutIn = n
}

// Dump returns the pages that are not erased, in order.
func (m *Memory) Dump() []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	var all []byte
	for _, page := range slices.Sorted(maps.Keys(m.pages)) {
		all = append(all, m.pages[page]...)
	}
	return all
}

// Pages implements Device.
func (m *Memory) Pages() int { return m.size }

func (m *Memory) contents(page Page) ([]byte, error) {
	if m.dead {
		return nil, ErrPowerCut
	}
	if contents, ok := m.pages[page]; ok {
		return contents, nil
	}
	return erasedPage, checkRange(m, page)
}

// Read implements Device.
func (m *Memory) Read(page Page, p []byte) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	contents, err := m.contents(page)
	copy(p, contents)
	return err
}

// Write implements Device.
func (m *Memory) Write(page Page, p []byte) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	contents, err := m.contents(page)
	if err != nil {
		return err
	}
	if !bytes.Equal(contents, erasedPage) {
		return fmt.Errorf("page %d was written without an erase", page)
	}
	return m.change(page, contents, p)
}

// Erase implements Device.
func (m *Memory) Erase(page Page) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	contents, err := m.contents(page)
	if err != nil {
		return err
	}
	return m.change(page, contents, erasedPage)
}

func (m *Memory) change(page Page, contents, p []byte) (err error) {
	m.cutIn--
	if m.cutIn == 0 {
		m.dead = true
		p = p[:min(len(p)/2, 100)]
		err = ErrPowerCut
	}
	contents = slices.Clone(contents)
	copy(contents, p)
	m.pages[page] = contents
	if bytes.Equal(contents, erasedPage) {
		delete(m.pages, page)
	}
	return err
}

// Sync implements Device.
func (m *Memory) Sync() error { return nil }
