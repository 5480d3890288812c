package link

import (
	"encoding/binary"
	"io"
	"net"
	"slices"
	"time"

	"keywright/internal/wire"
)

const (
	// windowSize is the width of an acknowledgment's bitmap.
	windowSize = 64
	// maxInFlight covers a USB round trip at FastBaud, and no more, since a
	// repeated frame queues behind all of it.
	maxInFlight = 16
	maxUnsent   = 32 << 10
	maxUnread   = 256 << 10
)

// counter is a frame's sequence number or stamp, modulo 65536.
type counter uint16

func (c counter) after(other counter) bool { return int16(c-other) > 0 }

type segment struct {
	payload        []byte
	stamp          counter
	received, lost bool
}

// Stream is a reliable byte stream. Its deadlines do nothing: it fails by
// itself when the other end goes silent, and Close interrupts it.
type Stream struct {
	link          *Link // whose lock guards the rest
	session       sessionID
	greeted, open bool
	err           error
	lastActive    time.Time

	unsent  []byte
	window  []*segment
	first   counter // the sequence number of window[0]
	stamp   counter
	pollDue bool

	unread   []byte
	early    map[counter][]byte
	expected counter
	echo     counter
	ackDue   bool
}

func newStream(l *Link, session sessionID) *Stream {
	return &Stream{link: l, session: session, early: map[counter][]byte{}}
}

func (s *Stream) receive(k kind, body []byte) {
	r := wire.NewReader(body)
	switch k {
	case poll:
		s.echo = counter(r.U16())
		s.ackDue = true
	case data:
		s.echo = counter(r.U16())
		s.ackDue = true
		s.store(counter(r.U16()), r.Rest())
	case ack:
		echo := counter(r.U16())
		expected := counter(r.U16())
		bitmap := r.U64()
		if r.Err() == nil {
			s.acknowledge(echo, expected, bitmap)
		}
	case bye:
		s.link.drop(io.EOF)
	}
}

func (s *Stream) store(sequence counter, payload []byte) {
	if sequence-s.expected >= windowSize || len(payload) == 0 || len(s.unread) > maxUnread {
		return
	}
	s.early[sequence] = payload
	for ; s.early[s.expected] != nil; s.expected++ {
		s.unread = append(s.unread, s.early[s.expected]...)
		delete(s.early, s.expected)
	}
}

func (s *Stream) acknowledge(echo, expected counter, bitmap uint64) {
	s.lastActive = time.Now()
	s.open = s.open || !s.link.listening
	done := int(expected - s.first)
	if done > len(s.window) {
		return // an old acknowledgment, repeated
	}
	s.window = s.window[done:]
	s.first = expected
	for i, seg := range s.window {
		seg.received = seg.received || bitmap>>i&1 != 0
		seg.lost = !seg.received && (seg.lost || !seg.stamp.after(echo))
	}
}

// nextFrame returns what is most urgent to send, or nil.
func (s *Stream) nextFrame() []byte {
	if s.ackDue {
		s.ackDue = false
		var bitmap uint64
		for sequence := range s.early {
			bitmap |= 1 << (sequence - s.expected)
		}
		body := wire.Append16(nil, s.echo)
		body = wire.Append16(body, s.expected)
		return encode(s.session, ack, binary.BigEndian.AppendUint64(body, bitmap))
	}
	i := slices.IndexFunc(s.window, func(seg *segment) bool { return seg.lost })
	if i < 0 && len(s.unsent) > 0 && len(s.window) < windowSize && s.inFlight() < maxInFlight {
		size := min(len(s.unsent), maxSegment)
		i = len(s.window)
		s.window = append(s.window, &segment{payload: s.unsent[:size]})
		s.unsent = s.unsent[size:]
		s.link.changed.Broadcast()
	}
	if i < 0 && !s.pollDue {
		return nil
	}
	s.stamp++
	s.pollDue = false
	s.lastActive = time.Now()
	body := wire.Append16(nil, s.stamp)
	if i < 0 {
		return encode(s.session, poll, body)
	}
	s.window[i].stamp, s.window[i].lost = s.stamp, false
	return encode(s.session, data, append(wire.Append16(body, s.first+counter(i)), s.window[i].payload...))
}

func (s *Stream) inFlight() (n int) {
	for _, seg := range s.window {
		if !seg.received {
			n++
		}
	}
	return n
}

func (s *Stream) Read(p []byte) (int, error) {
	s.link.mu.Lock()
	defer s.link.mu.Unlock()
	for len(s.unread) == 0 && s.err == nil {
		s.link.changed.Wait()
	}
	if len(s.unread) == 0 {
		return 0, s.err
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

func (s *Stream) Write(p []byte) (int, error) {
	s.link.mu.Lock()
	defer s.link.mu.Unlock()
	for len(s.unsent) > maxUnsent && s.err == nil {
		s.link.changed.Wait()
	}
	if s.err != nil {
		return 0, s.err
	}
	s.unsent = append(s.unsent, p...)
	s.link.changed.Broadcast()
	return len(p), nil
}

// Close drops what is unsent, and tells the other end.
func (s *Stream) Close() error {
	l := s.link
	l.mu.Lock()
	if l.stream != s {
		l.mu.Unlock()
		return nil
	}
	sent := l.queue(encode(s.session, bye, nil), l.baud)
	l.drop(ErrClosed)
	l.mu.Unlock()
	select {
	case <-sent:
	case <-l.done:
	case <-time.After(speedTimeout):
	}
	return nil
}

type address struct{}

func (address) Network() string { return "serial" }
func (address) String() string  { return "serial" }

// LocalAddr implements net.Conn.
func (*Stream) LocalAddr() net.Addr { return address{} }

// RemoteAddr implements net.Conn.
func (*Stream) RemoteAddr() net.Addr { return address{} }

// SetDeadline implements net.Conn.
func (*Stream) SetDeadline(time.Time) error { return nil }

// SetReadDeadline implements net.Conn.
func (*Stream) SetReadDeadline(time.Time) error { return nil }

// SetWriteDeadline implements net.Conn.
func (*Stream) SetWriteDeadline(time.Time) error { return nil }
