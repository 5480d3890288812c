// Package link makes a reliable byte stream of a serial cable.
//
// Frames are COBS-encoded with a CRC-32, and sent in a sliding window with
// selective repeat. A cable never reorders, which makes timers for
// retransmission needless: each frame carries a stamp, each acknowledgment
// echoes the last stamp seen, and whatever was sent before that stamp and is
// still missing was lost. A short poll draws an acknowledgment when the line
// goes quiet. So nothing is sent twice merely because the cable is slow.
package link

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"keywright/serialproto/port"
)

// FastBaud is the speed that a link steps up to.
const FastBaud port.Baud = 921600

// The ways in which a link fails while its port still works.
var (
	ErrNoAnswer = errors.New("no Keywright radio answers; check the cable and that the radio is on")
	ErrLost     = errors.New("the radio stopped answering; check the cable and the radio's power, then try again")
	ErrClosed   = errors.New("the link was closed")
)

const (
	tick          = 20 * time.Millisecond
	helloInterval = 200 * time.Millisecond
	pollInterval  = 80 * time.Millisecond
	keepAlive     = 250 * time.Millisecond
	// After this long hearing only noise, an end gives up the higher speed.
	speedTimeout = time.Second
	deadTimeout  = 4 * time.Second
	maxControl   = 8
)

// control is a frame outside the window, and a speed to take after it.
type control struct {
	encoded []byte
	baud    port.Baud
	sent    chan struct{}
}

// Link is one end of a cable. It carries one stream at a time.
type Link struct {
	port      port.Port
	maxBaud   port.Baud
	listening bool
	done      chan struct{}

	mu       sync.Mutex
	changed  *sync.Cond
	err      error
	baud     port.Baud
	controls []control
	stream   *Stream
	heard    time.Time
	noise    bool // bytes have come since the last good frame
}

// Open starts the laptop's end. The link owns the port from then on.
func Open(p port.Port) *Link { return start(p, FastBaud, false) }

// Listen starts the radio's end, which steps up to at most maxBaud.
func Listen(p port.Port, maxBaud port.Baud) *Link { return start(p, maxBaud, true) }

func start(p port.Port, maxBaud port.Baud, listening bool) *Link {
	l := &Link{port: p, maxBaud: maxBaud, listening: listening, baud: port.DefaultBaud, done: make(chan struct{})}
	l.changed = sync.NewCond(&l.mu)
	go l.readLoop()
	go l.writeLoop()
	return l
}

// Close ends the link and closes its port.
func (l *Link) Close() error {
	l.fail(ErrClosed)
	err := l.port.Close()
	<-l.done
	return err
}

func (l *Link) fail(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil {
		l.err = err
		l.drop(err)
	}
	l.changed.Broadcast()
}

// drop ends the current stream, and returns to the starting speed.
func (l *Link) drop(err error) {
	if l.stream != nil {
		l.stream.err = err
		l.stream = nil
	}
	l.queue(nil, port.DefaultBaud)
}

func (l *Link) queue(encoded []byte, baud port.Baud) (sent chan struct{}) {
	c := control{encoded: encoded, sent: make(chan struct{})}
	if baud != l.baud {
		c.baud = baud
		l.baud = baud
	}
	if c.baud != 0 || encoded != nil && len(l.controls) < maxControl {
		l.controls = append(l.controls, c)
	}
	l.changed.Broadcast()
	return c.sent
}

// Dial opens a stream to the radio.
func (l *Link) Dial(ctx context.Context) (*Stream, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var greeted time.Time
	for deadline := time.Now().Add(deadTimeout + speedTimeout); l.err == nil; l.changed.Wait() {
		if l.stream == nil {
			l.stream = newStream(l, sessionID(rand.Uint32()|1))
		}
		switch s := l.stream; {
		case s.open:
			return s, nil
		case ctx.Err() != nil:
			l.drop(ErrClosed)
			return nil, ctx.Err()
		case time.Now().After(deadline):
			l.drop(ErrClosed)
			return nil, ErrNoAnswer
		case !s.greeted && time.Since(greeted) > helloInterval:
			l.queue(greeting{session: s.session, baud: l.maxBaud}.encode(hello), l.baud)
			greeted = time.Now()
		}
	}
	return nil, l.err
}

