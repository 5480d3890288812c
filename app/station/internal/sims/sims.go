// Package sims keeps the simulated radios that lie beside a vault, and lists
// them among the ports.
package sims

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"sync"
	"unicode/utf8"

	"keywright/devicefw/sim"
	"keywright/internal/remedy"
	"keywright/personality/profile"
	"keywright/store"
)

// Prefix starts the port name of a simulated radio.
const Prefix = "sim:"

// Set is one vault's simulated radios. It is safe for concurrent use.
type Set struct {
	folder string
	air    *sim.Air
	// unlock opens the vault, for a radio that is sealed under it. It returns
	// nil where the vault cannot be asked for.
	unlock func() (*store.Vault, error)

	mu      sync.Mutex
	vault   *store.Vault
	running map[string]*sim.Radio
}

// New switches no radio on. The vault need not exist.
func New(vault string, air *sim.Air, unlock func() (*store.Vault, error)) *Set {
	return &Set{folder: vault + ".sims", air: air, unlock: unlock, running: map[string]*sim.Radio{}}
}

// Air is what the radios talk over.
func (s *Set) Air() *sim.Air { return s.air }

var validName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

const longestName = 64

// Get returns a simulated radio, switching it on or making it if need be.
// An empty profile takes it as it is, or makes a standard one.
func (s *Set) Get(name string, kind profile.Name) (*sim.Radio, error) {
	if !validName.MatchString(name) || utf8.RuneCountInString(name) > longestName {
		return nil, fmt.Errorf("a simulated radio cannot be named %q; "+
			"use letters, digits and dashes, as in sim:unit-1", name)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if radio := s.running[name]; radio != nil {
		return radio, nil
	}
	radio, err := s.open(name, kind)
	if err != nil {
		return nil, err
	}
	s.running[name] = radio
	s.air.Join(radio)
	return radio, nil
}

// Names names the simulated radios.
func (s *Set) Names() []string {
	names := []string{}
	folders, _ := os.ReadDir(s.folder) // there is no folder before the first
	for _, folder := range folders {
		if folder.IsDir() {
			names = append(names, folder.Name())
		}
	}
	return names
}

// Close switches off the simulated radios.
func (s *Set) Close() (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, radio := range s.running {
		err = errors.Join(err, radio.Close())
	}
	clear(s.running)
	return err
}

// Existing is Any, but makes no radio.
func (s *Set) Existing(name string) (*sim.Radio, error) {
	if !slices.Contains(s.Names(), name) {
		return nil, remedy.Advise(fmt.Errorf("there is no simulated radio %q", name), "%w", remedy.ListPorts)
	}
	return s.Any(name)
}

// Any is Get, for a radio of any profile.
func (s *Set) Any(name string) (*sim.Radio, error) { return s.Get(name, "") }
