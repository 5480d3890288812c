package sims

import (
	"path/filepath"
	"slices"
	"strings"

	"keywright/serialproto/port"
)

// MatchPorts expands patterns to the ports that are there now.
func (s *Set) MatchPorts(patterns []string) (names []string) {
	for _, pattern := range patterns {
		if !strings.ContainsAny(pattern, "*?") {
			names = append(names, pattern)
			continue
		}
		ports, _ := s.Ports() // a pattern then matches only files
		files, _ := filepath.Glob(pattern)
		names = append(names, files...)
		for _, p := range ports {
			if matched, _ := filepath.Match(pattern, p.Name); matched {
				names = append(names, p.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Ports lists the serial ports and the simulated radios, and opens none.
func (s *Set) Ports() ([]port.Info, error) {
	ports, err := port.List()
	for _, name := range s.Names() {
		ports = append(ports, port.Info{Name: Prefix + name, Product: "Simulated radio"})
	}
	return ports, err
}