// Accept waits for a laptop to open a stream.
func (l *Link) Accept() (*Stream, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for ; l.err == nil; l.changed.Wait() {
		if s := l.stream; s != nil && !s.open {
			s.open = true
			return s, nil
		}
	}
	return nil, l.err
}

func (l *Link) readLoop() {
	defer close(l.done)
	var frames splitter
	buffer := make([]byte, 4096)
	err := l.port.SetReadTimeout(tick)
	for err == nil {
		var n int
		n, err = l.port.Read(buffer)
		l.mu.Lock()
		l.noise = l.noise || n > 0
		frames.feed(buffer[:n], l.receive)
		l.checkTimers()
		if l.err != nil {
			err = l.err
		}
		l.changed.Broadcast()
		l.mu.Unlock()
	}
	l.fail(err)
}

func (l *Link) receive(f frame) {
	s := l.stream
	if s != nil && s.greeted {
		if k, body, ok := f.open(s.session); ok {
			l.heard = time.Now()
			l.noise = false
			s.receive(k, body)
			return
		}
	}
	if g, ok := f.greeting(hello); ok && l.listening {
		l.answerHello(g)
	} else if g, ok := f.greeting(welcome); ok && !l.listening && s != nil && !s.greeted && g.session == s.session {
		s.greeted = true
		l.heard = time.Now()
		// A higher speed is on trial until a poll is answered at it.
		s.open = g.baud != FastBaud
		if !s.open {
			l.queue(nil, g.baud)
		}
	}
}

func (l *Link) answerHello(g greeting) {
	if g.session == noSession {
		l.queue(greeting{session: noSession, baud: port.DefaultBaud}.encode(welcome), l.baud)
		return
	}
	if l.stream == nil || l.stream.session != g.session {
		if l.stream != nil {
			l.stream.err = ErrClosed
		}
		l.stream = newStream(l, g.session)
		l.stream.greeted = true
	}
	if g.baud < FastBaud || l.maxBaud < FastBaud {
		g.baud = port.DefaultBaud
	} else {
		g.baud = FastBaud
	}
	l.heard = time.Now()
	l.noise = false
	l.queue(g.encode(welcome), g.baud)
}

func (l *Link) checkTimers() {
	s := l.stream
	silence := time.Since(l.heard)
	switch {
	case s == nil || !s.greeted:
	case !l.listening && !s.open && silence > speedTimeout:
		l.maxBaud = port.DefaultBaud
		l.drop(ErrLost)
	case silence > deadTimeout, l.listening && l.baud == FastBaud && l.noise && silence > speedTimeout:
		l.drop(ErrLost)
	case len(s.window) > 0 || !l.listening && !s.open:
		s.pollDue = s.pollDue || time.Since(s.lastActive) > pollInterval || !s.open && s.stamp == 0
	case !l.listening:
		s.pollDue = s.pollDue || time.Since(s.lastActive) > keepAlive
	}
}

func (l *Link) writeLoop() {
	for {
		c, err := l.nextFrame()
		if err == nil && c.encoded != nil {
			_, err = l.port.Write(c.encoded)
		}
		if err != nil {
			l.fail(err)
			return
		}
		if c.baud != 0 {
			// A port that lacks the speed hears noise, and both ends step down.
			_ = l.port.SetBaud(c.baud)
		}
		if c.sent != nil {
			close(c.sent)
		}
	}
}

func (l *Link) nextFrame() (control, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for ; l.err == nil; l.changed.Wait() {
		if len(l.controls) > 0 {
			c := l.controls[0]
			l.controls = l.controls[1:]
			return c, nil
		}
		if l.stream != nil && l.stream.greeted {
			if encoded := l.stream.nextFrame(); encoded != nil {
				return control{encoded: encoded}, nil
			}
		}
	}
	return control{}, l.err
}
