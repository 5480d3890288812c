package line

import (
	"context"
	"strings"
	"sync"
	"time"
)

// scanLife is how long a scan waits for its radio to be plugged in.
const scanLife = 10 * time.Second

// scanner hands a scanned serial number to the one port whose radio needs it.
type scanner struct {
	mu      sync.Mutex
	serial  string
	at      time.Time
	waiting int
	// count is how many scans there have been, empty ones too.
	count int
}

func (s *scanner) listen(ctx context.Context, scans <-chan string) {
	for {
		select {
		case <-ctx.Done():
			return
		case serial, isOpen := <-scans:
			if !isOpen {
				return
			}
			s.mu.Lock()
			s.count++
			if serial := strings.TrimSpace(serial); serial != "" {
				s.serial = serial
				s.at = time.Now()
			}
			s.mu.Unlock()
		}
	}
}

// wait says that a port's radio has begun to need a scan, or no longer does.
func (s *scanner) wait(isWaiting bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if isWaiting {
		s.waiting++
	} else {
		s.waiting--
	}
}

func (s *scanner) isReady() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.serial != "" && time.Since(s.at) < scanLife
}

// take uses up the scan. With several radios waiting, it could be of any.
func (s *scanner) take() (serial string, isMine bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	serial = s.serial
	s.serial = ""
	return serial, serial != "" && s.waiting == 1
}

// dropSpare forgets a scan of a radio that turned out to need none.
func (s *scanner) dropSpare() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.waiting == 0 {
		s.serial = ""
	}
}

func (s *scanner) counted() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.count
}
