// Package cable is a serial cable in memory. It can pace its bytes, delay
// them as USB does, and damage them.
package cable

import (
	"slices"
	"sync"
	"time"

	"keywright/serialproto/port"
)

// Options shape a cable. The zero value is instant and perfect.
type Options struct {
	// Baud fixes the speed, whatever the ends ask for.
	Baud port.Baud
	// Paced makes bytes take their time at the speed that their end has set.
	Paced bool
	// Delay is added in each direction.
	Delay time.Duration
	// Tap sees each write, and returns what travels in its place. With cut,
	// the cable is pulled instead. Calls do not overlap.
	Tap func(data []byte) (sent []byte, cut bool)
}

// A USB serial chip hands over at most this much at a time.
const packetSize = 64

type packet struct {
	data    []byte
	baud    port.Baud
	arrival time.Time
}

type cable struct {
	Options
	mu     sync.Mutex
	pulled chan struct{}
	pull   func()
}

type end struct {
	*cable
	peer     *end
	baud     port.Baud
	timeout  time.Duration
	lineFree time.Time
	inbox    []packet
	wake     chan struct{}
}

// New returns the cable's two ends. Closing either pulls the cable.
func New(options Options) (a, b port.Port) {
	c := &cable{Options: options, pulled: make(chan struct{})}
	c.pull = sync.OnceFunc(func() { close(c.pulled) })
	var ends [2]end
	for i := range ends {
		ends[i] = end{
			cable:   c,
			peer:    &ends[1-i],
			baud:    port.DefaultBaud,
			timeout: time.Hour,
			wake:    make(chan struct{}, 1),
		}
	}
	return &ends[0], &ends[1]
}

func (e *end) speed() port.Baud {
	if e.Baud != 0 {
		return e.Baud
	}
	return e.baud
}

func (e *end) timeOnLine(bytes int) time.Duration {
	if !e.Paced && e.Baud == 0 {
		return 0
	}
	const bitsPerByte = 10 // with start and stop
	return time.Duration(bytes) * bitsPerByte * time.Second / time.Duration(e.speed())
}

func (e *end) Write(p []byte) (int, error) {
	backlog := e.send(slices.Clone(p))
	// As a driver's buffer would, hold back a writer that is far ahead.
	if backlog > time.Second {
		select {
		case <-time.After(backlog - time.Second):
		case <-e.pulled:
		}
	}
	select {
	case <-e.pulled:
		return 0, port.ErrUnplugged
	default:
		return len(p), nil
	}
}

func (e *end) send(data []byte) (backlog time.Duration) {
	e.mu.Lock()
	defer e.mu.Unlock()
	select {
	case <-e.pulled:
		return 0
	default:
	}
	if e.Tap != nil {
		sent, cut := e.Tap(data)
		if cut {
			e.pull()
			return 0
		}
		data = sent
	}
	if now := time.Now(); e.lineFree.Before(now) {
		e.lineFree = now
	}
	for chunk := range slices.Chunk(data, packetSize) {
		e.lineFree = e.lineFree.Add(e.timeOnLine(len(chunk)))
		arrival := e.lineFree.Add(e.Delay)
		e.peer.inbox = append(e.peer.inbox, packet{data: chunk, baud: e.speed(), arrival: arrival})
	}
	select {
	case e.peer.wake <- struct{}{}:
	default:
	}
	return time.Until(e.lineFree)
}

func (e *end) Read(p []byte) (int, error) {
	e.mu.Lock()
	deadline := time.Now().Add(e.timeout)
	e.mu.Unlock()
	for {
		n, next := e.take(p, deadline)
		if n > 0 {
			return n, nil
		}
		select {
		case <-e.pulled:
			return 0, port.ErrUnplugged
		case <-e.wake:
		case <-time.After(time.Until(next)):
			if next.Equal(deadline) {
				return 0, nil
			}
		}
	}
}

// take copies out what has arrived, and says when to look again.
func (e *end) take(p []byte, deadline time.Time) (n int, next time.Time) {
	e.mu.Lock()
	defer e.mu.Unlock()
	now := time.Now()
	for len(e.inbox) > 0 && n < len(p) {
		head := &e.inbox[0]
		if head.arrival.After(now) {
			break
		}
		taken := copy(p[n:], head.data)
		if head.baud != e.speed() {
			for i := range taken {
				p[n+i] = ^p[n+i] << 1 // at the wrong speed a UART reads noise
			}
		}
		n += taken
		head.data = head.data[taken:]
		if len(head.data) == 0 {
			e.inbox = e.inbox[1:]
		}
	}
	if len(e.inbox) > 0 && e.inbox[0].arrival.Before(deadline) {
		return n, e.inbox[0].arrival
	}
	return n, deadline
}

func (e *end) SetReadTimeout(timeout time.Duration) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.timeout = timeout
	return nil
}

func (e *end) SetBaud(baud port.Baud) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.baud = baud
	return nil
}

func (e *end) Close() error {
	e.pull()
	return nil
}
